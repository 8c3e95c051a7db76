//! The choice among the readings of an ambiguous phrase, by visits that only check.

use rustc_hash::FxHashMap;

use super::record::Node;
use super::run::Run;
use crate::limits;
use crate::values::word::Word;

/// What trials have found. As in the DAG evaluator, a verdict is remembered by the inherited attributes.
#[derive(Default)]
pub(super) struct Verdicts {
    all: Vec<Verdict>,
    /// For each phrase and kind of trial, the last verdict.
    latest: FxHashMap<(Node, u32), usize>,
    /// The inherited attributes of each verdict and, if a reading holds, its synthesized ones.
    attributes: Vec<Word>,
}

#[derive(Clone, Copy)]
struct Verdict {
    reading: Option<Node>,
    attributes: usize,
    earlier: Option<usize>,
}

impl Run<'_> {
    /// The reading to take and, if it had to be tried, its synthesized attributes.
    ///
    /// `fits` tests the left sides of a production. `trial` checks a phrase, and `kind` is its number.
    #[inline]
    pub fn choose<const S: usize>(
        &mut self,
        node: Node,
        kind: u32,
        inherited: &[Word],
        fits: impl Fn(&Self, u32) -> bool,
        trial: impl Fn(&mut Self, Node) -> Option<[Word; S]>,
    ) -> Option<(Node, Option<[Word; S]>)> {
        let words = &self.record[node as usize..];
        let readings: &[[u32; 2]] = words[2..][..2 * words[1] as usize].as_chunks().0;
        let mut fitting = readings
            .iter()
            .filter(|[production, _]| fits(self, *production));
        let [_, first] = *fitting.next()?;
        if fitting.next().is_none() {
            return Some((first, None));
        }
        let mut trial = |run: &mut Self, reading| trial(run, reading).map(Vec::from);
        let verdict = match self.known_verdict((node, kind), inherited)? {
            Some(known) => known,
            None => self.try_readings((node, kind), inherited, readings, &mut trial)?,
        };
        let synthesized = &self.verdicts.attributes[verdict.attributes + inherited.len()..];
        Some((verdict.reading?, synthesized.first_chunk().copied()))
    }

    fn known_verdict(&mut self, key: (Node, u32), inherited: &[Word]) -> Option<Option<Verdict>> {
        let mut next = self.verdicts.latest.get(&key).copied();
        for _ in 0..limits::CONTEXTS {
            self.tick()?;
            let Some(verdict) = next.map(|index| self.verdicts.all[index]) else {
                return Some(None);
            };
            let mut pairs = inherited
                .iter()
                .zip(&self.verdicts.attributes[verdict.attributes..]);
            if pairs.all(|(&one, &other)| one == other || self.heap.equal(one, other) == Word::TRUE)
            {
                return Some(Some(verdict));
            }
            next = verdict.earlier;
        }
        self.give_up()
    }

    fn try_readings(
        &mut self,
        key: (Node, u32),
        inherited: &[Word],
        readings: &[[u32; 2]],
        trial: &mut dyn FnMut(&mut Self, Node) -> Option<Vec<Word>>,
    ) -> Option<Verdict> {
        let mut best: Option<(u32, Node, Vec<Word>)> = None;
        for &[production, reading] in readings {
            let rules = &self.program.plans[production as usize].decisions[0].alternatives;
            if best
                .as_ref()
                .is_some_and(|(least, ..)| *least < rules[0].rank)
            {
                break;
            }
            self.tick()?;
            let mark = self.mark();
            let synthesized = trial(self, reading);
            self.release_states(mark);
            let Some(synthesized) = synthesized else {
                continue;
            };
            let rank = rules[if rules.len() > 1 { self.rule } else { 0 }].rank;
            match best {
                Some((least, ..)) if least < rank => {}
                // Whether this is an error depends on the readings around it.
                Some((least, ..)) if least == rank => return self.give_up(),
                _ => best = Some((rank, reading, synthesized)),
            }
        }
        self.pin();
        let Verdicts { all, latest, attributes } = &mut self.verdicts;
        let reading = best.as_ref().map(|(_, reading, _)| *reading);
        let verdict = Verdict {
            reading,
            attributes: attributes.len(),
            earlier: latest.insert(key, all.len()),
        };
        attributes.extend(
            inherited
                .iter()
                .chain(best.iter().flat_map(|(.., synthesized)| synthesized)),
        );
        all.push(verdict);
        Some(verdict)
    }
}
