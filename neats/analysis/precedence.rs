//! Leaves out the trees that precedence keeps the parser from building.
//!
//! ```text
//! precedence left "+";
//! precedence left "*";
//! <e> ::= <e> "+" <e> | <e> "*" <e> | "1";
//! ```
//!
//! This grammar derives a product whose operand is a sum, but the parser never builds one, so a
//! cycle that only such a tree has must not count.
//!
//! Whether the parser builds a tree for a phrase depends on its state before the phrase, and on the
//! token after it. So each sort is split by those, and a part keeps only the variants that the
//! parser can shift and reduce there:
//!
//! ```text
//! the sort of <e>                     its variants
//! at the start, before the end        sum, product, "1"
//! at the start, before "*"            product, "1"       the parser does not reduce the sum
//! after <e> "*", before the end       "1"                the parser does not shift an operator
//! ```
//!
//! Where two phrases stand side by side, the token after the first is the first token of the
//! second. So the sort of the second is split by its own first token too.

use indexmap::IndexSet;
use neats_runtime::parse::{Action, StateId, Table};
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, Exhausted};
use super::parser::Parser;
use super::system::{Constituent, SortId, System, Variant};
use crate::model::{ProductionId, TerminalId};

/// The words of memory that the budget is charged for a variant, beyond its calls and its graph.
const VARIANT_WORDS: usize = 100;

/// The next token, as far as it matters to precedence.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Lookahead {
    /// Nothing depends on the token.
    Any,
    /// The end of the input, or a terminal before which no action is taken out of the table.
    Plain,
    /// A terminal before which `precedence` or `go on` chooses.
    Operator(TerminalId),
}

/// A part of a sort: those of its trees that the parser can build in one situation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Situation {
    /// The sort in the original system.
    sort: SortId,
    /// The parser's state before the phrase.
    state: StateId,
    /// The next token where the phrase starts, which is its own first token unless it is empty.
    at_start: Lookahead,
    /// The token after the phrase.
    at_end: Lookahead,
}

/// The last constituents of a right side, in the split system.
struct Suffix {
    constituents: Vec<Constituent>,
    /// The next token where they start.
    at_start: Lookahead,
}

/// Makes the split system from the start symbol down, so it has only the situations that occur.
struct Splitter<'s, 'a> {
    original: &'s System<'a>,
    parser: &'s Parser<'s>,
    split: System<'a>,
    /// The situation of each sort of `split`, in order.
    situations: IndexSet<Situation, FxBuildHasher>,
    budget: Budget,
}

/// The system of just those trees of `original` that the parser can build.
pub fn parsable<'a>(original: &System<'a>, parser: &Parser<'_>) -> Result<System<'a>, Exhausted> {
    let mut splitter = Splitter {
        original,
        parser,
        split: System::default(),
        situations: IndexSet::default(),
        budget: Budget::full(),
    };
    splitter.split.start = splitter.outermost_sort(original.start);

    // The variants of one sort bring in further sorts, which get their turn later.
    let mut left = SortId::new(0);
    while let Some(&situation) = splitter.situations.get_index(left.index()) {
        for &id in &original.sorts[situation.sort].variants {
            splitter.add_variants(left, situation, &original.variants[id])?;
        }
        left += 1;
    }
    Ok(splitter.split)
}

impl<'a> Splitter<'_, 'a> {
    /// The sort for a situation, which is added if it is new.
    fn sort(&mut self, situation: Situation) -> SortId {
        let (index, is_new) = self.situations.insert_full(situation);
        if is_new {
            let sort = &self.original.sorts[situation.sort];
            self.split.add_sort(sort.nonterminal, sort.arity);
        }
        SortId::new(index)
    }

    /// The sort for the start symbol, or for a called nonterminal, which the parser never sees.
    fn outermost_sort(&mut self, sort: SortId) -> SortId {
        self.sort(Situation {
            sort,
            state: Table::START,
            at_start: Lookahead::Any,
            at_end: Lookahead::Plain,
        })
    }

    /// Adds a copy of a variant to the sort `left`, for each way to parse it in that situation.
    fn add_variants(
        &mut self,
        left: SortId,
        situation: Situation,
        variant: &Variant<'a>,
    ) -> Result<(), Exhausted> {
        let calls: Vec<_> = variant
            .calls
            .iter()
            .map(|&call| self.outermost_sort(call))
            .collect();
        let right_sides = match variant.production {
            Some(production) => self.parsed_right_sides(situation, production, &variant.right)?,
            None => vec![self.unparsed_right_side(situation, variant)],
        };

        for right in right_sides {
            let graph_words = self.original.sorts[variant.left].empty_graph().word_count();
            let words = VARIANT_WORDS + calls.len() + graph_words;
            self.budget.spend_on_memory(words)?;
            let copy = Variant { left, right, calls: calls.clone(), ..variant.clone() };
            self.split.add_variant(copy);
        }
        Ok(())
    }

    /// The right side of a variant that is no reduction. It is empty for a called nonterminal, and
    /// a reading stands in the same situation as its ambiguous phrase.
    fn unparsed_right_side(
        &mut self,
        situation: Situation,
        variant: &Variant<'a>,
    ) -> Vec<Constituent> {
        variant
            .phrases()
            .map(|(_, sort)| Constituent::Phrase(self.sort(Situation { sort, ..situation })))
            .collect()
    }

    /// Every way to give situations to the phrases of a right side, such that the parser can read
    /// it and then reduce by the production.
    fn parsed_right_sides(
        &mut self,
        situation: Situation,
        production: ProductionId,
        right: &[Constituent],
    ) -> Result<Vec<Vec<Constituent>>, Exhausted> {
        self.budget.spend_on_memory(right.len())?;
        let symbols = &self.parser.grammar.productions[production].right;
        let states = self.parser.states_along(situation.state, symbols);
        let can_reduce = |&state| self.can_reduce(state, production, situation.at_end);
        if !states.get(right.len()).is_some_and(can_reduce) {
            return Ok(Vec::new());
        }

        // A phrase's situation depends on what follows it, so right sides grow from their ends.
        let mut suffixes = vec![Suffix { constituents: Vec::new(), at_start: situation.at_end }];
        for (child, &constituent) in right.iter().enumerate().rev() {
            let start_matters = match child {
                0 => situation.at_start != Lookahead::Any,
                _ => right[child - 1].sort().is_some(),
            };
            for suffix in std::mem::take(&mut suffixes) {
                let starts = if start_matters {
                    self.possible_starts(constituent, suffix.at_start)
                } else {
                    vec![Lookahead::Any]
                };
                for at_start in starts {
                    suffixes.push(self.prepend(constituent, states[child], at_start, &suffix)?);
                }
            }
        }

        if situation.at_start != Lookahead::Any {
            suffixes.retain(|suffix| suffix.at_start == situation.at_start);
        }
        let right_sides = suffixes.into_iter().map(|suffix| suffix.constituents);
        Ok(right_sides.collect())
    }

    /// Whether precedence has left a reduction in the table, in a state that completes it.
    fn can_reduce(&self, state: StateId, production: ProductionId, next: Lookahead) -> bool {
        match next {
            Lookahead::Any | Lookahead::Plain => true,
            Lookahead::Operator(terminal) => {
                let actions = self.parser.table.actions(state, terminal);
                actions.contains(&Action::Reduce(production))
            }
        }
    }

    /// Puts a constituent of the original system before a suffix. The parser comes to it in
    /// `state`, with `at_start` as the next token.
    fn prepend(
        &mut self,
        constituent: Constituent,
        state: StateId,
        at_start: Lookahead,
        suffix: &Suffix,
    ) -> Result<Suffix, Exhausted> {
        self.budget.spend_on_memory(suffix.constituents.len())?;
        let first = match constituent {
            Constituent::Token(_) => constituent,
            Constituent::Phrase(sort) => {
                let situation = Situation { sort, state, at_start, at_end: suffix.at_start };
                Constituent::Phrase(self.sort(situation))
            }
        };
        let constituents = [&[first], suffix.constituents.as_slice()].concat();
        Ok(Suffix { constituents, at_start })
    }

    /// What the next token can be where a constituent starts, given the token after it.
    fn possible_starts(&self, constituent: Constituent, at_end: Lookahead) -> Vec<Lookahead> {
        let nonterminal = match constituent {
            Constituent::Token(terminal) => return vec![self.lookahead(terminal)],
            Constituent::Phrase(sort) => self.original.sorts[sort].nonterminal,
        };
        let terminals = self.parser.first_terminals(nonterminal);
        let mut starts: Vec<_> = terminals.map(|terminal| self.lookahead(terminal)).collect();
        if self.parser.can_be_empty(nonterminal) {
            starts.push(at_end);
        }
        starts.sort_unstable();
        starts.dedup();
        starts
    }

    fn lookahead(&self, terminal: TerminalId) -> Lookahead {
        if self.parser.table.is_settled(terminal) {
            Lookahead::Operator(terminal)
        } else {
            Lookahead::Plain
        }
    }
}
