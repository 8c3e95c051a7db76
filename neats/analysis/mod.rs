//! The circularity test: whether some input makes an attribute depend on itself.
//!
//! After it, each grammar is known to have no cycle on any input, or there is an error that shows a
//! cycle and an input with it, or a warning that the question was too much work to decide.
//!
//! # An example
//!
//! The comments of this folder come back to this grammar, which they call *the crossed grammar*.
//! Its first rule hands each result of `<u>` back down as the other inherited attribute.
//!
//! ```text
//! nonterminal <u !a: Integer !b: Integer ^x: Integer ^y: Integer>;
//!
//! <top>           ::= (top) <u !Y !X ^X ^Y>;      a needs y, and b needs x
//! <u !A !_ ^A ^0> ::= (left) "l";                 x needs a
//! <u !_ !B ^0 ^B> ::= (right) "r";                y needs b
//! ```
//!
//! No tree has a cycle, although the three rules together do. One more rule makes it circular:
//!
//! ```text
//! <u !A !B ^A ^B> ::= (both) "l" "r";             x needs a, and y needs b
//!
//! error[E0501]: the input grammar is circular: `!a` of `<u>` needs itself
//!   = note: a shortest input with a cycle: `lr`
//! ```
//!
//! A grammar may have infinitely many trees, but all that a rule can see of a phrase below it is
//! which of the phrase's synthesized positions need which of its inherited ones. That relation is
//! the phrase's *characteristic graph*, and a nonterminal has only finitely many. A grammar is
//! circular if some rule has a cycle with some characteristic graphs for its right side.
//!
//! # The modules
//!
//! ```text
//! flows ─ flow_rule ─ rule_graph ─▶ system ─ extent ─ merged ─ exact ─ cycle ─▶ verdict ─ messages
//!                                    ▲  ▲                        │       └─ witness
//!        ambiguity ─ reading_choice ─┘  └─ precedence            └─▶ survey, for the report
//! ```
//!
//! Start at `verdict`, which calls the others in order. For most grammars the work ends with
//! `merged`.

mod ambiguity;
mod budget;
mod cycle;
mod exact;
mod extent;
mod flow_rule;
mod matrix;
mod merged;
mod messages;
mod occurrence;
mod parser;
mod precedence;
mod reading_choice;
mod rule_graph;
mod subject;
mod survey;
mod system;
mod verdict;
mod walks;
mod witness;

use neats_runtime::Diagnostic;
use neats_runtime::parse::Syntax;

// These are for the report. It tells the verdict on each grammar in the words of the messages, and
// works out classes and passes from a survey, which leads it to the graph of each rule.
pub use self::budget::Exhausted;
pub use self::matrix::Matrix;
pub use self::messages::{
    Findings, describe_chain, describe_cycle, describe_doubt, describe_witness,
};
pub use self::occurrence::{Occurrence, describe_position};
pub use self::rule_graph::{Dependence, RuleGraph, VertexId};
pub use self::subject::Subject;
pub use self::survey::Survey;
pub use self::system::{SortId, Variant, VariantId};
pub use self::verdict::Verdict;
pub use self::walks::{post_order, shortest_path};
use crate::flow::Flows;
use crate::model::Specification;

/// Tests the input grammar and the target of the flows, unless cycles are allowed.
pub fn test_target(spec: &Specification, syntax: &Syntax, flows: &Flows) -> Vec<Diagnostic> {
    if spec.allow_circular.is_some() {
        return Vec::new();
    }

    let mut findings = Findings::new(spec);
    let target = Subject::new(spec, syntax, flows);
    if target.output.is_some() {
        let input = target.input_grammar();
        findings.add(&input, &Verdict::of(&input));
    }
    findings.add(&target, &Verdict::of(&target));
    findings.finish()
}

/// Tests every grammar of a specification, and whether it needs its `allow circular`.
pub fn test_all(spec: &Specification, syntax: &Syntax) -> Vec<Diagnostic> {
    let mut findings = Findings::new(spec);
    for flows in flows_of_each_grammar(spec) {
        let subject = Subject::new(spec, syntax, &flows);
        findings.add(&subject, &Verdict::of(&subject));
        if findings.is_allowance_used() {
            break;
        }
    }
    findings.finish()
}

/// The flows of the input grammar alone, and then those with each output grammar as the target.
pub fn flows_of_each_grammar(spec: &Specification) -> impl Iterator<Item = Flows> {
    let targets = std::iter::once(None).chain(spec.outputs.indices().map(Some));
    targets.map(|target| Flows::new(spec, target))
}
