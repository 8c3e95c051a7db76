//! Relations as rows of bits.

use std::ops::Range;

use super::budget::{Budget, Exhausted};

const BITS: usize = u64::BITS as usize;

/// Each row has a bit in the columns that it needs.
///
/// In a characteristic graph the rows are the synthesized positions and the columns the inherited ones. In
/// the matrix of a rule the rows are the applied positions and the columns the defining ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    rows: usize,
    /// The words in a row.
    width: usize,
    words: Vec<u64>,
}

/// The rows and columns of a rule's matrix that are the positions of one symbol.
#[derive(Clone, Debug)]
pub struct Port {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Matrix {
    pub fn new(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(BITS);
        Self { rows, width, words: vec![0; rows * width] }
    }

    /// Like `new`, for a size that may be too large.
    pub fn within(rows: usize, columns: usize, budget: &mut Budget) -> Result<Self, Exhausted> {
        budget.keep(rows.saturating_mul(columns.div_ceil(BITS)))?;
        Ok(Self::new(rows, columns))
    }

    pub fn full(rows: usize, columns: usize) -> Self {
        let mut matrix = Self::new(rows, columns);
        (0..rows).for_each(|row| (0..columns).for_each(|column| _ = matrix.set(row, column)));
        matrix
    }

    /// In words.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    pub fn has(&self, row: usize, column: usize) -> bool {
        self.words[row * self.width + column / BITS] >> (column % BITS) & 1 == 1
    }

    /// Returns whether the bit is new.
    pub fn set(&mut self, row: usize, column: usize) -> bool {
        let is_new = !self.has(row, column);
        self.words[row * self.width + column / BITS] |= 1 << (column % BITS);
        is_new
    }

    /// Clears a bit, and returns what it was.
    pub fn take(&mut self, row: usize, column: usize) -> bool {
        let was = self.has(row, column);
        self.words[row * self.width + column / BITS] &= !(1 << (column % BITS));
        was
    }

    /// The columns that a row needs, in order.
    pub fn ones(&self, row: usize) -> impl Iterator<Item = usize> {
        self.row(row).iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| index * BITS + rest.trailing_zeros() as usize)
        })
    }

    /// Adds bits to a row, and returns whether any was new.
    pub fn add(&mut self, row: usize, bits: &[u64]) -> bool {
        unite(&mut self.words[row * self.width..][..self.width], bits)
    }

    /// Adds the row `from` to another.
    pub fn add_own(&mut self, row: usize, from: usize) -> bool {
        let range = |row| row * self.width..(row + 1) * self.width;
        let rows = self.words.get_disjoint_mut([range(row), range(from)]);
        rows.is_ok_and(|[row, from]| unite(row, from))
    }

    pub fn add_all(&mut self, other: &Self) -> bool {
        unite(&mut self.words, &other.words)
    }

    pub fn subsumes(&self, other: &Self) -> bool {
        self.words
            .iter()
            .zip(&other.words)
            .all(|(own, other)| other & !own == 0)
    }

    /// The first rows and columns.
    pub fn corner(&self, rows: usize, columns: usize) -> Self {
        let mut corner = Self::new(rows, columns);
        for row in 0..rows {
            self.ones(row)
                .take_while(|&column| column < columns)
                .for_each(|column| _ = corner.set(row, column));
        }
        corner
    }

    /// Takes a symbol of the right side out of a rule's matrix, given the characteristic graph of its phrase:
    /// what needed its synthesized positions now needs what they do. Returns whether that closed a cycle.
    pub fn absorb(
        &mut self,
        port: &Port,
        graph: &Self,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut through = Self {
            rows: graph.rows,
            width: self.width,
            words: vec![0; graph.rows * self.width],
        };
        let mut unions = 0;
        for synthesized in 0..graph.rows {
            for inherited in graph.ones(synthesized) {
                through.add(synthesized, self.row(port.rows.start + inherited));
                unions += 1;
            }
        }
        self.words[port.rows.start * self.width..port.rows.end * self.width].fill(0);
        let mut is_circular = false;
        for (synthesized, column) in port.columns.clone().enumerate() {
            is_circular |= through.take(synthesized, column);
            for later in synthesized + 1..graph.rows {
                if through.take(later, column) {
                    through.add_own(later, synthesized);
                    unions += 1;
                }
            }
            for row in 0..self.rows {
                if self.take(row, column) {
                    self.add(row, through.row(synthesized));
                    unions += 1;
                }
            }
            budget.spend(self.rows + graph.rows + std::mem::take(&mut unions) * self.width)?;
        }
        Ok(is_circular)
    }
}

fn unite(words: &mut [u64], more: &[u64]) -> bool {
    let mut new = 0;
    for (word, more) in words.iter_mut().zip(more) {
        new |= more & !*word;
        *word |= more;
    }
    new != 0
}
