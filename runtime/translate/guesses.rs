//! Lets the attributes choose among repairs that suit the parser equally well.
//!
//! ```text
//! var i old, j: integer;      remove `i`       every use of `i` is now an error
//!                             remove `old`     no further errors, so this is taken
//! ```

use super::input::{InputGraph, Parsed};
use super::options::Options;
use super::statistics::Statistics;
use crate::convert::Host;
use crate::machine::Machine;
use crate::parse::Repaired;
use crate::program::Program;
use crate::values::heap::Heap;
use crate::{Source, Value};

/// The most trials for one input, and the work for all of them. A unit of work is a token, or so
/// many steps of the search for repairs.
const MAX_TRIALS: usize = 24;
const MAX_WORK: usize = 500_000;
const STEPS_PER_UNIT: usize = 20;
/// A trial is given up after so many calls, and so many more for each token.
const CALLS: u64 = 500_000;
const CALLS_PER_TOKEN: u64 = 20;

impl Program {
    /// Repairs an input, and returns the heap that has the names of its tokens. At each guess the
    /// likeliest repair is taken, unless another leaves fewer errors.
    pub(super) fn least_faulty_repair(
        &self,
        source: &Source,
        options: &Options,
        host: &mut Host<'_>,
    ) -> (Repaired, Heap) {
        let repair = |ranks: &[usize]| {
            let mut heap = self.heap.clone();
            let most_errors = options.errors_to_find();
            (
                self.syntax
                    .repair(source, &mut heap.names, most_errors, ranks),
                heap,
            )
        };
        let mut best = repair(&[]);
        let changes = changes_to_try(&best.0);
        if changes.is_empty() {
            return best;
        }
        let Some(mut fewest) = self.count_errors(source, &best, options, host) else {
            return best;
        };

        let mut ranks = vec![0; best.0.guesses.len()];
        for (guess, rank) in changes {
            if fewest == best.0.diagnostics.len() {
                break;
            }
            let mut changed = ranks.clone();
            changed[guess] = rank;
            let other = repair(&changed);
            // A trial that meets a limit may have taken long, and so might the next.
            let Some(count) = self.count_errors(source, &other, options, host) else {
                break;
            };
            if count < fewest {
                (best, fewest, ranks) = (other, count, changed);
            }
        }
        best
    }

    /// How many faults a repaired input has, with its syntax errors, unless it meets a limit.
    fn count_errors(
        &self,
        source: &Source,
        (repaired, heap): &(Repaired, Heap),
        options: &Options,
        host: &mut Host<'_>,
    ) -> Option<usize> {
        let tokens = repaired.tokens.as_ref()?.len() as u64;
        let parsed = Parsed::repaired(source, repaired.clone());
        let built = self.build_graph(&parsed, heap.clone(), None, &mut Statistics::default());
        let InputGraph { heap, graph, root } = built.ok()?;

        let mut host = |function, arguments: &[Value]| host(function, arguments);
        let calls = options.max_calls.min(CALLS + CALLS_PER_TOKEN * tokens);
        let mut machine = Machine::new(self, graph, heap, &mut host, calls);
        machine.emitted = self.empty_output(true);
        self.give_inherited(&mut machine, root, options).ok()?;
        let evaluation = self.evaluate(&mut machine, root, options, &mut |_| {});
        if evaluation.stop.is_some() {
            return None;
        }
        let others = usize::from(machine.has_noted_errors());
        Some(repaired.diagnostics.len() + evaluation.failing.len() + others)
    }
}

/// The guesses to change, each with the rank of another repair: the second of every guess, then the
/// third, and so on, for as long as the work is within its limit.
fn changes_to_try(repaired: &Repaired) -> Vec<(usize, usize)> {
    let Some(tokens) = &repaired.tokens else {
        return Vec::new();
    };
    let work = 1 + tokens.len() + repaired.steps / STEPS_PER_UNIT;
    let mut changes = Vec::new();
    for rank in 1..MAX_TRIALS {
        for (index, guess) in repaired.guesses.iter().enumerate() {
            if rank < guess.repairs {
                changes.push((index, rank));
            }
        }
    }
    // The first trial is that of the likeliest repairs.
    changes.truncate(MAX_TRIALS.min(MAX_WORK / work).saturating_sub(1));
    changes
}
