//! Following several readings at once: Tomita's parser, with Farshi's care for empty rules.
//!
//! A fork opens on top of the deterministic stack, and takes tokens until one stack is left. Then
//! it *joins*: that stack replaces the top of the deterministic one, and the builder hears how it
//! came about. Readings that have died leave no trace, and those that have met are one phrase of
//! the forest. These are the stacks for the statement `1 + 2 + 3;`, where `<e> ::= <e> "+" <e>`:
//!
//! ```text
//! at the second "+"     <e> "+" <e>                the deterministic stack
//!
//! after 3               <e> "+" 3                  1 + 2 was reduced
//!                       <e> "+" <e> "+" 3          "+" was shifted
//!
//! after ";"             <e> ";"                    one stack, whose <e> has two readings
//! ```

mod cache;
mod gss;
mod join;
mod reduce;

pub(super) use self::cache::ForkCache;
use self::gss::{Gss, GssMark, NodeId, Vertex};
pub(super) use self::join::{Join, JoinWalk};
use self::reduce::Detour;
use super::{Action, Forest, ForestId, ForestNode, StackEntry, StateId, Syntax};
use crate::scan::Token;

/// The steps that any fork may take. A step is a phrase or a part of one, in any reading.
pub(super) const FREE_STEPS: usize = 4_000_000;
/// The steps that each of its tokens adds to that.
pub(super) const STEPS_PER_TOKEN: usize = 100;
/// The steps that no fork may pass, however many tokens it has.
pub(super) const MAX_STEPS: usize = 64_000_000;

/// What a parser has made of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Shifted,
    /// The token is the end of the input, and that is complete.
    Accepted,
    /// The token fits no reading.
    Stuck,
    /// The fork has passed its limit on steps.
    TooLarge,
}

/// A GLR parser that goes on from a deterministic stack. Its methods take that stack, which must
/// stay as it is from [`Fork::open`] until the fork joins.
pub(super) struct Fork<'a> {
    syntax: &'a Syntax,
    gss: Gss,
    progress: ForkProgress,
    pub forest: Forest,
    /// The leaves of the forest for the entries of the deterministic stack, from the top down, as
    /// far as they were needed.
    held_leaves: Vec<ForestId>,
    /// The symbols of the path that is being walked, last first.
    path: Vec<ForestId>,
    /// The branches of that path that are yet to be walked.
    detours: Vec<Detour>,
    /// The shifts that the current token allows. They wait until all its reductions are done.
    shifts: Vec<PendingShift>,
    /// The one node that the last token has left, if there is just one way down from it.
    survivor: Option<NodeId>,
}

/// How far a fork has got, between two tokens.
#[derive(Clone, Copy, Default)]
struct ForkProgress {
    /// The offset at which the last token ended.
    last_end: u32,
    steps: usize,
    tokens: usize,
}

#[derive(Clone, Copy)]
struct PendingShift {
    from: NodeId,
    to: StateId,
}

/// A moment between two tokens to which a fork can go back. The default is the empty fork.
#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint {
    progress: ForkProgress,
    gss: GssMark,
    // These are the lengths of vectors.
    held_leaves: usize,
    forest_nodes: usize,
    readings: usize,
    children: usize,
}

impl ForkProgress {
    #[inline]
    fn is_over_limit(&self) -> bool {
        self.steps > MAX_STEPS.min(FREE_STEPS + STEPS_PER_TOKEN * self.tokens)
    }
}

impl<'a> Fork<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self {
            syntax,
            gss: Gss::new(&syntax.table),
            progress: ForkProgress::default(),
            forest: Forest::default(),
            held_leaves: Vec::new(),
            path: Vec::new(),
            detours: Vec::new(),
            shifts: Vec::new(),
            survivor: None,
        }
    }

    /// Starts afresh on top of a stack, whose last token ended at `last_end`.
    pub fn open(&mut self, stack: &[StackEntry], last_end: u32) {
        self.rewind(Checkpoint::default());
        self.progress.last_end = last_end;

        // The top entry becomes a node, because reductions start only from nodes.
        let top = stack.len() - 1;
        let root = self.gss.node_for(stack[top].state);
        let symbol = self.held_leaf(0);
        self.gss
            .add_edge(root, Vertex::Entry(top as u32 - 1), symbol);
    }

    /// How many steps the fork has taken since it was opened.
    pub fn steps(&self) -> usize {
        self.progress.steps
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            progress: self.progress,
            gss: self.gss.mark(),
            held_leaves: self.held_leaves.len(),
            forest_nodes: self.forest.nodes.len(),
            readings: self.forest.readings.len(),
            children: self.forest.children.len(),
        }
    }

    /// Goes back to a checkpoint. Truncating is enough: a node that a token leads to gains no more
    /// edges, so only what is newer than a checkpoint ever changes.
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.progress = checkpoint.progress;
        self.gss.rewind(checkpoint.gss);
        self.held_leaves.truncate(checkpoint.held_leaves);
        self.forest.nodes.truncate(checkpoint.forest_nodes);
        self.forest.readings.truncate(checkpoint.readings);
        self.forest.children.truncate(checkpoint.children);
    }

    /// Does all the reductions that a token allows, and shifts it.
    pub fn advance(&mut self, stack: &[StackEntry], token: &Token) -> Outcome {
        self.gss.clear_edge_index();
        self.shifts.clear();
        self.survivor = None;

        // The nodes and the edges of the level are two work lists, to which reductions add.
        let mut node = self.gss.level.first_node;
        let mut edge = self.gss.level.first_edge;
        while edge < self.gss.edges.next_idx() {
            while node < self.gss.nodes.next_idx() {
                self.act_on_node(stack, node, token);
                node += 1;
            }
            self.reduce_through(stack, edge, token);
            if self.progress.is_over_limit() {
                return Outcome::TooLarge;
            }
            edge += 1;
        }

        if self.survivor.is_some() {
            Outcome::Accepted
        } else if self.shifts.is_empty() {
            Outcome::Stuck
        } else {
            self.shift(token);
            Outcome::Shifted
        }
    }

    /// Takes those actions of a node that follow no edge: shifting, accepting, and reducing by an
    /// empty production.
    #[inline]
    fn act_on_node(&mut self, stack: &[StackEntry], node: NodeId, token: &Token) {
        for &action in self.actions(node, token) {
            match action {
                Action::Shift(state) => self.shifts.push(PendingShift { from: node, to: state }),
                Action::Accept => self.survivor = Some(node),
                Action::Reduce(production) if self.length_of(production) == 0 => {
                    self.reduce_empty(stack, production, node, token);
                }
                Action::Reduce(_) => {}
            }
        }
    }

    #[inline]
    fn actions(&self, node: NodeId, token: &Token) -> &'a [Action] {
        self.syntax
            .table
            .actions(self.gss.nodes[node].state, token.terminal)
    }

    /// Starts the next level with the nodes to which the pending shifts lead.
    fn shift(&mut self, token: &Token) {
        self.gss.start_level();
        self.progress.last_end = token.end;
        self.progress.tokens += 1;
        self.progress.steps += self.shifts.len();

        let leaf = self.forest.nodes.push(ForestNode::Token(*token));
        for shift in &self.shifts {
            let head = self.gss.node_for(shift.to);
            self.gss.add_edge(head, Vertex::Node(shift.from), leaf);
        }

        let head = self.gss.level.first_node;
        if self.shifts.len() == 1 && self.gss.has_one_way_down(head) {
            self.survivor = Some(head);
        }
    }

    /// The leaf of the forest for the entry at this depth of the deterministic stack.
    #[inline]
    fn held_leaf(&mut self, depth: usize) -> ForestId {
        while self.held_leaves.len() <= depth {
            let leaf = ForestNode::Held(self.held_leaves.len() as u32);
            self.held_leaves.push(self.forest.nodes.push(leaf));
        }
        self.held_leaves[depth]
    }

    /// How many entries at the top of the deterministic stack the fork has looked at.
    fn entries_read(&self) -> usize {
        self.held_leaves.len() + 1
    }

    /// For each node of the current level, the states on one way down from it, top first.
    pub fn stacks(
        &self,
        stack: &[StackEntry],
    ) -> impl Iterator<Item = impl Iterator<Item = StateId>> {
        self.gss.level_nodes().map(move |head| {
            let head = Vertex::Node(NodeId::new(head));
            let way_down = std::iter::successors(Some(head), |&vertex| self.gss.below(vertex));
            way_down.map(|vertex| self.gss.state(stack, vertex))
        })
    }
}
