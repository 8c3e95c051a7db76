//! The values of one translation: immutable objects in one vector, to which [`Word`]s point.
//!
//! An object is a header and then its fields. Its address is the index of its first field.
//!
//! ```text
//!                    ▼ address
//! … │ header        │ field 0 │ field 1 │ …
//!     size << 2 | RAW if the fields are plain bits and not words
//! ```
//!
//! The first field of a text, a sequence or a map of several keys is a *descriptor*: a number that
//! tells its size or shape. It is tagged as an integer, so the collector passes over it.
//!
//! No object has the address 0, and the word there is 0. So a value that needs no object, such as
//! the empty sequence, has that address and reads as an object whose descriptor is 0.
//!
//! Nothing is freed singly, so dropping a deep value costs nothing.

mod avl;
mod bindings;
mod collect;
mod compare;
pub(crate) mod cost;
mod map;
mod operations;
mod print;
mod sequence;
mod text;

use serde::{Deserialize, Serialize};

use self::bindings::Bindings;
use self::cost::StepCount;
use crate::diagnostics::source::Source;
use crate::ids::NameId;
use crate::tuning::growth;
use crate::values::case;
use crate::values::fault::Fault;
use crate::values::names::{Names, TextList};
use crate::values::word::{Head, Word, tag};

/// The bit of a header which says that the fields are plain bits.
const RAW: u64 = 2;
/// The position in a header of the number of fields.
const SIZE_SHIFT: u32 = 2;

/// What the fields of an object hold.
#[derive(Clone, Copy)]
enum Payload {
    /// Words, which may point to other objects.
    Words,
    /// Plain bits, which the collector must not follow.
    Raw,
}

/// The objects and the names of one translation.
#[derive(Clone, Serialize, Deserialize)]
pub struct Heap {
    words: Vec<u64>,
    pub names: Names,
    /// The spelling of every [`Head`].
    heads: TextList,
    /// Whether `name(T)` ignores case.
    fold_names: bool,
    /// The text in which the names are spelled.
    #[serde(skip)]
    pub input: Option<Source>,
    /// The keys that `union`s found on both sides. Such a `union` has a result all the same.
    #[serde(skip)]
    pub shared_keys: Vec<Fault>,
    /// The cache for looking names up in maps.
    #[serde(skip)]
    bindings: Bindings,
    #[serde(skip)]
    steps: StepCount,
}

impl Heap {
    /// Makes an empty heap. `head_names` spells the constructors and then the output terminals.
    pub fn new(head_names: impl IntoIterator<Item = String>, fold_names: bool) -> Self {
        let mut heads = TextList::default();
        for name in Head::FIXED {
            heads.push(name);
        }
        for name in head_names {
            heads.push(&name);
        }
        Self {
            words: vec![0],
            names: Names::default(),
            heads,
            fold_names,
            input: None,
            shared_keys: Vec::new(),
            bindings: Bindings::default(),
            steps: StepCount::default(),
        }
    }

    /// How many words are allocated.
    #[inline]
    pub fn size(&self) -> usize {
        self.words.len()
    }

    /// How many words the objects and the names take together.
    #[inline]
    pub(crate) fn size_with_names(&self) -> usize {
        self.size() + self.names.size_in_bytes() / size_of::<u64>()
    }

    /// Counts [steps](cost) of work.
    #[inline]
    pub(crate) fn charge(&self, steps: usize) {
        self.steps.add(steps);
    }

    /// All the steps that have been charged.
    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Frees all that was allocated since the heap had this size.
    #[inline]
    pub(crate) fn truncate(&mut self, size: usize) {
        self.bindings.forget_from(size);
        self.words.truncate(size);
    }

    /// The spelling of a head.
    pub fn head(&self, head: Head) -> &str {
        self.heads.get(head.0 as usize)
    }

    /// Starts an object and returns its address. The caller must push `size` fields.
    #[inline]
    fn push_header(&mut self, size: usize, payload: Payload) -> u32 {
        let flags = match payload {
            Payload::Words => 0,
            Payload::Raw => RAW,
        };
        growth::reserve(&mut self.words, size + 1);
        self.words.push((size as u64) << SIZE_SHIFT | flags);
        self.words.len() as u32
    }

    #[inline]
    fn push_descriptor(&mut self, descriptor: u64) {
        self.words.push(descriptor << tag::BITS);
    }

    /// Allocates an object, and returns the word with this tag and small part that points to it.
    #[inline]
    pub(crate) fn object(&mut self, tag: u64, small: u32, fields: &[Word]) -> Word {
        let address = self.push_header(fields.len(), Payload::Words);
        self.words.extend(fields.iter().map(|field| field.0));
        Word::new(tag, small, address)
    }

    /// Allocates an object that has a descriptor as field 0, and `fields` from field 1 on.
    #[inline]
    fn described_object(&mut self, tag: u64, small: u32, descriptor: u64, fields: &[Word]) -> Word {
        let address = self.push_header(1 + fields.len(), Payload::Words);
        self.push_descriptor(descriptor);
        self.words.extend(fields.iter().map(|field| field.0));
        Word::new(tag, small, address)
    }

    #[inline]
    fn descriptor(&self, object: Word) -> u64 {
        self.field(object, 0).0 >> tag::BITS
    }

    /// Allocates a number that needs all 64 bits.
    fn boxed(&mut self, tag: u64, bits: u64) -> Word {
        let address = self.push_header(1, Payload::Raw);
        self.words.push(bits);
        Word::new(tag, 0, address)
    }

    #[inline]
    fn unboxed(&self, number: Word) -> u64 {
        self.field(number, 0).0
    }

    /// One field of an object, which must have it.
    #[inline]
    pub fn field(&self, object: Word, index: usize) -> Word {
        Word(self.words[object.high() as usize + index])
    }

    /// All the fields of an object. A value with the address 0 has none.
    #[inline]
    pub fn fields(
        &self,
        object: Word,
    ) -> impl DoubleEndedIterator<Item = Word> + ExactSizeIterator {
        let address = object.high() as usize;
        let size = if address == 0 {
            0
        } else {
            object_size(self.words[address - 1])
        };
        self.words[address..address + size]
            .iter()
            .map(|&bits| Word(bits))
    }

    /// The values directly inside a node, a sequence or a map. Those of a map are its keys and
    /// values in turn, in key order.
    pub(crate) fn parts(&self, word: Word) -> Vec<Word> {
        match word.tag() {
            tag::NODE => {
                self.charge(cost::PARTS);
                self.fields(word).collect()
            }
            tag::SEQUENCE => self.elements(word),
            tag::MAP => {
                let entries = self.sorted_entries(word).into_iter();
                entries.flat_map(|(key, value)| [key, value]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The parts of a value, but of a long sequence only a [batch](Self::split_batch). The second
    /// result is then the rest of the sequence.
    pub(crate) fn first_parts(&self, word: Word) -> (Vec<Word>, Option<Word>) {
        if word.tag() == tag::SEQUENCE {
            self.split_batch(word)
        } else {
            (self.parts(word), None)
        }
    }

    /// Makes a node. Only one with arguments is allocated.
    #[inline]
    pub fn node(&mut self, head: Head, arguments: &[Word]) -> Word {
        if arguments.is_empty() {
            Word::atom(head)
        } else {
            self.object(tag::NODE, head.0, arguments)
        }
    }

    /// Selects an argument of a node with that head. For any other value the result is spoiled.
    #[inline]
    pub fn argument(&self, node: Word, head: Head, index: usize) -> Word {
        if node.has_head(head) {
            self.field(node, index)
        } else {
            Word::SPOILED
        }
    }

    /// Makes an integer. Only one that needs more than 60 bits is allocated.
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
            self.unboxed(word) as i64
        } else {
            word.signed()
        }
    }

    /// Makes a real.
    pub fn real(&mut self, value: f64) -> Word {
        self.boxed(tag::REAL, value.to_bits())
    }

    pub fn as_real(&self, word: Word) -> f64 {
        f64::from_bits(self.unboxed(word))
    }

    /// Makes a name that does not stand in the input.
    pub fn name(&mut self, text: &str) -> Word {
        let id = if self.fold_names {
            self.names.intern_ignoring_case(text)
        } else {
            self.names.intern(text)
        };
        Word::name(id, None)
    }

    #[inline]
    pub fn as_name(&self, word: Word) -> &str {
        self.names.text(NameId::from_raw(word.small()))
    }

    /// Spells a name in the letter case that it has in the input. A name that does not stand there
    /// is spelled as it was interned.
    pub fn spelling(&self, word: Word) -> String {
        let name = self.as_name(word);
        if self.fold_names
            && let Some(input) = &self.input
            && let Some(start) = word.spelled_at()
        {
            let text = input.text().get(start as usize..).unwrap_or(name);
            let folded = self.names.key(NameId::from_raw(word.small()));
            return unfolded_prefix(text, folded.chars().count()).to_owned();
        }
        name.to_owned()
    }
}

/// The number of fields of the object that has this header.
#[inline]
fn object_size(header: u64) -> usize {
    (header >> SIZE_SHIFT) as usize
}

/// The start of `text` that has `folded_length` characters when its case is folded.
/// Folding may make several characters of one.
fn unfolded_prefix(text: &str, folded_length: usize) -> &str {
    let mut length = 0;
    for (offset, character) in text.char_indices() {
        if length >= folded_length {
            return &text[..offset];
        }
        length += case::fold_character(character).count();
    }
    text
}
