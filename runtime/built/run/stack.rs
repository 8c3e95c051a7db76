//! Extends the stack, since the visits recurse as deep as the phrases of the input are nested.

use super::Run;

/// The stack is extended when fewer bytes than this are left.
const RED_ZONE: usize = 512 << 10;
/// The bytes by which the stack is extended at a time.
const SEGMENT_BYTES: usize = 32 << 20;
const MOST_SEGMENTS: u32 = 32;

/// An address near the top of the stack, which grows downwards.
#[inline(always)]
fn address() -> usize {
    let here = 0_u8;
    (&raw const here).addr()
}

/// The address at which the red zone of the current segment begins.
pub(super) fn floor() -> usize {
    address().saturating_sub(stacker::remaining_stack().unwrap_or(0)) + RED_ZONE
}

impl Run<'_> {
    /// Whether the stack is nearly full, so that the caller must go on by [`Self::deeper`].
    #[inline(always)]
    pub fn is_deep(&self) -> bool {
        address() < self.stack_floor
    }

    /// Does the work on a new segment of stack, or gives up if there are too many.
    #[cold]
    #[inline(never)]
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut work = Some(work);
        let mut result = None;
        self.on_new_segment(&mut |run| {
            if let Some(work) = work.take() {
                result = work(run);
            }
        });
        result
    }

    /// The part of [`Self::deeper`] that is not generic, and so is compiled only once.
    fn on_new_segment(&mut self, work: &mut dyn FnMut(&mut Self)) {
        // A second stack for a very long list would cost more than the second thread gains.
        let may_stop = self.share.is_second && !self.share.holds_claim;
        let most_segments = if may_stop { 1 } else { MOST_SEGMENTS };
        if self.segments >= most_segments {
            self.give_up::<()>();
            return;
        }

        let outer_floor = self.stack_floor;
        self.segments += 1;
        stacker::grow(SEGMENT_BYTES, || {
            self.stack_floor = floor();
            work(self);
        });
        self.segments -= 1;
        self.stack_floor = outer_floor;
    }
}
