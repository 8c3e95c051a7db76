//! The syntax tree: a specification as it is written.
//!
//! Names are still strings, and patterns are expressions. `check` turns this tree into the model.

use neats_runtime::values::builtin::Builtin;

use crate::model::{Associativity, Direction};
use crate::sources::Span;

/// A name, or the contents of quotes.
#[derive(Debug)]
pub struct Word {
    /// The words of a symbol's name have one space between them.
    pub text: String,
    /// The span of a symbol or label takes in its brackets.
    pub span: Span,
}

/// Anything that stands at the top level of a file and ends in `;`.
#[derive(Debug)]
pub enum Declaration {
    /// `domain Level = Integer;`
    Domain(Word, Domain),
    /// `domain Operator += times | divide;`
    Extend(Word, Vec<Constructor>),
    /// `token <name ^Name> = r"…";`
    Token(Signature, Word),
    /// `skip r"…";`
    Skip(Word),
    /// `comment "(*" "*)" nested;`
    Comment { open: Word, close: Word, nested: bool },
    /// `ignore case;`
    IgnoreCase,
    /// `start <program>;`
    Start(Word),
    /// `nonterminal <expr !Env ^Type>, …;`
    Nonterminals(Vec<Signature>),
    /// `terminal <push !Integer>, …;`
    Terminals(Vec<Signature>),
    /// `precedence left "+" "-";`
    Precedence(Associativity, Vec<Terminal>, Span),
    /// `function size(T: Type): Integer = …;`
    Function(Function),
    /// `use "base.eag";`
    Use(Word),
    /// `remove (21a), (21b);`
    Remove(Vec<Word>),
    /// `allow conflicts <term>, …;`
    AllowConflicts(Vec<Word>),
    /// `go on <statement>, …;`
    GoOn(Vec<Word>),
    /// `allow circular;`
    AllowCircular(Span),
    /// `output ir;`
    Output(Word),
    /// `separator " ";`
    Separator(Word),
    /// `LEFT ::= ALTERNATIVE | …;`
    Rules(Form, Vec<Alternative>),
}

/// A terminal as `precedence` and `prec` name it.
#[derive(Debug)]
pub enum Terminal {
    /// `"+"`
    Quoted(Word),
    /// A token class, such as `<number>`.
    Class(Word),
}

/// The declaration of a function.
#[derive(Debug)]
pub struct Function {
    pub name: Word,
    pub parameters: Vec<(Word, Domain)>,
    pub result: Domain,
    /// A function that the host supplies has no body.
    pub body: Option<Expr>,
}

/// A symbol with the domains of its positions: `<expr !Env ^size: Integer>`.
#[derive(Debug)]
pub struct Signature {
    pub name: Word,
    pub positions: Vec<Position<Field>>,
}

/// A `!` or `^` with what follows it: a [`Field`] in a signature, and an [`Expr`] in a rule.
#[derive(Debug)]
pub struct Position<T> {
    pub direction: Direction,
    pub content: T,
    pub span: Span,
}

/// A domain, which is the type of an attribute.
#[derive(Debug)]
pub struct Domain {
    pub kind: DomainKind,
    pub span: Span,
    /// How many levels of domains are inside this one.
    pub depth: usize,
}

/// The forms of a [`Domain`].
#[derive(Debug)]
pub enum DomainKind {
    /// A built-in or declared domain, such as `Integer`.
    Named(String),
    /// `(depth: Level, Mode)`
    Tuple(Vec<Field>),
    /// `boolean | array(Integer, Type)`
    Union(Vec<Constructor>),
    /// `Key -> Value`
    Map(Box<Domain>, Box<Domain>),
    /// `Element*`
    Sequence(Box<Domain>),
    /// `fn(Parameter, …): Result`
    Function(Vec<Domain>, Box<Domain>),
}

/// A domain that may have a name before it, in a tuple or a signature: `depth: Level`.
#[derive(Debug)]
pub struct Field {
    pub name: Option<Word>,
    pub domain: Domain,
}

/// One case of a union: `array(Integer, Type)`.
#[derive(Debug)]
pub struct Constructor {
    pub name: Word,
    pub parameters: Vec<Domain>,
}

/// One right side, with its label and its `where`s.
#[derive(Debug)]
pub struct Alternative {
    pub label: Option<Word>,
    /// There is always at least one, for an empty right side is written `<empty>`.
    pub items: Vec<Item>,
    pub prec: Option<Terminal>,
    /// The message for the constraints in the symbols.
    pub otherwise: Option<Otherwise>,
    pub wheres: Vec<Where>,
    pub span: Span,
}

/// A symbol on a right side.
#[derive(Debug)]
pub enum Item {
    /// Anything in angle brackets.
    Form(Form),
    /// Quotes in the input grammar.
    Terminal(Word),
    /// Quotes in an output grammar.
    Text(Expr),
}

/// A symbol with its positions filled: `<expr !ENV ^TYPE>`.
#[derive(Debug)]
pub struct Form {
    pub name: Word,
    /// The digits in `<expr#2>`, by which an output rule picks a nonterminal of its input rule.
    pub pick: Option<Word>,
    pub positions: Vec<Position<Expr>>,
}

/// The message for a failed constraint: `otherwise "…" at VARIABLE`.
#[derive(Debug)]
pub struct Otherwise {
    pub message: Expr,
    pub at: Option<Word>,
}

/// `where PATTERN = VALUE`, or `where VALUE` if the value is a condition.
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
    /// How many levels of expressions are inside this one.
    pub depth: usize,
}

/// The forms of an [`Expr`].
#[derive(Debug)]
pub enum ExprKind {
    /// `_`
    Wildcard,
    /// The digits, after a `-` if the constant is negative.
    Integer(String),
    /// The number as it is written, after a `-` if the constant is negative.
    Real(String),
    Boolean(bool),
    /// `'name'`
    Name(String),
    /// A text without values in it.
    Text(String),
    /// The parts of a text with values in it: `"goto {LABEL}"`.
    Interpolate(Vec<Expr>),
    Variable(String),
    /// A constructor or a function.
    Named(String),
    /// `(A, B)`
    Tuple(Vec<Expr>),
    /// `[A, B]`. An empty map is written `[]` too, and only its domain tells the two apart.
    Sequence(Vec<Expr>),
    /// `[KEY -> VALUE, …]`
    Map(Vec<(Expr, Expr)>),
    /// `TUPLE.field`
    Field(Box<Expr>, Word),
    /// An operator other than `&&` and `||`, or `A[B]`, with its operands.
    Operator(Builtin, Vec<Expr>),
    /// `F(A, B)`, where `F` may also be a constructor or a built-in function.
    Apply(Box<Expr>, Vec<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    /// `if CONDITION then A else B`
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// A `match`, or a `let`, which is a `match` with one arm.
    Match(Box<Expr>, Vec<Arm>),
    /// `fn(A, B) => BODY`
    Lambda(Vec<Binder>, Box<Expr>),
    /// A tuple with new values for some fields: `TUPLE with (field: VALUE, …)`.
    With(Box<Expr>, Vec<(Word, Expr)>),
}

/// An arm of a `match`: `PATTERN | … => RESULT`.
#[derive(Debug)]
pub struct Arm {
    pub patterns: Vec<Expr>,
    pub result: Expr,
}

/// A parameter of a `fn`: `PATTERN`, or `PATTERN: Domain`.
#[derive(Debug)]
pub struct Binder {
    pub pattern: Expr,
    pub domain: Option<Domain>,
}

impl Terminal {
    /// The contents of the quotes, or the name of the class.
    pub fn word(&self) -> &Word {
        match self {
            Self::Quoted(word) | Self::Class(word) => word,
        }
    }
}

impl DomainKind {
    /// Calls `visit` on the domains directly inside this one.
    pub fn visit_parts(&self, mut visit: impl FnMut(&Domain)) {
        match self {
            Self::Named(_) => {}
            Self::Tuple(fields) => {
                for field in fields {
                    visit(&field.domain);
                }
            }
            Self::Union(constructors) => {
                for constructor in constructors {
                    for parameter in &constructor.parameters {
                        visit(parameter);
                    }
                }
            }
            Self::Map(key, value) => {
                visit(key);
                visit(value);
            }
            Self::Sequence(element) => visit(element),
            Self::Function(parameters, result) => {
                for parameter in parameters {
                    visit(parameter);
                }
                visit(result);
            }
        }
    }
}

impl ExprKind {
    /// Calls `visit` on the expressions and patterns directly inside this one.
    pub fn visit_parts<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        use ExprKind::*;
        match self {
            Integer(_) | Real(_) | Boolean(_) | Name(_) | Text(_) => {}
            Wildcard | Variable(_) | Named(_) => {}
            Interpolate(parts) | Tuple(parts) | Sequence(parts) | Operator(_, parts) => {
                for part in parts {
                    visit(part);
                }
            }
            Map(entries) => {
                for (key, value) in entries {
                    visit(key);
                    visit(value);
                }
            }
            Field(tuple, _) => visit(tuple),
            Apply(function, arguments) => {
                visit(function);
                for argument in arguments {
                    visit(argument);
                }
            }
            And(left, right) | Or(left, right) => {
                visit(left);
                visit(right);
            }
            If(condition, then, otherwise) => {
                visit(condition);
                visit(then);
                visit(otherwise);
            }
            Match(subject, arms) => {
                visit(subject);
                for arm in arms {
                    for pattern in &arm.patterns {
                        visit(pattern);
                    }
                    visit(&arm.result);
                }
            }
            Lambda(binders, body) => {
                for binder in binders {
                    visit(&binder.pattern);
                }
                visit(body);
            }
            With(tuple, changes) => {
                visit(tuple);
                for (_, value) in changes {
                    visit(value);
                }
            }
        }
    }
}
