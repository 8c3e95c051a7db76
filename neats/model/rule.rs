//! Rules, of input and output grammars alike.
//!
//! A position is *defining* if a value enters the rule there, and *applied* if the rule computes
//! one for it:
//!
//! ```text
//! <block !ENV ^SIZE + 1> ::= <body !inner(ENV) ^SIZE>;
//!         │    │                    │           └─ defining: synthesized, on the right
//!         │    │                    └─ applied: inherited, on the right
//!         │    └─ applied: synthesized, on the left
//!         └─ defining: inherited, on the left
//! ```

use index_vec::IndexVec;

use super::{
    DomainId, Expr, NonterminalId, OutputId, OutputTerminalId, Pattern, RuleId, TerminalId,
    VariableId,
};
use crate::sources::Span;

/// One alternative, together with its left side.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The label without its parentheses.
    pub label: Option<String>,
    /// The place of the alternative, from its label to its last `where`. A default rule has that of
    /// its input rule.
    pub span: Span,
    pub kind: RuleKind,
    /// The variables of a [`RuleKind::Output`] start with all those of its input rule.
    pub variables: IndexVec<VariableId, Variable>,
    pub left: Form,
    pub right: Vec<RuleSymbol>,
    /// The message for the constraints in the symbols.
    pub otherwise: Option<Otherwise>,
    pub wheres: Vec<Where>,
}

/// The part that a rule plays in its grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    /// An input rule of a phrase.
    Input,
    /// A rule of a predicate or of an output-only nonterminal.
    Called,
    /// An output rule of a phrase.
    Output {
        grammar: OutputId,
        /// The input rule that it translates.
        input: RuleId,
        /// Whether `check` supplied it, because the output grammar has no rule for `input`.
        default: bool,
    },
}

/// A nonterminal with its positions filled.
#[derive(Clone, Debug)]
pub struct Form {
    pub nonterminal: NonterminalId,
    pub span: Span,
    /// The inherited positions on a left side, and the synthesized ones on a right side.
    pub defining: Vec<Defining>,
    /// The synthesized positions on a left side, and the inherited ones on a right side.
    pub applied: Vec<Applied>,
}

/// A place where a value enters the rule, and is matched against a pattern.
#[derive(Clone, Debug)]
pub struct Defining {
    pub pattern: Pattern,
    pub span: Span,
}

/// A place where the rule computes a value.
#[derive(Clone, Debug)]
pub struct Applied {
    pub expr: Expr,
    pub span: Span,
}

/// A symbol on a right side. `child` is its index in the right side of the production, which has no
/// predicates.
#[derive(Clone, Debug)]
pub enum RuleSymbol {
    /// An input terminal.
    Token {
        terminal: TerminalId,
        child: usize,
        attribute: Option<Defining>,
        span: Span,
    },
    /// A nonterminal that stands for a phrase of the input.
    Phrase { child: usize, form: Form },
    /// A predicate or an output-only nonterminal.
    Call(Form),
    /// An output terminal.
    Emit { terminal: OutputTerminalId, values: Vec<Applied>, span: Span },
    /// A text in an output rule.
    Text(Applied),
}

/// A constraint after the symbols: `where PATTERN = VALUE`, or `where CONDITION`.
#[derive(Clone, Debug)]
pub struct Where {
    /// Without a pattern, the value is a condition that must be true.
    pub pattern: Option<Defining>,
    pub value: Applied,
    pub otherwise: Option<Otherwise>,
}

/// The author's message for a constraint that fails: `otherwise "…" at VARIABLE`.
#[derive(Clone, Debug)]
pub struct Otherwise {
    /// An expression of the domain `Text`.
    pub message: Expr,
    /// The error points at the symbol that defines this variable.
    pub at: Option<VariableId>,
}

/// A variable of a rule, which a pattern in a defining position or in a `where` defines.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub domain: DomainId,
    /// The place of its first defining occurrence.
    pub span: Span,
}

impl RuleSymbol {
    /// Its index in the right side of the production, if it stands for a part of the input.
    pub fn child(&self) -> Option<usize> {
        match self {
            Self::Token { child, .. } | Self::Phrase { child, .. } => Some(*child),
            Self::Call(_) | Self::Emit { .. } | Self::Text(_) => None,
        }
    }
}
