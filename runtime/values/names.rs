//! Interned names.

use std::hash::BuildHasher;
use std::mem;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use crate::ids::NameId;
use crate::tuning::short::ShortText;
use crate::values::case;

/// An interner. It holds the spelling of each name once, and numbers the names from 0 in the order
/// of their arrival.
///
/// A name is found by its *key*, which is its spelling unless it is *irregular*. That is a name
/// which has come under `ignore case` in a form whose lower case is not its case folding, such as
/// `Straße`. Its key is the folding, `strasse`, and it is spelled as its first form in lower case.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<StoredName>", into = "Vec<StoredName>")]
pub struct Names {
    pub(crate) spellings: TextList,
    /// Every name, under the hash of its key.
    table: HashTable<NameId>,
    irregular_keys: FxHashMap<NameId, Box<str>>,
}

/// A name as it is serialized.
#[derive(Serialize, Deserialize)]
struct StoredName {
    spelling: String,
    irregular_key: Option<Box<str>>,
}

/// A list of texts, which are stored end to end in one string.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TextList {
    text: String,
    /// The offset at which each text starts, and then the one at which the last ends.
    bounds: Vec<usize>,
    /// Each text once more, in the form that is the fastest to print.
    shorts: Vec<ShortText>,
}

impl Default for TextList {
    fn default() -> Self {
        Self { text: String::new(), bounds: vec![0], shorts: Vec::new() }
    }
}

impl TextList {
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.bounds.push(self.text.len());
        self.shorts.push(ShortText::new(text.as_bytes()));
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.text[self.bounds[index]..self.bounds[index + 1]]
    }

    #[inline]
    pub fn short(&self, index: usize) -> ShortText {
        self.shorts[index]
    }
}

impl Names {
    /// Returns the number of the name with this key, and adds the name if it is new.
    pub fn intern(&mut self, key: &str) -> NameId {
        self.intern_as(key, key)
    }

    /// Like [`intern`](Self::intern), for a name in any letter case.
    pub fn intern_ignoring_case(&mut self, text: &str) -> NameId {
        let key = case::fold(text);
        if text.is_ascii() {
            return self.intern(&key);
        }
        let lower_case = text.to_lowercase();
        let id = self.intern_as(&key, &lower_case);
        if lower_case != key {
            self.irregular_keys.insert(id, key.into());
        }
        id
    }

    /// If it is a new name and is not spelled as its key, the caller must note it as irregular.
    #[inline]
    fn intern_as(&mut self, key: &str, spelling: &str) -> NameId {
        let hash = FxBuildHasher.hash_one(key);
        if let Some(&id) = self.table.find(hash, |&id| self.key(id) == key) {
            return id;
        }

        let id = NameId::new(self.len());
        self.spellings.push(spelling);
        let mut table = mem::take(&mut self.table);
        table.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(self.key(id)));
        self.table = table;
        id
    }

    /// The name with this key, if there is one.
    pub fn find(&self, key: &str) -> Option<NameId> {
        let hash = FxBuildHasher.hash_one(key);
        self.table.find(hash, |&id| self.key(id) == key).copied()
    }

    #[inline]
    pub(crate) fn key(&self, id: NameId) -> &str {
        match self.irregular_keys.get(&id) {
            Some(key) => key,
            None => self.text(id),
        }
    }

    /// The irregular names, in no particular order. Only their spelling depends on which form of
    /// them came first.
    pub(crate) fn irregular(&self) -> impl Iterator<Item = NameId> {
        self.irregular_keys.keys().copied()
    }

    /// The spellings of all names, in the order of their arrival.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.spellings.get(index))
    }

    #[inline]
    pub fn text(&self, id: NameId) -> &str {
        self.spellings.get(id.index())
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// About how much memory the names take.
    #[inline]
    pub fn size_in_bytes(&self) -> usize {
        /// A name has a bound, a short text, a place in the table and one in the cache of bindings.
        const BYTES_PER_NAME: usize = 40;
        self.spellings.text.len() + BYTES_PER_NAME * self.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl From<Vec<StoredName>> for Names {
    fn from(stored: Vec<StoredName>) -> Self {
        let mut names = Self::default();
        for StoredName { spelling, irregular_key } in stored {
            let id = names.intern_as(irregular_key.as_deref().unwrap_or(&spelling), &spelling);
            if let Some(key) = irregular_key {
                names.irregular_keys.insert(id, key);
            }
        }
        names
    }
}

impl From<Names> for Vec<StoredName> {
    fn from(names: Names) -> Self {
        let store = |id| StoredName {
            spelling: names.text(id).to_owned(),
            irregular_key: names.irregular_keys.get(&id).cloned(),
        };
        (0..names.len()).map(NameId::new).map(store).collect()
    }
}
