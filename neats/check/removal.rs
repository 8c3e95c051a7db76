//! The rules that are left after `remove`.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use neats_runtime::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use crate::model::{OutputId, RuleId};
use crate::problems::{Problem, Report};
use crate::sources::{FileId, Span};
use crate::syntax::tree::{Alternative, Declaration, Form, Word};

/// One alternative with its left side.
#[derive(Clone, Copy)]
pub struct WrittenRule<'a> {
    pub left: &'a Form,
    pub alternative: &'a Alternative,
    pub section: Option<OutputId>,
}

pub struct Written<'a> {
    pub rules: IndexVec<RuleId, WrittenRule<'a>>,
    /// The left side of every input rule, removed or not.
    pub left_sides: Vec<&'a Word>,
    /// Where each label is removed.
    pub removed: FxHashMap<&'a str, Span>,
}

/// Which files a file uses, directly or not. Each counts as using itself.
struct Closure<'a> {
    files: &'a Files,
    known: FxHashMap<FileId, IndexVec<FileId, bool>>,
}

impl Closure<'_> {
    fn uses(&mut self, user: FileId, used: FileId) -> bool {
        let uses = &self.files.uses;
        self.known.entry(user).or_insert_with(|| {
            let (mut reached, mut stack) = (index_vec![false; uses.len()], vec![user]);
            while let Some(file) = stack.pop() {
                if !std::mem::replace(&mut reached[file], true) {
                    stack.extend(&uses[file]);
                }
            }
            reached
        })[used]
    }
}

pub fn surviving_rules<'a>(files: &'a Files, report: &mut Report) -> Written<'a> {
    let mut all = Vec::new();
    let mut labelled: IndexMap<&str, Vec<usize>> = IndexMap::new();
    for (declaration, section) in &files.declarations {
        let Declaration::Rules(left, alternatives) = declaration else {
            continue;
        };
        for alternative in alternatives {
            if let Some(label) = &alternative.label {
                labelled.entry(&label.text).or_default().push(all.len());
            }
            all.push(WrittenRule { left, alternative, section: *section });
        }
    }

    let mut closure = Closure { files, known: FxHashMap::default() };
    let (mut dropped, mut removed) = (vec![false; all.len()], FxHashMap::default());
    let removals = files.iter().flat_map(|declaration| match declaration {
        Declaration::Remove(labels) => &labels[..],
        _ => &[],
    });
    let mut done = FxHashSet::default();
    for label in removals.filter(|label| done.insert((&label.text, label.span.file))) {
        let rules = labelled
            .get(label.text.as_str())
            .map_or(&[][..], Vec::as_slice);
        let (inputs, outputs): (Vec<usize>, Vec<usize>) =
            rules.iter().partition(|&&rule| all[rule].section.is_none());
        let (file, remover) = (
            |rule: usize| all[rule].alternative.span.file,
            label.span.file,
        );
        let (targets, kept): (Vec<usize>, Vec<usize>) = inputs
            .iter()
            .partition(|&&rule| file(rule) != remover && closure.uses(remover, file(rule)));
        if targets.is_empty() {
            let problem = Problem::new(
                Code::UnknownLabel,
                label.span,
                format!("no used file has a rule ({})", label.text),
            );
            let problem = match kept.first() {
                Some(&rule) => problem
                    .also(all[rule].alternative.span, "the rule with this label")
                    .note("`remove` drops only rules of the files that its own file uses"),
                None => {
                    problem.maybe_help(report.nearest(&label.text, "()", labelled.keys().copied()))
                }
            };
            report.unknown(&label.text, problem);
            continue;
        }
        removed.insert(label.text.as_str(), label.span);
        targets.into_iter().for_each(|rule| dropped[rule] = true);
        // An output rule that was written with the removal in view belongs to the label's new rule.
        for rule in outputs {
            let is_later = file(rule) == remover
                || closure.uses(file(rule), remover) && !closure.uses(remover, file(rule));
            let knows_new_rule = !closure.uses(remover, file(rule))
                && kept.iter().any(|&new| closure.uses(file(rule), file(new)));
            dropped[rule] |= !is_later && !knows_new_rule;
        }
    }
    Written {
        left_sides: all
            .iter()
            .filter(|rule| rule.section.is_none())
            .map(|rule| &rule.left.name)
            .collect(),
        rules: all
            .into_iter()
            .zip(dropped)
            .filter_map(|(rule, dropped)| (!dropped).then_some(rule))
            .collect(),
        removed,
    }
}
