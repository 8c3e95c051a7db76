//! The symbols of an output grammar: its terminals, its output-only nonterminals, and the
//! signatures that it gives to the phrases.

use index_vec::{IndexVec, index_vec};
use neats_runtime::Code;

use super::SymbolTable;
use super::namespace::{Namespace, SymbolKind};
use super::signature::{DirectedPosition, WrittenSignature};
use crate::check::environment::Environment;
use crate::check::unifier::Unifier;
use crate::expand::Expanded;
use crate::load::Declarations;
use crate::model::{Direction, OutputGrammar, OutputId, OutputTerminal, Role, Signature};
use crate::problems::{Problem, Problems};
use crate::sources::Span;
use crate::syntax::tree::{self, Declaration, Word};

impl SymbolTable {
    /// Adds the next output grammar, which is first opened at `span`, with its symbols.
    pub(super) fn declare_output(
        &mut self,
        name: &str,
        span: Span,
        expanded: &Expanded,
        env: &mut Environment,
    ) {
        let grammar = self.output_names.push(Namespace::default());
        self.outputs.push(OutputGrammar {
            name: name.into(),
            span,
            separator: separator(&expanded.declarations, grammar, &mut env.problems),
            terminals: IndexVec::new(),
            signatures: index_vec![Signature::default(); self.nonterminals.len()],
            translations: index_vec![Vec::new(); expanded.rules.len()],
        });

        for declaration in expanded.declarations.of_output(grammar) {
            match declaration {
                Declaration::Terminals(signatures) => {
                    for declared in signatures {
                        self.declare_output_terminal(grammar, declared, env);
                    }
                }
                Declaration::Nonterminals(signatures) => {
                    for declared in signatures {
                        self.declare_output_signature(grammar, declared, env);
                    }
                }
                _ => {}
            }
        }

        for rule in &expanded.rules {
            if rule.section == Some(grammar) && rule.alternative.label.is_none() {
                self.define_output_only(grammar, &rule.left.name);
            }
        }
    }

    fn declare_output_terminal(
        &mut self,
        grammar: OutputId,
        declared: &tree::Signature,
        env: &mut Environment,
    ) {
        let name = &declared.name;
        let mut signature = WrittenSignature::check(declared, env);
        let names = &mut self.output_names[grammar];
        let problems = &mut env.problems;

        if let Some(entry) = self.input_names.get(&name.text)
            && let SymbolKind::Nonterminal(_) = entry.kind
        {
            problems.add(is_a_nonterminal_already(name, entry.span));
            problems.damaged_names.insert(name.text.clone());
            names.declare(name, entry.kind, WrittenSignature::default(), problems);
            return;
        }

        for DirectedPosition { direction, position } in &mut signature.positions {
            if *direction == Direction::Synthesized {
                let message = "an output terminal has inherited positions only";
                let problem = Problem::new(Code::PositionsMismatch, position.span, message);
                problems.add(problem.help("write `!` for `^`"));
                problems.damaged_names.insert(name.text.clone());
                *direction = Direction::Inherited;
            }
        }
        let terminal = self.outputs[grammar].terminals.push(OutputTerminal {
            name: name.text.clone(),
            positions: signature.by_direction().inherited,
        });
        names.declare(
            name,
            SymbolKind::OutputTerminal(terminal),
            signature,
            problems,
        );
    }

    /// Enters what `nonterminal` declares in an output grammar.
    fn declare_output_signature(
        &mut self,
        grammar: OutputId,
        declared: &tree::Signature,
        env: &mut Environment,
    ) {
        let name = &declared.name;
        let signature = WrittenSignature::check(declared, env);
        let names = &mut self.output_names[grammar];

        if let Some(entry) = self.input_names.get(&name.text)
            && let SymbolKind::Nonterminal(id) = entry.kind
        {
            if self.nonterminals[id].role == Role::Phrase {
                self.outputs[grammar].signatures[id] = signature.by_direction();
                names.declare(name, entry.kind, signature, &mut env.problems);
            } else if !are_equal(&entry.signature, &signature, &mut env.unifier) {
                env.problems
                    .unknown(&name.text, predicate_redeclared(name, entry.span));
            }
        } else {
            // Its first rule will make it an output-only nonterminal.
            names.declare(name, SymbolKind::WithoutRules, signature, &mut env.problems);
        }
    }

    /// Makes the left side of an unlabelled output rule an output-only nonterminal, unless it is a
    /// nonterminal of the input grammar.
    fn define_output_only(&mut self, grammar: OutputId, name: &Word) {
        let names = &mut self.output_names[grammar];
        if let Some(entry) = self.input_names.get(&name.text) {
            match entry.kind {
                SymbolKind::Nonterminal(_) => return,
                // The signature may stand in the input grammar although the rules stand here.
                SymbolKind::WithoutRules => names.import(&name.text, entry),
                SymbolKind::Token(_) | SymbolKind::OutputTerminal(_) => {}
            }
        }
        names.define_nonterminal(name, Role::OutputOnly(grammar), &mut self.nonterminals);
    }
}

/// What follows every output symbol of a grammar.
fn separator(declarations: &Declarations, grammar: OutputId, problems: &mut Problems) -> String {
    let declared = declarations
        .of_output(grammar)
        .filter_map(|declaration| match declaration {
            Declaration::Separator(text) => Some(text),
            _ => None,
        });
    match declarations.setting("the separator", declared, problems) {
        Some(separator) => separator.text.clone(),
        None => "\n".into(),
    }
}

/// Whether two signatures have the same directions and domains in the same order.
fn are_equal(first: &WrittenSignature, second: &WrittenSignature, unifier: &mut Unifier) -> bool {
    first.positions.len() == second.positions.len()
        && first.positions.iter().zip(&second.positions).all(|(a, b)| {
            a.direction == b.direction && unifier.unify(a.position.domain, b.position.domain)
        })
}

fn is_a_nonterminal_already(terminal: &Word, nonterminal: Span) -> Problem {
    let name = &terminal.text;
    let message = format!("`<{name}>` is a nonterminal already");
    Problem::new(Code::DeclaredTwice, terminal.span, message)
        .also(nonterminal, "the nonterminal")
        .help(format!(
            "rename one of them, or write the text `\"{name}\"` in the output rules"
        ))
}

fn predicate_redeclared(name: &Word, predicate: Span) -> Problem {
    let message = format!(
        "`<{}>` is a predicate, so it has no other signature in an output grammar",
        name.text
    );
    Problem::new(Code::WrongKindOfSymbol, name.span, message)
        .also(predicate, "it derives only the empty phrase")
}
