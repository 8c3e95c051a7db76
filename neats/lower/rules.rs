//! Code for the rules of one flow: its attributes, choices, constraints and output.

use indexmap::IndexSet;
use neats_runtime::program::Instruction::*;
use neats_runtime::program::{self, Address, Test};
use neats_runtime::values::word::Word;

use super::assembler::Label;
use super::output::Emitters;
use super::terms::{Coder, Content, Targets};
use crate::flow::{
    Captures, Constraint, Decision, DecisionId, Emit, Flow, Maker, NodeId, NodeKind, Term,
    constraint_needs,
};

impl<'a> Coder<'_, 'a> {
    /// The code that computes a node, unless a reduction gives it its value.
    pub fn node(&mut self, flow: &'a Flow, node: NodeId) -> Option<Address> {
        let address = self.out.here();
        match &flow.nodes[node].kind {
            NodeKind::Inherited(_)
            | NodeKind::Synthesized { .. }
            | NodeKind::Line
            | NodeKind::Unique => {
                return None;
            }
            NodeKind::Compute(term) => self.compute(flow, node, term),
            NodeKind::Call { nonterminal, arguments } => {
                let count = self.values(arguments, 0);
                self.put(Consult {
                    to: 0,
                    count,
                    plan: self.out.first_nonterminal_plan + nonterminal.index(),
                });
                self.put(Return { from: 0 });
            }
            NodeKind::Choice(decision) => self.choose(flow, node, &flow.decisions[*decision]),
            NodeKind::Select { choice, arms } => {
                self.switch(Some(*choice), arms.len(), |coder, index| {
                    match index.and_then(|index| arms.get(index)?.as_ref()) {
                        Some(arm) => coder.give(arm, 0, false),
                        None => coder.put(ReturnConstant { word: Word::SPOILED }),
                    }
                })
            }
        }
        Some(address)
    }

    /// The attributes that a rule hands on. They have slots in any case.
    fn passed(&self, flow: &'a Flow) -> Vec<(NodeId, &'a NodeKind)> {
        // A trace must show each attribute being computed when it is needed.
        let terms = flow
            .arguments
            .iter()
            .flatten()
            .chain(&flow.results)
            .flatten()
            .filter(|_| !self.out.is_traced);
        let nodes: IndexSet<_> = terms
            .filter_map(|it| {
                if let Term::Node(node) = it {
                    Some(*node)
                } else {
                    None
                }
            })
            .collect();
        nodes
            .into_iter()
            .map(|node| (node, &flow.nodes[node].kind))
            .collect()
    }

    fn store(&mut self, node: NodeId, term: &'a Term) {
        self.value(term, 1);
        let slot = self.slot(Content::Node(node));
        self.put(Store { from: 1, slot });
    }

    /// The parts of a value are taken along with it, which is cheaper than to come back for each.
    fn compute(&mut self, flow: &'a Flow, node: NodeId, term: &'a Term) {
        let part = |(other, kind): (_, &'a NodeKind)| match kind {
            NodeKind::Compute(part @ Term::Part(..)) if *part.whole() == Term::Node(node) => {
                Some((other, part))
            }
            _ => None,
        };
        let parts: Vec<_> = self.passed(flow).into_iter().filter_map(part).collect();
        if parts.is_empty() {
            return self.give(term, 0, false);
        }
        self.value(term, 0);
        self.fresh = Some(node);
        parts
            .into_iter()
            .for_each(|(other, part)| self.store(other, part));
        self.fresh = None;
        self.put(Return { from: 0 });
    }

    /// Likewise, a choice takes along the attributes that are parts of what it has tested.
    fn choose(&mut self, flow: &'a Flow, node: NodeId, decision: &'a Decision) {
        let lists = decision
            .alternatives
            .iter()
            .map(|alternative| decision.deciding(alternative));
        let take = |coder: &mut Self, index: usize| {
            let mut read = Vec::new();
            for constraint in decision.deciding(&decision.alternatives[index]) {
                if !matches!(&constraint.test, Test::Holds(condition, _) if !condition.is_pattern_test())
                {
                    read.extend(
                        constraint_needs(constraint, Captures::Ignored)
                            .into_iter()
                            .map(Term::Node),
                    );
                }
            }
            for (other, kind) in coder.passed(flow) {
                if let NodeKind::Select { choice, arms } = kind
                    && *choice == node
                    && let Some(arm) = arms[index]
                        .as_ref()
                        .filter(|arm| arm.is_literal() || read.contains(arm.whole()))
                {
                    coder.store(other, arm);
                }
            }
            coder.put(ReturnConstant { word: Word::small_integer(index as i64) });
        };
        self.first_that_holds(
            lists,
            take,
            Word::small_integer(decision.alternatives.len() as i64),
        );
    }

    /// Compiles `answer` for the first list of constraints that holds.
    fn first_that_holds(
        &mut self,
        lists: impl Iterator<Item = &'a [Constraint]>,
        answer: impl Fn(&mut Self, usize),
        none: Word,
    ) {
        let spoiled = self.out.label();
        for (index, list) in lists.enumerate() {
            let no = self.out.label();
            self.constraints(list, Targets { no, spoiled }, None, |coder| {
                answer(coder, index)
            });
            self.out.place(no);
        }
        self.put(ReturnConstant { word: none });
        self.out.place(spoiled);
        self.put(ReturnConstant { word: Word::SPOILED });
    }

    /// Compiles `case` for each of `count` alternatives, for `count` if none holds, and for a spoiled choice.
    fn switch(
        &mut self,
        choice: Option<NodeId>,
        count: usize,
        mut case: impl FnMut(&mut Self, Option<usize>),
    ) {
        let Some(choice) = choice else {
            return case(self, Some(0));
        };
        let slot = self.slot(Content::Node(choice));
        self.put(Load { to: 0, slot });
        self.put(Switch { from: 0, count: count as u32 + 1 });
        let labels: Vec<Label> = (0..=count).map(|_| self.out.label()).collect();
        labels.iter().for_each(|&label| self.out.jump(label));
        case(self, None);
        for (index, label) in labels.into_iter().enumerate() {
            self.out.place(label);
            case(self, Some(index));
        }
    }

    /// Tests constraints, and compiles `then`, which must not run on, for when all hold.
    ///
    /// After a spoiled one the others are still tested, since one of them may fail outright and be the
    /// cause. In a called rule, whose flow is given, that stops at the next call: its guard is unknown.
    fn constraints(
        &mut self,
        all: &'a [Constraint],
        targets: Targets,
        called: Option<&Flow>,
        then: impl FnOnce(&mut Self),
    ) {
        let doubts: Vec<Label> = all
            .iter()
            .skip(1)
            .map(|_| self.out.label())
            .chain([targets.spoiled])
            .collect();
        for (constraint, &spoiled) in all.iter().zip(&doubts) {
            self.constraint(constraint, Targets { spoiled, ..targets });
        }
        then(self);
        for (constraint, labels) in all.iter().skip(1).zip(doubts.windows(2)) {
            self.out.place(labels[0]);
            match (&constraint.test, called) {
                (Test::Defined(node), Some(flow))
                    if matches!(flow.nodes[*node].kind, NodeKind::Call { .. }) =>
                {
                    self.out.jump(targets.spoiled)
                }
                _ => self.constraint(constraint, Targets { spoiled: labels[1], ..targets }),
            }
        }
        if all.len() > 1 {
            self.out.jump(targets.spoiled);
        }
    }

    fn constraint(&mut self, constraint: &'a Constraint, targets: Targets) {
        match &constraint.test {
            Test::Holds(condition, _) => self.test(condition, 0, targets),
            Test::Defined(node) => {
                let slot = self.slot(Content::Node(*node));
                self.put(Load { to: 0, slot });
                self.put(IsDefined { from: 0, slot, exits: targets.into() });
            }
        }
    }

    pub fn check(&mut self, decision: &'a Decision) -> Option<Address> {
        if decision.choice.is_none()
            && decision
                .alternatives
                .iter()
                .all(|only| only.constraints.is_empty())
        {
            return None;
        }
        let address = self.out.here();
        self.switch(
            decision.choice,
            decision.alternatives.len(),
            |coder, index| match index.map(|index| decision.alternatives.get(index)) {
                Some(Some(alternative)) => coder.first_that_holds(
                    [decision.remaining(alternative)].into_iter(),
                    |coder, _| {
                        coder.put(if coder.out.is_traced {
                            ReturnConstant { word: Word::TRUE }
                        } else {
                            Passed
                        })
                    },
                    Word::FALSE,
                ),
                Some(None) => coder.put(ReturnConstant { word: Word::FALSE }),
                None => coder.put(ReturnConstant { word: Word::SPOILED }),
            },
        );
        Some(address)
    }

    /// Whether the left side of some rule fits; `None` if one always does.
    pub fn fits(&mut self, decision: &'a Decision) -> Option<Address> {
        decision
            .alternatives
            .iter()
            .all(|alternative| alternative.left > 0)
            .then(|| {
                let address = self.out.here();
                let lists = decision
                    .alternatives
                    .iter()
                    .map(|alternative| &alternative.constraints[..alternative.left]);
                self.first_that_holds(
                    lists,
                    |coder, _| coder.put(ReturnConstant { word: Word::TRUE }),
                    Word::FALSE,
                );
                address
            })
    }

    /// The call of a predicate or output-only nonterminal.
    pub fn call(&mut self, flow: &'a Flow, may_release: bool) -> Address {
        let (address, spoiled, end) = (self.out.here(), self.out.label(), self.out.label());
        for alternative in &flow.input().alternatives {
            let no = self.out.label();
            self.constraints(
                &alternative.constraints,
                Targets { no, spoiled },
                Some(flow),
                |coder| {
                    let count = coder.values(&alternative.results, 0);
                    if count != 1 {
                        coder.put(Node { to: 0, head: Maker::Tuple.head(coder.out.spec), count });
                    }
                    coder.out.jump(end);
                },
            );
            self.out.place(no);
        }
        self.put(Refuse { to: 0 });
        self.out.jump(end);
        self.out.place(spoiled);
        self.put(Constant { to: 0, word: Word::SPOILED });
        self.out.place(end);
        if may_release {
            self.put(Release);
        }
        self.put(Return { from: 0 });
        address
    }

    pub fn emit(
        &mut self,
        flow: &'a Flow,
        emitters: &Emitters,
        gives_output: impl Fn(&Emit) -> bool,
    ) -> Address {
        let (address, input) = (self.out.here(), flow.input());
        self.out.trace(program::Event::Walks);
        let choice = input
            .choice
            .filter(|_| emitters.common_output(flow).is_none());
        self.switch(choice, input.alternatives.len(), |coder, index| match index
            .and_then(|index| input.alternatives.get(index)?.output)
        {
            Some(output) => coder.output_rules(flow, output, &gives_output),
            None => coder.put(ReturnConstant { word: Word::TRUE }),
        });
        address
    }

    fn output_rules(
        &mut self,
        flow: &'a Flow,
        decision: DecisionId,
        gives_output: &impl Fn(&Emit) -> bool,
    ) {
        let decision = &flow.decisions[decision];
        self.switch(
            decision.choice,
            decision.alternatives.len(),
            |coder, index| {
                match index.map(|index| decision.alternatives.get(index)) {
                    Some(Some(alternative)) => {
                        let remaining = decision.remaining(alternative);
                        let targets = Targets { no: coder.out.label(), spoiled: coder.out.label() };
                        // The phrases inside are walked even so, for their own errors.
                        coder.constraints(remaining, targets, None, |coder| {
                            coder.out.place(targets.spoiled);
                            coder.emits(
                                alternative
                                    .emits
                                    .iter()
                                    .filter(|emit| gives_output(emit))
                                    .collect(),
                            );
                        });
                        coder.out.place(targets.no);
                        coder.put(Reject);
                        return coder.out.jump(targets.spoiled);
                    }
                    Some(None) => coder.put(Reject),
                    None => {}
                }
                coder.put(ReturnConstant { word: Word::TRUE });
            },
        );
    }

    fn emits(&mut self, emits: Vec<&'a Emit>) {
        for (index, emit) in emits.iter().enumerate() {
            let instruction = match emit {
                Emit::Child(child) if index + 1 == emits.len() => {
                    TailEmitChild { slot: self.slot(Content::Output(*child)) }
                }
                Emit::Child(child) => EmitChild { slot: self.slot(Content::Output(*child)) },
                Emit::Terminal(terminal, values) => EmitTerminal {
                    head: Maker::Terminal(*terminal).head(self.out.spec),
                    count: self.values(values, 0),
                },
                Emit::Text(parts) => EmitText { count: self.values(parts, 0) },
                Emit::Fragment(fragment) => (self.value(fragment, 0), EmitFragment).1,
            };
            self.put(instruction);
        }
        self.put(ReturnConstant { word: Word::TRUE });
    }

    /// What messages need to know of a flow's decisions.
    pub fn decisions(&mut self, flow: &'a Flow) -> Vec<program::Decision> {
        let spec = self.out.spec;
        let mut decisions = Vec::new();
        for decision in &flow.decisions {
            let mut alternatives = Vec::new();
            for alternative in &decision.alternatives {
                let rule = &spec.rules[alternative.rule];
                let place = spec.sources.locate(rule.span);
                let file = spec.sources.short_name(rule.span.file);
                let label = rule
                    .label
                    .as_ref()
                    .map_or(String::new(), |label| format!("({label}) "));
                alternatives.push(program::Alternative {
                    rule: format!("{label}at {file}:{}", place.line()),
                    rank: alternative.rule.raw(),
                    left: alternative.left,
                    constraints: alternative
                        .constraints
                        .iter()
                        .map(|constraint| self.described(constraint))
                        .collect(),
                    message: alternative
                        .message
                        .as_ref()
                        .map(|message| message.map(&mut |term| self.block(term))),
                    output: alternative.output.map(DecisionId::index),
                });
            }
            decisions.push(program::Decision {
                choice: decision
                    .choice
                    .map(|choice| self.slot(Content::Node(choice))),
                alternatives,
            });
        }
        decisions
    }

    fn described(
        &mut self,
        constraint: &'a Constraint,
    ) -> program::Constraint<Address, program::Slot> {
        let test = match &constraint.test {
            Test::Defined(node) => Test::Defined(self.slot(Content::Node(*node))),
            Test::Holds(condition, wording) => Test::Holds(
                self.block(condition),
                wording.map(&mut |term: &Term| self.block(term)),
            ),
        };
        let message = constraint
            .message
            .as_ref()
            .map(|message| message.map(&mut |term| self.block(term)));
        program::Constraint {
            test,
            place: constraint.place,
            message,
            written: constraint.written.clone(),
        }
    }
}
