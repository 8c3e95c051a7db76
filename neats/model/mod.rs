//! The checked model: a specification with every name resolved and every expression typed.
//!
//! `check` makes it, and every later pass reads it. The parts of a [`Specification`] refer to one
//! another by typed indices:
//!
//! ```text
//! Nonterminal ─── rules ────────┐
//! Production ──── rules ────────┼─▶ Rule ─▶ Form ─┬─ defining ─▶ Pattern
//! OutputGrammar ─ translations ─┘                 └─ applied ──▶ Expr ─▶ Domain
//! ```
//!
//! A *rule* is one alternative as it is written, with its attributes. A *production* is what the
//! parser sees of all the rules that have the same symbols.

pub mod builtin;
mod domain;
mod expr;
mod lexicon;
mod rule;

use index_vec::IndexVec;
pub use neats_runtime::ids::{
    ConstructorId, NonterminalId, OutputTerminalId, ProductionId, TerminalId,
};
use neats_runtime::index_types;
use neats_runtime::values::names::Names;

pub use self::builtin::Builtin;
pub use self::domain::{Constructor, Domain, DomainId, Domains, Field};
pub use self::expr::{Constant, Expr, ExprKind, Local, LocalId, Pattern, VariableId};
pub use self::lexicon::{Associativity, Comment, Lexicon, Precedence, Regex, Terminal};
pub use self::rule::{
    Applied, Defining, Form, Otherwise, Rule, RuleKind, RuleSymbol, Variable, Where,
};
use crate::sources::{Sources, Span};

index_types! {
    /// A rule of any grammar of the specification. Ids rise in the order of writing, with the rules
    /// of a used file at the place of its `use`. Default output rules come last.
    RuleId;
    /// An output grammar.
    OutputId;
    /// A function that the specification declares.
    FunctionId;
}

/// One input grammar and any number of output grammars, gathered from all their files.
#[derive(Debug)]
pub struct Specification {
    pub sources: Sources,
    pub domains: Domains,
    pub functions: IndexVec<FunctionId, Function>,
    pub lexicon: Lexicon,
    /// Under `ignore case`, the names that are constants. They tell how each is spelled.
    pub names: Names,
    /// The nonterminals of all the grammars, predicates included.
    pub nonterminals: IndexVec<NonterminalId, Nonterminal>,
    /// The start symbol, which is always a [`Role::Phrase`].
    pub start: NonterminalId,
    /// The rules of all the grammars.
    pub rules: IndexVec<RuleId, Rule>,
    /// The productions of the input grammar, in the order of their first rules.
    pub productions: IndexVec<ProductionId, Production>,
    pub outputs: IndexVec<OutputId, OutputGrammar>,
    /// The first output grammar in the file that the user named, or else the first that it uses.
    pub default_output: Option<OutputId>,
    /// Each nonterminal that `allow conflicts` lists, and the place where it does.
    pub allow_conflicts: Vec<(NonterminalId, Span)>,
    /// The same for `go on`.
    pub go_on: Vec<(NonterminalId, Span)>,
    /// The place of `allow circular`, if the specification says that.
    pub allow_circular: Option<Span>,
}

/// A function that the specification declares.
#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    /// The name and domain of each parameter. In the body they are the locals 0, 1, and so on.
    pub parameters: Vec<(String, DomainId)>,
    pub result: DomainId,
    /// A function that the host supplies has no body.
    pub body: Option<Expr>,
}

/// A symbol that has rules.
#[derive(Debug)]
pub struct Nonterminal {
    /// Its words, with one space between them.
    pub name: String,
    /// The place of its signature, or else of the left side of its first rule.
    pub span: Span,
    pub role: Role,
    /// For a phrase, this is its signature in the input grammar. [`OutputGrammar::signatures`] has
    /// the others.
    pub signature: Signature,
    /// Its rules in order. For a phrase, these are only the input rules.
    pub rules: Vec<RuleId>,
}

/// How a nonterminal gets to choose one of its rules: by parsing, or by being called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It stands for a part of the input, so the parser sees it.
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

/// Whether a position passes its value down the tree or up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Inherited,
    Synthesized,
}

/// The declaration of one attribute of a symbol, such as `^size: Integer`.
#[derive(Clone, Debug)]
pub struct Position {
    pub name: Option<String>,
    pub domain: DomainId,
    /// Its index among the positions of both directions, in the order in which they are written.
    pub written: usize,
    pub span: Span,
}

/// The input rules of one shape: they have the same symbols on both sides, predicates aside. The
/// parser finds the production, and the attributes choose among its rules.
#[derive(Debug)]
pub struct Production {
    pub left: NonterminalId,
    /// The right side without its predicates.
    pub right: Vec<Symbol>,
    /// The precedence that `prec` gives, or else that of the last terminal, as in Yacc.
    pub precedence: Option<Precedence>,
    /// Its rules in order. There is always at least one.
    pub rules: Vec<RuleId>,
}

/// A symbol as the parser sees it, without attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

/// What the declarations below `output NAME;` add to the input grammar.
#[derive(Debug)]
pub struct OutputGrammar {
    pub name: String,
    pub span: Span,
    /// What follows each output symbol when the output is text.
    pub separator: String,
    pub terminals: IndexVec<OutputTerminalId, OutputTerminal>,
    /// The signature of every nonterminal in this grammar, which is empty unless it is a phrase.
    /// The start symbol's inherited positions come from the caller, after those of the input
    /// grammar.
    pub signatures: IndexVec<NonterminalId, Signature>,
    /// For an input rule of a phrase, this lists its output rules in order, or else the default
    /// one. The list is empty for any other rule. It is also empty where the phrase can never be
    /// part of the output, because every rule that could reach it leaves it out.
    pub translations: IndexVec<RuleId, Vec<RuleId>>,
}

/// An output symbol that `terminal` declares, such as `<push !Integer>`.
#[derive(Debug)]
pub struct OutputTerminal {
    pub name: String,
    /// Its positions, which are all inherited.
    pub positions: Vec<Position>,
}

impl Direction {
    /// The sign that the notation writes before a position.
    pub fn sign(self) -> char {
        match self {
            Self::Inherited => '!',
            Self::Synthesized => '^',
        }
    }
}

impl Position {
    /// What the position is called: by its name if it has one, and else by its domain.
    pub fn name_or_domain(&self, domains: &Domains) -> String {
        match &self.name {
            Some(name) => name.clone(),
            None => domains.show(self.domain),
        }
    }
}

impl Production {
    /// The terminal whose precedence the production has, unless a `prec` gives it another.
    pub fn last_terminal(&self) -> Option<TerminalId> {
        self.right.iter().rev().find_map(|symbol| match *symbol {
            Symbol::Terminal(id) => Some(id),
            Symbol::Nonterminal(_) => None,
        })
    }
}

impl Specification {
    /// How messages name a rule: `(11b)`, or `at pascal.eag:12`.
    pub fn rule_name(&self, rule: RuleId) -> String {
        let rule = &self.rules[rule];
        match &rule.label {
            Some(label) => format!("({label})"),
            None => {
                let place = self.sources.locate(rule.span);
                format!("at {}:{}", place.source().name(), place.line())
            }
        }
    }

    /// A symbol as the notation writes it, without positions.
    pub fn symbol_name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Nonterminal(id) => format!("<{}>", self.nonterminals[id].name),
            Symbol::Terminal(id) => match &self.lexicon.terminals[id] {
                Terminal { name, regex: Some(_), .. } => format!("<{name}>"),
                Terminal { name, regex: None, .. } => format!("{name:?}"),
            },
        }
    }
}
