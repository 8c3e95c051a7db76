//! The order of evaluation: the recursive scan of the DAG (Watt and Madsen, section 5.4), done again over
//! the edges that the translation followed. Unlike the translation, it also passes through the copies.

use index_vec::IndexVec;
use neats_runtime::inspect::{Inspection, Outcome, PhraseId};
use rustc_hash::FxHashSet;

use super::explanation::{ItemId, Kind, Member};
use super::{Explainer, symbol_of};

/// How many cycles are kept. Each may be as long as the input.
const CYCLES: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Busy,
    Done,
}

impl Explainer<'_> {
    /// The checks of a phrase and all inside it, in order. The trial of a reading takes the word of the
    /// trials inside it.
    pub(super) fn checks(&self, root: PhraseId, is_trial: bool) -> Vec<ItemId> {
        let (mut checks, mut pending) = (Vec::new(), vec![(root, false)]);
        while let Some((id, is_left)) = pending.pop() {
            let phrase = &self.inspection.phrases[id];
            if is_left {
                checks.extend(&self.phrases[id].checks[0]);
                continue;
            }
            if let Some(ambiguity) = phrase
                .ambiguity
                .as_ref()
                .filter(|_| !is_trial || id != root)
            {
                checks.extend(self.phrases[id].reading);
                if is_trial && ambiguity.outcome != Outcome::Untried {
                    continue;
                }
            }
            pending.push((id, true));
            pending.extend(
                phrase
                    .children
                    .iter()
                    .rev()
                    .filter_map(|child| Some((child.phrase()?, false))),
            );
        }
        checks
    }

    /// What the walk of the output tree needs, in order.
    fn walk(&self) -> Vec<ItemId> {
        let (mut items, mut pending) = (
            Vec::new(),
            vec![Member::Symbol(symbol_of(Inspection::ROOT))],
        );
        while let Some(part) = pending.pop() {
            match part {
                Member::Item(item) => items.push(item),
                Member::Symbol(symbol) => {
                    items.extend(&self.phrases[symbol.index()].checks[1]);
                    pending.extend(self.out.symbols[symbol].output.iter().flatten().rev());
                }
            }
        }
        items
    }

    /// The needs of the `guessed` items were never followed.
    pub(super) fn scan(&mut self, guessed: &FxHashSet<ItemId>) {
        let (attributes, walk) = (&self.phrases[Inspection::ROOT].synthesized, self.walk());
        let roots = [&self.checks(Inspection::ROOT, false)[..], attributes, &walk].concat();
        let out = &mut self.out;
        out.output = match out.target {
            Some(_) => walk
                .into_iter()
                .filter(|&item| out.items[item].kind == Kind::Output)
                .collect(),
            None => attributes.clone(),
        };
        let mut progress =
            IndexVec::<ItemId, _>::from_vec(vec![Progress::Waiting; out.items.len()]);
        let mut path: Vec<(ItemId, usize)> = Vec::new();
        for root in roots {
            let mut next = Some(root);
            loop {
                match next.map(|item| (item, progress[item])) {
                    Some((item, Progress::Waiting)) => {
                        progress[item] = Progress::Busy;
                        path.push((item, 0));
                    }
                    Some((item, Progress::Busy)) if out.cycles.len() < CYCLES => {
                        out.cycles.push(
                            path.iter()
                                .map(|step| step.0)
                                .skip_while(|&step| step != item)
                                .collect(),
                        );
                    }
                    Some(_) => {}
                    None => {
                        let Some((item, _)) = path.pop() else { break };
                        progress[item] = Progress::Done;
                        out.steps.push(item);
                    }
                }
                next = path
                    .last_mut()
                    .filter(|(item, _)| !guessed.contains(item))
                    .and_then(|(item, done)| {
                        *done += 1;
                        out.items[*item].needs.get(*done - 1).copied()
                    });
            }
        }
    }
}
