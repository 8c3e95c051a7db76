//! Typed expressions and patterns.

use neats_runtime::index_types;

use super::Builtin;
use super::{ConstructorId, DomainId, FunctionId};

index_types! {
    /// A variable of a rule.
    VariableId;
    /// A variable that a function, `fn`, `let` or `match` binds. Locals are numbered by how many others
    /// are in scope where they are bound, so the first in any outermost expression is 0.
    LocalId;
}

/// No expression or pattern is nested deeper than the notation's limit, so passes may recurse.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub domain: DomainId,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Constant),
    Variable(VariableId),
    Local(Local),
    /// A text with values put in: its parts, each printed, one after another.
    Interpolate(Vec<Expr>),
    Construct(ConstructorId, Vec<Expr>),
    Tuple(Vec<Expr>),
    /// A field of a tuple, by number.
    Field(Box<Expr>, usize),
    Sequence(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    /// An operator or built-in function. It needs all its operands.
    Builtin(Builtin, Vec<Expr>),
    Call(FunctionId, Vec<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Also `let`, which is a `match` with one arm.
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    /// `fn(…) => …`. A declared function that is used as a value becomes one of these.
    Lambda(Vec<Local>, Box<Expr>),
    Apply(Box<Expr>, Vec<Expr>),
    Line,
    Unique,
}

#[derive(Clone, Debug)]
pub struct Local {
    pub id: LocalId,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Integer(i64),
    /// The bits of a finite `f64`.
    Real(u64),
    Boolean(bool),
    /// Already folded, under `ignore case`.
    Name(String),
    Text(String),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Wildcard,
    /// The first defining occurrence of a rule's variable, which gives its value.
    Define(VariableId),
    /// Any other defining occurrence, which must equal the first.
    Repeat(VariableId),
    /// In `let` and `match`, where a variable always is a new one and hides any other of its name.
    Bind(Local),
    /// A second occurrence of a local in the pattern that binds it, which must equal the first.
    Same(Local),
    Constant(Constant),
    Construct(ConstructorId, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    /// `[A, B]`, and `[]` for a sequence.
    Sequence(Vec<Pattern>),
    /// `[]` for a map.
    EmptyMap,
    /// `X :: S`.
    Prepend(Box<Pattern>, Box<Pattern>),
}

impl Expr {
    /// The expressions directly inside this one, from left to right.
    pub fn operands(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Constant(_) | Variable(_) | Local(_) | Line | Unique => Vec::new(),
            Interpolate(all)
            | Construct(_, all)
            | Tuple(all)
            | Sequence(all)
            | Builtin(_, all)
            | Call(_, all) => all.iter().collect(),
            Field(inner, _) | Lambda(_, inner) => vec![inner],
            Map(entries) => entries
                .iter()
                .flat_map(|(key, value)| [key, value])
                .collect(),
            And(left, right) | Or(left, right) => vec![left, right],
            If(condition, yes, no) => vec![condition, yes, no],
            Match(subject, arms) => std::iter::once(&**subject)
                .chain(arms.iter().map(|(_, arm)| arm))
                .collect(),
            Apply(function, arguments) => std::iter::once(&**function).chain(arguments).collect(),
        }
    }

    /// Calls `visit` on this expression and on every one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.operands()
            .into_iter()
            .for_each(|operand| operand.walk(visit));
    }
}
