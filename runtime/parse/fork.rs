//! Following several readings at once: Tomita's parser, with Farshi's care for empty rules.
//!
//! ```text
//!   the deterministic stack         the graph-structured stack
//!   0 ◀── 1 ◀── 2 ◀── 3 ◀────────── root ◀── a ◀──┐
//!               ▲                                  ├── head
//!               └────────────────────────── b ◀───┘
//! ```
//!
//! The entries of the deterministic stack are nodes as they stand, so nothing is copied. The nodes made
//! between two tokens are a *level*, with one node for each state. Each edge has a node of the forest to
//! itself, so the phrases that start from one stack and end at one token are packed, and no others. A path is
//! reduced when the newest of its edges has its turn, which is once: no reading comes twice.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::driver::Entry;
use super::settlement::Settlement;
use super::{Action, Forest, ForestId, ForestNode, Reading, StateId, Syntax};
use crate::ids::ProductionId;
use crate::scan::Token;

/// The steps that one fork may take: so many, and so many for each token, but never more than the last.
/// A step is a phrase or a part of one, in any reading.
pub(super) const FREE_STEPS: usize = 4_000_000;
pub(super) const STEPS_PER_TOKEN: usize = 100;
pub(super) const MOST_STEPS: usize = 64_000_000;

/// The edges of a node are searched one by one while there are fewer than this.
const FEW: u32 = 8;

crate::index_types! {
    /// A node of the graph-structured stack.
    NodeId;
    /// An edge of it. Ids rise with time.
    EdgeId;
}

const NO_EDGE: EdgeId = EdgeId::from_raw_unchecked(u32::MAX);

/// A node, or an entry of the deterministic stack by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Place {
    Entry(u32),
    Node(NodeId),
}

#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    newest: EdgeId,
    edges: u32,
    /// An empty phrase lies on top of it.
    under_empty: bool,
    /// There is one way down from it. Known when its level is complete.
    linear: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    from: NodeId,
    to: Place,
    symbol: ForestId,
    /// The next older edge of the same node.
    older: EdgeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Shifted,
    Accepted,
    Stuck,
    TooLarge,
}

/// How far a fork has got, between two tokens.
#[derive(Clone, Copy)]
struct Progress {
    /// The first node and edge of the current level.
    level: NodeId,
    level_edges: EdgeId,
    /// Where the last token ended.
    end: u32,
    steps: usize,
    tokens: usize,
}

/// A moment to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    progress: Progress,
    lengths: [usize; 6],
}

pub(super) struct Fork<'a> {
    syntax: &'a Syntax,
    nodes: IndexVec<NodeId, Node>,
    edges: IndexVec<EdgeId, Edge>,
    progress: Progress,
    pub forest: Forest,
    /// The leaves for the entries of the deterministic stack, from the top, as far as they were needed.
    held: Vec<ForestId>,
    /// For each state, its node in the current level, or else anything.
    by_state: IndexVec<StateId, NodeId>,
    /// The edges of those nodes of the current level that have many.
    crowded: FxHashMap<(NodeId, Place), ForestId>,
    /// The symbols of the path that is being walked, last first.
    path: Vec<ForestId>,
    /// Edges still to walk, each with the length of the path before it and whether that has the new edge.
    detours: Vec<(EdgeId, usize, bool)>,
    shifts: Vec<(NodeId, StateId)>,
    /// The one node that is left, if there is one way down from it.
    settled: Option<NodeId>,
}

impl Progress {
    fn new(end: u32) -> Self {
        Self {
            level: NodeId::new(0),
            level_edges: EdgeId::new(0),
            end,
            steps: 0,
            tokens: 0,
        }
    }

    #[inline]
    fn is_too_large(&self) -> bool {
        self.steps > MOST_STEPS.min(FREE_STEPS + STEPS_PER_TOKEN * self.tokens)
    }
}

impl<'a> Fork<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self {
            syntax,
            nodes: IndexVec::new(),
            edges: IndexVec::new(),
            progress: Progress::new(0),
            forest: Forest::default(),
            held: Vec::new(),
            by_state: syntax.table.states().map(|_| NodeId::new(0)).collect(),
            crowded: FxHashMap::default(),
            path: Vec::new(),
            detours: Vec::new(),
            shifts: Vec::new(),
            settled: None,
        }
    }

    /// Starts afresh on top of a stack, which must stay as it is until one stack is left.
    pub fn open(&mut self, stack: &[Entry], end: u32) {
        self.rewind(Mark { progress: Progress::new(end), lengths: [0; 6] });
        let top = stack.len() - 1;
        let (root, leaf) = (self.node(stack[top].state), self.held(0));
        self.link(root, Place::Entry(top as u32 - 1), leaf);
    }

    pub fn steps(&self) -> usize {
        self.progress.steps
    }

    pub fn mark(&self) -> Mark {
        let Forest { nodes, readings, children } = &self.forest;
        let lengths = [
            self.nodes.len(),
            self.edges.len(),
            self.held.len(),
            nodes.len(),
            readings.len(),
            children.len(),
        ];
        Mark { progress: self.progress, lengths }
    }

    /// Only what is newer than a mark ever changes, as a node that a token leads to gains no more edges.
    pub fn rewind(&mut self, Mark { progress, lengths }: Mark) {
        self.progress = progress;
        self.nodes.truncate(lengths[0]);
        self.edges.truncate(lengths[1]);
        self.held.truncate(lengths[2]);
        self.forest.nodes.truncate(lengths[3]);
        self.forest.readings.truncate(lengths[4]);
        self.forest.children.truncate(lengths[5]);
    }

    /// Does all the reductions that a token allows, and shifts it.
    pub fn advance(&mut self, stack: &[Entry], token: &Token) -> Outcome {
        let table = &self.syntax.table;
        if !self.crowded.is_empty() {
            self.crowded = FxHashMap::default();
        }
        self.shifts.clear();
        self.settled = None;
        let (mut node, mut edge) = (self.progress.level, self.progress.level_edges);
        while edge < self.edges.next_idx() {
            while node < self.nodes.next_idx() {
                for &action in table.actions(self.nodes[node].state, token.terminal) {
                    match action {
                        Action::Shift(state) => self.shifts.push((node, state)),
                        Action::Accept => self.settled = Some(node),
                        Action::Reduce(id) if self.length(id) == 0 => {
                            self.path.clear();
                            self.nodes[node].under_empty = true;
                            self.reduce(stack, id, Place::Node(node), token.start);
                        }
                        Action::Reduce(_) => {}
                    }
                }
                node += 1;
            }
            self.reduce_through(stack, edge, token);
            if self.progress.is_too_large() {
                return Outcome::TooLarge;
            }
            edge += 1;
        }
        match self.settled {
            Some(_) => Outcome::Accepted,
            None if self.shifts.is_empty() => Outcome::Stuck,
            None => self.shift(token),
        }
    }

    fn shift(&mut self, token: &Token) -> Outcome {
        for node in (self.progress.level.index()..self.nodes.len()).map(NodeId::new) {
            self.nodes[node].linear = self.is_linear(node);
        }
        let progress = &mut self.progress;
        (progress.level, progress.level_edges) = (self.nodes.next_idx(), self.edges.next_idx());
        progress.end = token.end;
        progress.tokens += 1;
        progress.steps += self.shifts.len();
        let leaf = self.forest.nodes.push(ForestNode::Token(*token));
        for index in 0..self.shifts.len() {
            let (below, state) = self.shifts[index];
            let head = self.node(state);
            self.link(head, Place::Node(below), leaf);
        }
        self.settled = Some(self.progress.level)
            .filter(|&head| self.shifts.len() == 1 && self.is_linear(head));
        Outcome::Shifted
    }

    #[inline]
    fn is_linear(&self, node: NodeId) -> bool {
        self.nodes[node].edges == 1
            && match self.edges[self.nodes[node].newest].to {
                Place::Entry(_) => true,
                Place::Node(below) => self.nodes[below].linear,
            }
    }

    #[inline]
    fn length(&self, production: ProductionId) -> usize {
        self.syntax.grammar.productions[production].right.len()
    }

    /// Reduces along every path of which `new` is the newest edge.
    #[inline]
    fn reduce_through(&mut self, stack: &[Entry], new: EdgeId, token: &Token) {
        let from = self.edges[new].from;
        // Only through empty phrases can a path from another node of this level come here.
        let anywhere = self.nodes[from].under_empty;
        let heads = if anywhere {
            self.progress.level.index()..self.nodes.len()
        } else {
            from.index()..from.index() + 1
        };
        for head in heads.map(NodeId::new) {
            self.progress.steps += usize::from(anywhere);
            for &action in self
                .syntax
                .table
                .actions(self.nodes[head].state, token.terminal)
            {
                if let Action::Reduce(production) = action
                    && self.length(production) > 0
                {
                    let first = if anywhere {
                        self.nodes[head].newest
                    } else {
                        new
                    };
                    self.walk(stack, production, first, new, anywhere);
                }
            }
        }
    }

    /// Reduces by a production along the paths that start with `first` (or, if `or_older`, an older edge of
    /// its node), pass through `new`, and have no newer edge.
    #[inline]
    fn walk(
        &mut self,
        stack: &[Entry],
        production: ProductionId,
        first: EdgeId,
        new: EdgeId,
        or_older: bool,
    ) {
        let length = self.length(production);
        let mut next = Some((first, 0, false));
        while let Some((id, depth, passed)) = next.take().or_else(|| self.detours.pop()) {
            self.progress.steps += 1;
            if self.progress.is_too_large() {
                return self.detours.clear();
            }
            let edge = self.edges[id];
            if edge.older != NO_EDGE && (depth > 0 || or_older) {
                self.detours.push((edge.older, depth, passed));
            }
            let passed = passed || id == new;
            let stays = matches!(edge.to, Place::Node(below) if below >= self.progress.level);
            if id > new || !(passed || stays && depth + 1 < length) {
                continue;
            }
            self.path.truncate(depth);
            self.path.push(edge.symbol);
            let missing = length - depth - 1;
            let below = match edge.to {
                Place::Node(below) if missing > 0 => {
                    next = Some((self.nodes[below].newest, depth + 1, passed));
                    continue;
                }
                Place::Node(_) => edge.to,
                Place::Entry(index) => {
                    let depth = stack.len() - 1 - index as usize;
                    for depth in depth..depth + missing {
                        let leaf = self.held(depth);
                        self.path.push(leaf);
                    }
                    Place::Entry(index - missing as u32)
                }
            };
            let start = self.start(stack, self.path[length - 1]);
            self.reduce(stack, production, below, start);
        }
    }

    /// Adds the reading that [`Self::path`] is.
    #[inline]
    fn reduce(&mut self, stack: &[Entry], production: ProductionId, below: Place, start: u32) {
        let nonterminal = self.syntax.grammar.productions[production].left;
        let head = self.node(
            self.syntax
                .table
                .goto(self.state(stack, below), nonterminal),
        );
        self.progress.steps += 1 + self.path.len();

        let first = self.forest.children.len() as u32;
        self.forest.children.extend(self.path.iter().rev());
        let children = first..self.forest.children.len() as u32;
        let reading = self.forest.readings.len() as u32;
        let previous = match self
            .find(head, below)
            .map(|phrase| &mut self.forest.nodes[phrase])
        {
            Some(ForestNode::Phrase { last, .. }) => Some(std::mem::replace(last, reading)),
            _ => {
                let end = self.progress.end.max(start);
                let phrase = self.forest.nodes.push(ForestNode::Phrase {
                    nonterminal,
                    start,
                    end,
                    last: reading,
                });
                self.link(head, below, phrase);
                None
            }
        };
        self.forest
            .readings
            .push(Reading { production, children, previous });
    }

    /// The current level's node for a state, which is made if need be.
    #[inline]
    fn node(&mut self, state: StateId) -> NodeId {
        let known = self.by_state[state];
        if known < self.progress.level
            || self.nodes.get(known).is_none_or(|node| node.state != state)
        {
            let node = Node {
                state,
                newest: NO_EDGE,
                edges: 0,
                under_empty: false,
                linear: false,
            };
            self.by_state[state] = self.nodes.push(node);
        }
        self.by_state[state]
    }

    #[inline]
    fn link(&mut self, from: NodeId, to: Place, symbol: ForestId) {
        let node = &mut self.nodes[from];
        node.newest = self
            .edges
            .push(Edge { from, to, symbol, older: node.newest });
        node.edges += 1;
        if node.edges >= FEW {
            let unlisted = if node.edges == FEW { FEW } else { 1 };
            for edge in edges_from(&self.edges, node.newest).take(unlisted as usize) {
                self.crowded.insert((from, edge.to), edge.symbol);
            }
        }
    }

    #[inline]
    fn find(&self, from: NodeId, to: Place) -> Option<ForestId> {
        let node = &self.nodes[from];
        if node.edges >= FEW {
            return self.crowded.get(&(from, to)).copied();
        }
        edges_from(&self.edges, node.newest)
            .find(|edge| edge.to == to)
            .map(|edge| edge.symbol)
    }

    #[inline]
    fn held(&mut self, depth: usize) -> ForestId {
        while self.held.len() <= depth {
            self.held.push(
                self.forest
                    .nodes
                    .push(ForestNode::Held(self.held.len() as u32)),
            );
        }
        self.held[depth]
    }

    #[inline]
    fn state(&self, stack: &[Entry], place: Place) -> StateId {
        match place {
            Place::Entry(index) => stack[index as usize].state,
            Place::Node(node) => self.nodes[node].state,
        }
    }

    #[inline]
    fn start(&self, stack: &[Entry], symbol: ForestId) -> u32 {
        match self.forest.nodes[symbol] {
            ForestNode::Token(Token { start, .. }) | ForestNode::Phrase { start, .. } => start,
            ForestNode::Held(depth) => stack[stack.len() - 1 - depth as usize].start,
        }
    }

    /// If the last token left one stack, describes it and returns true.
    pub fn settle(&self, stack: &[Entry], settlement: &mut Settlement) -> bool {
        let Some(mut node) = self.settled else {
            return false;
        };
        settlement.symbols.clear();
        settlement.replaced = loop {
            let edge = self.edges[self.nodes[node].newest];
            settlement
                .symbols
                .push((self.nodes[node].state, edge.symbol));
            match edge.to {
                Place::Node(below) => node = below,
                Place::Entry(index) => break stack.len() - 1 - index as usize,
            }
        };
        true
    }

    /// How many entries of the deterministic stack have had a say.
    pub fn depth(&self) -> usize {
        self.held.len() + 1
    }

    /// The states on one way down from each head, top first.
    pub fn stacks(&self, stack: &[Entry]) -> impl Iterator<Item = impl Iterator<Item = StateId>> {
        (self.progress.level.index()..self.nodes.len()).map(move |head| {
            let below = |&place: &Place| match place {
                Place::Entry(index) => Some(Place::Entry(index - 1)).filter(|_| index > 1),
                // The oldest edge leads to an older node, so this ends.
                Place::Node(node) => {
                    let oldest = edges_from(&self.edges, self.nodes[node].newest).last()?;
                    Some(oldest.to).filter(|&to| to != Place::Entry(0))
                }
            };
            std::iter::successors(Some(Place::Node(NodeId::new(head))), below)
                .map(|place| self.state(stack, place))
        })
    }
}

#[inline]
fn edges_from(edges: &IndexVec<EdgeId, Edge>, newest: EdgeId) -> impl Iterator<Item = &Edge> {
    std::iter::successors(edges.get(newest), |edge| edges.get(edge.older))
}
