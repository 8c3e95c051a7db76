//! The parser's main loop. It is deterministic, and hands over to a [`Fork`] at a conflict.

use super::dense_table::{DenseCell, DenseTable};
use super::fork::{Fork, ForkCache, Join, JoinWalk, Outcome};
use super::scanner_thread::scan_on_thread;
use super::{Builder, Rejected, StackEntry, Syntax, Table};
use crate::scan::{Scanner, Token};
use crate::tuning::cores::has_second_core;
use crate::values::names::Names;

/// From this many bytes on, the scanner gets a thread of its own.
const LARGE_INPUT: usize = 1 << 19;
const INITIAL_STACK_SIZE: usize = 64;

/// The size of a parse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub tokens: usize,
    /// The reductions that the builder heard of. An ambiguous phrase counts as one.
    pub reductions: usize,
}

impl Syntax {
    /// Scans and parses a text.
    pub fn parse(
        &self,
        text: &str,
        names: &mut Names,
        builder: &mut impl Builder,
    ) -> Result<Counts, Rejected> {
        // The offsets in a token have 32 bits.
        if u32::try_from(text.len()).is_err() {
            return Err(Rejected::Faulty);
        }
        let mut scanner = Scanner::new(&self.lexicon, text, names);
        let mut driver = Driver::new(self);
        if text.len() >= LARGE_INPUT && has_second_core() {
            scan_on_thread(&mut scanner, &mut |tokens| driver.feed(tokens, builder))?;
        }

        // Unless another thread has scanned the text, scanning and parsing take turns.
        let mut tokens = Vec::new();
        while !scanner.is_done() {
            tokens.clear();
            scanner.scan_batch(&mut tokens);
            if !scanner.faults.is_empty() {
                return Err(Rejected::Faulty);
            }
            driver.feed(&tokens, builder)?;
        }
        driver.finish(builder)
    }

    /// Parses a whole input that is scanned already.
    pub fn parse_tokens(
        &self,
        tokens: &[Token],
        builder: &mut impl Builder,
    ) -> Result<Counts, Rejected> {
        let mut driver = Driver::new(self);
        driver.feed(tokens, builder)?;
        driver.finish(builder)
    }
}

/// The state of one parse, between two batches of tokens.
struct Driver<'a> {
    syntax: &'a Syntax,
    table: &'a DenseTable,
    /// The entries up to and with `top` are in use. The state of the top entry is not yet written,
    /// because it depends on the next token.
    stack: Vec<StackEntry>,
    top: usize,
    /// The row of the dense table that stands for that state.
    row: u32,
    /// The offset at which the last token ended.
    last_end: u32,
    fork: Fork<'a>,
    /// Whether the fork is following several readings. Meanwhile the stack does not change.
    is_forked: bool,
    /// The offset of the token at which the last fork was opened.
    forked_at: u32,
    /// The result of the last fork.
    join: Join,
    fork_cache: ForkCache,
    join_walk: JoinWalk,
    counts: Counts,
}

impl<'a> Driver<'a> {
    fn new(syntax: &'a Syntax) -> Self {
        Self {
            syntax,
            table: syntax.dense_table(),
            stack: vec![StackEntry::BOTTOM; INITIAL_STACK_SIZE],
            top: 1,
            row: DenseTable::plain_row(&syntax.table, Table::START),
            last_end: 0,
            fork: Fork::new(syntax),
            is_forked: false,
            forked_at: 0,
            join: Join::default(),
            fork_cache: ForkCache::new(syntax),
            join_walk: JoinWalk::default(),
            counts: Counts::default(),
        }
    }

    /// Takes the next tokens of the input.
    fn feed(&mut self, mut tokens: &[Token], builder: &mut impl Builder) -> Result<(), Rejected> {
        self.counts.tokens += tokens.len();
        loop {
            if !self.is_forked {
                tokens = self.run_deterministically(tokens, builder);
            }
            let Some((token, rest)) = tokens.split_first() else {
                return Ok(());
            };
            self.take_by_fork(token, builder)?;
            tokens = rest;
        }
    }

    /// Takes the end of the input.
    fn finish(mut self, builder: &mut impl Builder) -> Result<Counts, Rejected> {
        let end = Token::new(self.syntax.grammar.end(), self.last_end, self.last_end);
        self.feed(&[end], builder)?;
        // The end does not count as a token.
        self.counts.tokens -= 1;
        Ok(self.counts)
    }

    /// Goes on while there is just one shift or reduction to do, and returns the tokens that are
    /// left.
    #[inline(never)]
    fn run_deterministically<'t>(
        &mut self,
        tokens: &'t [Token],
        builder: &mut impl Builder,
    ) -> &'t [Token] {
        // The loop works on local copies, which the compiler can keep in registers.
        let cells = self.table.cells.as_slice();
        let gotos = self.table.gotos.as_slice();
        let nonterminals = self.syntax.grammar.nonterminals;
        let mut top = self.top;
        let mut row = self.row;
        let mut last_end = self.last_end;
        let mut reductions = 0;
        let mut stack = self.stack.as_mut_slice();

        let mut rest = tokens;
        while let Some(token) = rest.first() {
            if top + 1 >= stack.len() {
                stack = grow(&mut self.stack);
            }
            let cell = cells[row as usize + token.terminal.index()];
            stack[top].state = cell.state();
            // Both the token and an empty phrase before it would start here. Any other phrase
            // takes over the entry of its first symbol, and with it the start.
            stack[top + 1].start = token.start;

            if cell.length == DenseCell::SHIFT {
                builder.shift(token);
                top += 1;
                row = cell.next_row();
                last_end = token.end;
                rest = &rest[1..];
            } else if cell.length == DenseCell::OTHER {
                break;
            } else {
                top = top + 1 - usize::from(cell.length);
                let below = stack[top - 1].state;
                row = gotos[below.index() * nonterminals + cell.nonterminal().index()];
                let start = stack[top].start;
                builder.reduce(cell.production(), start, last_end.max(start));
                reductions += 1;
            }
        }

        self.top = top;
        self.row = row;
        self.last_end = last_end;
        self.counts.reductions += reductions;
        rest
    }

    /// Takes a token that the deterministic loop cannot: at a conflict, an error or the end, or
    /// while there are several readings. If one stack is left after it, the builder catches up.
    #[inline(never)]
    fn take_by_fork(&mut self, token: &Token, builder: &mut impl Builder) -> Result<(), Rejected> {
        let last_end = std::mem::replace(&mut self.last_end, token.end);
        let (join, forest) = if !self.is_forked
            && let Some(cached) = self
                .fork_cache
                .find(&self.stack[..=self.top], token, last_end)
        {
            cached
        } else {
            self.advance_fork(token, last_end)?;
            if self.is_forked {
                return Ok(());
            }
            (&self.join, &self.fork.forest)
        };

        self.top = join.apply(forest, &mut self.stack, self.top);
        self.counts.reductions +=
            self.join_walk
                .report(join, forest, &self.syntax.skipped, builder);
        self.row = DenseTable::plain_row(&self.syntax.table, self.stack[self.top].state);
        Ok(())
    }

    /// Hands a token to the fork, which is opened if need be. If one stack is left, the parser is
    /// no longer forked and `self.join` has that stack.
    #[inline]
    fn advance_fork(&mut self, token: &Token, last_end: u32) -> Result<(), Rejected> {
        let stack = &self.stack[..=self.top];
        let is_first_token = !self.is_forked;
        if is_first_token {
            self.fork.open(stack, last_end);
            self.forked_at = token.start;
        }
        match self.fork.advance(stack, token) {
            Outcome::Shifted | Outcome::Accepted => {}
            Outcome::Stuck => return Err(Rejected::Faulty),
            Outcome::TooLarge => {
                return Err(Rejected::TooManyReadings { token: *token, forked_at: self.forked_at });
            }
        }

        self.is_forked = !self.fork.try_join(stack, &mut self.join);
        if is_first_token && !self.is_forked {
            self.fork_cache.insert(stack, token, &self.fork, &self.join);
        }
        Ok(())
    }
}

#[cold]
fn grow(stack: &mut Vec<StackEntry>) -> &mut [StackEntry] {
    stack.resize(2 * stack.len(), StackEntry::BOTTOM);
    stack
}
