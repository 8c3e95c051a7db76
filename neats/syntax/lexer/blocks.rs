//! Blocks: texts of several lines, which have no escapes and no values.
//!
//! The indentation of the closing quotes is the block's *margin*, and is taken off every line:
//!
//! ```text
//! """
//!     if ready
//!       go
//!     """          stands for "if ready\n  go"
//! ```

use std::ops::Range;

use neats_runtime::Code;

use super::Lexer;
use crate::problems::Problem;
use crate::syntax::token::Kind;

const BLOCK_QUOTES: &str = r#"""""#;
const BLANKS: [char; 2] = [' ', '\t'];

/// The parts of a block after its opening line.
struct BlockBody<'a> {
    /// The places of the lines, without their line ends.
    lines: Vec<Range<usize>>,
    margin: &'a str,
    /// The place of the closing quotes.
    closer: Range<usize>,
}

impl<'a> Lexer<'a> {
    /// Whether `"""` stands here, with nothing after it on its line.
    pub(super) fn starts_block(&self) -> bool {
        self.rest()
            .strip_prefix(BLOCK_QUOTES)
            .is_some_and(|after| after.trim_start_matches(BLANKS).starts_with('\n'))
    }

    /// Reads the block that starts here.
    pub(super) fn block(&mut self) {
        let opener = self.offset..self.offset + BLOCK_QUOTES.len();
        let first_line = self.line_end() + 1;
        self.offset = first_line;
        let Some(body) = self.block_body() else {
            let help = format!("end the text with a line that starts with `{BLOCK_QUOTES}`");
            self.break_rest_of_file(opener.start, self.never_closed(opener).help(help));
            return;
        };
        self.check_margin(&body);

        let lines: Vec<&str> = body
            .lines
            .into_iter()
            .map(|line| self.text[line].strip_prefix(body.margin).unwrap_or(""))
            .collect();
        let contents = lines.join("\n");
        if self.wants_text() {
            self.push(Kind::BeginText, opener);
            self.push_quoted(Kind::Characters, first_line..body.closer.start, contents);
            self.push(Kind::EndText, body.closer);
        } else {
            self.push_quoted(Kind::Quoted, opener.start..body.closer.end, contents);
        }
    }

    /// Reads lines up to the closing quotes, or else to the end of the file.
    fn block_body(&mut self) -> Option<BlockBody<'a>> {
        let mut lines = Vec::new();
        loop {
            let start = self.offset;
            let end = self.line_end();
            let line = &self.text[start..end];
            let indentation = line.len() - line.trim_start_matches(BLANKS).len();
            if line[indentation..].starts_with(BLOCK_QUOTES) {
                self.offset = start + indentation + BLOCK_QUOTES.len();
                let closer = start + indentation..self.offset;
                return Some(BlockBody { lines, margin: &line[..indentation], closer });
            }
            if end == self.text.len() {
                self.offset = end;
                return None;
            }
            lines.push(start..end);
            self.offset = end + 1;
        }
    }

    /// Reports the first line that is not blank and does not start with the margin.
    fn check_margin(&mut self, body: &BlockBody) {
        let is_outside = |line: &str| !line.starts_with(body.margin) && !line.trim().is_empty();
        for line in &body.lines {
            if is_outside(&self.text[line.clone()]) {
                let message = "this line starts left of the text's margin";
                let closer = self.span(body.closer.clone());
                let problem = Problem::new(Code::BadEscape, self.span(line.clone()), message)
                    .also(closer, "the closing quotes set the margin");
                self.problems.add(problem);
                return;
            }
        }
    }
}
