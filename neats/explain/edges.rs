//! The edges of the DAG. A node of a flow that is no item of its own stands for what it reads.

use indexmap::IndexSet;
use neats_runtime::inspect::{Child, PhraseId};
use rustc_hash::FxHashSet;

use super::explanation::ItemId;
use super::{Explainer, symbol_of};
use crate::flow::{Captures, Choices, NodeId, NodeKind, Operand, Term};
use crate::lower::Content;

/// Where the needs of an item are found.
pub(super) enum Reads {
    /// An applied position that has this node's value.
    Position(NodeId),
    /// The item is the node.
    Inside(NodeId),
    Nodes(Vec<NodeId>),
}

impl<'a> Explainer<'a> {
    /// Gives each item its needs. Returns those that were not computed, whose needs are only possible ones.
    pub(super) fn link(&mut self) -> FxHashSet<ItemId> {
        let mut guessed = FxHashSet::default();
        for (item, phrase, reads) in std::mem::take(&mut self.unlinked) {
            let (mut pending, mut is_guess) = (Vec::new(), false);
            match &reads {
                Reads::Position(node) => pending.push((phrase, *node)),
                Reads::Inside(node) => is_guess = self.push_reads(phrase, *node, &mut pending),
                Reads::Nodes(nodes) => {
                    pending.extend(nodes.iter().rev().map(|&node| (phrase, node)))
                }
            }
            let (mut needs, mut seen) = (IndexSet::new(), IndexSet::new());
            while let Some((phrase, node)) = pending.pop() {
                if let Some(owner) = self.owner(phrase, node) {
                    needs.extend(self.reading_behind(phrase, node).into_iter().chain([owner]));
                } else if seen.insert((phrase, node)) {
                    is_guess |= self.push_reads(phrase, node, &mut pending);
                }
            }
            let own = if let Reads::Inside(node) = reads {
                Some((phrase, node))
            } else {
                None
            };
            let captured = own
                .into_iter()
                .chain(seen.iter().copied().filter(|(its, _)| *its == phrase));
            let captures: IndexSet<_> = captured
                .flat_map(|(_, node)| self.captures(phrase, node))
                .collect();
            self.out.items[item].captures = captures.difference(&needs).copied().collect();
            guessed.extend(is_guess.then_some(item));
            self.out.items[item].is_copy =
                matches!(reads, Reads::Position(_)) && seen.is_empty() && needs.len() == 1;
            self.out.items[item].needs = needs.into_iter().collect();
        }
        guessed
    }

    /// The item that a node of a phrase is, if any.
    pub(super) fn owner(&self, id: PhraseId, node: NodeId) -> Option<ItemId> {
        match self.flow(id).nodes[node].kind {
            NodeKind::Inherited(index) => self.phrases[id].inherited.get(index).copied(),
            NodeKind::Synthesized { child, position } => {
                match self.inspection.phrases[id].children[child] {
                    Child::Phrase(child) => self.phrases[child].synthesized.get(position).copied(),
                    Child::Token { .. } => self.out.symbols
                        [self.out.symbols[symbol_of(id)].children[child]]
                        .items
                        .first()
                        .copied(),
                }
            }
            _ => self.phrases[id]
                .locals
                .iter()
                .find(|(its, _)| *its == node)
                .map(|&(_, item)| item),
        }
    }

    /// The items that the `fn`s in a node mention.
    fn captures(&self, id: PhraseId, node: NodeId) -> Vec<ItemId> {
        let flow = self.flow(id);
        let mut choices = Choices::default();
        match flow.nodes[node].kind {
            NodeKind::Choice(_) => return Vec::new(),
            NodeKind::Select { choice, .. } => {
                let chosen = self.instance(id, choice).and_then(|choice| choice.value);
                let Some(chosen) = chosen.filter(|chosen| !chosen.is_spoiled()) else {
                    return Vec::new();
                };
                choices = choices.with(flow, flow.decision_of(choice), chosen.signed() as usize);
            }
            _ => {}
        }
        let mut items = Vec::new();
        for operand in flow.operands(node, &choices) {
            let Operand::Term(term) = operand else {
                continue;
            };
            term.walk(&mut |inner| {
                if let Term::Lambda { body, .. } = inner {
                    let captured = body.needs(Captures::Ignored);
                    items.extend(captured.into_iter().filter_map(|node| self.owner(id, node)));
                }
            });
        }
        items
    }

    /// An attribute of an ambiguous child waits for the choice of its reading.
    fn reading_behind(&self, id: PhraseId, node: NodeId) -> Option<ItemId> {
        let NodeKind::Synthesized { child, .. } = self.flow(id).nodes[node].kind else {
            return None;
        };
        self.phrases[self.inspection.phrases[id].children[child].phrase()?].reading
    }

    /// The nodes among these instances of a phrase.
    pub(super) fn nodes<'i>(
        &self,
        id: PhraseId,
        instances: &'i [usize],
    ) -> impl Iterator<Item = NodeId> + use<'a, 'i> {
        let contents = self.contents(id);
        instances.iter().filter_map(|&index| {
            if let Content::Node(node) = contents[index] {
                Some(node)
            } else {
                None
            }
        })
    }

    /// Pushes what a node read, the first on top. If it never ran, that is all it may read, and true is returned.
    fn push_reads(
        &self,
        id: PhraseId,
        node: NodeId,
        pending: &mut Vec<(PhraseId, NodeId)>,
    ) -> bool {
        let bottom = pending.len();
        let instance = self
            .instance(id, node)
            .filter(|it| it.value.is_some() || !it.reads.is_empty());
        match instance {
            Some(instance) => instance.reads.iter().for_each(|&(phrase, index)| {
                pending.extend(self.nodes(phrase, &[index]).map(|node| (phrase, node)));
            }),
            None => {
                let needs = self
                    .flow(id)
                    .needs(node, &Choices::default(), Captures::Ignored);
                pending.extend(needs.into_iter().map(|node| (id, node)));
            }
        }
        pending[bottom..].reverse();
        instance.is_none()
    }
}
