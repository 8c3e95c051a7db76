//! How lines are broken, and the spellings that the targets share.

use pretty::{DocAllocator, DocBuilder, RcAllocator};

use super::formula::{Formula, Head};
use super::grammar::is_hidden;
pub use crate::model::builtin::Level;
use crate::model::builtin::{self, Notation};

pub const WIDTH: usize = 100;

pub type Doc = DocBuilder<'static, RcAllocator>;

pub fn text(text: impl Into<String>) -> Doc {
    RcAllocator.text(text.into())
}

/// A space, or a new line if its group does not fit on one.
pub fn space() -> Doc {
    RcAllocator.line()
}

pub fn new_line() -> Doc {
    RcAllocator.hardline()
}

pub fn joined(items: impl IntoIterator<Item = Doc>, between: &Doc) -> Doc {
    RcAllocator.intersperse(items, between.clone())
}

/// On one line, or else one below the other.
pub fn stacked(items: impl IntoIterator<Item = Doc>, between: &Doc) -> Doc {
    joined(items, between).align().group()
}

/// `open`, the items with commas between them, and `close`.
pub fn listed(open: impl Into<String>, items: impl IntoIterator<Item = Doc>, close: &str) -> Doc {
    let (open, items) = (open.into(), joined(items, &(text(",") + space())));
    if open.chars().count() <= 12 {
        text(open) + items.align().group() + text(close)
    } else {
        (text(open) + (RcAllocator.line_() + items.group()).nest(4) + text(close)).group()
    }
}

/// The second after the first, or indented below it.
pub fn hanging(first: Doc, second: Doc) -> Doc {
    first + (space() + second).nest(4).group()
}

/// The lines of a document, each with its end.
pub fn render(doc: &Doc) -> String {
    doc.pretty(WIDTH)
        .to_string()
        .lines()
        .flat_map(|line| [line.trim_end_matches(' '), "\n"])
        .collect()
}

/// Lines of a comment, each with its end.
pub fn comment(mark: &str, lines: impl IntoIterator<Item = impl AsRef<str>>) -> Doc {
    RcAllocator.concat(
        lines
            .into_iter()
            .map(|line| text(format!("{mark} {}", line.as_ref())) + new_line()),
    )
}

/// A line that starts a part of a program.
pub fn banner(mark: &str, title: &str) -> String {
    format!("\n{mark} {:─<1$}\n", format!("── {title} "), WIDTH - 20)
}

/// The support code that follows the rules.
pub fn support(mark: &str, machine: &str, values: &str) -> String {
    format!(
        "{}\n{machine}{}\n{values}",
        banner(mark, "Support: evaluation"),
        banner(mark, "Support: values")
    )
}

/// A string as both Prolog and Scheme read it.
pub fn string(text: &str) -> String {
    let character = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        _ if is_hidden(character) => format!("\\u{:04X}", u32::from(character)),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(character).collect::<String>())
}

/// A real number as the notation, Prolog and Scheme all read it: with a point before any exponent.
pub fn real(value: f64) -> String {
    let digits = format!("{:?}", value + 0.0);
    if digits.contains('.') {
        digits
    } else {
        digits.replace('e', ".0e")
    }
}

/// The Prolog machine declares its operators to agree with these levels.
impl Level {
    pub fn of(formula: &Formula) -> Self {
        match formula.head {
            Head::If | Head::Lambda => Self::Open,
            Head::Match if formula.parts.len() == 3 => Self::Open,
            Head::Or => Self::Or,
            Head::And => Self::And,
            Head::Fits => Self::Comparison,
            Head::Builtin(operation) => match builtin::info(operation).notation {
                Notation::Operator(level) => level,
                Notation::Subscript | Notation::Function(_) => Self::Closed,
            },
            _ => Self::Closed,
        }
    }

    pub fn is_infix(self) -> bool {
        Self::Open < self && self < Self::Prefix
    }
}

/// An operator between its operands, each in parentheses if it binds too loosely for its side.
pub fn infix(formula: &Formula, sign: &str, mut write: impl FnMut(&Formula) -> Doc) -> Doc {
    let level = Level::of(formula);
    let chained = match level {
        Level::Comparison => None,
        Level::Sequence => Some(1),
        _ => Some(0),
    };
    let operands = formula.parts.iter().enumerate().map(|(index, part)| {
        let its = Level::of(part);
        parenthesised(
            write(part),
            its < level || its == level && Some(index) != chained,
        )
    });
    joined(operands, &(space() + text(format!("{sign} ")))).group()
}

pub fn parenthesised(doc: Doc, is_needed: bool) -> Doc {
    if is_needed {
        text("(") + doc.align() + text(")")
    } else {
        doc
    }
}

/// A node of an input's tree. A chain of nodes with one part each stays on its line as far as it can.
pub fn branch(open: String, gap: &'static str, between: &str, parts: Vec<Doc>) -> Doc {
    let start = RcAllocator.hardline().flat_alt(RcAllocator.text(gap));
    let inside = match parts.len() {
        1 => start.group() + joined(parts, &text("")),
        _ => (start + joined(parts, &(text(between) + space()))).nest(1),
    };
    (text(open) + inside + text(")")).group()
}

/// As many on each line as fit.
pub fn filled(items: impl IntoIterator<Item = Doc>) -> Doc {
    joined(items, &RcAllocator.softline()).align()
}

/// The lines of a document after an empty one.
pub fn paragraph(doc: &Doc) -> String {
    format!("\n{}", render(doc))
}

pub fn on_one_line(doc: &Doc) -> String {
    doc.pretty(usize::MAX / 2).to_string()
}
