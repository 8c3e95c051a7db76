//! Writes the planned visits as Rust functions.
//!
//! After this pass the module has a function for each entry, plan and called nonterminal, and for
//! each function and `fn` that those use. Functions, variables and constants are named after what
//! the specification calls them.
//!
//! ```text
//! <sum ^LEFT + RIGHT> ::= (add) <sum ^LEFT> "+" <number ^RIGHT>;
//!
//! fn plan_sum_add(run: &mut Run<'_>, node: Node) -> Option<[Word; 1]> {
//!     let [left] = visit_sum(run, run.child(node, 1))?;
//!     let right = run.integer(node, 2);
//!     let sum = run.apply(Builtin::Add, [left, right])?;
//!     Some([sum])
//! }
//! ```

mod conditions;
mod constants;
mod entries;
mod function_names;
mod functions;
mod node_names;
mod phrase;
mod plans;
mod statements;
mod terms;
mod writer;
mod written_names;

use neats_runtime::built::Layout;
use neats_runtime::program::Program;

use self::writer::BodyWriter;
use super::code::RustText;
use crate::plan::Automata;

/// Writes `root` and all that it needs. The literals are added to the heap of the program.
pub(super) fn write(
    code: &mut RustText,
    automata: &Automata<'_>,
    layout: &Layout,
    program: &mut Program,
) {
    let mut writer = BodyWriter::new(code, automata, program);
    entries::write_root(&mut writer);
    for entry in automata.dispatches.indices() {
        entries::write_entry(&mut writer, entry);
    }
    for plan in automata.plans.indices() {
        plans::write_plan(&mut writer, layout, plan);
    }
    for (&nonterminal, steps) in &automata.called {
        plans::write_called(&mut writer, nonterminal, steps);
    }
    functions::write_used(&mut writer);
    writer.constants.declare(writer.code);
}
