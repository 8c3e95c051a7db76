//! Running the machine over the graph of an input, and collecting the errors that it finds.

use super::input::Parsed;
use super::options::Options;
use crate::graph::Template;
use crate::machine::{Machine, Stop};
use crate::program::Program;
use crate::report::Reporter;
use crate::{Code, Diagnostic, limits};

/// How many failing records are collected for each error that may be shown. A phrase is checked
/// after the phrases inside it, so the first errors in source order may be found late.
const RECORDS_PER_ERROR: usize = 100;

/// What went wrong in an evaluation, besides what the machine has noted itself.
pub(crate) struct Evaluation {
    /// The records whose input rules do not hold.
    pub failing: Vec<u32>,
    /// The first limit that the evaluation met, or else why it ended early.
    pub stop: Option<Stop>,
}

impl Program {
    /// Needs the constraints, the start symbol's attributes and the output, in that order.
    /// `end_phase` is told the name of each phase that comes to its end.
    pub(crate) fn evaluate(
        &self,
        machine: &mut Machine<'_>,
        root: Template,
        options: &Options,
        end_phase: &mut dyn FnMut(&'static str),
    ) -> Evaluation {
        let max_errors = options.max_errors.max(limits::DEFAULT_ERRORS);
        let max_records = max_errors.saturating_mul(RECORDS_PER_ERROR);
        let mut failing = Vec::new();

        let stop = machine.going_on_after_limits(|machine| {
            machine.check(root, &mut failing, max_records)?;
            end_phase("check");

            if failing.len() < max_records {
                self.compute_output(machine, root)?;
                end_phase("emit");
            }
            Ok(())
        });
        machine.rejected.truncate(max_records);
        Evaluation { failing, stop }
    }

    /// Computes the start symbol's synthesized attributes, and emits its phrase.
    fn compute_output(&self, machine: &mut Machine<'_>, root: Template) -> Result<(), Stop> {
        let interface = self.start_interface();
        for slot in root.synthesized_slots(interface) {
            machine.spoiling_cycles(|machine| machine.need(slot))?;
        }
        machine.emit(root.emitter_slot(interface))
    }

    /// The syntax errors of the input, and then those of its evaluation. Of the latter there is at
    /// most one more than the options allow. The result is empty if the input is accepted.
    pub(crate) fn report(
        &self,
        machine: &mut Machine<'_>,
        parsed: &Parsed,
        evaluation: &Evaluation,
        options: &Options,
    ) -> Vec<Diagnostic> {
        let mut errors = parsed.syntax_errors.clone();
        let Evaluation { failing, stop } = evaluation;
        if failing.is_empty() && stop.is_none() && !machine.has_noted_errors() {
            return errors;
        }

        let mut reporter = Reporter::new(machine, &parsed.source);
        reporter.find(failing, *stop, |spans| self.find_spans(parsed, spans));
        let repairs = parsed.repair_offsets();
        errors.extend(reporter.diagnostics(&repairs, &parsed.guesses, options.errors_to_find()));

        if errors.is_empty() {
            // The reporter tests constraints again, and a host function has changed its answer.
            let error = Diagnostic::new(Code::NoDefinedValue, "a constraint does not hold");
            errors.push(error.label(parsed.source.locate(0..0), ""));
        }
        errors
    }
}
