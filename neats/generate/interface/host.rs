//! Writes the trait `Host`, and the function by which the translator calls its methods.

use neats_runtime::program::{HostId, Program};

use super::converted_values;
use super::types::RustTypes;
use crate::generate::code::{RustText, remark, starting_with};
use crate::generate::names::PublicNames;
use crate::model::{Function, Specification};

/// A method of the trait that the translator may call.
struct Method {
    id: HostId,
    name: String,
    arity: usize,
}

pub(super) fn write(
    code: &mut RustText,
    types: &mut RustTypes<'_>,
    spec: &Specification,
    program: &Program,
) {
    code.gap();
    code.line("/// The functions that the specification declares without a body. Each may be");
    code.line("/// called more often than its value is needed, and must give the same answer");
    code.line("/// for the same arguments.");
    code.open("pub trait Host");
    let mut names = PublicNames::default();
    let mut methods = Vec::new();
    for function in &spec.functions {
        if function.body.is_some() {
            continue;
        }
        let name = names.snake(&function.name);
        declare_method(code, types, function, &name);
        if let Some(id) = program.hosts.position(|host| host.name == function.name) {
            methods.push(Method { id, name, arity: function.parameters.len() });
        }
    }
    code.close();

    write_consult(code, &methods);
}

fn declare_method(code: &mut RustText, types: &mut RustTypes<'_>, function: &Function, name: &str) {
    let mut names = PublicNames::default();
    let mut parameters = vec!["&mut self".into()];
    for (parameter, domain) in &function.parameters {
        let rust_type = types.of(*domain, parameter);
        parameters.push(format!("{}: {rust_type}", names.snake(parameter)));
    }
    let result = types.of(function.result, &function.name);

    let spelling = remark(&function.name);
    code.line(format!(
        "/// `{spelling}`. An `Err` is an error in the input."
    ));
    let after = format!(") -> Result<{result}, String>;");
    code.list(format!("fn {name}("), &parameters, after);
}

/// Writes the function that calls a method by its number, with values that have no Rust type yet.
fn write_consult(code: &mut RustText, methods: &[Method]) {
    let parameters = [
        "host: &mut impl Host",
        "known: &mut Known",
        "function: usize",
        "values: &[Value]",
    ]
    .map(String::from);
    code.gap();
    code.list("fn consult(", &parameters, ") -> Result<Value, String> {");
    code.open("match function");
    for Method { id, name, arity } in methods {
        let before = format!("{} => typed::answer(|| Some(Host::{name}(", id.index());
        let arguments = starting_with(&["host"], converted_values(*arity));
        code.list(before, &arguments, "))),");
    }
    code.line("_ => typed::answer::<bool>(|| None),");
    code.close();
    code.close();
}
