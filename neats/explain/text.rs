//! The attributed tree and the output tree as indented text.

use index_vec::IndexVec;

use super::explanation::{
    DagVertexId, Explanation, LostReading, OutputNode, SymbolId, VertexKind, VertexState,
};

/// How many characters of a value a line shows.
const VALUE_WIDTH: usize = 60;
/// A long list is a deep tree. Beyond this depth a line is indented no more, but says its depth.
const DEEPEST_INDENT: usize = 40;

/// The attributed tree, then any cycles, and then the output tree if there is an output grammar.
pub fn write(explanation: &Explanation) -> String {
    let needed = &explanation.needed();
    let mut text = TreeWriter { explanation, needed, is_output_tree: false }.write();
    for cycle in &explanation.cycles {
        text += "\ncycle, in which each needs the next:\n";
        for &vertex in cycle.iter().chain(cycle.first()) {
            text += &format!("  {}\n", explanation.title(vertex));
        }
    }
    if let Some(target) = &explanation.target {
        text += &format!("\noutput {target}:\n");
        text += &TreeWriter { explanation, needed, is_output_tree: true }.write();
    }
    text
}

/// What one line of a tree is about.
#[derive(Clone, Copy)]
enum TreeLine<'e> {
    Symbol(SymbolId),
    Vertex(DagVertexId),
    Loser(&'e LostReading),
}

/// Writes one of the two trees.
struct TreeWriter<'e> {
    explanation: &'e Explanation,
    needed: &'e IndexVec<DagVertexId, bool>,
    is_output_tree: bool,
}

impl<'e> TreeWriter<'e> {
    fn write(&self) -> String {
        let mut text = String::new();
        // For each level down to the present one, the lines that are still to be written.
        let root = SymbolId::new(0);
        let mut levels = vec![self.with_losers(root).into_iter()];
        while let Some(level) = levels.last_mut() {
            let Some(line) = level.next() else {
                levels.pop();
                continue;
            };
            let depth = levels.len() - 1;
            text += &"  ".repeat(depth.min(DEEPEST_INDENT));
            if depth > DEEPEST_INDENT {
                text += &format!("[{depth}] ");
            }
            text += &self.show(line);
            text.push('\n');
            levels.push(self.lines_below(line).into_iter());
        }
        text
    }

    /// The line of a symbol, and in the attributed tree those of the readings that lost to it.
    fn with_losers(&self, symbol: SymbolId) -> Vec<TreeLine<'e>> {
        let mut lines = vec![TreeLine::Symbol(symbol)];
        if !self.is_output_tree {
            let losers = &self.explanation.symbols[symbol].losers;
            lines.extend(losers.iter().map(TreeLine::Loser));
        }
        lines
    }

    fn lines_below(&self, line: TreeLine<'e>) -> Vec<TreeLine<'e>> {
        match line {
            TreeLine::Symbol(symbol) => self.lines_below_symbol(symbol),
            TreeLine::Loser(&LostReading { symbol: Some(tree), .. }) => {
                vec![TreeLine::Symbol(tree)]
            }
            TreeLine::Loser(_) | TreeLine::Vertex(_) => Vec::new(),
        }
    }

    /// The children of a symbol, and then what its rule computes or fails by.
    fn lines_below_symbol(&self, id: SymbolId) -> Vec<TreeLine<'e>> {
        let symbol = &self.explanation.symbols[id];
        let mut lines = Vec::new();
        if self.is_output_tree {
            for &child in symbol.output.as_deref().unwrap_or_default() {
                lines.push(match child {
                    OutputNode::Phrase(phrase) => TreeLine::Symbol(phrase),
                    OutputNode::Emitted(vertex) => TreeLine::Vertex(vertex),
                });
            }
        } else {
            for &child in &symbol.children {
                lines.extend(self.with_losers(child));
            }
        }

        for &id in &symbol.vertices {
            let vertex = &self.explanation.vertices[id];
            let has_own_line = vertex.state == VertexState::Failed
                || matches!(vertex.kind, VertexKind::Local | VertexKind::Call);
            if has_own_line && vertex.is_output == self.is_output_tree {
                lines.push(TreeLine::Vertex(id));
            }
        }
        lines
    }

    fn show(&self, line: TreeLine<'e>) -> String {
        match line {
            TreeLine::Symbol(symbol) => self.show_symbol(symbol),
            TreeLine::Vertex(vertex) => self.show_vertex(vertex),
            TreeLine::Loser(loser) => {
                let rule = &self.explanation.rules[&loser.rule].name;
                let reason = &self.explanation.texts[loser.reason];
                format!("not the reading by {rule}: {reason}")
            }
        }
    }

    /// A symbol with its attributes and its rule, such as `<bit !0 ^1.0> (one)`.
    fn show_symbol(&self, id: SymbolId) -> String {
        let symbol = &self.explanation.symbols[id];
        let mut text = self.explanation.in_full(symbol.name);
        for &id in &symbol.vertices {
            let vertex = &self.explanation.vertices[id];
            if let Some(sign) = vertex.kind.sign()
                && vertex.is_output == self.is_output_tree
            {
                let closing_bracket = text.len() - 1;
                text.insert_str(closing_bracket, &format!(" {sign}{}", self.show_value(id)));
            }
        }

        let rule = if self.is_output_tree {
            symbol.output_rule
        } else {
            symbol.rule
        };
        let [start, end] = symbol.span;
        match rule {
            Some(rule) => format!("{text} {}", self.explanation.rules[&rule].name),
            None if symbol.is_token && start == end => text + " (missing)",
            None => text,
        }
    }

    /// A vertex that has a line of its own, with its messages.
    fn show_vertex(&self, id: DagVertexId) -> String {
        use VertexKind::*;
        let explanation = self.explanation;
        let vertex = &explanation.vertices[id];
        let name = explanation.in_full(vertex.name);
        let mut text = match (vertex.state, vertex.kind) {
            (VertexState::Failed, Constraint | Call) => format!("FAILS {name}"),
            (VertexState::Failed, Choice | Reading) => {
                format!("FAILS {name}: {}", self.show_value(id))
            }
            (VertexState::Failed, _) => {
                let expression = explanation.expression(id, VALUE_WIDTH).unwrap_or(name);
                format!("FAILS {expression} is defined")
            }
            (_, Output) => match explanation.emitted(id, VALUE_WIDTH).as_str() {
                "" => format!("{name} emits nothing"),
                emitted => format!("emit {emitted}"),
            },
            (_, Call) => format!("{name}: {}", self.show_value(id)),
            _ => format!("where {name} = {}", self.show_value(id)),
        };
        for &message in &vertex.messages {
            text += &format!(": {}", explanation.in_full(message));
        }
        text
    }

    /// The value of a vertex. If it has none, that is `?`, or `_` if it was never needed.
    fn show_value(&self, vertex: DagVertexId) -> String {
        match self.explanation.vertices[vertex].value {
            Some(value) => self.explanation.shortened(value, VALUE_WIDTH),
            None if self.needed[vertex] => "?".into(),
            None => "_".into(),
        }
    }
}
