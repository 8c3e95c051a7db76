//! Formulas as Scheme expressions.

use index_vec::IndexVec;

use crate::export::formula::{Formula, Head, Meaning};
use crate::export::functions::{Equation, System};
use crate::export::grammar::Grammar;
use crate::export::layout::*;
use crate::export::names::Scope;
use crate::export::shape::Origin;
use crate::model::builtin;
use crate::model::{Builtin, Constant, FunctionId, NonterminalId};

/// The names that are the same throughout an export.
pub struct Names<'a> {
    pub grammar: &'a Grammar<'a>,
    pub system: System<'a>,
    /// What the names of its functions start with.
    pub nonterminals: IndexVec<NonterminalId, String>,
    pub functions: IndexVec<FunctionId, String>,
}

/// Writes the formulas of one clause or function.
pub struct Forms<'a> {
    pub names: &'a Names<'a>,
    pub scope: Scope<'a>,
    /// The variable for the tree of each child that has one.
    pub children: Vec<String>,
}

/// `(operator operand …)`.
pub fn form(operator: &str, operands: impl IntoIterator<Item = Doc>) -> Doc {
    let mut operands = operands.into_iter().peekable();
    match operands.peek() {
        None => text(format!("({operator})")),
        Some(_) if operator.chars().count() <= 12 => {
            text(format!("({operator} ")) + stacked(operands, &space()) + text(")")
        }
        Some(_) => block(text(operator), [stacked(operands, &space())]),
    }
}

/// A form whose body is indented below its start, unless all fits on a line.
pub fn block(start: Doc, body: impl IntoIterator<Item = Doc>) -> Doc {
    (text("(") + start + (space() + joined(body, &space())).nest(2) + text(")"))
        .align()
        .group()
}

/// `(item …)`.
pub fn group(items: impl IntoIterator<Item = Doc>) -> Doc {
    text("(") + stacked(items, &space()) + text(")")
}

/// The symbol with exactly these characters.
pub fn symbol(name: &str) -> String {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || character == '_';
    if name.starts_with(|first: char| first.is_ascii_alphabetic()) && name.chars().all(is_plain) {
        return name.into();
    }
    let character = |character: char| {
        if character.is_alphanumeric() {
            character.into()
        } else {
            format!("\\x{:x};", u32::from(character))
        }
    };
    format!("#{{{}}}#", name.chars().map(character).collect::<String>())
}

/// A constant as it stands in quoted data.
pub fn datum(constant: &Constant) -> String {
    match constant {
        Constant::Integer(value) => value.to_string(),
        Constant::Real(bits) => real(f64::from_bits(*bits)),
        Constant::Boolean(value) => if *value { "#t" } else { "#f" }.into(),
        Constant::Name(name) => symbol(name),
        Constant::Text(text) => string(text),
    }
}

impl Names<'_> {
    /// The one function of a predicate or output-only nonterminal.
    pub fn answer(&self, nonterminal: NonterminalId) -> String {
        format!("{}.answer", self.nonterminals[nonterminal])
    }

    pub fn function(&self, function: Meaning) -> String {
        format!(
            "{}.{}",
            self.nonterminals[function.nonterminal],
            self.system.attribute_name(function)
        )
    }
}

impl Forms<'_> {
    /// The slots are promises, so they may refer to one another in any order.
    pub fn equation(&mut self, equation: &Equation) -> Doc {
        let value = self.value(&equation.value);
        if equation.bindings.is_empty() {
            return value;
        }
        let binding = |(slot, value): &(_, Formula)| {
            let name = text(self.scope.slot(*slot));
            block(name, [form("delay", [self.value(value)])])
        };
        let bindings = joined(
            Vec::from_iter(equation.bindings.iter().map(binding)),
            &new_line(),
        )
        .align();
        (text("(letrec (") + bindings + text(")") + (new_line() + value).nest(2) + text(")"))
            .align()
    }

    /// An argument that is passed by need.
    fn promise(&mut self, formula: &Formula) -> Doc {
        match formula.slot() {
            Some(slot) => text(self.scope.slot(slot)),
            None if formula.is_plain() => self.value(formula),
            None => form("delay", [self.value(formula)]),
        }
    }

    fn values(&mut self, formulas: &[Formula]) -> Vec<Doc> {
        formulas.iter().map(|formula| self.value(formula)).collect()
    }

    fn pairs(&mut self, formulas: &[Formula]) -> Vec<Doc> {
        formulas
            .chunks(2)
            .map(|pair| group(self.values(pair)))
            .collect()
    }

    pub fn value(&mut self, formula: &Formula) -> Doc {
        let (Formula { head, parts }, names) = (formula, self.names);
        let (operator, first) = match head {
            Head::Constant(name @ Constant::Name(_)) => return text(format!("'{}", datum(name))),
            Head::Constant(constant) => return text(datum(constant)),
            Head::Slot(slot) if self.scope.slots()[*slot].origin != Origin::Given => {
                return text(format!("(force {})", self.scope.slot(*slot)));
            }
            Head::Slot(slot) | Head::Define(slot) => return text(self.scope.slot(*slot)),
            Head::Local(name) => return text(self.scope.local(name)),
            Head::Any => return text("_"),
            Head::Symbol(None) => return self.value(&parts[0]),
            Head::Symbol(Some(terminal)) => {
                match text(string(names.grammar.context.terminal_name(*terminal))) {
                    name if parts.is_empty() => return name,
                    name => ("terminal", Some(name)),
                }
            }
            Head::Construct(id) => (
                "make",
                Some(text(format!(
                    "'{}",
                    symbol(&names.grammar.spec.domains.constructors[*id].name)
                ))),
            ),
            Head::Field(index, name) => {
                let field = [index.to_string()]
                    .into_iter()
                    .chain(name.as_deref().map(string));
                return form(
                    "field-of",
                    self.values(parts).into_iter().chain(field.map(text)),
                );
            }
            Head::Map => {
                return form(
                    "mapping",
                    Vec::from_iter(
                        parts
                            .chunks(2)
                            .map(|entry| form("cons", self.values(entry))),
                    ),
                );
            }
            Head::Match => {
                return block(
                    text("match ") + self.value(&parts[0]),
                    self.pairs(&parts[1..]),
                );
            }
            Head::Subtree => {
                let variable = Vec::from_iter(
                    parts[1]
                        .defined()
                        .into_iter()
                        .map(|slot| text(self.scope.slot(slot))),
                );
                let subject = self.value(&parts[0]);
                return block(
                    text("match ") + subject,
                    [group([self.value(&parts[1])].into_iter().chain(variable))],
                );
            }
            Head::Cases => return block(text("first-that-holds"), self.pairs(parts)),
            Head::Lambda => {
                let (parameters, body) = parts.split_at(parts.len() - 1);
                return block(
                    text("lambda ") + group(self.values(parameters)),
                    self.values(body),
                );
            }
            Head::Apply => return group(self.values(parts)),
            Head::Attribute { child, function } => {
                let arguments = Vec::from_iter(parts.iter().map(|part| self.promise(part)));
                return form(
                    &names.function(*function),
                    [text(&self.children[*child])].into_iter().chain(arguments),
                );
            }
            Head::Call(id) => (&*names.functions[*id], None),
            Head::Ask(id) => return form(&names.answer(*id), self.values(parts)),
            Head::Builtin(Builtin::Name) if names.grammar.spec.lexicon.ignore_case => {
                ("folded-name", None)
            }
            Head::Builtin(operation) => (builtin::info(*operation).scheme, None),
            Head::Text => ("text", None),
            Head::Tuple => ("tuple", None),
            Head::Sequence | Head::Output => ("list", None),
            Head::And => ("and", None),
            Head::Or => ("or", None),
            Head::If => ("if", None),
            Head::Same => ("same", None),
            Head::Defined => ("defined", None),
            Head::Fits => ("fits?", None),
        };
        form(operator, first.into_iter().chain(self.values(parts)))
    }
}
