//! Rust source as it grows, and the ways in which a user's text may enter it.
//!
//! A text from a specification enters as a literal, as a comment by [`remark`], or as an identifier
//! by [`super::names`]. None of these lets it become code.

use neats_runtime::diagnostics::wording::shorten;

/// A list or a condition that would pass this column is broken into lines.
const WIDTH: usize = 100;
const INDENT: &str = "    ";

/// Lines of Rust, which are indented by the blocks that are open.
#[derive(Default)]
pub struct RustText {
    pub text: String,
    depth: usize,
}

impl RustText {
    pub fn line(&mut self, line: impl AsRef<str>) {
        for _ in 0..self.depth {
            self.text.push_str(INDENT);
        }
        self.text.push_str(line.as_ref());
        self.text.push('\n');
    }

    /// Writes a comment of one line, which may hold a user's text.
    pub fn comment(&mut self, text: impl AsRef<str>) {
        self.line(format!("// {}", remark(text.as_ref())));
    }

    /// Writes an empty line, unless a block has just begun.
    pub fn gap(&mut self) {
        if !self.text.ends_with("{\n") {
            self.text.push('\n');
        }
    }

    /// Begins a block.
    pub fn open(&mut self, heading: impl AsRef<str>) {
        self.line(format!("{} {{", heading.as_ref()));
        self.depth += 1;
    }

    /// Ends a block.
    pub fn close(&mut self) {
        self.close_with("");
    }

    /// Ends a block, with `after` behind the brace.
    pub fn close_with(&mut self, after: &str) {
        self.depth -= 1;
        self.line(format!("}}{after}"));
    }

    /// Writes a whole block of one line.
    pub fn block(&mut self, heading: impl AsRef<str>, line: impl AsRef<str>) {
        self.open(heading);
        self.line(line);
        self.close();
    }

    /// Writes items with commas between two texts, on one line or else each on a line of its own.
    /// If `after` ends in a brace, a block begins.
    pub fn list(&mut self, before: impl AsRef<str>, items: &[String], after: impl AsRef<str>) {
        let before = before.as_ref();
        let after = after.as_ref();
        let line = format!("{before}{}{after}", items.join(", "));
        if self.fits(&line) || items.len() < 2 {
            self.line(line);
        } else {
            self.line(before.trim_end());
            for item in items {
                self.line(format!("{INDENT}{item},"));
            }
            self.line(after.trim_start());
        }
        self.depth += usize::from(after.ends_with('{'));
    }

    /// Like [`Self::list`], but with an operator such as `&&` between the items.
    pub fn chain(&mut self, before: &str, items: &[String], operator: &str, after: &str) {
        let line = format!("{before}{}{after}", items.join(&format!(" {operator} ")));
        let opens_block = after.ends_with('{');
        match items {
            [first, middle @ .., last] if !self.fits(&line) => {
                self.line(format!("{before}{first}"));
                for item in middle {
                    self.line(format!("{INDENT}{operator} {item}"));
                }
                if opens_block {
                    self.line(format!("{INDENT}{operator} {last}"));
                    self.line(after.trim_start());
                } else {
                    self.line(format!("{INDENT}{operator} {last}{after}"));
                }
            }
            _ => self.line(line),
        }
        self.depth += usize::from(opens_block);
    }

    /// Declares a constant of any bytes.
    pub fn data(&mut self, name: &str, data: &[u8]) {
        self.line(format!("const {name}: &[u8] = b\"\\"));
        let mut line = String::new();
        for &byte in data {
            match byte {
                0 => line += "\\0",
                // The compiler would skip a space at the start of a line.
                b' ' => line += "\\x20",
                _ => line.extend(byte.escape_ascii().map(char::from)),
            }
            if INDENT.len() * self.depth + line.len() > WIDTH - 10 {
                self.line(format!("{INDENT}{line}\\"));
                line.clear();
            }
        }
        self.line(format!("{INDENT}{line}\";"));
    }

    fn fits(&self, line: &str) -> bool {
        INDENT.len() * self.depth + line.len() <= WIDTH
    }
}

/// The items of a list that starts with fixed ones, as the arguments of a call start with `run`.
pub fn starting_with(first: &[&str], rest: impl IntoIterator<Item = String>) -> Vec<String> {
    first.iter().map(|&item| item.into()).chain(rest).collect()
}

/// A text as a byte string literal.
pub fn byte_string(text: &str) -> String {
    format!("b\"{}\"", text.as_bytes().escape_ascii())
}

/// A text for a comment: on one line, with nothing that the compiler or rustdoc would act on.
pub fn remark(text: &str) -> String {
    let harmless = |character: char| match character {
        '`' => '\'',
        '…' => character,
        _ if character.is_whitespace() => ' ',
        _ if character.is_ascii_graphic() || character.is_alphanumeric() => character,
        _ => '?',
    };
    let line: String = shorten(text, 90).chars().map(harmless).collect();
    line.trim_end().into()
}
