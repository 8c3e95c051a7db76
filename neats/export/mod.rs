//! A specification in another formalism: as Prolog clauses, as Scheme functions, or as equations.
//!
//! ```text
//! model ─ steps ─▶ shapes ─┬─────────────────▶ prolog
//!                          └─ functions ─┬───▶ scheme
//!                                        └───▶ equations
//! ```

mod equations;
mod formula;
mod functions;
mod grammar;
mod layout;
mod names;
mod prolog;
mod scheme;
mod shape;
mod steps;
mod tree;

use neats_runtime::{Errors, Source};

use self::grammar::{Context, Grammar};
use self::tree::Tree;
use crate::check;
use crate::lower::Detail;
use crate::pipeline::Checked;

/// What a grammar can be written as.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Formalism {
    /// One clause for each rule, for SWI-Prolog
    Prolog,
    /// One function for each synthesized position, for Guile
    Scheme,
    /// The same functions as Markdown
    Equations,
}

/// With an input, `values` are the start symbol's inherited attributes.
pub(crate) fn export(
    checked: Checked,
    formalism: Formalism,
    target: Option<&str>,
    input: Option<&Source>,
    values: &[String],
) -> Result<String, Errors> {
    let prepared = checked.lower(target, values, Detail::Complete)?;
    let (spec, program) = (&prepared.spec, &prepared.lowered.program);
    let positions = &prepared.flows.signatures[spec.start].inherited;
    let inherited = values.iter().zip(positions);
    let inherited = inherited.map(|(value, position)| {
        check::argument(spec, &Source::new("--in", value), position.domain)
    });
    let inherited = inherited
        .collect::<Result<Vec<_>, _>>()
        .map_err(Errors::new)?;
    let context = Context::new(spec, &prepared.flows);
    let grammar = Grammar::new(&context, &inherited)?;
    let tree = input
        .map(|source| Tree::of(&grammar, program, source))
        .transpose()?;
    Ok(match formalism {
        Formalism::Prolog => prolog::write(&grammar, tree.as_ref()),
        Formalism::Scheme => scheme::write(&grammar, tree.as_ref()),
        Formalism::Equations => equations::write(&grammar),
    })
}
