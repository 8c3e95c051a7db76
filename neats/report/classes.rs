//! The class of each rule, by Definition 3 of Mayoh's "Attribute grammars and mathematical semantics".
//!
//! Applied positions depend only on defining ones here, so *tangled* is the same as *reordered* (his Theorem 4).

use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use neats_runtime::diagnostics::wording::{count, list};
use serde_json::Map;

use super::section::Section;
use super::{Facts, place};
use crate::analysis::local::{Local, Vertex};
use crate::analysis::matrix::Matrix;
use crate::analysis::messages::chain;
use crate::analysis::occurrence::{Occurrence, child_of};
use crate::analysis::subject::{Direction, Subject};
use crate::analysis::system::{SortId, Variant, VariantId};
use crate::analysis::verdict::Verdict;
use crate::model::RuleId;

/// So many positions of a cycle are named.
const NAMED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Unordered,
    Ordered,
    Reordered,
    Benign,
    WellDefined,
    /// Well-defined or circular.
    Undecided,
    Circular,
}

impl Class {
    /// Its name, and what it means for a rule.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Unordered => ("unordered", "The phrases can be evaluated in any order."),
            Self::Ordered => (
                "ordered",
                "The phrases can be evaluated from left to right, but not in any order.",
            ),
            Self::Reordered => (
                "reordered",
                "The phrases can be evaluated one after another, but not from left to right.",
            ),
            Self::Benign => (
                "benign",
                "A phrase must be visited more than once, but one order of the attributes suits every tree.",
            ),
            Self::WellDefined => (
                "well-defined",
                "No tree has a cycle, but the order of the attributes depends on the tree.",
            ),
            Self::Undecided => (
                "undecided",
                "The dependences of all trees together make a cycle; whether one tree does is not known.",
            ),
            Self::Circular => ("circular", "Some tree has a cycle."),
        }
    }
}

/// A dependence of an inherited position on the right side on a synthesized one there.
pub struct Crossing {
    pub vertices: [usize; 2],
    /// Whether the synthesized position belongs to a symbol further left.
    pub is_forward: bool,
}

/// The arcs of Mayoh's Wₚ. An output rule has its own order of symbols.
pub fn crossings(subject: &Subject<'_>, local: &Local<'_>) -> impl Iterator<Item = Crossing> {
    let mut ranks = vec![0; local.right.len()];
    let items = local
        .rule()
        .into_iter()
        .flat_map(|rule| &subject.spec.rules[rule].right);
    items
        .filter_map(child_of)
        .enumerate()
        .for_each(|(rank, child)| ranks[child] = rank);
    local.dependences().filter_map(move |vertices| {
        match vertices.map(|vertex| local.vertex(vertex)) {
            [
                Vertex::Position { symbol: Some(needing), .. },
                Vertex::Position { symbol: Some(needed), .. },
            ] => Some(Crossing { vertices, is_forward: ranks[needed] < ranks[needing] }),
            _ => None,
        }
    })
}

/// A path in a rule, in words.
pub fn path_in_words(subject: &Subject<'_>, local: &Local<'_>, path: &[usize]) -> String {
    short_chain(
        path.iter()
            .filter_map(|&vertex| Occurrence::of(subject, local, vertex))
            .map(|one| one.name),
    )
}

/// Says that each needs the next, of the first few.
pub fn short_chain(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<_> = names.take(NAMED + 1).collect();
    names
        .iter_mut()
        .skip(NAMED)
        .for_each(|name| *name = "more".into());
    chain(&names)
}

/// The rule's own dependences on a cycle that it would have if each result of a phrase needed all that it inherits.
fn tangle_in_words(subject: &Subject<'_>, local: &Local<'_>, cycle: &[usize]) -> String {
    let is_defining = |&vertex: &usize| {
        matches!(
            local.vertex(vertex),
            Vertex::Position { direction: Direction::Synthesized, .. }
        )
    };
    let dependences = cycle[..cycle.len() - 1]
        .split_inclusive(is_defining)
        .take(NAMED);
    dependences
        .map(|path| path_in_words(subject, local, path))
        .collect::<Vec<_>>()
        .join("; and ")
}

pub fn section(facts: &Facts<'_, '_>) -> Section {
    let unions = unions(facts);
    let mut rules: IndexMap<RuleId, _> = facts
        .rules
        .keys()
        .map(|&rule| (rule, (Class::Unordered, String::new())))
        .collect();
    // The variants for readings repeat rules, with fewer trees.
    for (id, variant) in facts
        .variants()
        .filter(|(_, variant)| variant.left.index() < facts.subject.spec.nonterminals.len())
    {
        let Some(rule) = variant.local.rule() else {
            continue;
        };
        let (class, path) = classify(facts, id, variant, &unions);
        if class > rules[&rule].0 {
            let words = if class == Class::Benign {
                tangle_in_words
            } else {
                path_in_words
            };
            rules[&rule] = (class, words(facts.subject, &variant.local, &path));
        }
    }
    let widest = rules
        .values()
        .map(|(class, _)| *class)
        .max()
        .unwrap_or(Class::Unordered);
    let is_l = widest <= Class::Ordered;
    let is_s = is_l
        && facts.phrases().all(|phrase| {
            facts
                .subject
                .positions(phrase, Direction::Inherited)
                .is_empty()
        });

    let mut section = Section::new("Classes");
    let kind = match (is_s, is_l) {
        (true, _) => {
            "It is S-attributed, as it has no inherited positions, and so L-attributed too."
        }
        (false, true) => "It is L-attributed, but not S-attributed.",
        (false, false) => "It is neither S- nor L-attributed.",
    };
    section.say(
        0,
        &format!(
            "The widest class of its rules is {}. {kind}",
            widest.words().0
        ),
    );
    let mut by_class: Vec<_> = rules.iter().collect();
    by_class.sort_by_key(|(_, (class, _))| *class);
    for members in by_class.chunk_by(|(_, (one, _)), (_, (other, _))| one == other) {
        let (class, (name, meaning)) = (members[0].1.0, members[0].1.0.words());
        section.say(
            0,
            &format!("{name}: {}. {meaning}", count(members.len(), "rule")),
        );
        let rows = members
            .iter()
            .map(|(rule, (_, reason))| (facts.rule_name(**rule), reason.clone()));
        match class {
            Class::Unordered => roll(facts, members.iter().map(|(rule, _)| **rule))
                .iter()
                .for_each(|line| section.say(1, line)),
            _ => section.table(1, &rows.collect::<Vec<_>>()),
        }
    }
    let named = || {
        rules
            .iter()
            .map(|(rule, found)| (facts.rules[rule].clone(), found))
    };
    let reasons = named().filter(|(_, (class, _))| *class != Class::Unordered);
    section.field("class", widest.words().0);
    section.field(
        "rules",
        Map::from_iter(named().map(|(name, (class, _))| (name, class.words().0.into()))),
    );
    section.field(
        "reasons",
        Map::from_iter(reasons.map(|(name, (_, reason))| (name, reason.as_str().into()))),
    );
    section.field("s_attributed", is_s);
    section.field("l_attributed", is_l);
    section
}

/// The labels of some rules, and then for each file the lines of those without one.
fn roll(facts: &Facts<'_, '_>, rules: impl Iterator<Item = RuleId>) -> Vec<String> {
    let spec = facts.subject.spec;
    let (labelled, others): (Vec<_>, Vec<_>) =
        rules.partition(|&rule| spec.rules[rule].label.is_some());
    let mut files: IndexMap<String, IndexSet<String>> = IndexMap::new();
    for (file, line) in others.into_iter().map(|rule| place(spec, rule)) {
        files.entry(file).or_default().insert(line.to_string());
    }
    let labels: Vec<_> = labelled
        .into_iter()
        .map(|rule| facts.rule_name(rule))
        .collect();
    let in_file = |(file, lines): (String, IndexSet<String>)| {
        format!(
            "in {file}, at {} {}",
            if lines.len() == 1 { "line" } else { "lines" },
            list(&Vec::from_iter(lines), "and")
        )
    };
    (!labels.is_empty())
        .then(|| labels.join(" "))
        .into_iter()
        .chain(files.into_iter().map(in_file))
        .collect()
}

/// Mayoh's SOME: the union of each sort's characteristic graphs. It can have fewer edges than the graph that the
/// polynomial test finds, which stands in if there are too many graphs to list.
fn unions(facts: &Facts<'_, '_>) -> IndexVec<SortId, Matrix> {
    if !facts.census.is_complete {
        return facts.merged.graphs.clone();
    }
    let union = |id: SortId| {
        let mut union = facts.system.sorts[id].empty_graph();
        facts
            .census
            .graphs(id)
            .for_each(|graph| _ = union.add_all(graph));
        union
    };
    facts.system.sorts.indices().map(union).collect()
}

/// The class, and the path that rules out the class before it.
fn classify(
    facts: &Facts<'_, '_>,
    id: VariantId,
    variant: &Variant<'_>,
    unions: &IndexVec<SortId, Matrix>,
) -> (Class, Vec<usize>) {
    let local = &variant.local;
    let some: Vec<_> = variant
        .right
        .iter()
        .map(|part| Some(&unions[part.sort()?]))
        .collect();
    if let Some(merged) = local.cycle(&some) {
        let real = facts
            .census
            .cycles
            .get(&id)
            .and_then(|&(_, top)| local.cycle(&facts.census.phrase_graphs(top)));
        return match (facts.verdict, real) {
            // Precedence may rule out every tree that has the cycle.
            (Verdict::WellDefined, _) => (Class::WellDefined, merged),
            (_, Some(real)) => (Class::Circular, real),
            _ if facts.census.is_complete => (Class::WellDefined, merged),
            (Verdict::Circular(cycle), _) if cycle.rule == local.rule() => {
                (Class::Circular, merged)
            }
            _ => (Class::Undecided, merged),
        };
    }
    let all: Vec<_> = local
        .right
        .iter()
        .map(|port| Matrix::full(port.columns.len(), port.rows.len()))
        .collect();
    if let Some(tangle) = local.cycle(&all.iter().map(Some).collect::<Vec<_>>()) {
        return (Class::Benign, tangle);
    }
    match crossings(facts.subject, local).min_by_key(|crossing| crossing.is_forward) {
        None => (Class::Unordered, Vec::new()),
        Some(Crossing { vertices, is_forward: true }) => (Class::Ordered, vertices.into()),
        Some(Crossing { vertices, is_forward: false }) => (Class::Reordered, vertices.into()),
    }
}
