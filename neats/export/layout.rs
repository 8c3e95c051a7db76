//! How lines are broken and indented, as documents of the `pretty` crate.

use pretty::{DocAllocator, DocBuilder, RcAllocator};

/// The width that the lines of an export keep to, where they can.
pub const WIDTH: usize = 100;

/// The most characters before a list of items that are aligned under the first. After a longer
/// opening they are indented on the next line.
pub const MAX_ALIGNED_OPENING: usize = 12;

/// How far the title and the rule of a [`banner`] reach.
const BANNER_WIDTH: usize = WIDTH - 20;

/// Text with the places where its lines may be broken.
pub type Doc = DocBuilder<'static, RcAllocator>;

/// Text that is never broken.
pub fn text(text: impl Into<String>) -> Doc {
    RcAllocator.text(text.into())
}

/// A space, or a new line if its group does not fit on one.
pub fn space() -> Doc {
    RcAllocator.line()
}

/// A line break that is always made.
pub fn new_line() -> Doc {
    RcAllocator.hardline()
}

/// The items with a separator between them.
pub fn joined(items: impl IntoIterator<Item = Doc>, separator: &Doc) -> Doc {
    RcAllocator.intersperse(items, separator.clone())
}

/// The items on one line, or else one below the other.
pub fn stacked(items: impl IntoIterator<Item = Doc>, separator: &Doc) -> Doc {
    joined(items, separator).align().group()
}

/// The items with as many on each line as fit.
pub fn filled(items: impl IntoIterator<Item = Doc>) -> Doc {
    joined(items, &RcAllocator.softline()).align()
}

/// The items with commas between them, after `open` and before `close`.
pub fn listed(open: impl Into<String>, items: impl IntoIterator<Item = Doc>, close: &str) -> Doc {
    let open = open.into();
    let items = joined(items, &(text(",") + space()));
    if open.chars().count() <= MAX_ALIGNED_OPENING {
        text(open) + items.align().group() + text(close)
    } else {
        (text(open) + (RcAllocator.line_() + items.group()).nest(4) + text(close)).group()
    }
}

/// The second document after the first, or else indented below it.
pub fn hanging(first: Doc, second: Doc) -> Doc {
    first + (space() + second).nest(4).group()
}

pub fn parenthesised(doc: Doc) -> Doc {
    text("(") + doc.align() + text(")")
}

pub fn parenthesised_if(is_needed: bool, doc: Doc) -> Doc {
    if is_needed { parenthesised(doc) } else { doc }
}

/// A node of an input's tree: `open`, the parts, and a `)`.
///
/// `gap` follows `open` unless the line is broken there, and `separator` ends each part but the
/// last. A chain of nodes with one part each stays on its line as far as it can.
pub fn tree_node(open: String, gap: &'static str, separator: &str, parts: Vec<Doc>) -> Doc {
    let gap = new_line().flat_alt(RcAllocator.text(gap));
    let inside = match parts.len() {
        1 => gap.group() + RcAllocator.concat(parts),
        _ => (gap + joined(parts, &(text(separator) + space()))).nest(1),
    };
    (text(open) + inside + text(")")).group()
}

/// The lines of a comment, each after `mark` and with its line end.
pub fn comment(mark: &str, lines: impl IntoIterator<Item = impl AsRef<str>>) -> Doc {
    let lines = lines
        .into_iter()
        .map(|line| text(format!("{mark} {}", line.as_ref())));
    RcAllocator.concat(lines.map(|line| line + new_line()))
}

/// The lines of a document, each with its line end and without spaces before that.
pub fn render(doc: &Doc) -> String {
    let rendered = doc.pretty(WIDTH).to_string();
    rendered
        .lines()
        .flat_map(|line| [line.trim_end_matches(' '), "\n"])
        .collect()
}

/// The lines of a document after an empty one.
pub fn paragraph(doc: &Doc) -> String {
    format!("\n{}", render(doc))
}

/// A document with no line broken that need not be.
pub fn on_one_line(doc: &Doc) -> String {
    doc.pretty(usize::MAX / 2).to_string()
}

/// The comment that starts a part of a program, after an empty line.
pub fn banner(mark: &str, title: &str) -> String {
    let title = format!("── {title} ");
    format!("\n{mark} {title:─<BANNER_WIDTH$}\n")
}

/// The two files of support code that follow the rules, each under its banner.
pub fn support_code(mark: &str, machine: &str, values: &str) -> String {
    let machine_banner = banner(mark, "Support: evaluation");
    let values_banner = banner(mark, "Support: values");
    format!("{machine_banner}\n{machine}{values_banner}\n{values}")
}
