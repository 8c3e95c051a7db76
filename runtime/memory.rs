//! Growing the few vectors that reach hundreds of megabytes.

/// Makes room for `more` elements, and asks for huge pages once the vector is large.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, more: usize) {
    if vector.capacity() - vector.len() < more {
        grow(vector, more);
    }
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, more: usize) {
    vector.reserve(more);
    #[cfg(target_os = "linux")]
    advise_huge_pages(vector);
}

#[cfg(target_os = "linux")]
fn advise_huge_pages<T>(vector: &mut Vec<T>) {
    const PAGE: usize = 4096;
    const LARGE: usize = 4 << 20;
    let bytes = vector.capacity() * size_of::<T>();
    if bytes >= LARGE {
        let start = vector.as_mut_ptr().cast::<libc::c_void>();
        let slack = start.addr() % PAGE;
        // SAFETY: the range is the pages that the vector's allocation lies on, and this advice changes
        // neither their contents nor their protection. If it is refused, the pages stay small.
        unsafe { libc::madvise(start.wrapping_byte_sub(slack), bytes + slack, libc::MADV_HUGEPAGE) };
    }
}
