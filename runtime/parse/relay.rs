//! The scanner on a thread of its own, handing its tokens to the parser.

use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::thread;
use std::time::{Duration, Instant};

use crate::scan::Scanner;
use crate::scan::Token;

/// How many batches the scanner hands over at a time, and how many such loads it may be ahead.
const LOAD: usize = 4;
const LEAD: usize = 12;
/// How long a thread waits before it sleeps. One that is woken is often put on the core of the one that woke it.
const PATIENCE: Duration = Duration::from_millis(2);

fn receive<T>(receiver: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match receiver.try_recv() {
            Err(TryRecvError::Empty) if start.elapsed() < PATIENCE => thread::yield_now(),
            Err(_) => return receiver.recv().ok(),
            Ok(item) => return Some(item),
        }
    }
}

/// Scans the whole text on another thread, or nothing if there is none to be had.
pub(super) fn scan_ahead(
    scanner: &mut Scanner<'_>,
    consume: &mut dyn FnMut(&[Token]) -> Option<()>,
) -> Option<()> {
    thread::scope(|scope| {
        let (send_full, full) = channel();
        let (send_empty, empty) = channel::<Vec<Token>>();
        (0..LEAD).for_each(|_| _ = send_empty.send(Vec::new()));
        let scan = move || {
            // A batch is made where the other core has never read, as each write there would wait for it.
            let mut batch = Vec::new();
            while let Some(mut tokens) = (!scanner.is_done()).then(|| receive(&empty)).flatten() {
                tokens.clear();
                for _ in 0..LOAD {
                    scanner.fill(&mut batch);
                    tokens.append(&mut batch);
                }
                if send_full
                    .send(scanner.faults.is_empty().then_some(tokens))
                    .is_err()
                {
                    break;
                }
            }
        };
        if thread::Builder::new()
            .name("scanner".to_owned())
            .spawn_scoped(scope, scan)
            .is_ok()
        {
            while let Some(tokens) = receive(&full) {
                let tokens = tokens?;
                consume(&tokens)?;
                // The scanner may have finished, and then needs no more room.
                send_empty.send(tokens).ok();
            }
        }
        Some(())
    })
}
