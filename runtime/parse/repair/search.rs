//! Asking `lrpar` for the cheapest repairs of one error (CPCT+, by Diekmann and Tratt).
//!
//! Left to itself, `lrpar` parses the whole input by one reading, applies a repair that it picks by
//! chance, and searches until a clock runs out. So it gets just the top of the stack and a few
//! tokens, and the bound is a count: each look at a token burns fuel, and when that is gone the
//! search is unwound. Once `lrpar` has dealt with the first error, every token reads as one that
//! fits nowhere, which makes it return.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;
use std::{fmt, thread};

use cfgrammar::Span;
use cfgrammar::yacc::YaccGrammar;
use index_vec::IndexVec;
use lrpar::{
    LexError, LexParseError, Lexeme, Lexer, LexerTypes, NonStreamingLexer, ParseRepair,
    RTParserBuilder,
};
use lrtable::{Minimiser, StateTable};

use super::Edit;
use crate::ids::TerminalId;
use crate::parse::{Grammar, StateId, Symbol, Table};

/// `lrpar` gives up a search after half a second.
const PAST_ITS_CLOCK: Duration = Duration::from_millis(501);
/// It frees its stacks by recursion, and each unit of fuel can add an entry to one.
const STACK_PER_FUEL: usize = 256;

pub(in crate::parse) struct RepairSearch {
    yacc: YaccGrammar,
    table: StateTable<u32>,
    approaches: IndexVec<StateId, Option<(StateId, Symbol)>>,
}

/// The state of a question. `lrpar` makes words of its own, which can reach it only through the
/// thread.
#[derive(Clone, Copy)]
struct Rules {
    /// `None` when the question is over.
    fuel: Option<usize>,
    /// Only tokens below this may be inserted.
    terminals: u32,
    misfit: u32,
}

thread_local! {
    static RULES: Cell<Rules> = const { Cell::new(Rules { fuel: None, terminals: 0, misfit: 0 }) };
}

impl RepairSearch {
    pub fn new(grammar: &Grammar, table: &Table) -> Option<Self> {
        let yacc = grammar.yacc_for_repairs()?;
        let (_, repair_table) = lrtable::from_yacc(&yacc, Minimiser::Pager).ok()?;
        Some(Self {
            yacc,
            table: repair_table,
            approaches: table.shortest_predecessors(),
        })
    }

    /// The repairs for the terminals `ahead` after a stack with these top states, in no particular
    /// order.
    pub(super) fn find_repairs(
        &self,
        grammar: &Grammar,
        states: &[StateId],
        ahead: &[TerminalId],
        fuel: usize,
    ) -> Vec<Vec<Edit>> {
        // The shortest way to the lowest of the states stands in for the rest of the stack.
        let below = |&state: &StateId| Some(self.approaches[state]?.0);
        let rest = std::iter::successors(states.last().and_then(below), below);
        let symbols = states
            .iter()
            .copied()
            .chain(rest)
            .filter_map(|state| self.approaches[state]);
        let mut tokens: Vec<u32> = symbols
            .map(|(_, symbol)| grammar.number(symbol) as u32)
            .collect();
        tokens.reverse();
        let error = tokens.len();
        let misfit = (grammar.terminals.len() + 1 + grammar.nonterminals) as u32;
        tokens.extend(ahead.iter().map(|terminal| terminal.raw()));
        if ahead.last() != Some(&grammar.end()) {
            tokens.extend([misfit, grammar.end().raw()]);
        }

        let fuel = fuel + 4 * error;
        RULES.set(Rules { fuel: Some(fuel), terminals: grammar.end().raw(), misfit });
        // `lrpar` asks for each token's cost once at the start, and then only while it searches. It
        // builds phrases only while it does not.
        let costs_asked = Cell::new(0);
        let cost = |_| {
            costs_asked.set(costs_asked.get() + 1);
            1
        };
        let phrase = |_, _| {
            if costs_asked.get() > usize::from(self.yacc.tokens_len()) {
                RULES.set(Rules { fuel: None, ..RULES.get() });
            }
        };
        let parser = RTParserBuilder::new(&self.yacc, &self.table).term_costs(&cost);
        let parse = AssertUnwindSafe(|| parser.parse_map(&Words(tokens), &|_| (), &phrase).1);
        let stack = (1 << 20) + fuel * STACK_PER_FUEL;
        let errors =
            stacker::maybe_grow(stack, stack, || panic::catch_unwind(parse)).unwrap_or_default();

        match errors.first() {
            Some(LexParseError::ParseError(first)) if first.lexeme().index == error => {
                let edit = |repair: &ParseRepair<Word, u32>| match repair {
                    ParseRepair::Insert(token) => Edit::Insert(TerminalId::from_raw(token.0)),
                    ParseRepair::Delete(_) => Edit::Remove,
                    ParseRepair::Shift(_) => Edit::Keep,
                };
                first
                    .repairs()
                    .iter()
                    .map(|repair| repair.iter().map(edit).collect())
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

impl fmt::Debug for RepairSearch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RepairSearch").finish_non_exhaustive()
    }
}

/// A token as `lrpar` sees it. Its span is its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Word {
    token: u32,
    index: usize,
    inserted: bool,
}

impl Lexeme<u32> for Word {
    fn new(token: u32, index: usize, _: usize) -> Self {
        Self { token, index, inserted: false }
    }

    fn new_faulty(token: u32, index: usize, _: usize) -> Self {
        Self { token, index, inserted: true }
    }

    fn tok_id(&self) -> u32 {
        let rules = RULES.get();
        RULES.set(Rules {
            fuel: rules.fuel.and_then(|fuel| fuel.checked_sub(1)),
            ..rules
        });
        match rules.fuel {
            Some(0) if cfg!(panic = "unwind") => panic::resume_unwind(Box::new(())),
            // A program that cannot unwind can only wait until the search stops by itself.
            Some(0) => thread::sleep(PAST_ITS_CLOCK),
            Some(_) if !self.inserted || self.token < rules.terminals => return self.token,
            _ => {}
        }
        rules.misfit
    }

    fn span(&self) -> Span {
        Span::new(self.index, self.index)
    }

    fn faulty(&self) -> bool {
        self.inserted
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "token {}", self.token)
    }
}

/// The input of a question. It has no text, and scanning it cannot fail.
#[derive(Clone, Debug)]
struct Words(Vec<u32>);

#[derive(Debug)]
enum Never {}

impl fmt::Display for Never {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {}
    }
}

impl std::error::Error for Never {}

impl LexError for Never {
    fn span(&self) -> Span {
        match *self {}
    }
}

impl LexerTypes for Words {
    type LexemeT = Word;
    type StorageT = u32;
    type LexErrorT = Never;
}

impl Lexer<Self> for Words {
    fn iter<'a>(&'a self) -> Box<dyn Iterator<Item = Result<Word, Never>> + 'a> {
        Box::new(
            self.0
                .iter()
                .enumerate()
                .map(|(index, &token)| Ok(Word::new(token, index, 0))),
        )
    }
}

impl NonStreamingLexer<'static, Self> for Words {
    fn span_str(&self, _: Span) -> &'static str {
        ""
    }

    fn span_lines_str(&self, _: Span) -> &'static str {
        ""
    }

    fn line_col(&self, span: Span) -> ((usize, usize), (usize, usize)) {
        ((1, span.start()), (1, span.end()))
    }
}
