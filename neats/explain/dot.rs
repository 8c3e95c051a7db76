//! The DAG for Graphviz. As in the translator, a copy is the same node as its original.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::explanation::{DagVertexId, Explanation, VertexKind, VertexState};

/// How many characters of a value a node shows.
const VALUE_WIDTH: usize = 40;
/// How many characters of a message a node shows.
const MESSAGE_WIDTH: usize = 80;

const OPENING: &str = r#"digraph attributes {
  rankdir=LR;
  node [shape=box, fontname="Helvetica", fontsize=11];
"#;

/// The DAG in the DOT language.
pub fn write(explanation: &Explanation) -> String {
    let in_cycle = explanation.cycles.iter().flatten().copied().collect();
    let mut writer = DotWriter {
        explanation,
        needed: explanation.needed(),
        originals: originals(explanation, &in_cycle),
        in_cycle,
        text: OPENING.into(),
    };
    for vertex in explanation.vertices.indices() {
        if writer.originals[vertex] == vertex {
            writer.write_node(vertex);
            writer.write_edges_to(vertex);
        }
    }
    writer.text + "}\n"
}

/// The text so far, with what decides how each vertex is drawn.
struct DotWriter<'e> {
    explanation: &'e Explanation,
    needed: IndexVec<DagVertexId, bool>,
    originals: IndexVec<DagVertexId, DagVertexId>,
    in_cycle: FxHashSet<DagVertexId>,
    text: String,
}

impl DotWriter<'_> {
    fn write_node(&mut self, id: DagVertexId) {
        use VertexKind::*;
        let vertex = &self.explanation.vertices[id];
        let is_at_fault = vertex.state == VertexState::Failed || self.in_cycle.contains(&id);
        let (shape, fill) = match vertex.kind {
            _ if is_at_fault => ("box", "#ffc9c9"),
            Inherited => ("box", "#dbeafe"),
            Synthesized => ("box", "#d3f5e1"),
            Local | Call => ("box", "#ece4ff"),
            Constraint | Choice | Reading => ("ellipse", "#f1f3f5"),
            Output => ("note", "#ffefc2"),
        };
        let style = if self.needed[id] { "filled" } else { "dashed" };
        let number = id.index();
        let label = self.label(id);
        self.text += &format!(
            "  n{number} [label=\"{label}\", shape={shape}, style={style}, fillcolor=\"{fill}\"];\n"
        );
    }

    /// The title of a vertex, its value and its messages, on a line each.
    fn label(&self, id: DagVertexId) -> String {
        let explanation = self.explanation;
        let vertex = &explanation.vertices[id];
        let mut lines = vec![explanation.title(id)];
        if vertex.kind == VertexKind::Output {
            lines.push(explanation.emitted(id, VALUE_WIDTH));
        } else if let Some(value) = vertex.value {
            lines.push(explanation.shortened(value, VALUE_WIDTH));
        }
        for &message in &vertex.messages {
            lines.push(explanation.shortened(message, MESSAGE_WIDTH));
        }

        let lines: Vec<_> = lines.iter().map(|line| escaped(line)).collect();
        lines.join("\\n")
    }

    fn write_edges_to(&mut self, id: DagVertexId) {
        let needs = self.explanation.vertices[id].needs.iter();
        let needs: IndexSet<_> = needs.map(|&need| self.originals[need]).collect();
        for need in needs {
            let attributes = if self.in_cycle.contains(&id) && self.in_cycle.contains(&need) {
                " [color=red]"
            } else if self.needed[id] {
                ""
            } else {
                " [style=dashed]"
            };
            self.text += &format!("  n{} -> n{}{attributes};\n", need.index(), id.index());
        }
    }
}

/// For each vertex, the one that it is a copy of, or else itself. A cycle keeps all its vertices.
fn originals(
    explanation: &Explanation,
    in_cycle: &FxHashSet<DagVertexId>,
) -> IndexVec<DagVertexId, DagVertexId> {
    let vertices = &explanation.vertices;
    let mut originals: IndexVec<DagVertexId, _> = vertices.indices().collect();
    let mut seen: IndexVec<DagVertexId, _> = index_vec![false; vertices.len()];
    for start in vertices.indices() {
        // A chain of copies is followed only as far as it is new, so this takes linear time.
        let mut copies = Vec::new();
        let mut end = start;
        while !seen[end] && vertices[end].is_copy && !in_cycle.contains(&end) {
            seen[end] = true;
            copies.push(end);
            end = vertices[end].needs[0];
        }

        let original = originals[end];
        for copy in copies {
            originals[copy] = original;
        }
    }
    originals
}

/// A line as it must stand in a label, where Graphviz reads backslashes and entities.
fn escaped(line: &str) -> String {
    line.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
