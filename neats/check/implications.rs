//! Finds the nonterminals that have a property which is defined by induction, such as being
//! nullable, productive or reachable.
//!
//! The definition is a set of Horn clauses. Each clause counts its premises that are not yet known
//! to hold, so the least solution takes linear time.

use index_vec::{IndexVec, index_vec};

use crate::model::NonterminalId;

/// The nonterminal `conclusion` has the property if all the `premises` have it.
pub struct Implication {
    pub premises: Vec<NonterminalId>,
    pub conclusion: NonterminalId,
}

impl Implication {
    /// The nonterminal has the property in any case.
    pub fn fact(conclusion: NonterminalId) -> Self {
        Self { premises: Vec::new(), conclusion }
    }
}

/// For each of `count` nonterminals, whether it follows from the implications.
pub fn least_solution(count: usize, implications: &[Implication]) -> IndexVec<NonterminalId, bool> {
    let mut premise_of: IndexVec<NonterminalId, Vec<usize>> = index_vec![Vec::new(); count];
    let mut open_premises = Vec::new();
    let mut pending = Vec::new();
    for (index, Implication { premises, conclusion }) in implications.iter().enumerate() {
        for &premise in premises {
            premise_of[premise].push(index);
        }
        open_premises.push(premises.len());
        if premises.is_empty() {
            pending.push(*conclusion);
        }
    }

    let mut holds = index_vec![false; count];
    while let Some(nonterminal) = pending.pop() {
        if holds[nonterminal] {
            continue;
        }
        holds[nonterminal] = true;
        for &index in &premise_of[nonterminal] {
            open_premises[index] -= 1;
            if open_premises[index] == 0 {
                pending.push(implications[index].conclusion);
            }
        }
    }
    holds
}
