//! A specification in another formalism: as Prolog clauses, as Scheme functions, or as equations.
//!
//! An export means what the grammar means, and keeps its names. The rules of each shape first
//! become a *rule group*: steps over named slots. Prolog is written from those directly, and the
//! other two from the functions on trees that they define.
//!
//! ```text
//! model, flows ─ grouping, steps ─▶ rule groups ─┬─────────────────▶ prolog
//!                                                └─ functions ─┬───▶ scheme
//!                                                              └───▶ equations
//!
//! grammar     <bit !SCALE ^pow(2.0, SCALE)> ::= (one) "1";
//! Prolog      bit(one, SCALE, Value) :- Value := pow(2.0, SCALE).
//! Scheme      (define-attribute (bit.value tree SCALE) … ((one) (pow 2.0 (force SCALE))))
//! equations   bit.value⟦"1"⟧(SCALE) = pow(2.0, SCALE)
//! ```

mod call_slots;
mod case_folding;
mod equations;
mod export_context;
mod formula;
mod functions;
mod grammar;
mod grouping;
mod input_tree;
mod layout;
mod literals;
mod names;
mod operators;
mod prolog;
mod quoting;
mod rule_group;
mod scheme;
mod steps;

use neats_runtime::{Errors, Source};

use self::export_context::ExportContext;
use self::grammar::ExportedGrammar;
use self::input_tree::InputTree;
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

/// Writes the input grammar with the output grammar `target` in a formalism.
///
/// With an `input`, the export is a program that translates it, and `values` are the start symbol's
/// inherited attributes.
pub(crate) fn export(
    checked: Checked,
    formalism: Formalism,
    target: Option<&str>,
    input: Option<&Source>,
    values: &[String],
) -> Result<String, Errors> {
    let prepared = checked.lower(target, values, Detail::Complete)?;
    let spec = &prepared.spec;

    let mut inherited = Vec::new();
    for (value, position) in values
        .iter()
        .zip(&prepared.flows.signatures[spec.start].inherited)
    {
        let source = Source::new("--in", value);
        inherited.push(check::argument(spec, &source, position.domain).map_err(Errors::new)?);
    }

    let context = ExportContext::new(spec, &prepared.flows);
    let grammar = ExportedGrammar::new(&context, &inherited)?;
    let tree = match input {
        Some(source) => Some(InputTree::parse(
            &grammar,
            &prepared.lowered.program,
            source,
        )?),
        None => None,
    };
    Ok(match formalism {
        Formalism::Prolog => prolog::write(&grammar, tree.as_ref()),
        Formalism::Scheme => scheme::write(&grammar, tree.as_ref()),
        Formalism::Equations => equations::write(&grammar),
    })
}
