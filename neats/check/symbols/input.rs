//! The symbols of the input grammar: its tokens, phrases and predicates, and its start symbol.

use super::SymbolTable;
use super::namespace::{EMPTY, SymbolKind};
use super::signature::{DirectedPosition, WrittenSignature};
use crate::check::environment::Environment;
use crate::check::implications::{Implication, least_solution};
use crate::check::lexicon::LexiconBuilder;
use crate::expand::Expanded;
use crate::model::{Direction, DomainId, NonterminalId, Position, Role};
use crate::problems::Problems;
use crate::syntax::tree::{self, Declaration, Item};

impl SymbolTable {
    /// Enters the tokens and the nonterminals, which all count as phrases until
    /// [`Self::find_predicates`] has run.
    pub(super) fn declare_input(
        &mut self,
        expanded: &Expanded,
        lexicon: &LexiconBuilder,
        env: &mut Environment,
    ) {
        let names = &mut self.input_names;
        let mut token_classes = lexicon.token_classes.iter();
        for placed in &expanded.declarations.list {
            match &placed.declaration {
                Declaration::Token(declared, _) => {
                    if let Some(&terminal) = token_classes.next() {
                        let signature = token_signature(declared, lexicon.attribute(terminal));
                        let kind = SymbolKind::Token(terminal);
                        names.declare(&declared.name, kind, signature, &mut env.problems);
                    }
                }
                Declaration::Nonterminals(signatures) if placed.section.is_none() => {
                    for declared in signatures {
                        let signature = WrittenSignature::check(declared, env);
                        let kind = SymbolKind::WithoutRules;
                        names.declare(&declared.name, kind, signature, &mut env.problems);
                    }
                }
                _ => {}
            }
        }

        for rule in expanded.input_rules() {
            names.define_nonterminal(&rule.left.name, Role::Phrase, &mut self.nonterminals);
        }
        // A name whose rules have all been removed is still known, as one without rules.
        for left in &expanded.input_left_sides {
            names.enter_left_side(&left.name);
        }
    }

    /// The nonterminal that `start` names, or else the first left side that still has rules.
    pub(super) fn find_start(
        &self,
        expanded: &Expanded,
        problems: &mut Problems,
    ) -> Option<NonterminalId> {
        let declarations = &expanded.declarations;
        let declared = declarations
            .iter()
            .filter_map(|declaration| match declaration {
                Declaration::Start(name) => Some(name),
                _ => None,
            });
        if let Some(name) = declarations.setting("the start symbol", declared, problems) {
            return self.expect_nonterminal(
                name,
                "the start symbol must be a nonterminal",
                problems,
            );
        }
        expanded
            .input_left_sides
            .iter()
            .find_map(|left| self.nonterminal(&left.name.text, None))
    }

    /// Gives the role of a predicate to every nonterminal that is no phrase. A phrase is the start
    /// symbol, or has a terminal or a phrase in one of its rules.
    pub(super) fn find_predicates(&mut self, expanded: &Expanded) {
        let mut implications = Vec::new();
        if let Some(start) = self.start {
            implications.push(Implication::fact(start));
        }
        for rule in expanded.input_rules() {
            let Some(left) = self.nonterminal(&rule.left.name.text, None) else {
                continue;
            };
            for item in &rule.alternative.items {
                let nonterminal = match item {
                    Item::Form(form) if form.name.text == EMPTY => continue,
                    Item::Form(form) => self.nonterminal(&form.name.text, None),
                    Item::Terminal(_) | Item::Text(_) => None,
                };
                implications.push(match nonterminal {
                    Some(right) => Implication { premises: vec![right], conclusion: left },
                    None => Implication::fact(left),
                });
            }
        }

        let is_phrase = least_solution(self.nonterminals.len(), &implications);
        for (id, nonterminal) in self.nonterminals.iter_mut_enumerated() {
            if !is_phrase[id] {
                nonterminal.role = Role::Predicate;
            }
        }
    }
}

/// The signature of a token class, whose `attribute` the lexicon has checked.
fn token_signature(declared: &tree::Signature, attribute: Option<DomainId>) -> WrittenSignature {
    let mut positions = Vec::new();
    if let Some(domain) = attribute {
        let span = declared.positions[0].span;
        let position = Position { name: None, domain, written: 0, span };
        positions.push(DirectedPosition { direction: Direction::Synthesized, position });
    }
    WrittenSignature { span: Some(declared.name.span), positions }
}
