//! Looks up the name of a symbol, and explains why there is no such symbol.
//!
//! A `section` is the output grammar in which the name stands, or `None` for the input grammar.

use neats_runtime::Code;

use super::SymbolTable;
use super::namespace::{EMPTY, SymbolKind};
use super::signature::WrittenSignature;
use crate::model::{NonterminalId, OutputId, Role};
use crate::problems::{Problem, Problems};
use crate::syntax::tree::Word;

/// Help for a rule that was meant for the input grammar, but was added at the end of the file.
pub const INPUT_RULES_FIRST: &str = "input rules stand before the first `output`";

/// What a name means in one grammar, and its signature there.
#[derive(Clone, Copy)]
pub struct FoundSymbol<'a> {
    pub kind: SymbolKind,
    pub signature: &'a WrittenSignature,
}

impl FoundSymbol<'_> {
    /// Lets a problem point at the symbol's declaration too, if it has one.
    pub fn point_at_declaration(&self, problem: Problem) -> Problem {
        match self.signature.span {
            Some(span) => problem.also(span, "declared here"),
            None => problem,
        }
    }
}

impl SymbolTable {
    /// Looks a name up in its own grammar, and then in the input grammar.
    pub fn find(&self, name: &str, section: Option<OutputId>) -> Option<FoundSymbol<'_>> {
        if let Some(grammar) = section
            && let Some(entry) = self.output_names[grammar].get(name)
        {
            return Some(FoundSymbol { kind: entry.kind, signature: &entry.signature });
        }

        let entry = self.input_names.get(name)?;
        let signature = match entry.kind {
            // A phrase does not take its input signature into an output grammar.
            SymbolKind::Nonterminal(id) if section.is_some() && self.is_phrase(id) => {
                &self.empty_signature
            }
            _ => &entry.signature,
        };
        Some(FoundSymbol { kind: entry.kind, signature })
    }

    pub fn kind(&self, name: &str, section: Option<OutputId>) -> Option<SymbolKind> {
        Some(self.find(name, section)?.kind)
    }

    /// The nonterminal of that name, if there is one.
    pub fn nonterminal(&self, name: &str, section: Option<OutputId>) -> Option<NonterminalId> {
        match self.kind(name, section)? {
            SymbolKind::Nonterminal(id) => Some(id),
            SymbolKind::Token(_) | SymbolKind::OutputTerminal(_) | SymbolKind::WithoutRules => None,
        }
    }

    pub fn is_phrase(&self, nonterminal: NonterminalId) -> bool {
        self.nonterminals[nonterminal].role == Role::Phrase
    }

    /// Like [`Self::find`], but gives an error for a name that is unknown or has no rules.
    pub fn resolve(
        &self,
        name: &Word,
        section: Option<OutputId>,
        problems: &mut Problems,
    ) -> Option<FoundSymbol<'_>> {
        let text = &name.text;
        let Some(found) = self.find(text, section) else {
            let message = format!("unknown symbol `<{text}>`");
            let help = self.help_for_unknown(text, section, problems);
            problems.unknown(
                text,
                Problem::new(Code::UnknownSymbol, name.span, message).help(help),
            );
            return None;
        };

        if found.kind == SymbolKind::WithoutRules {
            let problem =
                Problem::new(Code::NoRules, name.span, format!("`<{text}>` has no rules"))
                    .help(format!("write one: `<{text}> ::= …;`"));
            problems.undeclared(text, found.point_at_declaration(problem));
            return None;
        }
        Some(found)
    }

    /// Resolves a name that must be a nonterminal of the input grammar, as `expectation` says.
    pub(super) fn expect_nonterminal(
        &self,
        name: &Word,
        expectation: &str,
        problems: &mut Problems,
    ) -> Option<NonterminalId> {
        if let SymbolKind::Nonterminal(id) = self.resolve(name, None, problems)?.kind {
            return Some(id);
        }
        let message = format!("`<{}>` is a token, but {expectation}", name.text);
        problems.add(Problem::new(Code::WrongKindOfSymbol, name.span, message));
        None
    }

    fn help_for_unknown(
        &self,
        name: &str,
        section: Option<OutputId>,
        problems: &Problems,
    ) -> String {
        if let Some(owner) = self
            .output_names
            .position(|names| names.get(name).is_some())
        {
            let grammar = &self.outputs[owner].name;
            let help =
                format!("it is declared after `output {grammar};`, and belongs to that grammar");
            return match section {
                Some(_) => help,
                None => format!("{help}; {INPUT_RULES_FIRST}"),
            };
        }

        let known = self.input_names.names().chain([EMPTY]);
        match section {
            None => problems
                .suggestion(name, "<>", known)
                .unwrap_or_else(|| "write a rule for it, or declare it with `token`".into()),
            Some(grammar) => {
                let known = self.output_names[grammar].names().chain(known);
                problems.suggestion(name, "<>", known).unwrap_or_else(|| {
                    format!(
                        "declare it with `terminal <{name}>;`, or write a rule for it; \
                         {INPUT_RULES_FIRST}"
                    )
                })
            }
        }
    }
}
