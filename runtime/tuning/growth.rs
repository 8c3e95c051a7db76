//! Growing a vector that may reach gigabytes.
//!
//! A `Vec` doubles its capacity, so one that passes 4 GiB asks for 8. Where the address space is
//! limited, that aborts the process before it can report a limit of its own.

/// A vector of up to this many bytes doubles. A larger one grows by this many at a time.
const STEP_BYTES: usize = 128 << 20;

/// Makes room for `additional` elements, and for at most [`STEP_BYTES`] more.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, additional: usize) {
    if additional > vector.capacity() - vector.len() {
        grow(vector, additional);
    }
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, additional: usize) {
    let spare = vector.len().min(STEP_BYTES / size_of::<T>());
    vector.reserve_exact(additional + spare);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_vector_doubles_and_a_large_one_does_not() {
        let capacity_after_growing = |length: usize| {
            let mut vector = vec![0_u8; length];
            reserve(&mut vector, 1);
            vector.capacity()
        };
        assert_eq!(capacity_after_growing(1000), 2001);
        assert_eq!(capacity_after_growing(3 * STEP_BYTES), 4 * STEP_BYTES + 1);
    }
}
