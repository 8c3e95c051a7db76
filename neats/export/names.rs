//! Identifiers for the grammar's names: as close to them as the formalism allows, and distinct.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::SlotId;
use super::layout::{Doc, text};
use super::rule_group::{RuleGroup, SlotVariable, Slots};
use crate::model::RuleId;

/// Hands out the identifiers of one name space.
pub struct NameSpace {
    /// What stands between the words of an identifier.
    separator: &'static str,
    reserved: FxHashSet<String>,
    taken: FxHashSet<String>,
    /// For each stem that was asked for, the last number that was tried with it.
    last_numbers: FxHashMap<String, usize>,
}

impl NameSpace {
    pub fn new<'a>(separator: &'static str, reserved: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            separator,
            reserved: reserved.into_iter().map(String::from).collect(),
            taken: FxHashSet::default(),
            last_numbers: FxHashMap::default(),
        }
    }

    /// A new identifier made of these words. A reserved one gets a `_`, and a taken one a number.
    pub fn fresh(&mut self, words: &str) -> String {
        let mut stem = identifier(words, self.separator);
        while self.reserved.contains(&stem) {
            stem.push('_');
        }
        self.take_numbered(&stem, |_| false)
    }

    /// Takes the first of `stem`, `stem2`, `stem3`, … that is free and is not to be avoided.
    fn take_numbered(&mut self, stem: &str, is_avoided: impl Fn(&str) -> bool) -> String {
        let before_number = if stem.ends_with(|last: char| last.is_ascii_digit()) {
            "_"
        } else {
            ""
        };
        let number = self.last_numbers.entry(stem.into()).or_insert(1);
        let mut name = stem.to_owned();
        while is_avoided(&name) || self.reserved.contains(&name) || self.taken.contains(&name) {
            *number += 1;
            name = format!("{stem}{before_number}{number}");
        }
        self.taken.insert(name.clone());
        name
    }
}

/// The variables of one clause, function or equation. All start with a capital letter.
///
/// A slot or a local is named when it is first asked for, so the order of asking decides which of
/// two equal names gets a number.
pub struct VariableNames<'a> {
    slots: &'a Slots,
    /// The rules whose variables are preferred as the names of slots.
    rules: Vec<RuleId>,
    /// The variables of all the rules of the group. No invented name is one of them.
    in_grammar: FxHashSet<&'a str>,
    names: NameSpace,
    of_slots: FxHashMap<SlotId, String>,
    of_locals: FxHashMap<String, String>,
}

impl<'a> VariableNames<'a> {
    /// Names for slots that belong to no rule.
    pub fn new(slots: &'a Slots) -> Self {
        Self::for_rules(slots, Vec::new())
    }

    /// Names that prefer the variables of a group's rules to those of their output rules.
    pub fn for_group(slots: &'a Slots, group: &RuleGroup) -> Self {
        Self::for_rules(
            slots,
            group.choice.cases.iter().map(|case| case.rule).collect(),
        )
    }

    /// Names that prefer the variables of these rules.
    pub fn for_rules(slots: &'a Slots, rules: Vec<RuleId>) -> Self {
        let variables = slots.iter().flat_map(|slot| &slot.variables);
        Self {
            slots,
            rules,
            in_grammar: variables.map(|variable| variable.name.as_str()).collect(),
            names: NameSpace::new("_", []),
            of_slots: FxHashMap::default(),
            of_locals: FxHashMap::default(),
        }
    }

    /// The slots that are being named.
    pub fn slots(&self) -> &'a Slots {
        self.slots
    }

    /// The name of a slot: that of a variable which stands for it, or else an invented one.
    pub fn slot(&mut self, id: SlotId) -> String {
        if let Some(name) = self.of_slots.get(&id) {
            return name.clone();
        }
        let slot = &self.slots[id];
        let is_preferred =
            |variable: &&SlotVariable| variable.rule.is_some_and(|rule| self.rules.contains(&rule));
        let name = match slot
            .variables
            .iter()
            .find(is_preferred)
            .or(slot.variables.first())
        {
            Some(variable) => self.adopt(&variable.name),
            None => self.invent(&slot.name),
        };
        self.assign(id, &name);
        name
    }

    /// The names of several slots, in order.
    pub fn slot_docs(&mut self, slots: impl IntoIterator<Item = SlotId>) -> Vec<Doc> {
        slots
            .into_iter()
            .map(|slot| text(self.slot(slot)))
            .collect()
    }

    /// Gives a slot exactly this name.
    pub fn assign(&mut self, id: SlotId, name: &str) {
        self.names.taken.insert(name.into());
        self.of_slots.insert(id, name.into());
    }

    /// The name of a local. Locals of one name hide one another as they do in the grammar, but
    /// never hide a slot.
    pub fn local(&mut self, local: &str) -> String {
        if let Some(name) = self.of_locals.get(local) {
            return name.clone();
        }
        let name = if local.starts_with('_') {
            self.invent("whole")
        } else {
            self.adopt(local)
        };
        self.of_locals.insert(local.into(), name.clone());
        name
    }

    /// A new name for a variable of the grammar: its own if that is free, or else its own with a
    /// number that makes it no other variable's.
    pub fn adopt(&mut self, variable: &str) -> String {
        let stem = identifier(variable, "_");
        self.names
            .take_numbered(&stem, |name| name != stem && self.in_grammar.contains(name))
    }

    /// A new name such as `ActualParameter`, for something that the grammar has no variable for.
    pub fn invent(&mut self, words: &str) -> String {
        self.names
            .take_numbered(&capitalised(words), |name| self.in_grammar.contains(name))
    }
}

/// The words run together with a capital each, as the name of a variable. It gets an `X` in front
/// if it would not start with a capital otherwise.
pub fn capitalised(words: &str) -> String {
    let mut joined = String::new();
    for word in words.split([' ', '-', '_']) {
        let mut characters = word.chars();
        if let Some(first) = characters.next() {
            joined.extend(first.to_uppercase());
            joined.extend(characters);
        }
    }
    let name = identifier(&joined, "");
    if name.starts_with(char::is_uppercase) {
        name
    } else {
        format!("X{name}")
    }
}

/// The words with `separator` between them. A character that the formalisms may not all take for a
/// letter is spelled by its number.
fn identifier(words: &str, separator: &str) -> String {
    let spell = |character: char| match character {
        ' ' | '-' => separator.to_owned(),
        '_' | '0'..='9' => character.into(),
        _ if is_portable_letter(character) => character.into(),
        _ => format!("U{:04X}", u32::from(character)),
    };
    words.chars().map(spell).collect()
}

/// Whether a character is a letter of one of the main scripts, about which the formalisms agree.
fn is_portable_letter(character: char) -> bool {
    let is_latin = matches!(character, 'A'..='z' | 'À'..='ſ');
    let is_greek_or_cyrillic = matches!(character, 'Ά'..='ώ' | 'Ѐ'..='џ');
    let is_east_asian = matches!(character, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | '一'..='龥' | '가'..='힣');
    character.is_alphabetic() && (is_latin || is_greek_or_cyrillic || is_east_asian)
}

/// The words of a piece of support code, without those after the `comment` mark on each line.
pub fn words_in_code(
    code: &str,
    comment: char,
    is_in_word: fn(char) -> bool,
) -> impl Iterator<Item = &str> {
    code.lines()
        .map(move |line| line.split_once(comment).map_or(line, |(before, _)| before))
        .flat_map(move |line| line.split(move |character| !is_in_word(character)))
        .filter(|word| !word.is_empty())
}
