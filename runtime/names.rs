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
    pub(crate) spellings: Spellings,
    table: HashTable<NameId>,
}

/// Texts by number, end to end.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spellings {
    text: String,
    /// Where each starts, and where the last ends.
    bounds: Vec<usize>,
}

impl Default for Spellings {
    fn default() -> Self {
        Self { text: String::new(), bounds: vec![0] }
    }
}

impl Spellings {
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.bounds.push(self.text.len());
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.text[self.bounds[index]..self.bounds[index + 1]]
    }

    #[inline(always)]
    pub fn write(&self, index: usize, out: &mut Vec<u8>) {
        let (end, start) = (self.bounds[index + 1], self.bounds[index]);
        append(out, &self.text.as_bytes()[start..], end - start);
    }
}

/// Appends the first `length` bytes. To copy a fixed number and cut them back is faster than to call `memcpy`.
#[inline(always)]
pub(crate) fn append(out: &mut Vec<u8>, bytes: &[u8], length: usize) {
    match bytes.first_chunk::<16>() {
        Some(chunk) if length <= chunk.len() => {
            let end = out.len() + length;
            out.extend_from_slice(chunk);
            out.truncate(end);
        }
        _ => out.extend_from_slice(&bytes[..length]),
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
        table.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(spellings.get(id.index())));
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
        (0..names.len()).map(|id| names.text(NameId::new(id)).to_owned()).collect()
    }
}
