//! The abstract syntax tree of an input, with its readings resolved.

use neats_runtime::diagnostics::Class;
use neats_runtime::inspect::{Child, Inspection, Outcome, PhraseId};
use neats_runtime::program::Program;
use neats_runtime::{Diagnostic, Errors, Options, Source, Value};

use super::grammar::Grammar;
use crate::model::{Constant, ProductionId};

/// How deeply a piece is nested. The reader of SWI-Prolog recurses on the C stack.
const DEPTH: usize = 60;

/// The first piece is the root. The others come after the pieces that they are in.
pub struct Tree {
    pub pieces: Vec<Subtree>,
}

pub enum Subtree {
    /// Its phrases and the values of its tokens, then its `line()` and `unique()` if its rules use them.
    Phrase(ProductionId, Vec<Subtree>),
    Value(Constant),
    /// A name, and how the input spells it if `ignore case` has changed that.
    Spelled(String, String),
    Piece(usize),
}

struct Reader<'a> {
    grammar: &'a Grammar<'a>,
    inspection: &'a Inspection,
    /// The phrase on top of each piece.
    tops: Vec<PhraseId>,
    is_ambiguous: bool,
}

impl Tree {
    /// Fails if the input has no tree, or more than one. That its constraints fail is for the export to find.
    pub fn of(grammar: &Grammar<'_>, program: &Program, source: &Source) -> Result<Self, Errors> {
        let inspection = program.inspect(source, &Options::default())?;
        let is_syntax = |error: &Diagnostic| error.class() == Some(Class::Syntax);
        if inspection.errors.iter().any(is_syntax) {
            return Err(Errors::new(
                inspection.errors.into_iter().filter(is_syntax).collect(),
            ));
        }
        let mut reader = Reader {
            grammar,
            inspection: &inspection,
            tops: vec![Inspection::ROOT],
            is_ambiguous: false,
        };
        let mut pieces = Vec::new();
        while let Some(&top) = reader.tops.get(pieces.len()) {
            pieces.push(reader.phrase(top, DEPTH));
        }
        if reader.is_ambiguous {
            Err(Errors::new(inspection.errors))
        } else {
            Ok(Self { pieces })
        }
    }
}

impl Reader<'_> {
    fn phrase(&mut self, id: PhraseId, depth: usize) -> Subtree {
        let phrase = &self.inspection.phrases[id];
        if depth == 0 {
            self.tops.push(id);
            return Subtree::Piece(self.tops.len() - 1);
        }
        self.is_ambiguous |= phrase
            .ambiguity
            .as_ref()
            .is_some_and(|its| its.outcome == Outcome::Ambiguous);
        let mut parts = Vec::new();
        for child in &phrase.children {
            parts.extend(match *child {
                Child::Phrase(id) => Some(self.phrase(id, depth - 1)),
                Child::Token { value, ref span } => {
                    let written =
                        &self.inspection.source.text()[span.start as usize..span.end as usize];
                    value
                        .and_then(|word| self.inspection.value(word))
                        .and_then(|value| token(value, written))
                }
            });
        }
        let shape = &self.grammar.productions[phrase.production];
        for (slot, value) in [(shape.line, phrase.line), (shape.unique, phrase.unique)] {
            parts.extend(slot.map(|_| Subtree::Value(Constant::Integer(value.unwrap_or(0)))));
        }
        Subtree::Phrase(phrase.production, parts)
    }
}

fn token(value: Value, written: &str) -> Option<Subtree> {
    Some(Subtree::Value(match value {
        Value::Integer(value) => Constant::Integer(value),
        Value::Real(value) => Constant::Real(value.to_bits()),
        Value::Name(name) if *name != *written => {
            return Some(Subtree::Spelled(name.to_string(), written.into()));
        }
        Value::Name(name) => Constant::Name(name.to_string()),
        Value::Text(text) => Constant::Text(text.to_string()),
        _ => return None,
    }))
}
