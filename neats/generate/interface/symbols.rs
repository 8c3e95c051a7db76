//! Writes the enum `Symbol`, which has a variant for each output terminal.

use super::records::{DERIVE, FMT_SIGNATURE, RustField, RustRecord};
use super::types::RustTypes;
use crate::generate::code::RustText;
use crate::generate::names::{PublicNames, position_noun};
use crate::model::{OutputGrammar, Specification};

pub(super) fn write(
    code: &mut RustText,
    types: &mut RustTypes<'_>,
    spec: &Specification,
    grammar: &OutputGrammar,
) {
    // The variant for a text comes last, but has the first claim to its name.
    let mut names = PublicNames::default();
    names.camel("Text");

    let mut variants = Vec::new();
    for terminal in &grammar.terminals {
        let field = |position| RustField {
            name: None,
            noun: position_noun(&spec.domains, position),
            rust_type: types.of_position(position, &terminal.name),
        };
        let fields = terminal.positions.iter().map(field).collect();
        let variant = names.camel(&terminal.name);
        variants.push(RustRecord::variant(&terminal.name, variant, fields));
    }

    declare(code, &variants);
    implement_read(code, &variants);
    implement_display(code, &variants);
}

fn declare(code: &mut RustText, variants: &[RustRecord]) {
    code.gap();
    code.line("/// An output symbol. It prints as in a translation's text, without the separator.");
    code.line(DERIVE);
    code.open("pub enum Symbol");
    for variant in variants {
        variant.declare_variant(code);
    }
    code.line("/// A text in an output rule.");
    code.line("Text(std::sync::Arc<str>),");
    code.close();
}

fn implement_read(code: &mut RustText, variants: &[RustRecord]) {
    code.gap();
    code.open("impl Symbol");
    code.open("fn read(symbol: neats_runtime::Symbol<'_>, known: &mut Known) -> Option<Self>");
    code.open("match symbol");
    code.open("neats_runtime::Symbol::Terminal { name, values } => match (name, values)");
    for variant in variants {
        variant.write_constructing_arm(code);
    }
    code.line("_ => None,");
    code.close_with(",");
    code.line("neats_runtime::Symbol::Text(text) => Some(Self::Text(text.into())),");
    code.line("_ => None,");
    code.close();
    code.close();
    code.close();
}

fn implement_display(code: &mut RustText, variants: &[RustRecord]) {
    code.gap();
    code.open("impl fmt::Display for Symbol");
    code.open(FMT_SIGNATURE);
    code.open("match self");
    for variant in variants {
        let call = format!("typed::show(f, {:?}, &[", variant.spelling);
        variant.write_destructuring_arm(code, &call);
    }
    code.line("Self::Text(text) => f.write_str(text),");
    code.close();
    code.close();
    code.close();
}
