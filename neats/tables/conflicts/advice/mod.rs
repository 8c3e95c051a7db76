//! The help under the error for a conflict: what to write in order to settle it, or to allow it.
//!
//! No change is advised until the tables have been built with it.
//!
//! ```text
//! settling   `precedence`, `prec` and `go on`     may reject inputs, so `samples` are parsed
//! rewrites   other rules for the same inputs      must leave no conflict, and lose no sample
//! allowing   `allow conflicts`                    changes no table, and keeps every reading
//! ```
//!
//! Advice that keeps the language comes first. Advice that is seen to reject an input comes last,
//! and shows that input.

mod rewrites;
mod samples;
mod settling;

use std::collections::BTreeSet;

use neats_runtime::parse::{self, TrialParser};

use self::samples::Sampler;
use self::settling::Settlement;
use super::causes::{Cause, Conflict, left_sides};
use super::drawing::spell;
use super::endless::endless_reductions;
use super::example::Example;
use crate::model::{NonterminalId, Specification, Symbol, TerminalId};
use crate::tables::lr::{Automaton, FalseConflicts, Lalr, Preferences};
use crate::tables::scanner::Spellings;

/// The work that all trials for one grammar may take, in the measure of [`Automaton::work`].
const MAX_WORK: usize = 40_000_000;
/// The steps for parsing the samples of one trial. Only a very ambiguous grammar needs them all.
const MAX_SAMPLE_STEPS: usize = 1_000_000;

/// Gives the advice for one automaton, within one limit on the work for all of it.
pub struct Adviser<'a> {
    spec: &'a Specification,
    automaton: &'a Automaton<'a>,
    spellings: Option<&'a Spellings<'a>>,
    /// The conflicts of all causes, and those that are allowed.
    conflicts: Vec<Conflict>,
    sampler: Sampler<'a>,
    work_left: usize,
}

impl<'a> Adviser<'a> {
    /// Unless it `may_try` changes, the adviser only tells how to allow a conflict.
    pub fn new(
        spec: &'a Specification,
        automaton: &'a Automaton<'a>,
        spellings: Option<&'a Spellings<'a>>,
        may_try: bool,
    ) -> Self {
        let work_left = if may_try { MAX_WORK } else { 0 };
        Self {
            spec,
            automaton,
            spellings,
            conflicts: Conflict::find_all(automaton),
            sampler: Sampler::new(automaton),
            work_left,
        }
    }

    /// The lines of help for a cause, the best first.
    pub fn advise(&mut self, cause: &Cause, example: Option<&Example>) -> Vec<String> {
        let is_ambiguous = example.is_some_and(Example::is_ambiguous);
        let mut help = Vec::new();
        if !is_ambiguous {
            help.extend(self.by_rewriting(cause));
        }
        let allowing = by_allowing(self.spec, cause, is_ambiguous);
        match self.by_settling(cause, example) {
            Some((advice, None)) => help.extend([advice, allowing]),
            Some((advice, Some(lost))) => {
                let lost = self.spell(&lost);
                help.extend([allowing, format!("{advice}; but then {lost} is rejected")]);
            }
            None => help.push(allowing),
        }
        help
    }

    /// How to settle a cause by declarations, and an input that would no longer parse.
    fn by_settling(
        &mut self,
        cause: &Cause,
        example: Option<&Example>,
    ) -> Option<(String, Option<Vec<TerminalId>>)> {
        let present = self.automaton;
        let settlement = Settlement::propose(self.spec, present.lalr, cause)?;
        let changed = self.build(present.lalr, &settlement.preferences)?;
        if self.does_harm(&changed, &settlement.preferences) {
            return None;
        }

        // The declarations may also settle conflicts that have other causes.
        let all = self.conflicts.iter();
        let settled = all.filter(|conflict| settlement.settles(conflict));
        let mut samples = self.sampler.samples(&cause.conflicts, example);
        samples.extend(self.sampler.samples(settled, None));
        Some((settlement.advice, self.lost_input(&changed, samples)))
    }

    /// Whether a change keeps another rule from being used, or makes the parser loop.
    fn does_harm(&self, changed: &Automaton<'_>, preferences: &Preferences) -> bool {
        let dead: BTreeSet<_> = self.automaton.never_reduced().collect();
        changed.never_reduced().any(|id| !dead.contains(&id))
            || !endless_reductions(changed, preferences).is_empty()
    }

    /// The shortest of some inputs that is accepted now, and would not be after a change.
    fn lost_input(
        &mut self,
        changed: &Automaton<'_>,
        mut samples: Vec<Vec<TerminalId>>,
    ) -> Option<Vec<TerminalId>> {
        let mut before = TrialParser::new(self.automaton.grammar(), &self.automaton.table);
        let mut after = TrialParser::new(changed.grammar(), &changed.table);
        samples.sort_by_key(Vec::len);
        let (mut lost, mut earlier_steps) = (None, 0);
        for sample in samples {
            if earlier_steps + before.steps + after.steps > MAX_SAMPLE_STEPS {
                break;
            }
            if !after.accepts(&sample) && !after.has_dropped && before.accepts(&sample) {
                lost = Some(sample);
                break;
            }
            if after.has_dropped {
                earlier_steps += after.steps;
                after = TrialParser::new(changed.grammar(), &changed.table);
            }
        }
        self.work_left = self
            .work_left
            .saturating_sub(earlier_steps + before.steps + after.steps);
        lost
    }

    /// The first rewrite of the rules after which a cause is gone.
    fn by_rewriting(&mut self, cause: &Cause) -> Option<String> {
        let present = self.automaton;
        for rewrite in rewrites::propose(self.spec, present.grammar(), cause) {
            self.spend(present.lalr.size())?;
            let (grammar, preferences) = rewrite.apply(self.spec, present.grammar());
            let Ok(lalr) = Lalr::new(grammar) else {
                self.work_left = 0;
                return None;
            };
            let changed = self.build(&lalr, &preferences)?;
            if !rewrite.has_helped(cause, present, &changed)
                || self.does_harm(&changed, &preferences)
            {
                continue;
            }
            // The rules derive the same inputs, but precedence may treat the new ones otherwise.
            let samples = self.sampler.samples(&cause.conflicts, None);
            if self.lost_input(&changed, samples).is_none() {
                return Some(rewrite.advice);
            }
        }
        None
    }

    /// Builds a table on trial, if there is work left for that.
    fn build<'l>(&mut self, lalr: &'l Lalr, preferences: &Preferences) -> Option<Automaton<'l>> {
        if self.work_left < self.automaton.work {
            return None;
        }
        let automaton = Automaton::new(lalr, preferences, FalseConflicts::Avoid).ok();
        let work = automaton.as_ref().map_or(usize::MAX, |built| built.work);
        self.work_left = self.work_left.saturating_sub(work);
        automaton
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        Some(())
    }

    fn spell(&self, input: &[TerminalId]) -> String {
        if input.is_empty() {
            return "the empty input".to_owned();
        }
        let word = |&id| spell(self.spec, self.spellings, parse::Symbol::Terminal(id));
        format!("`{}`", Vec::from_iter(input.iter().map(word)).join(" "))
    }
}

/// How to allow a cause, by listing those of its nonterminals that are not listed yet.
fn by_allowing(spec: &Specification, cause: &Cause, is_ambiguous: bool) -> String {
    let mut unlisted = left_sides(spec, &cause.ending);
    for (listed, _) in &spec.allow_conflicts {
        unlisted.remove(listed);
    }
    let names = nonterminal_list(spec, &unlisted);
    let line = format!("add `allow conflicts {names};` anywhere");
    if is_ambiguous {
        format!(
            "to follow all readings and let the attributes choose, {line}; an input for which they \
             do not may be refused as ambiguous"
        )
    } else {
        format!("to follow all readings and let later tokens or the attributes choose, {line}")
    }
}

/// Nonterminals as a declaration lists them.
fn nonterminal_list(spec: &Specification, nonterminals: &BTreeSet<NonterminalId>) -> String {
    let name = |&id| spec.symbol_name(Symbol::Nonterminal(id));
    Vec::from_iter(nonterminals.iter().map(name)).join(", ")
}
