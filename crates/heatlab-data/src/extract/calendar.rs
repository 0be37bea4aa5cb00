//! Days counted through dates that give no year.

use crate::parse::date::{LEAP_DAY, LEAP_YEAR_DAYS};

/// Counts the days of a log that gives no year. Dates are given as days into a leap year, from 0.
///
/// Each date is taken to be the nearest one to the row before, so a log may run across New Year. A year has a 29
/// February only if a row falls on it.
pub(super) struct Calendar {
    first: i64,
    /// The last date, and its days from the first.
    last: i64,
    elapsed: i64,
    has_leap_day: bool,
    /// Whether the log has gone from February to March with no row on a 29 February.
    pub has_assumed_common_year: bool,
}

impl Calendar {
    pub(super) fn starting_on(first: i64) -> Self {
        Self {
            first,
            last: first,
            elapsed: 0,
            has_leap_day: first == LEAP_DAY,
            has_assumed_common_year: false,
        }
    }

    /// The days from the first date to the next row's.
    pub(super) fn advance(&mut self, date: i64) -> i64 {
        self.has_leap_day |= date == LEAP_DAY;
        let step = self.days_between(self.last, date);
        self.has_assumed_common_year |= step != nearest_step(self.last, date);
        self.elapsed += step;
        self.last = date;
        self.elapsed
    }

    /// The days from the first date to this one, as an end of a window.
    pub(super) fn place(&self, date: i64) -> i64 {
        self.days_between(self.first, date)
    }

    fn days_between(&self, from: i64, to: i64) -> i64 {
        let step = nearest_step(from, to);
        let to_leap_day = nearest_step(from, LEAP_DAY);
        let passes_leap_day = to_leap_day.signum() == step.signum() && to_leap_day.abs() < step.abs();
        if passes_leap_day && !self.has_leap_day { step - step.signum() } else { step }
    }
}

/// The days from one date to another, forwards or backwards, whichever is nearer.
pub(super) fn nearest_step(from: i64, to: i64) -> i64 {
    let half = LEAP_YEAR_DAYS / 2;
    (to - from + half).rem_euclid(LEAP_YEAR_DAYS) - half
}
