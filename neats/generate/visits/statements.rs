//! Writes the steps of an automaton as statements.
//!
//! A rule that may give way to a later one is a labelled block, which a failed constraint leaves:
//!
//! ```text
//! <sign !0 ^0>  ::= (zero) <empty>;       'rule_zero: {
//! <sign !N ^1>  ::= (other) <empty>;          if n != INTEGER_0 {
//!                                                 break 'rule_zero;
//!                                             }
//!                                             return Some(INTEGER_0);
//!                                         }
//!                                         Some(INTEGER_1)
//! ```

use neats_runtime::program::Test;
use rustc_hash::FxHashSet;

use super::phrase::PhraseVisit;
use super::writer::{BodyWriter, Leaving, RustExpression};
use crate::flow::{Emit, Flow, Maker, NodeId, NodeKind, Term};
use crate::generate::code::byte_string;
use crate::model::{Constant, RuleId};
use crate::plan::Step;

/// Writes the steps of one function.
struct StepWriter<'s, 'w, 'a> {
    writer: &'s mut BodyWriter<'w, 'a>,
    flow: &'a Flow,
    /// This is `None` for a called nonterminal, which has no phrase.
    phrase: Option<&'s PhraseVisit<'s, 'a>>,
    /// The nodes that can be undefined, which some constraint tests.
    partial_nodes: FxHashSet<NodeId>,
}

/// Where the code goes when a constraint fails.
#[derive(Clone, Copy, PartialEq)]
enum OnFailure<'l> {
    /// The function returns `None`.
    Return,
    /// The block with this label is left, and the next rule is tried.
    Break(&'l str),
}

/// Writes the steps that make up the body of a function.
pub(super) fn write<'a>(
    writer: &mut BodyWriter<'_, 'a>,
    flow: &'a Flow,
    phrase: Option<&PhraseVisit<'_, 'a>>,
    steps: &'a [Step<'a>],
) {
    let mut partial_nodes = FxHashSet::default();
    let decisions = flow.decisions.iter();
    for alternative in decisions.flat_map(|decision| &decision.alternatives) {
        for constraint in &alternative.constraints {
            if let Test::Defined(node) = constraint.test {
                partial_nodes.insert(node);
            }
        }
    }
    let mut step_writer = StepWriter { writer, flow, phrase, partial_nodes };
    step_writer.steps(steps, OnFailure::Return, Leaving::AtEnd);
}

impl<'a> StepWriter<'_, '_, 'a> {
    fn steps(&mut self, steps: &'a [Step<'a>], on_failure: OnFailure<'_>, leaving: Leaving) {
        for (index, step) in steps.iter().enumerate() {
            match *step {
                Step::Compute(node) => {
                    // If the function would return at once, the `?` of the operation can do that.
                    let fails_function = on_failure == OnFailure::Return
                        && matches!(steps.get(index + 1), Some(Step::Require(next))
                            if next.test == Test::Defined(node));
                    if self.partial_nodes.contains(&node) && !fails_function {
                        self.attempt(node);
                    } else {
                        self.compute(node);
                    }
                }
                Step::Select(node, arm) => {
                    let variable = self.writer.node(node);
                    match arm {
                        Some(term) => self.writer.compute(&variable, term),
                        None => self.writer.assign(&variable, &spoiled()),
                    }
                }
                Step::Require(constraint) => {
                    let condition = self.writer.constraint(constraint);
                    let code = &mut *self.writer.code;
                    condition.open_unless(code);
                    match on_failure {
                        OnFailure::Return => code.line("return None;"),
                        OnFailure::Break(label) => code.line(format!("break '{label};")),
                    }
                    code.close();
                }
                Step::Transfer { child, entry } => {
                    if let Some(phrase) = self.phrase {
                        phrase.write_transfer(self.writer, child, entry);
                    }
                }
                Step::Emit(emit) => self.emit(emit),
                Step::Try { rule, ref tests, ref then } => self.try_rule(rule, tests, then),
                Step::Return { alternative, state } => match self.phrase {
                    Some(phrase) => phrase.write_return(self.writer, alternative, state, leaving),
                    None => self.return_from_call(alternative.unwrap_or(0), leaving),
                },
            }
        }
    }

    /// Writes the block for a rule that gives way to the next if one of its tests fails.
    fn try_rule(&mut self, rule: RuleId, tests: &'a [Step<'a>], then: &'a [Step<'a>]) {
        let names = &mut self.writer.variables.names;
        let block = names.begin_block();
        let rule_label = self.writer.spec.rules[rule].label.as_deref();
        let label = names.variable(&format!("rule {}", rule_label.unwrap_or_default()));

        let shown = self.writer.automata.show_rule(rule);
        self.writer.code.comment(format!("Rule {shown}"));
        self.writer.code.open(format!("'{label}:"));
        self.steps(tests, OnFailure::Break(&label), Leaving::Early);
        self.steps(then, OnFailure::Return, Leaving::Early);
        self.writer.code.close();
        self.writer.variables.names.end_block(block);
    }

    /// Computes a node. If it is undefined, the function returns `None`.
    fn compute(&mut self, node: NodeId) {
        let variable = self.writer.node(node);
        match self.plain_term(node) {
            Some(term) => self.writer.compute(&variable, term),
            None => {
                let expression = self.special_expression(node);
                self.writer.assign(&variable, &expression);
            }
        }
    }

    /// Computes a node in a Rust closure. If it is undefined, its variable is spoiled.
    fn attempt(&mut self, node: NodeId) {
        let variable = self.writer.node(node);
        let heading = format!("let {variable} = run.attempt(|run|");
        self.writer.code.open(heading);
        let block = self.writer.variables.names.begin_block();
        match self.plain_term(node) {
            Some(term) => self.writer.return_term(term, Leaving::AtEnd),
            None => {
                let expression = self.special_expression(node);
                self.writer.return_value(&expression, Leaving::AtEnd);
            }
        }
        self.writer.variables.names.end_block(block);
        self.writer.code.close_with(");");
    }

    /// The term of a node that is computed like any term. A `fn` is not, since it may call itself.
    fn plain_term(&self, node: NodeId) -> Option<&'a Term> {
        match &self.flow.nodes[node].kind {
            NodeKind::Compute(term) if !matches!(term, Term::Lambda { .. }) => Some(term),
            _ => None,
        }
    }

    /// The expression for a node that has no [`Self::plain_term`].
    fn special_expression(&mut self, node: NodeId) -> RustExpression {
        let writer = &mut *self.writer;
        match (&self.flow.nodes[node].kind, self.phrase) {
            (NodeKind::Compute(lambda @ Term::Lambda { parameters, body, .. }), _) => {
                writer.closure(lambda, *parameters, body, Some(node))
            }
            (NodeKind::Call { nonterminal, arguments }, _) => {
                let function = writer.function_names.called[nonterminal].clone();
                writer.call(&function, arguments)
            }
            (NodeKind::Line, Some(phrase)) => RustExpression::plain(phrase.line()),
            (NodeKind::Unique, Some(phrase)) => RustExpression::plain(phrase.unique()),
            (NodeKind::Synthesized { child, .. }, Some(phrase)) => {
                RustExpression::plain(phrase.token(writer.spec, *child))
            }
            // No plan computes these. They get their values from other steps, or need a phrase.
            (NodeKind::Inherited(_) | NodeKind::Choice(_) | NodeKind::Select { .. }, _)
            | (NodeKind::Line | NodeKind::Unique | NodeKind::Synthesized { .. }, None)
            | (NodeKind::Compute(_), _) => spoiled(),
        }
    }

    fn emit(&mut self, emit: &'a Emit) {
        let writer = &mut *self.writer;
        match emit {
            // A transfer to the child emits its output.
            Emit::Child(_) => {}
            Emit::Terminal(terminal, values) => {
                let head = writer.constants.head(Maker::Terminal(*terminal));
                let values = writer.operands(values);
                let before = format!("run.terminal({head}, &[");
                writer.code.list(before, &values, "])?;");
            }
            Emit::Text(parts) => {
                // All parts are computed before the first is added to the output.
                let statement = |part: &'a Term| match part {
                    Term::Constant(Constant::Text(text)) => {
                        format!("run.put({});", byte_string(text))
                    }
                    _ => format!("run.print({});", writer.operand(part)),
                };
                let statements: Vec<_> = parts.iter().map(statement).collect();
                for statement in statements {
                    writer.code.line(statement);
                }
                writer.code.line("run.end_text()?;");
            }
            Emit::Fragment(fragment) => {
                let fragment = writer.operand(fragment);
                writer.code.line(format!("run.fragment({fragment})?;"));
            }
        }
    }

    /// The value of a call is the one result of its rule, or else the tuple of the results.
    fn return_from_call(&mut self, alternative: usize, leaving: Leaving) {
        match &self.flow.input().alternatives[alternative].results[..] {
            [only] => self.writer.return_term(only, leaving),
            results => {
                let fields = self.writer.operands(results);
                let tuple = RustExpression::list("run.heap.node(Head::TUPLE, &[", fields, "])");
                self.writer.return_value(&tuple, leaving);
            }
        }
    }
}

fn spoiled() -> RustExpression {
    RustExpression::plain("Word::SPOILED")
}
