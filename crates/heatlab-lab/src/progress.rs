//! How far the work on one case has come.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

/// The share of a reduction that is done once the file is read, and once the fit is made. The checks and the
/// explanations take the rest.
pub(crate) const READ: f64 = 0.15;
pub(crate) const FITTED: f64 = 0.7;

/// Who is told of progress, and the part of the whole that the present work is.
#[derive(Clone)]
struct Watcher {
    tell: Arc<dyn Fn(f64) + Send + Sync>,
    part: Range<f64>,
}

thread_local! {
    static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) };
}

/// Does some `work` of this crate, such as [`Case::reduce`](crate::Case::reduce), and calls `tell` now and then with
/// the share of it that is done, from 0 to 1. The shares are of the steps taken, and only roughly of the time.
pub fn with_progress<T>(tell: impl Fn(f64) + Send + Sync + 'static, work: impl FnOnce() -> T) -> T {
    under(Some(Watcher { tell: Arc::new(tell), part: 0.0..1.0 }), work)
}

/// Does the work that takes the present one from one share done to another.
pub(crate) fn step<T>(shares: Range<f64>, work: impl FnOnce() -> T) -> T {
    let Some(outer) = WATCHER.with_borrow(Clone::clone) else { return work() };
    let part = outer.share(shares.start)..outer.share(shares.end);
    let end = part.end;
    let result = under(Some(Watcher { part, ..outer.clone() }), work);
    (outer.tell)(end);
    result
}

/// Does work of which nobody is told, such as a trial fit.
pub(crate) fn unwatched<T>(work: impl FnOnce() -> T) -> T {
    under(None, work)
}

/// A function that any thread can call with the share of the present step that is done.
pub(crate) fn teller() -> impl Fn(f64) + Sync {
    let watcher = WATCHER.with_borrow(Clone::clone);
    move |share| {
        if let Some(watcher) = &watcher {
            (watcher.tell)(watcher.share(share));
        }
    }
}

impl Watcher {
    /// The share of the whole that is done when this share of the part is.
    fn share(&self, of_part: f64) -> f64 {
        self.part.start + of_part * (self.part.end - self.part.start)
    }
}

fn under<T>(watcher: Option<Watcher>, work: impl FnOnce() -> T) -> T {
    /// Puts the outer watcher back, even if the work panics.
    struct Restore(Option<Watcher>);
    impl Drop for Restore {
        fn drop(&mut self) {
            WATCHER.set(self.0.take());
        }
    }
    let _restore = Restore(WATCHER.replace(watcher));
    work()
}
