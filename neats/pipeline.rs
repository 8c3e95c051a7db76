//! The passes in order, from the text of a specification to a program.
//!
//! | Pass | Makes | Called by |
//! |---|---|---|
//! | `load` | The declarations of all files, in one sequence | `model` |
//! | `expand` | Plain rules | `model` |
//! | `check` | The model, with every name resolved and every expression typed | `model` |
//! | `tables` | The scanner and the parser | `check` |
//! | `flow` | The rules in normal form, for one output grammar | `Checked::lower` |
//! | `analysis` | The verdict on circularity | `Checked::lower` |
//! | `lower` | The program | `Checked::lower` |

use std::path::Path;

use neats_runtime::diagnostics::wording::{list, nearest};
use neats_runtime::diagnostics::{Class, decode};
use neats_runtime::parse::Syntax;
use neats_runtime::{Code, Diagnostic, Errors, Source};

use crate::check::{self, Outcome};
use crate::flow::Flows;
use crate::lower::{self, Detail, Lowered};
use crate::model::{Function, OutputId, Specification};
use crate::problems::Problems;
use crate::tables::{self, TableReport};
use crate::{analysis, expand, load};

/// A specification that has no errors, except that it may be circular.
pub(crate) struct Checked {
    pub spec: Specification,
    pub syntax: Syntax,
    pub tables: TableReport,
    pub warnings: Vec<Diagnostic>,
}

/// A specification, lowered for one of its output grammars.
pub(crate) struct Prepared {
    pub spec: Specification,
    pub flows: Flows,
    pub lowered: Lowered,
    pub warnings: Vec<Diagnostic>,
}

/// Runs the passes that make the model. `folder` is where `use` looks for files.
pub(crate) fn model(source: Source, folder: Option<&Path>) -> (Outcome, Vec<Diagnostic>) {
    let mut problems = Problems::default();
    let Some(declarations) = load::declarations(source, folder, &mut problems) else {
        return (Outcome::Nothing, problems.finish());
    };
    let expanded = expand::specification(declarations);
    check::specification(&expanded, problems)
}

/// Makes the model and its tables. `warning` is about how the source was decoded.
pub(crate) fn check(
    source: Source,
    folder: Option<&Path>,
    warning: Option<Diagnostic>,
) -> Result<Checked, Errors> {
    let mut diagnostics = Vec::from_iter(warning);

    let (outcome, found) = model(source, folder);
    diagnostics.extend(found);
    let spec = match outcome {
        Outcome::Correct(spec) => spec,
        Outcome::FaultyAttributes(spec) => {
            let (_, found) = tables::syntax(&spec);
            return Err(joined(&spec, diagnostics, found));
        }
        Outcome::FaultyRules(spec) => {
            return Err(joined(&spec, diagnostics, tables::pattern_errors(&spec)));
        }
        Outcome::Nothing => return Err(Errors::new(diagnostics)),
    };

    let (tables, found) = tables::syntax(&spec);
    diagnostics.extend(found);
    sort_by_place(&spec, &mut diagnostics);
    match tables {
        Some((syntax, tables)) if !has_errors(&diagnostics) => {
            Ok(Checked { spec, syntax, tables, warnings: diagnostics })
        }
        _ => Err(Errors::new(diagnostics)),
    }
}

impl Checked {
    /// Makes the program for the output grammar `target`, unless that or the input grammar is
    /// circular. `values` are expressions for the start symbol's first inherited attributes.
    pub fn lower(
        mut self,
        target: Option<&str>,
        values: &[String],
        detail: Detail,
    ) -> Result<Prepared, Errors> {
        let flows = Flows::new(&self.spec, output_grammar(&self.spec, target)?);

        let found = analysis::test_target(&self.spec, &self.syntax, &flows);
        self.accept(found).map_err(without_advice)?;

        let Self { spec, syntax, warnings, .. } = self;
        let mut presets = Vec::new();
        for (value, position) in values.iter().zip(&flows.signatures[spec.start].inherited) {
            let source = Source::new("--in", value);
            let expr = check::argument(&spec, &source, position.domain).map_err(Errors::new)?;
            presets.push(flows.closed(&spec, &expr));
        }

        let lowered = lower::lower(&spec, &flows, syntax, &presets, detail);
        if presets.len() < values.len() {
            return Err(lowered.program.wrong_number_of_values(values.len()).into());
        }
        Ok(Prepared { spec, flows, lowered, warnings })
    }

    /// Tests every grammar of the specification for circularity.
    pub fn analysed(mut self) -> Result<Self, Errors> {
        self.accept(analysis::test_all(&self.spec, &self.syntax))?;
        Ok(self)
    }

    /// Adds what the analysis has found to the warnings, and fails with them all if there is an
    /// error among them.
    pub fn accept(&mut self, found: Vec<Diagnostic>) -> Result<(), Errors> {
        self.warnings.extend(found);
        if has_errors(&self.warnings) {
            return Err(Errors::new(self.warnings.clone()));
        }
        Ok(())
    }

    /// How many inherited attributes the start symbol has with the output grammar `target`.
    pub fn inherited(&self, target: Option<&str>) -> Result<usize, Errors> {
        let spec = &self.spec;
        let mut count = spec.nonterminals[spec.start].signature.inherited.len();
        if let Some(grammar) = output_grammar(spec, target)? {
            count += spec.outputs[grammar].signatures[spec.start].inherited.len();
        }
        Ok(count)
    }
}

impl Prepared {
    /// Makes sure that the program can run with this many `--in` values and no host.
    pub fn self_contained(self, values: usize) -> Result<Self, Errors> {
        let program = &self.lowered.program;
        let mut errors = Vec::new();
        for function in &self.spec.functions {
            if program.hosts.iter().any(|host| host.name == function.name) {
                errors.push(unsupplied(&self.spec, function));
            }
        }
        if values != program.parameters.len() {
            errors.push(program.wrong_number_of_values(values));
        }

        if !errors.is_empty() {
            return Err(Errors::new(errors));
        }
        Ok(self)
    }
}

/// Reads the specification in a file, and makes its model and tables.
pub(crate) fn check_file(path: &Path) -> Result<Checked, Errors> {
    let (source, warning) = decode::read_file(path, load::MAX_FILE)?;
    check(source, path.parent(), warning)
}

/// Runs passes on a stack that is large enough for the deepest nesting that the notation allows.
pub(crate) fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    // The whole stack counts against a cap on memory, so it is no larger than it must be.
    const STACK_SIZE: usize = 48 << 20;
    stacker::maybe_grow(STACK_SIZE / 2, STACK_SIZE, work)
}

/// The messages so far, and the errors that a later pass has found in a faulty specification.
fn joined(
    spec: &Specification,
    mut diagnostics: Vec<Diagnostic>,
    later: Vec<Diagnostic>,
) -> Errors {
    diagnostics.extend(later.into_iter().filter(Diagnostic::is_error));
    sort_by_place(spec, &mut diagnostics);
    Errors::new(diagnostics)
}

fn sort_by_place(spec: &Specification, diagnostics: &mut [Diagnostic]) {
    diagnostics.sort_by_cached_key(|diagnostic| {
        let place = diagnostic.location()?;
        let file = spec.sources.files.position(|file| file == place.source());
        Some((file, place.range().start))
    });
}

fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}

/// Whether a warning is about how a file was read. Every command shows these, and only
/// `neats check` shows the others.
pub(crate) fn is_about_a_file(warning: &Diagnostic) -> bool {
    warning.class() == Some(Class::Files)
}

/// Drops the warnings that only `neats check` shows.
pub(crate) fn without_advice(errors: Errors) -> Errors {
    let mut diagnostics = errors.into_vec();
    diagnostics.retain(|diagnostic| diagnostic.is_error() || is_about_a_file(diagnostic));
    Errors::new(diagnostics)
}

/// The output grammar of that name or, without a name, the default one.
fn output_grammar(spec: &Specification, name: Option<&str>) -> Result<Option<OutputId>, Errors> {
    let Some(name) = name else {
        return Ok(spec.default_output);
    };
    match spec.outputs.position(|output| output.name == name) {
        Some(grammar) => Ok(Some(grammar)),
        None => Err(unknown_output_grammar(spec, name).into()),
    }
}

fn unknown_output_grammar(spec: &Specification, name: &str) -> Diagnostic {
    let known = spec.outputs.iter().map(|output| output.name.as_str());
    let quoted: Vec<_> = known.clone().map(|name| format!("`{name}`")).collect();
    let help = match nearest(name, known) {
        Some(near) => format!("did you mean `{near}`?"),
        None if quoted.is_empty() => "this specification has no output grammar".into(),
        None => format!("this specification has {}", list(&quoted, "and")),
    };
    let message = format!("there is no output grammar `{name}`");
    Diagnostic::new(Code::UnknownOutputGrammar, message).help(help)
}

/// The error for a function that has no body and that no host supplies.
pub(crate) fn unsupplied(spec: &Specification, function: &Function) -> Diagnostic {
    let name = &function.name;
    let message = format!("the function `{name}` has no body, and no program supplies it");
    Diagnostic::new(Code::UnsuppliedFunction, message)
        .label(spec.sources.locate(function.span), "")
        .help("give it a body, or supply it from Rust with `Loader::function`")
}
