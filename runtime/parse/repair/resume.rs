//! Going on after an error that has no repair, so that later errors are still found.

use std::cmp::Reverse;

use super::recogniser::Recogniser;
use super::terminals;
use crate::parse::Table;
use crate::scan::Token;

/// So many symbols may be dropped from the stack.
const MAX_POPS: usize = 24;
/// So many tokens must then pass.
const PASS: usize = 5;
/// The ways to go on are compared by how far they get within so many tokens.
const HORIZON: usize = 250;

/// Drops symbols and tokens until parsing can go on, and returns how many tokens. It returns `None`
/// if parsing never can.
pub(super) fn resume(
    recogniser: &mut Recogniser<'_>,
    table: &Table,
    ahead: &[Token],
) -> Option<usize> {
    let pops = recogniser.keep_one_stack().min(MAX_POPS);
    let states = recogniser.stacks(1, pops + 1).concat();
    let mut best = None;
    // The few places after the first that works may work better. One further on might hide an error.
    let (mut skipped, mut last) = (0, ahead.len() - 1);
    while skipped < last {
        let rest = &ahead[skipped..ahead.len().min(last.min(skipped + PASS) + HORIZON)];
        for (popped, &state) in states.iter().enumerate() {
            if table.actions(state, rest[0].terminal).is_empty() {
                continue;
            }
            let fit = recogniser.trial(popped, terminals(rest));
            if fit >= PASS.min(rest.len()) {
                let merit = (skipped + fit, Reverse(skipped + popped));
                best = best.max(Some((merit, popped, skipped)));
                last = last.min(skipped + PASS);
            }
        }
        skipped += 1;
    }
    let (_, popped, skipped) = best?;
    recogniser.pop(popped);
    Some(skipped)
}
