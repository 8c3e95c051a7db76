//! The LR automaton, by `lrtable` (Pager's method), with every action that precedence leaves.
//!
//! `lrtable`'s own table keeps one action in a cell, and its list of conflicts misses some of the
//! others. So the cells are filled from its states.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use cfgrammar::TIdx;
use index_vec::IndexVec;
use lrtable::Minimiser;
use neats_runtime::parse::{Action, Associativity, Grammar, StateId, Symbol, Table};
use rustc_hash::FxHashMap;

use crate::model::{NonterminalId, ProductionId, TerminalId};

/// The most states that the parser can number.
const STATES: usize = 65_000;

/// A production, and how many of its symbols have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LrItem {
    pub production: ProductionId,
    pub dot: usize,
}

impl LrItem {
    /// The symbols still to be read.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.productions[self.production].right[self.dot..]
    }
}

pub struct Automaton {
    pub grammar: Grammar,
    pub table: Table,
    /// The closure of each state, in order.
    pub items: IndexVec<StateId, Vec<LrItem>>,
}

impl Automaton {
    pub fn new(grammar: Grammar) -> Option<Self> {
        let yacc = grammar.yacc()?;
        let (graph, _) = lrtable::from_yacc(&yacc, Minimiser::Pager).ok()?;
        if usize::from(graph.all_states_len()) > STATES {
            return None;
        }
        // The production that `cfgrammar` adds for the start comes after these.
        let productions: Vec<ProductionId> = grammar.useful().map(|(id, _)| id).collect();
        let nonterminals: FxHashMap<_, NonterminalId> = yacc
            .iter_pidxs()
            .zip(grammar.useful())
            .map(|(id, (_, ours))| (yacc.prod_to_rule(id), ours.left))
            .collect();
        let terminal = |token: usize| grammar.end().min(TerminalId::new(token));

        let mut table = Table::new(&grammar);
        let mut items = IndexVec::new();
        let mut cells = vec![Vec::new(); table.terminals().len()];
        for state in graph.iter_stidxs() {
            for cell in &mut cells {
                cell.clear();
            }
            let mut gotos = vec![None; grammar.nonterminals];
            for (symbol, next) in graph.edges(state) {
                let next = StateId::from_raw(next.0);
                match symbol {
                    cfgrammar::Symbol::Token(TIdx(token)) => {
                        cells[*token as usize].push(Action::Shift(next))
                    }
                    cfgrammar::Symbol::Rule(rule) => gotos[nonterminals[rule].index()] = Some(next),
                }
            }
            let mut closure: Vec<_> = graph.closed_state(state).items.iter().collect();
            closure.sort_unstable_by_key(|((production, dot), _)| (production.0, dot.0));
            let mut ours = Vec::with_capacity(closure.len());
            for (&(production, dot), followers) in closure {
                let id = productions.get(usize::from(production)).copied();
                if let Some(production) = id {
                    ours.push(LrItem { production, dot: dot.into() });
                }
                if dot == yacc.prod_len(production) {
                    for token in followers.iter_set_bits(..) {
                        cells[terminal(token).index()]
                            .push(id.map_or(Action::Accept, Action::Reduce));
                    }
                }
            }
            for (cell, terminal) in cells.iter_mut().zip(table.terminals()) {
                apply_precedence(&grammar, terminal, cell);
            }
            table.push(&cells, &gotos);
            items.push(ours);
        }
        Some(Self { grammar, table, items })
    }

    /// Whether merging the states that have the same items would put reductions together that
    /// are apart.
    pub fn needs_lr1(&self) -> bool {
        let mut alike = FxHashMap::<&[LrItem], Vec<StateId>>::default();
        for (state, items) in self.items.iter_enumerated() {
            alike.entry(items).or_default().push(state);
        }
        alike
            .values()
            .filter(|states| states.len() > 1)
            .any(|states| {
                self.table.terminals().any(|terminal| {
                    let each = || {
                        states
                            .iter()
                            .map(move |&state| self.reductions(state, terminal))
                    };
                    let merged = each().flatten().collect::<BTreeSet<_>>().len();
                    each().all(|reductions| reductions.count().max(1) < merged)
                })
            })
    }

    pub fn reductions(
        &self,
        state: StateId,
        terminal: TerminalId,
    ) -> impl Iterator<Item = ProductionId> {
        self.table
            .actions(state, terminal)
            .iter()
            .filter_map(|action| match action {
                Action::Reduce(production) => Some(*production),
                _ => None,
            })
    }
}

/// Lets a shift and each reduction that both have a precedence put one another out, as in Yacc.
fn apply_precedence(grammar: &Grammar, terminal: TerminalId, cell: &mut Vec<Action>) {
    let (Some(Action::Shift(_)), Some(Some(token))) =
        (cell.first(), grammar.terminals.get(terminal))
    else {
        return;
    };
    let mut shift_stays = true;
    cell.retain(|action| {
        let Action::Reduce(production) = *action else {
            return true;
        };
        let Some(rule) = grammar.productions[production].precedence else {
            return true;
        };
        let (shift, reduce) = match (token.level.cmp(&rule.level), token.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => (true, false),
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => (false, true),
            (Ordering::Equal, Associativity::Nonassoc) => (false, false),
        };
        shift_stays &= shift;
        reduce
    });
    if !shift_stays {
        cell.remove(0);
    }
}
