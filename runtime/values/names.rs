//! Interned names.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::ids::NameId;
use crate::tuning::short::Short;

/// The spellings of names, each once, numbered from 0 in order of arrival.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<String>", into = "Vec<String>")]
pub struct Names {
    pub(crate) spellings: Spellings,
    table: HashTable<NameId>,
}

/// Texts by number, end to end.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spellings {
    text: String,
    /// Where each starts, and where the last ends.
    bounds: Vec<usize>,
    shorts: Vec<Short>,
}

impl Default for Spellings {
    fn default() -> Self {
        Self { text: String::new(), bounds: vec![0], shorts: Vec::new() }
    }
}

impl Spellings {
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.bounds.push(self.text.len());
        self.shorts.push(Short::new(text.as_bytes()));
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.text[self.bounds[index]..self.bounds[index + 1]]
    }

    #[inline]
    pub fn short(&self, index: usize) -> Short {
        self.shorts[index]
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> NameId {
        let Self { spellings, table } = self;
        let hash = FxBuildHasher.hash_one(text);
        if let Some(&id) = table.find(hash, |&id| spellings.get(id.index()) == text) {
            return id;
        }
        let id = NameId::new(table.len());
        spellings.push(text);
        table.insert_unique(hash, id, |&id| {
            FxBuildHasher.hash_one(spellings.get(id.index()))
        });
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
