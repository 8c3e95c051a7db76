//! Typed expressions and patterns.
//!
//! None is nested deeper than the notation's limit, so passes may recurse over them.

use std::iter;

use neats_runtime::index_types;

use super::{Builtin, ConstructorId, DomainId, FunctionId};

index_types! {
    /// A variable of a rule.
    VariableId;
    /// A variable that a function, `fn`, `let` or `match` binds. Locals are numbered by how many
    /// others are in scope where they are bound, so the first in any outermost expression is 0.
    LocalId;
}

/// An expression, with the domain of its value.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub domain: DomainId,
}

/// The forms of an [`Expr`]. The short forms of the notation have been written out in these.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Constant),
    Variable(VariableId),
    Local(Local),
    /// A text with values put in. Its parts are printed one after another.
    Interpolate(Vec<Expr>),
    /// A constructor with its arguments, of which there may be none.
    Construct(ConstructorId, Vec<Expr>),
    Tuple(Vec<Expr>),
    /// A field of a tuple, by its index.
    Field(Box<Expr>, usize),
    Sequence(Vec<Expr>),
    /// A map, with the key and the value of each entry.
    Map(Vec<(Expr, Expr)>),
    /// An operator or built-in function. It needs all its operands.
    Builtin(Builtin, Vec<Expr>),
    /// A call of a declared function by its name.
    Call(FunctionId, Vec<Expr>),
    /// `A && B`, which needs `B` only if `A` is true.
    And(Box<Expr>, Box<Expr>),
    /// `A || B`, which needs `B` only if `A` is false.
    Or(Box<Expr>, Box<Expr>),
    /// `if CONDITION then A else B`
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// A `match` with the pattern and the result of each arm. A `let` is a `match` with one arm.
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    /// `fn(…) => …`. A declared function that is used as a value becomes one of these.
    Lambda(Vec<Local>, Box<Expr>),
    /// A call of a function that is the value of an expression.
    Apply(Box<Expr>, Vec<Expr>),
    /// `line()`, which is the line where the rule's phrase starts.
    Line,
    /// `unique()`, which is an integer that no other phrase has.
    Unique,
}

/// A variable that is bound inside an expression or by a function, with its name as written.
#[derive(Clone, Debug)]
pub struct Local {
    pub id: LocalId,
    pub name: String,
}

/// A literal value, in an expression or a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Integer(i64),
    /// The bits of a finite `f64`. Unlike the number itself, they can be hashed.
    Real(u64),
    Boolean(bool),
    /// Under `ignore case`, the case of the name is folded. `Specification::names` has its spelling.
    Name(String),
    Text(String),
}

/// What stands in a defining position, or on the left in a `where`, `let` or arm of a `match`.
#[derive(Clone, Debug)]
pub enum Pattern {
    /// `_`
    Wildcard,
    /// The first defining occurrence of a rule's variable, which gives its value.
    Define(VariableId),
    /// Any other defining occurrence, which must equal the first.
    Repeat(VariableId),
    /// A variable in a `let` or `match`. It is always a new one, and hides any other of its name.
    Bind(Local),
    /// A second occurrence of a local in the pattern that binds it, which must equal the first.
    Same(Local),
    Constant(Constant),
    Construct(ConstructorId, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    /// `[A, B]`, or `[]` for a sequence.
    Sequence(Vec<Pattern>),
    /// `[]` for a map.
    EmptyMap,
    /// `FIRST :: REST`
    Prepend(Box<Pattern>, Box<Pattern>),
}

impl Expr {
    /// The expressions directly inside this one, from left to right.
    pub fn operands(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Constant(_) | Variable(_) | Local(_) | Line | Unique => Vec::new(),
            Interpolate(parts) | Tuple(parts) | Sequence(parts) => parts.iter().collect(),
            Construct(_, arguments) | Builtin(_, arguments) | Call(_, arguments) => {
                arguments.iter().collect()
            }
            Field(tuple, _) => vec![tuple],
            Lambda(_, body) => vec![body],
            Map(entries) => entries
                .iter()
                .flat_map(|(key, value)| [key, value])
                .collect(),
            And(left, right) | Or(left, right) => vec![left, right],
            If(condition, then, otherwise) => vec![condition, then, otherwise],
            Match(subject, arms) => {
                let results = arms.iter().map(|(_, result)| result);
                iter::once(subject.as_ref()).chain(results).collect()
            }
            Apply(function, arguments) => iter::once(function.as_ref()).chain(arguments).collect(),
        }
    }

    /// Calls `visit` on this expression, and then on every one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        for operand in self.operands() {
            operand.walk(visit);
        }
    }
}
