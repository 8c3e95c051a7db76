//! Rules, of input and output grammars alike.

use index_vec::IndexVec;

use super::{
    DomainId, Expr, NonterminalId, OutputId, OutputTerminalId, Pattern, RuleId, TerminalId,
    VariableId,
};
use crate::sources::Span;

/// One alternative.
#[derive(Clone, Debug)]
pub struct Rule {
    pub label: Option<String>,
    /// The alternative, from its label to its last `where`. A default rule has that of its input rule.
    pub span: Span,
    pub kind: RuleKind,
    /// Those of a [`RuleKind::Output`] start with all the variables of its input rule.
    pub variables: IndexVec<VariableId, Variable>,
    /// The patterns are the inherited positions, and the expressions the synthesized ones.
    pub left: Form,
    pub right: Vec<RuleSymbol>,
    /// The message for the constraints in the symbols.
    pub otherwise: Option<Otherwise>,
    pub wheres: Vec<Where>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    /// An input rule of a phrase.
    Input,
    /// A rule of a predicate or of an output-only nonterminal.
    Called,
    /// An output rule of a phrase.
    Output { grammar: OutputId, input: RuleId, default: bool },
}

/// A nonterminal with its positions filled. On a right side the patterns are the synthesized positions
/// and the expressions the inherited ones.
#[derive(Clone, Debug)]
pub struct Form {
    pub nonterminal: NonterminalId,
    pub span: Span,
    pub defining: Vec<Defining>,
    pub applied: Vec<Applied>,
}

#[derive(Clone, Debug)]
pub struct Defining {
    pub pattern: Pattern,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Applied {
    pub expr: Expr,
    pub span: Span,
}

/// A symbol on a right side. `child` is its index in the production's right side, which has no predicates.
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

#[derive(Clone, Debug)]
pub struct Where {
    /// `None` for `where CONDITION`.
    pub pattern: Option<Defining>,
    pub value: Applied,
    pub otherwise: Option<Otherwise>,
}

#[derive(Clone, Debug)]
pub struct Otherwise {
    /// A `Text`.
    pub message: Expr,
    pub at: Option<VariableId>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub domain: DomainId,
    /// Its first defining occurrence.
    pub span: Span,
}
