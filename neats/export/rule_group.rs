//! The rules of one shape, or of one called nonterminal, as steps over named slots.
//!
//! A flow says what the rules mean, but has lost their names and patterns. A rule group keeps
//! those, so that an export reads like the grammar.

use index_vec::IndexVec;
use indexmap::IndexMap;

use super::formula::{Formula, FormulaKind, SlotId};
use crate::model::{NonterminalId, RuleId, TerminalId};

/// The rules of a production with their output rules, or the rules of a called nonterminal.
pub struct RuleGroup {
    pub left: NonterminalId,
    pub slots: Slots,
    /// The slots of the left side's inherited attributes.
    pub inherited: Vec<SlotId>,
    /// The symbols of the production. A called nonterminal has none.
    pub children: Vec<ChildSlots>,
    /// The slot of `line()`, if the rules use it.
    pub line: Option<SlotId>,
    /// The slot of `unique()`, if the rules use it.
    pub unique: Option<SlotId>,
    pub choice: RuleChoice,
}

/// The slots of a rule group or of a function.
pub type Slots = IndexVec<SlotId, NamedSlot>;

/// What is known of a slot apart from its value.
#[derive(Clone)]
pub struct NamedSlot {
    /// What to call the slot if no rule has a variable for it.
    pub name: String,
    /// The variables that stand for the slot.
    pub variables: Vec<SlotVariable>,
    pub kind: SlotKind,
}

/// A variable that stands for a slot.
#[derive(Clone)]
pub struct SlotVariable {
    /// The rule that has the variable, or `None` for a parameter of a function.
    pub rule: Option<RuleId>,
    pub name: String,
}

/// How a slot gets its value.
#[derive(Clone, Copy, PartialEq)]
pub enum SlotKind {
    /// The value is there from the start, like that of a token or the argument of a call.
    Given,
    /// The value is computed by need, for a variable of a `where` or inside a pattern.
    Variable,
    /// The value is computed by need, for a position or for something that has no variable.
    Computed,
}

/// A symbol of a production, with the slots for what it gives to the rules.
pub enum ChildSlots {
    Token {
        terminal: TerminalId,
        value: Option<SlotId>,
    },
    Phrase {
        nonterminal: NonterminalId,
        synthesized: Vec<SlotId>,
        output: Option<SlotId>,
    },
}

/// What a rule gives a value to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Destination {
    /// An inherited position of a child.
    Argument { child: usize, position: usize },
    /// A synthesized position of the left side.
    Result(usize),
    /// The output of the left side.
    Output,
}

/// Rules of which the first that holds is taken. It stands for one decision of the flow.
pub struct RuleChoice {
    pub cases: Vec<Case>,
    /// Whether these are the output rules of an input rule.
    pub is_of_output_rules: bool,
    /// Whether the left sides alone decide.
    pub by_left: bool,
    /// The destinations whose values do not wait for the choice.
    pub common: Vec<Destination>,
    /// The slots before this one belong to what is around the rules.
    pub first_slot: SlotId,
}

/// One rule of a [`RuleChoice`].
pub struct Case {
    pub rule: RuleId,
    /// The steps, with their constraints in the order of testing.
    pub steps: Vec<RuleStep>,
    /// How many steps, the first ones, come from the left side's patterns.
    pub left: usize,
    pub values: IndexMap<Destination, Formula>,
    /// For an input rule, its output rules.
    pub output: Option<RuleChoice>,
}

/// A definition of slots, a constraint, or both.
#[derive(PartialEq)]
pub enum RuleStep {
    /// Gives a slot its value, which is computed by need.
    Define(SlotId, Formula),
    /// Defines the variables of the pattern. It is also a constraint, unless every value fits.
    Match { subject: Formula, pattern: Formula, is_test: bool },
    /// Calls a nonterminal, which must hold. The last result of an output-only one is its output.
    Call {
        /// The slot of the only result, or else one for the whole answer.
        answer: SlotId,
        nonterminal: NonterminalId,
        arguments: Vec<Formula>,
        results: Vec<SlotId>,
    },
    /// Requires a condition to be defined and true.
    Require(Formula),
}

impl NamedSlot {
    pub fn new(name: impl Into<String>, kind: SlotKind) -> Self {
        Self { name: name.into(), variables: Vec::new(), kind }
    }
}

impl RuleGroup {
    /// The nonterminals of the production's right side.
    pub fn phrases(&self) -> impl Iterator<Item = NonterminalId> {
        self.children.iter().filter_map(|child| match child {
            ChildSlots::Phrase { nonterminal, .. } => Some(*nonterminal),
            ChildSlots::Token { .. } => None,
        })
    }

    /// The slots of `line()` and `unique()`, whose values a tree holds after its children.
    pub fn phrase_properties(&self) -> impl Iterator<Item = SlotId> {
        [self.line, self.unique].into_iter().flatten()
    }
}

impl RuleChoice {
    /// The steps that the choice tests for a case.
    pub fn deciding<'a>(&self, case: &'a Case) -> &'a [RuleStep] {
        if self.cases.len() == 1 {
            &[]
        } else if self.by_left {
            &case.steps[..case.left]
        } else {
            &case.steps
        }
    }

    /// The steps that remain once the case is taken.
    pub fn remaining<'a>(&self, case: &'a Case) -> &'a [RuleStep] {
        &case.steps[self.deciding(case).len()..]
    }

    /// Whether some rule has a constraint, output rules aside.
    pub fn has_constraints(&self) -> bool {
        let mut steps = self.cases.iter().flat_map(|case| &case.steps);
        steps.any(|step| step.condition().is_some())
    }

    /// Calls `visit` on every formula in the steps and the wanted values of the rules and their
    /// output rules.
    pub fn walk(&self, is_wanted: &impl Fn(Destination) -> bool, visit: &mut impl FnMut(&Formula)) {
        for case in &self.cases {
            for step in &case.steps {
                for (_, value) in step.definitions() {
                    value.walk(visit);
                }
                if let Some(condition) = step.condition() {
                    condition.walk(visit);
                }
            }
            for (&destination, value) in &case.values {
                if is_wanted(destination) {
                    value.walk(visit);
                }
            }
            if let Some(output) = &case.output {
                output.walk(is_wanted, visit);
            }
        }
    }
}

impl Case {
    /// The output rules of an input rule.
    pub fn output_cases(&self) -> &[Self] {
        self.output.as_ref().map_or(&[], |output| &output.cases)
    }
}

impl RuleStep {
    /// The slots that the step defines, each with its value.
    pub fn definitions(&self) -> Vec<(SlotId, Formula)> {
        match self {
            Self::Define(slot, value) => vec![(*slot, value.clone())],
            Self::Match { subject, pattern, .. } => extractions(subject, pattern),
            Self::Call { answer, nonterminal, arguments, results } => {
                let call = FormulaKind::Answer(*nonterminal).of(arguments.iter().cloned());
                let mut definitions = vec![(*answer, call)];
                if results.len() > 1 {
                    let fields = results.iter().map(|&slot| FormulaKind::Define(slot).leaf());
                    let pattern = FormulaKind::Tuple.of(fields);
                    definitions.extend(extractions(&Formula::from(*answer), &pattern));
                }
                definitions
            }
            Self::Require(_) => Vec::new(),
        }
    }

    /// What must be true, if the step is a constraint.
    pub fn condition(&self) -> Option<Formula> {
        match self {
            Self::Define(..) | Self::Match { is_test: false, .. } => None,
            Self::Match { subject, pattern, is_test: true } => {
                Some(FormulaKind::Fits.of([subject.clone(), without_definitions(pattern)]))
            }
            Self::Call { answer, .. } => Some(FormulaKind::Defined.of([(*answer).into()])),
            Self::Require(condition) => Some(condition.clone()),
        }
    }
}

/// Each slot that a pattern defines, with the formula for its part of the subject.
fn extractions(subject: &Formula, pattern: &Formula) -> Vec<(SlotId, Formula)> {
    let mut extractions = Vec::new();
    for slot in pattern.defined_slots() {
        if let Some(path) = path_to(slot, pattern) {
            extractions.push((slot, FormulaKind::Extract.of([subject.clone(), path])));
        }
    }
    extractions
}

/// The pattern with `_` for the variables that it defines.
fn without_definitions(pattern: &Formula) -> Formula {
    if let FormulaKind::Define(_) = pattern.kind {
        return Formula::WILDCARD;
    }
    pattern
        .kind
        .clone()
        .of(pattern.parts.iter().map(without_definitions))
}

/// The pattern with `_` for all that is not on the way to a slot. The slot then has its value even
/// if the rest does not fit, which matters where rules of one shape agree on a position.
fn path_to(slot: SlotId, pattern: &Formula) -> Option<Formula> {
    if pattern.kind == FormulaKind::Define(slot) {
        return Some(pattern.clone());
    }
    let mut parts = pattern.parts.iter().enumerate();
    let (index, inner) = parts.find_map(|(index, part)| Some((index, path_to(slot, part)?)))?;

    // The length of a sequence is not on the way either: `[_, X, _]` gives `_ :: X :: _`.
    if pattern.kind == FormulaKind::Sequence {
        let mut path = Formula::prepend(inner, Formula::WILDCARD);
        for _ in 0..index {
            path = Formula::prepend(Formula::WILDCARD, path);
        }
        return Some(path);
    }

    let mut parts = vec![Formula::WILDCARD; pattern.parts.len()];
    parts[index] = inner;
    Some(pattern.kind.clone().of(parts))
}
