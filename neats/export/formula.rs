//! What every export writes: expressions and patterns over named slots, as one kind of tree.

use neats_runtime::index_types;

use crate::model::{
    Builtin, Constant, ConstructorId, Domain, Domains, Expr, ExprKind, FunctionId, Local, LocalId,
    NonterminalId, OutputTerminalId, Pattern, Specification, VariableId,
};

index_types! {
    /// A value that has a name in the translation of a rule group, and is computed at most once.
    SlotId;
}

/// An expression or a pattern. Its kind says what its parts are.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub kind: FormulaKind,
    pub parts: Vec<Formula>,
}

/// What a [`Formula`] does with its parts.
#[derive(Clone, Debug, PartialEq)]
pub enum FormulaKind {
    Constant(Constant),
    Slot(SlotId),
    /// A variable of a `fn`, `let` or `match`, both where it is used and where it is bound.
    Local(String),
    /// The text that the parts give when they are printed one after another.
    Interpolate,
    Construct(ConstructorId),
    Tuple,
    /// A field of the one part, which is a tuple.
    Field {
        index: usize,
        name: Option<String>,
    },
    Sequence,
    /// The parts are keys and values in turn.
    Map,
    Builtin(Builtin),
    Call(FunctionId),
    /// The conjunction of two parts or more.
    And,
    Or,
    If,
    /// The parts are the subject, then patterns and their arms in turn.
    Match,
    /// The parts are the parameters, then the body.
    Lambda,
    /// The parts are a function value, then its arguments.
    Apply,

    /// In a pattern, `_`.
    Wildcard,
    /// In a pattern, the part that gives the slot its value.
    Define(SlotId),
    /// In a pattern, a part that must equal a variable. The variable is the one part.
    Same,

    /// True if its part has a value.
    Defined,
    /// Whether the first part fits the second, which is a pattern.
    Fits,
    /// An output terminal. The parts are its values.
    EmitTerminal(OutputTerminalId),
    /// The one part, a text, as an output symbol.
    EmitText,
    /// Output symbols and other outputs, one after another.
    Output,

    // The remaining kinds occur only in the functions of Scheme and the equations.
    /// The parts are a subject and a pattern with one `Define`. The value is what stands there.
    Extract,
    /// A function of a child. The parts are the child's inherited attributes.
    OfChild {
        child: usize,
        function: TreeFunction,
    },
    /// The answer of a predicate or output-only nonterminal. The parts are its arguments.
    Answer(NonterminalId),
    /// The parts are conditions and values in turn. The value is the one after the first condition
    /// that is defined and true.
    FirstThatHolds,
}

/// A function on the trees of a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TreeFunction {
    pub nonterminal: NonterminalId,
    pub attribute: Attribute,
}

/// What a [`TreeFunction`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    /// A synthesized position. Those of the output grammar come after the others.
    Position(usize),
    /// The output symbols of the phrase.
    Output,
    /// Whether the constraints of the input grammar hold throughout the phrase.
    Holds,
}

/// Says which slots hold the values that an expression names.
pub trait SlotResolver {
    /// The slot of a rule's variable, which is made if there is none yet.
    fn variable(&mut self, variable: VariableId) -> SlotId;

    /// The slot of `line()`.
    fn line(&self) -> Option<SlotId>;

    /// The slot of `unique()`.
    fn unique(&self) -> Option<SlotId>;

    /// The slot of a local, if that is a parameter of a declared function.
    fn parameter(&self, local: LocalId) -> Option<SlotId>;
}

impl FormulaKind {
    /// The formula of this kind with these parts.
    pub fn of(self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula { kind: self, parts: parts.into_iter().collect() }
    }

    /// The formula of this kind with no parts.
    pub fn leaf(self) -> Formula {
        self.of([])
    }

    /// The locals that stand for the whole of a pattern, or for the tuple before a `with`, are all
    /// called `_` in the model. Here they are numbered.
    fn local(Local { id, name }: &Local) -> Self {
        if name == "_" {
            Self::Local(format!("_{}", id.index()))
        } else {
            Self::Local(name.clone())
        }
    }
}

impl From<SlotId> for Formula {
    fn from(slot: SlotId) -> Self {
        FormulaKind::Slot(slot).leaf()
    }
}

impl Formula {
    pub const TRUE: Self = Self {
        kind: FormulaKind::Constant(Constant::Boolean(true)),
        parts: Vec::new(),
    };
    pub const UNDEFINED: Self = Self {
        kind: FormulaKind::Builtin(Builtin::Undefined),
        parts: Vec::new(),
    };
    pub const WILDCARD: Self = Self { kind: FormulaKind::Wildcard, parts: Vec::new() };

    /// An expression of the model, with slots for its variables.
    pub fn of_expr(expr: &Expr, spec: &Specification, slots: &mut impl SlotResolver) -> Self {
        let operands = expr.operands().into_iter();
        let mut parts: Vec<_> = operands
            .map(|operand| Self::of_expr(operand, spec, slots))
            .collect();
        let kind = match &expr.kind {
            ExprKind::Constant(constant) => FormulaKind::Constant(as_printed(constant, spec)),
            ExprKind::Variable(variable) => FormulaKind::Slot(slots.variable(*variable)),
            ExprKind::Local(local) => match slots.parameter(local.id) {
                Some(slot) => FormulaKind::Slot(slot),
                None => FormulaKind::local(local),
            },
            ExprKind::Line => return slots.line().map_or(Self::UNDEFINED, Self::from),
            ExprKind::Unique => return slots.unique().map_or(Self::UNDEFINED, Self::from),
            ExprKind::Interpolate(_) | ExprKind::Builtin(Builtin::Text, _) => {
                FormulaKind::Interpolate
            }
            ExprKind::Construct(constructor, _) => FormulaKind::Construct(*constructor),
            ExprKind::Tuple(_) => FormulaKind::Tuple,
            ExprKind::Field(tuple, index) => FormulaKind::Field {
                index: *index,
                name: field_name(&spec.domains, tuple, *index),
            },
            ExprKind::Sequence(_) => FormulaKind::Sequence,
            ExprKind::Map(_) => FormulaKind::Map,
            ExprKind::Builtin(operation, _) => FormulaKind::Builtin(*operation),
            ExprKind::Call(function, _) => FormulaKind::Call(*function),
            ExprKind::And(..) => return Self::all(parts),
            ExprKind::Or(..) => FormulaKind::Or,
            ExprKind::If(..) => FormulaKind::If,
            ExprKind::Match(_, arms) => {
                let values = parts.split_off(1);
                for ((pattern, _), value) in arms.iter().zip(values) {
                    parts.extend([Self::of_pattern(pattern, spec, slots), value]);
                }
                FormulaKind::Match
            }
            ExprKind::Lambda(parameters, _) => {
                let parameters = parameters
                    .iter()
                    .map(|local| FormulaKind::local(local).leaf());
                return FormulaKind::Lambda.of(parameters.chain(parts));
            }
            ExprKind::Apply(..) => FormulaKind::Apply,
        };
        Self { kind, parts }
    }

    /// A pattern of the model, with slots for its variables.
    pub fn of_pattern(
        pattern: &Pattern,
        spec: &Specification,
        slots: &mut impl SlotResolver,
    ) -> Self {
        let mut part = |pattern: &Pattern| Self::of_pattern(pattern, spec, slots);
        match pattern {
            Pattern::Wildcard => Self::WILDCARD,
            Pattern::Define(variable) => FormulaKind::Define(slots.variable(*variable)).leaf(),
            Pattern::Repeat(variable) => FormulaKind::Same.of([slots.variable(*variable).into()]),
            Pattern::Bind(local) => FormulaKind::local(local).leaf(),
            Pattern::Same(local) => FormulaKind::Same.of([FormulaKind::local(local).leaf()]),
            Pattern::Constant(constant) => FormulaKind::Constant(as_printed(constant, spec)).leaf(),
            Pattern::EmptyMap => FormulaKind::Map.leaf(),
            Pattern::Construct(constructor, arguments) => {
                FormulaKind::Construct(*constructor).of(arguments.iter().map(part))
            }
            Pattern::Tuple(fields) => FormulaKind::Tuple.of(fields.iter().map(part)),
            Pattern::Sequence(elements) => FormulaKind::Sequence.of(elements.iter().map(part)),
            Pattern::Prepend(first, rest) => Self::prepend(part(first), part(rest)),
        }
    }

    /// The expression or pattern `first :: rest`.
    pub fn prepend(first: Self, rest: Self) -> Self {
        FormulaKind::Builtin(Builtin::Prepend).of([first, rest])
    }

    /// The conjunction of the conditions, tested from left to right.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for condition in conditions {
            if condition.kind == FormulaKind::And {
                parts.extend(condition.parts);
            } else {
                parts.push(condition);
            }
        }
        if parts.len() > 1 {
            FormulaKind::And.of(parts)
        } else {
            parts.pop().unwrap_or(Self::TRUE)
        }
    }

    /// The answer of a called nonterminal with these results: `true` for none, one by itself, and
    /// several as a tuple.
    pub fn answer(mut results: Vec<Self>) -> Self {
        if results.len() > 1 {
            FormulaKind::Tuple.of(results)
        } else {
            results.pop().unwrap_or(Self::TRUE)
        }
    }

    /// The slot, if the formula is nothing but a slot.
    pub fn as_slot(&self) -> Option<SlotId> {
        if let FormulaKind::Slot(slot) = self.kind {
            Some(slot)
        } else {
            None
        }
    }

    /// Whether the formula is a `match` with one arm, which is written as a `let`.
    pub fn is_let(&self) -> bool {
        self.kind == FormulaKind::Match && self.parts.len() == 3
    }

    /// Whether the formula needs no computing: it is a slot, or is written as its own value.
    pub fn is_plain(&self) -> bool {
        self.as_slot().is_some() || self.is_data()
    }

    fn is_data(&self) -> bool {
        use FormulaKind::*;
        matches!(
            self.kind,
            Constant(_) | Construct(_) | Tuple | Sequence | Output
        ) && self.parts.iter().all(Self::is_data)
    }

    /// Calls `visit` on this formula and on every one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for part in &self.parts {
            part.walk(visit);
        }
    }

    /// The slots that a pattern defines.
    pub fn defined_slots(&self) -> Vec<SlotId> {
        let mut slots = Vec::new();
        self.walk(&mut |part| {
            if let FormulaKind::Define(slot) = part.kind {
                slots.push(slot);
            }
        });
        slots
    }
}

/// A constant, but a name as it prints and not with its case folded.
fn as_printed(constant: &Constant, spec: &Specification) -> Constant {
    if let Constant::Name(folded) = constant
        && let Some(name) = spec.names.find(folded)
    {
        return Constant::Name(spec.names.text(name).into());
    }
    constant.clone()
}

/// The name of a tuple's field, if its domain has names.
fn field_name(domains: &Domains, tuple: &Expr, index: usize) -> Option<String> {
    let Domain::Tuple(fields) = domains.resolve(tuple.domain) else {
        return None;
    };
    fields[index].name.clone()
}
