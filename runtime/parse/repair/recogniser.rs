//! A parser that builds nothing, stays as it was when a token does not fit, and can try tokens out.

use crate::ids::TerminalId;
use crate::parse::fork::{Fork, Join, Outcome};
use crate::parse::{Action, StackEntry, StateId, Syntax};
use crate::scan::Token;

/// A trial among many readings is cut short, and passes, after this many terminals and steps.
const TRIAL_TERMINALS: usize = 10;
const TRIAL_STEPS: usize = 20_000;
/// Each terminal that fits adds so many steps to that.
const STEPS_PER_TERMINAL: usize = 20;

pub(super) struct Recogniser<'a> {
    syntax: &'a Syntax,
    stack: Vec<StackEntry>,
    /// A stack that is being tried: the first `kept` entries of the real one, and `added`.
    kept: usize,
    added: Vec<StateId>,
    fork: Fork<'a>,
    join: Join,
    /// Where the token starts at which the readings parted, while there are several.
    pub forked_at: Option<u32>,
}

impl<'a> Recogniser<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self {
            syntax,
            stack: vec![StackEntry::BOTTOM; 2],
            kept: 0,
            added: Vec::new(),
            fork: Fork::new(syntax),
            join: Join::default(),
            forked_at: None,
        }
    }

    pub fn advance(&mut self, token: &Token) -> Outcome {
        if self.forked_at.is_none() {
            self.begin_trying(self.stack.len());
            let outcome = self.try_one(token.terminal);
            if outcome == Some(Outcome::Stuck) {
                return Outcome::Stuck;
            }
            // Forking just at the conflict, as the real parser does, gives the same limits. The
            // reductions before it cannot be undone, so the token must be known to fit.
            if outcome.is_none() && !self.added.is_empty() && !self.fits_in_some_reading(token) {
                return Outcome::Stuck;
            }
            self.stack.truncate(self.kept);
            self.stack.extend(
                self.added
                    .iter()
                    .map(|&state| StackEntry { state, start: 0 }),
            );
            if let Some(outcome) = outcome {
                return outcome;
            }
            self.fork.open(&self.stack, 0);
            self.forked_at = Some(token.start);
        }
        let checkpoint = self.fork.checkpoint();
        let outcome = self.fork.advance(&self.stack, token);
        if outcome == Outcome::Stuck {
            self.fork.rewind(checkpoint);
        } else if outcome != Outcome::TooLarge && self.fork.try_join(&self.stack, &mut self.join) {
            let top = self.stack.len() - 1;
            let top = self.join.apply(&self.fork.forest, &mut self.stack, top);
            self.stack.truncate(top + 1);
            self.forked_at = None;
        }
        outcome
    }

    fn fits_in_some_reading(&mut self, token: &Token) -> bool {
        self.fork.open(&self.stack, 0);
        self.fork.advance(&self.stack, token) != Outcome::Stuck
    }

    fn begin_trying(&mut self, kept: usize) {
        self.kept = kept;
        self.added.clear();
    }

    /// Moves the stack that is being tried over a terminal. At a conflict it stops, with `None`.
    #[inline]
    fn try_one(&mut self, terminal: TerminalId) -> Option<Outcome> {
        let Syntax { table, grammar, .. } = self.syntax;
        let mut state = self.tried_top();
        loop {
            match *table.actions(state, terminal) {
                [] => return Some(Outcome::Stuck),
                [Action::Accept] => return Some(Outcome::Accepted),
                [Action::Shift(next)] => {
                    self.added.push(next);
                    return Some(Outcome::Shifted);
                }
                [Action::Reduce(id)] => {
                    let production = &grammar.productions[id];
                    self.kept -= production.right.len().saturating_sub(self.added.len());
                    self.added
                        .truncate(self.added.len().saturating_sub(production.right.len()));
                    state = table.goto(self.tried_top(), production.left);
                    self.added.push(state);
                }
                _ => return None,
            }
        }
    }

    #[inline]
    fn tried_top(&self) -> StateId {
        self.added
            .last()
            .copied()
            .unwrap_or_else(|| self.stack[self.kept - 1].state)
    }

    /// How many of the terminals would fit, if `popped` symbols were first taken off the one stack.
    pub fn trial(
        &mut self,
        popped: usize,
        terminals: impl Iterator<Item = TerminalId> + Clone,
    ) -> usize {
        let kept = self.stack.len() - popped;
        if self.forked_at.is_none() {
            self.begin_trying(kept);
            let mut outcome = None;
            let fit = terminals.clone().take_while(|&terminal| {
                outcome = self.try_one(terminal);
                matches!(outcome, Some(Outcome::Shifted | Outcome::Accepted))
            });
            let fit = fit.count();
            if outcome.is_some() {
                return fit;
            }
            self.fork.open(&self.stack[..kept], 0);
        }
        let (checkpoint, steps) = (self.fork.checkpoint(), self.fork.steps());
        let mut fit = 0;
        for terminal in terminals.clone() {
            match self
                .fork
                .advance(&self.stack[..kept], &Token::new(terminal, 0, 0))
            {
                Outcome::Stuck => break,
                Outcome::Shifted
                    if fit < TRIAL_TERMINALS
                        || self.fork.steps() - steps < TRIAL_STEPS + STEPS_PER_TERMINAL * fit =>
                {
                    fit += 1
                }
                _ => {
                    fit = terminals.count();
                    break;
                }
            }
        }
        self.fork.rewind(checkpoint);
        fit
    }

    /// The number of stacks, if those that have the same top state count as one.
    pub fn stack_count(&self) -> usize {
        match self.forked_at {
            Some(_) => self.fork.stacks(&self.stack).count(),
            None => 1,
        }
    }

    /// The top states of the first few stacks, top first.
    pub fn stacks(&self, stacks: usize, states: usize) -> Vec<Vec<StateId>> {
        match self.forked_at {
            Some(_) => self
                .fork
                .stacks(&self.stack)
                .take(stacks)
                .map(|way| way.take(states).collect())
                .collect(),
            None => vec![
                self.stack[1..]
                    .iter()
                    .rev()
                    .take(states)
                    .map(|entry| entry.state)
                    .collect(),
            ],
        }
    }

    /// Gives up all readings but one, and returns the number of symbols on its stack.
    pub fn keep_one_stack(&mut self) -> usize {
        if self.forked_at.is_some() {
            let states = self.stacks(1, usize::MAX).concat();
            self.stack.truncate(1);
            self.stack.extend(
                states
                    .iter()
                    .rev()
                    .map(|&state| StackEntry { state, start: 0 }),
            );
            self.forked_at = None;
        }
        self.stack.len() - 2
    }

    pub fn pop(&mut self, symbols: usize) {
        self.stack.truncate(self.stack.len() - symbols);
    }
}
