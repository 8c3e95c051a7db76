//! Checks that the positions of a symbol fit its signature, in number and in direction.

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;

use super::{Resolver, SignedForm};
use crate::check::symbols::{DirectedPosition, SymbolKind, WrittenSignature};
use crate::model::{Direction, OutputId};
use crate::problems::Problem;
use crate::syntax::tree::Form;

/// How many positions a suggested symbol shows.
const MAX_POSITIONS_SHOWN: usize = 20;

impl<'a> Resolver<'a, '_> {
    /// Pairs a symbol with its signature if they fit, and otherwise reports why they do not.
    /// `section` is the output grammar, if the signature may be one of its own.
    pub(super) fn check_positions(
        &mut self,
        form: &'a Form,
        signature: &'a WrittenSignature,
        section: Option<OutputId>,
    ) -> SignedForm<'a> {
        if directions(form).eq(signature.directions()) {
            return SignedForm { form, signature: Some(signature) };
        }

        let name = &form.name.text;
        let grammar = self.grammar_with_own_signature(name, section);
        let mut problem = match signature.span {
            Some(declaration) => mismatch(form, signature)
                .also(declaration, "its signature")
                .help(self.how_to_write(name, signature)),
            None => no_signature(form, grammar),
        };
        if let Some(grammar) = grammar {
            problem = problem.note(format!(
                "the output grammar `{grammar}` has signatures of its own; \
                 the input rule's variables can be used without them"
            ));
        }

        match signature.span {
            Some(_) => self.problems.unknown(name, problem),
            None => self.problems.undeclared(name, problem),
        }
        SignedForm::faulty(form)
    }

    /// The name of the output grammar `section`, if the symbol is a phrase and so does not have its
    /// input signature there.
    fn grammar_with_own_signature(&self, name: &str, section: Option<OutputId>) -> Option<&'a str> {
        let grammar = section?;
        let nonterminal = self.symbols.nonterminal(name, None)?;
        if !self.symbols.is_phrase(nonterminal) {
            return None;
        }
        Some(&self.symbols.outputs[grammar].name)
    }

    /// Help that shows a symbol with the positions of its signature.
    fn how_to_write(&self, name: &str, signature: &WrittenSignature) -> String {
        // An output terminal may have the name of a token, so the signature must be the token's.
        let is_token = self.symbols.find(name, None).is_some_and(|found| {
            matches!(found.kind, SymbolKind::Token(_)) && found.signature.span == signature.span
        });
        if is_token && signature.positions.len() == 1 {
            format!("write `<{name} ^VARIABLE>`, or `<{name} ^_>` if the value is not needed")
        } else {
            format!("write `{}`", template(name, signature.directions(), "…"))
        }
    }
}

fn directions(form: &Form) -> impl Iterator<Item = Direction> {
    form.positions.iter().map(|position| position.direction)
}

/// A symbol with `placeholder` in each position.
fn template(name: &str, directions: impl Iterator<Item = Direction>, placeholder: &str) -> String {
    let positions: String = directions
        .take(MAX_POSITIONS_SHOWN)
        .map(|direction| format!(" {}{placeholder}", direction.sign()))
        .collect();
    format!("<{name}{positions}>")
}

/// The error for positions in a symbol that has no signature in the input grammar, or in `grammar`.
fn no_signature(form: &Form, grammar: Option<&str>) -> Problem {
    let name = &form.name.text;
    let place = grammar.map_or(String::new(), |grammar| format!(" in `{grammar}`"));
    let message = format!("`<{name}>` is written with attributes, but has no signature{place}");
    let signature = template(name, directions(form), "Domain");
    Problem::new(Code::PositionsMismatch, form.name.span, message)
        .help(format!("declare their domains: `nonterminal {signature};`"))
}

/// The error for a wrong number of positions, or else for the first wrong direction.
fn mismatch(form: &Form, signature: &WrittenSignature) -> Problem {
    let name = &form.name.text;
    let mut pairs = form.positions.iter().zip(&signature.positions);
    if form.positions.len() == signature.positions.len()
        && let Some((written, DirectedPosition { direction, position })) =
            pairs.find(|(written, declared)| written.direction != declared.direction)
    {
        let declared = match direction {
            Direction::Inherited => "inherited",
            Direction::Synthesized => "synthesized",
        };
        let message = format!(
            "position {} of `<{name}>` is {declared}",
            position.written + 1
        );
        return Problem::new(Code::PositionsMismatch, written.span, message)
            .label(format!("expected `{}`", direction.sign()));
    }

    let declared = wording::count(signature.positions.len(), "position");
    let written = match form.positions.len() {
        0 => "none is".into(),
        1 => "1 is".into(),
        count => format!("{count} are"),
    };
    let message = format!("`<{name}>` has {declared}, but {written} written");
    Problem::new(Code::PositionsMismatch, form.name.span, message)
}
