//! The error for a parser that would pass one of the limits on its size.

use neats_runtime::{Code, Diagnostic};

use super::lr::{Excess, Limit};
use crate::model::Specification;

/// Says which limit was passed, and by how much if that is known.
pub fn too_large(spec: &Specification, excess: Excess) -> Diagnostic {
    let start = &spec.nonterminals[spec.start];
    let message = format!("the parser for `<{}>` would be too large", start.name);
    let Excess { limit, amount, is_exact } = excess;
    let (what, most) = (unit(limit), with_commas(limit.most()));
    let note = if is_exact {
        let over = with_commas(amount - limit.most());
        let amount = with_commas(amount);
        format!("it has {amount} {what}, which is {over} over the limit of {most}")
    } else {
        let amount = with_commas(amount);
        format!("it was given up at {amount} {what}, for the limit is {most}")
    };
    Diagnostic::new(Code::ParserTooLarge, message)
        .label(spec.sources.locate(start.span), "")
        .note(note)
        .help(remedy(limit))
}

fn unit(limit: Limit) -> &'static str {
    match limit {
        Limit::Terminals => "terminals",
        Limit::Nonterminals => "nonterminals",
        Limit::Productions => "rules of different shapes",
        Limit::Symbols => "symbols in one rule",
        Limit::States => "states",
        Limit::Items => "items in its states",
        Limit::Cells => "table cells",
        Limit::LookaheadSteps => "steps of computing lookaheads",
        Limit::SplittingSteps => "steps of splitting states",
    }
}

fn remedy(limit: Limit) -> &'static str {
    match limit {
        Limit::Terminals => {
            "match similar words with one `token`, and tell them apart by attributes"
        }
        Limit::Nonterminals | Limit::Productions => {
            "merge similar rules, and tell their phrases apart by attributes"
        }
        Limit::Symbols => "move parts of the longest rule into nonterminals of their own",
        Limit::States
        | Limit::Items
        | Limit::Cells
        | Limit::LookaheadSteps
        | Limit::SplittingSteps => {
            "look for many rules that can match the same text side by side, and merge them"
        }
    }
}

/// A number with its digits in groups of three.
fn with_commas(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1000), number % 1000),
    }
}
