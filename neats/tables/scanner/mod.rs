//! The scanner's tables, from the terminals, skips and comments of a specification.

mod automaton;
mod patterns;
mod spellings;

use neats_runtime::diagnostics::wording::list;
use neats_runtime::scan::{self, Kind, Lexicon};
use neats_runtime::{Code, Diagnostic};

use self::patterns::Pattern;
pub use self::spellings::{Spellings, spellings};
use crate::model::{Domain, Specification, Terminal};

pub fn lexicon(spec: &Specification, diagnostics: &mut Vec<Diagnostic>) -> Option<Lexicon> {
    let patterns = patterns::all(spec, diagnostics)?;
    let Some(automaton) = automaton::build(&patterns) else {
        diagnostics.push(too_large(spec, &patterns));
        return None;
    };
    for (index, (pattern, winners)) in patterns.iter().zip(&automaton.winners).enumerate() {
        if !winners.contains(&index) {
            let winners: Vec<&Pattern> = winners.iter().map(|&winner| &patterns[winner]).collect();
            diagnostics.push(hidden(spec, pattern, &winners));
        }
    }
    let terminal = |terminal: &Terminal| scan::Terminal {
        name: terminal.name.clone(),
        kind: kind(spec, terminal),
    };
    let comments = spec.lexicon.comments.iter().map(|comment| scan::Comment {
        open: comment.open.clone(),
        close: comment.close.clone(),
        nested: comment.nested,
    });
    let terminals = spec.lexicon.terminals.iter().map(terminal).collect();
    Some(Lexicon::new(
        automaton.dfa,
        terminals,
        comments.collect(),
        spec.lexicon.ignore_case,
    ))
}

/// The errors in the regular expressions alone.
pub fn pattern_errors(spec: &Specification) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    patterns::all(spec, &mut diagnostics);
    diagnostics
}

fn kind(spec: &Specification, terminal: &Terminal) -> Kind {
    match terminal
        .attribute
        .map(|domain| spec.domains.resolve(domain))
    {
        _ if terminal.regex.is_none() => Kind::Quoted,
        Some(Domain::Name) => Kind::Name,
        Some(Domain::Integer) => Kind::Integer,
        Some(Domain::Real) => Kind::Real,
        Some(_) => Kind::Text,
        None => Kind::Bare,
    }
}

fn too_large(spec: &Specification, patterns: &[Pattern]) -> Diagnostic {
    // The culprit is the first pattern with which the limit is passed.
    let ends: Vec<usize> = (1..patterns.len()).collect();
    let culprit =
        &patterns[ends.partition_point(|&end| automaton::build(&patterns[..end]).is_some())];
    Diagnostic::new(Code::ScannerTooLarge, format!("{} makes the scanner too large", culprit.name))
        .label(spec.sources.locate(culprit.span), "")
        .note(format!(
            "a scanner may have {} states, and {} MiB of tables",
            automaton::STATES,
            automaton::BYTES >> 20
        ))
        .help(
            "a count such as `{50}` multiplies the states; write `+` or `*`, and check the length in a rule",
        )
}

fn hidden(spec: &Specification, pattern: &Pattern, winners: &[&Pattern]) -> Diagnostic {
    let mut warning = Diagnostic::new(
        Code::NeverScanned,
        format!("{} is never scanned", pattern.name),
    );
    if winners.is_empty() {
        return warning.label(spec.sources.locate(pattern.span), "no text matches this");
    }
    let shown = &winners[..winners.len().min(4)];
    let mut names: Vec<&str> = shown.iter().map(|winner| winner.name.as_str()).collect();
    names.extend((shown.len() < winners.len()).then_some("another"));
    let label = format!("whatever this matches is taken as {}", list(&names, "or"));
    warning = warning.label(spec.sources.locate(pattern.span), label);
    for winner in shown {
        warning = warning.label(spec.sources.locate(winner.span), "this wins");
    }
    warning = warning.note(
        "of matches that are equally long, a quoted terminal wins, then the earlier declaration",
    );
    match winners.iter().find(|winner| !winner.literal) {
        Some(winner) => warning.help(format!("declare it before {}", winner.name)),
        None => warning,
    }
}
