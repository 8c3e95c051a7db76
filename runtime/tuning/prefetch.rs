//! Reading ahead of a walk over records that lie in the order of their reductions.
//!
//! The walk meets a phrase at its last record and then jumps about in it, waiting for memory at each jump.
//! Reading the phrase's records in order first brings them all into the cache at once.

/// Reading goes so many bytes past a record, and bridges a gap of up to `REACH` before it.
const BEYOND: usize = 4 << 10;
const REACH: usize = 256 << 10;
const CACHE_LINE: usize = 64;

/// How far the words have been read.
#[derive(Default)]
pub(crate) struct ReadAhead(usize);

impl ReadAhead {
    #[inline]
    pub fn approach<T: Copy>(&mut self, words: &[T], record: usize) {
        if self.0.wrapping_sub(record) > REACH / size_of::<T>() {
            self.read(words, record);
        }
    }

    #[cold]
    fn read<T: Copy>(&mut self, words: &[T], record: usize) {
        let start = std::mem::replace(&mut self.0, record);
        if record.wrapping_sub(start) < REACH / size_of::<T>() {
            self.0 = (record + BEYOND / size_of::<T>()).min(words.len());
            let lines = words[start..self.0]
                .iter()
                .step_by(CACHE_LINE / size_of::<T>());
            lines.for_each(|&word| _ = std::hint::black_box(word));
        }
    }
}
