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
use crate::pipeline::{self, Checked};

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
///     .function("shout", |arguments| Ok(Value::Text(arguments[0].to_string().to_uppercase().into())))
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
    functions: Vec<HostFunction>,
    warnings: Vec<Diagnostic>,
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
    /// It is called only where its value is needed, perhaps more than once, and must give the same answer
    /// for the same arguments. An `Err`, or a value outside the declared domain, is an error in the input.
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
        pipeline::with_large_stack(|| self.finish(pipeline::check_file(path.as_ref())?))
    }

    /// Loads a text, which messages call `name`. The files that it uses are found in the current folder.
    pub fn load_str(&self, name: &str, text: &str) -> Result<Translator, Errors> {
        pipeline::with_large_stack(|| {
            self.finish(pipeline::check(Source::new(name, text), None, None)?)
        })
    }

    fn finish(&self, checked: Checked) -> Result<Translator, Errors> {
        // Only all the grammars together can tell whether `allow circular` deserves a warning.
        let checked = if checked.spec.allow_circular.is_some() {
            checked.analysed()?
        } else {
            checked
        };
        let prepared = checked.lower(self.target.as_deref(), &[], Detail::Lean)?;
        let (spec, program, warnings) =
            (prepared.spec, prepared.lowered.program, prepared.warnings);
        let declared = || {
            spec.functions
                .iter()
                .filter(|function| function.body.is_none())
        };
        let (mut functions, mut errors) = (Vec::new(), Vec::new());
        for name in self
            .functions
            .keys()
            .filter(|name| declared().all(|function| function.name != **name))
        {
            let mut error = Diagnostic::new(
                Code::UnsuppliedFunction,
                format!("the specification declares no function `{name}` without a body"),
            );
            error.help.extend(
                nearest(name, declared().map(|function| &*function.name))
                    .map(|near| format!("did you mean `{near}`?")),
            );
            errors.push(error);
        }
        for function in program
            .hosts
            .iter()
            .flat_map(|host| declared().find(|function| function.name == host.name))
        {
            match self.functions.get(&function.name) {
                Some(supplied) => functions.push(supplied.clone()),
                None => errors.push(pipeline::unsupplied(&spec, function)),
            }
        }
        if errors.is_empty() {
            Ok(Translator { program, functions, warnings })
        } else {
            Err(Errors::new(errors))
        }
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

    /// What `neats check` would warn of.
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
        Ok(self.translation(input, options, false)?.deliver(sink))
    }

    /// The text that `neats run` prints.
    pub fn translate_to_string(&self, input: &Source) -> Result<String, Errors> {
        self.translate_to_string_with(input, &Options::default())
    }

    /// Like [`translate_to_string`](Self::translate_to_string), with inherited attributes or other limits.
    pub fn translate_to_string_with(
        &self,
        input: &Source,
        options: &Options,
    ) -> Result<String, Errors> {
        Ok(self.translation(input, options, true)?.into_string())
    }

    fn translation(
        &self,
        input: &Source,
        options: &Options,
        as_text: bool,
    ) -> Result<Translation, Errors> {
        let mut host =
            |function: HostId, arguments: &[Value]| self.functions[function.index()](arguments);
        self.program.translate(
            input,
            options,
            &mut host,
            as_text,
            &mut Statistics::default(),
        )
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
