//! The declarations that mention symbols without declaring any, and those that stand in the wrong
//! grammar.

use neats_runtime::Code;

use super::SymbolTable;
use super::namespace::SymbolKind;
use crate::load::{Declarations, PlacedDeclaration};
use crate::model::NonterminalId;
use crate::problems::{Problem, Problems};
use crate::sources::Span;
use crate::syntax::tree::{self, Declaration, Word};

impl SymbolTable {
    /// Takes in `allow` and `go on`, and checks the symbols in `precedence` and the place of the
    /// declarations that belong to an output grammar.
    pub(super) fn check_directives(
        &mut self,
        declarations: &Declarations,
        problems: &mut Problems,
    ) {
        for PlacedDeclaration { declaration, section } in &declarations.list {
            match declaration {
                Declaration::AllowCircular(span) => {
                    self.allow_circular.get_or_insert(*span);
                }
                Declaration::AllowConflicts(names) => {
                    let listed = self.listed_nonterminals("allow conflicts", names, problems);
                    self.allow_conflicts.extend(listed);
                }
                Declaration::GoOn(names) => {
                    let listed = self.listed_nonterminals("go on", names, problems);
                    self.go_on.extend(listed);
                }
                Declaration::Precedence(_, terminals, _) => {
                    for terminal in terminals {
                        if let tree::Terminal::Class(name) = terminal {
                            self.check_is_token(name, problems);
                        }
                    }
                }
                Declaration::Terminals(signatures) if section.is_none() => {
                    let problem = outside_output_grammar("terminal", signatures[0].name.span)
                        .note("a terminal of the input is quoted, or declared by `token`");
                    problems.add(problem);
                    for signature in signatures {
                        problems.damaged_names.insert(signature.name.text.clone());
                    }
                }
                Declaration::Separator(text) if section.is_none() => {
                    problems.add(outside_output_grammar("separator", text.span));
                }
                _ => {}
            }
        }
    }

    /// The nonterminals that a declaration lists after its `keywords`, with their places.
    fn listed_nonterminals(
        &self,
        keywords: &str,
        names: &[Word],
        problems: &mut Problems,
    ) -> Vec<(NonterminalId, Span)> {
        let expectation = format!("`{keywords}` lists nonterminals");
        let mut listed = Vec::new();
        for name in names {
            // A used file may list a nonterminal whose rules another file removes.
            if self.kind(&name.text, None) != Some(SymbolKind::WithoutRules)
                && let Some(nonterminal) = self.expect_nonterminal(name, &expectation, problems)
            {
                listed.push((nonterminal, name.span));
            }
        }
        listed
    }

    /// Checks a name in angle brackets in a `precedence` line.
    fn check_is_token(&self, name: &Word, problems: &mut Problems) {
        if let Some(found) = self.resolve(name, None, problems)
            && !matches!(found.kind, SymbolKind::Token(_))
        {
            let message = format!(
                "`<{}>` is a nonterminal, and only a terminal has a precedence",
                name.text
            );
            problems.add(Problem::new(Code::WrongKindOfSymbol, name.span, message));
        }
    }
}

fn outside_output_grammar(keyword: &str, span: Span) -> Problem {
    let message = format!("`{keyword}` stands only in an output grammar");
    Problem::new(Code::OutOfPlace, span, message).help("start one before it, with `output NAME;`")
}
