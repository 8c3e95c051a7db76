//! From one rule of the model to its steps.
//!
//! Afterwards every variable is a slot, and every constraint is a step. `crate::flow` decides which
//! expressions are constraints and in which order all are tested, so an export tests what
//! `neats run` tests.
//!
//! ```text
//! <use !ENV ^SIZE / N> ::= <name ^NAME> <number ^N> where array(SIZE) = ENV[NAME];
//!
//! define    Value as ENV[NAME]
//! match     Value against array(SIZE)
//! define    Size as SIZE / N
//! require   defined(Size)
//! ```

use index_vec::IndexVec;
use indexmap::IndexMap;

use super::call_slots::CallSlots;
use super::export_context::ExportContext;
use super::formula::{Formula, FormulaKind, SlotId, SlotResolver};
use super::rule_group::{
    Case, ChildSlots, Destination, NamedSlot, RuleGroup, RuleStep, SlotKind, SlotVariable,
};
use crate::flow::{
    Decision, MustBeDefined, PositionOffsets, RulePart, is_exhaustive, put_calls_late,
    testing_order,
};
use crate::model::{
    Builtin, Expr, Form, LocalId, NonterminalId, Pattern, Rule, RuleId, RuleKind, RuleSymbol,
    VariableId, Where,
};

/// The slot of each variable of a rule, as far as the variables have been met.
pub type VariableSlots = IndexVec<VariableId, Option<SlotId>>;

/// Translates one rule, and adds the slots that it needs to its group.
pub struct CaseBuilder<'b, 'a> {
    context: &'a ExportContext<'a>,
    group: &'b mut RuleGroup,
    variables: &'b mut VariableSlots,
    id: RuleId,
    rule: &'a Rule,
    /// Whether the rule is one of several that are chosen among.
    has_rivals: bool,
    steps: Vec<RuleStep>,
    values: IndexMap<Destination, Formula>,
    /// What the symbols of the right side have added to the output so far.
    output: Vec<Formula>,
}

impl<'b, 'a> CaseBuilder<'b, 'a> {
    /// Starts on the rule `id` of a decision. For an output rule, `variables` has those of its
    /// input rule. The rule's own are added to it.
    pub fn new(
        context: &'a ExportContext<'a>,
        group: &'b mut RuleGroup,
        decision: &Decision,
        id: RuleId,
        variables: &'b mut VariableSlots,
    ) -> Self {
        let rule = &context.spec.rules[id];
        variables.resize(rule.variables.len(), None);
        Self {
            context,
            group,
            variables,
            id,
            rule,
            has_rivals: decision.alternatives.len() > 1,
            steps: Vec::new(),
            values: IndexMap::new(),
            output: Vec::new(),
        }
    }

    /// The case for the rule, without its output rules.
    pub fn build(mut self) -> Case {
        let rule = self.rule;
        let offset = self.offsets(rule.left.nonterminal).inherited;
        let inherited = self.group.inherited[offset..].to_vec();
        let synthesized: Vec<_> = rule
            .right
            .iter()
            .map(|symbol| self.subjects(symbol))
            .collect();
        let parts = testing_order(rule);

        // These variables are named first, since a variable may be used before it is defined.
        for &part in &parts {
            if let RulePart::LeftPattern { position, defining } = part {
                self.name_subject(inherited[position], &defining.pattern);
            } else if let RulePart::RightPattern { symbol, position, defining } = part {
                self.name_subject(synthesized[symbol][position], &defining.pattern);
            }
        }

        let mut left = 0;
        for part in parts {
            match part {
                RulePart::LeftPattern { position, defining } => {
                    self.add_match(inherited[position], &defining.pattern);
                    left = self.steps.len();
                }
                RulePart::RightPattern { symbol, position, defining } => {
                    self.add_match(synthesized[symbol][position], &defining.pattern);
                }
                RulePart::Where(index) => self.add_where(&rule.wheres[index]),
                RulePart::Symbol(index) => self.add_symbol(&rule.right[index], &synthesized[index]),
                RulePart::Result(position) => self.add_result(position),
            }
        }
        self.add_output();

        put_calls_late(&CallSlots::of(&self.steps), &mut self.steps[left..]);
        Case {
            rule: self.id,
            steps: self.steps,
            left,
            values: self.values,
            output: None,
        }
    }

    fn offsets(&self, nonterminal: NonterminalId) -> PositionOffsets {
        PositionOffsets::of(self.context.spec, self.rule, nonterminal)
    }

    fn formula(&mut self, expr: &Expr) -> Formula {
        Formula::of_expr(expr, self.context.spec, self)
    }

    fn new_slot(&mut self, name: &str, kind: SlotKind) -> SlotId {
        self.group.slots.push(NamedSlot::new(name, kind))
    }

    /// Lets a variable of the rule stand for a slot.
    fn bind(&mut self, variable: VariableId, slot: SlotId) {
        let name = self.rule.variables[variable].name.clone();
        self.group.slots[slot]
            .variables
            .push(SlotVariable { rule: Some(self.id), name });
        self.variables[variable] = Some(slot);
    }

    /// A pattern that is only a new variable needs no step: the variable stands for the subject.
    fn name_subject(&mut self, subject: SlotId, pattern: &Pattern) {
        if let Pattern::Define(variable) = *pattern {
            self.bind(variable, subject);
        }
    }

    /// The slots that a symbol's defining positions are matched against. Those of a call are made
    /// here, with one more for its output if it gives any.
    fn subjects(&mut self, symbol: &RuleSymbol) -> Vec<SlotId> {
        match symbol {
            RuleSymbol::Token { child, .. } | RuleSymbol::Phrase { child, .. } => {
                match &self.group.children[*child] {
                    ChildSlots::Token { value, .. } => value.as_slice().to_vec(),
                    ChildSlots::Phrase { nonterminal, synthesized, .. } => {
                        synthesized[self.offsets(*nonterminal).synthesized..].to_vec()
                    }
                }
            }
            RuleSymbol::Call(form) => {
                let mut names = self.context.positions[form.nonterminal].synthesized.clone();
                names.extend(self.context.output_name(form.nonterminal));
                names
                    .iter()
                    .map(|name| self.new_slot(name, SlotKind::Computed))
                    .collect()
            }
            RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => Vec::new(),
        }
    }

    /// Adds the step that matches a slot against a pattern, if the pattern needs one.
    fn add_match(&mut self, subject: SlotId, pattern: &Pattern) {
        let subject = Formula::from(subject);
        let step = match pattern {
            Pattern::Wildcard | Pattern::Define(_) => return,
            Pattern::Repeat(variable) => {
                let first = self.variable(*variable).into();
                RuleStep::Require(FormulaKind::Builtin(Builtin::Equal).of([subject, first]))
            }
            _ => {
                let is_test = self.can_fail(pattern);
                RuleStep::Match {
                    subject,
                    pattern: Formula::of_pattern(pattern, self.context.spec, self),
                    is_test,
                }
            }
        };
        self.steps.push(step);
    }

    /// Whether some value does not fit the pattern.
    fn can_fail(&self, pattern: &Pattern) -> bool {
        !is_exhaustive(&self.context.spec.domains, [pattern])
    }

    fn add_where(&mut self, clause: &Where) {
        let expr = &clause.value.expr;
        let value = self.formula(expr);
        let Some(defining) = &clause.pattern else {
            self.steps.push(RuleStep::Require(value));
            return;
        };
        let pattern = &defining.pattern;

        let slot = if let Pattern::Define(variable) = *pattern {
            self.variable(variable)
        } else if let Some(subject) = value.as_slot() {
            self.add_match(subject, pattern);
            return;
        } else {
            self.new_slot("value", SlotKind::Computed)
        };
        self.steps.push(RuleStep::Define(slot, value));

        // A pattern that is tested fails for an undefined value, so it needs no other constraint.
        if !self.can_fail(pattern) {
            match self.must_be_defined(expr) {
                MustBeDefined::Whole => self.require_defined(slot.into()),
                MustBeDefined::LookUps(look_ups) => self.require_look_ups(&look_ups),
            }
        }
        self.add_match(slot, pattern);
    }

    /// Adds the applied positions of a right side's symbol, its call, and its part of the output.
    fn add_symbol(&mut self, symbol: &RuleSymbol, subjects: &[SlotId]) {
        match symbol {
            RuleSymbol::Token { .. } => {}
            RuleSymbol::Phrase { child, form } => self.add_phrase(*child, form),
            RuleSymbol::Call(form) => self.add_call(form, subjects),
            RuleSymbol::Emit { terminal, values, .. } => {
                let values = values
                    .iter()
                    .map(|applied| self.emitted_value(&applied.expr));
                let symbol = FormulaKind::EmitTerminal(*terminal).of(values);
                self.output.push(symbol);
            }
            RuleSymbol::Text(text) => {
                let text = self.emitted_value(&text.expr);
                self.output.push(FormulaKind::EmitText.of([text]));
            }
        }
    }

    fn add_phrase(&mut self, child: usize, form: &Form) {
        let names = &self.context.positions[form.nonterminal].inherited;
        let offset = self.offsets(form.nonterminal).inherited;
        for (position, applied) in (offset..).zip(&form.applied) {
            let value = self.applied_value(&applied.expr, &names[position]);
            self.values
                .insert(Destination::Argument { child, position }, value);
        }
        if let ChildSlots::Phrase { output: Some(output), .. } = self.group.children[child] {
            self.output.push(output.into());
        }
    }

    fn add_call(&mut self, form: &Form, results: &[SlotId]) {
        let nonterminal = form.nonterminal;
        let names = &self.context.positions[nonterminal].inherited;
        let mut arguments = Vec::new();
        for (applied, name) in form.applied.iter().zip(names) {
            arguments.push(self.applied_value(&applied.expr, name));
        }

        let answer = match *results {
            [only] => only,
            _ => self.new_slot("answer", SlotKind::Computed),
        };
        if self.context.gives_output[nonterminal]
            && let Some(&output) = results.last()
        {
            self.output.push(output.into());
        }
        let results = results.to_vec();
        self.steps
            .push(RuleStep::Call { answer, nonterminal, arguments, results });
    }

    /// Adds the value at a synthesized position of the left side, as the rule numbers them.
    fn add_result(&mut self, position: usize) {
        let left = &self.rule.left;
        let expr = &left.applied[position].expr;
        let position = self.offsets(left.nonterminal).synthesized + position;
        let name = &self.context.positions[left.nonterminal].synthesized[position];
        let value = self.applied_value(expr, name);
        self.values.insert(Destination::Result(position), value);
    }

    /// Adds the value of the left side's output, if this rule is one that gives it.
    fn add_output(&mut self) {
        let gives_output = self.context.gives_output[self.rule.left.nonterminal];
        if self.rule.kind == RuleKind::Input || !gives_output {
            return;
        }
        let output = match &self.output[..] {
            [passed_on] if passed_on.as_slot().is_some() => passed_on.clone(),
            _ => FormulaKind::Output.of(self.output.drain(..)),
        };
        self.values.insert(Destination::Output, output);
    }

    /// A value in an output symbol. Where no rule is chosen, to emit a value is test enough.
    fn emitted_value(&mut self, expr: &Expr) -> Formula {
        if self.has_rivals {
            self.applied_value(expr, "value")
        } else {
            self.formula(expr)
        }
    }

    /// The value at an applied position, after the constraints that it is defined. If it needs a
    /// slot for that, the slot is called `name`.
    fn applied_value(&mut self, expr: &Expr, name: &str) -> Formula {
        let value = self.formula(expr);
        match self.must_be_defined(expr) {
            MustBeDefined::Whole => {
                let slot = self.new_slot(name, SlotKind::Computed);
                self.steps.push(RuleStep::Define(slot, value));
                self.require_defined(slot.into());
                slot.into()
            }
            MustBeDefined::LookUps(look_ups) => {
                self.require_look_ups(&look_ups);
                value
            }
        }
    }

    fn must_be_defined<'e>(&self, expr: &'e Expr) -> MustBeDefined<'e> {
        self.context
            .flows
            .partiality
            .must_be_defined(&self.context.spec.domains, expr)
    }

    fn require_look_ups(&mut self, look_ups: &[&Expr]) {
        for look_up in look_ups {
            let value = self.formula(look_up);
            self.require_defined(value);
        }
    }

    fn require_defined(&mut self, value: Formula) {
        let step = RuleStep::Require(FormulaKind::Defined.of([value]));
        if !self.steps.contains(&step) {
            self.steps.push(step);
        }
    }
}

impl SlotResolver for CaseBuilder<'_, '_> {
    fn variable(&mut self, variable: VariableId) -> SlotId {
        if let Some(slot) = self.variables[variable] {
            return slot;
        }
        let slot = self.new_slot(&self.rule.variables[variable].name, SlotKind::Variable);
        self.bind(variable, slot);
        slot
    }

    fn line(&self) -> Option<SlotId> {
        self.group.line
    }

    fn unique(&self) -> Option<SlotId> {
        self.group.unique
    }

    fn parameter(&self, _: LocalId) -> Option<SlotId> {
        None
    }
}
