//! The scanner's tables, from the terminals, skips and comments of a specification.
//!
//! After this pass, one DFA recognises every pattern. The longest match wins. Of equally long ones
//! a quoted terminal wins, and then the earlier declaration:
//!
//! ```text
//! token <name> = r"[a-z]+";             if      scans as "if"
//! token <word> = r"[a-z][a-z]";         iffy    scans as <name>
//! <s> ::= "if" <name> <word>;           it      scans as <name>
//! ```
//!
//! A pattern that never wins, like `<word>` here, gets a warning.

mod dfa;
mod patterns;
mod regexes;
mod spellings;

use neats_runtime::diagnostics::wording::list;
use neats_runtime::scan::{self, Kind, Lexicon};
use neats_runtime::{Code, Diagnostic};

use self::dfa::{MAX_BYTES, MAX_STATES, ScannerDfa};
use self::patterns::Pattern;
pub use self::spellings::Spellings;
use crate::model::{Domain, Specification, Terminal};

/// The most patterns that the warning on a hidden pattern points at.
const MAX_WINNERS_SHOWN: usize = 4;

/// The scanner's tables, unless a pattern is faulty or they would be too large.
pub fn lexicon(spec: &Specification, diagnostics: &mut Vec<Diagnostic>) -> Option<Lexicon> {
    let patterns = match patterns::read_all(spec) {
        Ok(patterns) => patterns,
        Err(errors) => {
            diagnostics.extend(errors);
            return None;
        }
    };
    let Some(ScannerDfa { dfa, winners }) = dfa::build(&patterns) else {
        diagnostics.push(too_large(spec, &patterns));
        return None;
    };

    for (index, winners) in winners.iter().enumerate() {
        if !winners.contains(&index) {
            let winners: Vec<&Pattern> = winners.iter().map(|&winner| &patterns[winner]).collect();
            diagnostics.push(never_scanned(spec, &patterns[index], &winners));
        }
    }

    let lexicon = &spec.lexicon;
    let terminals = lexicon.terminals.iter().map(|terminal| scan::Terminal {
        name: terminal.name.clone(),
        kind: token_kind(spec, terminal),
    });
    let comments = lexicon.comments.iter().map(|comment| scan::Comment {
        open: comment.open.clone(),
        close: comment.close.clone(),
        nested: comment.nested,
    });
    Some(Lexicon::new(
        dfa,
        terminals.collect(),
        comments.collect(),
        lexicon.ignore_case,
    ))
}

/// The errors in the regular expressions alone.
pub fn pattern_errors(spec: &Specification) -> Vec<Diagnostic> {
    patterns::read_all(spec).err().unwrap_or_default()
}

/// What kind of value the scanner makes of a terminal's text.
pub fn token_kind(spec: &Specification, terminal: &Terminal) -> Kind {
    if terminal.regex.is_none() {
        return Kind::Quoted;
    }
    let Some(domain) = terminal.attribute else {
        return Kind::Bare;
    };
    match spec.domains.resolve(domain) {
        Domain::Name => Kind::Name,
        Domain::Integer => Kind::Integer,
        Domain::Real => Kind::Real,
        // The only other domain that a token may have is `Text`.
        _ => Kind::Text,
    }
}

/// The error for a scanner that is too large. It blames the first pattern with which the limit is
/// passed, and finds that by bisection.
fn too_large(spec: &Specification, patterns: &[Pattern]) -> Diagnostic {
    let counts: Vec<usize> = (1..patterns.len()).collect();
    let fitting = counts.partition_point(|&count| dfa::build(&patterns[..count]).is_some());
    let culprit = &patterns[fitting];

    let message = format!("{} makes the scanner too large", culprit.name);
    let mebibytes = MAX_BYTES >> 20;
    let limits = format!("a scanner may have {MAX_STATES} states, and {mebibytes} MiB of tables");
    Diagnostic::new(Code::ScannerTooLarge, message)
        .label(spec.sources.locate(culprit.span), "")
        .note(limits)
        .help(
            "a count such as `{50}` multiplies the states; write `+` or `*`, and check the length \
             in a rule",
        )
}

/// The warning for a pattern that never wins. The `winners` take all the texts that it matches.
fn never_scanned(spec: &Specification, pattern: &Pattern, winners: &[&Pattern]) -> Diagnostic {
    let message = format!("{} is never scanned", pattern.name);
    let mut warning = Diagnostic::new(Code::NeverScanned, message);
    if winners.is_empty() {
        return warning.label(spec.sources.locate(pattern.span), "no text matches this");
    }

    let shown = &winners[..winners.len().min(MAX_WINNERS_SHOWN)];
    let mut names: Vec<&str> = shown.iter().map(|winner| winner.name.as_str()).collect();
    if shown.len() < winners.len() {
        names.push("another");
    }
    let label = format!("whatever this matches is taken as {}", list(&names, "or"));
    warning = warning.label(spec.sources.locate(pattern.span), label);
    for winner in shown {
        warning = warning.label(spec.sources.locate(winner.span), "this wins");
    }

    warning = warning.note(
        "of matches that are equally long, a quoted terminal wins, then the earlier declaration",
    );
    match winners.iter().find(|winner| !winner.is_literal) {
        Some(winner) => warning.help(format!("declare it before {}", winner.name)),
        None => warning,
    }
}
