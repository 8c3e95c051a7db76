//! Writes a translator as a Rust module that depends on `neats-runtime` alone.
//!
//! After this pass nothing of the specification is needed to run the translator. The module
//! compiles without warnings whatever the specification calls things, and the same specification
//! always gives the same text.
//!
//! ```text
//! domain Sign = plus | minus;        pub fn translate(input: &Source) -> Result<domains::Sign, …>
//! nonterminal <sign ^Sign>;          pub mod domains { pub enum Sign { Plus, Minus } }
//! <sign ^plus>  ::= (up) "+";        fn visit_sign(run: &mut Run<'_>, node: Node) -> …
//! <sign ^minus> ::= (down) "-";      fn plan_sign_up(…)   fn plan_sign_down(…)
//!                                    const TABLES: &[u8] = b"…";
//! ```
//!
//! `interface` writes the public items, and `visits` the private functions that evaluate.

mod code;
mod interface;
mod layout;
mod names;
pub mod package;
mod script;
mod visits;

use std::path::Path;

use neats_runtime::built::{Layout, Tables};
use neats_runtime::{Code, Diagnostic};

use self::code::{RustText, remark};
pub use self::script::Build;
use crate::model::Specification;
use crate::pipeline::Prepared;
use crate::plan::{Automata, Unplanned};

/// What every file that is written here starts with, after the sign for a comment.
const MARK: &str = "Written by `neats build`";

/// The lints that a generated module need not satisfy.
const ALLOWED_LINTS: [&str; 6] = [
    "dead_code",
    "missing_docs",
    "unused_imports",
    "unused_variables",
    "clippy::all",
    "clippy::pedantic",
];

const IMPORTS: [&str; 3] = [
    "use neats_runtime::built::typed::{self, Known, Typed};",
    "use neats_runtime::built::{AMBIGUOUS, Builtin, Head, Node, Run, Translator, Word, no_host};",
    "use neats_runtime::{Errors, Options, Source, Value};",
];

/// The Rust source of a translator.
pub struct Module {
    pub text: String,
    /// The warning that the translator has only the DAG evaluator, if that is so.
    pub warning: Option<Diagnostic>,
}

/// Writes the module for a specification, whose first file is `grammar`.
pub fn module(prepared: Prepared, grammar: &Path) -> Module {
    let Prepared { spec, flows, lowered, .. } = prepared;
    let mut program = lowered.program;
    let automata = Automata::new(&spec, &flows, &program.plans.raw);
    let unplanned = automata.as_ref().err().copied();

    let mut code = RustText::default();
    begin_module(&mut code, grammar, unplanned);
    interface::write(&mut code, &spec, &flows, &program);

    code.gap();
    let layout = if let Ok(automata) = &automata {
        code.line("static TRANSLATOR: Translator = Translator::new(TABLES, Some(root));");
        let layout = layout::lay_out(automata, &mut program);
        visits::write(&mut code, automata, &layout, &mut program);
        layout
    } else {
        code.line("static TRANSLATOR: Translator = Translator::new(TABLES, None);");
        Layout::default()
    };

    code.gap();
    code.comment("The scanner, the parser, the constants, and the rules for the DAG evaluator.");
    code.data("TABLES", &Tables { program, layout }.to_bytes());
    code.close();

    let warning = unplanned.map(|reason| unplanned_warning(&spec, reason));
    Module { text: code.text, warning }
}

/// Writes the first comment, and opens the inner module. Attributes can stand on that, whereas a
/// file that is used by `include!` can have none of its own.
fn begin_module(code: &mut RustText, grammar: &Path, unplanned: Option<Unplanned>) {
    let file = remark(&grammar.file_name().unwrap_or_default().to_string_lossy());
    code.line(format!(
        "// {MARK} from {file}. Building again replaces this file."
    ));
    if let Some(reason) = unplanned {
        code.line(format!(
            "// It carries the DAG evaluator, because {reason}."
        ));
    }

    code.gap();
    code.line("#[allow(unused_imports)]");
    code.line("pub use self::generated::*;");
    code.gap();
    code.line("#[rustfmt::skip]");
    code.line(format!("#[allow({})]", ALLOWED_LINTS.join(", ")));
    code.open("mod generated");
    code.line("use std::fmt;");
    code.gap();
    for import in IMPORTS {
        code.line(import);
    }
}

fn unplanned_warning(spec: &Specification, reason: Unplanned) -> Diagnostic {
    let message = format!("the translator carries the DAG evaluator, because {reason}");
    let warning = Diagnostic::new(Code::NotPlanned, message)
        .note("it gives the same results, at the speed of `neats run`");
    match (reason, spec.allow_circular) {
        (Unplanned::AllowsCircular, Some(span)) => warning.label(spec.sources.locate(span), ""),
        _ => warning,
    }
}
