//! Whether work can be handed to another thread with any gain.

use std::thread;

/// Whether this process may run on more than one core.
pub fn has_second_core() -> bool {
    thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}
