//! The example for a cause of conflicts: two inputs, spelled out from what the search finds.

use std::ops::Range;

use neats_runtime::parse::{Grammar, Symbol};

use super::causes::{Cause, Conflict};
use super::search::{CounterexampleSearch, Spine};
use super::yields::Yields;
use crate::tables::grammar::ShortestYields;
use crate::tables::lr::{Automaton, LrItem};

/// The most conflicts of one cause that are tried for the best example.
const MAX_CONFLICTS_TRIED: usize = 4;

/// Two inputs that are alike up to the token after a conflict, and need different actions there.
pub struct Example {
    pub sentences: [Sentence; 2],
}

/// A whole input, by one reading.
pub struct Sentence {
    /// The tokens, and any nonterminal that is too long to spell out.
    pub symbols: Vec<Symbol>,
    /// How many symbols come before the conflict.
    pub conflict_at: usize,
    /// The item of the conflict that this reading follows.
    pub item: LrItem,
    /// The symbols of that item's phrase.
    pub phrase: Range<usize>,
}

/// Finds the examples for one automaton, within one limit on the work for all of them.
pub struct ExampleFinder<'a> {
    grammar: &'a Grammar,
    shortest: ShortestYields,
    search: CounterexampleSearch<'a>,
}

impl Example {
    /// Whether the two inputs are the same, which proves that the grammar is ambiguous.
    pub fn is_ambiguous(&self) -> bool {
        self.sentences[0].symbols == self.sentences[1].symbols
    }

    /// Whether one of the two readings follows this item.
    pub fn has_item(&self, item: LrItem) -> bool {
        self.sentences.iter().any(|sentence| sentence.item == item)
    }

    fn length(&self) -> usize {
        self.sentences[0].symbols.len() + self.sentences[1].symbols.len()
    }
}

impl<'a> ExampleFinder<'a> {
    pub fn new(automaton: &'a Automaton<'a>) -> Self {
        Self {
            grammar: automaton.grammar(),
            shortest: ShortestYields::new(automaton.grammar()),
            search: CounterexampleSearch::new(automaton),
        }
    }

    /// The best of the examples for the first few conflicts of a cause. One that shows an ambiguity
    /// is better than one that does not, and then a shorter one than a longer.
    pub fn find(&mut self, cause: &Cause) -> Option<Example> {
        cause
            .conflicts
            .iter()
            .take(MAX_CONFLICTS_TRIED)
            .filter_map(|conflict| self.find_for_conflict(conflict))
            .min_by_key(|example| (!example.is_ambiguous(), example.length()))
    }

    fn find_for_conflict(&mut self, conflict: &Conflict) -> Option<Example> {
        let yields = Yields::new(self.grammar, &self.shortest, conflict.terminal);
        let found = self.search.run(conflict, &yields)?;
        let sentence = |spine| self.sentence(&yields, &found.prefix, spine);
        Some(Example { sentences: found.spines.each_ref().map(sentence) })
    }

    /// Spells out the symbols before the conflict, and then the rest of each item of a spine.
    fn sentence(&self, yields: &Yields<'_>, prefix: &[Symbol], spine: &Spine) -> Sentence {
        let item = spine.item;
        let (before_phrase, in_phrase) = prefix.split_at(prefix.len() - item.dot);

        let mut symbols = Vec::new();
        yields.append(before_phrase, &mut symbols);
        let start = symbols.len();
        yields.append(in_phrase, &mut symbols);
        let conflict_at = symbols.len();
        yields.append(item.rest(self.grammar), &mut symbols);
        let phrase = start..symbols.len();

        for enclosing in &spine.enclosing {
            let rest = enclosing.item.rest(self.grammar);
            if enclosing.supplies_lookahead {
                yields.append_from_lookahead(rest, &mut symbols);
            } else {
                yields.append(rest, &mut symbols);
            }
        }
        Sentence { symbols, conflict_at, item, phrase }
    }
}
