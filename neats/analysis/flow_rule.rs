//! The single rules in a flow.
//!
//! A flow merges all the rules of one shape, but any one node of a tree takes just one of them. So
//! the analysis looks at each by itself. Every selection on one choice then takes the same arm, and
//! the arms of different rules never meet in one graph.

use crate::flow::{
    Alternative, Captures, Choices, Decision, DecisionId, Flow, NodeId, Term, constraint_needs,
};

/// One way through the choices of a flow: an input rule, or an output rule with its input rule.
#[derive(Clone, Copy)]
pub struct FlowRule<'a> {
    pub flow: &'a Flow,
    /// The index of the input rule, or of the rule of a called nonterminal.
    input: usize,
    /// In an output grammar, which of the input rule's output rules is taken.
    output: Option<OutputRuleChoice>,
}

/// An alternative of a decision among output rules.
#[derive(Clone, Copy)]
struct OutputRuleChoice {
    decision: DecisionId,
    index: usize,
}

impl<'a> FlowRule<'a> {
    /// The input rules of a production, or the rules of a called nonterminal.
    pub fn input_rules(flow: &'a Flow) -> Vec<Self> {
        let Some(decision) = flow.decisions.get(DecisionId::INPUT) else {
            return Vec::new();
        };
        (0..decision.alternatives.len())
            .map(|input| Self { flow, input, output: None })
            .collect()
    }

    /// The output rules of all the input rules of a production.
    pub fn output_rules(flow: &'a Flow) -> Vec<Self> {
        let mut rules = Vec::new();
        for input_rule in Self::input_rules(flow) {
            let Some(decision) = input_rule.alternative().output else {
                continue;
            };
            for index in 0..flow.decisions[decision].alternatives.len() {
                let output = Some(OutputRuleChoice { decision, index });
                rules.push(Self { output, ..input_rule });
            }
        }
        rules
    }

    /// The decision that chooses between this rule and the others of its grammar.
    fn decision(&self) -> &'a Decision {
        match self.output {
            Some(output) => &self.flow.decisions[output.decision],
            None => self.flow.input(),
        }
    }

    /// What the flow holds for this rule.
    pub fn alternative(&self) -> &'a Alternative {
        let index = self.output.map_or(self.input, |output| output.index);
        &self.decision().alternatives[index]
    }

    /// The choices that lead to this rule.
    pub fn choices(&self) -> Choices {
        let choices = Choices::default().with(self.flow, DecisionId::INPUT, self.input);
        match self.output {
            Some(output) => choices.with(self.flow, output.decision, output.index),
            None => choices,
        }
    }

    /// The nodes that say whether the rule is taken, and whether its constraints hold.
    pub fn constraint_nodes(&self) -> Vec<NodeId> {
        let mut nodes = Vec::from_iter(self.decision().choice);
        for constraint in &self.alternative().constraints {
            nodes.extend(constraint_needs(constraint, Captures::Ignored));
        }
        nodes
    }

    /// The values of the variables that the rule defines. An output rule's list starts with the
    /// variables of its input rule, which are left out.
    pub fn own_variables(&self) -> impl Iterator<Item = &'a Term> {
        let from_input_rule = match self.output {
            Some(_) => self.flow.input().alternatives[self.input].variables.len(),
            None => 0,
        };
        self.alternative().variables.iter().skip(from_input_rule)
    }
}
