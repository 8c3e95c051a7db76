//! Whether the positions of a symbol fit its signature.

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;

use super::resolve::{Filled, Resolver};
use crate::check::symbols::{Header, Meaning};
use crate::model::{OutputId, Role};
use crate::problems::Problem;
use crate::syntax::tree::{Direction, Form};

/// A symbol with a stand-in at each position.
fn pattern(name: &str, directions: impl Iterator<Item = Direction>, stand_in: &str) -> String {
    let positions: String = directions
        .take(20)
        .map(|direction| format!(" {}{stand_in}", direction.sign()))
        .collect();
    format!("<{name}{positions}>")
}

impl<'a> Resolver<'a, '_, '_> {
    /// `section` is given if the signature is the one of an output grammar.
    pub fn fill(
        &mut self,
        form: &'a Form,
        header: &'a Header,
        section: Option<OutputId>,
    ) -> Filled<'a> {
        let (name, given) = (
            &form.name.text,
            form.positions.iter().map(|position| position.direction),
        );
        if given
            .clone()
            .eq(header.positions.iter().map(|(direction, _)| *direction))
        {
            return Filled { form, header: Some(header) };
        }
        let grammar = section
            .filter(|_| self.is_phrase(name))
            .map(|id| &self.symbols.outputs[id].name);
        let note = grammar.map(|grammar| {
            format!(
                "the output grammar `{grammar}` has signatures of its own; the input rule's variables can be used without them"
            )
        });
        if let Some(signature) = header.span {
            let is_token = matches!(self.symbols.find(name, None), Some((Meaning::Token(_), own)) if own.span == header.span);
            let help = match header.positions.len() {
                1 if is_token => {
                    format!(
                        "write `<{name} ^VARIABLE>`, or `<{name} ^_>` if the value is not needed"
                    )
                }
                _ => format!(
                    "write `{}`",
                    pattern(
                        name,
                        header.positions.iter().map(|(direction, _)| *direction),
                        "…"
                    )
                ),
            };
            let problem = misfit(form, header)
                .also(signature, "its signature")
                .help(help);
            self.report
                .unknown(name, note.into_iter().fold(problem, Problem::note));
        } else {
            let place = grammar.map_or(String::new(), |grammar| format!(" in `{grammar}`"));
            let message =
                format!("`<{name}>` is written with attributes, but has no signature{place}");
            let help = format!(
                "declare their domains: `nonterminal {};`",
                pattern(name, given, "Domain")
            );
            let problem = Problem::new(Code::PositionsMismatch, form.name.span, message).help(help);
            self.report
                .undeclared(name, note.into_iter().fold(problem, Problem::note));
        }
        Filled { form, header: None }
    }

    fn is_phrase(&self, name: &str) -> bool {
        let found = self.symbols.find(name, None);
        matches!(found, Some((Meaning::Nonterminal(id), _)) if self.symbols.nonterminals[id].role == Role::Phrase)
    }
}

fn misfit(form: &Form, header: &Header) -> Problem {
    let (name, given, wanted) = (&form.name.text, &form.positions, &header.positions);
    let wrong = given
        .iter()
        .zip(wanted)
        .find(|(given, wanted)| given.direction != wanted.0);
    match wrong.filter(|_| given.len() == wanted.len()) {
        Some((position, (direction, wanted))) => {
            let word = if *direction == Direction::Inherited {
                "inherited"
            } else {
                "synthesized"
            };
            let message = format!("position {} of `<{name}>` is {word}", wanted.written + 1);
            Problem::new(Code::PositionsMismatch, position.span, message)
                .label(format!("expected `{}`", direction.sign()))
        }
        None => {
            let written = match given.len() {
                0 => "none is".into(),
                1 => "1 is".into(),
                count => format!("{count} are"),
            };
            let message = format!(
                "`<{name}>` has {}, but {written} written",
                wording::count(wanted.len(), "position")
            );
            Problem::new(Code::PositionsMismatch, form.name.span, message)
        }
    }
}
