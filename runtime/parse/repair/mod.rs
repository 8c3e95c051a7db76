//! Finding all the lexical and syntax errors of an input, and repairing its tokens.
//!
//! Afterwards each error has a diagnostic. If each also had a repair, the tokens parse, and those
//! that were inserted are spoiled.
//!
//! ```text
//! before   x := ( 1 + 2 ;
//! after    x := ( 1 + 2 ) ;      and a syntax error at `;`, with the help "insert `)`"
//! ```

mod choice;
mod message;
mod recogniser;
mod search;

use std::ops::Range;

use self::recogniser::Recogniser;
pub(super) use self::search::RepairSearch;
use super::Syntax;
use super::fork::Outcome;
use crate::ids::TerminalId;
use crate::scan::{Fault, Lexeme, Problem, Scanner, Token};
use crate::values::names::Names;
use crate::{Diagnostic, Source};

/// What is wrong with an input, and what can be made of it.
#[derive(Debug)]
pub struct Repaired {
    /// Tokens that parse, if every error had a repair.
    pub tokens: Option<Vec<Token>>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The tokens on both sides of each repair that was one of several equally good, in order.
    pub guesses: Vec<Range<u32>>,
}

/// A step of a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Edit {
    Insert(TerminalId),
    Remove,
    Keep,
}

struct Repairer<'a> {
    syntax: &'a Syntax,
    source: &'a Source,
    recogniser: Recogniser<'a>,
    vain_searches: usize,
    guesses: Vec<Range<u32>>,
    diagnostics: Vec<Diagnostic>,
}

impl Syntax {
    /// Finds the first `most_errors` errors, or all if there are fewer, and repairs what it can.
    pub fn repair(&self, source: &Source, names: &mut Names, most_errors: usize) -> Repaired {
        let most_errors = most_errors.max(1);
        if u32::try_from(source.text().len()).is_err() {
            let error = crate::diagnostics::decode::too_large(
                source.name(),
                crate::diagnostics::source::MAX_BYTES,
            );
            return Repaired { tokens: None, diagnostics: vec![*error], guesses: Vec::new() };
        }
        let (tokens, faults, whole) = self.scan_all(source.text(), names, most_errors);
        let diagnostics = faults
            .iter()
            .take(most_errors)
            .map(|fault| fault.diagnostic(&self.lexicon, source))
            .collect();
        let mut repairer = Repairer {
            syntax: self,
            source,
            recogniser: Recogniser::new(self),
            vain_searches: 0,
            guesses: Vec::new(),
            diagnostics,
        };
        let tokens = repairer.repair_tokens(&tokens, &faults, whole, most_errors);
        let mut diagnostics = repairer.diagnostics;
        diagnostics
            .sort_by_key(|diagnostic| diagnostic.location().map(|place| place.range().start));
        let complete = whole && diagnostics.len().max(faults.len()) <= most_errors;
        diagnostics.truncate(most_errors);
        Repaired {
            tokens: if complete { tokens } else { None },
            diagnostics,
            guesses: repairer.guesses,
        }
    }

    /// The tokens with one for the end, the faults in order, and whether that is the whole text.
    fn scan_all(
        &self,
        text: &str,
        names: &mut Names,
        most_errors: usize,
    ) -> (Vec<Token>, Vec<Fault>, bool) {
        let mut scanner = Scanner::new(&self.lexicon, text, names);
        let mut tokens = Vec::new();
        while !scanner.is_done() && scanner.faults.len() <= most_errors {
            scanner.scan_batch(&mut tokens);
        }
        let whole = scanner.is_done();
        let mut faults = scanner.faults;
        faults.sort_by_key(|fault| fault.range.start);
        join_quoted(text, &mut faults, &mut tokens);

        let scanned = tokens.len();
        tokens.extend(
            faults
                .iter()
                .filter_map(|Fault { range, problem }| match *problem {
                    Problem::Unfinished(Lexeme::Token(terminal)) => {
                        Some(spoiled(terminal, range.start as u32, range.end as u32))
                    }
                    _ => None,
                }),
        );
        if tokens.len() > scanned {
            tokens.sort_by_key(|token| token.start);
        }
        let end = tokens.last().map_or(0, |token| token.end);
        tokens.push(Token::new(self.grammar.end(), end, end));
        (tokens, faults, whole)
    }
}

impl Repairer<'_> {
    fn repair_tokens(
        &mut self,
        tokens: &[Token],
        faults: &[Fault],
        whole: bool,
        most_errors: usize,
    ) -> Option<Vec<Token>> {
        // Each repair: where it starts, the tokens that it takes out, and those that it puts in.
        let mut patches = Some(Vec::new());
        let (mut at, mut untouched, mut errors) = (0, 0, 0);
        loop {
            match self.recogniser.advance(&tokens[at]) {
                Outcome::Shifted => at += 1,
                Outcome::Accepted => return Some(patched(&tokens[..at], &patches?)),
                Outcome::TooLarge => return self.give_up(&tokens[at]),
                Outcome::Stuck => {
                    let at_end = at + 1 == tokens.len();
                    let follows_fault = follows_fault(tokens, at, faults);
                    if errors == most_errors || at_end && (follows_fault || !whole) {
                        return None;
                    }
                    let terminals = self.syntax.table.terminals();
                    let expected: Vec<_> = terminals
                        .filter(|&terminal| self.recogniser.trial(0, [terminal].into_iter()) > 0)
                        .collect();
                    let repair = self.choose(tokens, at, untouched, &expected);
                    if !follows_fault {
                        let repair = repair
                            .as_ref()
                            .map(|(from, edits)| (*from, edits.as_slice()));
                        self.diagnostics
                            .push(self.syntax_error(tokens, at, &expected, repair));
                        errors += 1;
                    }
                    at = repair.as_ref().map_or(at, |(from, _)| *from);
                    let Some((replacement, used)) =
                        repair.and_then(|(_, edits)| apply(&edits, &tokens[at..]))
                    else {
                        // Too much is dropped for the attributes of the rest to be trusted.
                        patches = None;
                        at += self.resume(&tokens[at..])?;
                        continue;
                    };
                    if replacement
                        .iter()
                        .any(|token| self.recogniser.advance(token) != Outcome::Shifted)
                    {
                        return self.give_up(&tokens[at]);
                    }
                    if let Some(patches) = &mut patches {
                        patches.push((at, used, replacement));
                    }
                    at += used;
                    untouched = at;
                }
            }
        }
    }

    fn give_up(&mut self, token: &Token) -> Option<Vec<Token>> {
        self.diagnostics.push(self.too_many_readings(token));
        None
    }
}

/// In a language without strings, `"two words"` is one mistake, and the words in it are no names.
fn join_quoted(text: &str, faults: &mut Vec<Fault>, tokens: &mut Vec<Token>) {
    let is_stray = |fault: &&Fault| matches!(fault.problem, Problem::Stray);
    let closer = |opener: &Fault| {
        let (start, rest) = (opener.range.start, &text[opener.range.start..]);
        let quote = rest
            .chars()
            .next()
            .filter(|quote| matches!(quote, '"' | '\''))?;
        let end = start + 1 + rest[1..].find([quote, '\n'])?;
        let last = faults.partition_point(|fault| fault.range.start <= end) - 1;
        let fault = faults.get(last).filter(is_stray)?;
        let is_closed = text[end..].starts_with(quote) && fault.range.contains(&end);
        if is_closed { Some(last) } else { None }
    };
    let (mut joined, mut lost, mut index) = (Vec::new(), Vec::new(), 0);
    while let Some(fault) = faults.get(index) {
        let last = Some(fault).filter(is_stray).and_then(closer);
        index = last.unwrap_or(index);
        let range = fault.range.start..faults[index].range.end;
        if last.is_some() {
            lost.push(range.clone());
        }
        joined.push(Fault { range, ..*fault });
        index += 1;
    }
    *faults = joined;
    if !lost.is_empty() {
        tokens.retain(|token| {
            let next = lost.get(lost.partition_point(|range| range.end <= token.start as usize));
            next.is_none_or(|range| range.start > token.start as usize)
        });
    }
}

/// Whether text was lost just before a token. If that token does not fit, it is the same mistake.
fn follows_fault(tokens: &[Token], at: usize, faults: &[Fault]) -> bool {
    let from = tokens[..at]
        .last()
        .map_or(0, |previous| previous.start as usize);
    let to = if at + 1 == tokens.len() {
        usize::MAX
    } else {
        tokens[at].start as usize
    };
    let near = faults[faults.partition_point(|fault| fault.range.start < from)..].iter();
    near.take_while(|fault| fault.range.start <= to)
        .any(|fault| {
            matches!(
                fault.problem,
                Problem::Stray | Problem::OpenComment(_) | Problem::Unfinished(_)
            )
        })
}

fn spoiled(terminal: TerminalId, start: u32, end: u32) -> Token {
    Token { spoiled: true, ..Token::new(terminal, start, end) }
}

/// What a repair makes of the first tokens, and how many it uses up. It may not touch the last,
/// which is the end of the input.
fn apply(edits: &[Edit], ahead: &[Token]) -> Option<(Vec<Token>, usize)> {
    let (mut replacement, mut used) = (Vec::new(), 0);
    for &edit in edits {
        let next = ahead.get(used)?;
        match edit {
            Edit::Insert(terminal) => replacement.push(spoiled(terminal, next.start, next.start)),
            Edit::Keep => replacement.push(*next),
            Edit::Remove => {}
        }
        used += usize::from(!matches!(edit, Edit::Insert(_)));
    }
    if used < ahead.len() {
        Some((replacement, used))
    } else {
        None
    }
}

fn patched(tokens: &[Token], patches: &[(usize, usize, Vec<Token>)]) -> Vec<Token> {
    let mut whole = Vec::with_capacity(
        tokens.len()
            + patches
                .iter()
                .map(|(.., replacement)| replacement.len())
                .sum::<usize>(),
    );
    let mut next = 0;
    for (at, used, replacement) in patches {
        whole.extend(&tokens[next..*at]);
        whole.extend(replacement);
        next = at + used;
    }
    whole.extend(&tokens[next..]);
    whole
}
