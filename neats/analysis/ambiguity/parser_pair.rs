//! One configuration of the search: two LR parsers that have parted at a conflict.

use std::collections::BTreeSet;
use std::rc::Rc;

use neats_runtime::parse::{Action, StateId, Symbol};

use super::partial_trees::{BranchId, PartialTree};
use super::transitions::Incoming;
use crate::model::{ProductionId, TerminalId};

/// One of the two parsers, as the index 0 or 1.
pub type Side = usize;

/// A place between two symbols of the text, counted from the conflict. It is negative among the
/// symbols that are made up before the conflict.
pub type Offset = i32;

/// The productions by which each parser has reduced.
pub type UsedProductions = BTreeSet<(Side, ProductionId)>;

/// Two parsers that have read the same symbols, and share the unknown stack below `bottom`.
///
/// ```text
///               start        0            end
///                 │ <name>   │ "(" <expr>  │ lookahead
/// … bottom ──┬───── <callee>   "(" <expr>                stacks[0]
///            └───── <table>    "(" <expr>                stacks[1]
/// ```
#[derive(Clone)]
pub struct ParserPair {
    /// The state below both stacks.
    pub bottom: StateId,
    pub stacks: [Vec<StackedSymbol>; 2],
    /// Where the symbols that the stacks cover start.
    start: Offset,
    /// Where those symbols end.
    pub end: Offset,
    /// The token that comes next.
    pub lookahead: TerminalId,
    /// What each parser does next.
    pub next_moves: [ParserMove; 2],
    /// The phrases that the parsers have made since they read the last symbol.
    pub recent_phrases: Vec<RecentPhrase>,
    /// How many reductions by empty productions there have been.
    pub empty_phrases: i32,
    pub used: Rc<UsedProductions>,
}

/// An entry of a parser's stack.
#[derive(Clone, Copy)]
pub struct StackedSymbol {
    /// The state after the symbol.
    pub state: StateId,
    pub start: Offset,
    pub tree: PartialTree,
}

/// A phrase that one of the parsers has made, and that ends at [`ParserPair::end`].
#[derive(Clone, Copy)]
pub struct RecentPhrase {
    pub side: Side,
    pub start: Offset,
    pub branch: BranchId,
}

/// What one parser does next.
#[derive(Clone, Copy, PartialEq)]
pub enum ParserMove {
    /// It reads the next symbol, once the other parser is ready to do so too.
    Read,
    Reduce(ProductionId),
}

/// All that decides what a pair can go on to do: the states on its stacks, and how the symbols of
/// the two stacks lie to each other.
#[derive(PartialEq, Eq, Hash)]
pub struct StackShape {
    bottom: StateId,
    /// Each state, with the rank of its symbol's start among all the starts on both stacks.
    stacks: [Vec<(StateId, usize)>; 2],
}

impl From<Action> for ParserMove {
    fn from(action: Action) -> Self {
        match action {
            Action::Reduce(production) => Self::Reduce(production),
            Action::Shift(_) | Action::Accept => Self::Read,
        }
    }
}

impl ParserPair {
    /// Two parsers that are about to take two actions of one cell of the table.
    pub fn at_conflict(state: StateId, lookahead: TerminalId, actions: [Action; 2]) -> Self {
        Self {
            bottom: state,
            stacks: [Vec::new(), Vec::new()],
            start: 0,
            end: 0,
            lookahead,
            next_moves: actions.map(ParserMove::from),
            recent_phrases: Vec::new(),
            empty_phrases: 0,
            used: Rc::default(),
        }
    }

    /// The number of symbols that the stacks cover. Empty phrases count too, or else a search by
    /// length could make them without end.
    pub fn length(&self) -> i32 {
        self.end - self.start + self.empty_phrases
    }

    /// The number of entries that a clone copies.
    pub fn entry_count(&self) -> usize {
        self.stacks[0].len() + self.stacks[1].len() + self.recent_phrases.len()
    }

    /// The state that a parser is in.
    pub fn state(&self, side: Side) -> StateId {
        let top = self.stacks[side].last();
        top.map_or(self.bottom, |top| top.state)
    }

    /// Where the last `count` symbols of a parser start. Some of them may be yet to be made up.
    pub fn start_of_last(&self, side: Side, count: usize) -> Offset {
        let stack = &self.stacks[side];
        match stack.len().checked_sub(count) {
            Some(index) => stack.get(index).map_or(self.end, |symbol| symbol.start),
            None => self.start - (count - stack.len()) as Offset,
        }
    }

    /// Whether the last `count` symbols of the two parsers are the same phrases.
    pub fn agree_on_last(&self, count: usize) -> bool {
        let [first, second] = &self.stacks;
        if first.len() < count || second.len() < count {
            return false;
        }
        let mut from_top = first.iter().rev().zip(second.iter().rev()).take(count);
        from_top.all(|(first, second)| first.start == second.start && first.tree == second.tree)
    }

    pub fn shape(&self) -> StackShape {
        let symbols = self.stacks.iter().flatten();
        let mut starts: Vec<_> = symbols.map(|symbol| symbol.start).collect();
        starts.sort_unstable();
        let ranked = |symbol: &StackedSymbol| {
            let rank = starts.partition_point(|&start| start < symbol.start);
            (symbol.state, rank)
        };
        let stacks = [0, 1].map(|side| self.stacks[side].iter().map(ranked).collect());
        StackShape { bottom: self.bottom, stacks }
    }

    /// Records that a parser has reduced by a production.
    pub fn mark_used(&mut self, side: Side, production: ProductionId) {
        // The set is shared with other pairs, and is copied only if it changes.
        if !self.used.contains(&(side, production)) {
            Rc::make_mut(&mut self.used).insert((side, production));
        }
    }

    /// The pair with one more symbol under both stacks, by a transition into `bottom`.
    pub fn extended_below(&self, transition: Incoming) -> Self {
        let start = self.start - 1;
        let tree = PartialTree::Leaf(transition.symbol);
        let mut pair = Self { bottom: transition.from, start, ..self.clone() };
        for stack in &mut pair.stacks {
            stack.insert(0, StackedSymbol { state: self.bottom, start, tree });
        }
        pair
    }

    /// The pair after both parsers have read a symbol, which takes them to these states.
    pub fn after_reading(&self, symbol: Symbol, states: [StateId; 2]) -> Self {
        let tree = PartialTree::Leaf(symbol);
        let mut pair = Self {
            end: self.end + 1,
            recent_phrases: Vec::new(),
            ..self.clone()
        };
        for (stack, state) in pair.stacks.iter_mut().zip(states) {
            stack.push(StackedSymbol { state, start: self.end, tree });
        }
        pair
    }
}
