//! The rules of one shape, or of one called nonterminal, as steps over named slots.
//!
//! `check::flow` says what the rules mean, but has lost their names and patterns. Here those stay, and the
//! flow is only asked what waits for a choice.

use index_vec::IndexVec;
use indexmap::IndexMap;

use super::formula::{Formula, Head, SlotId};
use crate::model::{Builtin, NonterminalId, RuleId, TerminalId};

pub struct Shape {
    pub left: NonterminalId,
    pub slots: Slots,
    pub inherited: Vec<SlotId>,
    /// The symbols of the production; none for a called nonterminal.
    pub children: Vec<Child>,
    /// `line()` and `unique()`, which a tree holds after its children if the rules use them.
    pub line: Option<SlotId>,
    pub unique: Option<SlotId>,
    pub decision: Decision,
}

pub type Slots = IndexVec<SlotId, Slot>;

#[derive(Clone)]
pub struct Slot {
    /// What to call it if no rule does.
    pub name: String,
    /// The variables that stand for it, with their rules.
    pub variables: Vec<(RuleId, String)>,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// Its value is there from the start: that of a token, or the argument of a call.
    Given,
    /// A variable of a `where` or inside a pattern.
    Variable,
    Other,
}

pub enum Child {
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
pub enum Place {
    /// An inherited position of a child.
    Argument(usize, usize),
    /// A synthesized position of the left side.
    Result(usize),
    Output,
}

/// Rules, of which the first that holds is taken.
pub struct Decision {
    pub cases: Vec<Case>,
    /// Whether the left sides alone decide.
    pub by_left: bool,
    /// The places that do not wait for the choice.
    pub common: Vec<Place>,
    /// The slots before this one belong to what is around the rules.
    pub first_slot: SlotId,
}

pub struct Case {
    pub rule: RuleId,
    /// Their constraints are in the order of testing.
    pub steps: Vec<Step>,
    /// How many of them, the first ones, come from the left side's patterns.
    pub left: usize,
    pub values: IndexMap<Place, Formula>,
    /// For an input rule, its output rules.
    pub output: Option<Decision>,
}

#[derive(PartialEq)]
pub enum Step {
    Define(SlotId, Formula),
    /// It defines the variables of the pattern, and is a constraint unless every value fits.
    Match {
        subject: Formula,
        pattern: Formula,
        is_test: bool,
    },
    /// A call of a nonterminal, which must hold. The last result of an output-only one is its output.
    Ask {
        answer: SlotId,
        nonterminal: NonterminalId,
        arguments: Vec<Formula>,
        results: Vec<SlotId>,
    },
    Require(Formula),
}

impl Slot {
    pub fn new(name: impl Into<String>, origin: Origin) -> Self {
        Self { name: name.into(), variables: Vec::new(), origin }
    }
}

impl Shape {
    /// The nonterminals of the production.
    pub fn phrases(&self) -> impl Iterator<Item = NonterminalId> {
        self.children.iter().filter_map(|child| match child {
            Child::Phrase { nonterminal, .. } => Some(*nonterminal),
            Child::Token { .. } => None,
        })
    }

    /// What a tree holds after its children.
    pub fn of_phrase(&self) -> impl Iterator<Item = SlotId> {
        self.line.into_iter().chain(self.unique)
    }
}

impl Decision {
    /// The steps that the choice tests for a case, and those that remain once it is taken.
    pub fn split<'a>(&self, case: &'a Case) -> (&'a [Step], &'a [Step]) {
        case.steps.split_at(match self.cases.len() {
            1 => 0,
            _ if self.by_left => case.left,
            _ => case.steps.len(),
        })
    }

    /// Whether some rule has a constraint, output rules aside.
    pub fn has_constraints(&self) -> bool {
        self.cases
            .iter()
            .flat_map(|case| &case.steps)
            .any(|step| step.condition().is_some())
    }

    /// Calls `visit` with all that is in the steps and wanted values of the rules and their output rules.
    pub fn walk(&self, is_wanted: &impl Fn(&Place) -> bool, visit: &mut impl FnMut(&Formula)) {
        for case in &self.cases {
            for step in &case.steps {
                step.definitions()
                    .iter()
                    .for_each(|(_, value)| value.walk(visit));
                step.condition()
                    .iter()
                    .for_each(|condition| condition.walk(visit));
            }
            case.values
                .iter()
                .filter(|(place, _)| is_wanted(place))
                .for_each(|(_, value)| value.walk(visit));
            case.output
                .iter()
                .for_each(|output| output.walk(is_wanted, visit));
        }
    }
}

impl Step {
    /// The slots that it defines, each with its value.
    pub fn definitions(&self) -> Vec<(SlotId, Formula)> {
        let parts = |subject: &Formula, pattern: &Formula| {
            let part = |slot| {
                Some((
                    slot,
                    Head::Subtree.of([subject.clone(), way_to(slot, pattern)?]),
                ))
            };
            Vec::from_iter(pattern.defined().into_iter().filter_map(part))
        };
        match self {
            Self::Define(slot, value) => vec![(*slot, value.clone())],
            Self::Match { subject, pattern, .. } => parts(subject, pattern),
            Self::Ask { answer, nonterminal, arguments, results } => {
                let mut all = vec![(
                    *answer,
                    Head::Ask(*nonterminal).of(arguments.iter().cloned()),
                )];
                if results.len() > 1 {
                    let pattern =
                        Head::Tuple.of(results.iter().map(|&slot| Head::Define(slot).alone()));
                    all.extend(parts(&(*answer).into(), &pattern));
                }
                all
            }
            Self::Require(_) => Vec::new(),
        }
    }

    /// What must be true.
    pub fn condition(&self) -> Option<Formula> {
        match self {
            Self::Define(..) | Self::Match { is_test: false, .. } => None,
            Self::Match { subject, pattern, .. } => {
                Some(Head::Fits.of([subject.clone(), outline(pattern)]))
            }
            Self::Ask { answer, .. } => Some(Head::Defined.of([(*answer).into()])),
            Self::Require(condition) => Some(condition.clone()),
        }
    }
}

/// The pattern with `_` for the variables that it defines.
fn outline(pattern: &Formula) -> Formula {
    match pattern.head {
        Head::Define(_) => Head::Any.alone(),
        _ => pattern.head.clone().of(pattern.parts.iter().map(outline)),
    }
}

/// The pattern with `_` for all that is not on the way to a variable. The variable has its value even if the
/// rest does not fit, which matters where rules of one shape agree on a position.
fn way_to(slot: SlotId, pattern: &Formula) -> Option<Formula> {
    if pattern.head == Head::Define(slot) {
        return Some(pattern.clone());
    }
    let (index, way) = pattern
        .parts
        .iter()
        .enumerate()
        .find_map(|(index, part)| Some((index, way_to(slot, part)?)))?;
    let any = || Head::Any.alone();
    if pattern.head == Head::Sequence {
        let prepend = |first, rest| Head::Builtin(Builtin::Prepend).of([first, rest]);
        return Some((0..index).fold(prepend(way, any()), |rest, _| prepend(any(), rest)));
    }
    let mut parts = vec![any(); pattern.parts.len()];
    parts[index] = way;
    Some(pattern.head.clone().of(parts))
}
