//! Interned names.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::ids::NameId;

/// The spellings of names, each once, numbered from 0 in order of arrival.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<String>", into = "Vec<String>")]
pub struct Names {
    spellings: Spellings,
    table: HashTable<NameId>,
}

#[derive(Clone, Debug, Default)]
struct Spellings {
    text: String,
    ends: Vec<usize>,
}

impl Spellings {
    #[inline]
    fn get(&self, id: NameId) -> &str {
        let start = id.index().checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..self.ends[id.index()]]
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> NameId {
        let Self { spellings, table } = self;
        let hash = FxBuildHasher.hash_one(text);
        if let Some(&id) = table.find(hash, |&id| spellings.get(id) == text) {
            return id;
        }
        let id = NameId::new(spellings.ends.len());
        spellings.text.push_str(text);
        spellings.ends.push(spellings.text.len());
        table.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(spellings.get(id)));
        id
    }

    #[inline]
    pub fn text(&self, id: NameId) -> &str {
        self.spellings.get(id)
    }

    pub fn len(&self) -> usize {
        self.spellings.ends.len()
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
        (0..names.len()).map(|id| names.text(NameId::new(id)).to_owned()).collect()
    }
}
