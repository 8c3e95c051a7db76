//! Formulas as terms for the lambda machine, and the atoms for the grammar's names.

use index_vec::IndexVec;

use crate::export::formula::{Formula, Head};
use crate::export::grammar::Grammar;
use crate::export::layout::*;
use crate::export::names::{Namer, Scope};
use crate::model::builtin;
use crate::model::{Builtin, Constant, ConstructorId, FunctionId};

/// The functors that mean something to the machine, and so to which no constructor or function may be given.
const MACHINE_WORDS: &str = "abs apply character closure code defined folded_name join keys length lookup map max min name \
    not nth parse_integer pow real rem replace reverse same slice spelling terminal text tuple undefined values";
/// As an operand, one of these atoms needs parentheses.
const OPERATORS: &str = "as discontiguous div divmod dynamic initialization is meta_predicate mod \
    module_transparent multifile public rdiv table tdiv thread_initialization thread_local tnot volatile xor";

pub struct Terms<'a> {
    grammar: &'a Grammar<'a>,
    pub constructors: IndexVec<ConstructorId, String>,
    pub functions: IndexVec<FunctionId, String>,
}

/// An identifier as an atom.
pub fn atom(identifier: &str) -> String {
    let is_plain =
        identifier.is_ascii() && identifier.starts_with(|first: char| first.is_ascii_lowercase());
    if is_plain {
        identifier.into()
    } else {
        format!("'{identifier}'")
    }
}

/// An atom with its arguments, if it has any.
pub fn compound(functor: &str, arguments: impl IntoIterator<Item = Doc>) -> Doc {
    let mut arguments = arguments.into_iter().peekable();
    match arguments.peek() {
        Some(_) => listed(format!("{functor}("), arguments, ")"),
        None => parenthesised(
            text(functor),
            OPERATORS.split(' ').any(|operator| operator == functor),
        ),
    }
}

pub fn list(elements: impl IntoIterator<Item = Doc>) -> Doc {
    listed("[", elements, "]")
}

pub fn constant(constant: &Constant) -> String {
    match constant {
        Constant::Integer(value) => value.to_string(),
        Constant::Real(bits) => real(f64::from_bits(*bits)),
        Constant::Boolean(value) => value.to_string(),
        Constant::Name(name) => format!("name({})", string(name)),
        Constant::Text(text) => string(text),
    }
}

impl<'a> Terms<'a> {
    pub fn new(grammar: &'a Grammar<'a>) -> Self {
        let mut namer = Namer::new("_", MACHINE_WORDS.split(' '));
        let constructors = grammar.spec.domains.constructors.iter();
        let constructors = constructors
            .map(|constructor| atom(&namer.fresh(&constructor.name)))
            .collect();
        let functions = grammar
            .spec
            .functions
            .iter()
            .map(|function| atom(&namer.fresh(&function.name)))
            .collect();
        Self { grammar, constructors, functions }
    }

    /// It can stand as an argument.
    pub fn term(&self, formula: &Formula, scope: &mut Scope<'_>) -> Doc {
        let Formula { head, parts } = formula;
        let mut all =
            |parts: &[Formula]| Vec::from_iter(parts.iter().map(|part| self.term(part, scope)));
        let pairs = |parts: Vec<Doc>| {
            let pair = |pair: &[Doc]| {
                text("(")
                    + hanging(pair[0].clone() + text(" ->"), pair[1].clone()).align()
                    + text(")")
            };
            list(parts.chunks(2).map(pair).collect::<Vec<_>>())
        };
        match head {
            Head::Constant(value) => text(constant(value)),
            Head::Slot(slot) | Head::Define(slot) => text(scope.slot(*slot)),
            Head::Local(name) => text(scope.local(name)),
            Head::Any => text("_"),
            Head::Same => compound("same", all(parts)),
            Head::Text => compound("text", [list(all(parts))]),
            Head::Construct(id) => compound(&self.constructors[*id], all(parts)),
            Head::Call(id) => compound(&self.functions[*id], all(parts)),
            Head::Tuple => compound("tuple", all(parts)),
            Head::Field(index, name) => {
                let field = [(index + 1).to_string()]
                    .into_iter()
                    .chain(name.as_deref().map(string));
                compound("nth", field.map(text).chain(all(parts)))
            }
            Head::Sequence | Head::Output => list(all(parts)),
            Head::Map => compound("map", [pairs(all(parts))]),
            Head::Defined => compound("defined", all(parts)),
            Head::Symbol(None) => all(parts).remove(0),
            Head::Symbol(Some(terminal)) => {
                match text(string(self.grammar.context.terminal_name(*terminal))) {
                    name if parts.is_empty() => name,
                    name => compound("terminal", [name, list(all(parts))]),
                }
            }
            Head::And => listed("(", all(parts), ")"),
            Head::Or => parenthesised(stacked(all(parts), &(space() + text("; "))), true),
            Head::If => self.conditional(formula, scope),
            Head::Match if parts.len() == 3 => {
                let mut parts = all(parts);
                parts.swap(0, 1);
                let body = parts.split_off(2).remove(0);
                let start = text("let(") + stacked(parts, &(text(",") + space())) + text(",");
                (start + space() + body + text(")")).align().group()
            }
            Head::Match => {
                let subject = all(&parts[..1]).remove(0);
                hanging(
                    text("match(") + subject + text(","),
                    pairs(all(&parts[1..])),
                )
                .align()
                    + text(")")
            }
            Head::Lambda => {
                let (parameters, body) = parts.split_at(parts.len() - 1);
                hanging(
                    text("fn(") + list(all(parameters)) + text(","),
                    all(body).remove(0),
                )
                .align()
                    + text(")")
            }
            Head::Apply => compound(
                "apply",
                [all(&parts[..1]).remove(0), list(all(&parts[1..]))],
            ),
            Head::Builtin(Builtin::Prepend) => {
                text("[") + stacked(all(parts), &(text(" |") + space())) + text("]")
            }
            Head::Builtin(Builtin::Name) if self.grammar.spec.lexicon.ignore_case => {
                compound("folded_name", all(parts))
            }
            Head::Builtin(Builtin::Negate) if parts[0].slot().is_some() => {
                text("-") + all(parts).remove(0)
            }
            Head::Builtin(operation) if Level::of(formula).is_infix() => {
                infix(formula, builtin::info(*operation).prolog, |part| {
                    self.term(part, scope)
                })
                .align()
            }
            Head::Builtin(operation) => compound(builtin::info(*operation).prolog, all(parts)),
            Head::Fits | Head::Subtree | Head::Attribute { .. } | Head::Ask(_) | Head::Cases => {
                unreachable!("clauses are written from steps, which have no such formulas")
            }
        }
    }

    /// `( A -> B ; C -> D ; E )`.
    fn conditional(&self, mut formula: &Formula, scope: &mut Scope<'_>) -> Doc {
        let mut branches = Vec::new();
        while let (Head::If, [condition, yes, no]) = (&formula.head, &formula.parts[..]) {
            branches.push(hanging(
                self.term(condition, scope) + text(" ->"),
                self.term(yes, scope),
            ));
            formula = no;
        }
        branches.push(self.term(formula, scope));
        (text("( ") + joined(branches, &(space() + text("; "))) + space() + text(")"))
            .align()
            .group()
    }
}
