//! The errors and warnings of a specification, while it is read and checked.
//!
//! A pass builds a [`Problem`] and adds it to the [`Problems`]. Those that only follow from an
//! earlier one are held back, and at the end the rest become diagnostics.

use std::fmt::Display;

use neats_runtime::diagnostics::wording;
use neats_runtime::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::sources::{Sources, Span};

/// How many errors are kept, and how many warnings.
const MOST_KEPT: usize = 1000;

/// How many places the error for one missing declaration points at.
const MOST_PLACES: usize = 3;

/// After this many problems no similar names are suggested. Each search looks at every name, which
/// must not happen for every line of a large file.
const MOST_SEARCHES: usize = 100;

/// A diagnostic whose places are still spans.
pub struct Problem {
    diagnostic: Diagnostic,
    /// The first is where the problem is, and is always there. The others are related places.
    labels: Vec<SpanLabel>,
}

/// A place that a problem points at, and the text beside it, which may be empty.
#[derive(Clone, PartialEq, Eq, Hash)]
struct SpanLabel {
    span: Span,
    text: String,
}

impl Problem {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::at(span, Diagnostic::new(code, message))
    }

    /// Gives a place to a diagnostic. If that has labels of its own, the span only sorts it.
    pub fn at(span: Span, diagnostic: Diagnostic) -> Self {
        let label = SpanLabel { span, text: String::new() };
        Self { diagnostic, labels: vec![label] }
    }

    /// Sets the text that stands beside the problem's own place.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.labels[0].text = text.into();
        self
    }

    /// Points at a related place too.
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(SpanLabel { span, text: text.into() });
        self
    }

    /// Adds a fact that explains the problem.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.diagnostic.notes.push(text.into());
        self
    }

    /// Adds advice on what to change.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.diagnostic.help.push(text.into());
        self
    }

    /// Adds advice on what to change, if there is any.
    pub fn maybe_help(self, text: Option<impl Into<String>>) -> Self {
        match text {
            Some(text) => self.help(text),
            None => self,
        }
    }

    fn span(&self) -> Span {
        self.labels[0].span
    }

    fn into_diagnostic(self, sources: &Sources) -> Diagnostic {
        let mut diagnostic = self.diagnostic;
        if diagnostic.labels.is_empty() {
            for SpanLabel { span, text } in self.labels {
                diagnostic = diagnostic.label(sources.locate(span), text);
            }
        }
        diagnostic
    }
}

/// The files of a specification that have been read, and the problems found in them so far.
#[derive(Default)]
pub struct Problems {
    pub sources: Sources,
    /// The names in declarations that could not be parsed. They are never reported as unknown.
    pub damaged_names: FxHashSet<String>,
    kept: Vec<Problem>,
    /// How many errors were added, whether they were kept or not.
    errors: usize,
    /// How many warnings were added, whether they were kept or not.
    warnings: usize,
    /// How many errors follow from others, and are therefore not shown.
    excused: usize,
    /// For the message of each missing declaration, its index in `kept`.
    missing: FxHashMap<String, usize>,
}

impl Problems {
    /// Adds a problem. Beyond [`MOST_KEPT`] of its severity it is only counted.
    pub fn add(&mut self, problem: Problem) {
        let count = if problem.diagnostic.is_error() {
            &mut self.errors
        } else {
            &mut self.warnings
        };
        *count += 1;
        if *count <= MOST_KEPT {
            self.kept.push(problem);
        }
    }

    /// Adds a complaint that `name` is not declared, unless a syntax error may have hidden its
    /// declaration.
    pub fn unknown(&mut self, name: &str, problem: Problem) {
        if self.damaged_names.contains(name) {
            self.excused += 1;
        } else {
            self.add(problem);
        }
    }

    /// Like [`Self::unknown`], for an error that one declaration would correct everywhere. A later
    /// problem with the same message only adds its place to the first.
    pub fn undeclared(&mut self, name: &str, problem: Problem) {
        if let Some(&first) = self.missing.get(&problem.diagnostic.message) {
            let span = problem.span();
            let labels = &mut self.kept[first].labels;
            if labels.len() < MOST_PLACES && labels.iter().all(|label| label.span != span) {
                labels.push(SpanLabel { span, text: "and here".into() });
            }
            self.excused += 1;
            return;
        }

        let message = problem.diagnostic.message.clone();
        let index = self.kept.len();
        self.unknown(name, problem);
        let was_kept = self.kept.len() > index;
        if was_kept {
            self.missing.insert(message, index);
        }
    }

    /// Adds the error that `what` is declared at `span`, although it was at `first` already.
    pub fn duplicate(&mut self, what: impl Display, span: Span, first: Span) {
        let message = format!("{what} is declared twice");
        let problem = Problem::new(Code::DeclaredTwice, span, message)
            .label("declared again here")
            .also(first, "first declared here");
        self.add(problem);
    }

    /// How many errors were found, including those that are not shown.
    pub fn error_count(&self) -> usize {
        self.errors + self.excused
    }

    /// Whether there are more errors than are kept, so that looking for others is in vain.
    pub fn is_full(&self) -> bool {
        self.errors > MOST_KEPT
    }

    /// Help that names the candidate nearest to `word`. The name is written between the two halves
    /// of `brackets`, such as `"<>"`.
    pub fn suggestion<'a>(
        &self,
        word: &str,
        brackets: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<String> {
        if self.error_count() + self.warnings >= MOST_SEARCHES {
            return None;
        }
        let nearest = wording::nearest(word, candidates)?;
        let (open, close) = brackets.split_at(brackets.len() / 2);
        Some(format!("did you mean `{open}{nearest}{close}`?"))
    }

    /// The diagnostics in source order, each once.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.kept
            .sort_by_key(|problem| (problem.span().file, problem.span().start));

        let mut seen = FxHashSet::default();
        let mut diagnostics = Vec::new();
        for problem in self.kept {
            if seen.insert((problem.diagnostic.message.clone(), problem.labels.clone())) {
                diagnostics.push(problem.into_diagnostic(&self.sources));
            }
        }

        let some_were_dropped = self.errors > MOST_KEPT || self.warnings > MOST_KEPT;
        if some_were_dropped && let Some(last) = diagnostics.last_mut() {
            last.notes.push(format!(
                "only the first {MOST_KEPT} errors or warnings that were found are shown"
            ));
        }
        diagnostics
    }
}
