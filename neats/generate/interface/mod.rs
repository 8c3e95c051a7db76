//! Writes what a Rust program sees of a built translator: its functions, its host, its output
//! symbols and the types of its domains.
//!
//! Programs are written against these items, so their names and types must not change.
//!
//! ```text
//! nonterminal <sum !base: Integer ^Integer>;     pub fn translate(
//! output code;                                       input: &Source,
//! terminal <push !Integer>;                          base: i64,
//!                                                    sink: impl FnMut(Symbol),
//!                                                ) -> Result<i64, Errors>
//!                                                pub enum Symbol { Push(i64), Text(Arc<str>) }
//! ```

mod copies;
mod declarations;
mod entry_points;
mod holding;
mod host;
mod nesting;
mod records;
mod symbols;
mod types;

use neats_runtime::program::Program;

use self::types::RustTypes;
use super::code::RustText;
use crate::flow::Flows;
use crate::model::Specification;

/// A domain without a name is named after its first use, so the order of these steps shows in the
/// names of the types.
pub(super) fn write(code: &mut RustText, spec: &Specification, flows: &Flows, program: &Program) {
    let mut types = RustTypes::new(&spec.domains);
    entry_points::write_translate(code, &mut types, spec, flows, program);
    if program.hosts.is_empty() {
        entry_points::write_command(code);
    } else {
        host::write(code, &mut types, spec, program);
    }
    if let Some(target) = flows.target {
        symbols::write(code, &mut types, spec, &spec.outputs[target]);
    }
    types.write(code);
}

/// The expressions that convert the first `count` elements of the slice `values`.
fn converted_values(count: usize) -> Vec<String> {
    (0..count)
        .map(|index| format!("known.get(values.get({index})?)?"))
        .collect()
}
