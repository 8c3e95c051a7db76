//! Lays out one reading of an example: the input, and a line under the phrase that is in doubt.
//!
//! ```text
//! x + x • + x
//!     ------- <e>, by the rule (sum)
//! ```

use neats_runtime::parse::Symbol;

use super::example::Sentence;
use crate::model::{self, Specification};
use crate::tables::scanner::Spellings;

/// The most symbols that are shown on each side of the conflict.
const MAX_SYMBOLS_PER_SIDE: usize = 30;

/// A token, the bullet at the conflict, or an ellipsis.
struct DrawnWord {
    text: String,
    is_underlined: bool,
}

/// The two lines for a sentence.
pub fn draw(
    spec: &Specification,
    spellings: Option<&Spellings<'_>>,
    sentence: &Sentence,
) -> String {
    let words = words(spec, spellings, sentence);
    let texts: Vec<&str> = words.iter().map(|word| word.text.as_str()).collect();
    let input = texts.join(" ");
    let underline = underline(&words);

    let production = &spec.productions[sentence.item.production];
    let name = &spec.nonterminals[production.left].name;
    let rule = spec.rule_name(production.rules[0]);
    let empty = if sentence.phrase.is_empty() {
        "an empty "
    } else {
        ""
    };
    format!("    {input}\n    {underline} {empty}<{name}>, by the rule {rule}")
}

/// The words around the conflict. An empty phrase is shown by underlining the bullet.
fn words(
    spec: &Specification,
    spellings: Option<&Spellings<'_>>,
    sentence: &Sentence,
) -> Vec<DrawnWord> {
    let Sentence { symbols, conflict_at, phrase, .. } = sentence;
    let start = conflict_at.saturating_sub(MAX_SYMBOLS_PER_SIDE);
    let end = symbols.len().min(conflict_at + MAX_SYMBOLS_PER_SIDE);
    let symbol = |index: usize| DrawnWord {
        text: spell(spec, spellings, symbols[index]),
        is_underlined: phrase.contains(&index),
    };

    let mut words = Vec::new();
    if start > 0 {
        words.push(DrawnWord { text: "…".into(), is_underlined: phrase.start < start });
    }
    words.extend((start..*conflict_at).map(symbol));
    words.push(DrawnWord { text: "•".into(), is_underlined: phrase.is_empty() });
    words.extend((*conflict_at..end).map(symbol));
    if end < symbols.len() {
        words.push(DrawnWord { text: "…".into(), is_underlined: phrase.end > end });
    }
    words
}

/// A line that reaches from the first underlined word to the last.
fn underline(words: &[DrawnWord]) -> String {
    let is_underlined = |word: &DrawnWord| word.is_underlined;
    let first = words.iter().position(is_underlined).unwrap_or(0);
    let last = words.iter().rposition(is_underlined).unwrap_or(0);
    " ".repeat(width(&words[..first])) + &"-".repeat(width(&words[first..=last]) - 1)
}

/// The columns that some words take, with a space after each.
fn width(words: &[DrawnWord]) -> usize {
    words.iter().map(|word| word.text.chars().count() + 1).sum()
}

/// A text that scans as the symbol, if there is one that can be seen, or else the symbol's name.
pub fn spell(spec: &Specification, spellings: Option<&Spellings<'_>>, symbol: Symbol) -> String {
    match symbol {
        Symbol::Terminal(id) => match spellings.and_then(|spellings| spellings.of(id)) {
            Some(text) if !text.contains(is_invisible) => text.to_owned(),
            _ => spec.symbol_name(model::Symbol::Terminal(id)),
        },
        Symbol::Nonterminal(id) => spec.symbol_name(model::Symbol::Nonterminal(id)),
    }
}

fn is_invisible(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}
