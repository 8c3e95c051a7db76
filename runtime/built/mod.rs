//! What a translator that `neats build` writes runs on.
//!
//! The planned visits of such a translator know only how to accept an input. On anything else (a
//! syntax error, a failed constraint, an overflow, a computation that needs the collector) they
//! give up, and the DAG evaluator starts again from the text. So messages and limits are those of
//! `neats run`, and cost an accepted input nothing.
//!
//! ```text
//! text ─ parse ─▶ record ─ planned visits ─▶ translation
//!          └──────── give up ──┴─ DAG evaluator ─▶ translation or diagnostics
//! ```
//!
//! Generated modules call the public items here by name, and the compiler does not see those calls
//! when it checks this crate. A module that has been written must go on compiling, so these items
//! keep their names and signatures.

mod command;
mod evaluate;
mod library;
pub mod literal;
mod record;
mod recorder;
mod run;
mod sharing;
mod tables;
pub mod typed;
mod verdicts;

use std::sync::OnceLock;

pub use self::record::{AMBIGUOUS, CLASS_SHIFT, Layout, Lookup, Node, Recipe};
pub use self::run::Run;
use self::sharing::Insertions;
pub use self::tables::Tables;
use crate::convert::Host;
pub use crate::convert::no_host;
use crate::translate::{Statistics, Translation};
pub use crate::values::builtin::Builtin;
pub use crate::values::word::{Head, Word};
use crate::{Code, Diagnostic, Errors, Options, Source};

/// The visit to the root: from the start symbol's inherited attributes to its synthesized ones.
pub type Root = fn(&mut Run<'_>, Node, &[Word]) -> Option<Vec<Word>>;

/// A built translator. Each generated module has one in a `static`.
pub struct Translator {
    /// The serialized tables, which are decoded on first use.
    bytes: &'static [u8],
    /// This is `None` if the grammar has no planned visits.
    root: Option<Root>,
    tables: OnceLock<Option<Tables>>,
}

/// An input, and how it is to be translated.
#[derive(Clone, Copy)]
struct Request<'a> {
    source: &'a Source,
    options: &'a Options,
    /// Whether the output is wanted as text, and not as symbols.
    as_text: bool,
}

/// The translation of an accepted input.
struct Accepted {
    translation: Translation,
    /// The parts of the translation's text that a second thread has emitted.
    insertions: Insertions,
}

impl Translator {
    /// Makes a translator from the result of [`Tables::to_bytes`] and the visit to the root.
    pub const fn new(bytes: &'static [u8], root: Option<Root>) -> Self {
        Self { bytes, root, tables: OnceLock::new() }
    }

    fn tables(&self) -> Result<&Tables, Errors> {
        let Some(tables) = self.tables.get_or_init(|| Tables::from_bytes(self.bytes)) else {
            let message = "this translator was written for another version of neats-runtime";
            let error = Diagnostic::new(Code::CannotRead, message).help("run `neats build` again");
            return Err(error.into());
        };
        Ok(tables)
    }

    /// Translates by the planned visits or, if they give up, by the DAG evaluator.
    fn translate(
        &self,
        request: Request<'_>,
        host: &mut Host<'_>,
        statistics: &mut Statistics,
    ) -> Result<Accepted, Errors> {
        let tables = self.tables()?;
        if let Some(root) = self.root
            && let Some(accepted) = evaluate::by_visits(tables, root, request, host, statistics)
        {
            return Ok(accepted);
        }

        let Request { source, options, as_text } = request;
        let program = &tables.program;
        let translation = program.translate(source, options, host, as_text, statistics)?;
        Ok(Accepted { translation, insertions: Insertions::default() })
    }
}
