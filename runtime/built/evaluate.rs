//! One translation by the planned visits: the parse, and then the visit to the root on one thread
//! or on two.

use std::sync::atomic::AtomicUsize;
use std::thread;
use std::time::Instant;

use super::record::Node;
use super::recorder::Recorder;
use super::run::{self, Run};
use super::sharing::{self, Insertions, Share};
use super::tables::Tables;
use super::{Accepted, Request, Root};
use crate::convert::{self, Host, no_host};
use crate::diagnostics::source::MAX_BYTES;
use crate::program::Program;
use crate::translate::Statistics;
use crate::tuning::cores::has_second_core;
use crate::values::heap::Heap;
use crate::values::word::Word;
use crate::{Source, Value, limits};

/// The visit to the root of one record, ready to be made by any thread.
#[derive(Clone, Copy)]
struct RootVisit<'a> {
    function: Root,
    node: Node,
    inherited: &'a [Word],
    /// How many names there are before the visit.
    known_names: usize,
}

impl RootVisit<'_> {
    /// Makes the visit, and returns the start symbol's synthesized attributes.
    fn make(self, run: &mut Run<'_>) -> Option<Vec<Word>> {
        let synthesized = (self.function)(run, self.node, self.inherited)?;
        if run.has_given_up || self.has_made_irregular_name(run) {
            return None;
        }
        Some(synthesized)
    }

    /// Such a name is spelled as it was made first, and the visits make names in another order than
    /// the DAG evaluator does.
    fn has_made_irregular_name(self, run: &Run<'_>) -> bool {
        let mut irregular = run.heap.names.irregular();
        irregular.any(|name| name.index() >= self.known_names)
    }
}

/// Translates an input, or returns `None` to leave it to the DAG evaluator.
pub(super) fn by_visits(
    tables: &Tables,
    root: Root,
    request: Request<'_>,
    host: &mut Host<'_>,
    statistics: &mut Statistics,
) -> Option<Accepted> {
    let Tables { program, layout } = tables;
    let Request { source, options, as_text } = request;
    if !suits_visits(program, request) {
        return None;
    }

    let parse_start = Instant::now();
    let mut heap = program.heap.clone();
    heap.input = Some(source.clone());
    let mut recorder = Recorder::new(layout, source);
    let syntax = &program.syntax;
    let counts = syntax
        .parse(source.text(), &mut heap.names, &mut recorder)
        .ok()?;
    statistics.tokens = counts.tokens as u64;
    statistics.reductions = counts.reductions as u64;
    let record = recorder.finish()?;
    let parse_time = parse_start.elapsed();

    let visit_start = Instant::now();
    let inherited = inherited_words(program, &mut heap, &options.inherited)?;
    let known_names = heap.names.len();
    let visit = RootVisit {
        function: root,
        node: record.root,
        inherited: &inherited,
        known_names,
    };
    let claimed = AtomicUsize::new(0);
    // The closure gives the host the shorter lifetime that `Run` needs.
    let mut host = |function, arguments: &[Value]| host(function, arguments);
    let emitted = program.empty_output(as_text);
    let mut run = Run::new(program, source, &record.words, heap, emitted, &mut host);
    let can_share = as_text
        && layout.has_tasks
        && program.hosts.is_empty()
        && record.words.len() >= sharing::LARGE_RECORD;
    let (synthesized, insertions) = if can_share && has_second_core() {
        on_two_threads(program, source, visit, &mut run, &claimed)?
    } else {
        (visit.make(&mut run)?, Insertions::default())
    };

    if run.emitted.text.len() + insertions.len() > limits::OUTPUT_BYTES {
        return None;
    }
    let translation = program.finish(run.heap, run.emitted, synthesized).ok()?;
    statistics.phases.push(("parse", parse_time));
    statistics.phases.push(("visit", visit_start.elapsed()));
    statistics.is_planned = true;
    Some(Accepted { translation, insertions })
}

/// Whether the visits may try a request. Only the DAG evaluator counts calls as a low limit means
/// them, and only it reports an input that is too long or a wrong number of inherited values.
fn suits_visits(program: &Program, request: Request<'_>) -> bool {
    let Request { source, options, .. } = request;
    options.max_calls >= run::most_calls(source)
        && source.text().len() <= MAX_BYTES
        && options.inherited.len() == program.parameters.len()
}

/// Puts the start symbol's inherited attributes on the heap, if they are of their domains.
fn inherited_words(program: &Program, heap: &mut Heap, values: &[Value]) -> Option<Vec<Word>> {
    values
        .iter()
        .zip(&program.parameters)
        .map(|(value, parameter)| convert::to_word(program, heap, value, parameter.shape).ok())
        .collect()
}

/// Makes the visit both on this thread, with `first`, and on a second one. Returns the synthesized
/// attributes and the text that the second thread has emitted.
fn on_two_threads<'a>(
    program: &Program,
    source: &Source,
    visit: RootVisit<'_>,
    first: &mut Run<'a>,
    claimed: &'a AtomicUsize,
) -> Option<(Vec<Word>, Insertions)> {
    let record = first.record;
    let heap = first.heap.clone();
    let second_part = move || {
        let host = &mut no_host;
        let mut run = Run::new(
            program,
            source,
            record,
            heap,
            program.empty_output(true),
            host,
        );
        run.share = Share::second(claimed);
        // The second thread may stop early, but not before it has done what it has claimed.
        let has_stopped = visit.make(&mut run).is_none();
        if (has_stopped && run.share.holds_claim) || visit.has_made_irregular_name(&run) {
            return None;
        }
        Some((run.emitted.text, run.share.pieces))
    };

    first.share = Share::first(claimed);
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("visits".into());
        let second = builder.spawn_scoped(scope, second_part);
        let synthesized = visit.make(first);
        let (text, pieces) = match second {
            Ok(second) => second.join().ok()??,
            // Without a second thread, the first has claimed every task.
            Err(_) => (Vec::new(), Vec::new()),
        };
        let gaps = std::mem::take(&mut first.share.pieces);
        Some((synthesized?, Insertions::new(gaps, text, pieces)))
    })
}
