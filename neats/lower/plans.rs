//! The layout of each kind of record, and the steps by which a reduction links its record into the graph.

use index_vec::IndexVec;
use neats_runtime::graph::NO_HOLES;
use neats_runtime::program::Instruction::*;
use neats_runtime::program::{
    self, Address, Interface, Operand, Output, Plan, Reduction, Slot, Step, ambiguous,
};
use neats_runtime::values::word::{Word, tag};

use super::assembler::Assembler;
use super::output::{Emission, Emitters};
use super::terms::{Coder, Content};
use crate::flow::{Emit, Flow, NodeId, NodeKind, Term};
use crate::model::{NonterminalId, Production, Symbol};

pub(super) struct Planner<'p, 'a> {
    pub out: &'p mut Assembler<'a>,
    pub interfaces: &'p IndexVec<NonterminalId, Interface>,
    pub emitters: Emitters,
    /// Whether every reduction keeps all its attributes and the way to each child, to be shown.
    pub is_complete: bool,
    /// Whether a declared function makes a `fn`, which holds on to the record that called it.
    pub functions_capture: bool,
}

/// A plan, and what each slot after the header holds.
pub(super) type Planned = (Plan, Vec<Content>);

fn waiting(slot: Slot, code: Address) -> Word {
    Word::new(tag::WAITING, slot, code)
}

impl<'a> Planner<'_, 'a> {
    pub fn production(&mut self, production: &Production, flow: &'a Flow) -> Planned {
        let inherited = self.interfaces[production.left].inherited;
        let mut coder = Coder::new(self.out, ambiguous::ATTRIBUTES);
        (0..inherited).for_each(|index| _ = coder.slot(Content::Node(NodeId::from_raw(index))));
        let fits = self.interfaces[production.left]
            .ambiguous
            .and_then(|_| coder.fits(flow.input()));

        let mut coder = Coder::new(self.out, 1);
        if self.is_complete {
            (0..inherited).for_each(|index| _ = coder.slot(Content::Node(NodeId::from_raw(index))));
        }
        let emission = if self.is_complete {
            Emission::Own
        } else {
            self.emitters.of(production, flow)
        };
        let mut plan = Plan {
            fits,
            nonterminal: production.left,
            check: coder.check(flow.input()),
            ..Plan::default()
        };
        plan.emit = (emission == Emission::Own).then(|| {
            coder.emit(flow, &self.emitters, |emit| {
                self.emitters.gives_output(production, emit)
            })
        });
        plan.decisions = coder.decisions(flow);
        // A copy needs no slot, but an inherited attribute that is passed up again must have one to be in.
        let passed = flow
            .arguments
            .iter()
            .flatten()
            .map(|term| (term, false))
            .chain(flow.results.iter().map(|term| (term, true)));
        for (term, is_result) in passed {
            if let Some(Term::Node(node)) = *term {
                let kind = &flow.nodes[node].kind;
                if !matches!(kind, NodeKind::Synthesized { .. })
                    && (is_result || !matches!(kind, NodeKind::Inherited(_)))
                {
                    coder.slot(Content::Node(node));
                }
            }
        }
        if self.is_complete {
            let children = production
                .right
                .iter()
                .enumerate()
                .filter(|(_, symbol)| matches!(symbol, Symbol::Nonterminal(_)));
            let all = flow
                .nodes
                .indices()
                // A slot for an unused `unique()` would change the numbers of the others.
                .filter(|&node| matches!(flow.nodes[node].kind, NodeKind::Synthesized { .. }))
                .map(Content::Node)
                .chain(children.map(|(child, _)| Content::Output(child)));
            all.for_each(|content| _ = coder.slot(content));
        }
        lay_out(&mut coder, flow, &mut plan);
        if coder.slots.is_empty() && plan.check.is_none() && plan.emit.is_none() {
            plan.template.clear();
        }
        plan.reduction = Linker::new(&mut coder, self.interfaces, production, flow)
            .reduction(inherited, emission);
        (plan, coder.slots.into_keys().collect())
    }

    pub fn called(&mut self, nonterminal: NonterminalId, flow: &'a Flow) -> Planned {
        let mut coder = Coder::new(self.out, 1);
        (0..self.interfaces[nonterminal].inherited)
            .for_each(|index| _ = coder.slot(Content::Node(NodeId::from_raw(index))));
        let emit = coder.call(flow, !self.functions_capture && !flow.has_lambda());
        let mut plan = Plan {
            nonterminal,
            emit: Some(emit),
            decisions: coder.decisions(flow),
            ..Plan::default()
        };
        lay_out(&mut coder, flow, &mut plan);
        (plan, coder.slots.into_keys().collect())
    }

    /// The record of a phrase with several readings. Its attributes are those of the chosen one.
    pub fn ambiguous(&mut self, nonterminal: NonterminalId) -> Plan {
        let interface = &self.interfaces[nonterminal];
        let mut block = |code: &[program::Instruction]| {
            let address = self.out.here();
            code.iter()
                .chain(&[Return { from: 0 }])
                .for_each(|&instruction| self.out.put(instruction));
            address
        };
        let load = |slot| Load { to: 0, slot };
        let mut template = vec![Word(0); (ambiguous::ATTRIBUTES + interface.inherited) as usize];
        template[ambiguous::VERDICT as usize] = waiting(ambiguous::VERDICT, block(&[Decide]));
        template[ambiguous::OWN_COPY as usize] = waiting(
            ambiguous::OWN_COPY,
            block(&[load(ambiguous::VERDICT), OwnCopy]),
        );
        for index in 0..interface.synthesized {
            let copy = if index < interface.input_synthesized {
                ambiguous::VERDICT
            } else {
                ambiguous::OWN_COPY
            };
            template.push(waiting(
                template.len() as Slot,
                block(&[load(copy), Enter, load(interface.inherited + index)]),
            ));
        }
        let emit = Some(block(&[
            load(ambiguous::OWN_COPY),
            Enter,
            TailEmitChild { slot: interface.width() - 1 },
        ]));
        let mut slot_names =
            vec![format!("an attribute of the ambiguous `<{}>`", interface.name); template.len()];
        slot_names[ambiguous::VERDICT as usize] =
            format!("the choice of reading for `<{}>`", interface.name);
        Plan {
            template,
            slot_names,
            computed: 2 + interface.synthesized,
            emit,
            nonterminal,
            is_ambiguous: true,
            ..Plan::default()
        }
    }
}

/// Compiles the nodes that the code so far reads, and those that they read, and makes the template.
fn lay_out<'a>(coder: &mut Coder<'_, 'a>, flow: &'a Flow, plan: &mut Plan) {
    (plan.template, plan.slot_names) = (vec![Word(0)], vec![String::new()]);
    loop {
        coder.lambdas();
        let Some((&content, &slot)) = coder.slots.get_index(plan.template.len() - 1) else {
            return;
        };
        let (code, name) = match content {
            Content::Node(node) => (coder.node(flow, node), flow.nodes[node].name.clone()),
            Content::Output(_) => Default::default(),
        };
        plan.template
            .push(code.map_or(Word(0), |code| waiting(slot, code)));
        plan.slot_names.push(name);
        plan.computed += u32::from(code.is_some());
    }
}

/// Works out where on the builder's stack each attribute of a production's right side is.
struct Linker<'l, 'c, 'a> {
    coder: &'l mut Coder<'c, 'a>,
    flow: &'a Flow,
    right: Vec<program::Entry>,
    /// The first word of each symbol, and then the end of the last.
    starts: Vec<u32>,
}

impl<'l, 'c, 'a> Linker<'l, 'c, 'a> {
    fn new(
        coder: &'l mut Coder<'c, 'a>,
        interfaces: &IndexVec<NonterminalId, Interface>,
        production: &Production,
        flow: &'a Flow,
    ) -> Self {
        let entry = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(id) => program::Entry {
                width: coder.out.spec.lexicon.terminals[id]
                    .attribute
                    .is_some()
                    .into(),
                is_phrase: false,
            },
            Symbol::Nonterminal(id) => {
                program::Entry { width: interfaces[id].width(), is_phrase: true }
            }
        };
        let right: Vec<_> = production.right.iter().map(entry).collect();
        let ends = right
            .iter()
            .scan(0, |end, entry| Some((*end += entry.width, *end).1));
        let starts = std::iter::once(0).chain(ends).collect();
        Self { coder, flow, right, starts }
    }

    fn place(&self, child: usize) -> u32 {
        self.starts[child + 1] - 1
    }

    fn synthesized(&self, child: usize, position: usize) -> u32 {
        self.starts[child] + (self.flow.arguments[child].len() + position) as u32
    }

    fn operand(&mut self, term: &'a Option<Term>) -> Operand {
        match term {
            None => Operand::Constant(Word::SPOILED),
            Some(Term::Node(node)) => match self.flow.nodes[*node].kind {
                NodeKind::Synthesized { child, position } => {
                    Operand::Stack(self.synthesized(child, position))
                }
                _ => Operand::Slot(self.coder.slots[&Content::Node(*node)]),
            },
            Some(literal) => Operand::Constant(self.coder.out.literal(literal)),
        }
    }

    fn reduction(mut self, inherited: u32, emission: Emission) -> Reduction {
        let (flow, mut steps) = (self.flow, Vec::new());
        let mut left = vec![Operand::Constant(NO_HOLES); inherited as usize];
        for (child, arguments) in flow.arguments.iter().enumerate() {
            for (holes, argument) in (self.starts[child]..).zip(arguments) {
                let copied = if let Some(Term::Node(node)) = argument {
                    left.get_mut(node.index())
                } else {
                    None
                };
                match copied {
                    Some(Operand::Stack(first)) => {
                        steps.push(Step::Join { holes: *first, more: holes })
                    }
                    Some(list) => *list = Operand::Stack(holes),
                    None => steps.push(Step::Fill { holes, with: self.operand(argument) }),
                }
            }
        }
        for (&content, &slot) in &self.coder.slots {
            steps.extend(match content {
                Content::Output(child) => Some(Step::TakeOutput { slot, from: self.place(child) }),
                Content::Node(node) => match flow.nodes[node].kind {
                    NodeKind::Inherited(index) => match left[index] {
                        Operand::Stack(holes) => Some(Step::AddHole { holes, slot }),
                        _ => (left[index] = Operand::Hole(slot), None).1,
                    },
                    NodeKind::Synthesized { child, position } => {
                        Some(Step::Take { slot, from: self.synthesized(child, position) })
                    }
                    NodeKind::Line => Some(Step::Line { slot }),
                    NodeKind::Unique => Some(Step::Unique { slot }),
                    _ => None,
                },
            });
        }
        left.extend(flow.results.iter().map(|result| self.operand(result)));
        let output = match emission {
            Emission::Nothing => Output::Nothing,
            Emission::Child(child) => Output::Child(self.place(child)),
            Emission::Own => Output::Own,
        };
        let first_place = self
            .right
            .iter()
            .position(|entry| entry.is_phrase)
            .map(|child| self.place(child));
        Reduction {
            width: self.starts[self.right.len()],
            right: self.right,
            first_place,
            steps,
            left,
            output,
        }
    }
}

/// Whether the production's phrase is as good as the one phrase in it: the builder's stack stays as it is.
pub(crate) fn only_copies(plan: &Plan, production: &Production, emitters: &Emitters) -> bool {
    let Reduction { right, width, steps, left, output, .. } = &plan.reduction;
    let mut present = right
        .iter()
        .enumerate()
        .filter(|(_, entry)| entry.width > 0);
    let (Some((child, program::Entry { is_phrase: true, .. })), None) =
        (present.next(), present.next())
    else {
        return false;
    };
    let keeps_words = left.len() as u32 + 1 == *width
        && (0..)
            .zip(left)
            .all(|(offset, word)| *word == Operand::Stack(offset));
    let keeps_output =
        *output != Output::Nothing || !emitters.gives_output(production, &Emit::Child(child));
    plan.template.is_empty() && steps.is_empty() && keeps_words && keeps_output
}
