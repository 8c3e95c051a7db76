//! Identifiers for the grammar's names: as close to them as the target allows, and all different.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::SlotId;
use super::shape::Slots;
use crate::model::RuleId;

/// Hands out the names of one name space.
#[derive(Clone)]
pub struct Namer {
    /// What stands between the words of a name.
    joint: &'static str,
    reserved: FxHashSet<String>,
    taken: FxHashSet<String>,
    /// For each name that was wished for, the last number that it has had.
    numbers: FxHashMap<String, usize>,
}

impl Namer {
    pub fn new<'a>(joint: &'static str, reserved: impl IntoIterator<Item = &'a str>) -> Self {
        let (taken, numbers) = Default::default();
        Self {
            joint,
            reserved: reserved.into_iter().map(String::from).collect(),
            taken,
            numbers,
        }
    }

    /// The words of the wish. A reserved name gets a `_`, and one that is taken a number.
    pub fn fresh(&mut self, wish: &str) -> String {
        let mut stem = identifier(wish, self.joint);
        while self.reserved.contains(&stem) {
            stem.push('_');
        }
        self.numbered(&stem, |_| false)
    }

    fn numbered(&mut self, stem: &str, is_spoken_for: impl Fn(&str) -> bool) -> String {
        let joint = if stem.ends_with(|last: char| last.is_ascii_digit()) {
            "_"
        } else {
            ""
        };
        let (number, mut name) = (
            self.numbers.entry(stem.into()).or_insert(1),
            stem.to_owned(),
        );
        while is_spoken_for(&name)
            || self.reserved.contains(&name)
            || !self.taken.insert(name.clone())
        {
            *number += 1;
            name = format!("{stem}{joint}{number}");
        }
        name
    }
}

/// Letters that are not in the main alphabets are spelled by their numbers, as the targets differ about them.
fn identifier(wish: &str, joint: &str) -> String {
    let character = |character: char| match character {
        ' ' | '-' => joint.to_owned(),
        '_' | '0'..='9' => character.into(),
        'A'..='z'
        | 'À'..='ſ'
        | 'Ά'..='ώ'
        | 'Ѐ'..='џ'
        | 'ぁ'..='ゖ'
        | 'ァ'..='ヺ'
        | '一'..='龥'
        | '가'..='힣'
            if character.is_alphabetic() =>
        {
            character.into()
        }
        _ => format!("U{:04X}", u32::from(character)),
    };
    wish.chars().map(character).collect()
}

/// The words of a piece of support code, but not those of its comments and texts.
pub fn words(code: &str, comment: char, is_part: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let pieces = code
        .lines()
        .flat_map(move |line| line.split(comment).take(1));
    pieces
        .flat_map(move |piece| piece.split(move |character| !is_part(character)))
        .filter(|word| !word.is_empty())
}

/// The variables of one clause, function or equation. All start with a capital letter.
pub struct Scope<'a> {
    slots: &'a Slots,
    /// The rules whose variables name a slot, if they have one for it.
    rules: Vec<RuleId>,
    /// The variables of all the rules of the shape. No invented name is one of them.
    written: FxHashSet<&'a str>,
    namer: Namer,
    of_slots: FxHashMap<SlotId, String>,
    of_locals: FxHashMap<String, String>,
}

impl<'a> Scope<'a> {
    pub fn new(slots: &'a Slots, rules: Vec<RuleId>) -> Self {
        let written = slots
            .iter()
            .flat_map(|slot| &slot.variables)
            .map(|(_, name)| &**name)
            .collect();
        let (of_slots, of_locals) = Default::default();
        Self {
            slots,
            rules,
            written,
            namer: Namer::new("_", []),
            of_slots,
            of_locals,
        }
    }

    pub fn slots(&self) -> &'a Slots {
        self.slots
    }

    pub fn slot(&mut self, id: SlotId) -> String {
        if let Some(name) = self.of_slots.get(&id) {
            return name.clone();
        }
        let slot = &self.slots[id];
        let own = slot
            .variables
            .iter()
            .find(|(rule, _)| self.rules.contains(rule));
        let name = match own.or(slot.variables.first()) {
            Some((_, name)) => self.written(name),
            None => self.invent(&slot.name),
        };
        self.fix(id, &name);
        name
    }

    /// Gives a slot exactly this name.
    pub fn fix(&mut self, id: SlotId, name: &str) {
        self.namer.taken.insert(name.into());
        self.of_slots.insert(id, name.into());
    }

    /// Locals of one name hide one another as they do in the grammar, but never hide a slot.
    pub fn local(&mut self, variable: &str) -> String {
        if let Some(name) = self.of_locals.get(variable) {
            return name.clone();
        }
        let name = if variable.starts_with('_') {
            self.invent("whole")
        } else {
            self.written(variable)
        };
        self.of_locals.insert(variable.into(), name.clone());
        name
    }

    pub fn written(&mut self, variable: &str) -> String {
        let stem = identifier(variable, "_");
        self.namer
            .numbered(&stem, |name| name != stem && self.written.contains(name))
    }

    /// A name such as `ActualParameter` for something that the grammar has no variable for.
    pub fn invent(&mut self, words: &str) -> String {
        self.namer
            .numbered(&capitalised(words), |name| self.written.contains(name))
    }
}

pub fn capitalised(words: &str) -> String {
    let word = |word: &str| {
        let mut rest = word.chars();
        rest.next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(rest)
            .collect::<String>()
    };
    let name = identifier(
        &words.split([' ', '-', '_']).map(word).collect::<String>(),
        "",
    );
    if name.starts_with(char::is_uppercase) {
        name
    } else {
        format!("X{name}")
    }
}
