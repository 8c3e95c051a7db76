//! From the records whose constraints failed to diagnostics in source order.
//!
//! The machine has noted only which records fail, so that an accepted input pays nothing for
//! messages. The rest is found by doing work again:
//!
//! 1. `gather.rs` and `examine.rs` test the constraints of those records one by one, and make a
//!    *finding* of each that fails.
//! 2. The input is parsed again, to learn where the findings lie in it.
//! 3. `select.rs` sorts the findings, and drops those that would tell the user nothing new.
//! 4. `describe.rs` words the others.
//!
//! ```text
//! <quotient ^A / B> ::= <number ^A> "/" <number ^B>;          for 6 / 0
//!
//! before   the record at address 1 fails
//! after    input:1:5: error[E1106]: division by zero
//! ```

mod describe;
mod examine;
mod finding;
mod gather;
mod keys;
mod readings;
mod select;

use std::mem;
use std::ops::Range;

use rustc_hash::FxHashSet;

pub(crate) use self::finding::GrammarSide;
use self::finding::{Finding, Spot};
use self::select::PlacedFinding;
use crate::graph::Spans;
use crate::machine::{Allowance, Machine, Stop};
use crate::{Diagnostic, Location, Source};

/// The first allowance of calls for a constraint that may have no end.
const CALLS_IF_ENDLESS: u64 = 1_000_000;

/// Makes the diagnostics for what has gone wrong in one evaluation.
pub(crate) struct Reporter<'m, 'a> {
    machine: &'m mut Machine<'a>,
    source: &'m Source,
    /// The spans of the reductions that the findings point at.
    spans: Spans,
    findings: Vec<Finding<'a>>,
    /// How many keys of maps have been looked at for suggestions.
    keys_searched: usize,
    /// Whether the next constraint may have no end. That is so once a limit has been met, and after
    /// an earlier constraint of the same rule has failed, which may be its guard.
    may_be_endless: bool,
    /// The calls for such a constraint.
    allowance: Allowance,
}

/// An error, and what in its rule has caused it.
pub(crate) struct RuleError {
    pub diagnostic: Diagnostic,
    /// The index of the constraint in the rule that was taken. There is none if no rule holds.
    pub constraint: Option<usize>,
}

impl<'m, 'a> Reporter<'m, 'a> {
    pub fn new(machine: &'m mut Machine<'a>, source: &'m Source) -> Self {
        // Findings hold on to values.
        machine.stop_collecting();
        Self {
            may_be_endless: machine.has_met_limit(),
            allowance: Allowance::new(CALLS_IF_ENDLESS),
            machine,
            source,
            spans: Spans::default(),
            findings: Vec::new(),
            keys_searched: 0,
        }
    }

    /// Finds what is wrong with the `failing` records, and with all else that the machine has
    /// noted. Then `find_spans` is asked to fill in the spans that the messages need.
    pub fn find(
        &mut self,
        failing: &[u32],
        stop: Option<Stop>,
        find_spans: impl FnOnce(&mut Spans),
    ) {
        self.gather(failing, stop);
        self.spans = Spans::wanting(self.findings.iter().flat_map(Finding::serials));
        find_spans(&mut self.spans);
    }

    /// The first `max_errors` diagnostics for what has been found, in source order.
    ///
    /// `repairs` are the offsets at which syntax errors were repaired, and `guesses` are the
    /// stretches where another repair was as good. Both are in order.
    pub fn diagnostics(
        mut self,
        repairs: &[u32],
        guesses: &[Range<u32>],
        max_errors: usize,
    ) -> Vec<Diagnostic> {
        let findings = mem::take(&mut self.findings)
            .into_iter()
            .map(|finding| PlacedFinding { span: self.span(finding.spot), finding })
            .collect();

        let mut diagnostics = Vec::new();
        let mut seen = FxHashSet::default();
        for PlacedFinding { span, finding } in select::worth_saying(findings, repairs, guesses) {
            let diagnostic = self.describe(&finding);
            if seen.insert((span.start, diagnostic.message.clone())) {
                diagnostics.push(diagnostic);
            }
            if diagnostics.len() >= max_errors {
                break;
            }
        }
        diagnostics
    }

    /// An error for each of the first `max_errors` ways in which one rule of a record fails, even
    /// if another says the same. `spans` are those of all reductions.
    pub fn errors_of_rule(
        mut self,
        record: u32,
        side: GrammarSide,
        spans: &Spans,
        max_errors: usize,
    ) -> Vec<RuleError> {
        // A cycle or a limit is no error of this rule, and what was found before it stands.
        let _ = self.examine(record, side);
        self.spans = Spans::wanting(self.findings.iter().flat_map(Finding::serials));
        self.spans.copy_from(spans);

        let mut errors = Vec::new();
        for finding in mem::take(&mut self.findings).iter().take(max_errors) {
            let diagnostic = self.describe(finding);
            errors.push(RuleError { diagnostic, constraint: finding.constraint });
        }
        errors
    }

    /// The bytes of the input that a spot covers.
    fn span(&self, spot: Spot) -> Range<u32> {
        match spot {
            Spot::Name { start } => {
                let syntax = &self.machine.program.syntax;
                start..syntax.token_end(self.source.text(), start as usize) as u32
            }
            Spot::Symbol { serial, place } => self.spans.get(serial, place),
        }
    }

    fn locate(&self, spot: Spot) -> Location {
        let span = self.span(spot);
        self.source.locate(span.start as usize..span.end as usize)
    }
}
