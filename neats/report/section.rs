//! One topic of a report, in both forms.

use serde_json::{Map, Value};

/// Lines are broken to this many characters, where they have spaces.
const WIDTH: usize = 100;

pub struct Section {
    title: &'static str,
    text: String,
    /// They join those of the grammar's other sections in one object.
    pub fields: Map<String, Value>,
}

impl Section {
    pub fn new(title: &'static str) -> Self {
        Self { title, text: String::new(), fields: Map::new() }
    }

    pub fn field(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.into(), value.into());
    }

    /// Adds a paragraph at a depth of indentation.
    pub fn say(&mut self, depth: usize, text: &str) {
        self.flow(depth, "", text);
    }

    /// Adds rows of a heading and a text, with the texts in one column.
    pub fn table(&mut self, depth: usize, rows: &[(String, String)]) {
        let widths = rows.iter().map(|(heading, _)| heading.chars().count());
        let width = widths
            .filter(|&width| width <= WIDTH / 3)
            .max()
            .unwrap_or(0);
        for (heading, text) in rows {
            if heading.chars().count() > width {
                self.say(depth, heading);
                self.flow(depth, &" ".repeat(width + 2), text);
            } else {
                self.flow(depth, &format!("{heading:width$}  "), text);
            }
        }
    }

    /// Adds a line as it is, but for characters that would steer a terminal.
    pub fn quote(&mut self, depth: usize, line: &str) {
        self.text += &"  ".repeat(depth + 1);
        self.text.extend(line.chars().flat_map(|c| {
            if c.is_control() {
                c.escape_default().collect()
            } else {
                vec![c]
            }
        }));
        self.text.push('\n');
    }

    fn flow(&mut self, depth: usize, heading: &str, text: &str) {
        let (mut line, margin) = (heading.to_owned(), heading.chars().count());
        let (mut column, mut is_within) = (margin, false);
        // A name in angle brackets is not broken.
        let pieces = text.split_inclusive(|c| {
            is_within = c == '<' || is_within && !matches!(c, '>' | '`');
            c == ' ' && !is_within
        });
        for piece in pieces {
            if column > margin
                && 2 * (depth + 1) + column + piece.trim_end().chars().count() > WIDTH
            {
                self.quote(depth, line.trim_end());
                (line, column) = (" ".repeat(margin), margin);
            }
            line += piece;
            column += piece.chars().count();
        }
        self.quote(depth, line.trim_end());
    }

    pub fn text(&self) -> String {
        format!("\n{}\n{}", self.title, self.text)
    }
}
