//! Attribute-directed parsing: the choice among the readings of an ambiguous phrase.
//!
//! A verdict depends only on the phrase and its inherited attributes, and is remembered by them. So
//! nested ambiguity costs time for each different context of a phrase, not for each way to reach it.

use index_vec::IndexVec;

use super::{Machine, Stop};
use crate::graph::{Graph, PhraseId, Template};
use crate::limits;
use crate::limits::Limit;
use crate::program::{Interface, ambiguous};
use crate::values::word::Word;

/// How the choice among the readings of a phrase came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Only this reading's left side fits, so it is taken whether it holds or not.
    Untried,
    Holds,
    /// Two readings under the same rule hold.
    Ambiguous,
    /// The copy is the reading whose errors are shown.
    NoneHolds,
    /// The choice depends on something spoiled.
    Unknown,
}

#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub outcome: Outcome,
    /// The index of the reading among the graph's templates.
    pub reading: u32,
    pub copy: Template,
    /// The record that the copy inherits from.
    pub owner: u32,
    /// The verdict on the same phrase in another context.
    pub earlier: Option<u32>,
}

pub(crate) struct Verdicts {
    all: Vec<Verdict>,
    latest: IndexVec<PhraseId, Option<u32>>,
    /// How far the graph may grow.
    most_slots: usize,
}

impl Verdicts {
    pub(super) fn new(graph: &Graph) -> Self {
        let most_slots = (graph.slots.len() + 4 * graph.stored.len() + limits::READING_WORDS)
            .min(limits::GRAPH_WORDS);
        Self {
            all: Vec::new(),
            latest: IndexVec::from_vec(vec![None; graph.phrases.len()]),
            most_slots,
        }
    }

    /// The verdict that a record's slot names, unless a cycle has spoiled that.
    pub fn get(&self, word: Word) -> Option<Verdict> {
        (!word.is_spoiled()).then(|| self.all[word.signed() as usize])
    }

    fn add(&mut self, verdict: Verdict) -> Word {
        self.all.push(verdict);
        Word::small_integer(self.all.len() as i64 - 1)
    }
}

impl<'a> Machine<'a> {
    fn interface(&self, record: usize) -> &'a Interface {
        &self.program.interfaces[self.program.plans[self.graph.plan(record)].nonterminal]
    }

    pub fn phrase_of(&self, record: usize) -> PhraseId {
        PhraseId::from_raw(self.graph.slots[record + ambiguous::READINGS as usize].signed() as u32)
    }

    pub(super) fn decide(&mut self, record: usize) -> Result<Word, Stop> {
        stacker::maybe_grow(128 << 10, 4 << 20, || {
            let readings = self.graph.phrases[self.phrase_of(record)].clone();
            let (mut first, mut others) = (None, Vec::new());
            for reading in readings.clone() {
                let fits = self.program.plans[self.graph.templates[reading as usize].plan].fits;
                if fits.map_or(Ok(Word::TRUE), |fits| self.run(fits, record))? != Word::FALSE {
                    others.extend(first.is_some().then_some(reading));
                    first = first.or(Some(reading));
                }
            }
            let first = first.unwrap_or(readings.start);
            if others.is_empty() {
                let verdict = self.untried(first, record)?;
                return Ok(self.verdicts.add(verdict));
            }
            if let Some(known) = self.known_verdict(record)? {
                return Ok(Word::small_integer(known.into()));
            }
            let (verdict, phrase) = (
                self.try_readings(first, &others, record)?,
                self.phrase_of(record),
            );
            let word = self
                .verdicts
                .add(Verdict { earlier: self.verdicts.latest[phrase], ..verdict });
            self.verdicts.latest[phrase] = Some(word.signed() as u32);
            Ok(word)
        })
    }

    /// Copies a reading into the graph.
    pub fn untried(&mut self, reading: u32, record: usize) -> Result<Verdict, Stop> {
        if self.graph.slots.len() > self.verdicts.most_slots {
            return Err(Stop::Limit(Limit::Readings));
        }
        let copy = self.graph.instantiate(
            self.graph.templates[reading as usize],
            self.interface(record),
            record,
        );
        let words = &self.graph.slots[copy.start as usize..];
        self.made += words
            .iter()
            .filter(|word| word.tag() == crate::values::word::tag::WAITING)
            .count() as u64;
        if let Some(trace) = &mut self.trace {
            trace.trials.insert((record as u32, reading), copy);
        }
        Ok(Verdict {
            outcome: Outcome::Untried,
            reading,
            copy,
            owner: record as u32,
            earlier: None,
        })
    }

    fn try_readings(&mut self, first: u32, others: &[u32], record: usize) -> Result<Verdict, Stop> {
        let mut shown = None;
        let mut best: Option<(u32, Verdict)> = None;
        for &reading in [first].iter().chain(others) {
            let rules = &self.program.plans[self.graph.templates[reading as usize].plan].decisions
                [0]
            .alternatives;
            if best.is_some_and(|(rank, _)| rank < rules[0].rank) {
                break;
            }
            let tried = self.untried(reading, record)?;
            let (outcome, rank) = match self.holds(tried.copy)? {
                Word::TRUE => (Outcome::Holds, rules[self.top_rule(tried.copy)].rank),
                Word::FALSE => {
                    shown = shown.or(Some(tried));
                    continue;
                }
                _ => (Outcome::Unknown, rules[0].rank),
            };
            match &mut best {
                Some((least, _)) if *least < rank => {}
                Some((least, rival)) if *least == rank => {
                    let is_known = outcome != Outcome::Unknown && rival.outcome != Outcome::Unknown;
                    rival.outcome = if is_known {
                        Outcome::Ambiguous
                    } else {
                        Outcome::Unknown
                    };
                }
                _ => best = Some((rank, Verdict { outcome, ..tried })),
            }
        }
        let none_holds = shown.map(|shown| Verdict { outcome: Outcome::NoneHolds, ..shown });
        best.map(|(_, verdict)| verdict)
            .or(none_holds)
            .ok_or(Stop::Limit(Limit::Readings))
    }

    /// Which rule of its production a reading that holds has on top.
    pub fn top_rule(&self, copy: Template) -> usize {
        let plan = &self.program.plans[copy.plan];
        let record = copy.interface as usize - plan.template.len();
        plan.decisions[0].choice.map_or(0, |choice| {
            self.graph.slots[record + choice as usize].signed() as usize
        })
    }

    fn known_verdict(&mut self, record: usize) -> Result<Option<u32>, Stop> {
        let mut next = self.verdicts.latest[self.phrase_of(record)];
        let attributes =
            ambiguous::ATTRIBUTES..ambiguous::ATTRIBUTES + self.interface(record).input_inherited;
        'verdicts: for _ in 0..limits::CONTEXTS {
            let Some(index) = next else { return Ok(None) };
            let Verdict { owner, earlier, .. } = self.verdicts.all[index as usize];
            next = earlier;
            for slot in attributes.clone() {
                if !self.surely_equal(record + slot as usize, (owner + slot) as usize)? {
                    continue 'verdicts;
                }
            }
            return Ok(Some(index));
        }
        Err(Stop::Limit(Limit::Readings))
    }

    /// Whether two slots are one attribute, or have equal values. A value that depends on work in progress
    /// is not waited for, as that would be a cycle that the grammar does not have.
    fn surely_equal(&mut self, one: usize, other: usize) -> Result<bool, Stop> {
        self.tentative += 1;
        let mut compare = || {
            let (one, other) = (self.resolve(one)?, self.resolve(other)?);
            if one == other {
                return Ok(true);
            }
            self.need(one)?;
            self.need(other)?;
            let (one, other) = (self.graph.slots[one], self.graph.slots[other]);
            Ok(one == other
                || self.heap.equal(one, other) != Word::FALSE
                    && !one.is_spoiled()
                    && !other.is_spoiled())
        };
        let answer = compare();
        self.tentative -= 1;
        if matches!(answer, Err(Stop::Cycle(_))) {
            Ok(false)
        } else {
            answer
        }
    }

    /// A remembered copy inherits its output attributes from another phrase, so it cannot emit this one.
    pub(super) fn own_copy(&mut self, record: usize, word: Word) -> Result<Word, Stop> {
        match self.verdicts.get(word) {
            Some(verdict)
                if verdict.owner as usize != record && self.interface_of(word).is_some() =>
            {
                let own = self.untried(verdict.reading, record)?;
                Ok(self.verdicts.add(own))
            }
            _ => Ok(word),
        }
    }

    /// Where the attributes of the chosen reading are, if one was chosen.
    #[inline]
    pub(super) fn interface_of(&self, verdict: Word) -> Option<u32> {
        let verdict = self.verdicts.get(verdict)?;
        matches!(verdict.outcome, Outcome::Untried | Outcome::Holds)
            .then_some(verdict.copy.interface)
    }
}
