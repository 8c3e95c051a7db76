//! What is shown. The page gets it as JSON, with the types of `page/data.js`.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use neats_runtime::index_types;
use serde::Serialize;

use crate::model::RuleId;

index_types! {
    /// A node of the attributed tree.
    SymbolId;
    /// A node of the DAG.
    ItemId;
    /// A name or a printed value.
    TextId;
}

/// The first byte and the one after the last.
pub type Bytes = [u32; 2];

#[derive(Default, Serialize)]
pub struct Explanation {
    pub grammar: String,
    /// The name of the output grammar.
    pub target: Option<String>,
    pub input: String,
    pub source: String,
    /// The first is the root. There are none if the input does not parse.
    pub symbols: IndexVec<SymbolId, Symbol>,
    pub items: IndexVec<ItemId, Item>,
    pub texts: IndexVec<TextId, String>,
    /// Those that anything refers to.
    pub rules: BTreeMap<RuleId, RuleText>,
    /// The items that were needed, in the order of evaluation.
    pub steps: Vec<ItemId>,
    /// The output symbols, or without an output grammar the start symbol's synthesized attributes.
    pub output: Vec<ItemId>,
    /// In each, an item needs the next, and the last needs the first.
    pub cycles: Vec<Vec<ItemId>>,
    pub errors: Vec<Error>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Symbol {
    /// As the notation writes it: `<term>`, `"+"`.
    pub name: TextId,
    /// Empty for a token that a repair inserted.
    pub span: Bytes,
    /// The line and the column where it starts.
    pub place: [u32; 2],
    #[serde(skip_serializing_if = "is_default")]
    pub is_token: bool,
    /// `None` for a token, and if no rule of the shape is chosen.
    #[serde(skip_serializing_if = "is_default")]
    pub rule: Option<RuleId>,
    #[serde(skip_serializing_if = "is_default")]
    pub output_rule: Option<RuleId>,
    pub children: Vec<SymbolId>,
    /// Its attributes as they are written, and then what its rules compute, test and emit.
    pub items: Vec<ItemId>,
    /// Its children in the output tree, if it is in that tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<Vec<Member>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub losers: Vec<Loser>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Member {
    Symbol(SymbolId),
    Item(ItemId),
}

/// Another reading of a phrase.
#[derive(Serialize)]
pub struct Loser {
    pub rule: RuleId,
    /// Why it lost, as the end of a sentence.
    pub reason: TextId,
    /// `None` if there was no room for its tree.
    pub symbol: Option<SymbolId>,
    /// The constraint that it fails by.
    pub failure: Option<ItemId>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Item {
    pub kind: Kind,
    pub symbol: SymbolId,
    /// The symbol whose rule makes it; `None` for what the caller gives to the start symbol.
    pub maker: Option<SymbolId>,
    pub name: TextId,
    #[serde(skip_serializing_if = "is_default")]
    pub domain: Option<TextId>,
    /// `None` for a constraint, and if it was not computed.
    #[serde(skip_serializing_if = "is_default")]
    pub value: Option<TextId>,
    #[serde(skip_serializing_if = "is_default")]
    pub state: State,
    /// What it read; or, if it was not computed, what it may read.
    pub needs: Vec<ItemId>,
    /// What a `fn` in it holds on to without needing it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub captures: Vec<ItemId>,
    /// Whether it only repeats its one need.
    #[serde(skip_serializing_if = "is_default")]
    pub is_copy: bool,
    /// Whether it belongs to the output grammar.
    #[serde(skip_serializing_if = "is_default")]
    pub is_output: bool,
    /// The expression that gives it, or the constraint.
    #[serde(skip_serializing_if = "is_default")]
    pub made: Option<Mark>,
    /// The pattern that takes it.
    #[serde(skip_serializing_if = "is_default")]
    pub received: Option<Mark>,
    /// The part of the input that a constraint is about.
    #[serde(skip_serializing_if = "is_default")]
    pub about: Option<Bytes>,
    /// What it says for having failed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub messages: Vec<TextId>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    #[default]
    Inherited,
    Synthesized,
    /// A `where` with a pattern, `line()` or `unique()`.
    Local,
    /// Of a predicate or an output-only nonterminal.
    Call,
    Constraint,
    /// Among the rules of one shape.
    Choice,
    /// The choice among the readings of a phrase.
    Reading,
    /// An output terminal, a text, or all that a call emits.
    Output,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum State {
    #[default]
    Sound,
    Failed,
    /// A constraint that does not hold, of a rule that gave way to a later one.
    Passed,
    /// It depends on a failure.
    Spoiled,
}

/// Some bytes of a [`RuleText`].
#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct Mark(pub RuleId, pub u32, pub u32);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RuleText {
    /// Its label in parentheses, or else its line.
    pub name: String,
    /// `FILE:LINE`.
    pub place: String,
    pub text: String,
    pub is_default: bool,
}

#[derive(Serialize)]
pub struct Error {
    pub code: &'static str,
    pub message: String,
    /// `LINE:COLUMN`.
    pub place: Option<String>,
    pub span: Option<Bytes>,
    pub notes: Vec<String>,
    /// What it stems from, as far as that is known.
    pub item: Option<ItemId>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Item {
    pub fn is_attribute(&self) -> bool {
        matches!(self.kind, Kind::Inherited | Kind::Synthesized)
    }
}

impl Explanation {
    /// Whether each item is among the steps.
    pub fn needed(&self) -> IndexVec<ItemId, bool> {
        let mut needed = IndexVec::from_vec(vec![false; self.items.len()]);
        self.steps.iter().for_each(|&item| needed[item] = true);
        needed
    }

    pub fn brief(&self, text: TextId, most: usize) -> String {
        one_line(&self.texts[text], most)
    }

    /// What an output symbol emitted, without its line end.
    pub fn emitted(&self, item: ItemId, most: usize) -> String {
        let text = self.items[item]
            .value
            .map_or("", |value| &self.texts[value]);
        one_line(text.strip_suffix('\n').unwrap_or(text), most)
    }

    /// The expression that gives an item, on one line.
    pub fn expression(&self, item: ItemId, most: usize) -> Option<String> {
        let Mark(rule, start, end) = self.items[item].made?;
        let words: Vec<_> = self.rules[&rule].text[start as usize..end as usize]
            .split_whitespace()
            .collect();
        Some(one_line(&words.join(" "), most))
    }

    /// Tells an item from the others: `^value of <bit> at 1:3`.
    pub fn title(&self, id: ItemId) -> String {
        let (item, symbol) = (&self.items[id], &self.symbols[self.items[id].symbol]);
        let (sign, link) = match item.kind {
            Kind::Inherited => ("!", "of"),
            Kind::Synthesized => ("^", "of"),
            _ => ("", "in"),
        };
        let [name, owner] = [item.name, symbol.name].map(|text| self.brief(text, usize::MAX));
        format!(
            "{sign}{name} {link} {owner} at {}:{}",
            symbol.place[0], symbol.place[1]
        )
    }
}

/// A text on one line, shortened, and without characters that would steer a terminal.
fn one_line(text: &str, most: usize) -> String {
    let escaped = |character: char| -> Vec<char> {
        if character.is_control() {
            character.escape_default().collect()
        } else {
            vec![character]
        }
    };
    neats_runtime::diagnostics::wording::shorten(text, most)
        .chars()
        .flat_map(escaped)
        .collect()
}
