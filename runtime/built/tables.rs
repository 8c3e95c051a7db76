//! A translator's tables, and one translation by its planned visits.

use std::sync::atomic::AtomicUsize;
use std::thread;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::record::{Layout, Node, Recorder};
use super::run::{self, Run};
use super::sharing::{self, Insertions, Share};
use super::{Request, Root, no_host};
use crate::convert::Host;
use crate::program::Program;
use crate::translate::Translation;
use crate::tuning::cores::has_second_core;
use crate::values::word::Word;
use crate::{Source, Value, convert, limits};

/// All of a translator that is not code.
#[derive(Serialize, Deserialize)]
pub struct Tables {
    pub program: Program,
    pub layout: Layout,
}

/// The visit to the root of one record.
#[derive(Clone, Copy)]
struct Walk<'a> {
    root: Root,
    top: Node,
    inherited: &'a [Word],
}

impl Walk<'_> {
    fn by(self, run: &mut Run<'_>) -> Option<Vec<Word>> {
        (self.root)(run, self.top, self.inherited).filter(|_| !run.has_given_up)
    }
}

impl Tables {
    /// The bytes for [`Translator::new`](super::Translator::new). They are good for this version of the crate alone.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(&(env!("CARGO_PKG_VERSION"), self)).unwrap_or_default()
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (version, rest): (&str, _) = postcard::take_from_bytes(bytes).ok()?;
        (version == env!("CARGO_PKG_VERSION")).then(|| postcard::from_bytes(rest).ok())?
    }

    /// `None` leaves the input to the DAG evaluator.
    pub(super) fn visit(
        &self,
        root: Root,
        request: Request<'_>,
        host: &mut Host<'_>,
    ) -> Option<(Translation, Insertions)> {
        let Request { source, options, as_text, statistics } = request;
        let (program, mut clock) = (&self.program, Instant::now());
        // Only the DAG evaluator counts calls as a low limit means them.
        let is_usual = options.max_calls >= run::most_calls(source)
            && source.text().len() <= crate::diagnostics::source::MAX_BYTES;
        (is_usual && options.inherited.len() == program.parameters.len()).then_some(())?;
        let mut heap = program.heap.clone();
        heap.input = Some(source.clone());
        let mut recorder = Recorder::new(&self.layout, source);
        let counts = program
            .syntax
            .parse(source.text(), &mut heap.names, &mut recorder)?;
        (statistics.tokens, statistics.reductions) =
            (counts.tokens as u64, counts.reductions as u64);
        let (record, top) = recorder.finish()?;
        let parsing = std::mem::replace(&mut clock, Instant::now()).elapsed();

        let values = options.inherited.iter().zip(&program.parameters);
        let inherited: Vec<Word> = values
            .map(|(value, parameter)| {
                convert::word(program, &mut heap, value, parameter.shape).ok()
            })
            .collect::<Option<_>>()?;
        let (walk, claimed) = (
            Walk { root, top, inherited: &inherited },
            AtomicUsize::new(0),
        );
        let mut host = |function, arguments: &[Value]| host(function, arguments);
        let mut run = Run::new(
            program,
            source,
            &record,
            heap,
            program.emitted(as_text),
            &mut host,
        );
        let can_share = as_text
            && self.layout.has_tasks
            && program.hosts.is_empty()
            && record.len() >= sharing::LARGE;
        let (attributes, insertions) = if can_share && has_second_core() {
            self.share(walk, &mut run, source, &claimed)?
        } else {
            (walk.by(&mut run)?, Insertions::default())
        };
        (run.emitted.text.len() + insertions.len() <= limits::OUTPUT_BYTES).then_some(())?;
        let translation = program.finish(run.heap, run.emitted, attributes).ok()?;
        statistics
            .phases
            .extend([("parse", parsing), ("visit", clock.elapsed())]);
        statistics.is_planned = true;
        Some((translation, insertions))
    }

    fn share<'a>(
        &self,
        walk: Walk<'_>,
        first: &mut Run<'a>,
        source: &Source,
        claimed: &'a AtomicUsize,
    ) -> Option<(Vec<Word>, Insertions)> {
        let (program, record, heap) = (&self.program, first.record, first.heap.clone());
        let second = move || {
            let host = &mut no_host;
            let mut run = Run::new(program, source, record, heap, program.emitted(true), host);
            run.share = Share::new(claimed, true);
            // It may stop early, but not before it has done what it has claimed.
            (walk.by(&mut run).is_some() || !run.share.holds_claim)
                .then_some((run.emitted.text, run.share.pieces))
        };
        first.share = Share::new(claimed, false);
        thread::scope(|scope| {
            let second = thread::Builder::new()
                .name("visits".into())
                .spawn_scoped(scope, second);
            let attributes = walk.by(first);
            let (text, pieces) =
                second.map_or(Some(Default::default()), |second| second.join().ok()?)?;
            Some((
                attributes?,
                Insertions::new(std::mem::take(&mut first.share.pieces), text, pieces),
            ))
        })
    }
}
