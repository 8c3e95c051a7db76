//! Writes the public functions of a module, which hand their work to its `TRANSLATOR`.

use neats_runtime::program::Program;

use super::converted_values;
use super::types::RustTypes;
use crate::flow::Flows;
use crate::generate::code::{RustText, starting_with};
use crate::generate::names::{PrivateNames, position_noun};
use crate::model::{Position, Specification};

/// The variables and functions that the bodies of the public functions use.
const RESERVED: &[&str] = &[
    "input",
    "options",
    "host",
    "sink",
    "given",
    "known",
    "consult",
    "no_host",
    "translate_with",
    "translate_to_string_with",
];

/// A parameter that a translating function has besides the input and the options.
#[derive(Clone)]
struct RustParameter {
    name: String,
    rust_type: String,
    /// Whether the function that does the work must declare it with `mut`.
    is_mutable: bool,
}

/// What `translate` and `translate_to_string` have in common.
struct SharedParameters {
    /// The inherited attributes of the start symbol.
    inherited: Vec<RustParameter>,
    has_host: bool,
}

impl RustParameter {
    fn new(name: impl Into<String>, rust_type: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            rust_type: rust_type.into(),
            is_mutable: false,
        }
    }

    fn declaration(&self) -> String {
        format!("{}: {}", self.name, self.rust_type)
    }
}

impl SharedParameters {
    fn parameters(&self) -> Vec<RustParameter> {
        let mut parameters = self.inherited.clone();
        if self.has_host {
            parameters.push(RustParameter::new("host", "&mut impl Host"));
        }
        parameters
    }

    /// Writes the first statements of a body, and returns the first arguments for `TRANSLATOR`.
    fn prepare(&self, code: &mut RustText) -> [&'static str; 3] {
        let to_value = |parameter: &RustParameter| format!("Typed::to_value(&{})", parameter.name);
        let values: Vec<_> = self.inherited.iter().map(to_value).collect();
        code.list("let given = (options, [", &values, "]);");
        if !self.has_host {
            return ["input", "given", "&mut no_host"];
        }
        code.line("let mut known = Known::default();");
        let host = "&mut |function, values| consult(host, &mut known, function.index(), values)";
        ["input", "given", host]
    }
}

/// Writes `translate_to_string` and `translate`, each with its variant that takes options.
pub(super) fn write_translate(
    code: &mut RustText,
    types: &mut RustTypes<'_>,
    spec: &Specification,
    flows: &Flows,
    program: &Program,
) {
    let signature = &flows.signatures[spec.start];
    let mut names = PrivateNames::avoiding(RESERVED);
    let parameter = |position: &Position| {
        let name = names.variable(&position_noun(&spec.domains, position));
        RustParameter::new(name, types.of_position(position, "inherited"))
    };
    let shared = SharedParameters {
        inherited: signature.inherited.iter().map(parameter).collect(),
        has_host: !program.hosts.is_empty(),
    };
    let result_type = |position| types.of_position(position, "synthesized");
    let results: Vec<_> = signature.synthesized.iter().map(result_type).collect();

    code.gap();
    code.line("/// Returns the text that `neats run` prints.");
    begin_pair(code, "translate_to_string", &shared.parameters(), "String");
    let arguments = shared.prepare(code);
    code.list("TRANSLATOR.text(", &arguments.map(String::from), ")");
    code.close();

    code.gap();
    code.line("/// Returns the synthesized attributes of the start symbol.");
    let mut parameters = shared.parameters();
    let sink = if flows.target.is_some() {
        code.line("/// The sink is given each output symbol of an accepted input.");
        let sink = RustParameter::new("sink", "impl FnMut(Symbol)");
        parameters.push(RustParameter { is_mutable: true, ..sink });
        "|symbol, known| Symbol::read(symbol, known).map(&mut sink)"
    } else {
        "|_, _| Some(())"
    };
    begin_pair(code, "translate", &parameters, &tuple(&results));
    let attributes = tuple(&converted_values(results.len()));
    let closures = [sink.into(), format!("|values, known| Some({attributes})")];
    let arguments = starting_with(&shared.prepare(code), closures);
    code.list("TRANSLATOR.symbols(", &arguments, ")");
    code.close();
}

/// Writes `command`, which is the whole of a built program.
pub(super) fn write_command(code: &mut RustText) {
    let parameters = [
        "name: &'static str".into(),
        "words: impl IntoIterator<Item = std::ffi::OsString>".into(),
    ];
    code.gap();
    code.line("/// Does what `neats run` does with the words of a command line.");
    code.line("/// The first of the words is the path of the program.");
    code.list(
        "pub fn command(",
        &parameters,
        ") -> std::process::ExitCode {",
    );
    code.line("TRANSLATOR.command(name, words)");
    code.close();
}

/// Writes a function with the usual limits, and opens the body of the one that takes options.
fn begin_pair(code: &mut RustText, name: &str, parameters: &[RustParameter], result: &str) {
    let after = format!(") -> Result<{result}, Errors> {{");

    let declarations = parameters.iter().map(RustParameter::declaration);
    let declarations = starting_with(&["input: &Source"], declarations);
    let arguments = parameters.iter().map(|parameter| parameter.name.clone());
    let arguments = starting_with(&["input", "&Options::default()"], arguments);
    code.list(format!("pub fn {name}("), &declarations, &after);
    code.list(format!("{name}_with("), &arguments, ")");
    code.close();

    let mut declarations = vec!["input: &Source".into(), "options: &Options".into()];
    for parameter in parameters {
        let mutability = if parameter.is_mutable { "mut " } else { "" };
        declarations.push(format!("{mutability}{}", parameter.declaration()));
    }
    code.gap();
    code.line(format!(
        "/// Like [`{name}`], with the limits of the options."
    ));
    code.list(format!("pub fn {name}_with("), &declarations, &after);
}

/// One item stands for itself, and any other number of items for their tuple.
fn tuple(items: &[String]) -> String {
    match items {
        [only] => only.clone(),
        _ => format!("({})", items.join(", ")),
    }
}
