//! The words for a conflict.

use std::collections::BTreeSet;

use neats_runtime::diagnostics::wording::list;
use neats_runtime::parse::Symbol;
use neats_runtime::scan::Lexicon;
use neats_runtime::{Code, Diagnostic};

use super::example::{Phrases, Sentence};
use super::search::Search;
use super::{Cause, lefts, place};
use crate::model::{self, NonterminalId, Specification, TerminalId};
use crate::tables::scanner::{Spellings, spellings};
use crate::tables::{Automaton, LrItem, Shortest};

/// So many conflicts of a cause are tried for the best example.
const TRIES: usize = 4;
/// The most rules that are pointed at for each side, and the most names in a list.
const SHOWN: usize = 4;
/// The words of an example that are shown on each side of the point of doubt.
const CONTEXT: usize = 30;

pub struct Explainer<'a> {
    spec: &'a Specification,
    automaton: &'a Automaton,
    spellings: Option<Spellings<'a>>,
    shortest: Shortest,
    search: Search<'a>,
}

impl<'a> Explainer<'a> {
    pub fn new(
        spec: &'a Specification,
        automaton: &'a Automaton,
        lexicon: Option<&'a Lexicon>,
    ) -> Self {
        let spellings = lexicon.map(|lexicon| spellings(spec, lexicon));
        Self {
            spec,
            automaton,
            spellings,
            shortest: Shortest::new(&automaton.grammar),
            search: Search::new(automaton),
        }
    }

    pub fn explain(&mut self, cause: &Cause) -> Diagnostic {
        let spec = self.spec;
        let example = self.example(cause);
        let mut error = Diagnostic::new(
            Code::Conflict,
            format!("conflict: {}", summary(spec, cause)),
        );

        let in_example = |item: &LrItem| {
            example
                .iter()
                .flatten()
                .any(|sentence| sentence.item == *item)
        };
        let some = |items: &BTreeSet<LrItem>| {
            let mut items: Vec<LrItem> = items.iter().copied().collect();
            items.sort_by_key(|item| !in_example(item));
            items.truncate(SHOWN);
            items
        };
        let (ending, continuing) = (some(&cause.ending), some(&cause.continuing));
        let mut labelled = BTreeSet::new();
        for item in ending
            .iter()
            .chain(&continuing)
            .filter(|item| labelled.insert(item.production))
        {
            let next = continuing
                .iter()
                .find(|other| other.production == item.production);
            let label = match (
                ending.contains(item),
                next.map(|next| self.next_name(*next)),
            ) {
                (true, None) => "this rule could end".to_owned(),
                (true, Some(next)) => format!("this rule could end, or go on with {next}"),
                (false, next) => format!("this rule could go on with {}", next.unwrap_or_default()),
            };
            error = error.label(place(spec, item.production), label);
        }

        let ambiguous = example
            .as_ref()
            .is_some_and(|[first, second]| first.symbols == second.symbols);
        if let Some([first, second]) = &example {
            let heading = if ambiguous {
                "this input has two readings, which part at the •"
            } else {
                "these inputs are alike up to the token after the •, but the parser must choose at the •"
            };
            error = error.note(format!(
                "{heading}:\n{}\n{}",
                self.draw(first),
                self.draw(second)
            ));
        }
        error.help.extend(self.precedence_help(cause, ambiguous));
        let listed = lefts(spec, &cause.ending).into_iter();
        let unlisted = listed.filter(|id| {
            spec.allow_conflicts
                .iter()
                .all(|(allowed, _)| allowed != id)
        });
        let names: Vec<String> = unlisted
            .map(|id| spec.symbol_name(model::Symbol::Nonterminal(id)))
            .collect();
        let judge = if ambiguous {
            "the attributes"
        } else {
            "later tokens or the attributes"
        };
        error.help(format!(
            "to follow all readings and let {judge} choose, add `allow conflicts {};`",
            names.join(", ")
        ))
    }

    /// Of the examples for the first few conflicts, one that shows an ambiguity if there is one, and a short one.
    fn example(&mut self, cause: &Cause) -> Option<[Sentence; 2]> {
        let examples = cause.conflicts.iter().take(TRIES).filter_map(|conflict| {
            let phrases = Phrases::new(&self.automaton.grammar, &self.shortest, conflict.terminal);
            Some(phrases.sentences(&self.search.run(conflict, &phrases)?))
        });
        examples.min_by_key(|[first, second]| {
            (
                first.symbols != second.symbols,
                first.symbols.len() + second.symbols.len(),
            )
        })
    }

    /// The input, and under it a line that marks the reading's phrase.
    fn draw(&self, Sentence { symbols, doubt, item, phrase }: &Sentence) -> String {
        let shown = doubt.saturating_sub(CONTEXT)..symbols.len().min(doubt + CONTEXT);
        let mut words: Vec<(String, bool)> = shown
            .clone()
            .map(|index| (self.word(symbols[index]), phrase.contains(&index)))
            .collect();
        words.insert(doubt - shown.start, ("•".to_owned(), phrase.is_empty()));
        if shown.start > 0 {
            words.insert(0, ("…".to_owned(), phrase.start < shown.start));
        }
        words.extend((shown.end < symbols.len()).then(|| ("…".to_owned(), phrase.end > shown.end)));

        let width = |words: &[(String, bool)]| {
            words
                .iter()
                .map(|(word, _)| word.chars().count() + 1)
                .sum::<usize>()
        };
        let first = words.iter().position(|(_, marked)| *marked).unwrap_or(0);
        let last = words.iter().rposition(|(_, marked)| *marked).unwrap_or(0);
        let line =
            " ".repeat(width(&words[..first])) + &"-".repeat(width(&words[first..=last]) - 1);
        let text: Vec<&str> = words.iter().map(|(word, _)| word.as_str()).collect();
        let production = &self.spec.productions[item.production];
        let empty = if phrase.is_empty() { "an empty " } else { "" };
        let (name, rule) = (
            &self.spec.nonterminals[production.left].name,
            self.spec.rule_name(production.rules[0]),
        );
        format!(
            "    {}\n    {line} {empty}<{name}>, by the rule {rule}",
            text.join(" ")
        )
    }

    fn word(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(id) => {
                let spelling = self
                    .spellings
                    .as_ref()
                    .and_then(|spellings| spellings.of(id));
                let visible =
                    |word: &&str| !word.contains(|c: char| c.is_whitespace() || c.is_control());
                spelling.filter(visible).map_or_else(
                    || self.spec.symbol_name(model::Symbol::Terminal(id)),
                    str::to_owned,
                )
            }
            Symbol::Nonterminal(id) => self.spec.symbol_name(model::Symbol::Nonterminal(id)),
        }
    }

    fn next_name(&self, item: LrItem) -> String {
        format!(
            "`{}`",
            self.spec
                .symbol_name(self.spec.productions[item.production].right[item.dot])
        )
    }

    /// Precedence can settle a cause in which one reduction at a time competes with a shift.
    fn precedence_help(&self, cause: &Cause, ambiguous: bool) -> Option<String> {
        let spec = self.spec;
        if cause
            .conflicts
            .iter()
            .any(|conflict| conflict.ending.len() > 1)
        {
            return None;
        }
        let name = |&id: &TerminalId| spec.symbol_name(model::Symbol::Terminal(id));
        let ending = || {
            cause
                .ending
                .iter()
                .map(|item| &spec.productions[item.production])
        };
        let last_terminal = |production: &model::Production| {
            production
                .right
                .iter()
                .rev()
                .find_map(|symbol| match symbol {
                    model::Symbol::Terminal(id) => Some(*id),
                    model::Symbol::Nonterminal(_) => None,
                })
        };
        let unranked = || ending().filter(|production| production.precedence.is_none());
        let mut missing: BTreeSet<TerminalId> = unranked().filter_map(last_terminal).collect();
        missing.extend(
            cause
                .terminals
                .iter()
                .filter(|&&id| spec.lexicon.terminals[id].precedence.is_none()),
        );

        // Operators mostly group to the left; otherwise the longer phrase is wanted, as with a dangling `else`.
        let operators = ending().any(|production| {
            production.right.len() > 1
                && production.right[0] == model::Symbol::Nonterminal(production.left)
        });
        let (side, aim) = if operators {
            ("left", "to group from the left")
        } else {
            ("right", "to always go on")
        };
        let mut steps = Vec::new();
        if !missing.is_empty() {
            steps.push(format!(
                "add `precedence {side} {};`",
                missing.iter().map(name).collect::<Vec<_>>().join(" ")
            ));
        }
        let borrowed = name(cause.terminals.first()?);
        for production in unranked()
            .filter(|production| last_terminal(production).is_none())
            .take(SHOWN)
        {
            steps.push(format!(
                "put `prec {borrowed}` after the symbols of the rule {}",
                spec.rule_name(production.rules[0])
            ));
        }
        let aim = if missing.is_empty() {
            "to let precedence choose"
        } else {
            aim
        };
        let remark = if !ambiguous {
            " (an input that needs the other choice is then rejected)"
        } else if operators && (missing.len() > 1 || cause.terminals.len() > 1) {
            " (operators on a later line bind tighter)"
        } else {
            ""
        };
        Some(format!("{aim}, {}{remark}", list(&steps, "and")))
    }
}

pub fn terminal_name(spec: &Specification, terminal: TerminalId) -> String {
    match spec.lexicon.terminals.get(terminal) {
        Some(_) => format!("`{}`", spec.symbol_name(model::Symbol::Terminal(terminal))),
        None => "the end of the input".to_owned(),
    }
}

/// One line about a cause.
pub fn summary(spec: &Specification, cause: &Cause) -> String {
    let few = |mut names: Vec<String>| {
        if names.len() > SHOWN + 1 {
            let others = names.split_off(SHOWN).len();
            names.push(format!("{others} others"));
        }
        list(&names, "or")
    };
    let nonterminals = |ids: &BTreeSet<NonterminalId>| {
        few(ids
            .iter()
            .map(|&id| format!("`<{}>`", spec.nonterminals[id].name))
            .collect())
    };
    let before = few(cause
        .terminals
        .iter()
        .map(|&terminal| terminal_name(spec, terminal))
        .collect());
    let (ending, continuing) = (lefts(spec, &cause.ending), lefts(spec, &cause.continuing));
    let ended = nonterminals(&ending);
    let doubt = match (ending.len(), continuing.is_empty()) {
        (1, true) => format!("{ended} could end by different rules"),
        (_, true) => format!("a phrase could be {ended}"),
        _ if ending == continuing => format!("{ended} could end or go on"),
        _ => format!(
            "{ended} could end, or {} could go on",
            nonterminals(&continuing)
        ),
    };
    format!("before {before}, {doubt}")
}
