//! What the analysis asks of the LR parser.

use neats_runtime::parse::{Grammar, StateId, Symbol, Syntax, Table};

use super::matrix::Matrix;
use crate::model::{NonterminalId, TerminalId};

/// The parser's grammar and table, with the FIRST set of each nonterminal.
pub struct Parser<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    /// A row for each nonterminal, with the terminals that its phrases start with. The column for
    /// the end of the input stands for the empty phrase.
    first_sets: Matrix,
}

impl<'a> Parser<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        let grammar = syntax.grammar();
        Self {
            grammar,
            table: syntax.table(),
            first_sets: first_sets(grammar),
        }
    }

    /// Whether some phrase of a nonterminal starts with a terminal.
    pub fn can_start(&self, nonterminal: NonterminalId, terminal: TerminalId) -> bool {
        let row = nonterminal.index();
        terminal != self.grammar.end() && self.first_sets.contains(row, terminal.index())
    }

    /// The terminals that the phrases of a nonterminal start with.
    pub fn first_terminals(&self, nonterminal: NonterminalId) -> impl Iterator<Item = TerminalId> {
        self.first_sets
            .columns_in(nonterminal.index())
            .map(TerminalId::new)
            .filter(|&terminal| terminal != self.grammar.end())
    }

    pub fn can_be_empty(&self, nonterminal: NonterminalId) -> bool {
        let empty_phrase = self.grammar.end().index();
        self.first_sets.contains(nonterminal.index(), empty_phrase)
    }

    /// The state after a symbol, if the parser can take that symbol.
    pub fn state_after(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        match symbol {
            Symbol::Nonterminal(id) => match self.table.goto(state, id) {
                // The table has this where there is no transition.
                Table::START => None,
                next => Some(next),
            },
            Symbol::Terminal(id) => self.table.shift(state, id),
        }
    }

    /// A state, and then the state after each of the symbols, as far as the parser can take them.
    pub fn states_along(&self, from: StateId, symbols: &[Symbol]) -> Vec<StateId> {
        let mut states = vec![from];
        let mut state = from;
        for &symbol in symbols {
            let Some(next) = self.state_after(state, symbol) else {
                break;
            };
            states.push(next);
            state = next;
        }
        states
    }
}

/// Works out [`Parser::first_sets`].
fn first_sets(grammar: &Grammar) -> Matrix {
    let empty_phrase = grammar.end().index();
    let mut sets = Matrix::empty(grammar.nonterminals, empty_phrase + 1);
    let productions: Vec<_> = grammar.useful().map(|(_, production)| production).collect();

    let mut has_grown = true;
    while has_grown {
        has_grown = false;
        // Grammars are written from the top down or from the bottom up, so a round goes both ways.
        for production in productions.iter().rev().chain(&productions) {
            // The set for the symbols so far. The next symbol counts only if they can be empty.
            let mut set = Matrix::empty(1, empty_phrase + 1);
            set.insert(0, empty_phrase);
            for &symbol in &production.right {
                if !set.remove(0, empty_phrase) {
                    break;
                }
                match symbol {
                    Symbol::Terminal(id) => set.insert(0, id.index()),
                    Symbol::Nonterminal(id) => set.unite_row(0, sets.row(id.index())),
                };
            }
            has_grown |= sets.unite_row(production.left.index(), set.row(0));
        }
    }
    sets
}
