//! The grammar as functions on trees, one for each nonterminal and synthesized position, which Scheme and the
//! equations both write down (Takeda and Katayama, section 3.2; Mayoh, section 1).
//!
//! Two more functions stand for what the papers do not have: the output of a phrase, and whether it holds.

use index_vec::{IndexVec, index_vec};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::formula::{Attribute, Formula, Head, Meaning, SlotId};
use super::grammar::Grammar;
use super::shape::*;
use crate::model::{Builtin, NonterminalId, ProductionId, RuleId};

pub struct System<'a> {
    grammar: &'a Grammar<'a>,
    style: Style,
    has_constraints: IndexVec<NonterminalId, bool>,
    productions: IndexVec<ProductionId, Definitions>,
    /// The inherited positions that each function takes.
    parameters: FxHashMap<Meaning, Vec<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// To be run: a function takes all the inherited attributes, and nothing is moved into a `fn`.
    Program,
    /// To be read: it takes only those that it can depend on.
    Equations,
}

/// A formula for each slot of a shape that is not given, and for each function of its left side.
pub struct Definitions {
    pub slots: Slots,
    of_slots: FxHashMap<SlotId, Formula>,
    of_attributes: FxHashMap<Attribute, Formula>,
    /// For each rule, the slot that says whether the choice may take it.
    conditions: FxHashMap<RuleId, SlotId>,
}

/// A value, and the slots in it that have kept their names. Those may depend on one another in a circle.
pub struct Equation {
    pub value: Formula,
    pub bindings: Vec<(SlotId, Formula)>,
}

impl<'a> System<'a> {
    pub fn new(grammar: &'a Grammar<'a>, style: Style) -> Self {
        let (productions, parameters) = Default::default();
        let mut system = Self {
            grammar,
            style,
            has_constraints: with_constraints(grammar),
            productions,
            parameters,
        };
        system.productions = grammar
            .productions
            .iter()
            .map(|shape| system.define(shape))
            .collect();
        for &(nonterminal, _) in &grammar.phrases {
            for function in system.functions(nonterminal) {
                let count = if style == Style::Program {
                    system.inherited(function)
                } else {
                    0
                };
                system.parameters.insert(function, (0..count).collect());
            }
        }
        if style == Style::Equations {
            to_fixed_point(grammar, |id, shape| system.add_parameters(id, shape));
        }
        system
    }

    /// The functions of a phrase.
    pub fn functions(&self, nonterminal: NonterminalId) -> Vec<Meaning> {
        let context = self.grammar.context;
        let positions =
            (0..context.positions[nonterminal].synthesized.len()).map(Attribute::Position);
        let holds = self.has_constraints[nonterminal].then_some(Attribute::Holds);
        let output = context.gives_output[nonterminal].then_some(Attribute::Output);
        positions
            .chain(holds)
            .chain(output)
            .map(|attribute| Meaning { nonterminal, attribute })
            .collect()
    }

    /// The part of a function's name that follows its nonterminal.
    pub fn attribute_name(&self, function: Meaning) -> &'a str {
        match function.attribute {
            Attribute::Position(index) => {
                &self.grammar.context.positions[function.nonterminal].synthesized[index]
            }
            Attribute::Output => "output",
            Attribute::Holds => "holds",
        }
    }

    pub fn is_of_output_grammar(&self, function: Meaning) -> bool {
        let input = &self.grammar.spec.nonterminals[function.nonterminal].signature;
        match function.attribute {
            Attribute::Position(index) => index >= input.synthesized.len(),
            other => other == Attribute::Output,
        }
    }

    /// How many inherited positions the grammar of a function has for its nonterminal.
    fn inherited(&self, function: Meaning) -> usize {
        match self.is_of_output_grammar(function) {
            true => self.grammar.context.positions[function.nonterminal]
                .inherited
                .len(),
            false => self.grammar.spec.nonterminals[function.nonterminal]
                .signature
                .inherited
                .len(),
        }
    }

    pub fn parameters(&self, function: Meaning) -> &[usize] {
        &self.parameters[&function]
    }

    pub fn slots(&self, production: ProductionId) -> &Slots {
        &self.productions[production].slots
    }

    /// What a function is for the trees with this production on top.
    pub fn equation(&self, production: ProductionId, attribute: Attribute) -> Equation {
        let definitions = &self.productions[production];
        self.written_out(definitions, &definitions.of_attributes[&attribute])
    }

    /// The answer of a called nonterminal, which is undefined if none of its rules holds.
    pub fn answer(&self, shape: &Shape) -> (Slots, Equation) {
        let definitions = Definitions::of_steps(shape);
        let case = |case: &Case| {
            [
                conditions(&case.steps),
                Formula::answer(case.values.values().cloned().collect()),
            ]
        };
        let equation = self.written_out(
            &definitions,
            &cases(shape.decision.cases.iter().flat_map(case)),
        );
        (definitions.slots, equation)
    }

    fn define(&self, shape: &Shape) -> Definitions {
        let (mut definitions, mut holds) = (Definitions::of_steps(shape), Vec::new());
        let undefined = || Head::Builtin(Builtin::Undefined).alone();
        for (child, its) in shape.children.iter().enumerate() {
            let Child::Phrase { nonterminal, ref synthesized, output } = *its else {
                continue;
            };
            let mut arguments = Vec::new();
            for (position, name) in self.grammar.context.positions[nonterminal]
                .inherited
                .iter()
                .enumerate()
            {
                let value =
                    definitions.value(&shape.decision, Place::Argument(child, position), false);
                arguments.push(definitions.named(name, value.unwrap_or_else(undefined)));
            }
            for function in self.functions(nonterminal) {
                let call = Head::Attribute { child, function }
                    .of(arguments[..self.inherited(function)].to_vec());
                match function.attribute {
                    Attribute::Position(index) => {
                        definitions.of_slots.extend([(synthesized[index], call)])
                    }
                    Attribute::Output => {
                        definitions.of_slots.extend(output.map(|slot| (slot, call)))
                    }
                    Attribute::Holds => holds.push(call),
                }
            }
        }
        for Meaning { attribute, .. } in self.functions(shape.left) {
            let value = match attribute {
                Attribute::Position(index) => {
                    definitions.value(&shape.decision, Place::Result(index), false)
                }
                Attribute::Output => definitions.value(&shape.decision, Place::Output, false),
                Attribute::Holds => Some(Formula::all(
                    holds.drain(..).chain(definitions.holds(&shape.decision)),
                )),
            };
            definitions
                .of_attributes
                .insert(attribute, value.unwrap_or_else(undefined));
        }
        definitions
    }

    /// Adds the parameters that a production needs, and says whether there were new ones. Unlike the test for
    /// circularity, this counts what a `fn` captures.
    fn add_parameters(&mut self, id: ProductionId, shape: &Shape) -> bool {
        let mut has_grown = false;
        for function in self.functions(shape.left) {
            let definitions = &self.productions[id];
            let uses = self.uses(definitions, &definitions.of_attributes[&function.attribute]);
            let known = self.parameters.entry(function).or_default();
            let is_needed = |index: &usize| {
                known.contains(index) || uses.contains_key(&shape.inherited[*index])
            };
            let needed: Vec<_> = (0..shape.inherited.len()).filter(is_needed).collect();
            has_grown |= needed.len() > known.len();
            *known = needed;
        }
        has_grown
    }

    /// The parts of a formula, without the arguments that a function does not take.
    fn parts<'f>(&self, formula: &'f Formula) -> Vec<&'f Formula> {
        match formula.head {
            Head::Attribute { function, .. } => self
                .parameters(function)
                .iter()
                .map(|&index| &formula.parts[index])
                .collect(),
            _ => formula.parts.iter().collect(),
        }
    }

    /// The slots that a formula leads to, each with whether it must keep its name.
    fn uses(&self, definitions: &Definitions, root: &Formula) -> IndexMap<SlotId, bool> {
        let (mut uses, mut pending) = (IndexMap::new(), vec![(root, false)]);
        while let Some((formula, is_repeated)) = pending.pop() {
            let is_repeated =
                is_repeated || formula.head == Head::Lambda && self.style == Style::Program;
            pending.extend(
                self.parts(formula)
                    .into_iter()
                    .rev()
                    .map(|part| (part, is_repeated)),
            );
            let Some(slot) = formula.slot() else { continue };
            let value = definitions.of_slots.get(&slot);
            let is_named = |value: &Formula| match value.head {
                Head::Subtree => self.style == Style::Equations,
                _ => definitions.slots[slot].origin == Origin::Variable,
            };
            let keeps_name = is_repeated || value.is_none_or(is_named);
            let is_known = uses.contains_key(&slot);
            uses.insert(slot, keeps_name || is_known);
            pending.extend(value.filter(|_| !is_known).map(|value| (value, false)));
        }
        uses
    }

    /// A slot that is used once is replaced by its value, unless the grammar has named it on purpose.
    fn written_out(&self, definitions: &Definitions, root: &Formula) -> Equation {
        fn write(
            system: &System<'_>,
            all: &Definitions,
            uses: &IndexMap<SlotId, bool>,
            it: &Formula,
        ) -> Formula {
            neats_runtime::deeper(|| match it.slot().filter(|slot| !uses[slot]) {
                Some(slot) => write(system, all, uses, &all.of_slots[&slot]),
                None => it.head.clone().of(system
                    .parts(it)
                    .into_iter()
                    .map(|part| write(system, all, uses, part))),
            })
        }
        let uses = self.uses(definitions, root);
        let binding = |(&slot, _)| {
            Some((
                slot,
                write(self, definitions, &uses, definitions.of_slots.get(&slot)?),
            ))
        };
        let bindings = uses
            .iter()
            .filter(|(_, keeps_name)| **keeps_name)
            .filter_map(binding)
            .collect();
        Equation { value: write(self, definitions, &uses, root), bindings }
    }
}

impl Definitions {
    fn of_steps(shape: &Shape) -> Self {
        let (mut of_slots, mut pending) = (FxHashMap::default(), vec![&shape.decision]);
        while let Some(decision) = pending.pop() {
            of_slots.extend(
                decision
                    .cases
                    .iter()
                    .flat_map(|case| &case.steps)
                    .flat_map(Step::definitions),
            );
            pending.extend(decision.cases.iter().flat_map(|case| &case.output));
        }
        let (of_attributes, conditions) = Default::default();
        Self {
            slots: shape.slots.clone(),
            of_slots,
            of_attributes,
            conditions,
        }
    }

    /// A formula that may be used several times and is computed once.
    fn named(&mut self, name: &str, value: Formula) -> Formula {
        if value.is_plain() {
            return value;
        }
        let slot = self.slots.push(Slot::new(name, Origin::Other));
        self.of_slots.insert(slot, value);
        slot.into()
    }

    /// The value at a place, if some rule gives one. The constraints of output rules go with their output.
    fn value(
        &mut self,
        decision: &Decision,
        place: Place,
        is_output_grammar: bool,
    ) -> Option<Formula> {
        let is_tested = is_output_grammar && place == Place::Output;
        let mut arms = Vec::new();
        for case in &decision.cases {
            let value = case
                .values
                .get(&place)
                .cloned()
                .or_else(|| self.value(case.output.as_ref()?, place, true));
            let remaining = if is_tested {
                decision.split(case).1
            } else {
                &[]
            };
            arms.push(value.map(|value| provided(remaining, value)));
        }
        let is_same =
            place == Place::Output && !is_tested && arms.iter().all(|arm| *arm == arms[0]);
        if arms.len() == 1 || is_same || decision.common.contains(&place) {
            return arms.into_iter().flatten().next();
        }
        let undefined = || Head::Builtin(Builtin::Undefined).alone();
        Some(self.choose(
            decision,
            arms.into_iter().map(|arm| arm.unwrap_or_else(undefined)),
        ))
    }

    fn holds(&mut self, decision: &Decision) -> Option<Formula> {
        let mut remaining = decision
            .cases
            .iter()
            .map(|case| conditions(decision.split(case).1));
        match decision.cases.len() {
            _ if !decision.has_constraints() => None,
            1 => remaining.next(),
            _ => Some(self.choose(decision, remaining)),
        }
    }

    fn choose(&mut self, decision: &Decision, arms: impl Iterator<Item = Formula>) -> Formula {
        let mut parts = Vec::new();
        for (case, arm) in decision.cases.iter().zip(arms) {
            let condition = match self.conditions.get(&case.rule) {
                Some(&slot) => slot.into(),
                None => self.named("holds", conditions(decision.split(case).0)),
            };
            self.conditions
                .extend(condition.slot().map(|slot| (case.rule, slot)));
            parts.extend([condition, arm]);
        }
        cases(parts)
    }
}

fn conditions(steps: &[Step]) -> Formula {
    Formula::all(steps.iter().filter_map(Step::condition))
}

/// A value under constraints. A call whose answer is a part of the value need not be tested beforehand.
fn provided(steps: &[Step], value: Formula) -> Formula {
    let is_implied = |step: &Step| {
        matches!(step, Step::Ask { answer, .. }
            if value.parts.iter().chain([&value]).any(|part| part.slot() == Some(*answer)))
    };
    cases([
        Formula::all(
            steps
                .iter()
                .filter(|step| !is_implied(step))
                .filter_map(Step::condition),
        ),
        value,
    ])
}

/// Conditions and values in turn.
fn cases(parts: impl IntoIterator<Item = Formula>) -> Formula {
    let mut all = Head::Cases.of(parts);
    if all.parts[0] == Formula::TRUE {
        all.parts.swap_remove(1)
    } else {
        all
    }
}

/// Visits every production, and again whenever `learn` says of one of its phrases that more is known.
fn to_fixed_point(grammar: &Grammar<'_>, mut learn: impl FnMut(ProductionId, &Shape) -> bool) {
    let mut users: IndexVec<NonterminalId, _> =
        index_vec![Vec::new(); grammar.spec.nonterminals.len()];
    for (id, shape) in grammar.productions.iter_enumerated() {
        shape
            .phrases()
            .for_each(|nonterminal| users[nonterminal].push(id));
    }
    let mut pending: IndexSet<_> = grammar.productions.indices().collect();
    while let Some(id) = pending.pop() {
        let shape = &grammar.productions[id];
        if learn(id, shape) {
            pending.extend(&users[shape.left]);
        }
    }
}

/// The nonterminals with a constraint somewhere in their trees.
fn with_constraints(grammar: &Grammar<'_>) -> IndexVec<NonterminalId, bool> {
    let mut found: IndexVec<NonterminalId, _> = index_vec![false; grammar.spec.nonterminals.len()];
    to_fixed_point(grammar, |_, shape| {
        let is_new = !found[shape.left]
            && (shape.decision.has_constraints() || shape.phrases().any(|its| found[its]));
        found[shape.left] |= is_new;
        is_new
    });
    found
}
