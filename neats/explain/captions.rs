//! Parts of an explanation on one line each, as the text and the Graphviz formats show them.
//!
//! Wherever there is a `width`, it is the most characters that are kept.

use neats_runtime::diagnostics::wording::shorten;

use super::explanation::{DagVertexId, Explanation, RuleSpan, TextId};

impl Explanation {
    pub fn in_full(&self, text: TextId) -> String {
        self.shortened(text, usize::MAX)
    }

    pub fn shortened(&self, text: TextId, width: usize) -> String {
        one_line(&self.texts[text], width)
    }

    /// What an output symbol emitted, without its line end.
    pub fn emitted(&self, vertex: DagVertexId, width: usize) -> String {
        let value = self.vertices[vertex].value;
        let text = value.map_or("", |value| &self.texts[value]);
        one_line(text.strip_suffix('\n').unwrap_or(text), width)
    }

    /// The expression that gives a vertex, if it has one.
    pub fn expression(&self, vertex: DagVertexId, width: usize) -> Option<String> {
        let RuleSpan(rule, start, end) = self.vertices[vertex].made?;
        let written = &self.rules[&rule].text[start as usize..end as usize];
        let words: Vec<_> = written.split_whitespace().collect();
        Some(one_line(&words.join(" "), width))
    }

    /// Words that tell a vertex from the others, such as `^value of <bit> at 1:3`.
    pub fn title(&self, id: DagVertexId) -> String {
        let vertex = &self.vertices[id];
        let symbol = &self.symbols[vertex.symbol];
        let name = self.in_full(vertex.name);
        let owner = self.in_full(symbol.name);
        let [line, column] = symbol.place;
        match vertex.kind.sign() {
            Some(sign) => format!("{sign}{name} of {owner} at {line}:{column}"),
            None => format!("{name} in {owner} at {line}:{column}"),
        }
    }
}

/// A text on one line, shortened, and without characters that would steer a terminal.
fn one_line(text: &str, width: usize) -> String {
    let mut line = String::new();
    for character in shorten(text, width).chars() {
        if character.is_control() {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}
