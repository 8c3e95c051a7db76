//! Expressions without patterns.

use super::NodeId;
use crate::model::{Builtin, Constant, ConstructorId, FunctionId, OutputTerminalId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(Constant),
    Node(NodeId),
    /// A parameter or the value of a `Let`, numbered from the outermost.
    Local(usize),
    /// A part of a value. If the value has no such part the result is spoiled; some test says why.
    Part(Box<Term>, Selector),
    Has(Box<Term>, Outline),
    Construct(Maker, Vec<Term>),
    Sequence(Vec<Term>),
    Map(Vec<(Term, Term)>),
    Interpolate(Vec<Term>),
    Builtin(Builtin, Vec<Term>),
    Call(FunctionId, Vec<Term>),
    If(Box<[Term; 3]>),
    /// Computes the first term, which is the next local in the second.
    Let(Box<[Term; 2]>),
    /// The value fits no pattern.
    NoMatch(Box<Term>),
    /// `message` is the text of the `otherwise` that covers the `fn`.
    Lambda {
        parameters: usize,
        body: Box<Term>,
        message: Option<Box<Term>>,
    },
    Apply(Box<Term>, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Maker {
    Tuple,
    Constructor(ConstructorId),
    /// An output symbol among the results of an output-only nonterminal.
    Terminal(OutputTerminalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selector {
    Argument(Maker, usize),
    Element(usize),
    /// A sequence without its first element.
    Rest,
}

/// What a pattern asks of a value, apart from its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outline {
    Constructor(ConstructorId),
    Length(usize),
    NotEmpty,
}

impl Term {
    pub const TRUE: Self = Self::Constant(Constant::Boolean(true));
    pub const FALSE: Self = Self::Constant(Constant::Boolean(false));

    pub fn part(self, part: Selector) -> Self {
        Self::Part(Box::new(self), part)
    }

    pub fn choose(condition: Self, yes: Self, no: Self) -> Self {
        Self::If(Box::new([condition, yes, no]))
    }

    /// All the conditions, from left to right, in a balanced tree.
    pub fn all(mut conditions: Vec<Self>) -> Self {
        if conditions.len() < 2 {
            return conditions.pop().unwrap_or(Self::TRUE);
        }
        let later = conditions.split_off(conditions.len() / 2);
        Self::choose(Self::all(conditions), Self::all(later), Self::FALSE)
    }

    /// Whether its value can be made before any input is read.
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
        std::iter::successors(Some(self), |term| {
            if let Self::Part(whole, _) = term {
                Some(whole)
            } else {
                None
            }
        })
        .last()
        .unwrap_or(self)
    }

    /// Whether it only tests parts of values that are at hand, as a pattern does. If it is true, all were read.
    pub fn is_pattern_test(&self) -> bool {
        let is_at_hand = |term: &Self| {
            matches!(term.whole(), Self::Node(_) | Self::Local(_)) || term.is_literal()
        };
        neats_runtime::deeper(|| match self {
            Self::Has(..) | Self::Builtin(Builtin::Equal, _) => {
                self.operands().into_iter().all(is_at_hand)
            }
            Self::If(three) => {
                three[2] == Self::FALSE && three[..2].iter().all(Self::is_pattern_test)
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
            Construct(_, all)
            | Sequence(all)
            | Interpolate(all)
            | Builtin(_, all)
            | Call(_, all) => all.iter().collect(),
            Map(entries) => entries
                .iter()
                .flat_map(|(key, value)| [key, value])
                .collect(),
            If(three) => three.iter().collect(),
            Let(two) => two.iter().collect(),
            Lambda { body, .. } => vec![body],
            Apply(function, arguments) => std::iter::once(&**function).chain(arguments).collect(),
        }
    }

    /// Calls `visit` on this term and on every one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for operand in self.operands() {
            neats_runtime::deeper(|| operand.walk(visit));
        }
    }

    pub fn has_lambda(&self) -> bool {
        let mut found = false;
        self.walk(&mut |term| found |= matches!(term, Self::Lambda { .. }));
        found
    }
}
