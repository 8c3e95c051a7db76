//! What the run time needs to word an error: the rules of a record, and each constraint with code
//! of its own. None of this code runs for an input that is accepted.

use neats_runtime::program::{self, Address, Slot, Test};

use super::compiler::Compiler;
use crate::flow::{Alternative, Constraint, Decision, DecisionId, Flow, Message};
use crate::model::{RuleId, Specification};

impl<'a> Compiler<'_, 'a> {
    /// Describes each decision of a flow, with its rules and their constraints.
    pub fn describe_decisions(&mut self, flow: &'a Flow) -> Vec<program::Decision> {
        flow.decisions
            .iter()
            .map(|decision| self.describe_decision(decision))
            .collect()
    }

    fn describe_decision(&mut self, decision: &'a Decision) -> program::Decision {
        let alternatives = decision
            .alternatives
            .iter()
            .map(|alternative| self.describe_alternative(alternative))
            .collect();
        let choice = decision.choice.map(|choice| self.node_slot(choice));
        program::Decision { choice, alternatives }
    }

    fn describe_alternative(&mut self, alternative: &'a Alternative) -> program::Alternative {
        let constraints = alternative
            .constraints
            .iter()
            .map(|constraint| self.describe_constraint(constraint))
            .collect();
        program::Alternative {
            rule: label_and_place(self.assembler.spec, alternative.rule),
            rank: alternative.rule.raw(),
            left: alternative.left,
            constraints,
            message: self.otherwise(alternative.message.as_ref()),
            output: alternative.output.map(DecisionId::index),
        }
    }

    fn describe_constraint(
        &mut self,
        constraint: &'a Constraint,
    ) -> program::Constraint<Address, Slot> {
        let test = match &constraint.test {
            Test::Defined(node) => Test::Defined(self.node_slot(*node)),
            Test::Holds(condition, wording) => {
                let condition = self.block(condition);
                let wording = wording.map(&mut |term| self.block(term));
                Test::Holds(condition, wording)
            }
        };
        program::Constraint {
            test,
            place: constraint.place,
            message: self.otherwise(constraint.message.as_ref()),
            covers: constraint.covers,
            written: constraint.written.clone(),
        }
    }

    /// Compiles the expressions of an `otherwise`, if there is one.
    fn otherwise(&mut self, message: Option<&'a Message>) -> Option<program::Message<Address>> {
        Some(message?.map(&mut |term| self.block(term)))
    }
}

/// How a message refers to a rule, such as "(more) at binary.eag:15".
fn label_and_place(spec: &Specification, rule: RuleId) -> String {
    let rule = &spec.rules[rule];
    let file = spec.sources.short_name(rule.span.file);
    let line = spec.sources.locate(rule.span).line();
    match &rule.label {
        Some(label) => format!("({label}) at {file}:{line}"),
        None => format!("at {file}:{line}"),
    }
}
