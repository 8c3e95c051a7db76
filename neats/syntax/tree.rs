//! The syntax tree: a specification as it is written.

use neats_runtime::values::builtin::Builtin;

use crate::model::Associativity;
use crate::sources::Span;

/// A name, or the contents of quotes. The span of a symbol or label takes in its brackets.
#[derive(Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub enum Declaration {
    Domain(Word, Domain),
    Extend(Word, Vec<Constructor>),
    Token(Signature, Word),
    Skip(Word),
    Comment { open: Word, close: Word, nested: bool },
    IgnoreCase,
    Start(Word),
    Nonterminals(Vec<Signature>),
    Terminals(Vec<Signature>),
    Precedence(Associativity, Vec<Terminal>),
    Function(Function),
    Use(Word),
    Remove(Vec<Word>),
    AllowConflicts(Vec<Word>),
    AllowCircular(Span),
    Output(Word),
    Separator(Word),
    Rules(Form, Vec<Alternative>),
}

/// What `precedence` and `prec` name.
#[derive(Debug)]
pub enum Terminal {
    Quoted(Word),
    Class(Word),
}

#[derive(Debug)]
pub struct Function {
    pub name: Word,
    pub parameters: Vec<(Word, Domain)>,
    pub result: Domain,
    pub body: Option<Expr>,
}

#[derive(Debug)]
pub struct Signature {
    pub name: Word,
    pub positions: Vec<Position<Field>>,
}

#[derive(Debug)]
pub struct Position<T> {
    pub direction: Direction,
    pub content: T,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Inherited,
    Synthesized,
}

#[derive(Debug)]
pub struct Domain {
    pub kind: DomainKind,
    pub span: Span,
    pub depth: usize,
}

#[derive(Debug)]
pub enum DomainKind {
    Named(String),
    Tuple(Vec<Field>),
    Union(Vec<Constructor>),
    Map(Box<Domain>, Box<Domain>),
    Sequence(Box<Domain>),
    Function(Vec<Domain>, Box<Domain>),
}

#[derive(Debug)]
pub struct Field {
    pub name: Option<Word>,
    pub domain: Domain,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: Word,
    pub parameters: Vec<Domain>,
}

#[derive(Debug)]
pub struct Alternative {
    pub label: Option<Word>,
    pub items: Vec<Item>,
    pub prec: Option<Terminal>,
    pub otherwise: Option<Otherwise>,
    pub wheres: Vec<Where>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Item {
    Form(Form),
    /// Quotes in the input grammar.
    Terminal(Word),
    /// Quotes in an output grammar.
    Text(Expr),
}

/// A symbol with its positions filled.
#[derive(Debug)]
pub struct Form {
    pub name: Word,
    /// The digits after `#`.
    pub pick: Option<Word>,
    pub positions: Vec<Position<Expr>>,
}

#[derive(Debug)]
pub struct Otherwise {
    pub message: Expr,
    pub at: Option<Word>,
}

#[derive(Debug)]
pub struct Where {
    pub pattern: Option<Expr>,
    pub value: Expr,
    pub otherwise: Option<Otherwise>,
}

/// An expression or a pattern.
#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub depth: usize,
}

#[derive(Debug)]
pub enum ExprKind {
    Wildcard,
    /// The digits, after a `-` if the constant is negative.
    Integer(String),
    Real(String),
    Boolean(bool),
    Name(String),
    Text(String),
    Interpolate(Vec<Expr>),
    Variable(String),
    /// A constructor or a function.
    Named(String),
    Tuple(Vec<Expr>),
    Sequence(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Field(Box<Expr>, Word),
    Operator(Builtin, Vec<Expr>),
    Apply(Box<Expr>, Vec<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Also `let`.
    Match(Box<Expr>, Vec<Arm>),
    Lambda(Vec<Binder>, Box<Expr>),
    /// A tuple with new values for some fields.
    With(Box<Expr>, Vec<(Word, Expr)>),
}

#[derive(Debug)]
pub struct Arm {
    pub patterns: Vec<Expr>,
    pub result: Expr,
}

/// A parameter of a `fn`.
#[derive(Debug)]
pub struct Binder {
    pub pattern: Expr,
    pub domain: Option<Domain>,
}

impl Terminal {
    pub fn word(&self) -> &Word {
        let (Self::Quoted(word) | Self::Class(word)) = self;
        word
    }
}

impl Direction {
    pub fn sign(self) -> char {
        match self {
            Self::Inherited => '!',
            Self::Synthesized => '^',
        }
    }
}

impl DomainKind {
    /// Calls `visit` on the domains directly inside this one.
    pub fn for_each_part(&self, mut visit: impl FnMut(&Domain)) {
        match self {
            Self::Named(_) => {}
            Self::Tuple(fields) => fields.iter().for_each(|field| visit(&field.domain)),
            Self::Union(all) => all
                .iter()
                .flat_map(|constructor| &constructor.parameters)
                .for_each(visit),
            Self::Map(key, value) => [&**key, value].into_iter().for_each(visit),
            Self::Sequence(element) => visit(element),
            Self::Function(parameters, result) => {
                parameters.iter().chain([&**result]).for_each(visit)
            }
        }
    }
}

impl ExprKind {
    /// Calls `visit` on the expressions and patterns directly inside this one.
    pub fn for_each_part<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        use ExprKind::*;
        match self {
            Wildcard | Integer(_) | Real(_) | Boolean(_) | Name(_) | Text(_) | Variable(_)
            | Named(_) => {}
            Interpolate(all) | Tuple(all) | Sequence(all) | Operator(_, all) => {
                all.iter().for_each(visit)
            }
            Map(entries) => entries
                .iter()
                .flat_map(|(key, value)| [key, value])
                .for_each(visit),
            Field(inner, _) => visit(inner),
            Lambda(binders, body) => binders
                .iter()
                .map(|binder| &binder.pattern)
                .chain([&**body])
                .for_each(visit),
            With(tuple, changes) => [&**tuple]
                .into_iter()
                .chain(changes.iter().map(|(_, value)| value))
                .for_each(visit),
            Apply(function, arguments) => {
                [&**function].into_iter().chain(arguments).for_each(visit)
            }
            And(left, right) | Or(left, right) => [&**left, right].into_iter().for_each(visit),
            If(condition, yes, no) => [&**condition, yes, no].into_iter().for_each(visit),
            Match(subject, arms) => {
                visit(subject);
                arms.iter()
                    .flat_map(|arm| arm.patterns.iter().chain([&arm.result]))
                    .for_each(visit);
            }
        }
    }
}
