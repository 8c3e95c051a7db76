//! One translation from end to end: parse, check, emit, and report.
//!
//! [`Program::translate`] lists the steps. After it, either every constraint of the input holds and
//! a [`Translation`] has the whole output, or there is at least one error and no output at all.
//!
//! ```text
//! <quotient ^A / B> ::= <number ^A> "/" <number ^B>;
//!
//! 6 / 2   ─▶   3
//! 6 / 0   ─▶   error[E1106]: division by zero
//! ```

mod evaluation;
mod guesses;
mod input;
mod options;
mod start_symbol;
mod statistics;
mod translation;

use std::time::Instant;

pub(crate) use self::input::InputGraph;
pub use self::options::{Format, Options};
pub use self::statistics::Statistics;
pub use self::translation::Translation;
use crate::convert::Host;
use crate::machine::Machine;
use crate::program::Program;
use crate::values::word::Word;
use crate::{Errors, Source, Value};

impl Program {
    /// Translates an input. The output is made as text if `as_text` is set, and else as symbols.
    pub fn translate(
        &self,
        source: &Source,
        options: &Options,
        host: &mut Host<'_>,
        as_text: bool,
        statistics: &mut Statistics,
    ) -> Result<Translation, Errors> {
        let mut clock = Instant::now();
        let (parsed, InputGraph { heap, graph, root }) =
            self.parse(source, options, host, statistics)?;
        statistics.end_phase("parse", &mut clock);

        // The machine has one lifetime for all that it borrows, and a new closure can take that on.
        let mut host = |function, arguments: &[Value]| host(function, arguments);
        let mut machine = Machine::new(self, graph, heap, &mut host, options.max_calls);
        machine.emitted = self.empty_output(as_text);
        self.give_inherited(&mut machine, root, options)?;

        let mut end_phase = |phase| statistics.end_phase(phase, &mut clock);
        let evaluation = self.evaluate(&mut machine, root, options, &mut end_phase);
        statistics.nodes_made += machine.nodes_made;
        statistics.nodes_evaluated = machine.nodes_evaluated;

        let errors = self.report(&mut machine, &parsed, &evaluation, options);
        if !errors.is_empty() {
            return Err(Errors::limited(errors, options.max_errors));
        }

        let attributes = root
            .synthesized_slots(self.start_interface())
            .map(|slot| machine.need(slot).unwrap_or(Word::SPOILED))
            .collect();
        self.finish(machine.heap, machine.emitted, attributes)
    }
}
