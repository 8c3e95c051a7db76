//! The words for syntax errors.

use std::ops::Range;

use super::choice::{Choice, Repair};
use super::edits::{Edit, Edits};
use super::rescan::Loss;
use super::site::Site;
use crate::diagnostics::wording::list;
use crate::ids::TerminalId;
use crate::parse::Syntax;
use crate::parse::fork::{FREE_STEPS, MAX_STEPS, STEPS_PER_TOKEN};
use crate::scan::{Kind, Lexeme, Token, quote};
use crate::{Code, Diagnostic, Location, Source};

/// A message names so many expected terminals. More go in a note, which names so many.
const IN_MESSAGE: usize = 8;
const IN_NOTE: usize = 40;

impl Site<'_> {
    /// The error, with what is known of its cause.
    pub fn syntax_error(&mut self, choice: Option<&Choice>) -> Diagnostic {
        let successors = self.successors(self.before(self.at));
        let expected = Vec::from_iter(successors.iter().map(|&(terminal, _)| terminal));
        let label = if self.is_end(self.at) {
            "the input ends here"
        } else {
            "this does not fit here"
        };
        let error = self.headline(&expected).label(self.locate(self.at), label);

        match choice.map(|choice| &choice.repair) {
            Some(Repair::Rescan(rescan)) => self.explain_loss(error, &rescan.loss),
            Some(Repair::Edits(edits))
                if self.is_about_operator(edits) && self.would_chain(&expected) =>
            {
                self.explain_chain(error)
            }
            Some(Repair::Edits(edits)) => self.explain_edits(error, edits),
            None if self.would_chain(&expected) => self.explain_chain(error),
            None => error,
        }
    }

    fn headline(&self, expected: &[TerminalId]) -> Diagnostic {
        let lexicon = &self.syntax.lexicon;
        let describe = |&terminal: &TerminalId| lexicon.describe(terminal);
        if (1..=IN_MESSAGE).contains(&expected.len()) {
            let names = list(&Vec::from_iter(expected.iter().map(describe)), "or");
            let message = format!("expected {names}, found {}", self.found());
            return Diagnostic::new(Code::SyntaxError, message);
        }

        let message = if self.is_end(self.at) {
            "unexpected end of the input".to_owned()
        } else {
            format!("unexpected {}", self.found())
        };
        let error = Diagnostic::new(Code::SyntaxError, message);
        // A class says more than one of a hundred keywords, and must not be cut off.
        let mut sorted = expected.to_vec();
        sorted.sort_by_key(|&id| {
            lexicon
                .terminals
                .get(id)
                .is_none_or(|it| it.kind == Kind::Quoted)
        });
        let mut names = Vec::from_iter(sorted.iter().map(describe));
        if names.len() > IN_NOTE {
            names.truncate(IN_NOTE - 1);
            names.push(format!("one of {} others", expected.len() - names.len()));
        }
        if names.is_empty() {
            return error;
        }
        error.note(format!("expected {}", list(&names, "or")))
    }

    fn found(&self) -> String {
        if self.is_end(self.at) {
            return self.syntax.lexicon.describe(self.tokens[self.at].terminal);
        }
        self.quote(self.at..self.at + 1)
    }

    /// Says which lexeme took the text of a token that would fit.
    fn explain_loss(&self, mut error: Diagnostic, loss: &Loss) -> Diagnostic {
        let (lexicon, text) = (&self.syntax.lexicon, self.source.text());
        let loser = lexicon.describe(loss.loser);
        let is_quoted = |terminal: TerminalId| lexicon.terminals[terminal].kind == Kind::Quoted;
        let fact = if is_quoted(loss.loser) {
            format!("{loser} stands here")
        } else {
            format!("{loser} matches {}", quote(&text[loss.matched.clone()]))
        };
        let taken = quote(&text[loss.taken.clone()]);
        let is_as_long = loss.matched == loss.taken;
        let cause = match loss.winner {
            Lexeme::Token(id) if is_quoted(id) && is_as_long => {
                format!("{taken} is a terminal of its own")
            }
            Lexeme::Token(id) if is_quoted(id) => format!("{taken} is longer, and is one token"),
            Lexeme::Token(id) if is_as_long => {
                format!("{} is declared first, and takes it", lexicon.describe(id))
            }
            Lexeme::Token(id) => format!("{} takes the longer text {taken}", lexicon.describe(id)),
            _ if is_as_long => "a `skip` is declared first, and takes it".to_owned(),
            _ => "a `skip` takes it, as part of a longer text".to_owned(),
        };
        if loss.taken != self.tokens[self.at].range() {
            let place = self.source.locate(loss.taken.clone());
            error = error.label(place, format!("{loser} is lost in this"));
        }
        error.note(format!("{fact}, but {cause}"))
    }

    /// Whether a repair changes an operator of a chain, or how its operands group. One that
    /// supplies a missing `;` or removes the second operator is about another slip.
    fn is_about_operator(&self, edits: &Edits) -> bool {
        match edits.steps[..] {
            [Edit::Insert(_)] => edits.from < self.at,
            [Edit::Remove] => false,
            _ => true,
        }
    }

    fn explain_chain(&self, error: Diagnostic) -> Diagnostic {
        error.note(format!(
            "{} does not chain: the operand before it belongs to an operator of the same rank",
            self.found()
        ))
    }

    fn explain_edits(&self, mut error: Diagnostic, edits: &Edits) -> Diagnostic {
        let from = edits.from;
        let mut help = self.describe_edits(edits);
        if let [Edit::Insert(terminal)] = edits.steps[..] {
            let missing = self.syntax.lexicon.describe(terminal);
            if self.starts_line(from) && from == self.at {
                let label = format!("{missing} may be missing after this");
                error = error.label(self.locate(from - 1), label);
            } else if from < self.at {
                let label = format!("{missing} may be missing before this");
                error = error.label(self.locate(from), label);
                help += &format!(" before {}", self.quote(from..from + 1));
            }
        } else if from < self.at {
            error = error.label(self.locate(from), "the slip is probably here");
            if edits.steps == [Edit::Remove] && from + 1 == self.at {
                help += &format!(" before {}", self.found());
            }
        }

        // A keyword has taken the text of a token that would fit.
        if let [Edit::Replace(meant)] = edits.steps[..]
            && self.is_reserved_for(from, meant)
        {
            let word = self.quote(from..from + 1);
            let meant = self.syntax.lexicon.describe(meant);
            return error.note(format!("{word} is a reserved word, so it is no {meant}"));
        }
        error.help(help)
    }

    /// Words a repair: "insert `do`", "replace `=` with `:=`".
    fn describe_edits(&self, edits: &Edits) -> String {
        let mut parts = Vec::new();
        let mut next = edits.from;
        for run in edits.steps.split(|&edit| edit == Edit::Keep) {
            let place = if next == edits.from {
                String::new()
            } else {
                format!(" after {}", self.quote(next - 1..next))
            };
            let used: usize = run.iter().map(|edit| edit.used()).sum();
            let removed = self.quote(next..next + used);
            let added = run.iter().filter_map(|edit| edit.added());
            let added = Vec::from_iter(added.map(|id| self.syntax.lexicon.describe(id))).join(" ");
            next += used + 1;
            parts.push(match (added.is_empty(), used == 0) {
                (true, true) => continue,
                (true, false) => format!("remove {removed}{place}"),
                (false, false) => format!("replace {removed}{place} with {added}"),
                (false, true) => format!("insert {added}{place}"),
            });
        }
        parts.join(", and ")
    }

    fn quote(&self, indices: Range<usize>) -> String {
        Vec::from_iter(indices.map(|index| quote(self.text_of(index)))).join(" ")
    }

    fn locate(&self, index: usize) -> Location {
        self.source.locate(self.tokens[index].range())
    }
}

/// The error for a fork that passes its limit at a token. It was opened at the offset `forked_at`.
pub(super) fn too_many_readings(
    syntax: &Syntax,
    source: &Source,
    token: &Token,
    forked_at: Option<u32>,
) -> Diagnostic {
    let message = "this part of the input has too many readings";
    let mut error = Diagnostic::new(Code::TooManyReadings, message)
        .label(source.locate(token.range()), "the limit is passed here");
    if let Some(start) = forked_at.map(|start| start as usize) {
        let first = source.locate(start..syntax.token_end(source.text(), start));
        error = error.label(first, "there is more than one reading from here on");
    }
    error
        .note(format!(
            "the readings of one stretch may have {} million parts and {STEPS_PER_TOKEN} more for \
             each token, up to {} million",
            FREE_STEPS / 1_000_000,
            MAX_STEPS / 1_000_000
        ))
        .help("break the phrase up, or settle the grammar's conflicts with `precedence`")
}
