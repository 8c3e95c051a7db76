//! Finds the phrases that can derive themselves and nothing else. A text for such a phrase would
//! have endlessly many readings.
//!
//! They are the cycles in the graph that has an edge from A to B if a production of A holds B and
//! otherwise only nullable nonterminals.

use index_vec::{IndexVec, index_vec};
use neats_runtime::Code;

use crate::check::implications::{Implication, least_solution};
use crate::model::{NonterminalId, Production, RuleId, Specification, Symbol};
use crate::problems::{Problem, Problems};

/// How many rules of a cycle an error points at.
const MAX_RULES_SHOWN: usize = 6;

/// An edge of the graph: by `rule`, a nonterminal can derive just `target`.
#[derive(Clone, Copy)]
struct UnitStep {
    target: NonterminalId,
    rule: RuleId,
}

/// How far the depth-first search has got with a nonterminal.
#[derive(Clone, Copy, PartialEq)]
enum SearchState {
    Unvisited,
    OnPath {
        depth: usize,
    },
    /// It has been left, or a cycle through it has been reported.
    Done,
}

/// A nonterminal on the path of the search.
struct PathEntry {
    nonterminal: NonterminalId,
    /// How many of its steps have been taken. The last of them leads along the path.
    steps_taken: usize,
}

/// Reports each group of phrases that can derive themselves, by one of its cycles.
pub(super) fn check(spec: &Specification, problems: &mut Problems) {
    let steps = unit_steps(spec);
    let mut states = index_vec![SearchState::Unvisited; steps.len()];
    for root in steps.indices() {
        if states[root] != SearchState::Unvisited {
            continue;
        }
        states[root] = SearchState::OnPath { depth: 0 };
        let mut path = vec![PathEntry { nonterminal: root, steps_taken: 0 }];

        while let Some(last) = path.last_mut() {
            let Some(&UnitStep { target, .. }) = steps[last.nonterminal].get(last.steps_taken)
            else {
                states[last.nonterminal] = SearchState::Done;
                path.pop();
                continue;
            };
            last.steps_taken += 1;

            match states[target] {
                SearchState::Unvisited => {
                    states[target] = SearchState::OnPath { depth: path.len() };
                    path.push(PathEntry { nonterminal: target, steps_taken: 0 });
                }
                SearchState::OnPath { depth } => {
                    let cycle: Vec<RuleId> = path[depth..]
                        .iter()
                        .take(MAX_RULES_SHOWN)
                        .map(|entry| steps[entry.nonterminal][entry.steps_taken - 1].rule)
                        .collect();
                    problems.add(derives_itself(spec, target, &cycle));
                    states[target] = SearchState::Done;
                }
                SearchState::Done => {}
            }
        }
    }
}

/// The edges that leave each nonterminal.
fn unit_steps(spec: &Specification) -> IndexVec<NonterminalId, Vec<UnitStep>> {
    let nullable = nullable_nonterminals(spec);
    let mut steps = index_vec![Vec::new(); spec.nonterminals.len()];
    for production in &spec.productions {
        let Some(right) = only_nonterminals(production) else {
            continue;
        };
        let not_nullable = right.iter().filter(|&&id| !nullable[id]).count();
        for target in right {
            let are_others_nullable = not_nullable == usize::from(!nullable[target]);
            if are_others_nullable {
                steps[production.left].push(UnitStep { target, rule: production.rules[0] });
            }
        }
    }
    steps
}

/// For each nonterminal, whether it is a phrase that can be empty.
fn nullable_nonterminals(spec: &Specification) -> IndexVec<NonterminalId, bool> {
    let mut implications = Vec::new();
    for production in &spec.productions {
        if let Some(premises) = only_nonterminals(production) {
            implications.push(Implication { premises, conclusion: production.left });
        }
    }
    least_solution(spec.nonterminals.len(), &implications)
}

/// The right side of a production, unless it has a terminal.
fn only_nonterminals(production: &Production) -> Option<Vec<NonterminalId>> {
    let mut nonterminals = Vec::new();
    for symbol in &production.right {
        match symbol {
            Symbol::Nonterminal(id) => nonterminals.push(*id),
            Symbol::Terminal(_) => return None,
        }
    }
    Some(nonterminals)
}

/// The error for a cycle of rules, the first of which belongs to `nonterminal`.
fn derives_itself(spec: &Specification, nonterminal: NonterminalId, cycle: &[RuleId]) -> Problem {
    let name = &spec.nonterminals[nonterminal].name;
    let message = format!("`<{name}>` derives itself");
    let mut problem = Problem::new(Code::DerivesItself, spec.rules[cycle[0]].span, message)
        .label(format!("this can come to `<{name}>` and nothing else"))
        .note("a phrase would have endlessly many readings")
        .help("make one of these rules read some input");
    for &rule in &cycle[1..] {
        problem = problem.also(spec.rules[rule].span, "by way of this rule");
    }
    problem
}
