//! The grammar as functions on trees, which Scheme and the equations both write down (Takeda and
//! Katayama, section 3.2; Mayoh, section 1).
//!
//! After this pass no attribute is passed upwards or stored. Each synthesized position of a
//! nonterminal is a function of a tree and its inherited attributes, with one equation for each
//! production. Two more functions stand for what the papers do not have: the output of a phrase,
//! and whether it holds.
//!
//! ```text
//! <bits !SCALE ^A + B ^N + 1> ::= <bits !SCALE + 1 ^A ^N> <bit !SCALE ^B>;
//!
//! bits.value⟦bits bit⟧(SCALE) = bits.value⟦bits⟧(SCALE + 1) + bit.value⟦bit⟧(SCALE)
//! bits.length⟦bits bit⟧ = bits.length⟦bits⟧ + 1
//! ```

mod definitions;
mod inlining;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use self::definitions::{Definitions, answer_of};
use super::formula::{Attribute, Formula, FormulaKind, SlotId, TreeFunction};
use super::grammar::ExportedGrammar;
use super::rule_group::{ChildSlots, Destination, RuleGroup, Slots};
use crate::model::{NonterminalId, ProductionId};

/// The functions of all the phrases of a grammar.
pub struct FunctionSystem<'a> {
    grammar: &'a ExportedGrammar<'a>,
    style: Style,
    /// Whether there can be a constraint of the input grammar anywhere in the nonterminal's trees.
    has_constraints: IndexVec<NonterminalId, bool>,
    productions: IndexVec<ProductionId, Definitions>,
    /// The inherited positions that each function takes.
    parameters: FxHashMap<TreeFunction, Vec<usize>>,
}

/// What the functions are written for.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// They are to be run. A function takes all the inherited attributes, and no value is moved
    /// into a `fn`, where it would be computed at each call.
    Program,
    /// They are to be read. A function takes only the inherited attributes that it can depend on.
    Equations,
}

/// The right side of an equation.
pub struct Equation {
    pub value: Formula,
    /// The slots that have kept their names, with their values. They may depend on one another in
    /// a circle.
    pub bindings: Vec<(SlotId, Formula)>,
}

impl<'a> FunctionSystem<'a> {
    pub fn new(grammar: &'a ExportedGrammar<'a>, style: Style) -> Self {
        let mut system = Self {
            grammar,
            style,
            has_constraints: phrases_with_constraints(grammar),
            productions: IndexVec::new(),
            parameters: FxHashMap::default(),
        };
        system.productions = grammar
            .productions
            .iter()
            .map(|group| system.define(group))
            .collect();

        for &nonterminal in grammar.phrases.keys() {
            for function in system.functions(nonterminal) {
                let parameters = match style {
                    Style::Program => (0..system.inherited_count(function)).collect(),
                    Style::Equations => Vec::new(),
                };
                system.parameters.insert(function, parameters);
            }
        }
        if style == Style::Equations {
            to_fixed_point(grammar, |production| {
                system.add_needed_parameters(production)
            });
        }
        system
    }

    /// The functions of a phrase.
    pub fn functions(&self, nonterminal: NonterminalId) -> Vec<TreeFunction> {
        let context = self.grammar.context;
        let positions = 0..context.positions[nonterminal].synthesized.len();
        let mut attributes: Vec<_> = positions.map(Attribute::Position).collect();
        if self.has_constraints[nonterminal] {
            attributes.push(Attribute::Holds);
        }
        if context.gives_output[nonterminal] {
            attributes.push(Attribute::Output);
        }
        attributes
            .into_iter()
            .map(|attribute| TreeFunction { nonterminal, attribute })
            .collect()
    }

    /// The part of a function's name that follows its nonterminal.
    pub fn attribute_name(&self, function: TreeFunction) -> &'a str {
        let positions = &self.grammar.context.positions[function.nonterminal];
        match function.attribute {
            Attribute::Position(index) => &positions.synthesized[index],
            Attribute::Output => "output",
            Attribute::Holds => "holds",
        }
    }

    /// Whether output rules define the function.
    pub fn is_of_output_grammar(&self, function: TreeFunction) -> bool {
        let input = &self.grammar.spec.nonterminals[function.nonterminal].signature;
        match function.attribute {
            Attribute::Position(index) => index >= input.synthesized.len(),
            Attribute::Output => true,
            Attribute::Holds => false,
        }
    }

    /// How many inherited positions a function can see. One of the input grammar cannot see those
    /// of the output grammar.
    fn inherited_count(&self, function: TreeFunction) -> usize {
        let ExportedGrammar { context, spec, .. } = self.grammar;
        if self.is_of_output_grammar(function) {
            context.positions[function.nonterminal].inherited.len()
        } else {
            spec.nonterminals[function.nonterminal]
                .signature
                .inherited
                .len()
        }
    }

    /// The inherited positions that a function takes.
    pub fn parameters(&self, function: TreeFunction) -> &[usize] {
        &self.parameters[&function]
    }

    /// The slots that the equations of a production refer to.
    pub fn slots(&self, production: ProductionId) -> &Slots {
        &self.productions[production].slots
    }

    /// What a function is for the trees with this production on top.
    pub fn equation(&self, production: ProductionId, attribute: Attribute) -> Equation {
        let definitions = &self.productions[production];
        self.inline(definitions, &definitions.of_attributes[&attribute])
    }

    /// The answer of a called nonterminal, which is undefined if none of its rules holds. It refers
    /// only to the slots of the group.
    pub fn answer(&self, group: &RuleGroup) -> Equation {
        self.inline(&Definitions::of_steps(group), &answer_of(&group.choice))
    }

    /// The definitions of a production: of its slots, and of its left side's functions.
    fn define(&self, group: &RuleGroup) -> Definitions {
        let mut definitions = Definitions::of_steps(group);
        let mut children_hold = Vec::new();
        for child in 0..group.children.len() {
            children_hold.extend(self.define_child(&mut definitions, group, child));
        }

        let choice = &group.choice;
        for TreeFunction { attribute, .. } in self.functions(group.left) {
            let value = match attribute {
                Attribute::Position(index) => definitions.value(choice, Destination::Result(index)),
                Attribute::Output => definitions.value(choice, Destination::Output),
                Attribute::Holds => {
                    let mut conditions = children_hold.clone();
                    conditions.extend(definitions.holds(choice));
                    Formula::all(conditions)
                }
            };
            definitions.of_attributes.insert(attribute, value);
        }
        definitions
    }

    /// Defines the slots of a child by calls of its functions. If the child can have constraints,
    /// the result is the call that says whether it holds.
    fn define_child(
        &self,
        definitions: &mut Definitions,
        group: &RuleGroup,
        child: usize,
    ) -> Option<Formula> {
        let ChildSlots::Phrase { nonterminal, synthesized, output } = &group.children[child] else {
            return None;
        };

        let mut arguments = Vec::new();
        let names = &self.grammar.context.positions[*nonterminal].inherited;
        for (position, name) in names.iter().enumerate() {
            let value = definitions.value(&group.choice, Destination::Argument { child, position });
            arguments.push(definitions.share(name, value));
        }

        let mut holds = None;
        for function in self.functions(*nonterminal) {
            let visible = &arguments[..self.inherited_count(function)];
            let call = FormulaKind::OfChild { child, function }.of(visible.iter().cloned());
            match function.attribute {
                Attribute::Position(index) => {
                    definitions.of_slots.insert(synthesized[index], call);
                }
                Attribute::Output => {
                    if let Some(slot) = *output {
                        definitions.of_slots.insert(slot, call);
                    }
                }
                Attribute::Holds => holds = Some(call),
            }
        }
        holds
    }

    /// Adds the parameters that a production's equations need, and says whether any were new.
    /// Unlike the test for circularity, this counts what a `fn` captures.
    fn add_needed_parameters(&mut self, production: ProductionId) -> bool {
        let group = &self.grammar.productions[production];
        let definitions = &self.productions[production];
        let mut has_grown = false;
        for function in self.functions(group.left) {
            let uses = self.uses(definitions, &definitions.of_attributes[&function.attribute]);
            let known = self.parameters.entry(function).or_default();
            let is_needed = |position: &usize| {
                known.contains(position) || uses.contains_key(&group.inherited[*position])
            };
            let needed: Vec<_> = (0..group.inherited.len()).filter(is_needed).collect();
            has_grown |= needed.len() > known.len();
            *known = needed;
        }
        has_grown
    }
}

/// Calls `update` on every production. Whenever it says that more is known of the left side, it is
/// called again on the productions that have that nonterminal on their right side.
fn to_fixed_point(grammar: &ExportedGrammar<'_>, mut update: impl FnMut(ProductionId) -> bool) {
    let mut users: IndexVec<NonterminalId, _> =
        index_vec![Vec::new(); grammar.spec.nonterminals.len()];
    for (production, group) in grammar.productions.iter_enumerated() {
        for nonterminal in group.phrases() {
            users[nonterminal].push(production);
        }
    }

    let mut pending: IndexSet<_> = grammar.productions.indices().collect();
    while let Some(production) = pending.pop() {
        if update(production) {
            pending.extend(&users[grammar.productions[production].left]);
        }
    }
}

/// For each nonterminal, whether there can be a constraint somewhere in its trees.
fn phrases_with_constraints(grammar: &ExportedGrammar<'_>) -> IndexVec<NonterminalId, bool> {
    let mut found: IndexVec<NonterminalId, _> = index_vec![false; grammar.spec.nonterminals.len()];
    to_fixed_point(grammar, |production| {
        let group = &grammar.productions[production];
        if found[group.left] {
            return false;
        }
        found[group.left] =
            group.choice.has_constraints() || group.phrases().any(|child| found[child]);
        found[group.left]
    });
    found
}
