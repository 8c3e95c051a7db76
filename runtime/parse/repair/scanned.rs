//! The tokens of a faulty input, and the lexical errors between them.

use crate::parse::Syntax;
use crate::scan::{Fault, Lexeme, Problem, Scanner, Token};
use crate::values::names::Names;

pub(super) struct Scanned {
    /// The last token is the end of the input.
    pub tokens: Vec<Token>,
    /// In source order.
    pub faults: Vec<Fault>,
    /// If not, scanning was given up because of the number of faults.
    pub is_whole: bool,
}

impl Scanned {
    pub fn new(syntax: &Syntax, text: &str, names: &mut Names, most_faults: usize) -> Self {
        let mut scanner = Scanner::new(&syntax.lexicon, text, names);
        let mut tokens = Vec::new();
        while !scanner.is_done() && scanner.faults.len() <= most_faults {
            scanner.scan_batch(&mut tokens);
        }
        let is_whole = scanner.is_done();
        let mut faults = scanner.faults;
        faults.sort_by_key(|fault| fault.range.start);
        join_quoted(text, &mut faults, &mut tokens);

        let finished = tokens.len();
        for Fault { range, problem } in &faults {
            if let Problem::Unfinished(Lexeme::Token(terminal)) = *problem {
                tokens.push(Token::spoiled(terminal, range.clone()));
            }
        }
        if tokens.len() > finished {
            tokens.sort_by_key(|token| token.start);
        }
        let end = tokens.last().map_or(0, |token| token.end);
        tokens.push(Token::new(syntax.grammar.end(), end, end));
        Self { tokens, faults, is_whole }
    }

    /// Whether text was lost just before a token. If that does not fit, it is the same mistake.
    pub fn follows_fault(&self, at: usize) -> bool {
        let Self { tokens, faults, .. } = self;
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
