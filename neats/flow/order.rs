//! The order in which a rule's constraints are tested.
//!
//! The constraints are gathered part by part, as [`testing_order`] lists the parts. Then
//! [`put_calls_late`] moves each call behind all that does not need it, so that a `where` can end a
//! recursion. The patterns of the left side stay in front.
//!
//! ```text
//! <halve !N ^H> ::= <halve !N - 2 ^G> where H = G + 1 where H < 9 where N > 1;
//!
//! gathered   H < 9, N > 1, the call
//! tested     N > 1, the call, H < 9
//! ```
//!
//! Flows order their constraints here, and the exports their steps.

use std::hash::Hash;

use neats_runtime::deeper;
use rustc_hash::FxHashMap;

use super::sites::defining_positions;
use crate::model::{Defining, Rule};

/// A part of a rule that can have constraints.
#[derive(Clone, Copy)]
pub enum RulePart<'a> {
    /// The pattern at an inherited position of the left side.
    LeftPattern { position: usize, defining: &'a Defining },
    /// The pattern at a synthesized position of the right side's symbol with the index `symbol`.
    RightPattern { symbol: usize, position: usize, defining: &'a Defining },
    /// The `where` with this index: its expression, and then its pattern if it has one.
    Where(usize),
    /// The right side's symbol with this index: its applied positions, and then its call if it is
    /// a predicate or an output-only nonterminal.
    Symbol(usize),
    /// The expression at this synthesized position of the left side.
    Result(usize),
}

/// The parts of a rule, in the order in which their constraints are gathered.
pub fn testing_order(rule: &Rule) -> Vec<RulePart<'_>> {
    let mut parts = Vec::new();
    for (position, defining) in rule.left.defining.iter().enumerate() {
        parts.push(RulePart::LeftPattern { position, defining });
    }
    for (index, symbol) in rule.right.iter().enumerate() {
        for (position, defining) in defining_positions(symbol).iter().enumerate() {
            parts.push(RulePart::RightPattern { symbol: index, position, defining });
        }
    }
    parts.extend((0..rule.wheres.len()).map(RulePart::Where));
    parts.extend((0..rule.right.len()).map(RulePart::Symbol));
    parts.extend((0..rule.left.applied.len()).map(RulePart::Result));
    parts
}

/// How the tests of one rule depend on its calls. What a `fn` captures does not count as needed.
pub trait CallGraph {
    /// What is sorted.
    type Test;
    /// A value of the rule. The answer of each call is one.
    type Value: Copy + Eq + Hash;

    /// The values that a test reads directly.
    fn test_needs(&self, test: &Self::Test) -> Vec<Self::Value>;

    /// The values that a value is directly computed from.
    fn value_needs(&self, value: Self::Value) -> Vec<Self::Value>;

    /// Whether the test is that a call holds.
    fn is_call(&self, test: &Self::Test) -> bool;

    /// If the value is the answer of a call, a number that rises with the order of writing.
    fn call_number(&self, value: Self::Value) -> Option<usize>;
}

/// Sorts tests by the last call that they need. A call comes just before the tests that need it,
/// and tests that need the same calls keep their order.
pub fn put_calls_late<G: CallGraph>(graph: &G, tests: &mut [G::Test]) {
    let mut known = FxHashMap::default();
    tests.sort_by_cached_key(|test| {
        let calls = calls_needed(graph, graph.test_needs(test), &mut known);
        let comes_after_call = !graph.is_call(test);
        (calls, comes_after_call)
    });
}

/// The calls that something needs, summed up so that what can be tested sooner compares as less.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct CallsNeeded {
    /// The number of the call that is written last.
    last: Option<usize>,
    /// The length of a chain of calls, each of which needs the one before. It puts a call behind
    /// one that it needs but that is written later.
    chain: usize,
}

/// The calls that any of the values needs. `known` has the answer for each value already visited.
fn calls_needed<G: CallGraph>(
    graph: &G,
    values: Vec<G::Value>,
    known: &mut FxHashMap<G::Value, CallsNeeded>,
) -> CallsNeeded {
    let mut latest = CallsNeeded::default();
    for value in values {
        if let Some(&calls) = known.get(&value) {
            latest = latest.max(calls);
            continue;
        }

        // A value that is met again on its own cycle adds nothing.
        known.insert(value, CallsNeeded::default());
        let mut calls = deeper(|| calls_needed(graph, graph.value_needs(value), known));
        if let Some(number) = graph.call_number(value) {
            calls.last = calls.last.max(Some(number));
            calls.chain += 1;
        }
        known.insert(value, calls);
        latest = latest.max(calls);
    }
    latest
}
