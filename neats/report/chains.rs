//! Chains of dependences in words, such as "a needs b, which needs c".

use crate::analysis::{Occurrence, RuleGraph, Subject, VertexId, describe_chain};

/// The most links of one chain that are named.
pub const MAX_NAMED: usize = 12;

/// A path in the graph of a rule, in words.
pub fn describe_path(subject: &Subject<'_>, graph: &RuleGraph<'_>, path: &[VertexId]) -> String {
    let names = path
        .iter()
        .filter_map(|&vertex| Occurrence::of(subject, graph, vertex))
        .map(|occurrence| occurrence.name);
    shortened_chain(names)
}

/// Says that each name needs the next. All after the first few become the one word "more".
pub fn shortened_chain(mut names: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<_> = names.by_ref().take(MAX_NAMED).collect();
    if names.next().is_some() {
        shown.push("more".into());
    }
    describe_chain(&shown)
}
