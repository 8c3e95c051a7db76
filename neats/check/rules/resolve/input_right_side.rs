//! The right side of a rule in the input grammar. Its terminals and phrases are the children of the
//! production, and are numbered in order.

use neats_runtime::Code;

use super::{Referent, ResolvedSymbol, Resolver, SignedForm};
use crate::check::symbols::{EMPTY, SymbolKind};
use crate::problems::Problem;
use crate::syntax::tree::{Alternative, Form, Item, Word};

impl<'a> Resolver<'a, '_> {
    /// Resolves the symbols in order, and adds the quoted terminals to the lexicon.
    pub(super) fn input_right_side(&mut self, written: &'a Alternative) -> Vec<ResolvedSymbol<'a>> {
        let mut right = Vec::new();
        let mut child = 0;
        for item in &written.items {
            let symbol = match item {
                Item::Form(form) if form.name.text == EMPTY => {
                    self.check_empty(form);
                    continue;
                }
                Item::Form(form) => self.input_symbol(form, child),
                Item::Terminal(word) => self.quoted_terminal(word, child),
                // Quotes are parsed as texts only in an output grammar.
                Item::Text(_) => continue,
            };
            if !matches!(symbol, ResolvedSymbol::Named(Referent::Call(_), _)) {
                child += 1;
            }
            right.push(symbol);
        }
        right
    }

    /// A symbol in angle brackets. `child` is its index, unless it turns out to be a predicate.
    fn input_symbol(&mut self, form: &'a Form, child: usize) -> ResolvedSymbol<'a> {
        self.refuse_pick(form);
        let found = self.symbols.resolve(&form.name, None, self.problems);
        let signed = match found {
            Some(found) => self.check_positions(form, found.signature, None),
            None => SignedForm::faulty(form),
        };

        let referent = match found.map(|found| found.kind) {
            Some(SymbolKind::Nonterminal(nonterminal)) if self.symbols.is_phrase(nonterminal) => {
                Referent::Phrase { nonterminal, child }
            }
            Some(SymbolKind::Nonterminal(predicate)) => Referent::Call(predicate),
            Some(SymbolKind::Token(terminal)) => Referent::Token { terminal, child },
            // As a terminal, an unknown symbol causes no error in the derivations.
            None | Some(SymbolKind::OutputTerminal(_) | SymbolKind::WithoutRules) => {
                Referent::Token { terminal: self.lexicon.quoted(&form.name), child }
            }
        };
        ResolvedSymbol::Named(referent, signed)
    }

    fn quoted_terminal(&mut self, word: &Word, child: usize) -> ResolvedSymbol<'a> {
        if word.text.is_empty() {
            let problem =
                Problem::new(Code::EmptyTerminal, word.span, "a terminal cannot be empty")
                    .help("an empty right side is written `<empty>`");
            self.problems.add(problem);
        }
        ResolvedSymbol::Quoted { terminal: self.lexicon.quoted(word), child, span: word.span }
    }
}
