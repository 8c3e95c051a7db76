//! The passes in order, from the text of a specification to a program.

use std::path::Path;

use neats_runtime::diagnostics::Class;
use neats_runtime::diagnostics::decode;
use neats_runtime::diagnostics::wording::{list, nearest};
use neats_runtime::parse::Syntax;
use neats_runtime::{Code, Diagnostic, Errors, Source};

use crate::analysis;
use crate::check::{self, Outcome};
use crate::flow::Flows;
use crate::lower::{self, Detail, Lowered};
use crate::model::{Function, OutputId, Specification};
use crate::tables::{self, TableReport};

/// A specification without errors, unless it is circular.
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

/// Runs passes on a stack that has room for the deepest nesting that the notation allows.
pub(crate) fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    // The whole stack counts against a cap on memory, so it is no larger than it must be.
    const ROOM: usize = 48 << 20;
    stacker::maybe_grow(ROOM / 2, ROOM, work)
}

pub(crate) fn check_file(path: &Path) -> Result<Checked, Errors> {
    let (source, warning) = decode::read_file(path, check::MAX_FILE)?;
    check(source, path.parent(), warning)
}

pub(crate) fn check(
    source: Source,
    folder: Option<&Path>,
    warning: Option<Diagnostic>,
) -> Result<Checked, Errors> {
    let mut diagnostics = Vec::from_iter(warning);
    let (outcome, found) = check::specification(source, folder);
    diagnostics.extend(found);
    let spec = match outcome {
        Outcome::Correct(spec) => spec,
        Outcome::FaultyAttributes(spec) => {
            return Err(joined(&spec, diagnostics, tables::syntax(&spec).1));
        }
        Outcome::FaultyRules(spec) => {
            return Err(joined(&spec, diagnostics, tables::pattern_errors(&spec)));
        }
        Outcome::Nothing => return Err(Errors::new(diagnostics)),
    };
    let (tables, found) = tables::syntax(&spec);
    diagnostics.extend(found);
    sort(&spec, &mut diagnostics);
    match tables.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)) {
        Some((syntax, tables)) => Ok(Checked { spec, syntax, tables, warnings: diagnostics }),
        None => Err(Errors::new(diagnostics)),
    }
}

/// The messages so far, and the errors that a later pass has found in a faulty specification.
fn joined(
    spec: &Specification,
    mut diagnostics: Vec<Diagnostic>,
    later: Vec<Diagnostic>,
) -> Errors {
    diagnostics.extend(later.into_iter().filter(Diagnostic::is_error));
    sort(spec, &mut diagnostics);
    Errors::new(diagnostics)
}

fn sort(spec: &Specification, diagnostics: &mut [Diagnostic]) {
    diagnostics.sort_by_cached_key(|diagnostic| {
        diagnostic.location().map(|at| {
            (
                spec.sources.files.position(|file| file == at.source()),
                at.range().start,
            )
        })
    });
}

/// A warning about how a file was read concerns every command; the others only `check`.
pub(crate) fn is_about_a_file(warning: &Diagnostic) -> bool {
    warning.class() == Some(Class::Files)
}

pub(crate) fn without_advice(errors: Errors) -> Errors {
    Errors::new(
        errors
            .into_vec()
            .into_iter()
            .filter(|one| one.is_error() || is_about_a_file(one))
            .collect(),
    )
}

impl Prepared {
    /// Makes sure that the program can run with this many `--in` values and no host.
    pub fn self_contained(self, values: usize) -> Result<Self, Errors> {
        let program = &self.lowered.program;
        let hosts = self
            .spec
            .functions
            .iter()
            .filter(|function| program.hosts.iter().any(|host| host.name == function.name));
        let mut errors: Vec<_> = hosts
            .map(|function| unsupplied(&self.spec, function))
            .collect();
        errors.extend(
            (values != program.parameters.len()).then(|| program.wrong_number_of_values(values)),
        );
        if errors.is_empty() {
            Ok(self)
        } else {
            Err(Errors::new(errors))
        }
    }
}

impl Checked {
    /// How many inherited attributes the start symbol has with that output grammar.
    pub fn inherited(&self, target: Option<&str>) -> Result<usize, Errors> {
        let output = output_grammar(&self.spec, target)?
            .map(|id| &self.spec.outputs[id].signatures[self.spec.start]);
        Ok(output
            .into_iter()
            .chain([&self.spec.nonterminals[self.spec.start].signature])
            .map(|its| its.inherited.len())
            .sum())
    }

    /// Tests every grammar of the specification for circularity.
    pub fn analysed(mut self) -> Result<Self, Errors> {
        self.accept(analysis::test_all(&self.spec, &self.syntax))?;
        Ok(self)
    }

    /// Adds what the analysis has found to the warnings, and fails with them all if there is an error.
    pub fn accept(&mut self, found: Vec<Diagnostic>) -> Result<(), Errors> {
        self.warnings.extend(found);
        if self.warnings.iter().any(Diagnostic::is_error) {
            Err(Errors::new(self.warnings.clone()))
        } else {
            Ok(())
        }
    }

    /// The rules in normal form with an output grammar, unless it or the input grammar is circular.
    pub fn flows(&mut self, target: Option<&str>) -> Result<Flows, Errors> {
        let flows = Flows::new(&self.spec, output_grammar(&self.spec, target)?);
        self.accept(analysis::test_target(&self.spec, &self.syntax, &flows))
            .map_err(without_advice)?;
        Ok(flows)
    }

    /// `values` are expressions for the start symbol's first inherited attributes.
    pub fn lower(
        mut self,
        target: Option<&str>,
        values: &[String],
        detail: Detail,
    ) -> Result<Prepared, Errors> {
        let flows = self.flows(target)?;
        let Self { spec, syntax, warnings, .. } = self;
        let mut presets = Vec::new();
        for (value, position) in values.iter().zip(&flows.signatures[spec.start].inherited) {
            let expr = check::argument(&spec, &Source::new("--in", value), position.domain)
                .map_err(Errors::new)?;
            presets.push(flows.closed(&spec, &expr));
        }
        let lowered = lower::lower(&spec, &flows, syntax, &presets, detail);
        if presets.len() < values.len() {
            return Err(lowered.program.wrong_number_of_values(values.len()).into());
        }
        Ok(Prepared { spec, flows, lowered, warnings })
    }
}

/// The output grammar of that name, or else the default one.
pub(crate) fn output_grammar(
    spec: &Specification,
    name: Option<&str>,
) -> Result<Option<OutputId>, Errors> {
    let Some(name) = name else {
        return Ok(spec.default_output);
    };
    spec.outputs
        .position(|output| output.name == name)
        .map(Some)
        .ok_or_else(|| {
            let names: Vec<_> = spec
                .outputs
                .iter()
                .map(|output| format!("`{}`", output.name))
                .collect();
            let help = match nearest(name, spec.outputs.iter().map(|output| &*output.name)) {
                Some(near) => format!("did you mean `{near}`?"),
                None if names.is_empty() => "this specification has no output grammar".into(),
                None => format!("this specification has {}", list(&names, "and")),
            };
            Diagnostic::new(
                Code::UnknownOutputGrammar,
                format!("there is no output grammar `{name}`"),
            )
            .help(help)
            .into()
        })
}

/// The error for a function without a body that nobody supplies.
pub(crate) fn unsupplied(spec: &Specification, function: &Function) -> Diagnostic {
    Diagnostic::new(
        Code::UnsuppliedFunction,
        format!(
            "the function `{}` has no body, and no program supplies it",
            function.name
        ),
    )
    .label(spec.sources.locate(function.span), "")
    .help("give it a body, or supply it from Rust with `Loader::function`")
}
