//! Code for the output rules of a production: it chooses one, tests it, and emits its symbols.

use neats_runtime::program::{Address, Event, Instruction};
use neats_runtime::values::word::Word;

use super::compiler::{Branch, Compiler, SlotContent};
use super::emitters::{Emitters, common_output};
use crate::flow::{Constraint, Decision, Emit, Flow, Maker};
use crate::model::Production;

impl<'a> Compiler<'_, 'a> {
    /// Compiles what the walk of the output does at a phrase of the production.
    pub fn output(
        &mut self,
        production: &Production,
        flow: &'a Flow,
        emitters: &Emitters,
    ) -> Address {
        let address = self.assembler.here();
        self.assembler.trace(Event::Walks);

        // If all input rules emit the same, the first stands for them all.
        let input = flow.input();
        let choice = match common_output(flow) {
            Some(_) => None,
            None => input.choice,
        };
        self.switch(choice, &input.alternatives, |compiler, branch| {
            if let Branch::Taken(input_rule) = branch
                && let Some(decision) = input_rule.output
            {
                compiler.output_rules(production, &flow.decisions[decision], emitters);
            } else {
                compiler.return_constant(Word::TRUE);
            }
        });
        address
    }

    /// Compiles the output rules of one input rule.
    fn output_rules(
        &mut self,
        production: &Production,
        decision: &'a Decision,
        emitters: &Emitters,
    ) {
        let rules = &decision.alternatives;
        self.switch(decision.choice, rules, |compiler, branch| match branch {
            Branch::Taken(rule) => {
                let gives_output = |emit: &&Emit| emitters.gives_output(production, emit);
                let emits: Vec<_> = rule.emits.iter().filter(gives_output).collect();
                compiler.output_rule(decision.remaining(rule), &emits);
            }
            Branch::NoneHolds => {
                compiler.put(Instruction::Reject);
                compiler.return_constant(Word::TRUE);
            }
            Branch::Spoiled => compiler.return_constant(Word::TRUE),
        });
    }

    /// Compiles one output rule. Its symbols are walked even if a constraint fails or is spoiled,
    /// so that the phrases inside report their own errors.
    fn output_rule(&mut self, constraints: &'a [Constraint], emits: &[&'a Emit]) {
        let exits = self.new_exits();
        let start_of_symbols = exits.spoiled;
        self.test_all(constraints, exits, None, |compiler| {
            compiler.assembler.place(start_of_symbols);
            compiler.emit_all(emits);
        });

        self.assembler.place(exits.no);
        self.put(Instruction::Reject);
        self.assembler.jump(start_of_symbols);
    }

    /// Emits the symbols in order, and returns.
    fn emit_all(&mut self, emits: &[&'a Emit]) {
        for (index, emit) in emits.iter().enumerate() {
            let instruction = match emit {
                Emit::Child(child) => {
                    let slot = self.slot(SlotContent::Output(*child));
                    if index + 1 == emits.len() {
                        Instruction::TailEmitChild { slot }
                    } else {
                        Instruction::EmitChild { slot }
                    }
                }
                Emit::Terminal(terminal, values) => Instruction::EmitTerminal {
                    head: Maker::Terminal(*terminal).head(self.assembler.spec),
                    count: self.compute_all(values, 0),
                },
                Emit::Text(parts) => Instruction::EmitText { count: self.compute_all(parts, 0) },
                Emit::Fragment(fragment) => {
                    self.compute(fragment, 0);
                    Instruction::EmitFragment
                }
            };
            self.put(instruction);
        }
        self.return_constant(Word::TRUE);
    }
}
