//! Writes a translator as a Rust module that depends on `neats-runtime` alone.

mod closures;
mod code;
mod interface;
mod layout;
pub mod package;
mod script;
mod terms;
mod types;
mod visits;

use std::path::Path;

use neats_runtime::built::{Layout, Tables};
use neats_runtime::{Code, Diagnostic};

use self::code::{RustText, remark};
pub use self::script::Build;
use self::terms::Writer;
use self::visits::Visits;
use crate::pipeline::Prepared;
use crate::plan::{Automata, Unplanned};

/// What every file that is written here starts with, after the sign for a comment.
const MARK: &str = "Written by `neats build`";

pub struct Module {
    pub text: String,
    /// Says that it carries the DAG evaluator alone, if it does.
    pub warning: Option<Diagnostic>,
}

pub fn module(prepared: Prepared, grammar: &Path) -> Module {
    let Prepared { spec, flows, lowered, .. } = prepared;
    let mut program = lowered.program;
    let automata = Automata::new(&spec, &flows, &program.plans.raw);
    let (mut code, file) = (
        RustText::default(),
        grammar.file_name().unwrap_or_default().to_string_lossy(),
    );
    code.line(format!(
        "// {MARK} from {}. Building again replaces this file.",
        remark(&file)
    ));
    if let Err(why) = automata {
        code.line(format!("// It carries the DAG evaluator, because {why}."));
    }
    code.gap();
    code.line("#[allow(unused_imports)]");
    code.line("pub use self::generated::*;");
    code.gap();
    code.line("#[rustfmt::skip]");
    code.line(
        "#[allow(dead_code, missing_docs, unused_imports, unused_variables, clippy::all, clippy::pedantic)]",
    );
    code.open("mod generated");
    code.line("use std::fmt;");
    code.gap();
    code.line("use neats_runtime::built::typed::{self, Known, Typed};");
    code.line("use neats_runtime::built::{AMBIGUOUS, Builtin, Head, Node, Run, Translator, Word, no_host};");
    code.line("use neats_runtime::{Errors, Options, Source, Value};");
    interface::write(&mut code, &spec, &flows, &program);

    code.gap();
    let root = if automata.is_ok() {
        "Some(root)"
    } else {
        "None"
    };
    code.line(format!(
        "static TRANSLATOR: Translator = Translator::new(TABLES, {root});"
    ));
    let layout = automata.as_ref().map_or(Layout::default(), |automata| {
        let layout = layout::layout(automata, &mut program);
        let mut out = Writer::new(&mut code, &spec, &flows, &mut program);
        Visits { out: &mut out, automata, layout: &layout }.write();
        out.finish();
        layout
    });
    code.gap();
    code.line(
        "// The scanner, the parser, the constants, and the rules as the DAG evaluator runs them.",
    );
    code.data("TABLES", &Tables { program, layout }.to_bytes());
    code.close("");

    let warning = automata.err().map(|why| {
        let message = format!("the translator carries the DAG evaluator, because {why}");
        let warning = Diagnostic::new(Code::NotPlanned, message)
            .note("it gives the same results, at the speed of `neats run`");
        match spec
            .allow_circular
            .filter(|_| why == Unplanned::AllowsCircular)
        {
            Some(span) => warning.label(spec.sources.locate(span), ""),
            None => warning,
        }
    });
    Module { text: code.text, warning }
}
