//! Writes terms as Rust.
//!
//! Whatever may allocate or fail becomes a statement of its own. What is left of a term is an
//! *operand*: a Rust expression that only reads, and so can stand anywhere.
//!
//! ```text
//! max(A, B + 1)      let sum = run.apply(Builtin::Add, [b, INTEGER_1])?;
//!                    let max = run.apply(Builtin::Max, [a, sum])?;
//! ```

use indexmap::IndexSet;
use neats_runtime::deeper;
use neats_runtime::program::Test;

use super::conditions::RustCondition;
use super::constants::is_small;
use super::function_names;
use super::writer::{BodyWriter, Leaving, PendingClosure, RustExpression};
use crate::flow::{Constraint, Maker, NodeId, Outline, Selector, Term};
use crate::generate::code::starting_with;
use crate::model::{Builtin, Constant, FunctionId};

/// A conjunction of more tests than this gets a variable, so that no expression grows very deep.
const MOST_TESTS: usize = 8;

/// Writes the code for a branch of an `if` or a `match`, which must not run on into what follows.
type WriteBranch<'f, 'w, 'a> = &'f mut dyn FnMut(&mut BodyWriter<'w, 'a>, &'a Term, Leaving);

/// What the branches of a term are written as.
#[derive(Clone, Copy)]
enum BlockType {
    Word,
    Bool,
}

/// Values.
impl<'a> BodyWriter<'_, 'a> {
    /// Writes the statements that compute a term, and returns the operand for its value.
    pub fn operand(&mut self, term: &'a Term) -> String {
        deeper(|| match term {
            Term::Node(node) => self.node(*node),
            Term::Local(local) => self.variables.locals[*local].clone(),
            Term::Has(..) => format!("Word::boolean({})", self.condition(term).text()),
            Term::Part(whole, selector) => {
                // Reads are not nested, which keeps the lines short.
                let whole = self.operand(whole);
                let part = self.part(&whole, *selector);
                if whole.contains('(') {
                    self.bind(&self.term_noun(term), &RustExpression::plain(part))
                } else {
                    part
                }
            }
            _ if term.is_literal() => self.constants.literal(&mut self.program.heap, term),
            _ => self.variable_for(term),
        })
    }

    pub fn operands(&mut self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<String> {
        terms.into_iter().map(|term| self.operand(term)).collect()
    }

    /// The operand for a position, which is spoiled if no rule gives the position a value.
    pub fn position(&mut self, term: Option<&'a Term>) -> String {
        match term {
            Some(term) => self.operand(term),
            None => "Word::SPOILED".into(),
        }
    }

    /// Writes the statements that compute a term into a variable that has its name already.
    pub fn compute(&mut self, variable: &str, term: &'a Term) {
        if matches!(term, Term::If(_) | Term::Let(_)) {
            self.block(variable, term, BlockType::Word);
        } else {
            let expression = self.expression(term);
            self.assign(variable, &expression);
        }
    }

    /// Writes the statements that return the value of a term, from whichever branch is taken.
    pub fn return_term(&mut self, term: &'a Term, leaving: Leaving) {
        self.branches(term, leaving, &mut |writer, branch, leaving| {
            let expression = match branch {
                Term::NoMatch(_) => RustExpression::plain("None").fallible(),
                _ => writer.expression(branch),
            };
            writer.return_value(&expression, leaving);
        });
    }

    /// A call of a generated function, which the run counts.
    pub fn call(&mut self, function: &str, arguments: &'a [Term]) -> RustExpression {
        let arguments = starting_with(&["run"], self.operands(arguments));
        RustExpression::list(format!("run.call(move |run| {function}("), arguments, "))").fallible()
    }

    /// Makes the value of a [`Term::Lambda`], and leaves its body to be written later. If the
    /// closure is the value of the node `itself`, it does not capture that node.
    pub fn closure(
        &mut self,
        lambda: &'a Term,
        arity: usize,
        body: &'a Term,
        itself: Option<NodeId>,
    ) -> RustExpression {
        let outer_locals = self.variables.locals.len();
        let mut captured = IndexSet::new();
        let mut recursion = None;
        body.walk(&mut |term| match *term {
            Term::Node(node) if Some(node) == itself => recursion = Some(node),
            Term::Node(_) => {
                captured.insert(term);
            }
            Term::Local(local) if local < outer_locals => {
                captured.insert(term);
            }
            _ => {}
        });
        let values = self.operands(captured.iter().copied());

        let function = self.function_names.closure(&self.variables.owner);
        let constant = self.constants.next_closure(&function);
        let before = format!("run.closure({constant}, &[");
        self.closures.push(PendingClosure {
            function,
            constant,
            owner: self.variables.owner.clone(),
            outer_locals,
            parameters: self.written_names.parameters(lambda, arity),
            captured: captured.into_iter().zip(values.clone()).collect(),
            itself: recursion.map(|node| (node, self.node(node))),
            body,
        });
        RustExpression::list(before, values, "])")
    }

    /// Computes a term into a new variable, and returns that.
    fn variable_for(&mut self, term: &'a Term) -> String {
        let noun = self.term_noun(term);
        if matches!(term, Term::If(_) | Term::Let(_)) {
            let variable = self.variables.names.variable(&noun);
            self.block(&variable, term, BlockType::Word);
            variable
        } else {
            let expression = self.expression(term);
            self.bind(&noun, &expression)
        }
    }

    /// Writes the statements for the operands of a term, and returns its last step.
    fn expression(&mut self, term: &'a Term) -> RustExpression {
        match term {
            _ if term.is_literal() => RustExpression::plain(self.operand(term)),
            Term::Constant(_)
            | Term::Node(_)
            | Term::Local(_)
            | Term::Has(..)
            | Term::If(_)
            | Term::Let(_) => RustExpression::plain(self.operand(term)),
            Term::Part(whole, selector) => {
                let whole = self.operand(whole);
                RustExpression::plain(self.part(&whole, *selector))
            }
            Term::Construct(maker, arguments) => {
                let before = format!("run.heap.node({}, &[", self.constants.head(*maker));
                RustExpression::list(before, self.operands(arguments), "])")
            }
            Term::Sequence(elements) => {
                RustExpression::list("run.heap.sequence(&[", self.operands(elements), "])")
            }
            Term::Interpolate(parts) => {
                RustExpression::list("run.interpolate(&[", self.operands(parts), "])").fallible()
            }
            Term::Map(entries) => self.map(entries),
            Term::Builtin(operation, operands) => builtin(*operation, self.operands(operands)),
            Term::Call(function, arguments) => self.function_call(*function, arguments),
            Term::Lambda { parameters, body, .. } => self.closure(term, *parameters, body, None),
            Term::Apply(_, arguments) => {
                self.arities.insert(arguments.len());
                let function = function_names::application(arguments.len());
                let before = format!("run.call_closure(move |run| {function}(");
                let arguments = starting_with(&["run"], self.operands(term.operands()));
                RustExpression::list(before, arguments, "))").fallible()
            }
            Term::NoMatch(_) => RustExpression::plain("None::<Word>").fallible(),
        }
    }

    fn part(&mut self, whole: &str, selector: Selector) -> String {
        match selector {
            Selector::Argument(maker, index) => {
                format!(
                    "run.heap.argument({whole}, {}, {index})",
                    self.constants.head(maker)
                )
            }
            Selector::Element(index) => format!("run.heap.element({whole}, {index})"),
            Selector::Rest => format!("run.heap.rest({whole})"),
        }
    }

    /// A map is the union of maps of one entry, so it is undefined if a key is repeated.
    fn map(&mut self, entries: &'a [(Term, Term)]) -> RustExpression {
        let Some((first, rest)) = entries.split_first() else {
            return RustExpression::plain("Word::EMPTY_MAP");
        };
        let mut map = self.map_entry(first);
        for entry in rest {
            let earlier = self.bind("map", &map);
            let entry = self.map_entry(entry);
            let entry = self.bind("entry", &entry);
            map = builtin(Builtin::Union, vec![earlier, entry]);
        }
        map
    }

    fn map_entry(&mut self, (key, value): &'a (Term, Term)) -> RustExpression {
        RustExpression::list("run.heap.entry(", self.operands([key, value]), ")")
    }

    /// A call of a function of the specification, or of the host.
    fn function_call(&mut self, id: FunctionId, arguments: &'a [Term]) -> RustExpression {
        if self.automata.flows.functions[id].is_some() {
            self.used_functions.insert(id);
            return self.call(&self.function_names.functions[id].clone(), arguments);
        }
        let name = &self.spec.functions[id].name;
        let host = self.program.hosts.position(|host| host.name == *name);
        let constant = self.constants.host(name, host.unwrap_or_default().raw());
        let before = format!("run.host({constant}, &[");
        RustExpression::list(before, self.operands(arguments), "])").fallible()
    }
}

/// Conditions and branches.
impl<'w, 'a> BodyWriter<'w, 'a> {
    /// The condition that a constraint holds.
    pub fn constraint(&mut self, constraint: &'a Constraint) -> RustCondition {
        match &constraint.test {
            Test::Defined(node) => RustCondition::unequal(&self.node(*node), "Word::SPOILED"),
            Test::Holds(term, _) => self.condition(term),
        }
    }

    /// Writes the `If`s and `Let`s at the top of a term, and has `write_branch` write each branch.
    /// An `else` needs no block of its own, so the arms of a long `match` do not nest.
    pub fn branches(
        &mut self,
        mut term: &'a Term,
        leaving: Leaving,
        write_branch: WriteBranch<'_, 'w, 'a>,
    ) {
        let outer_locals = self.variables.locals.len();
        loop {
            match term {
                Term::If(parts) => {
                    let [condition, then, otherwise] = &**parts;
                    self.condition(condition).open_if(self.code);
                    self.in_block(|writer| {
                        deeper(|| writer.branches(then, Leaving::Early, write_branch));
                    });
                    self.code.close();
                    term = otherwise;
                }
                Term::Let(parts) => {
                    let [value, body] = &**parts;
                    let variable = match value {
                        Term::Node(_) | Term::Local(_) => self.operand(value),
                        _ => deeper(|| self.variable_for(value)),
                    };
                    self.variables.locals.push(variable);
                    term = body;
                }
                _ => break,
            }
        }
        write_branch(self, term, leaving);
        self.variables.locals.truncate(outer_locals);
    }

    /// The condition that a term is true. A spoiled value counts as false, since some constraint
    /// has failed or is going to.
    fn condition(&mut self, term: &'a Term) -> RustCondition {
        deeper(|| match term {
            Term::Constant(Constant::Boolean(truth)) => RustCondition::constant(*truth),
            Term::Has(subject, outline) => {
                let subject = self.operand(subject);
                RustCondition::is_true(self.outline_test(&subject, *outline))
            }
            Term::Builtin(Builtin::Equal, sides) if let [left, right] = &sides[..] => {
                let compares_words = is_atom(left) || is_atom(right);
                let left = self.operand(left);
                let right = self.operand(right);
                if compares_words {
                    RustCondition::equal(&left, &right)
                } else {
                    RustCondition::equal(&format!("run.heap.equal({left}, {right})"), "Word::TRUE")
                }
            }
            // The second test only reads, so its statements may run before the first is known.
            Term::If(parts) if term.is_pattern_test() => {
                let both = self.condition(&parts[0]).and(self.condition(&parts[1]));
                if both.test_count() <= MOST_TESTS {
                    return both;
                }
                let variable = self.variables.names.variable("matches");
                both.write(self.code, &format!("let {variable} = "), ";");
                RustCondition::is_true(variable)
            }
            Term::If(_) | Term::Let(_) => {
                let variable = self.variables.names.variable("holds");
                self.block(&variable, term, BlockType::Bool);
                RustCondition::is_true(variable)
            }
            _ => RustCondition::equal(&self.operand(term), "Word::TRUE"),
        })
    }

    fn outline_test(&mut self, subject: &str, outline: Outline) -> String {
        match outline {
            Outline::Constructor(id) => {
                format!(
                    "{subject}.has_head({})",
                    self.constants.head(Maker::Constructor(id))
                )
            }
            Outline::Length(length) => format!("run.has_length({subject}, {length})"),
            Outline::NotEmpty => format!("run.has_elements({subject})"),
        }
    }

    /// Gives a variable the value of the branch that is taken, by a block that is labelled with the
    /// variable's name.
    fn block(&mut self, variable: &str, term: &'a Term, block_type: BlockType) {
        if has_branches(term) {
            self.code.open(format!("let {variable} = '{variable}:"));
        } else {
            self.code.open(format!("let {variable} ="));
        }
        let jump = format!("break '{variable} ");
        let mut write_branch = |writer: &mut Self, branch: &'a Term, leaving| {
            let (before, after) = match leaving {
                Leaving::Early => (jump.as_str(), ";"),
                Leaving::AtEnd => ("", ""),
            };
            match (branch, block_type) {
                (Term::NoMatch(_), _) => writer.code.line("return None;"),
                (_, BlockType::Word) => writer.expression(branch).write(writer.code, before, after),
                (_, BlockType::Bool) => writer.condition(branch).write(writer.code, before, after),
            }
        };
        self.in_block(|writer| writer.branches(term, Leaving::AtEnd, &mut write_branch));
        self.code.close_with(";");
    }
}

fn builtin(operation: Builtin, operands: Vec<String>) -> RustExpression {
    let before = format!("run.apply(Builtin::{operation:?}, [");
    RustExpression::list(before, operands, "])").fallible()
}

/// Whether a term is a literal that is equal to no word but its own.
fn is_atom(term: &Term) -> bool {
    match term {
        Term::Constant(Constant::Integer(integer)) => is_small(*integer),
        Term::Constant(Constant::Boolean(_)) => true,
        Term::Construct(_, arguments) => arguments.is_empty(),
        _ => false,
    }
}

/// Whether an `If` follows the `Let`s at the top of a term.
fn has_branches(mut term: &Term) -> bool {
    while let Term::Let(parts) = term {
        term = &parts[1];
    }
    matches!(term, Term::If(_))
}
