//! The parser's main loop. It is deterministic, and hands over to a [`Fork`] at a conflict.

use super::fork::{Fork, Outcome};
use super::settlement::{Replay, Settlement};
use super::shortcuts::Shortcuts;
use super::steps::{Step, Steps};
use super::{Builder, Counts, StateId, Syntax, Table};
use crate::ids::ProductionId;
use crate::scan::Token;

/// A symbol on the parser's stack.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub state: StateId,
    /// The offset of the symbol's first token.
    pub start: u32,
}

impl Entry {
    /// A stack starts with two of these, so that even the start state has an entry below it.
    pub const BOTTOM: Self = Self { state: Table::START, start: 0 };
}

pub(super) struct Driver<'a> {
    syntax: &'a Syntax,
    steps: &'a Steps,
    /// In use up to `top`. The state of the top entry is not yet written: it depends on the next token.
    stack: Vec<Entry>,
    top: usize,
    row: u32,
    /// Where the last token ended.
    end: u32,
    fork: Fork<'a>,
    forked: bool,
    settlement: Settlement,
    shortcuts: Shortcuts,
    replay: Replay,
    counts: Counts,
}

impl<'a> Driver<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self {
            syntax,
            steps: syntax.steps(),
            stack: vec![Entry::BOTTOM; 64],
            top: 1,
            row: 0,
            end: 0,
            fork: Fork::new(syntax),
            forked: false,
            settlement: Settlement::default(),
            shortcuts: Shortcuts::new(&syntax.table),
            replay: Replay::default(),
            counts: Counts::default(),
        }
    }

    /// Takes the next tokens of the input, unless they do not fit.
    pub fn feed(&mut self, mut tokens: &[Token], builder: &mut impl Builder) -> Option<()> {
        self.counts.tokens += tokens.len();
        loop {
            if !self.forked {
                tokens = self.run(tokens, builder);
            }
            let Some((token, rest)) = tokens.split_first() else {
                return Some(());
            };
            self.branch(token, builder)?;
            tokens = rest;
        }
    }

    pub fn finish(mut self, builder: &mut impl Builder) -> Option<Counts> {
        self.feed(
            &[Token::new(self.syntax.grammar.end(), self.end, self.end)],
            builder,
        )?;
        self.counts.tokens -= 1;
        Some(self.counts)
    }

    /// Goes on while there is just one shift or reduction to do. Returns the tokens that are left.
    #[inline(never)]
    fn run<'t>(&mut self, tokens: &'t [Token], builder: &mut impl Builder) -> &'t [Token] {
        let (steps, gotos) = (self.steps.steps.as_slice(), self.steps.gotos.as_slice());
        let nonterminals = self.syntax.grammar.nonterminals;
        let (mut top, mut row, mut end, mut reductions) = (self.top, self.row, self.end, 0);
        let mut stack = self.stack.as_mut_slice();
        let mut rest = tokens;
        while let Some(token) = rest.first() {
            if top + 1 >= stack.len() {
                stack = grow(&mut self.stack);
            }
            let step = steps[row as usize + token.terminal.index()];
            stack[top].state = StateId::from_raw(step.state.into());
            // Both the token and an empty phrase before it would start here.
            stack[top + 1].start = token.start;
            if step.length == Step::SHIFT {
                builder.shift(token);
                (top, row, end) = (top + 1, step.operand, token.end);
                rest = &rest[1..];
            } else if step.length == Step::OTHER {
                break;
            } else {
                top = top + 1 - usize::from(step.length);
                row = gotos
                    [stack[top - 1].state.index() * nonterminals + (step.operand >> 16) as usize];
                let start = stack[top].start;
                builder.reduce(
                    ProductionId::from_raw(step.operand & 0xffff),
                    start,
                    end.max(start),
                );
                reductions += 1;
            }
        }
        (self.top, self.row, self.end) = (top, row, end);
        self.counts.reductions += reductions;
        rest
    }

    /// Takes a token that the deterministic loop cannot: at a conflict, an error or the end.
    #[inline(never)]
    fn branch(&mut self, token: &Token, builder: &mut impl Builder) -> Option<()> {
        let stack = &self.stack[..=self.top];
        let end = std::mem::replace(&mut self.end, token.end);
        let opens = !self.forked;
        let (settlement, forest) = match opens
            .then(|| self.shortcuts.take(stack, token, end))
            .flatten()
        {
            Some(known) => known,
            None => {
                if opens {
                    self.fork.open(stack, end);
                }
                let outcome = self.fork.advance(stack, token);
                matches!(outcome, Outcome::Shifted | Outcome::Accepted).then_some(())?;
                self.forked = !self.fork.settle(stack, &mut self.settlement);
                if self.forked {
                    return Some(());
                }
                if opens {
                    let depth = self.fork.depth();
                    self.shortcuts.add(
                        &stack[stack.len() - depth..],
                        token,
                        &self.settlement,
                        &self.fork.forest,
                        &self.syntax.skipped,
                    );
                }
                (&self.settlement, &self.fork.forest)
            }
        };
        self.top = settlement.write(forest, &mut self.stack, self.top);
        self.counts.reductions +=
            self.replay
                .run(settlement, forest, &self.syntax.skipped, builder);
        self.row = self.stack[self.top].state.raw() * self.syntax.table.terminals().len() as u32;
        Some(())
    }
}

#[cold]
fn grow(stack: &mut Vec<Entry>) -> &mut [Entry] {
    stack.resize(2 * stack.len(), Entry::BOTTOM);
    stack
}
