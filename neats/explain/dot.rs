//! The DAG for Graphviz. As in the translator, a copy is the same node as its original.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::explanation::{Explanation, ItemId, Kind, State};

/// How many characters of a value a node shows.
const WIDTH: usize = 40;

pub fn write(explanation: &Explanation) -> String {
    let Explanation { items, cycles, .. } = explanation;
    let in_cycle: FxHashSet<ItemId> = cycles.iter().flatten().copied().collect();
    let (needed, originals) = (explanation.needed(), originals(explanation, &in_cycle));
    let mut text = String::from(
        "digraph attributes {\n  rankdir=LR;\n  node [shape=box, fontname=\"Helvetica\", fontsize=11];\n",
    );
    for (id, item) in items
        .iter_enumerated()
        .filter(|(id, _)| originals[*id] == *id)
    {
        let value = match (item.kind, item.value) {
            (Kind::Output, _) => Some(explanation.emitted(id, WIDTH)),
            (_, value) => value.map(|value| explanation.brief(value, WIDTH)),
        };
        let messages = item
            .messages
            .iter()
            .map(|&message| explanation.brief(message, 2 * WIDTH));
        let lines: Vec<_> = [explanation.title(id)]
            .into_iter()
            .chain(value)
            .chain(messages)
            .map(escaped)
            .collect();
        let (shape, fill) = match item.kind {
            _ if item.state == State::Failed || in_cycle.contains(&id) => ("box", "#ffc9c9"),
            Kind::Inherited => ("box", "#dbeafe"),
            Kind::Synthesized => ("box", "#d3f5e1"),
            Kind::Local | Kind::Call => ("box", "#ece4ff"),
            Kind::Constraint | Kind::Choice | Kind::Reading => ("ellipse", "#f1f3f5"),
            Kind::Output => ("note", "#ffefc2"),
        };
        let style = if needed[id] { "filled" } else { "dashed" };
        let (number, label) = (id.index(), lines.join("\\n"));
        text += &format!(
            "  n{number} [label=\"{label}\", shape={shape}, style={style}, fillcolor=\"{fill}\"];\n"
        );
        for need in item
            .needs
            .iter()
            .map(|&need| originals[need])
            .collect::<IndexSet<_>>()
        {
            let look = match needed[id] {
                _ if in_cycle.contains(&id) && in_cycle.contains(&need) => " [color=red]",
                true => "",
                false => " [style=dashed]",
            };
            text += &format!("  n{} -> n{number}{look};\n", need.index());
        }
    }
    text + "}\n"
}

/// For each item, the one that it is a copy of, or else itself. A cycle keeps all its items.
fn originals(explanation: &Explanation, in_cycle: &FxHashSet<ItemId>) -> IndexVec<ItemId, ItemId> {
    let items = &explanation.items;
    let mut originals: IndexVec<ItemId, ItemId> = items.indices().collect();
    let mut seen = IndexVec::<ItemId, _>::from_vec(vec![false; items.len()]);
    for mut id in items.indices() {
        let mut copies = Vec::new();
        while !std::mem::replace(&mut seen[id], true)
            && items[id].is_copy
            && !in_cycle.contains(&id)
        {
            copies.push(id);
            id = items[id].needs[0];
        }
        let original = originals[id];
        copies
            .into_iter()
            .for_each(|copy| originals[copy] = original);
    }
    originals
}

/// Graphviz reads backslashes and entities in a label.
fn escaped(line: String) -> String {
    line.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
