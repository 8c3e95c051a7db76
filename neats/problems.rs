//! The diagnostics of a specification, while it is read and checked.

use neats_runtime::diagnostics::wording;
use neats_runtime::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::sources::{Sources, Span};

/// How many errors are kept, and how many warnings.
const MOST_KEPT: usize = 1000;

/// A diagnostic whose places are still spans.
pub struct Problem {
    diagnostic: Diagnostic,
    labels: Vec<(Span, String)>,
}

impl Problem {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::at(span, Diagnostic::new(code, message))
    }

    /// Gives a place to a diagnostic.
    pub fn at(span: Span, diagnostic: Diagnostic) -> Self {
        Self { diagnostic, labels: vec![(span, String::new())] }
    }

    /// What stands beside the place where it points.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.labels[0].1 = text.into();
        self
    }

    /// Another place.
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.diagnostic.notes.push(text.into());
        self
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        self.maybe_help(Some(text))
    }

    pub fn maybe_help(mut self, text: Option<impl Into<String>>) -> Self {
        self.diagnostic.help.extend(text.map(Into::into));
        self
    }
}

#[derive(Default)]
pub struct Report {
    pub sources: Sources,
    problems: Vec<Problem>,
    is_cut_short: bool,
    errors: usize,
    warnings: usize,
    /// Errors that follow from others, and are not shown.
    excused: usize,
    /// For the message of each missing declaration, its place in `problems`.
    missing: FxHashMap<String, usize>,
    /// The names in declarations that could not be parsed. Nothing is said about their being unknown.
    pub damaged: FxHashSet<String>,
}

impl Report {
    pub fn add(&mut self, problem: Problem) {
        let count = if problem.diagnostic.is_error() {
            &mut self.errors
        } else {
            &mut self.warnings
        };
        *count += 1;
        if *count <= MOST_KEPT {
            self.problems.push(problem);
        } else {
            self.is_cut_short = true;
        }
    }

    /// Whether there are more errors than are kept, so that looking for others is in vain.
    pub fn is_full(&self) -> bool {
        self.errors > MOST_KEPT
    }

    /// Adds a complaint that `name` is not declared, unless a syntax error may have hidden its declaration.
    pub fn unknown(&mut self, name: &str, problem: Problem) {
        if self.damaged.contains(name) {
            self.excused += 1;
        } else {
            self.add(problem);
        }
    }

    /// Like [`Self::unknown`], for what one declaration mends everywhere: further places join the first error.
    pub fn undeclared(&mut self, name: &str, problem: Problem) {
        const MOST_PLACES: usize = 3;
        let Some(&first) = self.missing.get(&problem.diagnostic.message) else {
            let (message, index) = (problem.diagnostic.message.clone(), self.problems.len());
            self.unknown(name, problem);
            return self
                .missing
                .extend((self.problems.len() > index).then_some((message, index)));
        };
        let (labels, span) = (&mut self.problems[first].labels, problem.labels[0].0);
        if labels.len() < MOST_PLACES && labels.iter().all(|label| label.0 != span) {
            labels.push((span, "and here".into()));
        }
        self.excused += 1;
    }

    pub fn duplicate(&mut self, what: impl std::fmt::Display, span: Span, first: Span) {
        let problem = Problem::new(
            Code::DeclaredTwice,
            span,
            format!("{what} is declared twice"),
        );
        self.add(
            problem
                .label("declared again here")
                .also(first, "first declared here"),
        );
    }

    pub fn errors(&self) -> usize {
        self.errors + self.excused
    }

    /// Help that names the candidate nearest to `word`, written between the two halves of `brackets`.
    pub fn nearest<'a>(
        &self,
        word: &str,
        brackets: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<String> {
        // Each search looks at every name, which must not happen for every line of a large file.
        const MOST_SEARCHES: usize = 100;
        let (open, close) = brackets.split_at(brackets.len() / 2);
        let nearest = (self.errors() + self.warnings < MOST_SEARCHES)
            .then(|| wording::nearest(word, candidates))??;
        Some(format!("did you mean `{open}{nearest}{close}`?"))
    }

    /// The diagnostics in source order, each once.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.problems
            .sort_by_key(|problem| (problem.labels[0].0.file, problem.labels[0].0.start));
        let mut seen = FxHashSet::default();
        let mut diagnostics = Vec::new();
        for Problem { mut diagnostic, labels } in self.problems {
            if !seen.insert((diagnostic.message.clone(), labels.clone())) {
                continue;
            }
            if diagnostic.labels.is_empty() {
                for (span, text) in labels {
                    diagnostic = diagnostic.label(self.sources.locate(span), text);
                }
            }
            diagnostics.push(diagnostic);
        }
        if let Some(last) = diagnostics.last_mut().filter(|_| self.is_cut_short) {
            last.notes.push(format!(
                "only the first {MOST_KEPT} errors or warnings that were found are shown"
            ));
        }
        diagnostics
    }
}
