//! Makes the [record](super::record) while the parser shifts and reduces.
//!
//! The recorder has a stack beside the parser's, with the words of each symbol. A reduction moves
//! the words of its right side to a new node, and leaves that node on the stack:
//!
//! ```text
//!           stack                     record
//! before    … │ variable │ value │    …
//! after     … │ node │                … │ header │ variable │ value │
//! ```

use std::hint::select_unpredictable;
use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::record::{
    self, AMBIGUOUS, CLASS_SHIFT, Layout, Node, ParseRecord, Recipe, RecordedReading,
};
use crate::ids::{ProductionId, TerminalId};
use crate::parse::replay::{Event, Replay};
use crate::parse::{Builder, Forest, ForestId};
use crate::program::TokenValue;
use crate::scan::Token;
use crate::tuning::growth;
use crate::{Source, limits};

/// The fast path copies this many words of a right side, without asking how many there are.
const SHORT_RIGHT_SIDE: usize = 7;
/// The record and the stack are lengthened by this many words at a time.
const GROWTH: usize = 1 << 12;

/// A [`Recipe`] in the four bytes that the parser's loop reads.
#[derive(Clone, Copy)]
struct CompactRecipe {
    /// The number of words of the right side.
    width: u8,
    /// The number of words of the node, or 0 if none is made.
    size: u8,
    only_copies: bool,
    /// Whether the fast path can make the node. If not, the other fields mean nothing.
    is_plain: bool,
}

/// How a token is put on the stack.
#[derive(Clone, Copy)]
struct TokenLayout {
    kind: TokenValue,
    width: u8,
}

/// The parser's [`Builder`] in a built translator.
pub(super) struct Recorder<'a> {
    layout: &'a Layout,
    source: &'a Source,
    recipes: IndexVec<ProductionId, CompactRecipe>,
    tokens: IndexVec<TerminalId, TokenLayout>,
    /// The record, which is in use up to `end`. The words after that may be overwritten freely.
    words: Vec<u32>,
    end: usize,
    /// The stack, which is in use up to `top`. The words after that may be overwritten freely.
    stack: Vec<u32>,
    top: usize,
    /// The last value of `unique()`.
    unique: u32,
    /// How many more steps the readings of ambiguous phrases may take.
    steps_left: usize,
    has_given_up: bool,
    scratch: Scratch,
}

/// The buffers for recording an ambiguous phrase, which are kept to save their allocation.
#[derive(Default)]
struct Scratch {
    replay: Replay,
    walk: Vec<ForestId>,
    /// Where on the stack each symbol lies that was there before the parser forked.
    held: Vec<Range<usize>>,
    /// The ambiguous phrases that have a node, in the order in which their readings are recorded.
    phrases: Vec<(ForestId, Node)>,
    /// The nodes of the inner ones among those phrases.
    nodes: FxHashMap<ForestId, Node>,
    readings: Vec<RecordedReading>,
}

impl CompactRecipe {
    fn new(recipe: &Recipe) -> Self {
        let width = recipe.width() as usize;
        let makes_node = !recipe.only_copies && width > 0;
        let size = if makes_node { 1 + width } else { 0 };
        Self {
            width: width as u8,
            size: size as u8,
            only_copies: recipe.only_copies,
            is_plain: width <= SHORT_RIGHT_SIDE
                && !recipe.has_line
                && !recipe.has_unique
                && recipe.lookup.is_none(),
        }
    }
}

impl<'a> Recorder<'a> {
    pub fn new(layout: &'a Layout, source: &'a Source) -> Self {
        // The record starts with a header for each production. That is the node of all its phrases
        // if they have nothing to remember.
        let productions = layout.recipes.len();
        let mut words = Vec::with_capacity(productions + source.text().len().min(1 << 26));
        words.extend(0..productions as u32);

        let tokens = layout
            .tokens
            .iter_enumerated()
            .map(|(id, &kind)| TokenLayout { kind, width: layout.width(id) as u8 })
            .collect();
        Self {
            layout,
            source,
            recipes: layout.recipes.iter().map(CompactRecipe::new).collect(),
            tokens,
            words,
            end: productions,
            stack: Vec::new(),
            top: 0,
            unique: 0,
            steps_left: limits::READING_WORDS / 4 + 2 * source.text().len(),
            has_given_up: false,
            scratch: Scratch::default(),
        }
    }

    /// Returns the record, unless the input must be left to the DAG evaluator.
    pub fn finish(self) -> Option<ParseRecord> {
        if self.has_given_up {
            return None;
        }
        Some(ParseRecord { root: *self.stack.first()?, words: self.words })
    }

    /// Makes space for `size` more words, both in the record and on the stack.
    #[cold]
    fn grow(&mut self, size: usize) {
        // The parser cannot be stopped, so a record that is too large is overwritten from its
        // start.
        if self.end > limits::GRAPH_WORDS {
            self.has_given_up = true;
            self.end = self.layout.recipes.len();
        }
        for (vector, used) in [(&mut self.words, self.end), (&mut self.stack, self.top)] {
            if vector.len() < used + size + SHORT_RIGHT_SIDE + 1 {
                growth::reserve(vector, size + GROWTH);
                vector.resize(used + size + GROWTH, 0);
            }
        }
    }

    /// Adds `size` words to the record, and returns the index of the first.
    fn allocate(&mut self, size: usize) -> usize {
        if self.end + size > self.words.len() {
            self.grow(size);
        }
        self.end += size;
        self.end - size
    }

    #[inline]
    fn push(&mut self, word: u32) {
        if self.top == self.stack.len() {
            self.grow(1);
        }
        self.stack[self.top] = word;
        self.top += 1;
    }

    /// The slow path of a reduction, which works for every recipe. The phrase begins at the offset
    /// `start` of the input.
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
        self.words[node] = match &recipe.lookup {
            Some(lookup) => lookup.header(&self.words, right),
            None => production.raw(),
        };
        self.words[node + 1..][..right.len()].copy_from_slice(right);
        self.top = bottom;
        self.push(node as Node);
    }
}

/// The recording of ambiguous phrases. A result of `None` leaves the input to the DAG evaluator.
impl Recorder<'_> {
    /// Finds where the `count` topmost symbols lie on the stack, and returns where they start.
    fn locate_held(
        &self,
        scratch: &mut Scratch,
        forest: &Forest,
        root: ForestId,
        count: usize,
    ) -> usize {
        let Scratch { held, walk, .. } = scratch;
        held.clear();
        held.resize(count, 0..0);
        forest.held_symbols(root, count, walk, |number, production, child| {
            held[number] = 0..self.layout.recipes[production].widths[child] as usize;
        });

        let mut bottom = self.top;
        for symbol in held {
            *symbol = bottom - symbol.end..bottom;
            bottom = symbol.start;
        }
        bottom
    }

    /// Records an ambiguous phrase and all those inside it, and returns its node.
    fn record_forest(
        &mut self,
        scratch: &mut Scratch,
        forest: &Forest,
        root: ForestId,
    ) -> Option<Node> {
        scratch.phrases.clear();
        scratch.nodes.clear();
        let root_node = self.enqueue(scratch, forest, root);

        let mut next = 0;
        while let Some(&(phrase, node)) = scratch.phrases.get(next) {
            let (_, span, readings) = forest.phrase(phrase);
            scratch.readings.clear();
            for reading in readings {
                scratch.replay.begin(reading, span.clone());
                let recorded = self.record_reading(scratch, forest)?;
                let production = forest.readings[reading as usize].production;
                scratch.readings.push([production.raw(), recorded]);
            }
            scratch.readings.sort_by_key(|[production, _]| *production);
            self.fill_ambiguous(node, &scratch.readings)?;
            next += 1;
        }
        Some(root_node)
    }

    /// Makes the node of an ambiguous phrase, whose readings are recorded when its turn comes.
    fn enqueue(&mut self, scratch: &mut Scratch, forest: &Forest, phrase: ForestId) -> Node {
        let (_, _, readings) = forest.phrase(phrase);
        let node = self.allocate(2 + 2 * readings.count());
        self.words[node] = AMBIGUOUS;
        scratch.phrases.push((phrase, node as Node));
        node as Node
    }

    /// Records the reading that `scratch.replay` has begun, and returns its node.
    fn record_reading(&mut self, scratch: &mut Scratch, forest: &Forest) -> Option<Node> {
        while let Some(event) = scratch.replay.next(forest) {
            self.steps_left = self.steps_left.checked_sub(1)?;
            match event {
                Event::Shift(token) => self.shift(token),
                Event::Reduce(production, span) => self.reduce(production, span.start, span.end),
                Event::Held(number) => {
                    for place in scratch.held[number].clone() {
                        self.push(self.stack[place]);
                    }
                }
                Event::Ambiguous(phrase) => {
                    let node = self.inner_phrase(scratch, forest, phrase)?;
                    self.push(node);
                }
            }
        }
        self.top -= 1;
        Some(self.stack[self.top])
    }

    /// The node of an ambiguous phrase inside a reading, which all readings with it share.
    fn inner_phrase(
        &mut self,
        scratch: &mut Scratch,
        forest: &Forest,
        phrase: ForestId,
    ) -> Option<Node> {
        // The phrase's characteristic graph would be wanted before its readings are known.
        let (nonterminal, _, _) = forest.phrase(phrase);
        if self.layout.has_classes[nonterminal] {
            return None;
        }
        if let Some(&node) = scratch.nodes.get(&phrase) {
            return Some(node);
        }
        let node = self.enqueue(scratch, forest, phrase);
        scratch.nodes.insert(phrase, node);
        Some(node)
    }

    /// Writes the readings into the node of their phrase. They must agree in their characteristic
    /// graph, since the header has only one.
    fn fill_ambiguous(&mut self, node: Node, readings: &[RecordedReading]) -> Option<()> {
        let mut classes = readings
            .iter()
            .map(|&[_, reading]| record::class(&self.words, reading));
        let class = classes.next()?;
        if classes.any(|other| other != class) {
            return None;
        }

        let words = &mut self.words[node as usize..];
        words[0] = AMBIGUOUS | class << CLASS_SHIFT;
        words[1] = readings.len() as u32;
        let (slots, _) = words[2..].as_chunks_mut();
        for (slot, reading) in slots.iter_mut().zip(readings) {
            *slot = *reading;
        }
        Some(())
    }
}

// The processor cannot predict which token or production comes next, so `shift` and `reduce` have
// no branch that depends on that. They write as many words as any case needs, and then move `top`
// and `end` past those that count.
impl Builder for Recorder<'_> {
    #[inline(always)]
    fn shift(&mut self, token: &Token) {
        // A number is its two halves, a name its number and start, and a text its end and start.
        let TokenLayout { kind, width } = self.tokens[token.terminal];
        let low = select_unpredictable(kind == TokenValue::Text, token.end, token.value as u32);
        let keeps_start = matches!(kind, TokenValue::Name | TokenValue::Text);
        let high = select_unpredictable(keeps_start, token.start, (token.value >> 32) as u32);

        if self.top + 2 > self.stack.len() {
            self.grow(2);
        }
        self.stack[self.top..self.top + 2].copy_from_slice(&[low, high]);
        self.top += usize::from(width);
    }

    #[inline(always)]
    fn reduce(&mut self, production: ProductionId, start: u32, _end: u32) {
        let CompactRecipe { width, size, only_copies, is_plain } = self.recipes[production];
        let bottom = self.top.wrapping_sub(width.into());
        let right = self
            .stack
            .get_mut(bottom..)
            .and_then(<[u32]>::first_chunk_mut::<SHORT_RIGHT_SIDE>);
        let node = self.words[self.end..].first_chunk_mut::<{ SHORT_RIGHT_SIDE + 1 }>();
        let (Some(right), Some(node), true) = (right, node, is_plain) else {
            return self.reduce_any(production, start);
        };

        node[0] = production.raw();
        node[1..].copy_from_slice(right);
        let existing_node = select_unpredictable(only_copies, right[0], production.raw());
        right[0] = select_unpredictable(size == 0, existing_node, self.end as Node);
        self.end += usize::from(size);
        self.top = bottom + 1;
    }

    fn ambiguous(&mut self, forest: &Forest, root: ForestId, held: usize) {
        let mut scratch = std::mem::take(&mut self.scratch);
        let bottom = self.locate_held(&mut scratch, forest, root, held);
        let node = if self.has_given_up {
            None
        } else {
            self.record_forest(&mut scratch, forest, root)
        };
        self.scratch = scratch;

        self.has_given_up |= node.is_none();
        self.top = bottom;
        self.push(node.unwrap_or_default());
    }
}
