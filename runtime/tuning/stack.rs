//! Recursion that cannot overflow the stack.

/// One level of a recursion may use this many bytes of stack.
const RED_ZONE: usize = 64 << 10;
/// The size in bytes of each new segment of stack.
const SEGMENT_SIZE: usize = 2 << 20;

/// Does one level of a recursion over a value, on a new segment of stack if this one is nearly
/// used up.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT_SIZE, work)
}
