//! How Scheme writes symbols, constants and lists.

use crate::export::layout::{Doc, MAX_ALIGNED_OPENING, joined, new_line, space, stacked, text};
use crate::export::literals::{real, string};
use crate::model::Constant;

/// Whether a character can be part of an identifier of the support code.
pub fn is_in_word(character: char) -> bool {
    !character.is_whitespace() && !"()'#\"".contains(character)
}

/// The list `(item …)`, on one line or with one item below the other.
pub fn list(items: impl IntoIterator<Item = Doc>) -> Doc {
    text("(") + stacked(items, &space()) + text(")")
}

/// The form `(operator operand …)`.
pub fn form(operator: &str, operands: impl IntoIterator<Item = Doc>) -> Doc {
    let mut operands = operands.into_iter().peekable();
    if operands.peek().is_none() {
        return text(format!("({operator})"));
    }
    let operands = stacked(operands, &space());
    if operator.chars().count() <= MAX_ALIGNED_OPENING {
        text(format!("({operator} ")) + operands + text(")")
    } else {
        block(text(operator), [operands])
    }
}

/// A form whose body is indented below its start, unless all fits on a line.
pub fn block(start: Doc, body: impl IntoIterator<Item = Doc>) -> Doc {
    let body = (space() + joined(body, &space())).nest(2);
    (text("(") + start + body + text(")")).align().group()
}

/// A definition, with each form of its body on a line of its own.
pub fn define(keyword: &str, heading: Doc, body: impl IntoIterator<Item = Doc>) -> Doc {
    let body = (new_line() + joined(body, &new_line())).nest(2);
    text(format!("({keyword} ")) + heading + body + text(")")
}

/// The symbol with exactly these characters. An unusual one is put in Guile's `#{…}#`.
pub fn symbol(name: &str) -> String {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || character == '_';
    if name.starts_with(|first: char| first.is_ascii_alphabetic()) && name.chars().all(is_plain) {
        return name.into();
    }
    let mut escaped = String::new();
    for character in name.chars() {
        if character.is_alphanumeric() {
            escaped.push(character);
        } else {
            escaped += &format!("\\x{:x};", u32::from(character));
        }
    }
    format!("#{{{escaped}}}#")
}

/// A constant as it stands in quoted data.
pub fn datum(constant: &Constant) -> String {
    match constant {
        Constant::Integer(value) => value.to_string(),
        Constant::Real(bits) => real(*bits),
        Constant::Boolean(true) => "#t".into(),
        Constant::Boolean(false) => "#f".into(),
        Constant::Name(name) => symbol(name),
        Constant::Text(text) => string(text),
    }
}
