//! Formulas as Scheme expressions.

use super::SchemeProgram;
use super::sexp::{block, datum, form, list, symbol};
use crate::export::formula::{Formula, FormulaKind, SlotId, TreeFunction};
use crate::export::functions::Equation;
use crate::export::layout::{Doc, joined, new_line, text};
use crate::export::literals::string;
use crate::export::names::VariableNames;
use crate::export::rule_group::SlotKind;
use crate::model::{Builtin, Constant, builtin};

/// Writes the formulas of one clause or function.
pub(super) struct FormWriter<'a> {
    program: &'a SchemeProgram<'a>,
    variables: VariableNames<'a>,
    /// The variable for each child's part of the tree, if it has one.
    children: Vec<Option<String>>,
}

impl<'a> FormWriter<'a> {
    pub fn new(
        program: &'a SchemeProgram<'a>,
        variables: VariableNames<'a>,
        children: Vec<Option<String>>,
    ) -> Self {
        Self { program, variables, children }
    }

    /// The value of an equation. Its bindings are promises in a `letrec`, so they may refer to one
    /// another in any order.
    pub fn equation(&mut self, equation: &Equation) -> Doc {
        let value = self.value(&equation.value);
        if equation.bindings.is_empty() {
            return value;
        }

        let mut bindings = Vec::new();
        for (slot, value) in &equation.bindings {
            let name = text(self.variables.slot(*slot));
            bindings.push(block(name, [form("delay", [self.value(value)])]));
        }
        let bindings = joined(bindings, &new_line()).align();
        let body = (new_line() + value).nest(2);
        (text("(letrec (") + bindings + text(")") + body + text(")")).align()
    }

    /// The expression that computes a formula, or the pattern that a formula is.
    pub fn value(&mut self, formula: &Formula) -> Doc {
        let Formula { kind, parts } = formula;
        let program = self.program;
        let spec = program.grammar.spec;
        match kind {
            FormulaKind::Constant(Constant::Name(name)) => quoted_symbol(name),
            FormulaKind::Constant(constant) => text(datum(constant)),
            FormulaKind::Slot(slot) => self.slot_value(*slot),
            FormulaKind::Define(slot) => text(self.variables.slot(*slot)),
            FormulaKind::Local(name) => text(self.variables.local(name)),
            FormulaKind::Wildcard => text("_"),
            FormulaKind::Same => self.call("same", parts),
            FormulaKind::Interpolate => self.call("text", parts),
            FormulaKind::Construct(id) => self.tagged(
                "make",
                quoted_symbol(&spec.domains.constructors[*id].name),
                parts,
            ),
            FormulaKind::Tuple => self.call("tuple", parts),
            FormulaKind::Field { index, name } => self.field(&parts[0], *index, name.as_deref()),
            FormulaKind::Sequence | FormulaKind::Output => self.call("list", parts),
            FormulaKind::Map => form(
                "mapping",
                parts.chunks(2).map(|entry| self.call("cons", entry)),
            ),
            FormulaKind::Builtin(Builtin::Name) if spec.lexicon.ignore_case => {
                self.call("folded-name", parts)
            }
            FormulaKind::Builtin(operation) => self.call(builtin::info(*operation).scheme, parts),
            FormulaKind::Call(id) => self.call(&program.functions[*id], parts),
            FormulaKind::And => self.call("and", parts),
            FormulaKind::Or => self.call("or", parts),
            FormulaKind::If => self.call("if", parts),
            FormulaKind::Match => block(
                text("match ") + self.value(&parts[0]),
                self.pairs(&parts[1..]),
            ),
            FormulaKind::Lambda => {
                let (parameters, body) = parts.split_at(parts.len() - 1);
                block(
                    text("lambda ") + list(self.values(parameters)),
                    self.values(body),
                )
            }
            FormulaKind::Apply => list(self.values(parts)),
            FormulaKind::Defined => self.call("defined", parts),
            FormulaKind::Fits => self.call("fits?", parts),
            FormulaKind::EmitText => self.value(&parts[0]),
            FormulaKind::EmitTerminal(terminal) => {
                let name = text(string(program.grammar.context.terminal_name(*terminal)));
                if parts.is_empty() {
                    name
                } else {
                    self.tagged("terminal", name, parts)
                }
            }
            FormulaKind::Extract => self.extraction(&parts[0], &parts[1]),
            FormulaKind::OfChild { child, function } => self.of_child(*child, *function, parts),
            FormulaKind::Answer(id) => self.call(&program.answer_name(*id), parts),
            FormulaKind::FirstThatHolds => block(text("first-that-holds"), self.pairs(parts)),
        }
    }

    fn values(&mut self, formulas: &[Formula]) -> Vec<Doc> {
        formulas.iter().map(|formula| self.value(formula)).collect()
    }

    /// The formulas two by two, each pair in a list.
    fn pairs(&mut self, formulas: &[Formula]) -> Vec<Doc> {
        formulas
            .chunks(2)
            .map(|pair| list(self.values(pair)))
            .collect()
    }

    /// The form `(operator operand …)`.
    fn call(&mut self, operator: &str, operands: &[Formula]) -> Doc {
        form(operator, self.values(operands))
    }

    /// The form `(operator tag operand …)`.
    fn tagged(&mut self, operator: &str, tag: Doc, operands: &[Formula]) -> Doc {
        form(operator, [tag].into_iter().chain(self.values(operands)))
    }

    /// The value of a slot. All but the given slots hold promises.
    fn slot_value(&mut self, slot: SlotId) -> Doc {
        let name = self.variables.slot(slot);
        match self.variables.slots()[slot].kind {
            SlotKind::Given => text(name),
            SlotKind::Variable | SlotKind::Computed => text(format!("(force {name})")),
        }
    }

    fn field(&mut self, tuple: &Formula, index: usize, name: Option<&str>) -> Doc {
        let mut operands = vec![self.value(tuple), text(index.to_string())];
        if let Some(name) = name {
            operands.push(text(string(name)));
        }
        form("field-of", operands)
    }

    /// The form `(match subject (pattern variable))`, for a pattern that has one variable.
    fn extraction(&mut self, subject: &Formula, pattern: &Formula) -> Doc {
        let variable = self.variables.slot_docs(pattern.defined_slots());
        let subject = self.value(subject);
        let mut arm = vec![self.value(pattern)];
        arm.extend(variable);
        block(text("match ") + subject, [list(arm)])
    }

    /// The call of a function on a child's tree, with these inherited attributes.
    fn of_child(&mut self, child: usize, function: TreeFunction, inherited: &[Formula]) -> Doc {
        let mut arguments = vec![text(self.children[child].as_deref().unwrap_or_default())];
        arguments.extend(inherited.iter().map(|argument| self.promise(argument)));
        form(&self.program.function_name(function), arguments)
    }

    /// An argument that is passed by need. One that needs no computing is passed as it is.
    fn promise(&mut self, formula: &Formula) -> Doc {
        match formula.as_slot() {
            Some(slot) => text(self.variables.slot(slot)),
            None if formula.is_plain() => self.value(formula),
            None => form("delay", [self.value(formula)]),
        }
    }
}

/// The expression whose value is the symbol with this name.
fn quoted_symbol(name: &str) -> Doc {
    text(format!("'{}", symbol(name)))
}
