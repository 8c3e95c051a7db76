//! Code that tests constraints: to check a phrase, to choose a rule, or to answer a call.

use neats_runtime::program::{Address, Instruction, Test};
use neats_runtime::values::word::{Head, Word};

use super::assembler::Label;
use super::compiler::{Branch, Compiler, ExitLabels};
use crate::flow::{Alternative, Constraint, Decision, Flow, NodeKind};

/// What becomes of the record of a call when the call returns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CallRecord {
    Released,
    /// It is kept, because a closure may refer to it.
    Kept,
}

impl<'a> Compiler<'_, 'a> {
    /// Compiles the check of a phrase, which returns true if its input rule holds, and else false
    /// or spoiled. There is none if there is nothing to test.
    pub fn check(&mut self, decision: &'a Decision) -> Option<Address> {
        let rules = &decision.alternatives;
        if decision.choice.is_none() && rules.iter().all(|rule| rule.constraints.is_empty()) {
            return None;
        }

        let address = self.assembler.here();
        self.switch(decision.choice, rules, |compiler, branch| match branch {
            Branch::Taken(rule) => compiler.check_rule(decision.remaining(rule)),
            Branch::NoneHolds => compiler.return_constant(Word::FALSE),
            Branch::Spoiled => compiler.return_constant(Word::SPOILED),
        });
        Some(address)
    }

    fn check_rule(&mut self, constraints: &'a [Constraint]) {
        self.first_that_holds([constraints], Word::FALSE, |compiler, _| {
            if compiler.assembler.is_traced {
                compiler.return_constant(Word::TRUE);
            } else {
                compiler.put(Instruction::Passed);
            }
        });
    }

    /// Compiles the test of whether the left side of some rule fits the inherited attributes.
    /// There is none if one always does.
    pub fn left_side_fits(&mut self, decision: &'a Decision) -> Option<Address> {
        let rules = &decision.alternatives;
        if rules.iter().any(|rule| rule.left == 0) {
            return None;
        }

        let address = self.assembler.here();
        let left_sides = rules.iter().map(|rule| &rule.constraints[..rule.left]);
        self.first_that_holds(left_sides, Word::FALSE, |compiler, _| {
            compiler.return_constant(Word::TRUE);
        });
        Some(address)
    }

    /// Compiles the call of a predicate or an output-only nonterminal, which returns the results of
    /// the first rule that holds.
    pub fn call(&mut self, flow: &'a Flow, record: CallRecord) -> Address {
        let address = self.assembler.here();
        let spoiled = self.assembler.new_label();
        let end = self.assembler.new_label();
        for rule in &flow.input().alternatives {
            let exits = ExitLabels { no: self.assembler.new_label(), spoiled };
            self.test_all(&rule.constraints, exits, Some(flow), |compiler| {
                compiler.compute_results(rule);
                compiler.assembler.jump(end);
            });
            self.assembler.place(exits.no);
        }
        self.put(Instruction::NoRuleHolds { to: 0 });
        self.assembler.jump(end);

        self.assembler.place(spoiled);
        self.put(Instruction::Constant { to: 0, word: Word::SPOILED });

        self.assembler.place(end);
        if record == CallRecord::Released {
            self.put(Instruction::Release);
        }
        self.put(Instruction::Return { from: 0 });
        address
    }

    /// Computes into register 0 the one result of a called rule, or else the tuple of its results.
    fn compute_results(&mut self, rule: &'a Alternative) {
        let count = self.compute_all(&rule.results, 0);
        if count != 1 {
            self.put(Instruction::Node { to: 0, head: Head::TUPLE, count });
        }
    }

    /// Tries lists of constraints in order. `on_success` is given the index of each list, and
    /// compiles what to return if that list is the first to hold.
    pub fn first_that_holds(
        &mut self,
        lists: impl IntoIterator<Item = &'a [Constraint]>,
        if_none_holds: Word,
        on_success: impl Fn(&mut Self, usize),
    ) {
        let spoiled = self.assembler.new_label();
        for (index, list) in lists.into_iter().enumerate() {
            let exits = ExitLabels { no: self.assembler.new_label(), spoiled };
            self.test_all(list, exits, None, |compiler| on_success(compiler, index));
            self.assembler.place(exits.no);
        }
        self.return_constant(if_none_holds);

        self.assembler.place(spoiled);
        self.return_constant(Word::SPOILED);
    }

    /// Tests constraints in order. `on_success` compiles the code for when all hold, which must not
    /// run on.
    ///
    /// After a spoiled constraint the others are still tested, since one of them may fail outright
    /// and be the cause. So all but the first are compiled twice:
    ///
    /// ```text
    ///       test A, if spoiled go to b        Each test that fails goes to `exits.no`.
    ///       test B, if spoiled go to c
    ///       test C, if spoiled go to `exits.spoiled`
    ///       the code of `on_success`
    /// b:    test B, if spoiled go to c
    /// c:    test C, if spoiled go to `exits.spoiled`
    ///       go to `exits.spoiled`
    /// ```
    ///
    /// In a called rule, whose flow is `called`, the second round stops at the next call, because
    /// it is unknown whether that call's guard holds.
    pub fn test_all(
        &mut self,
        constraints: &'a [Constraint],
        exits: ExitLabels,
        called: Option<&Flow>,
        on_success: impl FnOnce(&mut Self),
    ) {
        let mut if_spoiled: Vec<Label> = (1..constraints.len())
            .map(|_| self.assembler.new_label())
            .collect();
        if_spoiled.push(exits.spoiled);

        for (constraint, &spoiled) in constraints.iter().zip(&if_spoiled) {
            self.test_constraint(constraint, ExitLabels { spoiled, ..exits });
        }
        on_success(self);

        for (index, constraint) in constraints.iter().enumerate().skip(1) {
            self.assembler.place(if_spoiled[index - 1]);
            if called.is_some_and(|flow| is_call(flow, constraint)) {
                self.assembler.jump(exits.spoiled);
            } else {
                let spoiled = if_spoiled[index];
                self.test_constraint(constraint, ExitLabels { spoiled, ..exits });
            }
        }
        if constraints.len() > 1 {
            self.assembler.jump(exits.spoiled);
        }
    }

    fn test_constraint(&mut self, constraint: &'a Constraint, exits: ExitLabels) {
        match &constraint.test {
            Test::Holds(condition, _) => self.test(condition, 0, exits),
            Test::Defined(node) => {
                let slot = self.node_slot(*node);
                self.put(Instruction::Load { to: 0, slot });
                self.put(Instruction::IsDefined { from: 0, slot, exits: exits.into() });
            }
        }
    }
}

/// Whether the constraint says that a call of a nonterminal succeeds.
fn is_call(flow: &Flow, constraint: &Constraint) -> bool {
    match constraint.test {
        Test::Defined(node) => matches!(flow.nodes[node].kind, NodeKind::Call { .. }),
        Test::Holds(..) => false,
    }
}
