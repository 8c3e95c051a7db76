//! How Prolog writes atoms, terms and clauses.

use rustc_hash::FxHashMap;

use crate::export::layout::{
    Doc, hanging, joined, listed, new_line, parenthesised_if, render, text,
};
use crate::export::literals::{real, string};
use crate::model::Constant;

/// These atoms are operators, so each needs parentheses where it is an operand.
const OPERATORS: &str = "\
    as discontiguous div divmod dynamic initialization is meta_predicate mod module_transparent \
    multifile public rdiv table tdiv thread_initialization thread_local tnot volatile xor";

/// Whether a character can be part of a variable or of an atom without quotes.
pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// An identifier as an atom, in quotes if it needs them.
pub fn atom(identifier: &str) -> String {
    let is_plain =
        identifier.is_ascii() && identifier.starts_with(|first: char| first.is_ascii_lowercase());
    if is_plain {
        identifier.into()
    } else {
        format!("'{identifier}'")
    }
}

/// An atom with its arguments, if it has any.
pub fn compound(functor: &str, arguments: impl IntoIterator<Item = Doc>) -> Doc {
    let mut arguments = arguments.into_iter().peekable();
    if arguments.peek().is_some() {
        return listed(format!("{functor}("), arguments, ")");
    }
    let is_operator = OPERATORS.split(' ').any(|operator| operator == functor);
    parenthesised_if(is_operator, text(functor))
}

pub fn list(elements: impl IntoIterator<Item = Doc>) -> Doc {
    listed("[", elements, "]")
}

/// A constant as the support code represents it.
pub fn constant(constant: &Constant) -> String {
    match constant {
        Constant::Integer(value) => value.to_string(),
        Constant::Real(bits) => real(*bits),
        Constant::Boolean(value) => value.to_string(),
        Constant::Name(name) => format!("name({})", string(name)),
        Constant::Text(text) => string(text),
    }
}

/// The goal `Variable := Value`, which computes the value when the variable is needed.
pub fn definition(variable: &Doc, value: Doc) -> Doc {
    hanging(variable.clone() + text(" :="), value)
}

/// Goals with commas between them, each on a line of its own.
pub fn conjunction(goals: impl IntoIterator<Item = Doc>) -> Doc {
    joined(goals, &(text(",") + new_line()))
}

/// The lines of a clause, or of a fact if there are no goals.
pub fn render_clause(head: Doc, goals: Vec<Doc>) -> String {
    let mut clause = head;
    if !goals.is_empty() {
        let body = conjunction(goals.into_iter().map(Doc::align));
        clause += (text(" :-") + new_line() + body).nest(4);
    }
    mark_singletons(&render(&(clause + text("."))))
}

/// Puts `_` before each variable that stands only once in a clause, so that Prolog does not warn.
fn mark_singletons(clause: &str) -> String {
    let mut singletons: Vec<_> = variable_offsets(clause)
        .into_values()
        .filter(|offsets| offsets.len() == 1)
        .flatten()
        .collect();
    singletons.sort_unstable();

    let mut marked = String::new();
    let mut copied = 0;
    for offset in singletons {
        marked += &clause[copied..offset];
        marked.push('_');
        copied = offset;
    }
    marked + &clause[copied..]
}

/// The byte offsets at which each variable stands in a clause. Quoted text has no variables.
fn variable_offsets(clause: &str) -> FxHashMap<&str, Vec<usize>> {
    let mut offsets: FxHashMap<_, Vec<_>> = FxHashMap::default();
    let mut start = 0;
    while let Some(first) = clause[start..].chars().next() {
        let rest = &clause[start..];
        let length = match first {
            '"' | '\'' => quoted_length(rest, first),
            _ if is_in_word(first) => rest.find(|next| !is_in_word(next)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        if is_in_word(first) && first.is_uppercase() {
            offsets.entry(&rest[..length]).or_default().push(start);
        }
        start += length;
    }
    offsets
}

/// The length in bytes of the string or atom that `text` starts with, including both its quotes.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        if character == quote {
            return offset + quote.len_utf8();
        }
        if character == '\\' {
            characters.next();
        }
    }
    text.len()
}
