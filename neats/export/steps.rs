//! From the rules of the checked model to shapes.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::formula::{Formula, Head, SlotId, Variables};
use super::grammar::Context;
use super::shape::*;
use crate::flow::{self, DecisionId, Flow, NodeKind, Term, is_exhaustive};
use crate::model::*;

/// What the flow has at each place that the rules of a decision may give a value to.
type Terms<'a> = Vec<(Place, Option<&'a Term>)>;

struct ShapeBuilder<'a> {
    context: &'a Context<'a>,
    flow: &'a Flow,
    shape: Shape,
}

struct CaseBuilder<'b, 'a> {
    context: &'a Context<'a>,
    shape: &'b mut Shape,
    id: RuleId,
    rule: &'a Rule,
    variables: IndexVec<VariableId, Option<SlotId>>,
    steps: Vec<Step>,
    values: IndexMap<Place, Formula>,
}

/// The shape of a production with these symbols, or of a called nonterminal with none.
pub fn shape<'a>(
    context: &'a Context<'a>,
    left: NonterminalId,
    right: &[Symbol],
    flow: &'a Flow,
) -> Shape {
    let (spec, mut slots) = (context.spec, Slots::new());
    let mut add = |name: &str, origin| slots.push(Slot::new(name, origin));
    let origin = if spec.nonterminals[left].role == Role::Phrase {
        Origin::Other
    } else {
        Origin::Given
    };
    let inherited = context.positions[left]
        .inherited
        .iter()
        .map(|name| add(name, origin))
        .collect();
    let child = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => {
            let Terminal { name, attribute, .. } = &spec.lexicon.terminals[terminal];
            Child::Token { terminal, value: attribute.map(|_| add(name, Origin::Given)) }
        }
        Symbol::Nonterminal(nonterminal) => {
            let names = context.positions[nonterminal].synthesized.iter();
            let synthesized = names.map(|name| add(name, Origin::Other)).collect();
            let output = format!("{} output", spec.nonterminals[nonterminal].name);
            let output = context.gives_output[nonterminal].then(|| add(&output, Origin::Other));
            Child::Phrase { nonterminal, synthesized, output }
        }
    };
    let children = right.iter().map(child).collect();
    let [line, unique] =
        [(NodeKind::Line, "line"), (NodeKind::Unique, "unique")].map(|(kind, name)| {
            flow.nodes
                .iter()
                .any(|node| node.kind == kind)
                .then(|| add(name, Origin::Given))
        });

    let mut terms = Terms::new();
    for (child, arguments) in flow.arguments.iter().enumerate() {
        let places = (0..).map(|position| Place::Argument(child, position));
        terms.extend(places.zip(arguments.iter().map(Option::as_ref)));
    }
    terms.extend(
        (0..)
            .map(Place::Result)
            .zip(flow.results.iter().map(Option::as_ref)),
    );
    let decision = Decision {
        cases: Vec::new(),
        by_left: false,
        common: Vec::new(),
        first_slot: SlotId::new(0),
    };
    let shape = Shape { left, slots, inherited, children, line, unique, decision };
    let mut builder = ShapeBuilder { context, flow, shape };
    let decision = builder.decision(DecisionId::INPUT, &terms, &IndexVec::new());
    Shape { decision, ..builder.shape }
}

impl<'a> ShapeBuilder<'a> {
    /// `known` are the variables of the input rule, if these are its output rules.
    fn decision(
        &mut self,
        id: DecisionId,
        terms: &Terms<'a>,
        known: &IndexVec<VariableId, Option<SlotId>>,
    ) -> Decision {
        let (flow, first_slot) = (self.flow, self.shape.slots.next_idx());
        let flow::Decision { choice, by_left, alternatives } = &flow.decisions[id];
        let arms = |term: Option<&Term>| match term? {
            Term::Node(node) => match &flow.nodes[*node].kind {
                NodeKind::Select { choice: its, arms } if Some(*its) == *choice => Some(arms),
                _ => None,
            },
            _ => None,
        };
        let mut cases = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            let (id, context) = (alternative.rule, self.context);
            let rule = &context.spec.rules[id];
            let mut variables = index_vec![None; rule.variables.len()];
            variables.raw[..known.len()].copy_from_slice(&known.raw);
            let (steps, values) = Default::default();
            let builder = CaseBuilder {
                context,
                shape: &mut self.shape,
                id,
                rule,
                variables,
                steps,
                values,
            };
            let (mut case, variables) = builder.finish(alternatives.len() > 1);
            let own =
                |&(place, term)| (place, arms(term).map_or(term, |arms| arms[index].as_ref()));
            let terms = terms.iter().map(own).collect();
            case.output = alternative
                .output
                .map(|output| self.decision(output, &terms, &variables));
            cases.push(case);
        }
        let common = terms
            .iter()
            .filter(|(_, term)| arms(*term).is_none())
            .map(|(place, _)| *place)
            .collect();
        Decision { cases, by_left: *by_left, common, first_slot }
    }
}

impl Variables for CaseBuilder<'_, '_> {
    fn variable(&mut self, variable: VariableId) -> SlotId {
        self.variables[variable].unwrap_or_else(|| {
            let slot = self.slot(&self.rule.variables[variable].name, Origin::Variable);
            self.name(slot, variable);
            slot
        })
    }

    fn of_phrase(&mut self, is_line: bool) -> Option<SlotId> {
        if is_line {
            self.shape.line
        } else {
            self.shape.unique
        }
    }

    fn parameter(&self, _: LocalId) -> Option<SlotId> {
        None
    }
}

impl<'a> CaseBuilder<'_, 'a> {
    fn slot(&mut self, name: &str, origin: Origin) -> SlotId {
        self.shape.slots.push(Slot::new(name, origin))
    }

    fn name(&mut self, slot: SlotId, variable: VariableId) {
        self.shape.slots[slot]
            .variables
            .push((self.id, self.rule.variables[variable].name.clone()));
        self.variables[variable] = Some(slot);
    }

    fn formula(&mut self, expr: &Expr) -> Formula {
        Formula::of_expr(expr, &self.context.spec.domains, self)
    }

    /// How many inherited and synthesized positions of a nonterminal come before those that this rule sees.
    fn offsets(&self, nonterminal: NonterminalId) -> (usize, usize) {
        let input = &self.context.spec.nonterminals[nonterminal].signature;
        match self.rule.kind {
            RuleKind::Output { .. } => (input.inherited.len(), input.synthesized.len()),
            _ => (0, 0),
        }
    }

    /// The steps are in the order in which `check::flow` has their constraints tested.
    fn finish(mut self, has_rivals: bool) -> (Case, IndexVec<VariableId, Option<SlotId>>) {
        let rule = self.rule;
        let (inherited, synthesized) = self.offsets(rule.left.nonterminal);
        let left = self.shape.inherited[inherited..].to_vec();
        let right: Vec<_> = rule.right.iter().map(|item| self.subjects(item)).collect();
        let on_right = rule
            .right
            .iter()
            .zip(&right)
            .flat_map(|(item, slots)| defining_in(item).iter().zip(slots));
        let defining: Vec<_> = rule
            .left
            .defining
            .iter()
            .zip(&left)
            .chain(on_right)
            .collect();
        for &(position, &slot) in &defining {
            if let Pattern::Define(variable) = position.pattern {
                self.name(slot, variable);
            }
        }
        let (on_left, on_right) = defining.split_at(rule.left.defining.len());
        on_left
            .iter()
            .for_each(|&(position, &slot)| self.fit(slot.into(), &position.pattern));
        let count = self.steps.len();
        on_right
            .iter()
            .for_each(|&(position, &slot)| self.fit(slot.into(), &position.pattern));
        rule.wheres.iter().for_each(|clause| self.clause(clause));

        let mut output = Vec::new();
        for (item, slots) in rule.right.iter().zip(right) {
            output.extend(self.item(item, slots, has_rivals));
        }
        let names = &self.context.positions[rule.left.nonterminal].synthesized;
        for (position, applied) in (synthesized..).zip(&rule.left.applied) {
            let value = self.applied(&applied.expr, &names[position]);
            self.values.insert(Place::Result(position), value);
        }
        if rule.kind != RuleKind::Input && self.context.gives_output[rule.left.nonterminal] {
            let is_passed_on = matches!(&output[..], [only] if only.slot().is_some());
            self.values.insert(
                Place::Output,
                if is_passed_on {
                    output.remove(0)
                } else {
                    Head::Output.of(output)
                },
            );
        }
        put_calls_late(&mut self.steps, count);
        (
            Case {
                rule: self.id,
                steps: self.steps,
                left: count,
                values: self.values,
                output: None,
            },
            self.variables,
        )
    }

    /// The slots that a symbol's defining positions are matched against. A call's output comes after them.
    fn subjects(&mut self, item: &RuleSymbol) -> Vec<SlotId> {
        match item {
            RuleSymbol::Token { child, .. } | RuleSymbol::Phrase { child, .. } => {
                match &self.shape.children[*child] {
                    Child::Token { value, .. } => Vec::from_iter(*value),
                    Child::Phrase { nonterminal, synthesized, .. } => {
                        synthesized[self.offsets(*nonterminal).1..].to_vec()
                    }
                }
            }
            RuleSymbol::Call(Form { nonterminal, .. }) => {
                let context = self.context;
                let output = format!("{} output", context.spec.nonterminals[*nonterminal].name);
                let output = context.gives_output[*nonterminal].then_some(&output);
                let names = context.positions[*nonterminal]
                    .synthesized
                    .iter()
                    .chain(output);
                names.map(|name| self.slot(name, Origin::Other)).collect()
            }
            RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => Vec::new(),
        }
    }

    fn fit(&mut self, subject: Formula, pattern: &Pattern) {
        let is_test = self.is_test(pattern);
        let step = match pattern {
            Pattern::Wildcard | Pattern::Define(_) => return,
            Pattern::Repeat(variable) => Step::Require(
                Head::Builtin(Builtin::Equal).of([subject, self.variable(*variable).into()]),
            ),
            _ => Step::Match {
                subject,
                pattern: Formula::of_pattern(pattern, self),
                is_test,
            },
        };
        self.steps.push(step);
    }

    fn is_test(&self, pattern: &Pattern) -> bool {
        !is_exhaustive(&self.context.spec.domains, [pattern].into_iter())
    }

    fn clause(&mut self, clause: &Where) {
        let (expr, pattern) = (
            &clause.value.expr,
            clause.pattern.as_ref().map(|its| &its.pattern),
        );
        let value = self.formula(expr);
        let Some(pattern) = pattern else {
            return self.steps.push(Step::Require(value));
        };
        let slot = match (pattern, value.slot()) {
            (Pattern::Define(variable), _) => self.variable(*variable),
            (_, Some(slot)) => return self.fit(slot.into(), pattern),
            _ => self.slot("value", Origin::Other),
        };
        self.steps.push(Step::Define(slot, value));
        if !self.is_test(pattern) && self.require_look_ups(expr) {
            self.require_defined(slot.into());
        }
        self.fit(slot.into(), pattern);
    }

    /// What a symbol of the right side adds to the output.
    fn item(
        &mut self,
        item: &RuleSymbol,
        results: Vec<SlotId>,
        has_rivals: bool,
    ) -> Option<Formula> {
        let context = self.context;
        // Where nothing is chosen, to emit a value is test enough.
        let mut emitted = |applied: &Applied| match has_rivals {
            true => self.applied(&applied.expr, "value"),
            false => self.formula(&applied.expr),
        };
        match item {
            RuleSymbol::Token { .. } => None,
            RuleSymbol::Emit { terminal, values, .. } => {
                Some(Head::Symbol(Some(*terminal)).of(values.iter().map(emitted)))
            }
            RuleSymbol::Text(text) => Some(Head::Symbol(None).of([emitted(text)])),
            RuleSymbol::Phrase { child, form } => {
                for (position, applied) in (self.offsets(form.nonterminal).0..).zip(&form.applied) {
                    let value = self.applied(
                        &applied.expr,
                        &context.positions[form.nonterminal].inherited[position],
                    );
                    self.values.insert(Place::Argument(*child, position), value);
                }
                let Child::Phrase { output, .. } = self.shape.children[*child] else {
                    return None;
                };
                output.map(Formula::from)
            }
            RuleSymbol::Call(Form { nonterminal, applied, .. }) => {
                let named = applied
                    .iter()
                    .zip(&context.positions[*nonterminal].inherited);
                let arguments = named
                    .map(|(applied, name)| self.applied(&applied.expr, name))
                    .collect();
                let answer = if let [only] = results[..] {
                    only
                } else {
                    self.slot("answer", Origin::Other)
                };
                let output = results
                    .last()
                    .filter(|_| context.gives_output[*nonterminal])
                    .copied();
                self.steps.push(Step::Ask {
                    answer,
                    nonterminal: *nonterminal,
                    arguments,
                    results,
                });
                output.map(Formula::from)
            }
        }
    }

    /// The value at an applied position, after the constraints that it is defined.
    fn applied(&mut self, expr: &Expr, name: &str) -> Formula {
        let value = self.formula(expr);
        if !self.require_look_ups(expr) {
            return value;
        }
        let slot = self.slot(name, Origin::Other);
        self.steps.push(Step::Define(slot, value));
        self.require_defined(slot.into());
        slot.into()
    }

    /// Says whether the whole expression has to be required. If only look-ups in it can be undefined, they
    /// are required by themselves, so that the constraint needs no more attributes than it does in the flow.
    fn require_look_ups(&mut self, expr: &Expr) -> bool {
        let mut look_ups = Vec::new();
        if self.is_look_up(expr) || self.is_partial(expr, true, &mut look_ups) {
            return true;
        }
        for look_up in look_ups {
            let value = self.formula(look_up);
            self.require_defined(value);
        }
        false
    }

    fn require_defined(&mut self, value: Formula) {
        let step = Step::Require(Head::Defined.of([value]));
        if !self.steps.contains(&step) {
            self.steps.push(step);
        }
    }

    fn is_look_up(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, ExprKind::Builtin(Builtin::Index, operands)
            if matches!(self.context.spec.domains.resolve(operands[0].domain), Domain::Map { .. }))
    }

    /// Whether it can be undefined although the look-ups that are certain to be made are not.
    fn is_partial<'e>(
        &self,
        expr: &'e Expr,
        is_certain: bool,
        look_ups: &mut Vec<&'e Expr>,
    ) -> bool {
        let branches = match expr.kind {
            _ if is_certain && self.is_look_up(expr) => {
                look_ups.push(expr);
                return false;
            }
            ExprKind::Lambda(..) => return false,
            ExprKind::And(..) | ExprKind::Or(..) | ExprKind::If(..) | ExprKind::Match(..) => 1,
            _ => usize::MAX,
        };
        self.context.partiality.at_top(self.context.spec, expr)
            || (expr.operands().into_iter().enumerate()).any(|(index, operand)| {
                self.is_partial(operand, is_certain && index < branches, look_ups)
            })
    }
}

fn defining_in(item: &RuleSymbol) -> &[Defining] {
    match item {
        RuleSymbol::Token { attribute, .. } => attribute.as_slice(),
        RuleSymbol::Phrase { form, .. } | RuleSymbol::Call(form) => &form.defining,
        RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => &[],
    }
}

/// Of the calls that something needs: the number of the last one, and the length of the longest chain.
type Rank = (usize, usize);

/// Sorts the steps from `first` on, so that a call comes after all that does not need it and may guard it.
fn put_calls_late(steps: &mut [Step], first: usize) {
    struct Ranks {
        definitions: FxHashMap<SlotId, (usize, Formula)>,
        known: FxHashMap<SlotId, Rank>,
    }

    impl Ranks {
        fn of(&mut self, formula: &Formula) -> Rank {
            let slot = match formula.head {
                Head::Slot(slot) => slot,
                Head::Lambda => return (0, 0),
                _ => {
                    return formula
                        .parts
                        .iter()
                        .map(|part| self.of(part))
                        .max()
                        .unwrap_or_default();
                }
            };
            if let Some((number, value)) = self.definitions.remove(&slot) {
                let (last, chain) = self.of(&value);
                let is_call = matches!(value.head, Head::Ask(_));
                self.known.insert(
                    slot,
                    if is_call {
                        (last.max(number), chain + 1)
                    } else {
                        (last, chain)
                    },
                );
            }
            self.known.get(&slot).copied().unwrap_or_default()
        }
    }

    let mut ranks = Ranks {
        definitions: FxHashMap::default(),
        known: FxHashMap::default(),
    };
    for (number, step) in (1..).zip(&*steps) {
        ranks.definitions.extend(
            step.definitions()
                .into_iter()
                .map(|(slot, value)| (slot, (number, value))),
        );
    }
    steps[first..].sort_by_cached_key(|step| {
        let needs = step
            .condition()
            .or_else(|| step.definitions().pop().map(|(_, value)| value));
        (
            needs.map(|needs| ranks.of(&needs)).unwrap_or_default(),
            !matches!(step, Step::Ask { .. }),
        )
    });
}
