//! Interned names.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::ids::NameId;
use crate::tuning::short::ShortText;

/// An interner. It holds the spelling of each name once, and numbers the names from 0 in the order
/// of their arrival.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<String>", into = "Vec<String>")]
pub struct Names {
    pub(crate) spellings: TextList,
    /// Every name, under the hash of its spelling.
    table: HashTable<NameId>,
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
    /// Returns the number of the name with this spelling, and adds the name if it is new.
    pub fn intern(&mut self, text: &str) -> NameId {
        let Self { spellings, table } = self;
        let hash = FxBuildHasher.hash_one(text);
        if let Some(&id) = table.find(hash, |&id| spellings.get(id.index()) == text) {
            return id;
        }

        let id = NameId::new(table.len());
        spellings.push(text);
        let rehash = |id: &NameId| FxBuildHasher.hash_one(spellings.get(id.index()));
        table.insert_unique(hash, id, rehash);
        id
    }

    #[inline]
    pub fn text(&self, id: NameId) -> &str {
        self.spellings.get(id.index())
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl From<Vec<String>> for Names {
    fn from(texts: Vec<String>) -> Self {
        let mut names = Self::default();
        for text in &texts {
            names.intern(text);
        }
        names
    }
}

impl From<Names> for Vec<String> {
    fn from(names: Names) -> Self {
        (0..names.len())
            .map(|id| names.text(NameId::new(id)).to_owned())
            .collect()
    }
}
