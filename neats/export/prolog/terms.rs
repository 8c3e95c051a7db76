//! Formulas as terms for the lambda machine of `machine.pl`.

use index_vec::IndexVec;

use super::syntax::{atom, compound, constant, list};
use crate::export::formula::{Formula, FormulaKind};
use crate::export::grammar::ExportedGrammar;
use crate::export::layout::{Doc, hanging, joined, listed, parenthesised, space, stacked, text};
use crate::export::literals::string;
use crate::export::names::{NameSpace, VariableNames};
use crate::export::operators::infix;
use crate::model::{Builtin, ConstructorId, FunctionId, builtin};

/// The functors that mean something to the machine. No constructor or function may have one.
const MACHINE_WORDS: &str = "\
    abs apply character closure code defined folded_name join keys length lookup map max min name \
    not nth parse_integer pow real rem replace reverse same slice spelling terminal text tuple \
    undefined values";

/// Writes formulas, with the atoms for the grammar's constructors and functions.
pub struct TermWriter<'a> {
    grammar: &'a ExportedGrammar<'a>,
    pub constructors: IndexVec<ConstructorId, String>,
    pub functions: IndexVec<FunctionId, String>,
}

impl<'a> TermWriter<'a> {
    pub fn new(grammar: &'a ExportedGrammar<'a>) -> Self {
        let mut names = NameSpace::new("_", MACHINE_WORDS.split(' '));
        let mut functor = |name: &str| atom(&names.fresh(name));
        let constructors = grammar.spec.domains.constructors.iter();
        let constructors = constructors
            .map(|constructor| functor(&constructor.name))
            .collect();
        let functions = grammar.spec.functions.iter();
        let functions = functions.map(|function| functor(&function.name)).collect();
        Self { grammar, constructors, functions }
    }

    /// The term for a formula, in a form that can stand as an argument.
    pub fn term(&self, formula: &Formula, variables: &mut VariableNames<'_>) -> Doc {
        let Formula { kind, parts } = formula;
        let mut terms = |parts| self.terms(parts, variables);
        match kind {
            FormulaKind::Constant(value) => text(constant(value)),
            FormulaKind::Slot(slot) | FormulaKind::Define(slot) => text(variables.slot(*slot)),
            FormulaKind::Local(name) => text(variables.local(name)),
            FormulaKind::Wildcard => text("_"),
            FormulaKind::Same => compound("same", terms(parts)),
            FormulaKind::Interpolate => compound("text", [list(terms(parts))]),
            FormulaKind::Construct(id) => compound(&self.constructors[*id], terms(parts)),
            FormulaKind::Call(id) => compound(&self.functions[*id], terms(parts)),
            FormulaKind::Tuple => compound("tuple", terms(parts)),
            FormulaKind::Field { index, name } => {
                let mut arguments = vec![text((index + 1).to_string())];
                if let Some(name) = name {
                    arguments.push(text(string(name)));
                }
                arguments.extend(terms(parts));
                compound("nth", arguments)
            }
            FormulaKind::Sequence | FormulaKind::Output => list(terms(parts)),
            FormulaKind::Map => compound("map", [arrow_list(&terms(parts))]),
            FormulaKind::Builtin(operation) => self.builtin(*operation, formula, variables),
            FormulaKind::And => listed("(", terms(parts), ")"),
            FormulaKind::Or => parenthesised(stacked(terms(parts), &(space() + text("; ")))),
            FormulaKind::If => self.conditional(formula, variables),
            FormulaKind::Match if formula.is_let() => self.let_in(parts, variables),
            FormulaKind::Match => {
                let subject = self.term(&parts[0], variables);
                let arms = arrow_list(&self.terms(&parts[1..], variables));
                hanging(text("match(") + subject + text(","), arms).align() + text(")")
            }
            FormulaKind::Lambda => {
                let (parameters, body) = parts.split_at(parts.len() - 1);
                let start = text("fn(") + list(terms(parameters)) + text(",");
                hanging(start, self.term(&body[0], variables)).align() + text(")")
            }
            FormulaKind::Apply => {
                let function = self.term(&parts[0], variables);
                let arguments = list(self.terms(&parts[1..], variables));
                compound("apply", [function, arguments])
            }
            FormulaKind::Defined => compound("defined", terms(parts)),
            FormulaKind::EmitText => self.term(&parts[0], variables),
            FormulaKind::EmitTerminal(terminal) => {
                let name = text(string(self.grammar.context.terminal_name(*terminal)));
                if parts.is_empty() {
                    name
                } else {
                    compound("terminal", [name, list(terms(parts))])
                }
            }
            FormulaKind::Fits
            | FormulaKind::Extract
            | FormulaKind::OfChild { .. }
            | FormulaKind::Answer(_)
            | FormulaKind::FirstThatHolds => {
                unreachable!("clauses are written from steps, which have no such formulas")
            }
        }
    }

    fn terms(&self, formulas: &[Formula], variables: &mut VariableNames<'_>) -> Vec<Doc> {
        formulas
            .iter()
            .map(|formula| self.term(formula, variables))
            .collect()
    }

    fn builtin(
        &self,
        operation: Builtin,
        formula: &Formula,
        variables: &mut VariableNames<'_>,
    ) -> Doc {
        let parts = &formula.parts;
        let functor = builtin::info(operation).prolog;
        match operation {
            Builtin::Prepend => {
                let parts = self.terms(parts, variables);
                text("[") + stacked(parts, &(text(" |") + space())) + text("]")
            }
            Builtin::Name if self.grammar.spec.lexicon.ignore_case => {
                compound("folded_name", self.terms(parts, variables))
            }
            Builtin::Negate if parts[0].as_slot().is_some() => {
                text("-") + self.term(&parts[0], variables)
            }
            _ if formula.is_infix() => infix(formula, functor, |part| self.term(part, variables)),
            _ => compound(functor, self.terms(parts, variables)),
        }
    }

    /// The term `let(Pattern, Subject, Body)`, for the parts of a `match` with one arm.
    fn let_in(&self, parts: &[Formula], variables: &mut VariableNames<'_>) -> Doc {
        let subject = self.term(&parts[0], variables);
        let pattern = self.term(&parts[1], variables);
        let body = self.term(&parts[2], variables);
        let start = text("let(") + stacked([pattern, subject], &(text(",") + space())) + text(",");
        (start + space() + body + text(")")).align().group()
    }

    /// A chain of conditionals as `( A -> B ; C -> D ; E )`.
    fn conditional(&self, mut formula: &Formula, variables: &mut VariableNames<'_>) -> Doc {
        let mut branches = Vec::new();
        while let (FormulaKind::If, [condition, yes, no]) = (&formula.kind, &formula.parts[..]) {
            let start = self.term(condition, variables) + text(" ->");
            branches.push(hanging(start, self.term(yes, variables)));
            formula = no;
        }
        branches.push(self.term(formula, variables));
        let branches = joined(branches, &(space() + text("; ")));
        (text("( ") + branches + space() + text(")"))
            .align()
            .group()
    }
}

/// The list `[(A -> X), (B -> Y)]`, for the terms `A`, `X`, `B` and `Y`.
fn arrow_list(terms: &[Doc]) -> Doc {
    let arrow = |pair: &[Doc]| hanging(pair[0].clone() + text(" ->"), pair[1].clone());
    list(terms.chunks(2).map(arrow).map(parenthesised))
}
