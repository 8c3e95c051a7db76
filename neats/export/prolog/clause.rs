//! One clause for each rule, after Arbab's section 5.
//!
//! A predicate takes the tree, the inherited attributes, the synthesized ones and the output. An
//! input rule and its output rule make one clause. `rule_choice.rs` handles rules that are chosen
//! among.

use std::slice;

use indexmap::IndexMap;

use super::PrologProgram;
use super::syntax::{compound, definition, list, render_clause};
use crate::export::formula::{Formula, FormulaKind, SlotId};
use crate::export::layout::{Doc, comment, render, text};
use crate::export::names::VariableNames;
use crate::export::rule_group::{Case, ChildSlots, Destination, RuleGroup, RuleStep};
use crate::model::{Constant, NonterminalId, ProductionId, RuleId};

/// The variable or value that stands for each destination in a clause.
pub type DestinationTerms = IndexMap<Destination, Doc>;

/// A clause whose goals are being gathered.
pub(super) struct Clause<'p, 'a> {
    pub program: &'p PrologProgram<'a>,
    pub group: &'a RuleGroup,
    pub variables: VariableNames<'a>,
    /// The lines of the comment above the clause.
    pub comment: Vec<String>,
    /// The goals that come first: the definitions of the children's inherited attributes, and then
    /// the children's own goals.
    child_goals: Vec<Doc>,
    /// The goals that follow those of the children.
    pub goals: Vec<Doc>,
    /// The finished clauses of the rules that this clause chooses among.
    pub candidates: String,
}

/// The clause of a production, followed by those of the rules that it chooses among.
pub(super) fn production_clause(program: &PrologProgram<'_>, production: ProductionId) -> String {
    let context = program.grammar.context;
    let group = &program.grammar.productions[production];
    let mut clause = Clause::new(program, group, &group.choice.cases);

    let inherited = clause.variables.slot_docs(group.inherited.iter().copied());
    let subtrees: Vec<_> = group
        .children
        .iter()
        .map(|child| clause.subtree(child))
        .collect();
    let values = clause.add_choice(&group.choice);
    for (child, subtree) in subtrees.iter().enumerate() {
        if let Some(subtree) = subtree {
            clause.add_child_goal(child, subtree, &values);
        }
    }

    let mut tree: Vec<_> = subtrees.into_iter().flatten().collect();
    tree.extend(clause.variables.slot_docs(group.phrase_properties()));

    let mut head = vec![compound(&program.functors[production], tree)];
    head.extend(inherited);
    for position in 0..context.positions[group.left].synthesized.len() {
        head.push(term_at(&values, Destination::Result(position)));
    }
    if context.gives_output[group.left] {
        head.push(term_at(&values, Destination::Output));
    }
    clause.finish(compound(&program.predicates[group.left], head))
}

/// The clause of a called rule. Its arguments are values, so most patterns can stand in its head.
pub(super) fn called_clause<'a>(
    program: &PrologProgram<'a>,
    group: &'a RuleGroup,
    case: &Case,
) -> String {
    let mut clause = Clause::new(program, group, slice::from_ref(case));
    clause.quote(case.rule);

    let mut steps: Vec<_> = case.steps.iter().collect();
    let mut head = Vec::new();
    for &slot in &group.inherited {
        let mut first_steps = steps.iter().take(case.left).enumerate();
        match first_steps.find_map(|(index, step)| Some((index, head_pattern(step, slot)?))) {
            Some((index, pattern)) => {
                steps.remove(index);
                head.push(clause.term(pattern));
            }
            None => head.push(text(clause.variables.slot(slot))),
        }
    }

    clause.add_steps(steps);
    for (&destination, value) in &case.values {
        head.push(clause.value(destination, value));
    }
    clause.finish(compound(&program.predicates[group.left], head))
}

/// The term for a destination, which is `undefined` if no rule gives it a value.
pub fn term_at(values: &DestinationTerms, destination: Destination) -> Doc {
    values
        .get(&destination)
        .cloned()
        .unwrap_or_else(|| text("undefined"))
}

impl<'p, 'a> Clause<'p, 'a> {
    /// An empty clause, which takes the names of its variables from these rules and their output
    /// rules.
    pub fn new(program: &'p PrologProgram<'a>, group: &'a RuleGroup, cases: &[Case]) -> Self {
        let output_cases = cases.iter().flat_map(Case::output_cases);
        let rules = cases
            .iter()
            .chain(output_cases)
            .map(|case| case.rule)
            .collect();
        Self {
            program,
            group,
            variables: VariableNames::for_rules(&group.slots, rules),
            comment: Vec::new(),
            child_goals: Vec::new(),
            goals: Vec::new(),
            candidates: String::new(),
        }
    }

    /// The text of the clause with its comment, and then that of its candidates.
    pub fn finish(self, head: Doc) -> String {
        let comment = render(&comment("%", self.comment));
        let goals = self.child_goals.into_iter().chain(self.goals).collect();
        format!(
            "\n{comment}{}{}",
            render_clause(head, goals),
            self.candidates
        )
    }

    /// Adds a rule, as it is written, to the comment.
    pub fn quote(&mut self, rule: RuleId) {
        self.comment.extend(self.program.grammar.quote_rule(rule));
    }

    pub fn term(&mut self, formula: &Formula) -> Doc {
        self.program.terms.term(formula, &mut self.variables)
    }

    /// The variable for a child's part of the tree. A token without a value has no part.
    fn subtree(&mut self, child: &ChildSlots) -> Option<Doc> {
        let name = match *child {
            ChildSlots::Token { value, .. } => self.variables.slot(value?),
            ChildSlots::Phrase { nonterminal, .. } => self
                .variables
                .invent(self.program.grammar.context.nonterminal_name(nonterminal)),
        };
        Some(text(name))
    }

    /// Adds the goal that evaluates a child, if it is a phrase.
    fn add_child_goal(&mut self, child: usize, subtree: &Doc, values: &DestinationTerms) {
        let ChildSlots::Phrase { nonterminal, synthesized, output } = &self.group.children[child]
        else {
            return;
        };
        let mut arguments = vec![subtree.clone()];
        for position in 0..self.program.grammar.context.positions[*nonterminal]
            .inherited
            .len()
        {
            arguments.push(term_at(values, Destination::Argument { child, position }));
        }
        arguments.extend(
            self.variables
                .slot_docs(synthesized.iter().copied().chain(*output)),
        );
        self.child_goals
            .push(compound(&self.program.predicates[*nonterminal], arguments));
    }

    /// A new variable, named after a destination.
    pub fn variable_for(&mut self, destination: Destination) -> Doc {
        let positions = &self.program.grammar.context.positions;
        let name = match destination {
            Destination::Argument { child, position } => match self.group.children[child] {
                ChildSlots::Phrase { nonterminal, .. } => {
                    &positions[nonterminal].inherited[position]
                }
                ChildSlots::Token { .. } => "value",
            },
            Destination::Result(position) => &positions[self.group.left].synthesized[position],
            Destination::Output => "output",
        };
        text(self.variables.invent(name))
    }

    /// The term for the value at a destination. A value that needs computing gets a variable, and a
    /// goal that defines it.
    pub fn value(&mut self, destination: Destination, value: &Formula) -> Doc {
        if value.is_plain() {
            return self.term(value);
        }
        let variable = self.variable_for(destination);
        let goal = definition(&variable, self.term(value));
        match destination {
            Destination::Argument { .. } => self.child_goals.push(goal),
            Destination::Result(_) | Destination::Output => self.goals.push(goal),
        }
        variable
    }

    /// Adds a goal for each step.
    pub fn add_steps<'s>(&mut self, steps: impl IntoIterator<Item = &'s RuleStep>) {
        for step in steps {
            let goal = match step {
                RuleStep::Define(slot, value) => {
                    let variable = text(self.variables.slot(*slot));
                    definition(&variable, self.term(value))
                }
                RuleStep::Match { subject, pattern, is_test } => {
                    let predicate = if *is_test { "matches" } else { "parts" };
                    compound(predicate, [self.term(subject), self.term(pattern)])
                }
                RuleStep::Call { nonterminal, arguments, results, .. } => {
                    self.call_goal(*nonterminal, arguments, results)
                }
                RuleStep::Require(condition) => compound("where", [self.term(condition)]),
            };
            self.goals.push(goal);
        }
    }

    /// The goal `ask(Name, Inherited, Results)`. The goals that define its arguments are added.
    fn call_goal(
        &mut self,
        called: NonterminalId,
        arguments: &[Formula],
        results: &[SlotId],
    ) -> Doc {
        let names = &self.program.grammar.context.positions[called].inherited;
        let mut inherited = Vec::new();
        for (argument, name) in arguments.iter().zip(names) {
            if argument.is_plain() {
                inherited.push(self.term(argument));
            } else {
                let variable = text(self.variables.invent(name));
                let goal = definition(&variable, self.term(argument));
                self.goals.push(goal);
                inherited.push(variable);
            }
        }
        let predicate = compound(&self.program.predicates[called], []);
        let results = self.variables.slot_docs(results.iter().copied());
        compound("ask", [predicate, list(inherited), list(results)])
    }
}

/// The pattern of a step that matches this argument, if unification can do the matching.
fn head_pattern(step: &RuleStep, argument: SlotId) -> Option<&Formula> {
    if let RuleStep::Match { subject, pattern, .. } = step
        && subject.as_slot() == Some(argument)
        && can_unify(pattern)
    {
        Some(pattern)
    } else {
        None
    }
}

/// Whether unification matches as the pattern does. It would tell apart the spellings of a name,
/// and the signs of zero.
fn can_unify(pattern: &Formula) -> bool {
    let needs_comparing = matches!(
        pattern.kind,
        FormulaKind::Same
            | FormulaKind::Map
            | FormulaKind::Constant(Constant::Name(_) | Constant::Real(0))
    );
    !needs_comparing && pattern.parts.iter().all(can_unify)
}
