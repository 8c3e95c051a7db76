//! Relations as rows of bits, and the one operation on them that both tests are made of:
//! [`Matrix::absorb`].

use std::ops::Range;

use super::budget::{Budget, Exhausted};

const WORD_BITS: usize = u64::BITS as usize;

/// A relation in which each row has a bit in the columns that it needs.
///
/// In a characteristic graph, the rows are the synthesized positions and the columns the inherited
/// ones. In the matrix of a rule, the rows are the applied positions and the columns the defining
/// ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    rows: usize,
    words_per_row: usize,
    words: Vec<u64>,
}

/// The rows and columns of a rule's matrix that are the positions of one symbol.
///
/// For a symbol of the right side, the rows are its inherited positions and the columns its
/// synthesized ones. For the left side it is the other way round.
#[derive(Clone, Debug)]
pub struct Port {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Matrix {
    /// A matrix in which no row needs anything.
    pub fn empty(rows: usize, columns: usize) -> Self {
        let words_per_row = columns.div_ceil(WORD_BITS);
        Self { rows, words_per_row, words: vec![0; rows * words_per_row] }
    }

    /// An empty matrix whose size may be too large, and so is paid for first.
    pub fn try_empty(rows: usize, columns: usize, budget: &mut Budget) -> Result<Self, Exhausted> {
        budget.spend_on_memory(rows.saturating_mul(columns.div_ceil(WORD_BITS)))?;
        Ok(Self::empty(rows, columns))
    }

    /// A matrix in which every row needs every column.
    pub fn full(rows: usize, columns: usize) -> Self {
        let mut matrix = Self::empty(rows, columns);
        for row in 0..rows {
            for column in 0..columns {
                matrix.insert(row, column);
            }
        }
        matrix
    }

    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[self.words_of(row..row + 1)]
    }

    /// Where some rows lie in `words`.
    fn words_of(&self, rows: Range<usize>) -> Range<usize> {
        rows.start * self.words_per_row..rows.end * self.words_per_row
    }

    /// The index of the word that holds a bit, and the bit's mask in that word.
    fn locate(&self, row: usize, column: usize) -> (usize, u64) {
        let word = row * self.words_per_row + column / WORD_BITS;
        (word, 1 << (column % WORD_BITS))
    }

    pub fn contains(&self, row: usize, column: usize) -> bool {
        let (word, mask) = self.locate(row, column);
        self.words[word] & mask != 0
    }

    /// Sets a bit, and returns whether it is new.
    pub fn insert(&mut self, row: usize, column: usize) -> bool {
        let (word, mask) = self.locate(row, column);
        let is_new = self.words[word] & mask == 0;
        self.words[word] |= mask;
        is_new
    }

    /// Clears a bit, and returns whether it was set.
    pub fn remove(&mut self, row: usize, column: usize) -> bool {
        let (word, mask) = self.locate(row, column);
        let was_set = self.words[word] & mask != 0;
        self.words[word] &= !mask;
        was_set
    }

    /// The columns that a row needs, in order.
    pub fn columns_in(&self, row: usize) -> impl Iterator<Item = usize> {
        let words = self.row(row).iter().enumerate();
        words.flat_map(|(index, &word)| set_bits(word).map(move |bit| index * WORD_BITS + bit))
    }

    /// Adds a row of another matrix to a row, and returns whether any bit is new.
    pub fn unite_row(&mut self, row: usize, bits: &[u64]) -> bool {
        let words = self.words_of(row..row + 1);
        unite_words(&mut self.words[words], bits)
    }

    /// Adds the row `source` to the row `target`, and returns whether any bit is new.
    pub fn unite_own_rows(&mut self, target: usize, source: usize) -> bool {
        let ranges = [target, source].map(|row| self.words_of(row..row + 1));
        match self.words.get_disjoint_mut(ranges) {
            Ok([target, source]) => unite_words(target, source),
            // The two are the same row.
            Err(_) => false,
        }
    }

    /// Adds a matrix of the same size, and returns whether any bit is new.
    pub fn unite(&mut self, other: &Self) -> bool {
        unite_words(&mut self.words, &other.words)
    }

    /// Whether this has every bit of another matrix of the same size.
    pub fn subsumes(&self, other: &Self) -> bool {
        let mut pairs = self.words.iter().zip(&other.words);
        pairs.all(|(own, other)| other & !own == 0)
    }

    /// The matrix of just the first rows and columns.
    pub fn corner(&self, rows: usize, columns: usize) -> Self {
        let mut corner = Self::empty(rows, columns);
        for row in 0..rows {
            for column in self.columns_in(row).take_while(|&column| column < columns) {
                corner.insert(row, column);
            }
        }
        corner
    }

    /// Takes a symbol of the right side out of a rule's matrix, given the characteristic graph of
    /// its phrase. Whatever needed the symbol's synthesized positions then needs what they need,
    /// and the rows and columns of its port are empty. Returns whether that closed a cycle.
    ///
    /// Here `<v>` is absorbed with a graph in which `^s` needs `!i`:
    ///
    /// ```text
    /// <u !I ^S> ::= <v !I ^S>;
    ///
    ///    before    │ !i of u   ^s of v          after    │ !i of u   ^s of v
    ///   ───────────┼──────────────────       ────────────┼──────────────────
    ///    ^s of u   │              x            ^s of u   │    x
    ///    !i of v   │    x                      !i of v   │
    /// ```
    ///
    /// Once all symbols are absorbed, the upper left corner is a characteristic graph of `<u>`.
    pub fn absorb(
        &mut self,
        port: &Port,
        graph: &Self,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        // For each synthesized position of the symbol, the columns that it needs by way of the
        // symbol's inherited positions.
        let mut indirect = Self {
            rows: graph.rows,
            words_per_row: self.words_per_row,
            words: vec![0; graph.rows * self.words_per_row],
        };
        let mut unpaid_unions = 0;
        for synthesized in 0..graph.rows {
            for inherited in graph.columns_in(synthesized) {
                indirect.unite_row(synthesized, self.row(port.rows.start + inherited));
                unpaid_unions += 1;
            }
        }
        let inherited_rows = self.words_of(port.rows.clone());
        self.words[inherited_rows].fill(0);

        // The synthesized positions may need one another. As in Gaussian elimination, each in turn
        // is replaced by what it needs, so the last one of any cycle ends up needing itself.
        let mut is_circular = false;
        for (synthesized, column) in port.columns.clone().enumerate() {
            is_circular |= indirect.remove(synthesized, column);
            for later in synthesized + 1..graph.rows {
                if indirect.remove(later, column) {
                    indirect.unite_own_rows(later, synthesized);
                    unpaid_unions += 1;
                }
            }
            for row in 0..self.rows {
                if self.remove(row, column) {
                    self.unite_row(row, indirect.row(synthesized));
                    unpaid_unions += 1;
                }
            }
            budget.spend(self.rows + graph.rows + unpaid_unions * self.words_per_row)?;
            unpaid_unions = 0;
        }
        Ok(is_circular)
    }
}

/// The indices of the bits that are set in a word, lowest first.
fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        let lowest = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(lowest)
    })
}

/// Adds the bits of `source` to `target`, and returns whether any is new.
fn unite_words(target: &mut [u64], source: &[u64]) -> bool {
    let mut new_bits = 0;
    for (target, source) in target.iter_mut().zip(source) {
        new_bits |= source & !*target;
        *target |= source;
    }
    new_bits != 0
}
