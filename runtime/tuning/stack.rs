//! Recursion that cannot overflow the stack.

/// Does one level of a recursion over a value, on a fresh piece of stack if this one is running out.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 2 << 20, work)
}
