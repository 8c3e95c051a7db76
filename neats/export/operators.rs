//! Infix operators and the parentheses that they need, for Prolog and the equations.
//!
//! Both use the levels of the notation. The Prolog machine declares its operators to agree.

use super::formula::{Formula, FormulaKind};
use super::layout::{Doc, joined, parenthesised_if, space, text};
use crate::model::builtin::{self, Level, Notation};

impl Formula {
    /// How tightly the formula binds.
    pub fn level(&self) -> Level {
        use FormulaKind::*;
        match self.kind {
            If | Lambda => Level::Open,
            Match if self.is_let() => Level::Open,
            Or => Level::Or,
            And => Level::And,
            Fits => Level::Comparison,
            Builtin(operation) => match builtin::info(operation).notation {
                Notation::Operator(level) => level,
                Notation::Subscript | Notation::Function(_) => Level::Closed,
            },
            // The other kinds are single words, or have brackets of their own.
            _ => Level::Closed,
        }
    }

    /// Whether the formula is written with an operator between its parts.
    pub fn is_infix(&self) -> bool {
        let level = self.level();
        Level::Open < level && level < Level::Prefix
    }
}

/// An operator between its operands, each in parentheses if it binds too loosely for its side.
pub fn infix(formula: &Formula, sign: &str, mut write: impl FnMut(&Formula) -> Doc) -> Doc {
    let level = formula.level();
    let mut operands = Vec::new();
    for (index, part) in formula.parts.iter().enumerate() {
        let is_loose = part.level() < level || (part.level() == level && !associates(level, index));
        operands.push(parenthesised_if(is_loose, write(part)));
    }
    joined(operands, &(space() + text(format!("{sign} "))))
        .group()
        .align()
}

/// Whether the operators of a level associate towards the operand with this index.
fn associates(level: Level, operand: usize) -> bool {
    match level {
        Level::Comparison => false,
        Level::Sequence => operand == 1,
        _ => operand == 0,
    }
}
