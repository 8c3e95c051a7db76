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
//! A pattern that never wins, like `<word>` here, gets a warning, and so does one that is lost
//! inside a longer match.

mod dfa;
mod nfa;
mod patterns;
mod regexes;
mod size;
mod spellings;
mod swallowed;
mod threads;

use indexmap::IndexSet;
use neats_runtime::diagnostics::wording::list;
use neats_runtime::scan::{self, Kind, Lexicon};
use neats_runtime::{Code, Diagnostic};

use self::dfa::ScannerDfa;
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
    let Some(scanner) = dfa::build(&patterns) else {
        diagnostics.push(size::too_large(spec, &patterns));
        return None;
    };

    for (index, winners) in winners(&scanner, patterns.len()).iter().enumerate() {
        if !winners.contains(&index) {
            let winners: Vec<&Pattern> = winners.iter().map(|&winner| &patterns[winner]).collect();
            diagnostics.push(never_scanned(spec, &patterns[index], &winners));
        }
    }
    diagnostics.extend(swallowed::warnings(spec, &patterns, &scanner));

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
        scanner.dfa,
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

/// For each pattern, the patterns that win on some text that it matches.
fn winners(scanner: &ScannerDfa, pattern_count: usize) -> Vec<IndexSet<usize>> {
    let mut winners = vec![IndexSet::new(); pattern_count];
    for matched in &scanner.matched {
        for &pattern in matched {
            winners[pattern].insert(matched[0]);
        }
    }
    winners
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
    match winners.iter().find(|winner| winner.literal.is_none()) {
        Some(winner) => warning.help(format!("declare it before {}", winner.name)),
        None => warning,
    }
}
