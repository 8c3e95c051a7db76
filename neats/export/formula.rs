//! What every export writes: expressions and patterns over the slots of a shape, as one kind of tree.

use neats_runtime::index_types;

use crate::model::*;

index_types! {
    /// A value that has a name in the translation of a shape, and is computed at most once.
    SlotId;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub head: Head,
    pub parts: Vec<Formula>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Head {
    Constant(Constant),
    Slot(SlotId),
    /// A variable of a `fn`, `let` or `match`, also where it is bound.
    Local(String),
    /// The parts, printed one after another.
    Text,
    Construct(ConstructorId),
    Tuple,
    Field(usize, Option<String>),
    Sequence,
    /// Keys and values in turn.
    Map,
    Builtin(Builtin),
    Call(FunctionId),
    /// Of two parts or more.
    And,
    Or,
    If,
    /// The subject, then patterns and arms in turn.
    Match,
    /// The parameters, then the body.
    Lambda,
    Apply,

    /// In a pattern: `_`.
    Any,
    /// In a pattern: the part that gives the slot its value.
    Define(SlotId),
    /// In a pattern: a part that must equal this variable.
    Same,

    /// True if its part has a value.
    Defined,
    /// Whether a subject fits a pattern.
    Fits,
    /// An output terminal with its values, or else a text.
    Symbol(Option<OutputTerminalId>),
    /// Symbols and other outputs, one after another.
    Output,

    // Only the functions of Scheme and the equations have the rest.
    /// A subject, and a pattern with one `Define`: the part that stands there.
    Subtree,
    /// A function of a child. The parts are the child's inherited attributes.
    Attribute {
        child: usize,
        function: Meaning,
    },
    /// The answer of a predicate or output-only nonterminal.
    Ask(NonterminalId),
    /// Conditions and values in turn: the value after the first condition that is defined and true.
    Cases,
}

/// A function on the trees of a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meaning {
    pub nonterminal: NonterminalId,
    pub attribute: Attribute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    /// A synthesized position; those of the output grammar come after the others.
    Position(usize),
    Output,
    /// Whether the constraints of the input grammar hold throughout the phrase.
    Holds,
}

/// Where the variables of an expression are kept.
pub trait Variables {
    fn variable(&mut self, variable: VariableId) -> SlotId;
    /// The slot of `line()`, or else of `unique()`.
    fn of_phrase(&mut self, is_line: bool) -> Option<SlotId>;
    /// The slot of a local that is a declared function's parameter.
    fn parameter(&self, local: LocalId) -> Option<SlotId>;
}

impl Head {
    pub fn of(self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula { head: self, parts: parts.into_iter().collect() }
    }

    pub fn alone(self) -> Formula {
        self.of([])
    }
}

/// The locals that stand for the whole of a pattern, or for the tuple before a `with`, are all called `_`.
fn local(Local { id, name }: &Local) -> Head {
    Head::Local(if name == "_" {
        format!("_{}", id.index())
    } else {
        name.clone()
    })
}

impl From<SlotId> for Formula {
    fn from(slot: SlotId) -> Self {
        Head::Slot(slot).alone()
    }
}

impl Formula {
    pub const TRUE: Self = Self {
        head: Head::Constant(Constant::Boolean(true)),
        parts: Vec::new(),
    };

    pub fn of_expr(expr: &Expr, domains: &Domains, variables: &mut impl Variables) -> Self {
        let mut parts: Vec<_> = expr
            .operands()
            .into_iter()
            .map(|operand| Self::of_expr(operand, domains, variables))
            .collect();
        let head = match &expr.kind {
            ExprKind::Constant(constant) => Head::Constant(constant.clone()),
            ExprKind::Variable(variable) => Head::Slot(variables.variable(*variable)),
            ExprKind::Local(its) => variables
                .parameter(its.id)
                .map_or_else(|| local(its), Head::Slot),
            ExprKind::Line | ExprKind::Unique => variables
                .of_phrase(matches!(expr.kind, ExprKind::Line))
                .map_or(Head::Builtin(Builtin::Undefined), Head::Slot),
            ExprKind::Interpolate(_) | ExprKind::Builtin(Builtin::Text, _) => Head::Text,
            ExprKind::Construct(constructor, _) => Head::Construct(*constructor),
            ExprKind::Tuple(_) => Head::Tuple,
            ExprKind::Field(tuple, index) => match domains.resolve(tuple.domain) {
                Domain::Tuple(fields) => Head::Field(*index, fields[*index].name.clone()),
                _ => Head::Field(*index, None),
            },
            ExprKind::Sequence(_) => Head::Sequence,
            ExprKind::Map(_) => Head::Map,
            ExprKind::Builtin(operation, _) => Head::Builtin(*operation),
            ExprKind::Call(function, _) => Head::Call(*function),
            ExprKind::And(..) => return Self::all(parts),
            ExprKind::Or(..) => Head::Or,
            ExprKind::If(..) => Head::If,
            ExprKind::Match(_, arms) => {
                for ((pattern, _), value) in arms.iter().zip(parts.split_off(1)) {
                    parts.extend([Self::of_pattern(pattern, variables), value]);
                }
                Head::Match
            }
            ExprKind::Lambda(parameters, _) => {
                parts.splice(
                    ..0,
                    parameters.iter().map(|parameter| local(parameter).alone()),
                );
                Head::Lambda
            }
            ExprKind::Apply(..) => Head::Apply,
        };
        Self { head, parts }
    }

    pub fn of_pattern(pattern: &Pattern, variables: &mut impl Variables) -> Self {
        let (head, parts): (_, Vec<&Pattern>) = match pattern {
            Pattern::Wildcard => return Head::Any.alone(),
            Pattern::Define(variable) => {
                return Head::Define(variables.variable(*variable)).alone();
            }
            Pattern::Repeat(variable) => {
                return Head::Same.of([variables.variable(*variable).into()]);
            }
            Pattern::Bind(its) => return local(its).alone(),
            Pattern::Same(its) => return Head::Same.of([local(its).alone()]),
            Pattern::Constant(constant) => return Head::Constant(constant.clone()).alone(),
            Pattern::EmptyMap => return Head::Map.alone(),
            Pattern::Construct(constructor, all) => {
                (Head::Construct(*constructor), all.iter().collect())
            }
            Pattern::Tuple(all) => (Head::Tuple, all.iter().collect()),
            Pattern::Sequence(all) => (Head::Sequence, all.iter().collect()),
            Pattern::Prepend(first, rest) => (Head::Builtin(Builtin::Prepend), vec![first, rest]),
        };
        head.of(parts
            .into_iter()
            .map(|part| Self::of_pattern(part, variables)))
    }

    /// All the conditions, from left to right.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for condition in conditions {
            if condition.head == Head::And {
                parts.extend(condition.parts)
            } else {
                parts.push(condition)
            }
        }
        if parts.len() > 1 {
            Head::And.of(parts)
        } else {
            parts.pop().unwrap_or(Self::TRUE)
        }
    }

    /// One value by itself, and several as a tuple: the answer of a predicate.
    pub fn answer(mut values: Vec<Self>) -> Self {
        if values.len() > 1 {
            Head::Tuple.of(values)
        } else {
            values.pop().unwrap_or(Self::TRUE)
        }
    }

    pub fn slot(&self) -> Option<SlotId> {
        if let Head::Slot(slot) = self.head {
            Some(slot)
        } else {
            None
        }
    }

    fn is_data(&self) -> bool {
        matches!(
            self.head,
            Head::Constant(_) | Head::Construct(_) | Head::Tuple | Head::Sequence | Head::Output
        ) && self.parts.iter().all(Self::is_data)
    }

    /// Whether it needs no computing: it is a slot, or is written as its own value.
    pub fn is_plain(&self) -> bool {
        self.slot().is_some() || self.is_data()
    }

    /// Calls `visit` on this formula and on every one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.parts.iter().for_each(|part| part.walk(visit));
    }

    /// The slots that a pattern defines.
    pub fn defined(&self) -> Vec<SlotId> {
        let mut slots = Vec::new();
        self.walk(&mut |part| {
            slots.extend(if let Head::Define(slot) = part.head {
                Some(slot)
            } else {
                None
            })
        });
        slots
    }
}
