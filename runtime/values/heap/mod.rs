//! The values of one translation: immutable objects in one vector, named by [`Word`]s.
//!
//! An object is a header (its size, and whether it holds words or raw bits) and then its fields. Its
//! address is that of its first field. Nothing is freed singly, so dropping a deep value costs nothing.

mod bindings;
mod collect;
mod compare;
mod map;
mod operations;
mod print;
mod sequence;
mod text;

use serde::{Deserialize, Serialize};

use self::bindings::Bindings;
use crate::diagnostics::source::Source;
use crate::ids::NameId;
use crate::values::fault::Fault;
use crate::values::names::{Names, Spellings};
use crate::values::word::{Head, Word, tag};

const RAW: u64 = 2;
const SIZE_SHIFT: u32 = 2;

#[derive(Clone, Serialize, Deserialize)]
pub struct Heap {
    words: Vec<u64>,
    pub names: Names,
    /// The spelling of every [`Head`].
    heads: Spellings,
    /// Whether `name(T)` folds to lower case.
    fold_names: bool,
    /// The text in which the names are spelled.
    #[serde(skip)]
    pub input: Option<Source>,
    /// The keys that `union`s found on both sides. Such a `union` has a result all the same.
    #[serde(skip)]
    pub shared_keys: Vec<Fault>,
    #[serde(skip)]
    bindings: Bindings,
}

impl Heap {
    /// `names` spells the constructors and then the output terminals.
    pub fn new(names: impl IntoIterator<Item = String>, fold_names: bool) -> Self {
        let mut heads = Spellings::default();
        Head::FIXED
            .into_iter()
            .map(String::from)
            .chain(names)
            .for_each(|name| heads.push(&name));
        Self {
            words: vec![0],
            names: Names::default(),
            heads,
            fold_names,
            input: None,
            shared_keys: Vec::new(),
            bindings: Bindings::default(),
        }
    }

    /// How many words are allocated.
    #[inline]
    pub fn size(&self) -> usize {
        self.words.len()
    }

    /// Frees all that was allocated since the heap had this size.
    #[inline]
    pub(crate) fn truncate(&mut self, size: usize) {
        self.bindings.forget(size);
        self.words.truncate(size);
    }

    pub fn head(&self, head: Head) -> &str {
        self.heads.get(head.0 as usize)
    }

    #[inline]
    fn begin(&mut self, size: usize, raw: bool) -> u32 {
        self.words.reserve(size + 1);
        self.words
            .push((size as u64) << SIZE_SHIFT | if raw { RAW } else { 0 });
        self.words.len() as u32
    }

    #[inline]
    pub(crate) fn object(&mut self, tag: u64, small: u32, fields: &[Word]) -> Word {
        let address = self.begin(fields.len(), false);
        self.words.extend(fields.iter().map(|field| field.0));
        Word::new(tag, small, address)
    }

    /// An object whose first field is a plain number.
    #[inline]
    fn described(&mut self, tag: u64, small: u32, description: u64, fields: &[Word]) -> Word {
        let address = self.begin(fields.len() + 1, false);
        self.words.push(description << 4);
        self.words.extend(fields.iter().map(|field| field.0));
        Word::new(tag, small, address)
    }

    #[inline]
    fn description(&self, object: Word) -> u64 {
        self.field(object, 0).0 >> 4
    }

    fn boxed(&mut self, tag: u64, bits: u64) -> Word {
        let address = self.begin(1, true);
        self.words.push(bits);
        Word::new(tag, 0, address)
    }

    #[inline]
    pub fn field(&self, object: Word, index: usize) -> Word {
        Word(self.words[object.high() as usize + index])
    }

    #[inline]
    pub fn fields(
        &self,
        object: Word,
    ) -> impl DoubleEndedIterator<Item = Word> + ExactSizeIterator {
        let address = object.high() as usize;
        let size = if address == 0 {
            0
        } else {
            (self.words[address - 1] >> SIZE_SHIFT) as usize
        };
        self.words[address..address + size]
            .iter()
            .map(|&bits| Word(bits))
    }

    #[inline]
    pub fn node(&mut self, head: Head, arguments: &[Word]) -> Word {
        if arguments.is_empty() {
            Word::atom(head)
        } else {
            self.object(tag::NODE, head.0, arguments)
        }
    }

    /// An argument of a node with that head; of any other value, the spoiled one.
    #[inline]
    pub fn argument(&self, node: Word, head: Head, index: usize) -> Word {
        if node.has_head(head) {
            self.field(node, index)
        } else {
            Word::SPOILED
        }
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Word {
        let small = Word::small_integer(value);
        if small.signed() == value {
            small
        } else {
            self.boxed(tag::BIG, value as u64)
        }
    }

    #[inline]
    pub fn as_integer(&self, word: Word) -> i64 {
        if word.tag() == tag::BIG {
            self.field(word, 0).0 as i64
        } else {
            word.signed()
        }
    }

    /// There is one zero, so equal reals have equal bits.
    pub fn real(&mut self, value: f64) -> Word {
        self.boxed(tag::REAL, (value + 0.0).to_bits())
    }

    pub fn as_real(&self, word: Word) -> f64 {
        f64::from_bits(self.field(word, 0).0)
    }

    /// A name that does not stand in the input.
    pub fn name(&mut self, text: &str) -> Word {
        let id = if self.fold_names {
            self.names.intern(&text.to_lowercase())
        } else {
            self.names.intern(text)
        };
        Word::name(id, None)
    }

    #[inline]
    pub fn as_name(&self, word: Word) -> &str {
        self.names.text(NameId::from_raw(word.small()))
    }

    /// A name as the input spells it, or as it is if it does not stand there.
    pub fn spelling(&self, word: Word) -> String {
        let name = self.as_name(word);
        let start = word.spelled_at().filter(|_| self.fold_names);
        match self.input.as_ref().zip(start) {
            Some((input, start)) => {
                // Folding may have made several characters of one.
                let mut left = name.chars().count();
                let is_inside = |character: &char| {
                    let before = left;
                    left = left.saturating_sub(character.to_lowercase().count());
                    before > 0
                };
                input
                    .text()
                    .get(start as usize..)
                    .unwrap_or(name)
                    .chars()
                    .take_while(is_inside)
                    .collect()
            }
            None => name.into(),
        }
    }

    /// The values directly inside a node, a sequence or a map (keys and values in turn, in key order).
    pub(crate) fn parts(&self, word: Word) -> Vec<Word> {
        match word.tag() {
            tag::NODE => self.fields(word).collect(),
            tag::SEQUENCE => self.elements(word),
            tag::MAP => self
                .sorted_entries(word)
                .into_iter()
                .flat_map(<[Word; 2]>::from)
                .collect(),
            _ => Vec::new(),
        }
    }
}
