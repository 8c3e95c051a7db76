//! Terms: the expressions of a flow, which have no patterns and no variables of rules.

use neats_runtime::deeper;

use super::NodeId;
use crate::model::{Builtin, Constant, ConstructorId, FunctionId, OutputTerminalId};

/// An expression over the nodes of a flow.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(Constant),
    /// The value of an attribute occurrence.
    Node(NodeId),
    /// A parameter or the value of a `Let`, numbered from the outermost.
    Local(usize),
    /// A part of a value. If the value has no such part, the result is spoiled, and some
    /// constraint of the rule says why.
    Part(Box<Term>, Selector),
    /// Whether a value has this outline.
    Has(Box<Term>, Outline),
    Construct(Maker, Vec<Term>),
    Sequence(Vec<Term>),
    Map(Vec<(Term, Term)>),
    /// A text made of the printed values of its parts.
    Interpolate(Vec<Term>),
    Builtin(Builtin, Vec<Term>),
    /// A call of a declared function.
    Call(FunctionId, Vec<Term>),
    /// The condition, the value if it is true, and the value if it is false.
    If(Box<[Term; 3]>),
    /// Computes the first term, which is the next local in the second.
    Let(Box<[Term; 2]>),
    /// The failure of a `match` whose subject, this term, fits none of its patterns.
    NoMatch(Box<Term>),
    /// A `fn`. Its `message` is the text of the `otherwise` that covers it.
    Lambda {
        parameters: usize,
        body: Box<Term>,
        message: Option<Box<Term>>,
    },
    /// A call of a function value.
    Apply(Box<Term>, Vec<Term>),
}

/// What builds a compound value from its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Maker {
    Tuple,
    Constructor(ConstructorId),
    /// An output symbol among the results of an output-only nonterminal.
    Terminal(OutputTerminalId),
}

/// Which part of a value is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selector {
    /// The argument with this index, of a value that this maker has built.
    Argument(Maker, usize),
    /// The element of a sequence with this index.
    Element(usize),
    /// A sequence without its first element.
    Rest,
}

/// What a pattern asks of a value, apart from its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outline {
    /// The value was built by this constructor.
    Constructor(ConstructorId),
    /// The sequence or map has exactly this length.
    Length(usize),
    /// The sequence has a first element.
    NotEmpty,
}

impl Term {
    pub const TRUE: Self = Self::Constant(Constant::Boolean(true));
    pub const FALSE: Self = Self::Constant(Constant::Boolean(false));

    /// The term for a part of this term's value.
    pub fn part(self, selector: Selector) -> Self {
        Self::Part(Box::new(self), selector)
    }

    /// The term `if condition then yes else no`.
    pub fn choose(condition: Self, yes: Self, no: Self) -> Self {
        Self::If(Box::new([condition, yes, no]))
    }

    /// The conjunction of the conditions, tested from left to right, as a balanced tree.
    pub fn all(mut conditions: Vec<Self>) -> Self {
        if conditions.len() < 2 {
            return conditions.pop().unwrap_or(Self::TRUE);
        }
        let later = conditions.split_off(conditions.len() / 2);
        Self::choose(Self::all(conditions), Self::all(later), Self::FALSE)
    }

    /// Whether the term's value can be made before any input is read.
    pub fn is_literal(&self) -> bool {
        match self {
            Self::Constant(_) => true,
            Self::Construct(_, parts) | Self::Sequence(parts) => parts.iter().all(Self::is_literal),
            Self::Map(entries) => entries.is_empty(),
            _ => false,
        }
    }

    /// The term that this is a part of, at any depth, or else itself.
    pub fn whole(&self) -> &Self {
        let mut term = self;
        while let Self::Part(whole, _) = term {
            term = whole;
        }
        term
    }

    /// Whether the term only tests parts of values that are at hand, as a pattern does. When such
    /// a test comes out true, it has read all those values.
    pub fn is_pattern_test(&self) -> bool {
        let is_at_hand = |term: &Self| {
            matches!(term.whole(), Self::Node(_) | Self::Local(_)) || term.is_literal()
        };
        deeper(|| match self {
            Self::Has(..) | Self::Builtin(Builtin::Equal, _) => {
                self.operands().into_iter().all(is_at_hand)
            }
            Self::If(operands) => {
                let [condition, yes, no] = &**operands;
                *no == Self::FALSE && condition.is_pattern_test() && yes.is_pattern_test()
            }
            _ => is_at_hand(self),
        })
    }

    /// The terms directly inside this one.
    pub fn operands(&self) -> Vec<&Self> {
        use Term::*;
        match self {
            Constant(_) | Node(_) | Local(_) => Vec::new(),
            Part(inner, _) | Has(inner, _) | NoMatch(inner) => vec![inner],
            Construct(_, operands)
            | Sequence(operands)
            | Interpolate(operands)
            | Builtin(_, operands)
            | Call(_, operands) => operands.iter().collect(),
            Map(entries) => entries
                .iter()
                .flat_map(|(key, value)| [key, value])
                .collect(),
            If(operands) => operands.iter().collect(),
            Let(operands) => operands.iter().collect(),
            Lambda { body, .. } => vec![body],
            Apply(function, arguments) => std::iter::once(&**function).chain(arguments).collect(),
        }
    }

    /// Calls `visit` on this term and on every one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for operand in self.operands() {
            deeper(|| operand.walk(visit));
        }
    }

    /// Whether there is a `fn` anywhere in the term.
    pub fn has_lambda(&self) -> bool {
        let mut found = false;
        self.walk(&mut |term| found |= matches!(term, Self::Lambda { .. }));
        found
    }
}
