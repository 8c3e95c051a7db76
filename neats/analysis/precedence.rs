//! Leaves out the trees that precedence keeps the parser from building.
//!
//! Whether the parser builds a tree for a phrase depends on its state before the phrase and on the token after
//! it. So each sort is split by those, and by its own first token where that is the token after another phrase.

use indexmap::IndexSet;
use neats_runtime::parse::{Action, StateId, Table};
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, Exhausted};
use super::parser::Parser;
use super::system::{Constituent, SortId, System, Variant};
use crate::model::TerminalId;

/// The next token, as far as it matters.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Ahead {
    Any,
    /// The end, or a terminal without a precedence. Before those, no action is taken out of the table.
    Plain,
    Operator(TerminalId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Situation {
    sort: SortId,
    state: StateId,
    at_start: Ahead,
    at_end: Ahead,
}

struct Splitter<'s, 'a> {
    whole: &'s System<'a>,
    parser: &'s Parser<'s>,
    /// The sorts of `split`, in order.
    situations: IndexSet<Situation, FxBuildHasher>,
    split: System<'a>,
    budget: Budget,
}

/// The trees of a system that the parser can build.
pub fn parsable<'a>(whole: &System<'a>, parser: &Parser<'_>) -> Result<System<'a>, Exhausted> {
    let (situations, split) = Default::default();
    let mut splitter = Splitter { whole, parser, situations, split, budget: Budget::full() };
    splitter.split.start = splitter.outermost(whole.start);
    let mut left = SortId::new(0);
    while let Some(&situation) = splitter.situations.get_index(left.index()) {
        for &id in &whole.sorts[situation.sort].variants {
            splitter.add(left, situation, &whole.variants[id])?;
        }
        left += 1;
    }
    Ok(splitter.split)
}

impl<'a> Splitter<'_, 'a> {
    fn sort(&mut self, situation: Situation) -> SortId {
        let (index, is_new) = self.situations.insert_full(situation);
        if is_new {
            let sort = &self.whole.sorts[situation.sort];
            self.split.add_sort(sort.nonterminal, sort.arity);
        }
        SortId::new(index)
    }

    /// The start symbol, or a called nonterminal, which the parser never sees.
    fn outermost(&mut self, sort: SortId) -> SortId {
        self.sort(Situation {
            sort,
            state: Table::START,
            at_start: Ahead::Any,
            at_end: Ahead::Plain,
        })
    }

    fn ahead(&self, terminal: TerminalId) -> Ahead {
        if self.parser.grammar.terminals[terminal].is_some() {
            Ahead::Operator(terminal)
        } else {
            Ahead::Plain
        }
    }

    fn add(
        &mut self,
        left: SortId,
        situation: Situation,
        variant: &Variant<'a>,
    ) -> Result<(), Exhausted> {
        let calls: Vec<_> = variant
            .calls
            .iter()
            .map(|&call| self.outermost(call))
            .collect();
        for right in self.right_sides(situation, variant)? {
            self.budget
                .keep(100 + calls.len() + self.whole.sorts[variant.left].empty_graph().size())?;
            self.split
                .add(Variant { left, right, calls: calls.clone(), ..variant.clone() });
        }
        Ok(())
    }

    fn right_sides(
        &mut self,
        situation: Situation,
        variant: &Variant<'a>,
    ) -> Result<Vec<Vec<Constituent>>, Exhausted> {
        let Some(production) = variant.production else {
            let reading = variant
                .phrases()
                .map(|(_, sort)| Constituent::Phrase(self.sort(Situation { sort, ..situation })));
            return Ok(vec![reading.collect()]);
        };
        self.budget.keep(variant.right.len())?;
        let states = self.parser.states(
            situation.state,
            &self.parser.grammar.productions[production].right,
        );
        let reduces = |&state: &StateId| match situation.at_end {
            Ahead::Operator(next) => self
                .parser
                .table
                .actions(state, next)
                .contains(&Action::Reduce(production)),
            _ => true,
        };
        if !states.get(variant.right.len()).is_some_and(reduces) {
            return Ok(Vec::new());
        }
        // The last parts, and the next token where they start.
        let mut endings = vec![(Vec::new(), situation.at_end)];
        for (index, &part) in variant.right.iter().enumerate().rev() {
            let matters = index
                .checked_sub(1)
                .map_or(situation.at_start != Ahead::Any, |before| {
                    variant.right[before].sort().is_some()
                });
            for (ending, at_end) in std::mem::take(&mut endings) {
                for at_start in if matters {
                    self.starts(part, at_end)
                } else {
                    vec![Ahead::Any]
                } {
                    self.budget.keep(ending.len())?;
                    let split = |sort| {
                        Constituent::Phrase(self.sort(Situation {
                            sort,
                            state: states[index],
                            at_start,
                            at_end,
                        }))
                    };
                    endings.push((
                        [&[part.sort().map_or(part, split)], &ending[..]].concat(),
                        at_start,
                    ));
                }
            }
        }
        endings.retain(|&(_, at_start)| {
            situation.at_start == Ahead::Any || situation.at_start == at_start
        });
        Ok(endings.into_iter().map(|(right, _)| right).collect())
    }

    /// What the next token can be where a part starts.
    fn starts(&self, part: Constituent, at_end: Ahead) -> Vec<Ahead> {
        let nonterminal = match part {
            Constituent::Token(terminal) => return vec![self.ahead(terminal)],
            Constituent::Phrase(sort) => self.whole.sorts[sort].nonterminal,
        };
        let mut starts: Vec<_> = self
            .parser
            .first(nonterminal)
            .map(|terminal| self.ahead(terminal))
            .collect();
        starts.extend(self.parser.can_be_empty(nonterminal).then_some(at_end));
        starts.sort_unstable();
        starts.dedup();
        starts
    }
}
