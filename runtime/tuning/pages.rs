//! Growing the few vectors that reach hundreds of megabytes.
//!
//! The system's work for fresh pages is a fifth of a large translation. On Linux another core does it ahead.

use std::ops::Range;
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, JoinHandle};

use super::cores::has_second_core;

/// From this many bytes on, pages are mapped ahead.
const LARGE: usize = 4 << 20;
/// How often that is asked for, and how far ahead of the vector's end.
const STRIDE: usize = 2 << 20;
const LEAD: usize = 3 * STRIDE;

/// Follows the end of one vector.
#[derive(Default)]
pub struct Frontier {
    /// The length up to which nothing is to be done.
    quiet: usize,
    /// How many of the vector's bytes have been asked for. While that is 0, the thread is yet to be started.
    mapped: usize,
    mapper: Option<(Sender<Range<usize>>, JoinHandle<()>)>,
}

impl Frontier {
    /// One that maps nothing, for when the other core has work of its own.
    pub fn unaided() -> Self {
        Self { quiet: 0, mapped: usize::MAX, mapper: None }
    }

    /// Makes room for `more` elements. It is true now and then, so that a caller can look at its limits that seldom.
    #[inline]
    pub fn reserve<T>(&mut self, vector: &mut Vec<T>, more: usize) -> bool {
        let is_due = vector.len() + more > self.quiet;
        if is_due {
            self.advance(vector, more);
        }
        is_due
    }

    #[cold]
    fn advance<T>(&mut self, vector: &mut Vec<T>, more: usize) {
        let (size, wanted) = (size_of::<T>(), vector.len() + more);
        let is_large = cfg!(target_os = "linux") && wanted * size >= LARGE;
        vector.reserve(more + if is_large { LEAD / size } else { 0 });
        self.quiet = vector.capacity().min(wanted + STRIDE / size);
        if !is_large {
            return;
        }
        if self.mapped == 0 && has_second_core() {
            let (sender, ranges) = channel();
            let work = move || ranges.iter().for_each(map_pages);
            self.mapper = thread::Builder::new()
                .name("pages".into())
                .spawn(work)
                .ok()
                .map(|it| (sender, it));
        }
        let (start, end) = (vector.as_ptr().addr(), wanted * size + LEAD);
        let from = std::mem::replace(&mut self.mapped, end).max(wanted * size);
        self.mapper
            .iter()
            .for_each(|(sender, _)| _ = sender.send(start + from..start + end));
    }
}

impl Drop for Frontier {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.mapper.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

#[cfg(target_os = "linux")]
fn map_pages(addresses: Range<usize>) {
    const PAGE: usize = 4096;
    let start = addresses.start - addresses.start % PAGE;
    let (pages, bytes) = (
        std::ptr::without_provenance_mut(start),
        addresses.end.saturating_sub(start),
    );
    // SAFETY: this advice changes neither the contents nor the protection of any page. So it is harmless even
    // if the vector has moved since, and the system refuses it for addresses that are not mapped.
    // manual/performance.md has the gain.
    unsafe { libc::madvise(pages, bytes, libc::MADV_POPULATE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
fn map_pages(_: Range<usize>) {}
