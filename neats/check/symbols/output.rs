//! The symbols of an output grammar.

use index_vec::{IndexVec, index_vec};
use neats_runtime::Code;

use super::{Entry, Header, Meaning, Names, Symbols, define, enter};
use crate::check::context::Context;
use crate::check::files::Files;
use crate::check::removal::Written;
use crate::model::*;
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{Declaration, Direction, Word};

impl Symbols {
    pub(super) fn declare_output(
        &mut self,
        name: &str,
        span: Span,
        files: &Files,
        written: &Written,
        context: &mut Context,
    ) {
        let id = self.outputs.next_idx();
        let declarations = || {
            files
                .declarations
                .iter()
                .filter(|(_, section)| *section == Some(id))
                .map(|(declaration, _)| declaration)
        };
        let separators = declarations().filter_map(|declaration| match declaration {
            Declaration::Separator(text) => Some(text),
            _ => None,
        });
        let separator = files
            .setting("the separator", separators, &mut context.report)
            .map_or("\n", |word| &word.text);
        let mut grammar = OutputGrammar {
            name: name.into(),
            span,
            separator: separator.into(),
            terminals: IndexVec::new(),
            signatures: index_vec![Signature::default(); self.nonterminals.len()],
            translations: index_vec![Vec::new(); written.rules.len()],
        };
        let mut names = Names::new();
        for declaration in declarations() {
            let (Declaration::Terminals(signatures) | Declaration::Nonterminals(signatures)) =
                declaration
            else {
                continue;
            };
            for signature in signatures {
                let mut header = Header::new(signature, context);
                let meaning = match declaration {
                    Declaration::Terminals(_) => Some(self.output_terminal(
                        &signature.name,
                        &mut header,
                        &mut grammar,
                        context,
                    )),
                    _ => self.output_signature(&signature.name, &header, &mut grammar, context),
                };
                if let Some(meaning) = meaning {
                    enter(
                        &mut names,
                        &signature.name,
                        meaning,
                        header,
                        &mut context.report,
                    );
                }
            }
        }
        for rule in written
            .rules
            .iter()
            .filter(|rule| rule.section == Some(id) && rule.alternative.label.is_none())
        {
            let name = &rule.left.name;
            match self.input.get(&name.text) {
                Some(Entry { meaning: Meaning::Nonterminal(_), .. }) => continue,
                Some(Entry { meaning: Meaning::Ruleless, header, span }) => {
                    let entry = || Entry {
                        meaning: Meaning::Ruleless,
                        header: header.clone(),
                        span: *span,
                    };
                    names.entry(name.text.clone()).or_insert_with(entry);
                }
                _ => {}
            }
            define(
                &mut names,
                name,
                Role::OutputOnly(id),
                &mut self.nonterminals,
            );
        }
        self.outputs.push(grammar);
        self.own.push(names);
    }

    fn output_terminal(
        &self,
        name: &Word,
        header: &mut Header,
        grammar: &mut OutputGrammar,
        context: &mut Context,
    ) -> Meaning {
        if let Some(Entry { meaning: Meaning::Nonterminal(id), span, .. }) =
            self.input.get(&name.text)
        {
            let problem = Problem::new(
                Code::DeclaredTwice,
                name.span,
                format!("`<{}>` is a nonterminal already", name.text),
            );
            let help = format!(
                "rename one of them, or write the text `\"{}\"` in the output rules",
                name.text
            );
            context
                .report
                .add(problem.also(*span, "the nonterminal").help(help));
            context.report.damaged.insert(name.text.clone());
            *header = Header::default();
            return Meaning::Nonterminal(*id);
        }
        for (direction, position) in header
            .positions
            .iter_mut()
            .filter(|(direction, _)| *direction == Direction::Synthesized)
        {
            let problem = Problem::new(
                Code::PositionsMismatch,
                position.span,
                "an output terminal has inherited positions only",
            );
            context.report.add(problem.help("write `!` for `^`"));
            context.report.damaged.insert(name.text.clone());
            *direction = Direction::Inherited;
        }
        let terminal = OutputTerminal {
            name: name.text.clone(),
            positions: header.signature().inherited,
        };
        Meaning::OutputTerminal(grammar.terminals.push(terminal))
    }

    fn output_signature(
        &self,
        name: &Word,
        header: &Header,
        grammar: &mut OutputGrammar,
        context: &mut Context,
    ) -> Option<Meaning> {
        let Some(&Entry { meaning: Meaning::Nonterminal(id), header: ref own, span }) =
            self.input.get(&name.text)
        else {
            return Some(Meaning::Ruleless);
        };
        if self.nonterminals[id].role == Role::Phrase {
            grammar.signatures[id] = header.signature();
            return Some(Meaning::Nonterminal(id));
        }
        let same = |(first, second): (&(Direction, Position), &(Direction, Position))| {
            first.0 == second.0 && context.types.unify(first.1.domain, second.1.domain)
        };
        if own.positions.len() != header.positions.len()
            || !own.positions.iter().zip(&header.positions).all(same)
        {
            let message = format!(
                "`<{}>` is a predicate, so it has no other signature in an output grammar",
                name.text
            );
            let problem = Problem::new(Code::WrongKindOfSymbol, name.span, message)
                .also(span, "it derives only the empty phrase");
            context.report.unknown(&name.text, problem);
        }
        None
    }
}
