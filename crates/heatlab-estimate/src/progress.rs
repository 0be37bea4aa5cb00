//! Telling a caller how far a long method has come.

use std::sync::atomic::{AtomicUsize, Ordering};

/// A caller is told about this many times in one piece of work.
const TELLINGS: usize = 200;

/// Who is told, if anyone.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress<'a>(pub(crate) Option<&'a (dyn Fn(f64) + Sync)>);

impl std::fmt::Debug for Progress<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Progress").finish_non_exhaustive()
    }
}

impl Progress<'_> {
    /// A function for any thread to call after each of so many equal `steps`.
    pub(crate) fn counter(self, steps: usize) -> impl Fn() + Sync {
        let taken = AtomicUsize::new(0);
        let stride = steps.div_ceil(TELLINGS);
        move || {
            let Some(tell) = self.0 else { return };
            let taken = taken.fetch_add(1, Ordering::Relaxed) + 1;
            if taken.is_multiple_of(stride) {
                tell(taken as f64 / steps as f64);
            }
        }
    }
}
