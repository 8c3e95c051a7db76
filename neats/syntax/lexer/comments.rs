//! Comments, both those of the notation and those that a habit from another language brings in.

use neats_runtime::Code;

use super::Lexer;
use crate::problems::Problem;

/// Whether `rest` starts with a comment of a sort that can stand anywhere.
pub(super) fn starts_comment(rest: &str) -> bool {
    ["//", "(*", "/*"]
        .iter()
        .any(|opener| rest.starts_with(opener))
}

impl Lexer<'_> {
    /// Skips a comment if one starts here, and tells whether one did.
    pub(super) fn try_comment(&mut self) -> bool {
        let rest = self.rest();
        if rest.starts_with("//") {
            self.offset = self.line_end();
        } else if rest.starts_with("(*") {
            self.bracketed_comment();
        } else if rest.starts_with("/*") {
            self.report_foreign_comment("/*");
            self.offset = self.comment_end("/*", "*/").unwrap_or(self.text.len());
        } else if let Some(opener) = self.foreign_line_comment() {
            self.offset = self.text.len() - rest.trim_start().len();
            self.report_foreign_comment(opener);
            self.offset = self.line_end();
        } else {
            return false;
        }
        true
    }

    fn bracketed_comment(&mut self) {
        if let Some(end) = self.comment_end("(*", "*)") {
            self.offset = end;
            return;
        }
        let start = self.offset;
        let opener = self.span(start..start + "(*".len());
        let problem = Problem::new(Code::NeverClosed, opener, "this comment is never closed");
        self.break_rest_of_file(start, problem.help("end it with `*)`"));
        self.offset = self.text.len();
    }

    /// The offset after the `closer` of the comment that starts here with `opener`.
    fn comment_end(&self, opener: &str, closer: &str) -> Option<usize> {
        let length = self.rest().strip_prefix(opener)?.find(closer)?;
        Some(self.offset + opener.len() + length + closer.len())
    }

    /// The `#` or `--` that comes next, perhaps after white space. Inside a declaration these signs
    /// have a meaning, so they count as comments only between declarations.
    fn foreign_line_comment(&self) -> Option<&'static str> {
        if !self.tokens.is_empty() {
            return None;
        }
        let rest = self.rest().trim_start();
        ["#", "--"]
            .into_iter()
            .find(|opener| rest.starts_with(opener))
    }

    /// Reports the `opener` that stands here. The caller still skips the comment, so that its words
    /// cause no further errors.
    fn report_foreign_comment(&mut self, opener: &str) {
        let span = self.span(self.offset..self.offset + opener.len());
        let message = format!("`{opener}` does not start a comment");
        let problem = Problem::new(Code::UnexpectedToken, span, message)
            .help("a comment is written `// …` or `(* … *)`");
        self.problems.add(problem);
    }
}
