//! The words for syntax errors.

use super::{Edit, Repairer};
use crate::diagnostics::wording::list;
use crate::ids::TerminalId;
use crate::parse::fork::{FREE_STEPS, MAX_STEPS, STEPS_PER_TOKEN};
use crate::scan::{Kind, Token, quote};
use crate::{Code, Diagnostic};

/// A message names so many expected terminals; more go in a note, which names so many.
const IN_MESSAGE: usize = 8;
const IN_NOTE: usize = 40;

impl Repairer<'_> {
    /// The error at `tokens[at]`, with its repair and the index of the token where that starts.
    pub(super) fn syntax_error(
        &self,
        tokens: &[Token],
        at: usize,
        expected: &[TerminalId],
        repair: Option<(usize, &[Edit])>,
    ) -> Diagnostic {
        let lexicon = &self.syntax.lexicon;
        let token = &tokens[at];
        let at_end = at + 1 == tokens.len();
        let found = if at_end {
            lexicon.describe(token.terminal)
        } else {
            self.quote(&tokens[at..=at])
        };
        let mut names: Vec<String> = expected
            .iter()
            .map(|&terminal| lexicon.describe(terminal))
            .collect();
        let mut error = if (1..=IN_MESSAGE).contains(&names.len()) {
            Diagnostic::new(
                Code::SyntaxError,
                format!("expected {}, found {found}", list(&names, "or")),
            )
        } else {
            let found = if at_end { "end of the input" } else { &found };
            let mut error = Diagnostic::new(Code::SyntaxError, format!("unexpected {found}"));
            if names.len() > IN_NOTE {
                names.truncate(IN_NOTE - 1);
                names.push(format!("one of {} others", expected.len() - names.len()));
            }
            if !names.is_empty() {
                error = error.note(format!("expected {}", list(&names, "or")));
            }
            error
        };
        let label = if at_end {
            "the input ends here"
        } else {
            "this does not fit here"
        };
        error = error.label(self.source.locate(token.range()), label);

        if let (Some((_, &[Edit::Insert(terminal)])), Some(previous)) =
            (repair, tokens[..at].last())
            && self.source.text()[previous.end as usize..token.start as usize].contains('\n')
        {
            let label = format!("{} may be missing after this", lexicon.describe(terminal));
            error = error.label(self.source.locate(previous.range()), label);
        }
        let kind = |terminal: TerminalId| {
            lexicon
                .terminals
                .get(terminal)
                .map(|terminal| terminal.kind)
        };
        if self.is_keyword(token)
            && let Some((_, &[Edit::Insert(name), Edit::Remove])) = repair
            && kind(name) == Some(Kind::Name)
        {
            error = error.note(format!("{found} is a reserved word"));
        }
        if let Some((from, edits)) = repair {
            let mut help = self.describe_repair(edits, &tokens[from..]);
            if from < at {
                error = error.label(
                    self.source.locate(tokens[from].range()),
                    "the slip is probably here",
                );
                if edits == [Edit::Remove] {
                    help += &format!(" before {found}");
                }
            }
            error = error.help(help);
        }
        error
    }

    /// Words a repair: "insert `do`", "replace `=` with `:=`".
    fn describe_repair(&self, edits: &[Edit], ahead: &[Token]) -> String {
        let mut parts = Vec::new();
        let mut next = 0;
        for (index, run) in edits.split(|&edit| edit == Edit::Keep).enumerate() {
            next += usize::from(index > 0);
            let removed =
                &ahead[next..next + run.iter().filter(|&&edit| edit == Edit::Remove).count()];
            let inserted = run.iter().filter_map(|edit| match edit {
                Edit::Insert(terminal) => Some(self.syntax.lexicon.describe(*terminal)),
                _ => None,
            });
            let inserted = inserted.collect::<Vec<_>>().join(" ");
            let place = if next == 0 {
                String::new()
            } else {
                format!(" after {}", self.quote(&ahead[next - 1..next]))
            };
            parts.push(match (inserted.is_empty(), removed.is_empty()) {
                (true, true) => continue,
                (true, false) => format!("remove {}{place}", self.quote(removed)),
                (false, false) => format!("replace {}{place} with {inserted}", self.quote(removed)),
                (false, true) => format!("insert {inserted}{place}"),
            });
            next += removed.len();
        }
        parts.join(", and ")
    }

    fn quote(&self, tokens: &[Token]) -> String {
        tokens
            .iter()
            .map(|token| quote(&self.source.text()[token.range()]))
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub(super) fn too_many_readings(&self, token: &Token) -> Diagnostic {
        let mut error = Diagnostic::new(
            Code::TooManyReadings,
            "this part of the input has too many readings",
        )
        .label(
            self.source.locate(token.range()),
            "the limit is passed here",
        );
        if let Some(start) = self.recogniser.forked_at.map(|start| start as usize) {
            let end = self.syntax.token_end(self.source.text(), start);
            error = error.label(
                self.source.locate(start..end),
                "there is more than one reading from here on",
            );
        }
        error
            .note(format!(
                "the readings of one stretch may have {} million parts and {STEPS_PER_TOKEN} \
                 more for each token, up to {} million",
                FREE_STEPS / 1_000_000,
                MAX_STEPS / 1_000_000
            ))
            .help("break the phrase up, or settle the grammar's conflicts with `precedence`")
    }
}
