//! The order of evaluation.
//!
//! This is the recursive scan of the DAG (Watt and Madsen, section 5.4), done again over the edges
//! that the translation followed. Unlike the translation, it also passes through the copies.

use index_vec::{IndexVec, index_vec};
use neats_runtime::inspect::{Child, Inspection, Outcome, PhraseId};
use rustc_hash::FxHashSet;

use super::explainer::{Explainer, symbol_of};
use super::explanation::{DagVertex, DagVertexId, OutputNode, VertexKind};

/// How many cycles are kept. Each may be as long as the input.
const MOST_CYCLES: usize = 100;

/// What a phrase is checked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Checking {
    /// To accept or reject the input.
    Input,
    /// To try one reading. An ambiguous phrase inside it counts by the verdict of its own trials.
    Trial,
}

/// A step of a walk that checks each phrase after those inside it.
enum TreeStep {
    Enter(PhraseId),
    Leave(PhraseId),
}

impl Explainer<'_> {
    /// Finds the steps, the cycles and the output of the explanation. The needs of the `guessed`
    /// vertices were never followed.
    pub fn find_order(&mut self, guessed: &FxHashSet<DagVertexId>) {
        let checks = self.checks_under(Inspection::ROOT, Checking::Input);
        let results = &self.phrases[Inspection::ROOT].synthesized;
        let mut walked = self.needed_by_output();

        let mut scan = DagScan::new(&self.explanation.vertices, guessed);
        for &vertex in checks.iter().chain(results).chain(&walked) {
            scan.evaluate(vertex);
        }
        let DagScan { steps, cycles, .. } = scan;
        self.explanation.steps = steps;
        self.explanation.cycles = cycles;

        self.explanation.output = if self.explanation.target.is_some() {
            walked.retain(|&vertex| self.vertex(vertex).kind == VertexKind::Output);
            walked
        } else {
            results.clone()
        };
    }

    /// The checks of the input rules in a phrase and all inside it, in order.
    pub fn checks_under(&self, root: PhraseId, checking: Checking) -> Vec<DagVertexId> {
        let is_trial = checking == Checking::Trial;
        let mut checks = Vec::new();
        let mut pending = vec![TreeStep::Enter(root)];
        while let Some(step) = pending.pop() {
            match step {
                TreeStep::Leave(phrase) => checks.extend(&self.phrases[phrase].input_checks),
                TreeStep::Enter(phrase) => {
                    let inspected = &self.inspection.phrases[phrase];
                    let is_on_trial = is_trial && phrase == root;
                    if let Some(ambiguity) = &inspected.ambiguity
                        && !is_on_trial
                    {
                        checks.extend(self.phrases[phrase].reading);
                        if is_trial && ambiguity.outcome != Outcome::Untried {
                            continue;
                        }
                    }
                    pending.push(TreeStep::Leave(phrase));
                    let children = inspected.children.iter().filter_map(Child::phrase);
                    pending.extend(children.rev().map(TreeStep::Enter));
                }
            }
        }
        checks
    }

    /// What the walk of the output tree needs, in order: its checks and its output symbols.
    fn needed_by_output(&self) -> Vec<DagVertexId> {
        let mut needed = Vec::new();
        let mut pending = vec![OutputNode::Phrase(symbol_of(Inspection::ROOT))];
        while let Some(node) = pending.pop() {
            match node {
                OutputNode::Emitted(vertex) => needed.push(vertex),
                OutputNode::Phrase(symbol) => {
                    needed.extend(&self.phrases[symbol.index()].output_checks);
                    if let Some(children) = &self.explanation.symbols[symbol].output {
                        pending.extend(children.iter().rev());
                    }
                }
            }
        }
        needed
    }
}

/// A depth-first scan of the DAG. It keeps its own stack, as a chain may be as long as the input.
struct DagScan<'s> {
    vertices: &'s IndexVec<DagVertexId, DagVertex>,
    guessed: &'s FxHashSet<DagVertexId>,
    progress: IndexVec<DagVertexId, ScanProgress>,
    /// The busy vertices. Each needs the next.
    path: Vec<BusyVertex<'s>>,
    steps: Vec<DagVertexId>,
    cycles: Vec<Vec<DagVertexId>>,
}

#[derive(Clone, Copy)]
enum ScanProgress {
    Waiting,
    Busy,
    Done,
}

/// A vertex that waits for its needs.
struct BusyVertex<'s> {
    vertex: DagVertexId,
    remaining_needs: std::slice::Iter<'s, DagVertexId>,
}

impl<'s> DagScan<'s> {
    fn new(
        vertices: &'s IndexVec<DagVertexId, DagVertex>,
        guessed: &'s FxHashSet<DagVertexId>,
    ) -> Self {
        Self {
            vertices,
            guessed,
            progress: index_vec![ScanProgress::Waiting; vertices.len()],
            path: Vec::new(),
            steps: Vec::new(),
            cycles: Vec::new(),
        }
    }

    /// Adds a vertex to the steps, after all that it needs.
    fn evaluate(&mut self, root: DagVertexId) {
        self.need(root);
        while let Some(busy) = self.path.last_mut() {
            if let Some(&needed) = busy.remaining_needs.next() {
                self.need(needed);
            } else {
                self.progress[busy.vertex] = ScanProgress::Done;
                self.steps.push(busy.vertex);
                self.path.pop();
            }
        }
    }

    /// Starts on a vertex that is waiting. To need one that is busy closes a cycle.
    fn need(&mut self, vertex: DagVertexId) {
        match self.progress[vertex] {
            ScanProgress::Waiting => {
                let needs: &[DagVertexId] = if self.guessed.contains(&vertex) {
                    &[]
                } else {
                    &self.vertices[vertex].needs
                };
                self.progress[vertex] = ScanProgress::Busy;
                self.path
                    .push(BusyVertex { vertex, remaining_needs: needs.iter() });
            }
            ScanProgress::Busy if self.cycles.len() < MOST_CYCLES => {
                let path = self.path.iter().map(|busy| busy.vertex);
                self.cycles
                    .push(path.skip_while(|&busy| busy != vertex).collect());
            }
            ScanProgress::Busy | ScanProgress::Done => {}
        }
    }
}
