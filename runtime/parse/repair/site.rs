//! The surroundings of one syntax error, in which repairs are tried out.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::recogniser::Recogniser;
use crate::Source;
use crate::ids::TerminalId;
use crate::parse::Syntax;
use crate::parse::trial::{Configuration, MAX_STACKS, TrialParser};
use crate::scan::Token;

/// A repair must let so many tokens pass, or the rest of the input.
const PASS: usize = 3;
/// Repairs are compared by how far they get within so many tokens.
const HORIZON: usize = 5000;
/// How many states the trial parser is given, from the tops of the recogniser's stacks.
const STATES: usize = 2000;

pub(super) struct Site<'a> {
    pub syntax: &'a Syntax,
    pub source: &'a Source,
    pub tokens: &'a [Token],
    /// The index of the earliest token that a repair may change.
    pub first: usize,
    /// The index of the token that does not fit.
    pub at: usize,
    /// The furthest that a repair can get.
    pub horizon: usize,
    pub parser: TrialParser<'a>,
    /// The steps that the search may take, and the count of the parser at which it has.
    pub allowance: usize,
    last_step: usize,
    /// The configuration before each token from `first` to `at`.
    history: Vec<Configuration>,
    /// Where the parser gets stuck, from a configuration before a token. Most repairs lead to the
    /// same configuration within a few tokens, so the rest of the input is parsed only a few times.
    reaches: FxHashMap<(Configuration, usize), usize>,
}

impl<'a> Site<'a> {
    /// Follows some `tokens` from where the recogniser is to the error. That fails if they need a
    /// reading that the trial parser is not given, or drops.
    pub fn new(
        syntax: &'a Syntax,
        source: &'a Source,
        tokens: &'a [Token],
        recogniser: &Recogniser<'_>,
        before_error: Range<usize>,
        allowance: usize,
    ) -> Option<Self> {
        let Range { start: first, end: at } = before_error;
        let mut parser = TrialParser::new(&syntax.grammar, &syntax.table);
        let count = recogniser.stack_count().min(MAX_STACKS);
        let mut configuration = parser.configuration(&recogniser.stacks(count, STATES / count))?;
        let mut history = vec![configuration];
        for token in &tokens[first..at] {
            configuration = parser.step(configuration, token.terminal)?;
            history.push(configuration);
        }
        Some(Self {
            syntax,
            source,
            tokens,
            first,
            at,
            horizon: tokens.len().min(at + HORIZON),
            allowance,
            last_step: parser.steps + allowance,
            parser,
            history,
            reaches: FxHashMap::default(),
        })
    }

    /// The configuration before a token, without any repair.
    pub fn before(&self, index: usize) -> Configuration {
        self.history[index - self.first]
    }

    pub fn has_steps_left(&self) -> bool {
        self.parser.steps < self.last_step
    }

    /// Whether a token is the end of the input, which no repair may change.
    pub fn is_end(&self, index: usize) -> bool {
        index + 1 == self.tokens.len()
    }

    pub fn text_of(&self, index: usize) -> &'a str {
        &self.source.text()[self.tokens[index].range()]
    }

    /// Whether a line ends between a token and the one before it.
    pub fn starts_line(&self, index: usize) -> bool {
        let Some(previous) = self.tokens[..index].last() else {
            return false;
        };
        let between = previous.end as usize..self.tokens[index].start as usize;
        self.source
            .text()
            .get(between)
            .is_some_and(|text| text.contains('\n'))
    }

    /// The terminals that fit in a configuration, each with where it leads. The end may be one.
    pub fn successors(&mut self, from: Configuration) -> Vec<(TerminalId, Configuration)> {
        let terminals = self.syntax.table.terminals();
        terminals
            .filter_map(|id| Some((id, self.parser.step(from, id)?)))
            .collect()
    }

    /// The index of the token at which the parser is stuck next, if a repair has led to a
    /// configuration before the token `next`, and if that repair works.
    pub fn reach(&mut self, from: Configuration, next: usize) -> Option<usize> {
        let mut passed = Vec::new();
        let (mut configuration, mut index) = (from, next);
        while index < self.horizon {
            if let Some(&reach) = self.reaches.get(&(configuration, index)) {
                index = reach;
                break;
            }
            let Some(after) = self.parser.step(configuration, self.tokens[index].terminal) else {
                break;
            };
            passed.push((configuration, index));
            (configuration, index) = (after, index + 1);
        }
        self.reaches
            .extend(passed.into_iter().map(|place| (place, index)));

        let needed = self.horizon.min(next.max(self.at) + PASS);
        if index >= needed { Some(index) } else { None }
    }
}
