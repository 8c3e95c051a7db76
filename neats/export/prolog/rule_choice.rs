//! The goals for a choice among rules, and for the output rules of an input rule.
//!
//! A rule that has no rivals puts its goals into the production's clause. Otherwise each rule gets
//! a clause of its own, and the production's clause has the goal `first_of(Rules, Given, Results)`.

use std::collections::BTreeSet;
use std::slice;

use indexmap::IndexSet;

use super::clause::{Clause, DestinationTerms, term_at};
use super::syntax::{compound, conjunction, definition, list};
use crate::export::formula::{Formula, SlotId};
use crate::export::layout::{Doc, parenthesised_if, text};
use crate::export::rule_group::{Case, Destination, RuleChoice};

impl Clause<'_, '_> {
    /// Adds the goals for a choice, and returns the terms for what its rules give values to.
    pub fn add_choice(&mut self, choice: &RuleChoice) -> DestinationTerms {
        let first_goal = self.goals.len();
        let gives_output =
            choice.is_of_output_rules && choice.cases[0].values.contains_key(&Destination::Output);

        let [only] = &choice.cases[..] else {
            let mut values = self.add_first_of(choice);
            if gives_output {
                let output = values[&Destination::Output].clone();
                values.insert(Destination::Output, self.guard_output(first_goal, output));
            }
            return values;
        };

        self.quote(only.rule);
        self.add_steps(&only.steps);
        if !(gives_output && choice.has_constraints()) {
            return self.add_values(only);
        }

        let mut values = DestinationTerms::new();
        for (&destination, value) in &only.values {
            if destination != Destination::Output {
                values.insert(destination, self.value(destination, value));
            }
        }
        let output = self.term(&only.values[&Destination::Output]);
        values.insert(Destination::Output, self.guard_output(first_goal, output));
        values
    }

    /// Wraps the goals from `first_goal` on in `provided(Goals, Output := …)`, and returns that
    /// variable. The constraints of output rules count only if the output is needed.
    fn guard_output(&mut self, first_goal: usize, output: Doc) -> Doc {
        let variable = self.variable_for(Destination::Output);
        let guards = self.goals.split_off(first_goal);
        let guards = parenthesised_if(guards.len() > 1, conjunction(guards));
        self.goals.push(compound(
            "provided",
            [guards, definition(&variable, output)],
        ));
        variable
    }

    /// Adds the goals for the values of a rule, and for its output rules.
    fn add_values(&mut self, case: &Case) -> DestinationTerms {
        let mut values = DestinationTerms::new();
        for (&destination, value) in &case.values {
            values.insert(destination, self.value(destination, value));
        }
        if let Some(output) = &case.output {
            values.extend(self.add_choice(output));
        }
        values
    }

    /// Adds the goal `first_of`, and a candidate clause for each rule. Those clauses give the
    /// values that are not plainly the same in all the rules.
    fn add_first_of(&mut self, choice: &RuleChoice) -> DestinationTerms {
        let mut values = DestinationTerms::new();
        let mut chosen = Vec::new();
        let mut results = Vec::new();
        for destination in destinations(choice) {
            if let Some(value) = agreed_value(choice, destination) {
                values.insert(destination, self.term(value));
                continue;
            }
            let variable = self.variable_for(destination);
            values.insert(destination, variable.clone());
            chosen.push(destination);
            if choice.common.contains(&destination) {
                results.push(compound("common", [variable]));
            } else {
                results.push(variable);
            }
        }

        let given = outer_slots(choice, &chosen);
        let mut rules = Vec::new();
        for case in &choice.cases {
            self.candidates += &self.candidate_clause(choice, case, &given, &chosen);
            rules.push(compound(&self.program.rule_predicates[&case.rule], []));
        }
        let given = self.variables.slot_docs(given);
        self.goals.push(compound(
            "first_of",
            [list(rules), list(given), list(results)],
        ));

        let count = choice.cases.len();
        let kind = if choice.is_of_output_rules {
            "output rules"
        } else {
            "rules"
        };
        self.comment.push(format!(
            "The first that holds of the next {count} {kind} is taken."
        ));
        values
    }

    /// The clause `rule(Given, Results)` for one rule of a choice.
    fn candidate_clause(
        &self,
        choice: &RuleChoice,
        case: &Case,
        given: &BTreeSet<SlotId>,
        chosen: &[Destination],
    ) -> String {
        let mut clause = Clause::new(self.program, self.group, slice::from_ref(case));
        let given = clause.variables.slot_docs(given.iter().copied());

        clause.quote(case.rule);
        clause.add_steps(choice.deciding(case));
        if choice.by_left {
            clause.goals.push(text("decided"));
        }
        clause.add_steps(choice.remaining(case));

        let values = clause.add_values(case);
        let results = chosen
            .iter()
            .map(|&destination| term_at(&values, destination));
        let predicate = &self.program.rule_predicates[&case.rule];
        clause.finish(compound(predicate, [list(given), list(results)]))
    }
}

/// The destinations that some rule of a choice, or some output rule of one, gives a value to.
fn destinations(choice: &RuleChoice) -> IndexSet<Destination> {
    let mut found = IndexSet::new();
    for case in &choice.cases {
        found.extend(case.values.keys());
        if let Some(output) = &case.output {
            found.extend(destinations(output));
        }
    }
    found
}

/// The slots from around a choice that its rules read, for their steps or for the chosen values.
fn outer_slots(choice: &RuleChoice, chosen: &[Destination]) -> BTreeSet<SlotId> {
    let mut slots = BTreeSet::new();
    choice.walk(
        &|destination| chosen.contains(&destination),
        &mut |formula| {
            if let Some(slot) = formula.as_slot()
                && slot < choice.first_slot
            {
                slots.insert(slot);
            }
        },
    );
    slots
}

/// The value at a destination, if it need not wait for the choice and is the same plain one in all
/// the rules.
fn agreed_value(choice: &RuleChoice, destination: Destination) -> Option<&Formula> {
    let is_output_of_input_rules = destination == Destination::Output && !choice.is_of_output_rules;
    if !choice.common.contains(&destination) && !is_output_of_input_rules {
        return None;
    }
    let (first, others) = choice.cases.split_first()?;
    let value = plain_value(first, destination)?;
    let all_agree = others
        .iter()
        .all(|case| plain_value(case, destination) == Some(value));
    if all_agree { Some(value) } else { None }
}

/// The value that a rule gives, if that takes no goal and no constraint of an output rule.
fn plain_value(case: &Case, destination: Destination) -> Option<&Formula> {
    let value = match (case.values.get(&destination), &case.output) {
        (Some(value), _) => value,
        (None, Some(output)) if output.cases.len() == 1 && !output.has_constraints() => {
            output.cases[0].values.get(&destination)?
        }
        (None, _) => return None,
    };
    if value.is_plain() { Some(value) } else { None }
}
