//! The Rust API: loading a specification, and translating with it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use neats_runtime::diagnostics::wording::nearest;
use neats_runtime::program::{HostId, Program};
use neats_runtime::translate::{Statistics, Translation};
use neats_runtime::{Code, Diagnostic, Errors, Options, Sink, Source, Value};

use crate::lower::Detail;
use crate::model::{Function, Specification};
use crate::pipeline::{self, Checked, Prepared};

/// A function that the embedding program supplies to a specification.
type HostFunction = Arc<dyn Fn(&[Value]) -> Result<Value, String> + Send + Sync>;

/// Loads a specification with a chosen output grammar, or with functions that Rust supplies.
///
/// ```
/// use neats::{Loader, Source, Value};
///
/// let grammar = r#"
///     token <word ^Text> = r"[a-z]+";
///     function shout(T: Text): Text;
///     nonterminal <cry ^Text>;
///     <cry ^shout(W)> ::= <word ^W>;
/// "#;
/// let translator = Loader::new()
///     .function("shout", |arguments| {
///         let loud = arguments[0].to_string().to_uppercase();
///         Ok(Value::Text(loud.into()))
///     })
///     .load_str("cry.eag", grammar)?;
/// assert_eq!(translator.translate_to_string(&Source::new("input", "help"))?, "HELP\n");
/// # Ok::<(), neats::Errors>(())
/// ```
#[derive(Clone, Default)]
pub struct Loader {
    target: Option<String>,
    functions: IndexMap<String, HostFunction>,
}

/// A loaded specification. It serves any number of inputs, from any number of threads.
pub struct Translator {
    program: Program,
    /// The functions that the program calls, indexed by [`HostId`].
    functions: Vec<HostFunction>,
    warnings: Vec<Diagnostic>,
}

/// The form in which the caller takes the output.
#[derive(PartialEq)]
enum Delivery {
    /// One call of a sink for each symbol.
    Symbols,
    Text,
}

impl Loader {
    /// A loader for the default output grammar, with no functions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the output grammar.
    #[must_use]
    pub fn target(mut self, name: impl Into<String>) -> Self {
        self.target = Some(name.into());
        self
    }

    /// Supplies a function that the specification declares without a body.
    ///
    /// It is called only where its value is needed, perhaps more than once, and must give the same
    /// answer for the same arguments. An `Err`, or a value outside the declared domain, is an error
    /// in the input.
    #[must_use]
    pub fn function(
        mut self,
        name: impl Into<String>,
        function: impl Fn(&[Value]) -> Result<Value, String> + Send + Sync + 'static,
    ) -> Self {
        self.functions.insert(name.into(), Arc::new(function));
        self
    }

    /// Loads a file. The files that it uses are found beside it.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Translator, Errors> {
        pipeline::with_large_stack(|| {
            let checked = pipeline::check_file(path.as_ref())?;
            self.make_translator(checked)
        })
    }

    /// Loads a text, which messages call `name`. The files that it uses are found in the current
    /// folder.
    pub fn load_str(&self, name: &str, text: &str) -> Result<Translator, Errors> {
        pipeline::with_large_stack(|| {
            let checked = pipeline::check(Source::new(name, text), None, None)?;
            self.make_translator(checked)
        })
    }

    /// Lowers a specification for the chosen output grammar, and gives it the supplied functions.
    fn make_translator(&self, mut checked: Checked) -> Result<Translator, Errors> {
        // Only all the grammars together can tell whether `allow circular` deserves a warning.
        if checked.spec.allow_circular.is_some() {
            checked = checked.analysed()?;
        }
        let Prepared { spec, lowered, warnings, .. } =
            checked.lower(self.target.as_deref(), &[], Detail::Lean)?;
        let program = lowered.program;
        let functions = self.host_functions(&spec, &program)?;
        Ok(Translator { program, functions, warnings })
    }

    /// The supplied functions in the order of the program's hosts. It is an error to supply one
    /// that is not declared, and not to supply one that the program calls.
    fn host_functions(
        &self,
        spec: &Specification,
        program: &Program,
    ) -> Result<Vec<HostFunction>, Errors> {
        let declared: Vec<&Function> = spec
            .functions
            .iter()
            .filter(|function| function.body.is_none())
            .collect();
        let declaration_of = |name: &str| declared.iter().find(|function| function.name == name);

        let mut errors = Vec::new();
        for name in self.functions.keys() {
            if declaration_of(name).is_none() {
                errors.push(undeclared_function(name, &declared));
            }
        }

        let mut functions = Vec::new();
        for host in &program.hosts {
            let Some(function) = declaration_of(&host.name) else {
                continue;
            };
            match self.functions.get(&function.name) {
                Some(supplied) => functions.push(Arc::clone(supplied)),
                None => errors.push(pipeline::unsupplied(spec, function)),
            }
        }

        if errors.is_empty() {
            Ok(functions)
        } else {
            Err(Errors::new(errors))
        }
    }
}

/// The error for a supplied function that is none of those that are `declared` without a body.
fn undeclared_function(name: &str, declared: &[&Function]) -> Diagnostic {
    let message = format!("the specification declares no function `{name}` without a body");
    let error = Diagnostic::new(Code::UnsuppliedFunction, message);
    match nearest(name, declared.iter().map(|function| function.name.as_str())) {
        Some(similar) => error.help(format!("did you mean `{similar}`?")),
        None => error,
    }
}

impl Translator {
    /// Loads a file, with its default output grammar. [`Loader`] has more choices.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Errors> {
        Loader::new().load(path)
    }

    /// Loads a text, which messages call `name`.
    pub fn load_str(name: &str, text: &str) -> Result<Self, Errors> {
        Loader::new().load_str(name, text)
    }

    /// The warnings that `neats check` would show.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Gives each output symbol to the sink, and returns the start symbol's synthesized attributes.
    /// If the input is rejected the sink is not called at all.
    pub fn translate(&self, input: &Source, sink: &mut impl Sink) -> Result<Vec<Value>, Errors> {
        self.translate_with(input, &Options::default(), sink)
    }

    /// Like [`translate`](Self::translate), with inherited attributes or other limits.
    pub fn translate_with(
        &self,
        input: &Source,
        options: &Options,
        sink: &mut impl Sink,
    ) -> Result<Vec<Value>, Errors> {
        let translation = self.run(input, options, Delivery::Symbols)?;
        Ok(translation.deliver(sink))
    }

    /// Translates an input to the text that `neats run` would print.
    pub fn translate_to_string(&self, input: &Source) -> Result<String, Errors> {
        self.translate_to_string_with(input, &Options::default())
    }

    /// Like [`translate_to_string`](Self::translate_to_string), with inherited attributes or other
    /// limits.
    pub fn translate_to_string_with(
        &self,
        input: &Source,
        options: &Options,
    ) -> Result<String, Errors> {
        let translation = self.run(input, options, Delivery::Text)?;
        Ok(translation.into_string())
    }

    /// Runs the program on an input, with the supplied functions as its host.
    fn run(
        &self,
        input: &Source,
        options: &Options,
        delivery: Delivery,
    ) -> Result<Translation, Errors> {
        let mut host =
            |function: HostId, arguments: &[Value]| self.functions[function.index()](arguments);
        let as_text = delivery == Delivery::Text;
        let mut statistics = Statistics::default();
        self.program
            .translate(input, options, &mut host, as_text, &mut statistics)
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader")
            .field("target", &self.target)
            .field("functions", &self.functions.keys())
            .finish()
    }
}

impl fmt::Debug for Translator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Translator")
            .field("start", &self.program.interfaces[self.program.start].name)
            .finish_non_exhaustive()
    }
}
