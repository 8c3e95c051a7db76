//! Finding all the lexical and syntax errors of an input, and repairing its tokens.
//!
//! Afterwards each error has a diagnostic. If each also had a repair, the tokens parse, and those
//! that were inserted are spoiled.
//!
//! ```text
//! before   x := ( 1 + 2 ;
//! after    x := ( 1 + 2 ) ;      and a syntax error at `;`, with the help "insert `)`"
//! ```
//!
//! The `recogniser` finds an error while it is still some way before it. From there a `site` can
//! try out changes to the tokens. `search` proposes edits, `rescan` other ways to scan the text,
//! and `choice` takes the repair that gets furthest. Between equals, `ranking` decides with the
//! help of `habits`. Without a repair, `resume` drops what is in the way. All work is counted, and
//! none is timed.

mod chain;
mod choice;
mod edits;
mod habits;
mod message;
mod ranking;
mod recogniser;
mod rescan;
mod resume;
mod scanned;
mod search;
mod site;

pub use self::choice::Guess;
use self::edits::{Patch, patched};
use self::recogniser::Recogniser;
use self::scanned::Scanned;
use self::site::Site;
use super::fork::Outcome;
use super::{Rejected, Syntax};
use crate::diagnostics::decode::too_large;
use crate::diagnostics::source::MAX_BYTES;
use crate::ids::TerminalId;
use crate::scan::{Scanner, Token};
use crate::values::names::Names;
use crate::{Diagnostic, Source};

/// A repair may start so many tokens before the one that does not fit.
const BACK_UP: usize = 200;
/// The recogniser looks for an error in so many tokens at a time.
const BLOCK: usize = 2000;
/// The steps of the trial parser for one input, and the part of what is left that one error gets.
const STEPS: usize = 4_000_000;
const SHARE: usize = 8;
/// The steps that an error gets when those are used up, and when as many again are.
const FEW_STEPS: usize = 3000;
const FEWEST_STEPS: usize = 300;

/// What is wrong with an input, and what can be made of it.
#[derive(Clone, Debug, Default)]
pub struct Repaired {
    /// Tokens that parse, if every error had a repair.
    pub tokens: Option<Vec<Token>>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    /// In source order.
    pub guesses: Vec<Guess>,
    /// The steps of the searches for repairs.
    pub steps: usize,
}

struct Repairer<'a> {
    syntax: &'a Syntax,
    source: &'a Source,
    scanned: &'a Scanned,
    recogniser: Recogniser<'a>,
    /// The index of the token that the recogniser takes next.
    next: usize,
    steps: usize,
    /// The repairs so far, unless an error had none.
    patches: Option<Vec<Patch>>,
    ranks: &'a [usize],
    guesses: Vec<Guess>,
    diagnostics: Vec<Diagnostic>,
}

impl Syntax {
    /// The error for an input that has nothing wrong with it but too many readings. That needs no
    /// second parse, which would take as long as the first.
    pub fn sole_error(&self, source: &Source, rejected: Rejected) -> Option<Diagnostic> {
        let Rejected::TooManyReadings { token, forked_at } = rejected else {
            return None;
        };
        let mut names = Names::default();
        let mut scanner = Scanner::new(&self.lexicon, source.text(), &mut names);
        let mut tokens = Vec::new();
        while !scanner.is_done() {
            tokens.clear();
            scanner.scan_batch(&mut tokens);
            if !scanner.faults.is_empty() {
                return None;
            }
        }
        Some(message::too_many_readings(
            self,
            source,
            &token,
            Some(forked_at),
        ))
    }

    /// Finds the first `most_errors` errors, or all if there are fewer, and repairs what it can.
    ///
    /// `ranks` tells which repair to take at each of the first guesses. The likeliest has rank 0.
    pub fn repair(
        &self,
        source: &Source,
        names: &mut Names,
        most_errors: usize,
        ranks: &[usize],
    ) -> Repaired {
        let most_errors = most_errors.max(1);
        if u32::try_from(source.text().len()).is_err() {
            let error = too_large(source.name(), MAX_BYTES);
            return Repaired {
                tokens: None,
                diagnostics: vec![*error],
                ..Repaired::default()
            };
        }
        let scanned = Scanned::new(self, source.text(), names, most_errors);
        let mut repairer = Repairer {
            syntax: self,
            source,
            scanned: &scanned,
            recogniser: Recogniser::new(self),
            next: 0,
            steps: 0,
            ranks,
            patches: Some(Vec::new()),
            guesses: Vec::new(),
            diagnostics: Vec::new(),
        };
        let tokens = repairer.repair_tokens(most_errors);

        let faults = scanned.faults.iter().take(most_errors);
        let mut diagnostics =
            Vec::from_iter(faults.map(|fault| fault.diagnostic(&self.lexicon, source)));
        diagnostics.append(&mut repairer.diagnostics);
        diagnostics.sort_by_key(|error| error.location().map(|place| place.range().start));
        let is_complete =
            scanned.is_whole && diagnostics.len().max(scanned.faults.len()) <= most_errors;
        diagnostics.truncate(most_errors);
        Repaired {
            tokens: if is_complete { tokens } else { None },
            diagnostics,
            guesses: repairer.guesses,
            steps: repairer.steps,
        }
    }
}

impl<'a> Repairer<'a> {
    fn repair_tokens(&mut self, most_errors: usize) -> Option<Vec<Token>> {
        let tokens = &self.scanned.tokens;
        let end = tokens.len() - 1;
        loop {
            let at = self.next_error()?;
            if at > end {
                return Some(patched(&tokens[..end], self.patches.as_ref()?));
            }
            let is_cut_short =
                at == end && (self.scanned.follows_fault(at) || !self.scanned.is_whole);
            if self.diagnostics.len() == most_errors || is_cut_short {
                return None;
            }
            self.get_past(at)?;
        }
    }

    /// The index of the next token that does not fit, or the number of tokens if all do. The
    /// recogniser stays up to [`BACK_UP`] tokens before it.
    fn next_error(&mut self) -> Option<usize> {
        let tokens = &self.scanned.tokens;
        loop {
            let ahead = &tokens[self.next..tokens.len().min(self.next + BLOCK + BACK_UP)];
            let fit = self.recogniser.trial(0, terminals(ahead));
            let reach = self.next + fit;
            let goal = if reach == tokens.len() {
                reach
            } else {
                self.next + fit.saturating_sub(BACK_UP)
            };
            // A trial that is cut short passes, so the recogniser may yet get stuck.
            if !self.advance_to(goal)? || self.next == tokens.len() {
                return Some(self.next);
            }
            if fit < ahead.len() {
                return Some(reach);
            }
        }
    }

    /// Whether the tokens before `goal` fit. There is no answer if they have too many readings.
    fn advance_to(&mut self, goal: usize) -> Option<bool> {
        while self.next < goal {
            if !self.advance(&self.scanned.tokens[self.next])? {
                return Some(false);
            }
            self.next += 1;
        }
        Some(true)
    }

    fn advance(&mut self, token: &Token) -> Option<bool> {
        match self.recogniser.advance(token) {
            Outcome::Shifted | Outcome::Accepted => Some(true),
            Outcome::Stuck => Some(false),
            Outcome::TooLarge => {
                let forked_at = self.recogniser.forked_at;
                let error = message::too_many_readings(self.syntax, self.source, token, forked_at);
                self.diagnostics.push(error);
                None
            }
        }
    }

    /// Reports the error at a token, and moves the recogniser past it, if it can.
    fn get_past(&mut self, at: usize) -> Option<()> {
        let mut site = self.site(at)?;
        let rank = self.ranks.get(self.guesses.len()).copied();
        let choice = site.choose(rank.unwrap_or(0));
        self.steps += site.parser.steps;
        if !self.scanned.follows_fault(at) {
            self.diagnostics.push(site.syntax_error(choice.as_ref()));
        }

        let Some(choice) = choice else {
            // Too much is dropped for the attributes of the rest to be trusted.
            self.patches = None;
            self.advance_to(at)?;
            let ahead = &self.scanned.tokens[at..];
            self.next += resume::resume(&mut self.recogniser, &self.syntax.table, ahead)?;
            return Some(());
        };
        let patch = choice.repair.patch(&self.scanned.tokens);
        self.advance_to(patch.replaced.start)?;
        for token in &patch.tokens {
            let fits = self.advance(token)?;
            debug_assert!(fits, "the trial parser follows only real readings");
        }
        self.next = patch.replaced.end;
        // The next error may not undo this repair.
        self.advance_to(at)?;
        self.guesses.extend(choice.guess);
        if let Some(patches) = &mut self.patches {
            patches.push(patch);
        }
        Some(())
    }

    /// The site of an error. It starts at the error if it cannot follow all the way from earlier.
    fn site(&mut self, at: usize) -> Option<Site<'a>> {
        let (syntax, source, tokens) = (self.syntax, self.source, &self.scanned.tokens);
        let least = if self.steps < 2 * STEPS {
            FEW_STEPS
        } else {
            FEWEST_STEPS
        };
        let steps = least.max(STEPS.saturating_sub(self.steps) / SHARE);
        let site = Site::new(
            syntax,
            source,
            tokens,
            &self.recogniser,
            self.next..at,
            steps,
        );
        if site.is_some() {
            return site;
        }
        self.advance_to(at)?;
        Site::new(syntax, source, tokens, &self.recogniser, at..at, steps)
    }
}

fn terminals(tokens: &[Token]) -> impl Iterator<Item = TerminalId> + Clone {
    tokens.iter().map(|token| token.terminal)
}
