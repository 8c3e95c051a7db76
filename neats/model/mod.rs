//! The checked model: a specification with every name resolved and every expression typed.
//!
//! `check` makes it, and every later pass reads it.

pub mod builtin;
mod domain;
mod expr;
mod rule;

use index_vec::IndexVec;
pub use neats_runtime::ids::{
    ConstructorId, NonterminalId, OutputTerminalId, ProductionId, TerminalId,
};
use neats_runtime::index_types;

pub use self::builtin::Builtin;
pub use self::domain::*;
pub use self::expr::*;
pub use self::rule::*;
use crate::sources::{Sources, Span};

index_types! {
    /// A rule of any grammar of the specification. Ids rise in the order of writing, with the rules of a
    /// used file at the place of its `use`; default output rules come last.
    RuleId;
    /// An output grammar.
    OutputId;
    /// A function that the specification declares.
    FunctionId;
}

#[derive(Debug)]
pub struct Specification {
    pub sources: Sources,
    pub domains: Domains,
    pub functions: IndexVec<FunctionId, Function>,
    pub lexicon: Lexicon,
    pub nonterminals: IndexVec<NonterminalId, Nonterminal>,
    /// Always a [`Role::Phrase`].
    pub start: NonterminalId,
    pub rules: IndexVec<RuleId, Rule>,
    /// In the order of their first rules.
    pub productions: IndexVec<ProductionId, Production>,
    pub outputs: IndexVec<OutputId, OutputGrammar>,
    /// The first output grammar in the named file, else the first that it uses.
    pub default_output: Option<OutputId>,
    /// Each nonterminal that `allow conflicts` lists, and where.
    pub allow_conflicts: Vec<(NonterminalId, Span)>,
    pub allow_circular: Option<Span>,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    /// In the body they are the locals 0, 1, ….
    pub parameters: Vec<(String, DomainId)>,
    pub result: DomainId,
    /// `None` if the host supplies the function.
    pub body: Option<Expr>,
}

/// What the scanner is made from.
#[derive(Debug, Default)]
pub struct Lexicon {
    pub terminals: IndexVec<TerminalId, Terminal>,
    pub skips: Vec<Regex>,
    pub comments: Vec<Comment>,
    pub ignore_case: bool,
}

#[derive(Debug)]
pub struct Terminal {
    /// The text of a quoted terminal, or the name of a token class.
    pub name: String,
    /// The declaration, or the first use of a quoted terminal.
    pub span: Span,
    /// `None` for a quoted terminal.
    pub regex: Option<Regex>,
    /// `Name`, `Text`, `Integer` or `Real`.
    pub attribute: Option<DomainId>,
    pub precedence: Option<Precedence>,
}

/// A regular expression as written; `lower` checks it.
#[derive(Debug)]
pub struct Regex {
    pub pattern: String,
    /// The pattern, without its quotes.
    pub span: Span,
    /// Rises with the order of declaration, over token classes and skips together.
    pub order: u32,
}

#[derive(Debug)]
pub struct Comment {
    pub open: String,
    pub close: String,
    pub nested: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
}

#[derive(Debug)]
pub struct Nonterminal {
    /// Its words, with one space between them.
    pub name: String,
    /// The signature, or else the left side of its first rule.
    pub span: Span,
    pub role: Role,
    /// For a phrase, the one in the input grammar; [`OutputGrammar::signatures`] has the others.
    pub signature: Signature,
    /// In order. For a phrase, its input rules.
    pub rules: Vec<RuleId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The parser sees it.
    Phrase,
    /// It derives only the empty phrase, and is called. Output rules may call it too.
    Predicate,
    /// It belongs to one output grammar, is called like a predicate, and may give output.
    OutputOnly(OutputId),
}

/// The positions of a symbol. Everywhere in the model they are numbered within their direction.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub inherited: Vec<Position>,
    pub synthesized: Vec<Position>,
}

#[derive(Clone, Debug)]
pub struct Position {
    pub name: Option<String>,
    pub domain: DomainId,
    /// Its place among all the positions as they are written, from 0.
    pub written: usize,
    pub span: Span,
}

/// The rules of one shape.
#[derive(Debug)]
pub struct Production {
    pub left: NonterminalId,
    /// Without predicates.
    pub right: Vec<Symbol>,
    /// That of `prec`, else of the last terminal, as in Yacc.
    pub precedence: Option<Precedence>,
    /// In order; never empty.
    pub rules: Vec<RuleId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

#[derive(Debug)]
pub struct OutputGrammar {
    pub name: String,
    pub span: Span,
    pub separator: String,
    pub terminals: IndexVec<OutputTerminalId, OutputTerminal>,
    /// One for every nonterminal; empty for those that are not phrases. The start symbol's inherited
    /// positions here come from the caller, after those of the input grammar.
    pub signatures: IndexVec<NonterminalId, Signature>,
    /// One entry for every rule. For an input rule of a phrase it lists the output rules, in order, or
    /// the default one; for any other rule it is empty. It is also empty where the phrase can never be
    /// part of the output, because every rule that could reach it leaves it out.
    pub translations: IndexVec<RuleId, Vec<RuleId>>,
}

#[derive(Debug)]
pub struct OutputTerminal {
    pub name: String,
    pub positions: Vec<Position>,
}

impl Specification {
    /// How messages name a rule: `(11b)`, or `at pascal.eag:12`.
    pub fn rule_name(&self, rule: RuleId) -> String {
        let rule = &self.rules[rule];
        let place = self.sources.locate(rule.span);
        match &rule.label {
            Some(label) => format!("({label})"),
            None => format!("at {}:{}", place.source().name(), place.line()),
        }
    }

    /// A symbol as the notation writes it, without positions.
    pub fn symbol_name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Nonterminal(id) => format!("<{}>", self.nonterminals[id].name),
            Symbol::Terminal(id) => match &self.lexicon.terminals[id] {
                Terminal { name, regex: Some(_), .. } => format!("<{name}>"),
                Terminal { name, .. } => format!("{name:?}"),
            },
        }
    }
}
