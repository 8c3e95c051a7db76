//! Carries out `remove`.
//!
//! `remove (a);` drops the input rules with that label from the files that its own file uses,
//! directly or not. Their output rules go with them. The label is then free for a new rule, so an
//! output rule stays if it was written with the removal or the new rule in view.
//!
//! ```text
//! base.eag    <op> ::= (a) "+";      output code;    <op> ::= (a) "add";     both are dropped
//! main.eag    use "base.eag";        remove (a);
//!             <op> ::= (a) "and";    output code;    <op> ::= (a) "sum";     both stay
//! ```

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use neats_runtime::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use super::PlainRule;
use crate::problems::{Problem, Problems};
use crate::sources::{FileId, Span};
use crate::syntax::tree::Word;

/// What messages need to know about the `remove`s of a specification.
#[derive(Default)]
pub struct Removals {
    /// For each label whose rule is dropped, its place in the `remove`.
    places: FxHashMap<String, Span>,
    unmatched: Vec<UnmatchedLabel>,
    /// The labels of all the rules that were written, in order.
    known_labels: Vec<String>,
}

/// A label in a `remove` that drops no rule.
struct UnmatchedLabel {
    label: Word,
    /// An input rule that has the label, but is not in a used file.
    out_of_reach: Option<Span>,
}

impl Removals {
    /// Where the rule with this label is removed, if it is.
    pub fn place(&self, label: &str) -> Option<Span> {
        self.places.get(label).copied()
    }

    /// Reports the labels that drop no rule.
    ///
    /// `check` calls this among its own steps, because errors and suggestions are limited in
    /// the order in which they come, and those about domains come first.
    pub fn report_unmatched(&self, problems: &mut Problems) {
        for UnmatchedLabel { label, out_of_reach } in &self.unmatched {
            let message = format!("no used file has a rule ({})", label.text);
            let problem = Problem::new(Code::UnknownLabel, label.span, message);
            let problem = match *out_of_reach {
                Some(rule) => problem
                    .also(rule, "the rule with this label")
                    .note("`remove` drops only rules of the files that its own file uses"),
                None => {
                    let known = self.known_labels.iter().map(String::as_str);
                    problem.maybe_help(problems.suggestion(&label.text, "()", known))
                }
            };
            problems.unknown(&label.text, problem);
        }
    }
}

/// Drops the rules that `labels`, which are those of all the `remove`s, ask for.
pub(super) fn apply(
    rules: &mut Vec<PlainRule>,
    labels: Vec<Word>,
    direct_uses: &IndexVec<FileId, Vec<FileId>>,
) -> Removals {
    let by_label = index_by_label(rules);
    let mut uses = TransitiveUses { direct: direct_uses, reachable: FxHashMap::default() };
    let mut removals = Removals::default();
    let mut seen = FxHashSet::default();
    let mut dropped = FxHashSet::default();

    for label in labels {
        let remover = label.span.file;
        if !seen.insert((label.text.clone(), remover)) {
            continue;
        }
        let labelled = by_label.get(&label.text).map_or(&[][..], Vec::as_slice);
        let (old_rules, new_rules): (Vec<&LabelledRule>, Vec<&LabelledRule>) = labelled
            .iter()
            .filter(|rule| rule.is_input)
            .partition(|rule| uses.can_remove(remover, rule.span.file));
        if old_rules.is_empty() {
            let out_of_reach = new_rules.first().map(|rule| rule.span);
            removals
                .unmatched
                .push(UnmatchedLabel { label, out_of_reach });
            continue;
        }

        removals.places.insert(label.text, label.span);
        dropped.extend(old_rules.iter().map(|rule| rule.index));
        for output in labelled.iter().filter(|rule| !rule.is_input) {
            if !belongs_to_new_rule(output.span.file, remover, &new_rules, &mut uses) {
                dropped.insert(output.index);
            }
        }
    }

    for (index, rule) in std::mem::take(rules).into_iter().enumerate() {
        if !dropped.contains(&index) {
            rules.push(rule);
        }
    }
    removals.known_labels = by_label.into_keys().collect();
    removals
}

/// A rule that has a label.
struct LabelledRule {
    /// Its index among all the rules, before any is dropped.
    index: usize,
    span: Span,
    is_input: bool,
}

fn index_by_label(rules: &[PlainRule]) -> IndexMap<String, Vec<LabelledRule>> {
    let mut by_label: IndexMap<String, Vec<LabelledRule>> = IndexMap::new();
    for (index, rule) in rules.iter().enumerate() {
        if let Some(label) = &rule.alternative.label {
            let span = rule.alternative.span;
            let labelled = LabelledRule { index, span, is_input: rule.is_input() };
            by_label
                .entry(label.text.clone())
                .or_default()
                .push(labelled);
        }
    }
    by_label
}

/// Whether an output rule in `file` was written with the removal, or with one of the label's new
/// input rules, in view.
fn belongs_to_new_rule(
    file: FileId,
    remover: FileId,
    new_rules: &[&LabelledRule],
    uses: &mut TransitiveUses,
) -> bool {
    if file == remover {
        return true;
    }
    if uses.reaches(remover, file) {
        return false;
    }
    uses.reaches(file, remover)
        || new_rules
            .iter()
            .any(|rule| uses.reaches(file, rule.span.file))
}

/// The reflexive and transitive closure of `use`, computed for one file at a time.
struct TransitiveUses<'a> {
    direct: &'a IndexVec<FileId, Vec<FileId>>,
    reachable: FxHashMap<FileId, IndexVec<FileId, bool>>,
}

impl TransitiveUses<'_> {
    /// Whether a `remove` in `remover` applies to the input rules of `file`.
    fn can_remove(&mut self, remover: FileId, file: FileId) -> bool {
        file != remover && self.reaches(remover, file)
    }

    /// Whether `user` is `used`, or uses it directly or through other files.
    fn reaches(&mut self, user: FileId, used: FileId) -> bool {
        let reachable = self
            .reachable
            .entry(user)
            .or_insert_with(|| reachable_from(user, self.direct));
        reachable[used]
    }
}

fn reachable_from(start: FileId, uses: &IndexVec<FileId, Vec<FileId>>) -> IndexVec<FileId, bool> {
    let mut reached = index_vec![false; uses.len()];
    let mut pending = vec![start];
    while let Some(file) = pending.pop() {
        if !reached[file] {
            reached[file] = true;
            pending.extend(&uses[file]);
        }
    }
    reached
}
