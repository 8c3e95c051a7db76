//! The abstract syntax tree of an input, with its readings resolved.

use neats_runtime::diagnostics::Class;
use neats_runtime::inspect::{Child, Inspection, Outcome, PhraseId};
use neats_runtime::program::Program;
use neats_runtime::{Diagnostic, Errors, Options, Source, Value};

use super::grammar::ExportedGrammar;
use crate::model::{Constant, ProductionId};

/// How deeply the phrases of one piece are nested. There is a limit because the reader of
/// SWI-Prolog recurses on the C stack.
const MAX_PIECE_DEPTH: usize = 60;

/// The tree of an input, cut into pieces that are shallow enough to be read back.
pub struct InputTree {
    /// The first piece has the root. Each other comes after the piece that refers to it.
    pub pieces: Vec<Subtree>,
    /// The names that the translation meets in a form whose lower case is not its case folding.
    /// Each is spelled as it prints.
    pub irregular_names: Vec<String>,
}

/// A part of an [`InputTree`].
pub enum Subtree {
    /// A phrase. Its parts are its phrases and the values of its tokens, then its `line()` and
    /// `unique()` if its rules use them.
    Phrase(ProductionId, Vec<Subtree>),
    Value(Constant),
    /// A name that `ignore case` has changed, and how the input spells it.
    FoldedName {
        name: String,
        spelling: String,
    },
    /// The piece with this index.
    Piece(usize),
}

/// Copies the tree out of an inspection.
struct TreeCutter<'a> {
    grammar: &'a ExportedGrammar<'a>,
    inspection: &'a Inspection,
    /// The phrase at the top of each piece, including the pieces that are still to be copied.
    piece_roots: Vec<PhraseId>,
    /// Whether some phrase has two readings that both hold.
    is_ambiguous: bool,
}

impl InputTree {
    /// Parses an input, and fails if it has no tree or more than one. Whether its constraints hold
    /// is for the exported program to find.
    pub fn parse(
        grammar: &ExportedGrammar<'_>,
        program: &Program,
        source: &Source,
    ) -> Result<Self, Errors> {
        let inspection = program.inspect(source, &Options::default())?;
        let is_syntax_error = |error: &Diagnostic| error.class() == Some(Class::Syntax);
        if inspection.errors.iter().any(is_syntax_error) {
            let errors = inspection
                .errors
                .into_iter()
                .filter(is_syntax_error)
                .collect();
            return Err(Errors::new(errors));
        }

        let mut cutter = TreeCutter {
            grammar,
            inspection: &inspection,
            piece_roots: vec![Inspection::ROOT],
            is_ambiguous: false,
        };
        let mut pieces = Vec::new();
        while let Some(&root) = cutter.piece_roots.get(pieces.len()) {
            pieces.push(cutter.phrase(root, 0));
        }
        if cutter.is_ambiguous {
            Err(Errors::new(inspection.errors))
        } else {
            Ok(Self { pieces, irregular_names: inspection.irregular_names() })
        }
    }
}

impl TreeCutter<'_> {
    /// The subtree of a phrase at this depth of a piece. One that is too deep starts a new piece.
    fn phrase(&mut self, id: PhraseId, depth: usize) -> Subtree {
        if depth == MAX_PIECE_DEPTH {
            self.piece_roots.push(id);
            return Subtree::Piece(self.piece_roots.len() - 1);
        }

        let inspection = self.inspection;
        let phrase = &inspection.phrases[id];
        if let Some(ambiguity) = &phrase.ambiguity {
            self.is_ambiguous |= ambiguity.outcome == Outcome::Ambiguous;
        }

        let mut parts = Vec::new();
        for child in &phrase.children {
            match *child {
                Child::Phrase(child) => parts.push(self.phrase(child, depth + 1)),
                Child::Token { value, ref span } => {
                    let spelling =
                        &inspection.source.text()[span.start as usize..span.end as usize];
                    if let Some(value) = value.and_then(|word| inspection.value(word)) {
                        parts.extend(token_value(value, spelling));
                    }
                }
            }
        }

        let group = &self.grammar.productions[phrase.production];
        let number = |value: Option<i64>| Subtree::Value(Constant::Integer(value.unwrap_or(0)));
        if group.line.is_some() {
            parts.push(number(phrase.line));
        }
        if group.unique.is_some() {
            parts.push(number(phrase.unique));
        }
        Subtree::Phrase(phrase.production, parts)
    }
}

/// The leaf for the value of a token. A token can have only these four kinds of value.
fn token_value(value: Value, spelling: &str) -> Option<Subtree> {
    let constant = match value {
        Value::Integer(value) => Constant::Integer(value),
        Value::Real(value) => Constant::Real(value.to_bits()),
        Value::Name(name) if *name != *spelling => {
            return Some(Subtree::FoldedName { name: name.to_string(), spelling: spelling.into() });
        }
        Value::Name(name) => Constant::Name(name.to_string()),
        Value::Text(text) => Constant::Text(text.to_string()),
        _ => return None,
    };
    Some(Subtree::Value(constant))
}
