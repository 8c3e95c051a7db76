//! What the analysis asks of the LR parser.

use neats_runtime::parse::{Action, Grammar, StateId, Symbol, Syntax, Table};

use super::matrix::Matrix;
use crate::model::{NonterminalId, TerminalId};

pub struct Parser<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table,
    /// For each nonterminal, the terminals that its phrases start with; the end stands for the empty phrase.
    first: Matrix,
}

impl<'a> Parser<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        let (grammar, end) = (syntax.grammar(), syntax.grammar().end().index());
        let mut first = Matrix::new(grammar.nonterminals, end + 1);
        let useful: Vec<_> = grammar.useful().map(|(_, production)| production).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in useful.iter().rev().chain(&useful) {
                let mut starts = Matrix::new(1, end + 1);
                let is_empty = production.right.iter().all(|symbol| {
                    match *symbol {
                        Symbol::Terminal(id) => starts.set(0, id.index()),
                        Symbol::Nonterminal(id) => starts.add(0, first.row(id.index())),
                    };
                    starts.take(0, end)
                });
                has_grown |= first.add(production.left.index(), starts.row(0));
                has_grown |= is_empty && first.set(production.left.index(), end);
            }
        }
        Self { grammar, table: syntax.table(), first }
    }

    pub fn can_start(&self, nonterminal: NonterminalId, terminal: TerminalId) -> bool {
        terminal != self.grammar.end() && self.first.has(nonterminal.index(), terminal.index())
    }

    pub fn first(&self, nonterminal: NonterminalId) -> impl Iterator<Item = TerminalId> {
        self.first
            .ones(nonterminal.index())
            .map(TerminalId::new)
            .filter(|&terminal| terminal != self.grammar.end())
    }

    pub fn can_be_empty(&self, nonterminal: NonterminalId) -> bool {
        self.first
            .has(nonterminal.index(), self.grammar.end().index())
    }

    /// The state after a symbol, if the parser can take it.
    pub fn after(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        match symbol {
            Symbol::Nonterminal(id) => {
                Some(self.table.goto(state, id)).filter(|&next| next != Table::START)
            }
            Symbol::Terminal(id) => self.table.actions(state, id).iter().find_map(|action| {
                if let Action::Shift(next) = action {
                    Some(*next)
                } else {
                    None
                }
            }),
        }
    }

    /// A state, and those after each of the symbols for as long as the parser can take them.
    pub fn states(&self, from: StateId, symbols: &[Symbol]) -> Vec<StateId> {
        let mut symbols = symbols.iter();
        std::iter::successors(Some(from), |&state| self.after(state, *symbols.next()?)).collect()
    }
}
