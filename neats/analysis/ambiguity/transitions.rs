//! The transitions of the LR automaton, indexed in the ways that the search needs.

use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{StateId, Symbol};

use crate::analysis::parser::Parser;
use crate::model::NonterminalId;

/// What the search looks up about each state.
pub struct Transitions {
    /// The transitions into each state.
    pub incoming: IndexVec<StateId, Vec<Incoming>>,
    /// The nonterminals on which each state has a transition.
    pub gotos: IndexVec<StateId, Vec<NonterminalId>>,
    /// The most symbols of one production that have been read in each state, and at least 1.
    pub max_symbols_read: IndexVec<StateId, usize>,
}

/// A transition, as the state that it leads to sees it.
#[derive(Clone, Copy)]
pub struct Incoming {
    pub from: StateId,
    pub symbol: Symbol,
}

impl Transitions {
    /// Indexes the transitions out of the given states.
    pub fn new(parser: &Parser<'_>, states: &[StateId]) -> Self {
        let mut long_right_sides: IndexVec<NonterminalId, Vec<&[Symbol]>> =
            index_vec![Vec::new(); parser.grammar.nonterminals];
        for (_, production) in parser.grammar.useful() {
            if production.right.len() > 1 {
                long_right_sides[production.left].push(&production.right);
            }
        }

        let count = parser.table.states().len();
        let mut transitions = Self {
            incoming: index_vec![Vec::new(); count],
            gotos: index_vec![Vec::new(); count],
            max_symbols_read: index_vec![1; count],
        };
        for &from in states {
            for (symbol, to) in parser.table.transitions(from) {
                transitions.incoming[to].push(Incoming { from, symbol });
                if let Symbol::Nonterminal(nonterminal) = symbol {
                    transitions.gotos[from].push(nonterminal);
                    for right in &long_right_sides[nonterminal] {
                        transitions.count_symbols_read(&parser.states_along(from, right));
                    }
                }
            }
        }
        transitions
    }

    /// Takes note of the states that the parser goes through in reading one right side.
    fn count_symbols_read(&mut self, states: &[StateId]) {
        for (symbols_read, &state) in states.iter().enumerate() {
            self.max_symbols_read[state] = self.max_symbols_read[state].max(symbols_read);
        }
    }
}
