//! Finds the phrases that have two readings.
//!
//! A conflict alone does not tell: its readings may die, or meet in any phrase around it. So two parsers take
//! different actions at each conflict and then read the same symbols, until both have made the same nonterminal
//! of the same text. What lies below the conflict is made up as reductions need it.
//!
//! ```text
//!                 ┌─ <callee> "(" <expr> ")" ─▶ <expr>
//!   … ── <name> ──┤
//!                 └─ <table>  "(" <expr> ")" ─▶ <expr>
//! ```
//!
//! Ambiguity is undecidable. Every pair that is found is real, but the search goes from short phrases to longer
//! ones only for so many moves.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use neats_runtime::index_types;
use neats_runtime::parse::{Action, StateId, Symbol, Table};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::parser::Parser;
use crate::model::{NonterminalId, ProductionId, TerminalId};

/// The moves that are tried, in each of two rounds.
pub const MOVES: usize = 20_000;

/// A search that is cut short counts as thorough if it has seen every phrase of so many symbols.
const THOROUGH: i32 = 10;

index_types! {
    /// An inner node of a [`Tree`].
    BranchId;
}

/// The top of a derivation tree. A nonterminal at a leaf stands for any of its phrases.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tree {
    Leaf(Symbol),
    Branch(BranchId),
}

#[derive(Default)]
pub struct Ambiguities {
    branches: IndexSet<(ProductionId, Vec<Tree>), FxBuildHasher>,
    /// Two readings of the same symbols that differ at the top.
    pub pairs: Vec<[BranchId; 2]>,
    pub is_thorough: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Entry {
    state: StateId,
    /// Positions count the symbols from the conflict.
    start: i32,
    tree: Tree,
}

/// The productions that the first and the second parser have used.
type Used = BTreeSet<(usize, ProductionId)>;

/// Two parsers, on one stack whose top state is `bottom`.
#[derive(Clone)]
struct Race {
    bottom: StateId,
    stacks: [Vec<Entry>; 2],
    /// The symbols that the stacks cover.
    start: i32,
    end: i32,
    ahead: TerminalId,
    /// What each parser reduces by next; `None` if it is ready for the next symbol.
    next: [Option<ProductionId>; 2],
    /// The phrases that each has made since the last symbol, and where they start.
    recent: Vec<(usize, i32, BranchId)>,
    empty_phrases: i32,
    used: Rc<Used>,
}

/// What decides a race's future, or its result.
#[derive(PartialEq, Eq, Hash)]
enum Milestone {
    /// The states, each with the rank of its position.
    Stacks(StateId, [Vec<(StateId, usize)>; 2]),
    Met([ProductionId; 2]),
}

struct Search<'a> {
    parser: &'a Parser<'a>,
    /// The transitions into each state, and those out of it that are on nonterminals.
    entrances: IndexVec<StateId, Vec<(StateId, Symbol)>>,
    gotos: IndexVec<StateId, Vec<NonterminalId>>,
    /// The most symbols of a rule that have been read in each state.
    depths: IndexVec<StateId, usize>,
    /// By length, and then in order of arrival.
    queue: BTreeMap<(i32, usize), Race>,
    moves: usize,
    /// In the first round, the races that are put off because both parsers would start on the same phrase in the
    /// same state. Reading that phrase whole does as well, unless a second conflict parts them inside it.
    in_step: Option<Vec<Race>>,
    seen: FxHashMap<Milestone, Used>,
    found: Ambiguities,
}

impl Ambiguities {
    pub fn find(parser: &Parser<'_>) -> Self {
        let mut search = Search::new(parser);
        let is_thorough = search.run();
        let in_step = search.in_step.take().unwrap_or_default();
        (search.queue, search.moves) = Default::default();
        in_step
            .into_iter()
            .take(MOVES / 10)
            .for_each(|race| search.push(race));
        search.run();
        Self { is_thorough, ..search.found }
    }

    pub fn branch(&self, id: BranchId) -> (ProductionId, &[Tree]) {
        let (production, children) = &self.branches[id.index()];
        (*production, children)
    }
}

impl Race {
    /// Where the last `count` symbols of a parser start.
    fn start_of(&self, side: usize, count: usize) -> i32 {
        let stack = &self.stacks[side];
        match stack.len().checked_sub(count) {
            Some(index) => stack.get(index).map_or(self.end, |entry| entry.start),
            None => self.start - (count - stack.len()) as i32,
        }
    }

    fn top(&self, side: usize) -> StateId {
        self.stacks[side]
            .last()
            .map_or(self.bottom, |entry| entry.state)
    }

    /// Whether the last `count` symbols of the two parsers are the same phrases.
    fn are_in_step(&self, count: usize) -> bool {
        let [first, second] = self.stacks.each_ref().map(|stack| {
            stack
                .iter()
                .rev()
                .take(count)
                .map(|entry| (entry.start, entry.tree))
        });
        self.stacks.iter().all(|stack| stack.len() >= count) && first.eq(second)
    }

    fn milestone(&self) -> Milestone {
        let mut starts: Vec<_> = self
            .stacks
            .iter()
            .flatten()
            .map(|entry| entry.start)
            .collect();
        starts.sort_unstable();
        let ranked = |entry: &Entry| {
            (
                entry.state,
                starts.partition_point(|&start| start < entry.start),
            )
        };
        Milestone::Stacks(
            self.bottom,
            self.stacks
                .each_ref()
                .map(|stack| stack.iter().map(ranked).collect()),
        )
    }
}

impl<'a> Search<'a> {
    fn new(parser: &'a Parser<'a>) -> Self {
        let (table, count) = (parser.table, parser.table.states().len());
        let (entrances, gotos, depths) = (
            index_vec![Vec::new(); count],
            index_vec![Vec::new(); count],
            index_vec![1; count],
        );
        let (queue, seen, found) = Default::default();
        let mut search = Self {
            parser,
            entrances,
            gotos,
            depths,
            queue,
            moves: 0,
            in_step: Some(Vec::new()),
            seen,
            found,
        };
        let mut productions: IndexVec<NonterminalId, _> =
            index_vec![Vec::new(); parser.grammar.nonterminals];
        parser
            .grammar
            .useful()
            .for_each(|(_, production)| productions[production.left].push(&production.right));
        // Precedence can cut states off.
        let approaches = table.approaches();
        for state in table
            .states()
            .filter(|&state| state == Table::START || approaches[state].is_some())
        {
            for (symbol, next) in table.transitions(state) {
                search.entrances[next].push((state, symbol));
                let Symbol::Nonterminal(nonterminal) = symbol else {
                    continue;
                };
                search.gotos[state].push(nonterminal);
                for right in productions[nonterminal]
                    .iter()
                    .filter(|right| right.len() > 1)
                {
                    for (read, within) in parser.states(state, right).into_iter().enumerate() {
                        search.depths[within] = search.depths[within].max(read);
                    }
                }
            }
            table
                .terminals()
                .for_each(|ahead| search.fork(state, ahead));
        }
        search
    }

    /// Returns whether it was thorough.
    fn run(&mut self) -> bool {
        while let Some(((length, _), race)) = self.queue.pop_first() {
            if self.moves > MOVES {
                return length > THOROUGH;
            }
            // The shorter phrase comes first, so that neither parser overtakes the place where they meet.
            let reductions = [1, 0]
                .into_iter()
                .filter_map(|side| Some((side, race.next[side]?)));
            match reductions
                .max_by_key(|&(side, production)| race.start_of(side, self.length(production)))
            {
                Some((side, production)) => self.reduce(race, side, production),
                None => self.read(&race),
            }
        }
        true
    }

    fn fork(&mut self, bottom: StateId, ahead: TerminalId) {
        let actions = self.parser.table.actions(bottom, ahead);
        for (index, &first) in actions.iter().enumerate() {
            for &second in &actions[index + 1..] {
                let (next, (stacks, recent, used)) =
                    ([first, second].map(reduction), Default::default());
                self.push(Race {
                    bottom,
                    stacks,
                    start: 0,
                    end: 0,
                    ahead,
                    next,
                    recent,
                    empty_phrases: 0,
                    used,
                });
            }
        }
    }

    fn push(&mut self, race: Race) {
        // Long stacks take longer to copy.
        self.moves += 1 + (race.stacks[0].len() + race.stacks[1].len() + race.recent.len()) / 32;
        if self.moves <= MOVES || self.queue.is_empty() {
            self.queue.insert(
                (race.end - race.start + race.empty_phrases, self.moves),
                race,
            );
        }
    }

    fn length(&self, production: ProductionId) -> usize {
        self.parser.grammar.productions[production].right.len()
    }

    /// What a parser can do next. Where a phrase may begin with an empty one, it can also read that phrase whole.
    fn choices(&self, state: StateId, ahead: TerminalId) -> Vec<Option<ProductionId>> {
        let mut choices: Vec<_> = self
            .parser
            .table
            .actions(state, ahead)
            .iter()
            .copied()
            .map(reduction)
            .collect();
        if !choices.contains(&None)
            && choices
                .iter()
                .flatten()
                .any(|&production| self.length(production) == 0)
        {
            choices.push(None);
        }
        choices
    }

    /// Whether a race is the first to get here, or brings rules that the others have not.
    fn is_news(&mut self, milestone: Milestone, used: &Used) -> bool {
        let known = self.seen.entry(milestone).or_default();
        let before = known.len();
        known.extend(used);
        known.len() > before
    }

    fn reduce(&mut self, mut race: Race, side: usize, production: ProductionId) {
        let (count, left) = (
            self.length(production),
            self.parser.grammar.productions[production].left,
        );
        let Some(height) = race.stacks[side].len().checked_sub(count) else {
            return self.deepen(&race);
        };
        let start = race.start_of(side, count);
        let children = race.stacks[side]
            .drain(height..)
            .map(|entry| entry.tree)
            .collect();
        let branch = BranchId::new(self.found.branches.insert_full((production, children)).0);
        if !race.used.contains(&(side, production)) {
            Rc::make_mut(&mut race.used).insert((side, production));
        }

        let is_rival = |&&(its_side, its_start, other): &&(usize, i32, BranchId)| {
            (its_side, its_start) == (1 - side, start)
                && self.parser.grammar.productions[self.found.branch(other).0].left == left
        };
        match race.recent.iter().find(is_rival) {
            Some(&(.., other)) if other != branch => {
                let mut pair = [branch, other];
                pair.rotate_left(side);
                if self.is_news(
                    Milestone::Met(pair.map(|id| self.found.branch(id).0)),
                    &race.used,
                ) {
                    self.found.pairs.push(pair);
                }
                return;
            }
            // Another race has read this phrase whole.
            Some(_) if start < race.end => return,
            _ => race.recent.push((side, start, branch)),
        }

        let state = self.parser.table.goto(race.top(side), left);
        race.stacks[side].push(Entry { state, start, tree: Tree::Branch(branch) });
        race.empty_phrases += i32::from(count == 0);
        for choice in self.choices(state, race.ahead) {
            race.next[side] = choice;
            self.push(race.clone());
        }
    }

    /// Puts one more symbol under both stacks, in each way that the table allows.
    fn deepen(&mut self, race: &Race) {
        for (bottom, symbol) in self.entrances[race.bottom].clone() {
            let entry = Entry {
                state: race.bottom,
                start: race.start - 1,
                tree: Tree::Leaf(symbol),
            };
            let mut deeper = Race { bottom, start: entry.start, ..race.clone() };
            deeper
                .stacks
                .iter_mut()
                .for_each(|stack| stack.insert(0, entry));
            self.push(deeper);
        }
    }

    /// Lets both parsers read the next token, or a whole phrase that starts with it.
    fn read(&mut self, race: &Race) {
        let phrases = self.gotos[race.top(0)]
            .iter()
            .filter(|&&id| self.parser.can_start(id, race.ahead));
        let symbols: Vec<_> = phrases
            .map(|&id| Symbol::Nonterminal(id))
            .chain([Symbol::Terminal(race.ahead)])
            .collect();
        let mut is_put_off = false;
        for symbol in symbols {
            let [Some(first), Some(second)] =
                [0, 1].map(|side| self.parser.after(race.top(side), symbol))
            else {
                continue;
            };
            if first == second
                && race.are_in_step(self.depths[first] - 1)
                && let Some(in_step) = &mut self.in_step
            {
                in_step.extend((!std::mem::replace(&mut is_put_off, true)).then(|| race.clone()));
                continue;
            }
            let mut race = Race { end: race.end + 1, recent: Vec::new(), ..race.clone() };
            for (stack, state) in race.stacks.iter_mut().zip([first, second]) {
                stack.push(Entry { state, start: race.end - 1, tree: Tree::Leaf(symbol) });
            }
            self.moves += 1;
            if self.is_news(race.milestone(), &race.used) {
                self.look_ahead(race);
            }
        }
    }

    fn look_ahead(&mut self, race: Race) {
        for ahead in self.parser.table.terminals() {
            for first in self.choices(race.top(0), ahead) {
                for second in self.choices(race.top(1), ahead) {
                    self.push(Race { ahead, next: [first, second], ..race.clone() });
                }
            }
        }
    }
}

fn reduction(action: Action) -> Option<ProductionId> {
    if let Action::Reduce(production) = action {
        Some(production)
    } else {
        None
    }
}
