//! Rust for expressions and functions.
//!
//! Whatever may allocate or fail is a statement of its own. What is left of a term is a Rust expression that
//! only reads, and so can stand anywhere. A node is `n3`, a parameter `p0`, and any other value `t7`.

use indexmap::{IndexMap, IndexSet};
use neats_runtime::deeper;
use neats_runtime::program::Program;
use neats_runtime::values::word::{Head, Word};

use super::closures::Closure;
use super::code::{RustText, remark, snake_case};
use crate::flow::{Flows, Outline, Selector, Term};
use crate::lower;
use crate::model::{Builtin, Constant, FunctionId, Specification};

/// A longer expression gets a name.
const LONG: usize = 48;

pub(super) struct Writer<'w, 'a> {
    pub code: &'w mut RustText,
    pub spec: &'a Specification,
    flows: &'a Flows,
    pub program: &'w mut Program,
    constants: IndexMap<&'a Term, Word>,
    /// The functions that the code so far calls.
    functions: IndexSet<FunctionId>,
    pub closures: Vec<Closure<'a>>,
    /// The numbers of arguments with which closures are called.
    pub arities: IndexSet<usize>,
    pub locals: Vec<String>,
    temporaries: usize,
}

/// A literal that equals no other word.
fn is_atom(term: &Term) -> bool {
    match term {
        Term::Constant(Constant::Integer(integer)) => {
            Word::small_integer(*integer).signed() == *integer
        }
        Term::Construct(_, parts) => parts.is_empty(),
        _ => matches!(term, Term::Constant(Constant::Boolean(_))),
    }
}

pub(super) fn parameters(names: impl IntoIterator<Item = String>) -> Vec<String> {
    names
        .into_iter()
        .map(|name| format!("{name}: Word"))
        .collect()
}

pub(super) fn after(first: &[&str], rest: Vec<String>) -> Vec<String> {
    first
        .iter()
        .map(|&first| first.into())
        .chain(rest)
        .collect()
}

impl<'w, 'a> Writer<'w, 'a> {
    pub fn new(
        code: &'w mut RustText,
        spec: &'a Specification,
        flows: &'a Flows,
        program: &'w mut Program,
    ) -> Self {
        let (constants, functions, closures, arities, locals) = Default::default();
        Self {
            code,
            spec,
            flows,
            program,
            constants,
            functions,
            closures,
            arities,
            locals,
            temporaries: 0,
        }
    }

    /// Starts a function that takes the run and then these parameters.
    pub fn begin(&mut self, about: &str, name: &str, parameters: Vec<String>, result: &str) {
        self.temporaries = 0;
        self.code.gap();
        self.code.line(format!("// {}", remark(about)));
        let parameters = after(&["run: &mut Run<'_>"], parameters);
        self.code.list(
            format!("fn {name}("),
            &parameters,
            format!(") -> Option<{result}> {{"),
        );
    }

    fn temporary(&mut self) -> String {
        self.temporaries += 1;
        format!("t{}", self.temporaries)
    }

    pub fn bind(&mut self, before: impl AsRef<str>, items: &[String], after: &str) -> String {
        let name = self.temporary();
        self.code.list(
            format!("let {name} = {}", before.as_ref()),
            items,
            format!("{after};"),
        );
        name
    }

    pub fn values(&mut self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<String> {
        terms.into_iter().map(|term| self.value(term)).collect()
    }

    /// The value of a position, where a rule may give none.
    pub fn position(&mut self, term: Option<&'a Term>) -> String {
        term.map_or("Word::SPOILED".into(), |term| self.value(term))
    }

    pub fn value(&mut self, term: &'a Term) -> String {
        let expression = deeper(|| self.expression(term));
        if expression.len() > LONG {
            self.bind(expression, &[], "")
        } else {
            expression
        }
    }

    fn expression(&mut self, term: &'a Term) -> String {
        let (before, after) = match term {
            Term::Constant(_) => return self.constant(term),
            _ if term.is_literal() => return self.constant(term),
            Term::Node(node) => return format!("n{}", node.index()),
            Term::Local(local) => return self.locals[*local].clone(),
            Term::Part(whole, part) => return self.part(whole, *part),
            Term::Has(..) => return format!("Word::boolean({})", self.test(term)),
            Term::If(_) | Term::Let(_) => return self.labelled(term, Self::value),
            Term::Map(entries) => return self.map(entries),
            Term::Builtin(operation, operands) => {
                let operands = self.values(operands);
                return self.apply(*operation, operands);
            }
            Term::NoMatch(_) => return self.bind("None::<Word>?", &[], ""),
            Term::Lambda { parameters, body, .. } => return self.closure(*parameters, body, None),
            Term::Apply(..) => return self.application(term.operands()),
            Term::Construct(maker, _) => (
                format!("run.heap.node(Head({}), &[", maker.head(self.spec).0),
                "])",
            ),
            Term::Sequence(_) => ("run.heap.sequence(&[".into(), "])"),
            Term::Interpolate(_) => ("run.interpolate(&[".into(), "])?"),
            Term::Call(function, arguments) if self.flows.functions[*function].is_some() => {
                self.functions.insert(*function);
                return self.call(&self.function_name(*function), arguments);
            }
            Term::Call(function, _) => {
                let host = self
                    .program
                    .hosts
                    .position(|host| host.name == self.spec.functions[*function].name);
                (
                    format!("run.host({}, &[", host.unwrap_or_default().raw()),
                    "])?",
                )
            }
        };
        let operands = self.values(term.operands());
        self.bind(before, &operands, after)
    }

    pub fn call(&mut self, name: &str, arguments: &'a [Term]) -> String {
        let arguments = after(&["run"], self.values(arguments));
        self.bind(format!("run.call(move |run| {name}("), &arguments, "))?")
    }

    fn constant(&mut self, term: &'a Term) -> String {
        let entry = self.constants.entry(term);
        let name = format!("K{}", entry.index());
        entry.or_insert_with(|| lower::literal(self.spec, &mut self.program.heap, term));
        name
    }

    fn part(&mut self, whole: &'a Term, part: Selector) -> String {
        let whole = self.value(whole);
        match part {
            Selector::Argument(maker, index) => {
                format!(
                    "run.heap.argument({whole}, Head({}), {index})",
                    maker.head(self.spec).0
                )
            }
            Selector::Element(index) => format!("run.heap.element({whole}, {index})"),
            Selector::Rest => format!("run.heap.rest({whole})"),
        }
    }

    fn apply(&mut self, operation: Builtin, mut operands: Vec<String>) -> String {
        let last = operands.last().map_or("Word::TRUE".into(), String::clone);
        operands.resize(3, last);
        self.bind(
            format!("run.apply(Builtin::{operation:?}, ["),
            &operands,
            "])?",
        )
    }

    fn map(&mut self, entries: &'a [(Term, Term)]) -> String {
        let mut map = None;
        for (key, value) in entries {
            let sides = self.values([key, value]);
            let entry = self.bind("run.heap.entry(", &sides, ")");
            map = Some(map.map_or(entry.clone(), |map| {
                self.apply(Builtin::Union, vec![map, entry])
            }));
        }
        map.unwrap_or_default()
    }

    /// A block whose value is that of the branch that is taken.
    fn labelled(&mut self, term: &'a Term, leaf: fn(&mut Self, &'a Term) -> String) -> String {
        let name = self.temporary();
        self.code.open(format!("let {name} = '{name}:"));
        self.branches(term, &mut |writer, term| {
            let value = leaf(writer, term);
            writer.code.line(format!("break '{name} {value};"));
        });
        self.code.close(";");
        name
    }

    /// The code that `leaf` writes must not run on, so a long `match` does not nest.
    pub fn branches(&mut self, mut term: &'a Term, leaf: &mut dyn FnMut(&mut Self, &'a Term)) {
        let scope = self.locals.len();
        loop {
            term = match term {
                Term::If(three) => {
                    let condition = self.test(&three[0]);
                    self.code.open(format!("if {condition}"));
                    deeper(|| self.branches(&three[1], leaf));
                    self.code.close("");
                    &three[2]
                }
                Term::Let(two) => {
                    let value = self.value(&two[0]);
                    let local = if value.contains('(') {
                        self.bind(value, &[], "")
                    } else {
                        value
                    };
                    self.locals.push(local);
                    &two[1]
                }
                _ => break leaf(self, term),
            };
        }
        self.locals.truncate(scope);
    }

    /// A condition as a `bool`. What is spoiled is false: some constraint has failed, or will.
    pub fn test(&mut self, term: &'a Term) -> String {
        deeper(|| match term {
            Term::Constant(Constant::Boolean(truth)) => truth.to_string(),
            Term::Has(subject, outline) => {
                let subject = self.value(subject);
                match *outline {
                    Outline::Constructor(id) => {
                        format!("{subject}.has_head(Head({}))", Head::of(id).0)
                    }
                    Outline::Length(length) => {
                        format!("run.heap.has_length({subject}, {length}, false)")
                    }
                    Outline::NotEmpty => format!("run.heap.has_length({subject}, 1, true)"),
                }
            }
            Term::Builtin(Builtin::Equal, sides) if sides.iter().any(is_atom) => {
                self.values(sides).join(" == ")
            }
            Term::Builtin(Builtin::Equal, sides) => {
                format!(
                    "run.heap.equal({}) == Word::TRUE",
                    self.values(sides).join(", ")
                )
            }
            Term::If(three) if term.is_pattern_test() => {
                let both = format!("{} && {}", self.test(&three[0]), self.test(&three[1]));
                if both.len() > LONG {
                    self.bind(both, &[], "")
                } else {
                    both
                }
            }
            Term::If(_) | Term::Let(_) => self.labelled(term, Self::test),
            _ => format!("{} == Word::TRUE", self.value(term)),
        })
    }

    pub fn give(&mut self, term: &'a Term) {
        let value = self.value(term);
        self.code.line(format!("return Some({value});"));
    }

    fn function_name(&self, id: FunctionId) -> String {
        format!(
            "function_{}_{}",
            snake_case(&self.spec.functions[id].name),
            id.index()
        )
    }

    /// A function that calls itself last is a loop.
    fn function(&mut self, id: FunctionId, body: &'a Term) {
        let function = &self.spec.functions[id];
        self.locals = (0..function.parameters.len())
            .map(|index| format!("p{index}"))
            .collect();
        let (names, about) = (self.locals.clone(), format!("function {}", function.name));
        self.begin(
            &about,
            &self.function_name(id),
            parameters(names.clone()),
            "Word",
        );
        let is_loop = calls_last(body, id);
        if is_loop {
            self.code
                .list("let mut arguments: [Word; _] = [", &names, "];");
            self.code.open("for _ in 0..Run::ROUNDS");
            self.code.line("run.tick()?;");
            self.code.list("let [", &names, "] = arguments;");
        }
        self.branches(body, &mut |writer, term| match term {
            Term::Call(callee, arguments) if *callee == id => {
                let arguments = writer.values(arguments);
                writer.code.list("arguments = [", &arguments, "];");
                writer.code.line("continue;");
            }
            _ => writer.give(term),
        });
        if is_loop {
            self.code.close("");
            self.code.line("run.give_up()");
        }
        self.code.close("");
    }

    /// Writes the functions and constants that the code so far uses.
    pub fn finish(mut self) {
        let (mut functions, mut closures) = (0, 0);
        loop {
            if let Some(&id) = self.functions.get_index(functions) {
                self.flows.functions[id]
                    .iter()
                    .for_each(|body| self.function(id, body));
                functions += 1;
            } else if closures < self.closures.len() {
                self.closure_body(closures);
                closures += 1;
            } else {
                break self.applications();
            }
        }
        if !self.constants.is_empty() {
            self.code.gap();
        }
        for (index, &word) in self.constants.values().enumerate() {
            let line = format!(
                "const K{index}: Word = Word({:#x}); // {}",
                word.0,
                remark(&self.program.heap.brief(word))
            );
            self.code.line(line.trim_end());
        }
    }
}

fn calls_last(term: &Term, function: FunctionId) -> bool {
    deeper(|| match term {
        Term::If(three) => three[1..].iter().any(|branch| calls_last(branch, function)),
        Term::Let(two) => calls_last(&two[1], function),
        _ => matches!(term, Term::Call(callee, _) if *callee == function),
    })
}
