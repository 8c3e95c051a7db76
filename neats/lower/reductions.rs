//! The steps by which a reduction links its record into the graph.
//!
//! A reduction replaces the words of the right side, on the graph builder's stack, by those of the
//! left side. A token has one word if it has an attribute, and else none. A phrase has these:
//!
//! ```text
//! │ a list of holes for each inherited attribute │ each synthesized attribute │ place │
//! ```
//!
//! A *hole* is a slot that waits for an inherited attribute. The *place* says where the records of
//! the phrase start, and which of them emits it.

use index_vec::IndexVec;
use neats_runtime::graph::NO_HOLES;
use neats_runtime::program::{Interface, LinkStep, Operand, Output, Plan, Reduction, StackEntry};
use neats_runtime::values::word::Word;

use super::compiler::{Compiler, SlotContent};
use super::emitters::{Emission, Emitters};
use crate::flow::{Emit, Flow, NodeKind, Term};
use crate::model::{NonterminalId, Production, Specification, Symbol};

/// What a reduction by the production does. `compiler` has laid out the production's record.
pub(super) fn reduction<'a>(
    compiler: &mut Compiler<'_, 'a>,
    interfaces: &IndexVec<NonterminalId, Interface>,
    production: &Production,
    flow: &'a Flow,
    emission: Emission,
) -> Reduction {
    let mut right = Vec::new();
    let mut starts = vec![0];
    let mut width = 0;
    for &symbol in &production.right {
        let entry = stack_entry(compiler.assembler.spec, interfaces, symbol);
        right.push(entry);
        width += entry.width;
        starts.push(width);
    }

    let inherited = interfaces[production.left].inherited as usize;
    let left = vec![Operand::Constant(NO_HOLES); inherited];
    let mut linker = Linker { compiler, flow, starts, steps: Vec::new(), left };
    linker.pass_arguments();
    linker.fill_slots();
    linker.pass_results();

    let output = match emission {
        Emission::Nothing => Output::Nothing,
        Emission::Child(child) => Output::Child(linker.place_offset(child)),
        Emission::Own => Output::Own,
    };
    let first_phrase = right.iter().position(|entry| entry.is_phrase);
    let first_place = first_phrase.map(|child| linker.place_offset(child));
    let Linker { steps, left, .. } = linker;
    Reduction { right, width, first_place, steps, left, output }
}

fn stack_entry(
    spec: &Specification,
    interfaces: &IndexVec<NonterminalId, Interface>,
    symbol: Symbol,
) -> StackEntry {
    match symbol {
        Symbol::Terminal(id) => {
            let has_attribute = spec.lexicon.terminals[id].attribute.is_some();
            StackEntry { width: u32::from(has_attribute), is_phrase: false }
        }
        Symbol::Nonterminal(id) => StackEntry { width: interfaces[id].width(), is_phrase: true },
    }
}

/// A reduction while it is worked out. Offsets count words from the right side's first.
struct Linker<'l, 'c, 'a> {
    compiler: &'l mut Compiler<'c, 'a>,
    flow: &'a Flow,
    /// The offset of each symbol's first word, and then the end of the last symbol.
    starts: Vec<u32>,
    steps: Vec<LinkStep>,
    /// The words of the left side so far. The lists of holes come first, and start out empty.
    left: Vec<Operand>,
}

impl<'a> Linker<'_, '_, 'a> {
    /// Gives each child its inherited attributes. Where one is a copy of the left side's, it is not
    /// known yet, so the child's holes become holes of the left side.
    fn pass_arguments(&mut self) {
        let flow = self.flow;
        for (child, arguments) in flow.arguments.iter().enumerate() {
            for (holes, argument) in (self.starts[child]..).zip(arguments) {
                if let Some(Term::Node(node)) = *argument
                    && let NodeKind::Inherited(position) = flow.nodes[node].kind
                {
                    if let Operand::Stack(earlier) = self.left[position] {
                        self.steps
                            .push(LinkStep::Join { holes: earlier, more: holes });
                    } else {
                        self.left[position] = Operand::Stack(holes);
                    }
                } else {
                    let with = self.operand(argument.as_ref());
                    self.steps.push(LinkStep::Fill { holes, with });
                }
            }
        }
    }

    /// Sees to each slot of the record that no code computes.
    fn fill_slots(&mut self) {
        for (&content, &slot) in &self.compiler.slots {
            let node = match content {
                SlotContent::Node(node) => node,
                SlotContent::Output(child) => {
                    let from = self.place_offset(child);
                    self.steps.push(LinkStep::TakeOutput { slot, from });
                    continue;
                }
            };
            match self.flow.nodes[node].kind {
                NodeKind::Inherited(position) => {
                    if let Operand::Stack(holes) = self.left[position] {
                        self.steps.push(LinkStep::AddHole { holes, slot });
                    } else {
                        self.left[position] = Operand::Hole(slot);
                    }
                }
                NodeKind::Synthesized { child, position } => {
                    let from = self.synthesized_offset(child, position);
                    self.steps.push(LinkStep::Take { slot, from });
                }
                NodeKind::Line => self.steps.push(LinkStep::Line { slot }),
                NodeKind::Unique => self.steps.push(LinkStep::Unique { slot }),
                NodeKind::Compute(_)
                | NodeKind::Call { .. }
                | NodeKind::Choice(_)
                | NodeKind::Select { .. } => {}
            }
        }
    }

    /// Gives the left side its synthesized attributes.
    fn pass_results(&mut self) {
        for result in &self.flow.results {
            let operand = self.operand(result.as_ref());
            self.left.push(operand);
        }
    }

    /// Where the value of an applied position is. It is spoiled if no rule gives one.
    fn operand(&mut self, term: Option<&'a Term>) -> Operand {
        match term {
            None => Operand::Constant(Word::SPOILED),
            Some(&Term::Node(node)) => match self.flow.nodes[node].kind {
                NodeKind::Synthesized { child, position } => {
                    Operand::Stack(self.synthesized_offset(child, position))
                }
                _ => Operand::Slot(self.compiler.slots[&SlotContent::Node(node)]),
            },
            Some(literal) => Operand::Constant(self.compiler.assembler.literal(literal)),
        }
    }

    fn place_offset(&self, child: usize) -> u32 {
        self.starts[child + 1] - 1
    }

    fn synthesized_offset(&self, child: usize, position: usize) -> u32 {
        let inherited = self.flow.arguments[child].len();
        self.starts[child] + (inherited + position) as u32
    }
}

/// Whether a phrase of the production is as good as the one phrase in it, so that a reduction makes
/// no record and leaves the builder's stack as it is.
pub(crate) fn only_copies(plan: &Plan, production: &Production, emitters: &Emitters) -> bool {
    let Reduction { right, width, steps, left, output, .. } = &plan.reduction;
    let on_stack: Vec<usize> = (0..right.len())
        .filter(|&child| right[child].width > 0)
        .collect();
    let child = match on_stack[..] {
        [child] if right[child].is_phrase => child,
        _ => return false,
    };

    let all_but_the_place = (0..width - 1).map(Operand::Stack);
    let keeps_words = left.iter().copied().eq(all_but_the_place);
    let drops_output =
        *output == Output::Nothing && emitters.gives_output(production, &Emit::Child(child));
    plan.template.is_empty() && steps.is_empty() && keeps_words && !drops_output
}
