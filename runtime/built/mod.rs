//! What a translator that `neats build` writes runs on.
//!
//! Its planned visits know only how to accept. On anything else (a syntax error, a failed constraint, an
//! overflow, a computation that needs the collector) they give up, and the DAG evaluator starts again from
//! the text. So messages and limits are those of `neats run`, and cost an accepted input nothing.

mod command;
mod literal;
mod record;
mod run;
mod sharing;
mod tables;
mod trials;
pub mod typed;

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

pub struct Translator {
    bytes: &'static [u8],
    /// `None` if nothing was planned.
    root: Option<Root>,
    tables: OnceLock<Option<Tables>>,
}

struct Request<'a> {
    source: &'a Source,
    options: &'a Options,
    as_text: bool,
    statistics: &'a mut Statistics,
}

impl Translator {
    pub const fn new(bytes: &'static [u8], root: Option<Root>) -> Self {
        Self { bytes, root, tables: OnceLock::new() }
    }

    fn tables(&self) -> Result<&Tables, Errors> {
        self.tables
            .get_or_init(|| Tables::from_bytes(self.bytes))
            .as_ref()
            .ok_or_else(|| {
                Diagnostic::new(
                    Code::CannotRead,
                    "this translator was written for another version of neats-runtime",
                )
                .help("run `neats build` again")
                .into()
            })
    }

    /// Translates into text, of which the insertions are a part, or else into symbols.
    fn translate(
        &self,
        job: Request<'_>,
        host: &mut Host<'_>,
    ) -> Result<(Translation, Insertions), Errors> {
        let (tables, Request { source, options, as_text, statistics }) = (self.tables()?, job);
        let again = Request { source, options, as_text, statistics };
        match self.root.and_then(|root| tables.visit(root, again, host)) {
            Some(done) => Ok(done),
            None => Ok((
                tables
                    .program
                    .translate(source, options, host, as_text, statistics)?,
                Insertions::default(),
            )),
        }
    }
}
