//! The compact record of a parse, which the planned visits read and never change.
//!
//! ```text
//! <assignment> ::= <variable> ":=" <expression>      │ header │ node │ node │
//! <identifier> ::= <name ^NAME>                      │ header │ name │
//! a phrase with several readings                     │ AMBIGUOUS │ count │ production │ node │ …
//! ```
//!
//! Words have 32 bits, and a node is the index of its header. A header names the variant of a production
//! and, above that, the characteristic graph of the phrase. A name mostly takes one word and any other token with an
//! attribute two; `line()` and `unique()` come last. A production that only copies has no node, and all
//! phrases of a production with nothing to remember share one.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::ids::{NonterminalId, ProductionId, TerminalId};
use crate::parse::replay::{Event, Replay};
use crate::parse::{Builder, Forest, ForestId};
use crate::program::TokenValue;
use crate::scan::Token;
use crate::{Source, limits};

pub type Node = u32;

/// Where in a header the number of the characteristic graph starts.
pub const CLASS_SHIFT: u32 = 24;
/// The variant of a phrase with several readings.
pub const AMBIGUOUS: u32 = (1 << CLASS_SHIFT) - 1;

/// So many words of a right side are copied without asking how many there are.
const SHORT: usize = 7;
/// The record is lengthened by so many words at a time.
const STRETCH: usize = 1 << 12;

/// How reductions are recorded.
#[derive(Default, Serialize, Deserialize)]
pub struct Layout {
    pub tokens: IndexVec<TerminalId, TokenValue>,
    /// Whether a name keeps its offset, for `spelling`.
    pub places_names: bool,
    pub recipes: IndexVec<ProductionId, Recipe>,
    /// Whether some visits are tasks, which two threads can share.
    pub has_tasks: bool,
    /// Whether the nonterminal's phrases are told apart by their characteristic graphs.
    pub has_classes: IndexVec<NonterminalId, bool>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Recipe {
    /// The words of each symbol on the right side.
    pub widths: Vec<u32>,
    /// Whether the node of its one child stands for the phrase.
    pub only_copies: bool,
    pub has_line: bool,
    pub has_unique: bool,
    /// Without one, the header is the number of the production.
    pub lookup: Option<Lookup>,
}

/// Finds a header from the characteristic graphs of the children.
#[derive(Serialize, Deserialize)]
pub struct Lookup {
    /// For each child that has a say, its place in the right side and how many graphs it can have.
    pub children: Vec<(u32, u32)>,
    /// With the first child's graph as the most significant digit.
    pub headers: Vec<u32>,
}

/// A recipe as the parser's loop wants it.
#[derive(Clone, Copy)]
struct Quick {
    width: u8,
    /// The words of the node, if one is made.
    size: u8,
    only_copies: bool,
    is_plain: bool,
}

pub(super) struct Recorder<'a> {
    layout: &'a Layout,
    source: &'a Source,
    quick: IndexVec<ProductionId, Quick>,
    tokens: IndexVec<TerminalId, (TokenValue, u8)>,
    /// In use up to `end`, with room after that.
    words: Vec<u32>,
    end: usize,
    /// In use up to `top`, likewise.
    stack: Vec<u32>,
    top: usize,
    unique: u32,
    /// How many more steps the readings of ambiguous phrases may take.
    steps_left: usize,
    has_given_up: bool,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    replay: Replay,
    walk: Vec<ForestId>,
    /// Where on the stack each held symbol lies.
    held: Vec<Range<usize>>,
    phrases: Vec<(ForestId, Node)>,
    known: FxHashMap<ForestId, Node>,
    readings: Vec<[u32; 2]>,
}

impl Layout {
    /// The words of a token.
    pub fn width(&self, terminal: TerminalId) -> u32 {
        match self.tokens[terminal] {
            TokenValue::Nothing => 0,
            TokenValue::Name if !self.places_names => 1,
            _ => 2,
        }
    }
}

impl Recipe {
    pub fn width(&self) -> u32 {
        self.widths.iter().sum()
    }

    fn quick(&self) -> Quick {
        let width = self.width() as usize;
        let is_plain =
            width <= SHORT && !self.has_line && !self.has_unique && self.lookup.is_none();
        let size = if self.only_copies || width == 0 {
            0
        } else {
            1 + width
        };
        Quick {
            width: width as u8,
            size: size as u8,
            only_copies: self.only_copies,
            is_plain,
        }
    }
}

impl<'a> Recorder<'a> {
    pub fn new(layout: &'a Layout, source: &'a Source) -> Self {
        let mut words = Vec::with_capacity(layout.recipes.len() + source.text().len().min(1 << 26));
        words.extend(0..layout.recipes.len() as u32);
        Self {
            layout,
            source,
            quick: layout.recipes.iter().map(Recipe::quick).collect(),
            tokens: layout
                .tokens
                .iter_enumerated()
                .map(|(id, &kind)| (kind, layout.width(id) as u8))
                .collect(),
            end: words.len(),
            words,
            stack: Vec::new(),
            top: 0,
            unique: 0,
            steps_left: limits::READING_WORDS / 4 + 2 * source.text().len(),
            has_given_up: false,
            scratch: Scratch::default(),
        }
    }

    /// The record and its root.
    pub fn finish(self) -> Option<(Vec<u32>, Node)> {
        let root = *self.stack.first().filter(|_| !self.has_given_up)?;
        Some((self.words, root))
    }

    /// Makes room for a node of `size` words, and for as many on the stack.
    #[cold]
    fn make_room(&mut self, size: usize) {
        if self.end > limits::GRAPH_WORDS {
            self.has_given_up = true;
            self.end = self.layout.recipes.len();
        }
        for (vector, used) in [(&mut self.words, self.end), (&mut self.stack, self.top)] {
            if vector.len() < used + size + SHORT + 1 {
                vector.resize(used + size + STRETCH, 0);
            }
        }
    }

    fn allocate(&mut self, size: usize) -> usize {
        if self.end + size > self.words.len() {
            self.make_room(size);
        }
        self.end += size;
        self.end - size
    }

    #[inline]
    fn push(&mut self, word: u32) {
        if self.top == self.stack.len() {
            self.make_room(1);
        }
        self.stack[self.top] = word;
        self.top += 1;
    }

    #[inline(never)]
    fn reduce_any(&mut self, production: ProductionId, start: u32) {
        let recipe = &self.layout.recipes[production];
        let bottom = self.top - recipe.width() as usize;
        if recipe.only_copies {
            return;
        }
        if recipe.has_line {
            self.push(self.source.line_of(start as usize) as u32);
        }
        if recipe.has_unique {
            self.unique += 1;
            self.push(self.unique);
        }
        let node = self.allocate(1 + self.top - bottom);
        let right = &self.stack[bottom..self.top];
        self.words[node] = recipe.lookup.as_ref().map_or(production.raw(), |lookup| {
            let digit = |index, &(place, count): &(u32, u32)| {
                index * count + (self.words[right[place as usize] as usize] >> CLASS_SHIFT)
            };
            let index = lookup.children.iter().fold(0, digit);
            lookup
                .headers
                .get(index as usize)
                .copied()
                .unwrap_or_default()
        });
        self.words[node + 1..][..right.len()].copy_from_slice(right);
        self.top = bottom;
        self.push(node as Node);
    }

    /// Makes the node of an ambiguous phrase, whose readings are recorded when its turn comes.
    fn announce(&mut self, scratch: &mut Scratch, forest: &Forest, phrase: ForestId) -> Node {
        let node = self.allocate(2 + 2 * forest.phrase(phrase).2.count());
        self.words[node] = AMBIGUOUS;
        scratch.phrases.push((phrase, node as Node));
        node as Node
    }

    fn record_reading(&mut self, scratch: &mut Scratch, forest: &Forest) -> Option<Node> {
        while let Some(event) = scratch.replay.next(forest) {
            self.steps_left = self.steps_left.checked_sub(1)?;
            match event {
                Event::Shift(token) => self.shift(token),
                Event::Reduce(production, span) => self.reduce(production, span.start, span.end),
                Event::Held(number) => {
                    scratch.held[number]
                        .clone()
                        .for_each(|place| self.push(self.stack[place]));
                }
                Event::Ambiguous(phrase) => {
                    // Its characteristic graph would be wanted before its readings are known.
                    (!self.layout.has_classes[forest.phrase(phrase).0]).then_some(())?;
                    let known = scratch.known.get(&phrase).copied();
                    let node = known.unwrap_or_else(|| self.announce(scratch, forest, phrase));
                    scratch.known.insert(phrase, node);
                    self.push(node);
                }
            }
        }
        self.top -= 1;
        Some(self.stack[self.top])
    }

    fn record_readings(
        &mut self,
        scratch: &mut Scratch,
        forest: &Forest,
        root: ForestId,
    ) -> Option<Node> {
        scratch.phrases.clear();
        scratch.known.clear();
        let top = self.announce(scratch, forest, root);
        let mut next = 0;
        while let Some(&(phrase, node)) = scratch.phrases.get(next) {
            let (_, span, readings) = forest.phrase(phrase);
            scratch.readings.clear();
            for reading in readings {
                scratch.replay.begin(reading, span.clone());
                let recorded = self.record_reading(scratch, forest)?;
                scratch
                    .readings
                    .push([forest.readings[reading as usize].production.raw(), recorded]);
            }
            scratch.readings.sort_by_key(|[production, _]| *production);
            let class = |[_, reading]: &[u32; 2]| self.words[*reading as usize] >> CLASS_SHIFT;
            let first = class(scratch.readings.first()?);
            scratch
                .readings
                .iter()
                .all(|reading| class(reading) == first)
                .then_some(())?;
            let words = &mut self.words[node as usize..];
            (words[0], words[1]) = (
                AMBIGUOUS | first << CLASS_SHIFT,
                scratch.readings.len() as u32,
            );
            for (pair, reading) in words[2..]
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(&scratch.readings)
            {
                *pair = *reading;
            }
            next += 1;
        }
        Some(top)
    }
}

impl Builder for Recorder<'_> {
    // Neither this nor `reduce` has a branch that depends on the input.
    #[inline(always)]
    fn shift(&mut self, token: &Token) {
        let (kind, width) = self.tokens[token.terminal];
        let low = select(kind == TokenValue::Text, token.end, token.value as u32);
        let high = select(
            matches!(kind, TokenValue::Name | TokenValue::Text),
            token.start,
            (token.value >> 32) as u32,
        );
        if self.top + 2 > self.stack.len() {
            self.make_room(2);
        }
        self.stack[self.top..self.top + 2].copy_from_slice(&[low, high]);
        self.top += usize::from(width);
    }

    #[inline(always)]
    fn reduce(&mut self, production: ProductionId, start: u32, _: u32) {
        let Quick { width, size, only_copies, is_plain } = self.quick[production];
        let bottom = self.top.wrapping_sub(width.into());
        let right = self
            .stack
            .get_mut(bottom..)
            .and_then(<[u32]>::first_chunk_mut::<SHORT>);
        let node = self.words[self.end..].first_chunk_mut::<{ SHORT + 1 }>();
        let (Some(right), Some(node), true) = (right, node, is_plain) else {
            return self.reduce_any(production, start);
        };
        node[0] = production.raw();
        node[1..].copy_from_slice(right);
        right[0] = select(
            size == 0,
            select(only_copies, right[0], production.raw()),
            self.end as Node,
        );
        self.end += usize::from(size);
        self.top = bottom + 1;
    }

    fn ambiguous(&mut self, forest: &Forest, root: ForestId, held: usize) {
        let mut scratch = std::mem::take(&mut self.scratch);
        scratch.held.clear();
        scratch.held.resize(held, 0..0);
        forest.held_symbols(
            root,
            held,
            &mut scratch.walk,
            |number, production, child| {
                scratch.held[number].end = self.layout.recipes[production].widths[child] as usize;
            },
        );
        let mut bottom = self.top;
        for symbol in &mut scratch.held {
            *symbol = bottom - symbol.end..bottom;
            bottom = symbol.start;
        }
        let node = if self.has_given_up {
            None
        } else {
            self.record_readings(&mut scratch, forest, root)
        };
        self.has_given_up |= node.is_none();
        self.top = bottom;
        self.push(node.unwrap_or_default());
        self.scratch = scratch;
    }
}
