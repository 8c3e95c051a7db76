//! What every expression of a specification can refer to: its domains, constructors and functions.

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::Code;
use neats_runtime::values::names::Names;
use rustc_hash::FxHashMap;

use super::unifier::Unifier;
use crate::model::{ConstructorId, Domain, DomainId, Domains, FunctionId, Specification};
use crate::problems::{Problem, Problems};
use crate::sources::Span;
use crate::syntax::tree::Word;

/// The global names of a specification, and the state that all steps of the check share.
pub struct Environment {
    pub problems: Problems,
    pub unifier: Unifier,
    pub domain_names: IndexMap<String, DomainId>,
    /// The constructors and functions, which share the names that start with a small letter.
    pub callees: IndexMap<String, DeclaredCallee>,
    pub functions: IndexVec<FunctionId, FunctionHeading>,
    /// For each field name, the declared tuples that have it.
    pub fields: IndexMap<String, Vec<DeclaredField>>,
    /// The key domains of written maps. They can be checked only when all domains are complete.
    pub unchecked_keys: Vec<Comparison>,
    pub ignore_case: bool,
    /// Under `ignore case`, each name constant as it is written, and its place.
    pub name_constants: Vec<(Span, String)>,
    /// Whether the expressions are values for the start symbol, and no part of the specification.
    pub is_for_argument: bool,
    /// How many bytes of `match` arms have been copied for their further patterns.
    pub copied_arm_bytes: usize,
}

/// What a declared name that starts with a small letter stands for.
#[derive(Clone, Copy)]
pub enum Callee {
    Constructor(ConstructorId),
    Function(FunctionId),
}

/// A constructor or function, and the place of its name in its declaration.
#[derive(Clone, Copy)]
pub struct DeclaredCallee {
    pub callee: Callee,
    pub span: Span,
}

/// The domains that a constructor or function takes and gives.
pub struct CalleeType {
    pub parameters: Vec<DomainId>,
    pub result: DomainId,
}

/// What the callers of a declared function know of it.
#[derive(Clone)]
pub struct FunctionHeading {
    /// The name and domain of each parameter.
    pub parameters: Vec<(String, DomainId)>,
    pub result: DomainId,
}

/// A named field of a declared tuple.
#[derive(Clone, Copy)]
pub struct DeclaredField {
    pub tuple: DomainId,
    pub index: usize,
}

/// A place where values of a domain are compared, so that they must not hold functions.
pub struct Comparison {
    pub domain: DomainId,
    pub span: Span,
    /// Why they are compared, as the label of the error.
    pub reason: &'static str,
}

impl Comparison {
    pub fn of_keys(domain: DomainId, span: Span) -> Self {
        Self { domain, span, reason: "the keys of a map are compared" }
    }
}

impl Environment {
    /// An environment in which no name is declared.
    pub fn new(problems: Problems, domains: Domains) -> Self {
        Self {
            problems,
            unifier: Unifier::new(domains),
            domain_names: IndexMap::new(),
            callees: IndexMap::new(),
            functions: IndexVec::new(),
            fields: IndexMap::new(),
            unchecked_keys: Vec::new(),
            ignore_case: false,
            name_constants: Vec::new(),
            is_for_argument: false,
            copied_arm_bytes: 0,
        }
    }

    /// Rebuilds the environment in which a specification was checked.
    pub fn of(spec: &Specification) -> Self {
        let mut env = Self::new(Problems::default(), spec.domains.clone());
        env.problems.sources = spec.sources.clone();
        env.ignore_case = spec.lexicon.ignore_case;

        for (id, domain) in spec.domains.all.iter_enumerated() {
            if let Domain::Named { name, .. } = domain {
                env.domain_names.entry(name.clone()).or_insert(id);
            }
            env.declare_fields(id);
        }
        for (id, constructor) in spec.domains.constructors.iter_enumerated() {
            let callee = Callee::Constructor(id);
            let declared = DeclaredCallee { callee, span: constructor.span };
            env.callees.insert(constructor.name.clone(), declared);
        }
        for function in &spec.functions {
            let id = env.functions.push(FunctionHeading {
                parameters: function.parameters.clone(),
                result: function.result,
            });
            let declared = DeclaredCallee { callee: Callee::Function(id), span: function.span };
            env.callees.insert(function.name.clone(), declared);
        }
        env
    }

    /// Interns the name constants in the order of their places.
    pub fn constant_names(&mut self) -> Names {
        self.name_constants.sort_unstable();
        let mut names = Names::default();
        for (_, written) in &self.name_constants {
            names.intern_ignoring_case(written);
        }
        names
    }

    /// Enters the named fields of a domain, if it is a tuple.
    pub fn declare_fields(&mut self, tuple: DomainId) {
        let Domain::Tuple(fields) = &self.unifier.domains.all[tuple] else {
            return;
        };
        for (index, field) in fields.iter().enumerate() {
            if let Some(name) = &field.name {
                let declared = self.fields.entry(name.clone()).or_default();
                declared.push(DeclaredField { tuple, index });
            }
        }
    }

    /// Enters the name of a constructor or function, or reports that it is taken.
    pub fn declare_callee(&mut self, name: &Word, callee: Callee) {
        let Some(other) = self.callees.get(&name.text) else {
            let declared = DeclaredCallee { callee, span: name.span };
            self.callees.insert(name.text.clone(), declared);
            return;
        };

        // Names are not entered in the order of writing, but the error belongs at the later one.
        let mut places = [other.span, name.span];
        if other.span.file == name.span.file {
            places.sort();
        }
        let [first, second] = places;
        self.problems
            .duplicate(format_args!("`{}`", name.text), second, first);
    }

    pub fn callee_names(&self) -> impl Iterator<Item = &str> {
        self.callees.keys().map(String::as_str)
    }

    pub fn type_of(&self, callee: Callee) -> CalleeType {
        match callee {
            Callee::Constructor(id) => {
                let constructor = &self.unifier.domains.constructors[id];
                CalleeType {
                    parameters: constructor.parameters.clone(),
                    result: constructor.union,
                }
            }
            Callee::Function(id) => {
                let heading = &self.functions[id];
                let parameters = heading
                    .parameters
                    .iter()
                    .map(|&(_, domain)| domain)
                    .collect();
                CalleeType { parameters, result: heading.result }
            }
        }
    }

    /// Reports every name but `_` that stands twice in a list. `what` says what the names are.
    pub fn check_distinct<'a>(&mut self, what: &str, names: impl Iterator<Item = &'a Word>) {
        let mut first_places = FxHashMap::default();
        for name in names.filter(|name| name.text != "_") {
            let first = *first_places.entry(&name.text).or_insert(name.span);
            if first != name.span {
                let what = format!("the {what} `{}`", name.text);
                self.problems.duplicate(what, name.span, first);
            }
        }
    }

    /// Checks the key domains that have been written since the last call.
    pub fn check_keys(&mut self) {
        for comparison in std::mem::take(&mut self.unchecked_keys) {
            self.check_comparable(comparison);
        }
    }

    /// Reports a comparison of values that can hold functions.
    pub fn check_comparable(&mut self, Comparison { domain, span, reason }: Comparison) {
        if self.unifier.holds_functions(domain) {
            let domain = self.unifier.describe(domain);
            let message = format!("values of `{domain}` cannot be compared");
            let problem = Problem::new(Code::FunctionsCompared, span, message)
                .label(reason)
                .note("they are, or can hold, functions");
            self.problems.add(problem);
        }
    }
}
