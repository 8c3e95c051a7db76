//! The state of writing the functions of a module, and the statements that they are made of.

use indexmap::IndexSet;
use neats_runtime::program::Program;
use rustc_hash::FxHashMap;

use super::constants::Constants;
use super::function_names::FunctionNames;
use super::written_names::WrittenNames;
use crate::flow::{NodeId, Term};
use crate::generate::code::{RustText, starting_with};
use crate::generate::names::PrivateNames;
use crate::model::{FunctionId, Specification};
use crate::plan::{Automata, Visit, members};

/// The variables that the generated functions have for their own purposes.
const RESERVED: &[&str] = &[
    "run",
    "node",
    "handle",
    "mark",
    "closure",
    "arguments",
    "inherited",
    "production",
    "fits",
    "trial",
    "tried",
];

/// Writes the functions of one module, and collects what their bodies use.
pub(super) struct BodyWriter<'w, 'a> {
    pub code: &'w mut RustText,
    pub spec: &'a Specification,
    pub automata: &'a Automata<'a>,
    pub program: &'w mut Program,
    pub function_names: FunctionNames,
    pub written_names: WrittenNames<'a>,
    pub constants: Constants<'a>,
    /// The functions of the specification that the code so far calls.
    pub used_functions: IndexSet<FunctionId>,
    /// The `fn`s that the code so far makes. The index of each is the number of its body.
    pub closures: Vec<PendingClosure<'a>>,
    /// The numbers of arguments with which the code so far calls closures.
    pub arities: IndexSet<usize>,
    pub variables: Variables<'a>,
}

/// The variables of the function that is being written.
pub(super) struct Variables<'a> {
    /// What the specification calls the function. Its closures are named after that.
    pub owner: String,
    pub names: PrivateNames,
    /// The variable for each [`Term::Node`].
    pub nodes: FxHashMap<NodeId, String>,
    /// The variable for each [`Term::Local`] in scope.
    pub locals: Vec<String>,
    /// The variables of the rules by their values, which are nodes or parts of nodes.
    pub in_rules: FxHashMap<&'a Term, &'a str>,
}

/// A `fn`, whose body is written after the function that makes it.
#[derive(Clone)]
pub(super) struct PendingClosure<'a> {
    /// The name of the function for the body, and that of the constant for its number.
    pub function: String,
    pub constant: String,
    /// The [`Variables::owner`] of the function that makes it.
    pub owner: String,
    /// How many locals are in scope around the `fn`. Its parameters are the next ones.
    pub outer_locals: usize,
    pub parameters: Vec<&'a str>,
    /// The nodes and locals that are the closure's fields, with their names outside it.
    pub captured: Vec<(&'a Term, String)>,
    /// The node that is the closure itself, with its name, if the body uses it.
    pub itself: Option<(NodeId, String)>,
    pub body: &'a Term,
}

/// A Rust expression, in the three pieces that [`RustText::list`] takes.
pub(super) struct RustExpression {
    before: String,
    items: Vec<String>,
    after: &'static str,
    /// Whether it gives an `Option`, of which `None` ends the function.
    can_fail: bool,
}

/// How a value leaves the function or block whose result it is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leaving {
    /// More code follows, so it takes a `return` or a `break`.
    Early,
    /// It is the last expression.
    AtEnd,
}

impl Variables<'_> {
    pub fn new(owner: &str) -> Self {
        Self {
            owner: owner.into(),
            names: PrivateNames::avoiding(RESERVED),
            nodes: FxHashMap::default(),
            locals: Vec::new(),
            in_rules: FxHashMap::default(),
        }
    }
}

impl RustExpression {
    /// An expression that is never broken into lines.
    pub fn plain(text: impl Into<String>) -> Self {
        Self::list(text, Vec::new(), "")
    }

    pub fn list(before: impl Into<String>, items: Vec<String>, after: &'static str) -> Self {
        Self { before: before.into(), items, after, can_fail: false }
    }

    /// Says that the expression gives an `Option`.
    pub fn fallible(self) -> Self {
        Self { can_fail: true, ..self }
    }

    /// Writes the expression's value between two texts.
    pub fn write(&self, code: &mut RustText, prefix: &str, suffix: &str) {
        let question_mark = if self.can_fail { "?" } else { "" };
        self.write_as_is(code, prefix, &format!("{question_mark}{suffix}"));
    }

    fn write_as_is(&self, code: &mut RustText, prefix: &str, suffix: &str) {
        let Self { before, items, after, .. } = self;
        code.list(
            format!("{prefix}{before}"),
            items,
            format!("{after}{suffix}"),
        );
    }
}

impl<'w, 'a> BodyWriter<'w, 'a> {
    pub fn new(
        code: &'w mut RustText,
        automata: &'a Automata<'a>,
        program: &'w mut Program,
    ) -> Self {
        Self {
            code,
            spec: automata.spec,
            automata,
            program,
            function_names: FunctionNames::new(automata),
            written_names: WrittenNames::new(automata.spec, automata.flows),
            constants: Constants::new(automata.spec, automata.flows.target),
            used_functions: IndexSet::new(),
            closures: Vec::new(),
            arities: IndexSet::new(),
            variables: Variables::new(""),
        }
    }

    /// Opens a function that returns an `Option` of `result`. It takes the run, then the `leading`
    /// parameters, and then a `Word` for each of the `words`.
    pub fn begin_function(&mut self, name: &str, leading: &[&str], words: &[String], result: &str) {
        let leading = [&["run: &mut Run<'_>"], leading].concat();
        let parameters = starting_with(&leading, word_parameters(words));
        let after = format!(") -> Option<{result}> {{");
        self.code.list(format!("fn {name}("), &parameters, after);
    }

    /// Opens the function of an entry or a plan. A first visit is given the phrase's node, and a
    /// later one the handle of its automaton. Any visit but the last returns such a handle, after
    /// the attributes.
    pub fn begin_visit(&mut self, name: &str, visit: Visit) {
        let phrase = match visit.before {
            None => "node: Node",
            Some(_) => "handle: Word",
        };
        let results = visit.yields.count_ones() + u32::from(!visit.is_last);
        let inherited = self.inherited(visit);
        self.begin_function(name, &[phrase], &inherited, &format!("[Word; {results}]"));
    }

    /// The variable for a node.
    pub fn node(&self, node: NodeId) -> String {
        self.variables.nodes[&node].clone()
    }

    /// The variables for the attributes that a visit is given. In every flow the inherited
    /// attributes are the first nodes.
    pub fn inherited(&self, visit: Visit) -> Vec<String> {
        members(visit.given)
            .map(|position| self.node(NodeId::new(position)))
            .collect()
    }

    /// Writes a `let` for a variable that has its name already.
    pub fn assign(&mut self, variable: &str, expression: &RustExpression) {
        expression.write(self.code, &format!("let {variable} = "), ";");
    }

    /// Writes a `let` for a new variable that is named after `noun`, and returns the variable.
    pub fn bind(&mut self, noun: &str, expression: &RustExpression) -> String {
        let variable = self.variables.names.variable(noun);
        self.assign(&variable, expression);
        variable
    }

    /// Makes an expression's value the result of the function.
    pub fn return_value(&mut self, expression: &RustExpression, leaving: Leaving) {
        let (keyword, semicolon) = match leaving {
            Leaving::Early => ("return ", ";"),
            Leaving::AtEnd => ("", ""),
        };
        if expression.can_fail {
            expression.write_as_is(self.code, keyword, semicolon);
        } else {
            let prefix = format!("{keyword}Some(");
            expression.write_as_is(self.code, &prefix, &format!("){semicolon}"));
        }
    }

    /// Writes the inside of a block, whose variables' names are free again after it.
    pub fn in_block(&mut self, write: impl FnOnce(&mut Self)) {
        let start = self.variables.names.begin_block();
        write(self);
        self.variables.names.end_block(start);
    }
}

/// The declarations of parameters of the type `Word`.
pub(super) fn word_parameters(names: &[String]) -> impl Iterator<Item = String> {
    names.iter().map(|name| format!("{name}: Word"))
}
