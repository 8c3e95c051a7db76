//! Other ways to scan the text near an error, for when the right token has lost to another.
//!
//! ```text
//! token <n> = r"-?[0-9]+";      3-1      is scanned as   3 -1      and might have been   3 - 1
//! ```
//!
//! The text is not at fault then, and an edit that makes it parse would change its meaning.

use std::ops::Range;

use super::edits::Patch;
use super::site::Site;
use super::terminals;
use crate::ids::TerminalId;
use crate::parse::trial::Configuration;
use crate::scan::{Lexeme, Token};

/// So many tokens before the error are scanned again.
const BACK: usize = 4;
/// The bytes of a token, or of what is skipped between two, in which a lost token is looked for.
const MAX_BYTES: usize = 256;
/// A new scan must meet the old one within so many lexemes.
const MAX_LEXEMES: usize = 32;

#[derive(Clone)]
pub(super) struct Rescan {
    pub loss: Loss,
    pub patch: Patch,
    /// Where the parser is stuck next, if the new tokens work as a repair.
    pub reach: Option<usize>,
    pub plausibility: Plausibility,
}

/// How readily a new scan is preferred to an edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Plausibility {
    /// Only if it gets further. It parts a word as in `dox`, or the opening of a comment, or it
    /// joins a line to the next. Other slips are likelier then.
    Doubtful,
    /// If it gets as far.
    Fair,
    /// Also if no single edit works. The lost token is expected at the error itself.
    Expected,
    /// Always. The lost token is expected at the error, and what follows fits or is lost too.
    Evident,
}

/// A terminal that matches some text, and the lexeme that has taken it.
#[derive(Clone)]
pub(super) struct Loss {
    pub loser: TerminalId,
    pub matched: Range<usize>,
    pub winner: Lexeme,
    pub taken: Range<usize>,
}

impl Site<'_> {
    /// The new scans whose tokens fit, the nearest to the error first.
    pub fn rescans(&mut self) -> Vec<Rescan> {
        let mut rescans = Vec::new();
        for index in (self.first.max(self.at.saturating_sub(BACK))..=self.at).rev() {
            let mut losses = self.losses_to_token(index);
            // A keyword in the place of a name is an ordinary slip.
            losses.retain(|loss| loss.matched != loss.taken || !self.is_keyword(index));
            losses.extend(self.losses_to_skips(index));
            for loss in losses {
                rescans.extend(self.rescan(index, loss));
            }
        }
        rescans
    }

    pub fn losses_to_token(&self, index: usize) -> Vec<Loss> {
        let token = &self.tokens[index];
        if token.spoiled || self.is_end(index) {
            return Vec::new();
        }
        let (winner, taken) = (Lexeme::Token(token.terminal), token.range());
        let mut losses = self.losses(taken.start, winner, taken.clone());

        // A token may also have lost to a longer match of its own pattern, as `1` to `1.` in `1..2`.
        let text = &self.source.text().as_bytes()
            [taken.start..(taken.end - 1).min(taken.start + MAX_BYTES)];
        for (lexeme, length) in self.syntax.lexicon.matches(text) {
            if lexeme == winner {
                let (matched, taken) = (taken.start..taken.start + length, taken.clone());
                losses.push(Loss { loser: token.terminal, matched, winner, taken });
            }
        }
        losses
    }

    /// The losses to the skips before a token. A lost token starts where the skip does, or after
    /// some of its white space. What stands further inside a comment is no token.
    fn losses_to_skips(&self, index: usize) -> Vec<Loss> {
        let text = self.source.text().as_bytes();
        let mut start = self.tokens[..index]
            .last()
            .map_or(0, |token| token.end as usize);
        let end = self.start_of(index).min(start + MAX_BYTES);
        let mut losses = Vec::new();
        while start < end
            && let Some((Lexeme::Skip, length)) = self.syntax.lexicon.dfa().longest(&text[start..])
        {
            for (offset, byte) in (start..end).zip(&text[start..start + length]) {
                losses.extend(self.losses(offset, Lexeme::Skip, start..start + length));
                if !byte.is_ascii_whitespace() {
                    break;
                }
            }
            start += length;
        }
        losses
    }

    /// The terminals that match at an offset in the text that a lexeme has taken.
    fn losses(&self, offset: usize, winner: Lexeme, taken: Range<usize>) -> Vec<Loss> {
        let text = &self.source.text().as_bytes()[offset..taken.end.min(offset + MAX_BYTES)];
        let mut losses = Vec::new();
        for (lexeme, length) in self.syntax.lexicon.matches(text) {
            if let Lexeme::Token(loser) = lexeme
                && lexeme != winner
            {
                let (matched, taken) = (offset..offset + length, taken.clone());
                losses.push(Loss { loser, matched, winner, taken });
            }
        }
        losses
    }

    /// Lets a loser win at or before the token `index`, if the tokens then fit.
    fn rescan(&mut self, index: usize, loss: Loss) -> Option<Rescan> {
        self.parser.step(self.before(index), loss.loser)?;
        let patch = self.scan_after(index, &loss)?;
        let new = Vec::from_iter(terminals(&patch.tokens));
        let after = self.parser.run(self.before(index), &new)?;

        let reach = self.reach(after, patch.replaced.end);
        // Putting a token in front of the one that does not fit is no help unless it then fits.
        let next = self.tokens[patch.replaced.end].terminal;
        let is_past = patch.replaced.end > self.at || self.parser.step(after, next).is_some();
        let plausibility =
            if self.splits_word(&loss)? || index < self.at && self.starts_line(self.at) {
                Plausibility::Doubtful
            } else if index < self.at || !is_past {
                Plausibility::Fair
            } else if reach.is_some() || self.is_stuck_at_loss(after, patch.replaced.end) {
                Plausibility::Evident
            } else {
                Plausibility::Expected
            };
        Some(Rescan { loss, patch, reach, plausibility })
    }

    /// Whether the lost token ends between two letters or digits, or within a comment's opening.
    fn splits_word(&self, loss: &Loss) -> Option<bool> {
        let (head, tail) = self.source.text().split_at_checked(loss.matched.end)?;
        let is_in_word = |character: char| match loss.winner {
            Lexeme::Skip => !character.is_whitespace(),
            _ => character.is_alphanumeric(),
        };
        Some(
            loss.matched.end < loss.taken.end
                && head.ends_with(is_in_word)
                && tail.starts_with(is_in_word),
        )
    }

    /// Whether the first token from `index` on that does not fit has hidden one that would.
    fn is_stuck_at_loss(&mut self, mut configuration: Configuration, mut index: usize) -> bool {
        while !self.is_end(index)
            && let Some(after) = self.parser.step(configuration, self.tokens[index].terminal)
        {
            (configuration, index) = (after, index + 1);
        }
        let mut losses = self.losses_to_token(index);
        losses.extend(self.losses_to_skips(index));
        losses
            .iter()
            .any(|loss| self.parser.step(configuration, loss.loser).is_some())
    }

    /// The lost token and those after it, up to the first token that the old scan has too.
    fn scan_after(&self, index: usize, loss: &Loss) -> Option<Patch> {
        let text = self.source.text().as_bytes();
        let mut tokens = vec![Token::spoiled(loss.loser, loss.matched.clone())];
        let mut offset = loss.matched.end;
        let mut next = index;
        for _ in 0..MAX_LEXEMES {
            while self.start_of(next) < offset {
                next += 1;
            }
            let is_in_old_gap = offset == loss.taken.end;
            if is_in_old_gap || self.start_of(next) == offset {
                return Some(Patch { replaced: index..next, tokens });
            }
            let (lexeme, length) = self.syntax.lexicon.dfa().longest(&text[offset..])?;
            match lexeme {
                Lexeme::Token(id) => tokens.push(Token::spoiled(id, offset..offset + length)),
                Lexeme::Skip => {}
                Lexeme::Comment(_) => return None,
            }
            offset += length;
        }
        None
    }

    /// Where a token starts. Here the end of the input comes after all that is skipped.
    fn start_of(&self, index: usize) -> usize {
        if self.is_end(index) {
            return self.source.text().len();
        }
        self.tokens[index].start as usize
    }
}
