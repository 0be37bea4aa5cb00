//! A column of clock times, stopwatch times or dates, read as seconds.

use super::calendar::{Calendar, nearest_step};
use super::field::why_not;
use crate::error::setting;
use crate::parse::cell::unlabelled;
use crate::parse::date::{Date, ORDERS};
use crate::parse::stamp::{self, Form, Stamp};
use crate::parse::units::Scale;
use crate::{DateOrder, Description, Error, Result, Role, SkipReason, Table};

pub(super) const HOUR: f64 = 3600.0;
pub(super) const DAY: f64 = 86_400.0;

pub(super) struct Clock {
    pub column: usize,
    /// The column that has the dates, if it is another.
    date_column: Option<usize>,
    /// Whether the times carry dates, and how those are ordered.
    order: Option<DateOrder>,
    /// Days are counted from this one, so that fractions of a second keep their digits.
    first_day: i64,
    /// The count of days, if the dates give no year.
    calendar: Option<Calendar>,
    /// Whether `12:30` is hours and minutes.
    hours_first: bool,
    /// Whether a spreadsheet has turned minutes and seconds, typed as `12:30`, into `12:30:00`.
    is_shifted: bool,
    /// Whether the times are already counted from the start.
    pub is_stopwatch: bool,
    /// After how long the display starts again, and the longest step that may be taken across that.
    wrap: Option<(f64, f64)>,
    /// What wrapping has added so far, and the last time given.
    added: f64,
    last: Option<f64>,
    /// The zone of the first row, which a window's ends are taken to share.
    zone: f64,
}

impl Clock {
    pub(super) fn new(
        table: &Table,
        column: usize,
        stated: Option<Scale>,
        description: &mut Description,
    ) -> Result<Self> {
        let profiles = &table.profiles;
        let is_clock = |other: &usize| {
            profiles.get(*other).is_some_and(|p| p.is_stamped() && p.stamps.iter().all(|s| s.date.is_none()))
        };
        let neighbours = |column: usize| [column.wrapping_sub(1), column + 1].into_iter();
        let column = neighbours(column)
            .rfind(|other| profiles[column].is_date_only() && is_clock(other))
            .unwrap_or(column);
        let stamps = &profiles[column].stamps;
        let beside = neighbours(column)
            .find(|&other| is_clock(&column) && profiles.get(other).is_some_and(|p| p.is_date_only()));
        // A date that never changes, or is written only now and then, is no help at midnight.
        let date_column = beside.filter(|&other| {
            let dates = &profiles[other].stamps;
            dates.len() * 10 >= stamps.len() * 9 && dates.iter().any(|date| *date != dates[0])
        });

        let dated = date_column.unwrap_or(column);
        let dates: Vec<Date> = profiles[dated].stamps.iter().filter_map(|stamp| stamp.date).collect();
        let order = if dates.len() * 2 > stamps.len() {
            Some(date_order(table, dated, &dates, !profiles[column].is_date_only(), description)?)
        } else {
            None
        };
        let has = |form: Form| stamps.iter().any(|stamp| stamp.form == form);
        let is_shifted = order.is_none() && is_shifted(table, column, stated.as_ref())?;
        let hours_first = match has(Form::TwoFields) {
            true => hours_first(table, column, stated, beside.is_some(), description)?,
            false => !has(Form::Elapsed) && !is_shifted,
        };
        let is_stopwatch = !hours_first && order.is_none();
        let first_day = order.and_then(|order| dates.iter().find_map(|date| date.day(order))).unwrap_or(0);
        let calendar = match order {
            Some(order) if dates.iter().all(|date| !date.has_year) => {
                dates.iter().find_map(|date| date.day_of_leap_year(order)).map(Calendar::starting_on)
            }
            _ => None,
        };
        let mut clock = Self {
            column,
            date_column,
            order,
            first_day,
            calendar,
            hours_first,
            is_shifted,
            is_stopwatch,
            wrap: None,
            added: 0.0,
            last: None,
            zone: stamps.first().and_then(|stamp| stamp.zone).unwrap_or(0.0),
        };
        let within =
            |low: f64, high: f64| stamps.iter().all(|stamp| (low..high).contains(&clock.time_of_day(stamp)));
        clock.wrap = match order {
            Some(_) => None,
            None if is_stopwatch && within(0.0, HOUR) => Some((HOUR, 300.0)),
            None if is_stopwatch => None,
            None if within(HOUR, 13.0 * HOUR) && !has(Form::TimeOfDay) => Some((12.0 * HOUR, 2.0 * HOUR)),
            None if within(0.0, DAY + 1.0) => Some((DAY, 12.0 * HOUR)),
            None => None,
        };
        Ok(clock)
    }

    /// How the times are written, for the description.
    pub(super) fn form(&self) -> &'static str {
        match (self.order, self.is_stopwatch) {
            (Some(_), _) => "dates and times",
            (None, true) => "minutes:seconds",
            (None, false) => "hours:minutes:seconds",
        }
    }

    fn time_of_day(&self, stamp: &Stamp) -> f64 {
        match stamp.form {
            Form::TwoFields if self.hours_first => stamp.seconds * 60.0,
            Form::ThreeFields if self.is_shifted => stamp.seconds / 60.0,
            _ => stamp.seconds,
        }
    }

    /// The seconds from the first day's midnight to this time, `days` later.
    fn absolute(&self, stamp: &Stamp, days: i64) -> f64 {
        days as f64 * DAY + self.time_of_day(stamp) - stamp.zone.map_or(0.0, |zone| zone - self.zone)
    }

    /// The days from the first date to the next row's.
    fn next_day(&mut self, date: Date) -> Option<i64> {
        let order = self.order?;
        match &mut self.calendar {
            Some(calendar) => Some(calendar.advance(date.day_of_leap_year(order)?)),
            None => Some(date.day(order)? - self.first_day),
        }
    }

    /// The days from the first date to that of a window's end, which need not give a year.
    fn day_of_bound(&self, date: Date) -> Option<i64> {
        let order = self.order?;
        match &self.calendar {
            Some(calendar) => Some(calendar.place(date.day_of_leap_year(order)?)),
            None => Some(date.day_near(order, self.first_day)? - self.first_day),
        }
    }

    pub(super) fn note_on_year(&self) -> Option<String> {
        if !self.calendar.as_ref()?.has_assumed_common_year {
            return None;
        }
        Some(
            "The dates give no year and none is 29 February, so it is taken not to be a leap year."
                .to_owned(),
        )
    }

    pub(super) fn read(&mut self, cells: &[&str]) -> Result<f64, SkipReason> {
        let stamp = |column: usize| {
            let text = unlabelled(cells.get(column).unwrap_or(&"")).1;
            stamp::parse(if text == "0" { "0:00" } else { text }).ok_or_else(|| why_not(text))
        };
        let own = stamp(self.column)?;
        let date = match self.date_column {
            Some(column) => stamp(column)?.date,
            None => own.date,
        };
        if self.order.is_some() || date.is_some() {
            let days = date.and_then(|date| self.next_day(date)).ok_or(SkipReason::Unreadable)?;
            return Ok(self.absolute(&own, days));
        }
        let shown = self.time_of_day(&own);
        if let (Some((period, longest_step)), Some(last)) = (self.wrap, self.last) {
            let step = shown + self.added - last;
            if step + period <= longest_step {
                self.added += period;
            } else if step >= period - longest_step
                && (self.added > 0.0 || period - step < HOUR.min(longest_step))
            {
                // The row before was a slip, or the newest row comes first.
                self.added -= period;
            }
        }
        Ok(*self.last.insert(shown + self.added))
    }

    /// Where a window's end falls on an axis that runs from `first` to `last`.
    pub(super) fn place(&self, bound: &Stamp, first: f64, last: f64) -> Option<f64> {
        if let Some(date) = bound.date {
            return Some(self.absolute(bound, self.day_of_bound(date)?));
        }
        let shown = self.time_of_day(bound);
        if self.is_stopwatch {
            return Some(shown);
        }
        if bound.form == Form::Elapsed {
            return Some(first + shown);
        }
        // The first time that the clock shows this, unless that is further past the end than the one before is
        // short of the start.
        let period = self.wrap.map_or(DAY, |(period, _)| period);
        let next = first + (shown - first + 1e-6).rem_euclid(period) - 1e-6;
        let next = shown + ((next - shown) / period).round() * period;
        Some(if shown >= DAY {
            shown
        } else if next - last > first - (next - period) {
            next - period
        } else {
            next
        })
    }
}

/// Whether times that all end in `:00`, under a header that speaks of minutes, are minutes and seconds.
fn is_shifted(table: &Table, column: usize, stated: Option<&Scale>) -> Result<bool> {
    let heading = &table.headings[column];
    let profile = &table.profiles[column];
    let header = heading.header.to_lowercase();
    let is_minutes = |scale: &Scale| scale.symbol == "min";
    let says_minutes = !header.contains("h:m") && (header.contains("m:s") || header.contains("min:s"))
        || heading
            .unit
            .as_deref()
            .and_then(|unit| Role::Time.scale(unit))
            .is_some_and(|scale| is_minutes(&scale));
    if !profile.stamps.iter().all(|stamp| stamp.form == Form::ThreeFields && stamp.seconds % 60.0 == 0.0) {
        return Ok(false);
    }
    match stated {
        Some(scale) => Ok(is_minutes(scale) && (says_minutes || table.description.sheet.is_some())),
        None if says_minutes => {
            let problem =
                "has hours:minutes:00 (h), as a spreadsheet also stores typed minutes:seconds (min)";
            Err(Error::minutes_or_hours(table.label(column), problem))
        }
        None => Ok(false),
    }
}

/// Whether times such as `12:30` are hours and minutes.
fn hours_first(
    table: &Table,
    column: usize,
    stated: Option<Scale>,
    has_dates: bool,
    description: &mut Description,
) -> Result<bool> {
    let heading = &table.headings[column];
    let profile = &table.profiles[column];
    let header = heading.header.to_lowercase();
    if let Some(scale) = stated {
        return Ok(scale.factor >= HOUR);
    }
    let says = |patterns: &[&str]| patterns.iter().any(|pattern| header.contains(pattern));
    let hours = says(&["h:m", "hr:m", "hour:m", "hours:m", "uhrzeit", "time of day"]);
    let seconds = says(&["m:s", "min:s", "minutes:s", "stopwatch"]);
    if hours != seconds {
        return Ok(hours);
    }
    if let Some(scale) = heading.unit.as_deref().and_then(|unit| Role::Time.scale(unit)) {
        return Ok(scale.factor >= HOUR);
    }
    let short: Vec<f64> =
        profile.stamps.iter().filter(|s| s.form == Form::TwoFields).map(|s| s.seconds / 60.0).collect();
    let has = |form: Form| profile.stamps.iter().any(|stamp| stamp.form == form);
    let (hours_first, reason) = if has(Form::Elapsed) || short.iter().any(|first| *first > 24.0) {
        (false, "a clock cannot show them all")
    } else if short.windows(2).any(|pair| pair[0] >= 22.0 && pair[1] < 2.0) && short[0] >= 2.0 {
        (true, "they pass midnight")
    } else if has(Form::TimeOfDay) || has_dates && short[0] >= 1.0 {
        (true, "they go with a date")
    } else {
        let problem = format!(
            "has times such as \"{}\", which may be minutes:seconds (min) or hours:minutes (h)",
            profile.example
        );
        return Err(Error::minutes_or_hours(table.label(column), problem));
    };
    description.assumptions.push(format!(
        "The times are taken as {} because {reason}; {} states the unit before the colon.",
        if hours_first { "hours:minutes" } else { "minutes:seconds" },
        Role::Time.unit_setting()
    ));
    Ok(hours_first)
}

/// The order of the dates' fields. Where several are possible and it matters, only one that makes the record
/// run on from day to day is accepted.
fn date_order(
    table: &Table,
    column: usize,
    dates: &[Date],
    has_times: bool,
    description: &mut Description,
) -> Result<DateOrder> {
    if let Some(order) = table.options.date_order {
        return Ok(order);
    }
    let days = |order: DateOrder| dates.iter().filter_map(|date| date.day(order)).collect::<Vec<i64>>();
    let has_years = dates.iter().any(|date| date.has_year);
    let step = |pair: &[i64]| if has_years { pair[1] - pair[0] } else { nearest_step(pair[0], pair[1]) };
    let steps = |order: DateOrder| days(order).windows(2).map(step).collect::<Vec<i64>>();
    let most = ORDERS.iter().map(|order| days(*order).len()).max().unwrap_or(0);
    let mut possible: Vec<DateOrder> =
        ORDERS.into_iter().filter(|order| days(*order).len() == most).collect();
    let agree = |orders: &[DateOrder]| orders.windows(2).all(|pair| steps(pair[0]) == steps(pair[1]));
    let is_settled = agree(&possible);
    if !is_settled {
        possible.retain(|order| has_times && steps(*order).iter().all(|step| step.abs() < 14));
    }
    if possible.is_empty() || !agree(&possible) {
        return Err(Error::AmbiguousDate {
            column: table.label(column),
            example: table.profiles[column].example.clone(),
        });
    }
    let order = possible[0];
    if !is_settled {
        description.assumptions.push(format!(
            "The dates are taken as {order}, the only order in which the record runs on from day to day; \
             {} states another.",
            setting("date_order")
        ));
    }
    Ok(order)
}
