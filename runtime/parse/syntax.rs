//! A language's scanner and parser together.

use std::sync::OnceLock;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use super::driver::Driver;
use super::relay::scan_ahead;
use super::repair::RepairSearch;
use super::steps::Steps;
use super::{Builder, Grammar, Table};
use crate::ids::ProductionId;
use crate::scan::Token;
use crate::scan::{Lexicon, Scanner};
use crate::tuning::cores::has_second_core;
use crate::values::names::Names;

/// From this many bytes on, the scanner gets a thread of its own.
const LARGE: usize = 1 << 19;

/// The tables of a language. The same specification gives the same bytes when this is serialized.
#[derive(Debug, Serialize, Deserialize)]
pub struct Syntax {
    pub(super) lexicon: Lexicon,
    pub(super) grammar: Grammar,
    pub(super) table: Table,
    pub(super) skipped: IndexVec<ProductionId, bool>,
    #[serde(skip)]
    steps: OnceLock<Steps>,
    #[serde(skip)]
    pub(super) repair_search: OnceLock<Option<RepairSearch>>,
}

/// The size of a parse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub tokens: usize,
    /// Those that the builder heard of. An ambiguous phrase counts as one.
    pub reductions: usize,
}

impl Syntax {
    /// No nonterminal may derive itself, and states, nonterminals, productions and their lengths must each
    /// number less than 65,000.
    pub fn new(lexicon: Lexicon, grammar: Grammar, table: Table) -> Self {
        let skipped = grammar.productions.iter().map(|_| false).collect();
        Self {
            lexicon,
            grammar,
            table,
            skipped,
            steps: OnceLock::new(),
            repair_search: OnceLock::new(),
        }
    }

    pub fn lexicon(&self) -> &Lexicon {
        &self.lexicon
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn table(&self) -> &Table {
        &self.table
    }

    /// Lets the parser leave out [`Builder::reduce`] for a production of one symbol. It still shows in a forest.
    pub fn skip_reduction(&mut self, production: ProductionId, may_skip: bool) {
        self.skipped[production] =
            may_skip && self.grammar.productions[production].right.len() == 1;
        self.steps.take();
    }

    pub(super) fn steps(&self) -> &Steps {
        self.steps
            .get_or_init(|| Steps::new(&self.grammar, &self.table, &self.skipped))
    }

    /// Scans and parses. After `None`, [`Self::repair`] tells what is wrong.
    pub fn parse(
        &self,
        text: &str,
        names: &mut Names,
        builder: &mut impl Builder,
    ) -> Option<Counts> {
        u32::try_from(text.len()).ok()?;
        let mut scanner = Scanner::new(&self.lexicon, text, names);
        let mut driver = Driver::new(self);
        if text.len() >= LARGE && has_second_core() {
            scan_ahead(&mut scanner, &mut |tokens| driver.feed(tokens, builder))?;
        }
        let mut tokens = Vec::new();
        while !scanner.is_done() {
            tokens.clear();
            scanner.fill(&mut tokens);
            scanner.faults.is_empty().then_some(())?;
            driver.feed(&tokens, builder)?;
        }
        driver.finish(builder)
    }

    pub fn parse_tokens(&self, tokens: &[Token], builder: &mut impl Builder) -> Option<Counts> {
        let mut driver = Driver::new(self);
        driver.feed(tokens, builder)?;
        driver.finish(builder)
    }

    /// The end of the token that starts at an offset.
    pub fn token_end(&self, text: &str, start: usize) -> usize {
        let rest = text.as_bytes().get(start..).unwrap_or_default();
        start
            + self
                .lexicon
                .dfa()
                .longest(rest)
                .map_or(0, |(_, length)| length)
    }
}
