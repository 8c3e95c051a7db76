//! The class of each rule, by Definition 3 of Mayoh's "Attribute grammars and mathematical
//! semantics".
//!
//! ```text
//! <a ^X> <b ^Y>           unordered
//! <a ^X> <b !X>           ordered
//! <a !X> <b ^X>           reordered
//! <a !X ^X>               benign, if the result of <a> never needs its argument
//! ```
//!
//! Applied positions depend only on defining ones here, so Mayoh's *tangled* is the same as
//! *reordered* (his Theorem 4).

use index_vec::IndexVec;
use indexmap::IndexMap;

use crate::analysis::{Matrix, RuleGraph, SortId, Subject, VariantId, Verdict, VertexId};
use crate::model::RuleId;
use crate::report::chains::{MAX_NAMED, describe_path};
use crate::report::crossings::crossings;
use crate::report::facts::Facts;

/// How freely the phrases of a rule can be evaluated. Each class is wider than those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RuleClass {
    Unordered,
    Ordered,
    Reordered,
    Benign,
    WellDefined,
    /// The rule is well-defined or circular, but the budget ran out before it was known which.
    Undecided,
    Circular,
}

/// The class of a rule, and why it has no narrower one.
pub struct Classification {
    pub class: RuleClass,
    /// The dependences that rule out the class before, in words. It is empty for the first class.
    pub reason: String,
}

impl RuleClass {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unordered => "unordered",
            Self::Ordered => "ordered",
            Self::Reordered => "reordered",
            Self::Benign => "benign",
            Self::WellDefined => "well-defined",
            Self::Undecided => "undecided",
            Self::Circular => "circular",
        }
    }

    /// What the class means for a rule.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Unordered => "The phrases can be evaluated in any order.",
            Self::Ordered => {
                "The phrases can be evaluated from left to right, but not in any order."
            }
            Self::Reordered => {
                "The phrases can be evaluated one after another, but not from left to right."
            }
            Self::Benign => {
                "A phrase must be visited more than once, but one order of the attributes suits \
                 every tree."
            }
            Self::WellDefined => {
                "No tree has a cycle, but the order of the attributes depends on the tree."
            }
            Self::Undecided => {
                "The dependences of all trees together make a cycle; whether one tree does is not \
                 known."
            }
            Self::Circular => "Some tree has a cycle.",
        }
    }
}

impl Classification {
    const UNORDERED: Self = Self { class: RuleClass::Unordered, reason: String::new() };
}

/// Classifies the rules that some input uses, in order. Each gets the widest class of its variants.
pub fn classify_rules(facts: &Facts<'_>) -> IndexMap<RuleId, Classification> {
    let survey = facts.survey;
    let unions = survey.unions();
    let mut rules: IndexMap<_, _> = facts
        .rule_keys
        .keys()
        .map(|&rule| (rule, Classification::UNORDERED))
        .collect();

    for (id, variant) in survey.variants() {
        // The variants of the further sorts, which are for readings, repeat rules with fewer trees.
        if variant.left == SortId::of(survey.nonterminal(variant.left))
            && let Some(rule) = variant.graph.rule()
        {
            let classification = classify_variant(facts, id, &unions);
            if classification.class > rules[&rule].class {
                rules[&rule] = classification;
            }
        }
    }
    rules
}

/// Tries the classes from the widest down. `unions` has the union of each sort's graphs.
fn classify_variant(
    facts: &Facts<'_>,
    id: VariantId,
    unions: &IndexVec<SortId, Matrix>,
) -> Classification {
    let variant = facts.survey.variant(id);
    let graph = &*variant.graph;

    let child_unions: Vec<_> = variant
        .right
        .iter()
        .map(|constituent| constituent.sort().map(|sort| &unions[sort]))
        .collect();
    if let Some(cycle) = graph.cycle(&child_unions) {
        return classify_by_trees(facts, id, cycle);
    }

    // To visit a phrase only once is to act as if each of its results needed all that it inherits.
    let full_graphs: Vec<_> = graph
        .right
        .iter()
        .map(|port| Matrix::full(port.columns.len(), port.rows.len()))
        .collect();
    let full_graphs: Vec<_> = full_graphs.iter().map(Some).collect();
    if let Some(cycle) = graph.cycle(&full_graphs) {
        let reason = describe_own_dependences(facts.subject, graph, &cycle);
        return Classification { class: RuleClass::Benign, reason };
    }

    // This takes the first backward crossing, or else the first forward one.
    let worst = crossings(facts.subject, graph).min_by_key(|crossing| crossing.is_forward);
    let Some(crossing) = worst else {
        return Classification::UNORDERED;
    };
    let class = if crossing.is_forward {
        RuleClass::Ordered
    } else {
        RuleClass::Reordered
    };
    let reason = describe_path(facts.subject, graph, &crossing.dependence.path());
    Classification { class, reason }
}

/// Classifies a variant that has a cycle with the unions of its phrases' graphs, by whether a
/// single tree has one.
fn classify_by_trees(
    facts: &Facts<'_>,
    id: VariantId,
    union_cycle: Vec<VertexId>,
) -> Classification {
    let graph = &facts.survey.variant(id).graph;
    let (class, cycle) = match (facts.verdict, facts.survey.cycle_in_some_tree(id)) {
        // Precedence may rule out every tree that has the cycle.
        (Verdict::WellDefined, _) => (RuleClass::WellDefined, union_cycle),
        (_, Some(tree_cycle)) => (RuleClass::Circular, tree_cycle),
        (_, None) if facts.survey.is_complete() => (RuleClass::WellDefined, union_cycle),
        // The verdict drops subsumed graphs, so it can reach a cycle that the survey does not.
        (Verdict::Circular(cycle), None) if cycle.rule == graph.rule() => {
            (RuleClass::Circular, union_cycle)
        }
        (Verdict::Circular(_) | Verdict::Undecided(_), None) => (RuleClass::Undecided, union_cycle),
    };
    let reason = describe_path(facts.subject, graph, &cycle);
    Classification { class, reason }
}

/// The parts of a cycle that lie in the rule itself, in words. The parts between them go through
/// phrases, by edges that were only assumed.
fn describe_own_dependences(
    subject: &Subject<'_>,
    graph: &RuleGraph<'_>,
    cycle: &[VertexId],
) -> String {
    let enters_phrase = |&vertex: &VertexId| {
        graph
            .position(vertex)
            .is_some_and(|position| position.is_defining())
    };
    let without_repeated_start = &cycle[..cycle.len() - 1];
    let dependences: Vec<_> = without_repeated_start
        .split_inclusive(enters_phrase)
        .take(MAX_NAMED)
        .map(|path| describe_path(subject, graph, path))
        .collect();
    dependences.join("; and ")
}
