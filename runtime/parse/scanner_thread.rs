//! Running the scanner on a thread of its own, which hands its tokens to the parser.
//!
//! A fixed number of buffers go round, so the scanner cannot get far ahead.
//!
//! ```text
//!           ── full buffers ──▶
//! scanner                        parser
//!           ◀─ empty buffers ──
//! ```

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread;
use std::time::{Duration, Instant};

use super::Rejected;
use crate::scan::{Scanner, Token};

const BUFFERS: usize = 12;
const BATCHES_PER_BUFFER: usize = 4;
/// How long a thread polls before it sleeps. One that is woken is often put on the core of the
/// thread that woke it.
const POLLING_TIME: Duration = Duration::from_millis(2);

/// Scans the whole text on another thread, and calls `consume` with the tokens on this one. If no
/// thread can be started, it leaves the scanner as it is.
pub(super) fn scan_on_thread(
    scanner: &mut Scanner<'_>,
    consume: &mut dyn FnMut(&[Token]) -> Result<(), Rejected>,
) -> Result<(), Rejected> {
    thread::scope(|scope| {
        // Leaving this closure early closes both channels, which stops the scanner.
        let (full_sender, full_receiver) = channel();
        let (empty_sender, empty_receiver) = channel();
        for _ in 0..BUFFERS {
            // The receiver is still here, so this cannot fail.
            let _ = empty_sender.send(Vec::new());
        }

        let scan = move || fill_buffers(scanner, &empty_receiver, &full_sender);
        let builder = thread::Builder::new().name("scanner".to_owned());
        if builder.spawn_scoped(scope, scan).is_err() {
            return Ok(());
        }

        while let Some(scanned) = receive(&full_receiver) {
            let buffer = scanned?;
            consume(&buffer)?;
            // The scanner may have finished, and then needs no more buffers.
            let _ = empty_sender.send(buffer);
        }
        Ok(())
    })
}

/// Does the work of the scanner's thread, until the text ends or the parser stops.
fn fill_buffers(
    scanner: &mut Scanner<'_>,
    empty: &Receiver<Vec<Token>>,
    full: &Sender<Result<Vec<Token>, Rejected>>,
) {
    // A batch is made apart from the buffers and then copied. The other core has read those, so
    // each write to one would wait for that core.
    let mut batch = Vec::new();
    while !scanner.is_done()
        && let Some(mut buffer) = receive(empty)
    {
        buffer.clear();
        for _ in 0..BATCHES_PER_BUFFER {
            scanner.scan_batch(&mut batch);
            buffer.append(&mut batch);
        }

        let scanned = if scanner.faults.is_empty() {
            Ok(buffer)
        } else {
            Err(Rejected::Faulty)
        };
        if full.send(scanned).is_err() {
            return;
        }
    }
}

/// Waits for the next message. It returns `None` when the channel is closed.
fn receive<T>(receiver: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match receiver.try_recv() {
            Ok(message) => return Some(message),
            Err(TryRecvError::Empty) if start.elapsed() < POLLING_TIME => thread::yield_now(),
            Err(_) => return receiver.recv().ok(),
        }
    }
}
