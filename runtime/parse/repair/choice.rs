//! Choosing how to go on after a syntax error, by rules that give the same answer on every run.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Edit, RepairSearch, Repairer};
use crate::ids::TerminalId;
use crate::scan::{Kind, Token};

/// A repair must let this many tokens pass, or the rest of the input.
const PASS: usize = 3;
/// Repairs are compared by how far they get within this many tokens.
const HORIZON: usize = 250;
/// What `lrpar` is shown: so many stacks, so many states of each, and so many tokens.
const STACKS: usize = 4;
const STATES: usize = 24;
const WINDOW: usize = 10;
/// The steps of its search. Each search in vain halves them, down to the least.
const FUEL: usize = 160_000;
const LEAST_FUEL: usize = 5_000;
/// The repairs that are tried out for one error.
const CANDIDATES: usize = 300;
/// Without a repair, so many symbols may be dropped from the stack, to let so many tokens pass.
const POPS: usize = 24;
const RESUME: usize = 5;

impl Repairer<'_> {
    /// The best repair for an error at `tokens[at]`, where only `expected` fit, with the index of
    /// the token that it starts at. That is no earlier than `untouched`, and the recogniser is left
    /// just before it.
    pub(super) fn choose(
        &mut self,
        tokens: &[Token],
        at: usize,
        untouched: usize,
        expected: &[TerminalId],
    ) -> Option<(usize, Vec<Edit>)> {
        let here = self.best_here(tokens, at, expected);
        if at > untouched && self.recogniser.retreat() {
            // CPCT+ never looks back, but the slip is often the token before: a `;` too many, or a
            // misspelt keyword.
            let ahead = &tokens[at - 1..];
            let respelt = self
                .syntax
                .lexicon
                .terminals
                .indices()
                .filter(|&id| self.is_misspelt(&ahead[0], id));
            let mut candidates: Vec<_> = respelt
                .map(|id| vec![Edit::Insert(id), Edit::Remove])
                .collect();
            candidates.push(vec![Edit::Remove]);
            let to_beat = here
                .as_ref()
                .map(|(reach, edits)| (*reach, Reverse(cost(edits))));
            // A word is seldom typed by mistake, so of `; else` it is the sign that goes.
            let wins_tie = here
                .as_ref()
                .is_some_and(|(_, edits)| *edits == [Edit::Remove])
                && self.is_keyword(&ahead[1])
                && !self.source.text()[ahead[0].range()].contains(char::is_alphanumeric);
            for edits in candidates {
                let merit = self
                    .reach(&edits, ahead, HORIZON + 1)
                    .map(|reach| (reach - 1, Reverse(1)));
                if merit > to_beat || (wins_tie && merit == to_beat) {
                    return Some((at - 1, edits));
                }
            }
            self.recogniser.advance(&ahead[0]);
        }
        here.map(|(_, edits)| (at, edits))
    }

    /// The best repair that starts at `tokens[at]`, and how far it gets.
    fn best_here(
        &mut self,
        tokens: &[Token],
        at: usize,
        expected: &[TerminalId],
    ) -> Option<(usize, Vec<Edit>)> {
        let ahead = &tokens[at..];
        let mut candidates = self.search_repairs(ahead);
        // `lrpar` follows one reading, so where there may be others it can miss the simplest
        // repairs.
        if candidates.is_empty() || self.syntax.table.has_conflicts() {
            candidates.push(vec![Edit::Remove]);
            for &terminal in expected
                .iter()
                .filter(|&&terminal| terminal != self.syntax.grammar.end())
            {
                let insert = Edit::Insert(terminal);
                candidates.extend([vec![insert], vec![insert, Edit::Remove]]);
            }
        }
        candidates.sort_by_cached_key(|edits| (cost(edits), edits.clone()));
        candidates.dedup();
        candidates.truncate(CANDIDATES);
        let mut tried: Vec<_> = candidates
            .into_iter()
            .filter_map(|edits| Some((self.reach(&edits, ahead, HORIZON)?, edits)))
            .collect();
        let best = tried
            .iter()
            .map(|(reach, edits)| (*reach, Reverse(cost(edits))))
            .max()?;
        tried.retain(|(reach, edits)| (*reach, Reverse(cost(edits))) == best);
        let habits = self.habits(tokens, at);
        if tried.len() > 1 && habits.is_empty() {
            self.guesses
                .push(tokens[at.saturating_sub(1)].start..tokens[at].end);
        }
        let mut repairs: Vec<_> = tried.into_iter().map(|(_, edits)| edits).collect();
        repairs.sort_by_key(|edits| match edits[..] {
            [Edit::Insert(terminal)] => Reverse(habits.get(&terminal).copied()),
            _ => Reverse(None),
        });
        Some((best.0, self.most_natural(repairs, ahead)?))
    }

    /// For a place between two lines, how often each terminal ends a line nearby and how often it
    /// occurs: the missing one is most likely the `;` that the other lines end in.
    fn habits(&self, tokens: &[Token], at: usize) -> FxHashMap<TerminalId, (usize, usize)> {
        let ends_line = |pair: &[Token]| {
            self.source.text()[pair[0].end as usize..pair[1].start as usize].contains('\n')
        };
        let mut habits = FxHashMap::<_, (usize, usize)>::default();
        if at > 0 && ends_line(&tokens[at - 1..=at]) {
            for pair in
                tokens[at.saturating_sub(HORIZON)..tokens.len().min(at + HORIZON)].windows(2)
            {
                let (line_ends, all) = habits.entry(pair[0].terminal).or_default();
                (*line_ends, *all) = (*line_ends + usize::from(ends_line(pair)), *all + 1);
            }
        }
        habits
    }

    pub(super) fn is_keyword(&self, token: &Token) -> bool {
        self.syntax
            .lexicon
            .terminals
            .get(token.terminal)
            .is_some_and(|terminal| terminal.kind == Kind::Quoted)
            && self.source.text()[token.range()]
                .chars()
                .all(char::is_alphabetic)
    }

    fn search_repairs(&mut self, ahead: &[Token]) -> Vec<Vec<Edit>> {
        let syntax = self.syntax;
        let Some(search) = syntax
            .repair_search
            .get_or_init(|| RepairSearch::new(&syntax.grammar, &syntax.table))
        else {
            return Vec::new();
        };
        let window: Vec<TerminalId> = terminals(ahead).take(WINDOW).collect();
        let stacks = self.recogniser.stacks(STACKS, STATES);
        let fuel = (FUEL >> self.vain_searches.min(16)).max(LEAST_FUEL) / stacks.len();
        let repairs: Vec<_> = stacks
            .iter()
            .flat_map(|states| search.find_repairs(&syntax.grammar, states, &window, fuel))
            .collect();
        self.vain_searches += usize::from(repairs.is_empty());
        repairs
    }

    /// How many of the tokens are behind the parser when it next gets stuck, if the repair works.
    fn reach(&mut self, edits: &[Edit], ahead: &[Token], horizon: usize) -> Option<usize> {
        let (replacement, used) = super::apply(edits, ahead)?;
        let rest = &ahead[used..ahead.len().min(horizon)];
        let fit = self
            .recogniser
            .trial(0, terminals(&replacement).chain(terminals(rest)))
            .checked_sub(replacement.len())?;
        if fit >= PASS.min(rest.len()) {
            Some(used + fit)
        } else {
            None
        }
    }

    /// Of equally good repairs: one that corrects a spelling; else inserting a quoted terminal,
    /// else removing, else inserting a token of a class. But where either would do in one place, a
    /// class goes before a quoted terminal, and names go first, as a spoiled value raises no errors
    /// and `true` might.
    fn most_natural(&self, mut repairs: Vec<Vec<Edit>>, ahead: &[Token]) -> Option<Vec<Edit>> {
        let terminals = &self.syntax.lexicon.terminals;
        let respelt = |edits: &&Vec<Edit>| match edits[..] {
            [Edit::Insert(id), Edit::Remove] => self.is_misspelt(&ahead[0], id),
            _ => false,
        };
        if let Some(edits) = repairs.iter().find(respelt) {
            return Some(edits.clone());
        }
        let kind = |edit: &Edit| match edit {
            Edit::Insert(id) => Some(terminals[*id].kind),
            _ => None,
        };
        let shape = |edits: &[Edit]| -> Vec<Edit> {
            edits
                .iter()
                .map(|edit| {
                    if kind(edit).is_some() {
                        Edit::Insert(TerminalId::new(0))
                    } else {
                        *edit
                    }
                })
                .collect()
        };
        repairs
            .sort_by_cached_key(|edits| (shape(edits), edits.iter().map(kind).collect::<Vec<_>>()));
        repairs.dedup_by_key(|edits| shape(edits));
        let weight = |edit: &Edit| match kind(edit) {
            Some(Kind::Quoted) => 0,
            None => 1,
            Some(_) => 2,
        };
        repairs
            .into_iter()
            .min_by_key(|edits| edits.iter().map(weight).sum::<usize>())
    }

    fn is_misspelt(&self, token: &Token, meant: TerminalId) -> bool {
        let (word, meant) = (
            &self.source.text()[token.range()],
            &self.syntax.lexicon.terminals[meant],
        );
        meant.kind == Kind::Quoted
            && crate::diagnostics::wording::nearest(word, [meant.name.as_str()]).is_some()
    }

    /// Drops symbols and tokens until parsing can go on, and returns how many tokens; `None` if it
    /// never can.
    pub(super) fn resume(&mut self, ahead: &[Token]) -> Option<usize> {
        let pops = self.recogniser.keep_one_stack().min(POPS);
        let states = self.recogniser.stacks(1, pops + 1).concat();
        let mut best = None;
        // The few places after the first that works may work better. One further on might hide an
        // error.
        let (mut skipped, mut last) = (0, ahead.len() - 1);
        while skipped < last {
            let rest = &ahead[skipped..ahead.len().min(last.min(skipped + RESUME) + HORIZON)];
            for (popped, &state) in states.iter().enumerate() {
                if self
                    .syntax
                    .table
                    .actions(state, rest[0].terminal)
                    .is_empty()
                {
                    continue;
                }
                let fit = self.recogniser.trial(popped, terminals(rest));
                if fit >= RESUME.min(rest.len()) {
                    best = best.max(Some((
                        skipped + fit,
                        Reverse(skipped + popped),
                        popped,
                        skipped,
                    )));
                    last = last.min(skipped + RESUME);
                }
            }
            skipped += 1;
        }
        let (.., popped, skipped) = best?;
        self.recogniser.pop(popped);
        Some(skipped)
    }
}

fn cost(edits: &[Edit]) -> usize {
    edits.iter().filter(|&&edit| edit != Edit::Keep).count()
}

fn terminals(tokens: &[Token]) -> impl Iterator<Item = TerminalId> + Clone {
    tokens.iter().map(|token| token.terminal)
}
