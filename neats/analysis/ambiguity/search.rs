//! The search through pairs of parsers, from those that cover few symbols to those that cover more.
//!
//! A pair has three kinds of move. One parser reduces; or a symbol is made up below both stacks,
//! because a reduction needs it; or both parsers read a symbol.
//!
//! There are two rounds. The first puts off each pair in which both parsers would go into the same
//! phrase in the same state. Reading that phrase whole does as well, unless a second conflict parts
//! them inside it. The second round follows the first few of those pairs, to find such conflicts.

use std::collections::BTreeMap;

use neats_runtime::parse::{StateId, Symbol, Syntax};
use rustc_hash::FxHashMap;

use super::parser_pair::{
    Offset, ParserMove, ParserPair, RecentPhrase, Side, StackShape, StackedSymbol, UsedProductions,
};
use super::partial_trees::{Ambiguities, Branch, BranchId, PartialTree};
use super::transitions::Transitions;
use crate::analysis::parser::Parser;
use crate::model::{NonterminalId, ProductionId, TerminalId};

/// The most moves that are tried in each of the two rounds.
pub const MAX_MOVES: usize = 20_000;

/// The most pairs that the second round starts from.
const MAX_RESUMED_PAIRS: usize = MAX_MOVES / 10;

/// A search that is cut short counts as thorough if it has seen every phrase of so many symbols.
const THOROUGH_LENGTH: i32 = 10;

/// Long stacks take longer to copy, so this many entries count as one more move.
const ENTRIES_PER_MOVE: usize = 32;

/// Searches for the ambiguous phrases of a grammar.
pub fn find(syntax: &Syntax) -> Ambiguities {
    let parser = Parser::new(syntax);
    let states = Vec::from_iter(parser.table.states());
    let mut search = AmbiguitySearch {
        transitions: Transitions::new(&parser, &states),
        parser,
        queue: BTreeMap::new(),
        moves: 0,
        postponed: Some(Vec::new()),
        seen: FxHashMap::default(),
        found: Ambiguities::default(),
    };

    for state in states {
        for lookahead in syntax.table().terminals() {
            search.start_at_conflict(state, lookahead);
        }
    }
    let cut_off_at = search.run();
    search.found.is_thorough = cut_off_at.is_none_or(|length| length > THOROUGH_LENGTH);

    let postponed = search.postponed.take().unwrap_or_default();
    search.queue.clear();
    search.moves = 0;
    for pair in postponed.into_iter().take(MAX_RESUMED_PAIRS) {
        search.enqueue(pair);
    }
    search.run();
    search.found
}

/// The state of the search.
struct AmbiguitySearch<'a> {
    parser: Parser<'a>,
    transitions: Transitions,
    queue: BTreeMap<QueueKey, ParserPair>,
    /// The moves of this round so far.
    moves: usize,
    /// The pairs that the first round has put off. It is `None` in the second round.
    postponed: Option<Vec<ParserPair>>,
    /// For each checkpoint, the productions that the pairs which reached it have used.
    seen: FxHashMap<Checkpoint, UsedProductions>,
    found: Ambiguities,
}

/// The place of a pair in the queue: shorter pairs come first, and then earlier ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueueKey {
    length: i32,
    arrival: usize,
}

/// A point that many pairs may reach, and from which they all would go on alike.
#[derive(PartialEq, Eq, Hash)]
enum Checkpoint {
    /// The parsers have read a symbol, and have stacks of this shape.
    Read(StackShape),
    /// The parsers have made two readings of one phrase, with these productions at the top.
    Met([ProductionId; 2]),
}

impl AmbiguitySearch<'_> {
    /// Queues a pair for each two actions in one cell of the table.
    fn start_at_conflict(&mut self, state: StateId, lookahead: TerminalId) {
        let actions = self.parser.table.actions(state, lookahead);
        for (index, &first) in actions.iter().enumerate() {
            for &second in &actions[index + 1..] {
                self.enqueue(ParserPair::at_conflict(state, lookahead, [first, second]));
            }
        }
    }

    fn enqueue(&mut self, pair: ParserPair) {
        self.moves += 1 + pair.entry_count() / ENTRIES_PER_MOVE;
        // Past the limit the queue must not run empty, or the search would seem to have finished.
        if self.moves <= MAX_MOVES || self.queue.is_empty() {
            let key = QueueKey { length: pair.length(), arrival: self.moves };
            self.queue.insert(key, pair);
        }
    }

    /// Runs one round. If the moves run out, it returns the length of the next pair in the queue.
    fn run(&mut self) -> Option<i32> {
        while let Some((key, pair)) = self.queue.pop_first() {
            if self.moves > MAX_MOVES {
                return Some(key.length);
            }
            match pair.next_moves {
                [ParserMove::Read, ParserMove::Read] => self.read(&pair),
                [ParserMove::Reduce(first), ParserMove::Read] => self.reduce(pair, 0, first),
                [ParserMove::Read, ParserMove::Reduce(second)] => self.reduce(pair, 1, second),
                [ParserMove::Reduce(first), ParserMove::Reduce(second)] => {
                    // The shorter phrase comes first, so that neither parser overtakes the place
                    // where they meet.
                    let first_start = pair.start_of_last(0, self.right_length(first));
                    let second_start = pair.start_of_last(1, self.right_length(second));
                    if first_start >= second_start {
                        self.reduce(pair, 0, first);
                    } else {
                        self.reduce(pair, 1, second);
                    }
                }
            }
        }
        None
    }

    /// Lets one parser reduce, and queues the pair with each move that the parser can make next.
    fn reduce(&mut self, mut pair: ParserPair, side: Side, production: ProductionId) {
        let count = self.right_length(production);
        let Some(height) = pair.stacks[side].len().checked_sub(count) else {
            self.extend_below(&pair);
            return;
        };
        let start = pair.start_of_last(side, count);
        let popped = pair.stacks[side].drain(height..);
        let children = popped.map(|symbol| symbol.tree).collect();
        let branch = self.found.intern(Branch { production, children });
        pair.mark_used(side, production);

        let left = self.left_side(production);
        match self.recent_phrase(&pair, 1 - side, start, left) {
            Some(other) if other != branch => {
                let mut readings = [other; 2];
                readings[side] = branch;
                self.record_ambiguity(readings, &pair.used);
                return;
            }
            // Both have made the same tree, and another pair has read this phrase whole.
            Some(_) if start < pair.end => return,
            _ => {}
        }

        let phrase = RecentPhrase { side, start, branch };
        pair.recent_phrases.push(phrase);
        let state = self.parser.table.goto(pair.state(side), left);
        pair.stacks[side].push(StackedSymbol { state, start, tree: PartialTree::Branch(branch) });
        if count == 0 {
            pair.empty_phrases += 1;
        }
        for next_move in self.possible_moves(state, pair.lookahead) {
            pair.next_moves[side] = next_move;
            self.enqueue(pair.clone());
        }
    }

    /// The phrase of a nonterminal that one parser has made of the symbols from `start` on, if any.
    fn recent_phrase(
        &self,
        pair: &ParserPair,
        side: Side,
        start: Offset,
        nonterminal: NonterminalId,
    ) -> Option<BranchId> {
        pair.recent_phrases
            .iter()
            .filter(|phrase| phrase.side == side && phrase.start == start)
            .map(|phrase| phrase.branch)
            .find(|&branch| self.left_side(self.found.branch(branch).production) == nonterminal)
    }

    fn record_ambiguity(&mut self, readings: [BranchId; 2], used: &UsedProductions) {
        let productions = readings.map(|id| self.found.branch(id).production);
        if self.pass_checkpoint(Checkpoint::Met(productions), used) {
            self.found.pairs.push(readings);
        }
    }

    /// Puts one more symbol under both stacks, in each way that the table allows.
    fn extend_below(&mut self, pair: &ParserPair) {
        for transition in self.transitions.incoming[pair.bottom].clone() {
            self.enqueue(pair.extended_below(transition));
        }
    }

    /// Lets both parsers read the next token, or a whole phrase that starts with it.
    fn read(&mut self, pair: &ParserPair) {
        let mut symbols: Vec<_> = self.transitions.gotos[pair.state(0)]
            .iter()
            .filter(|&&nonterminal| self.parser.can_start(nonterminal, pair.lookahead))
            .map(|&nonterminal| Symbol::Nonterminal(nonterminal))
            .collect();
        symbols.push(Symbol::Terminal(pair.lookahead));

        let mut is_postponed = false;
        for symbol in symbols {
            let states = [0, 1].map(|side| self.parser.state_after(pair.state(side), symbol));
            let [Some(first), Some(second)] = states else {
                continue;
            };

            let are_in_same_phrase =
                first == second && pair.agree_on_last(self.transitions.max_symbols_read[first] - 1);
            if are_in_same_phrase && let Some(postponed) = &mut self.postponed {
                if !is_postponed {
                    is_postponed = true;
                    postponed.push(pair.clone());
                }
                continue;
            }

            let next_pair = pair.after_reading(symbol, [first, second]);
            self.moves += 1;
            if self.pass_checkpoint(Checkpoint::Read(next_pair.shape()), &next_pair.used) {
                self.enqueue_with_each_lookahead(&next_pair);
            }
        }
    }

    /// Queues a pair with each token that can come next, and each two moves before that token.
    fn enqueue_with_each_lookahead(&mut self, pair: &ParserPair) {
        for lookahead in self.parser.table.terminals() {
            for first in self.possible_moves(pair.state(0), lookahead) {
                for second in self.possible_moves(pair.state(1), lookahead) {
                    let mut next_pair = pair.clone();
                    next_pair.lookahead = lookahead;
                    next_pair.next_moves = [first, second];
                    self.enqueue(next_pair);
                }
            }
        }
    }

    /// What a parser can do next. Where a phrase may begin with an empty one, the parser can also
    /// read that phrase whole.
    fn possible_moves(&self, state: StateId, lookahead: TerminalId) -> Vec<ParserMove> {
        let actions = self.parser.table.actions(state, lookahead);
        let mut moves: Vec<_> = actions.iter().copied().map(ParserMove::from).collect();
        let makes_empty_phrase = |next_move: &ParserMove| match *next_move {
            ParserMove::Reduce(production) => self.right_length(production) == 0,
            ParserMove::Read => false,
        };
        if !moves.contains(&ParserMove::Read) && moves.iter().any(makes_empty_phrase) {
            moves.push(ParserMove::Read);
        }
        moves
    }

    /// Records that a pair has reached a checkpoint, and returns whether it is to go on. It is if
    /// it has used a production that no earlier pair there has, for that may bring new dependences.
    fn pass_checkpoint(&mut self, checkpoint: Checkpoint, used: &UsedProductions) -> bool {
        let known = self.seen.entry(checkpoint).or_default();
        let count_before = known.len();
        known.extend(used);
        known.len() > count_before
    }

    fn left_side(&self, production: ProductionId) -> NonterminalId {
        self.parser.grammar.productions[production].left
    }

    fn right_length(&self, production: ProductionId) -> usize {
        self.parser.grammar.productions[production].right.len()
    }
}
