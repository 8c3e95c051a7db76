//! Growing the few vectors that reach hundreds of megabytes.
//!
//! The first write to a fresh page makes the system map it, and that work is a fifth of a large
//! translation. On Linux a thread on another core has the pages mapped before they are written.
//!
//! ```text
//! │ elements in use │ INTERVAL │                    │ reserved, not mapped
//!                   ▲          ▲ the next check     ▲
//!                   └──── LOOKAHEAD: mapped by the other thread
//! ```

use std::ops::Range;
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, JoinHandle};

use super::cores::has_second_core;
use super::growth;

/// The pages of a vector are mapped ahead once it has this many bytes.
const LARGE_VECTOR: usize = 4 << 20;
/// A vector may grow by this many bytes from one check to the next.
const INTERVAL: usize = 2 << 20;
/// Pages are mapped up to this many bytes past the end of the vector.
const LOOKAHEAD: usize = 3 * INTERVAL;

/// Follows the end of one growing vector, and keeps mapped pages ahead of it.
#[derive(Default)]
pub struct Prefaulter {
    /// The vector can grow to this length before there is anything to do.
    next_check: usize,
    /// The thread has been asked to map this many bytes from the start of the vector.
    requested_bytes: usize,
    mapper: Mapper,
}

/// The thread that maps pages.
#[derive(Default)]
enum Mapper {
    /// The vector is still small.
    #[default]
    NotStarted,
    /// The thread maps each range of addresses that it is sent.
    Running { requests: Sender<Range<usize>>, thread: JoinHandle<()> },
    /// No thread is wanted, or none could be started.
    Disabled,
}

impl Prefaulter {
    /// Makes a prefaulter that starts no thread, for when the other core has work of its own.
    pub fn without_thread() -> Self {
        Self { next_check: 0, requested_bytes: 0, mapper: Mapper::Disabled }
    }

    /// Reserves capacity for `additional` elements. Most calls cost one comparison and return
    /// false. The others return true, so that a caller can check its own limits just as seldom.
    #[inline]
    pub fn reserve<T>(&mut self, vector: &mut Vec<T>, additional: usize) -> bool {
        let is_due = vector.len() + additional > self.next_check;
        if is_due {
            self.advance(vector, additional);
        }
        is_due
    }

    #[cold]
    fn advance<T>(&mut self, vector: &mut Vec<T>, additional: usize) {
        let element_size = size_of::<T>();
        let length = vector.len() + additional;
        let bytes = length * element_size;

        if cfg!(target_os = "linux") && bytes >= LARGE_VECTOR {
            growth::reserve(vector, additional + LOOKAHEAD / element_size);
            self.map_ahead(vector.as_ptr().addr(), bytes);
        } else {
            growth::reserve(vector, additional);
        }
        self.next_check = vector.capacity().min(length + INTERVAL / element_size);
    }

    /// Asks for the pages that follow the first `used_bytes` of the vector at the address `base`.
    fn map_ahead(&mut self, base: usize, used_bytes: usize) {
        if matches!(self.mapper, Mapper::NotStarted) {
            self.mapper = Mapper::start();
        }
        if let Mapper::Running { requests, .. } = &self.mapper {
            let start = self.requested_bytes.max(used_bytes);
            self.requested_bytes = used_bytes + LOOKAHEAD;
            // If the thread is gone, the pages are mapped when they are written.
            let _ = requests.send(base + start..base + self.requested_bytes);
        }
    }
}

impl Mapper {
    fn start() -> Self {
        if !has_second_core() {
            return Self::Disabled;
        }
        let (requests, receiver) = channel();
        let serve = move || {
            for addresses in receiver {
                map_pages(addresses);
            }
        };
        match thread::Builder::new().name("pages".into()).spawn(serve) {
            Ok(thread) => Self::Running { requests, thread },
            Err(_) => Self::Disabled,
        }
    }
}

impl Drop for Prefaulter {
    fn drop(&mut self) {
        if let Mapper::Running { requests, thread } = std::mem::take(&mut self.mapper) {
            // Closing the channel ends the thread's loop.
            drop(requests);
            let _ = thread.join();
        }
    }
}

#[cfg(target_os = "linux")]
fn map_pages(addresses: Range<usize>) {
    let start = addresses.start - addresses.start % rustix::param::page_size();
    let first_page = std::ptr::without_provenance_mut(start);
    let bytes = addresses.end.saturating_sub(start);
    // SAFETY: this advice changes neither the contents nor the protection of any page. So it is
    // harmless even if the vector has moved since, and the system refuses it for addresses that
    // are not mapped. manual/performance.md has the gain.
    unsafe { libc::madvise(first_page, bytes, libc::MADV_POPULATE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
fn map_pages(_: Range<usize>) {}
