//! Reading ahead of a walk over records that lie in the order of their reductions.
//!
//! The walk meets a phrase at its last record and then jumps about in it, waiting for memory at
//! each jump. Reading the phrase's records in order first brings them all into the cache at once.

/// Reading goes on for this many bytes past the record that the walk has come to.
const LOOKAHEAD: usize = 4 << 10;
/// A gap of fewer than this many bytes before that record is read too. A longer one is left unread.
const MAX_GAP: usize = 256 << 10;
const CACHE_LINE: usize = 64;

/// Follows a walk over one slice of words.
#[derive(Default)]
pub(crate) struct ReadAhead {
    /// The index up to which the words have been read.
    end: usize,
}

impl ReadAhead {
    /// Announces that the walk has come to the record at the index `record`.
    #[inline]
    pub fn approach<T: Copy>(&mut self, words: &[T], record: usize) {
        // The subtraction wraps, so one comparison finds a record that is past the end or far
        // before it.
        if self.end.wrapping_sub(record) > MAX_GAP / size_of::<T>() {
            self.read(words, record);
        }
    }

    #[cold]
    fn read<T: Copy>(&mut self, words: &[T], record: usize) {
        let word_size = size_of::<T>();
        let start = self.end;
        if record.wrapping_sub(start) >= MAX_GAP / word_size {
            // The walk has jumped back, or far ahead. Reading will go on from there.
            self.end = record;
            return;
        }

        self.end = (record + LOOKAHEAD / word_size).min(words.len());
        for &word in words[start..self.end]
            .iter()
            .step_by(CACHE_LINE / word_size)
        {
            std::hint::black_box(word);
        }
    }
}
