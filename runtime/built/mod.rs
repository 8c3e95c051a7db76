//! What a translator that `neats build` writes runs on.
//!
//! Its planned visits know only how to accept. On anything else (a syntax error, a failed constraint, an
//! overflow, a computation that needs the collector) they give up, and the DAG evaluator starts again from
//! the text. So messages and limits are those of `neats run`, and cost an accepted input nothing.

mod command;
mod literal;
mod readings;
mod record;
mod run;
pub mod typed;

use std::sync::OnceLock;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use self::record::Recorder;
pub use self::record::{AMBIGUOUS, CLASS_SHIFT, Layout, Lookup, Node, Recipe};
pub use self::run::Run;
pub use crate::builtin::Builtin;
use crate::machine::Host;
use crate::program::Program;
pub use crate::translate::no_host;
use crate::translate::{Statistics, Translation};
pub use crate::word::{Head, Word};
use crate::{Diagnostic, Errors, Options, Source, Value, convert};

/// The visit to the root: from the start symbol's inherited attributes to its synthesized ones.
pub type Root = fn(&mut Run<'_>, Node, &[Word]) -> Option<Vec<Word>>;

/// All of a translator that is not code.
#[derive(Serialize, Deserialize)]
pub struct Tables {
    pub program: Program,
    pub layout: Layout,
}

pub struct Translator {
    bytes: &'static [u8],
    /// `None` if nothing was planned.
    root: Option<Root>,
    tables: OnceLock<Option<Tables>>,
}

impl Tables {
    /// The bytes for [`Translator::new`]. They are good for this version of the crate alone.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(&(env!("CARGO_PKG_VERSION"), self)).unwrap_or_default()
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (version, rest): (&str, _) = postcard::take_from_bytes(bytes).ok()?;
        (version == env!("CARGO_PKG_VERSION")).then(|| postcard::from_bytes(rest).ok())?
    }

    fn visit(
        &self,
        root: Root,
        source: &Source,
        options: &Options,
        host: &mut Host<'_>,
        as_text: bool,
        statistics: &mut Statistics,
    ) -> Option<Translation> {
        let (program, mut clock) = (&self.program, Instant::now());
        let calls = run::most_calls(source);
        // Only the DAG evaluator counts calls as a low limit means them.
        let is_usual = options.max_calls >= calls && source.text().len() <= crate::source::MAX_BYTES;
        (is_usual && options.inherited.len() == program.parameters.len()).then_some(())?;
        let mut heap = program.heap.clone();
        heap.input = Some(source.clone());
        let mut recorder = Recorder::new(&self.layout, source);
        let counts = program.syntax.parse(source.text(), &mut heap.names, &mut recorder)?;
        (statistics.tokens, statistics.reductions) = (counts.tokens as u64, counts.reductions as u64);
        let (record, top) = recorder.finish()?;
        let parsing = std::mem::replace(&mut clock, Instant::now()).elapsed();

        let values = options.inherited.iter().zip(&program.parameters);
        let inherited: Vec<Word> = values
            .map(|(value, parameter)| convert::word(program, &mut heap, value, parameter.shape).ok())
            .collect::<Option<_>>()?;
        let mut host = |function, arguments: &[Value]| host(function, arguments);
        let mut run = Run::new(program, source, &record, heap, program.emitted(as_text), &mut host);
        let attributes = root(&mut run, top, &inherited);
        let (heap, emitted) = run.finish()?;
        let translation = program.finish(heap, emitted, attributes?).ok()?;
        statistics.phases.extend([("parse", parsing), ("visit", clock.elapsed())]);
        statistics.is_planned = true;
        Some(translation)
    }
}

impl Translator {
    pub const fn new(bytes: &'static [u8], root: Option<Root>) -> Self {
        Self { bytes, root, tables: OnceLock::new() }
    }

    fn tables(&self) -> Result<&Tables, Errors> {
        self.tables.get_or_init(|| Tables::from_bytes(self.bytes)).as_ref().ok_or_else(|| {
            Diagnostic::error("E0001", "this translator was written for another version of neats-runtime")
                .help("run `neats build` again")
                .into()
        })
    }

    /// Translates into text, or else into symbols.
    pub fn translate(
        &self,
        source: &Source,
        options: &Options,
        host: &mut Host<'_>,
        as_text: bool,
        statistics: &mut Statistics,
    ) -> Result<Translation, Errors> {
        let tables = self.tables()?;
        match self.root.and_then(|root| tables.visit(root, source, options, host, as_text, statistics)) {
            Some(translation) => Ok(translation),
            None => tables.program.translate(source, options, host, as_text, statistics),
        }
    }
}
