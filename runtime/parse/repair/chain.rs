//! Recognizes an operator that does not chain, such as the second `<` in `a < b < c`.
//!
//! The grammar may say so with `nonassoc`, or with a rule such as `<test> ::= <sum> "<" <sum>`.
//! Either way a phrase *operand operator operand* is complete at the error, and the token that does
//! not fit is an operator of a rule with the same left side and the same operands.

use rustc_hash::FxHashSet;

use super::site::Site;
use crate::ids::TerminalId;
use crate::parse::trial::Stack;
use crate::parse::{Action, Grammar, Production, Symbol};

/// The most reductions that are followed for one terminal.
const MAX_REDUCTIONS: usize = 64;

impl Site<'_> {
    /// Whether the token that does not fit would chain an operator. Some `expected` terminal must
    /// complete the phrase before it.
    pub fn would_chain(&mut self, expected: &[TerminalId]) -> bool {
        let grammar = &self.syntax.grammar;
        let operator = self.tokens[self.at].terminal;
        let mut operators = FxHashSet::from_iter([Symbol::Terminal(operator)]);
        for (_, production) in grammar.useful() {
            if production.right == [Symbol::Terminal(operator)] {
                operators.insert(Symbol::Nonterminal(production.left));
            }
        }
        let mut shapes = FxHashSet::default();
        for (_, production) in grammar.useful() {
            if let Some(operand) = operand_of(production)
                && operators.contains(&production.right[1])
            {
                shapes.insert((production.left, operand));
            }
        }
        if shapes.is_empty() {
            return false;
        }

        let is_alike = |production: &Production| {
            operand_of(production)
                .is_some_and(|operand| shapes.contains(&(production.left, operand)))
        };
        for stack in self.parser.stacks(self.before(self.at)) {
            // The operators that bind tighter are out of the way after this.
            let stuck = self.reductions(grammar, stack, operator).0;
            for &terminal in expected {
                let (_, productions) = self.reductions(grammar, stuck, terminal);
                if productions.into_iter().any(is_alike) {
                    return true;
                }
            }
        }
        false
    }

    /// Reduces for as long as a terminal allows, and returns the stack and the productions.
    fn reductions<'g>(
        &mut self,
        grammar: &'g Grammar,
        mut stack: Stack,
        terminal: TerminalId,
    ) -> (Stack, Vec<&'g Production>) {
        let mut productions = Vec::new();
        while productions.len() < MAX_REDUCTIONS
            && let Some(&Action::Reduce(id)) = self.parser.actions(stack, terminal).last()
            && let Some(reduced) = self.parser.reduce(stack, &grammar.productions[id])
        {
            productions.push(&grammar.productions[id]);
            stack = reduced;
        }
        (stack, productions)
    }
}

/// The nonterminal on both sides of the operator, if a production has that form.
fn operand_of(production: &Production) -> Option<Symbol> {
    match production.right[..] {
        [first @ Symbol::Nonterminal(_), _, last] if first == last => Some(first),
        _ => None,
    }
}
