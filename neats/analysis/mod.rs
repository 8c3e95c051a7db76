//! What can be known of a grammar before it runs: whether it is circular, and how it can be evaluated.
//!
//! ```text
//!   flows ─ local ─ system ─┬─ merged ─ exact ─ cycle ─▶ verdict ─ messages
//!                           ├─ readings, from ambiguity       └─▶ report
//!                           └─ precedence
//! ```
//!
//! For most grammars the work ends with `merged`.

mod ambiguity;
pub mod budget;
pub mod cycle;
pub mod exact;
pub mod extent;
pub mod local;
pub mod matrix;
pub mod merged;
pub mod messages;
pub mod occurrence;
mod parser;
mod precedence;
pub mod reading_choice;
pub mod subject;
pub mod system;
pub mod verdict;
pub mod walks;

use neats_runtime::Diagnostic;
use neats_runtime::parse::Syntax;

use self::subject::Subject;
use self::verdict::Verdict;
use crate::flow::Flows;
use crate::model::Specification;

/// Tests the input grammar and the target of the flows, unless cycles are allowed.
pub fn test_target(spec: &Specification, syntax: &Syntax, flows: &Flows) -> Vec<Diagnostic> {
    let mut findings = Findings::new(spec);
    if spec.allow_circular.is_none() {
        Subject::all(spec, syntax, flows)
            .for_each(|subject| findings.add(&subject, &Verdict::of(&subject)));
    }
    findings.diagnostics
}

/// Tests every grammar of a specification, and whether it needs its `allow circular`.
pub fn test_all(spec: &Specification, syntax: &Syntax) -> Vec<Diagnostic> {
    let mut findings = Findings::new(spec);
    each_grammar(spec, syntax, |subject| {
        if !findings.is_allowance_used {
            findings.add(subject, &Verdict::of(subject));
        }
    });
    findings.finish()
}

/// Visits the input grammar and then each output grammar.
pub fn each_grammar(spec: &Specification, syntax: &Syntax, mut visit: impl FnMut(&Subject<'_>)) {
    for output in [None].into_iter().chain(spec.outputs.indices().map(Some)) {
        visit(&Subject { spec, syntax, flows: &Flows::new(spec, output), output });
    }
}

/// The messages for the verdicts on one specification.
pub struct Findings<'a> {
    spec: &'a Specification,
    diagnostics: Vec<Diagnostic>,
    is_allowance_used: bool,
}

impl<'a> Findings<'a> {
    pub fn new(spec: &'a Specification) -> Self {
        Self { spec, diagnostics: Vec::new(), is_allowance_used: false }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn add(&mut self, subject: &Subject<'_>, verdict: &Verdict) {
        let Some(new) = messages::diagnostic(subject, verdict) else {
            return;
        };
        // A cycle within a predicate or among `where`s is met again in each grammar that uses them.
        let is_known = self
            .diagnostics
            .iter()
            .any(|known| known.code == new.code && known.labels == new.labels);
        if self.spec.allow_circular.is_some() {
            self.is_allowance_used = true;
        } else if !is_known {
            self.diagnostics.push(new);
        }
    }

    /// After the verdicts on all grammars.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        let needless = self.spec.allow_circular.filter(|_| !self.is_allowance_used);
        self.diagnostics
            .extend(needless.map(|span| messages::needless_allowance(self.spec, span)));
        self.diagnostics
    }
}
