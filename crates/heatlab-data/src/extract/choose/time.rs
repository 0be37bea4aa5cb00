//! Which column is the time.

use super::Chooser;
use crate::error::setting;
use crate::parse::among;
use crate::table::heading::Hint;
use crate::{Description, Error, Result, Role, Selection, Table};

/// The fewest rows in which equal steps show an unnamed column to be a time, and not a setting of steady runs.
const FEWEST_EVEN_ROWS: usize = 10;
/// The longest time between readings that is believed, in seconds.
const LONGEST_INTERVAL: f64 = 1e12;

#[derive(Clone, Copy)]
pub(crate) enum TimeSource {
    Column(usize),
    /// The first and last of neighbouring columns that add up to the time, such as minutes and seconds.
    Parts(usize, usize),
    /// Seconds between readings, and the column of sample numbers if there is one.
    Interval(f64, Option<usize>),
}

/// How surely a column is the time, from the least sure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// A unit of time under a name that is not the time's, such as a latency's, or a conductivity's in mS.
    UnitAlone,
    DateAlone,
    Name,
    Clock,
    RisingWithUnit,
}

pub(crate) fn has_time(table: &Table, selection: &Selection) -> bool {
    let is_named = selection.columns.get(&Role::Time).is_some_and(|choices| !choices.is_empty());
    if is_named || selection.interval.is_some() {
        return true;
    }
    // A name that fits no column is reported when the columns are read.
    let chooser = Chooser::new(table, selection).unwrap_or_else(|_| Chooser::empty(table));
    chooser.free().any(|column| {
        let profile = &table.profiles[column];
        let rises_evenly = profile.numbers.len() >= FEWEST_EVEN_ROWS && profile.is_evenly_spaced();
        let is_unnamed = chooser.hint(column) == Hint::Unknown && !chooser.is_counter(column);
        // Steady runs are often dated, one or several to a day.
        claim(table, column) > Some(Claim::DateAlone) || (is_unnamed && rises_evenly)
    })
}

fn claim(table: &Table, column: usize) -> Option<Claim> {
    let heading = &table.headings[column];
    let profile = &table.profiles[column];
    let is_stopped_clock =
        profile.stamps.len() > 2 && profile.stamps.iter().all(|stamp| *stamp == profile.stamps[0]);
    if profile.is_flat() || is_stopped_clock {
        None
    } else if profile.is_date_only() {
        Some(Claim::DateAlone)
    } else if profile.is_stamped() {
        Some(Claim::Clock)
    } else if heading.hint != Hint::Role(Role::Time) {
        None
    } else if heading.is_named_as_time() {
        Some(if heading.unit.is_some() && profile.rises() { Claim::RisingWithUnit } else { Claim::Name })
    } else {
        let may_be_siemens =
            heading.unit.as_deref().is_some_and(|unit| matches!(unit, "S" | "mS" | "uS" | "µS" | "μS"));
        let counts_time = if may_be_siemens { profile.is_evenly_spaced() } else { profile.rises() };
        Some(if counts_time { Claim::RisingWithUnit } else { Claim::UnitAlone })
    }
}

/// A time column, with the neighbours that hold the rest of its hours, minutes and seconds.
pub(super) fn with_parts(table: &Table, column: usize) -> TimeSource {
    let mut first = column;
    while first > 0 && runs_into_next(table, first - 1) {
        first -= 1;
    }
    let mut last = column;
    while runs_into_next(table, last) {
        last += 1;
    }
    if first == last { TimeSource::Column(column) } else { TimeSource::Parts(first, last) }
}

/// Whether a column holds whole units of time, and the next holds what is left over in smaller ones.
fn runs_into_next(table: &Table, column: usize) -> bool {
    let unit_size = |column: usize| {
        let heading = table.headings.get(column)?;
        let scale = Role::Time.scale(heading.unit.as_deref()?)?;
        if heading.is_named_as_time() { Some(scale.factor) } else { None }
    };
    let (Some(large), Some(small)) = (unit_size(column), unit_size(column + 1)) else { return false };
    let rest = &table.profiles[column + 1];
    large > small
        && table.profiles[column].is_integral()
        && rest.is_numeric()
        && rest.values().all(|value| value * small < large)
}

impl Chooser<'_> {
    /// The columns with the best claim to be the time: several, where runs stand side by side.
    pub(super) fn time_candidates(
        &self,
        has_interval: bool,
        description: &mut Description,
    ) -> Result<Vec<usize>> {
        if let Some(best) = self.free().filter_map(|column| claim(self.table, column)).max() {
            return Ok(self.free().filter(|&column| claim(self.table, column) == Some(best)).collect());
        }
        if has_interval {
            return Ok(Vec::new());
        }
        let column = self.only(Role::Time, self.rising_columns())?;
        let label = self.table.label(column);
        description.assumptions.push(if self.table.profiles[column].counts_rows() {
            format!(
                "Column {label} is taken as the time; if it numbers the samples, give {}.",
                setting("interval")
            )
        } else {
            format!(
                "Column {label} is taken as the time because it rises; {} chooses another.",
                setting("time")
            )
        });
        Ok(vec![column])
    }

    /// The unnamed columns that rise as a time would.
    fn rising_columns(&self) -> Vec<usize> {
        let profiles = &self.table.profiles;
        let is_unnamed = |column: usize| {
            let heading = &self.table.headings[column];
            heading.hint == Hint::Unknown
                || (among(&heading.header, "T") && profiles[column].is_evenly_spaced())
        };
        let mut rising: Vec<usize> =
            self.free().filter(|&column| is_unnamed(column) && profiles[column].rises()).collect();
        if rising.iter().any(|&column| profiles[column].is_evenly_spaced()) {
            rising.retain(|&column| profiles[column].is_evenly_spaced());
        } else {
            // A warming body's temperature rises too, so uneven times are believed only in the first column.
            rising.retain(|&column| self.free().next() == Some(column));
        }
        // One column must be left for the readings.
        if self.taken.is_empty() && self.channels.is_empty() {
            match self.free().count() {
                1 => rising.clear(),
                2 => rising.truncate(1),
                _ => {}
            }
        }
        rising
    }

    /// The time column of the run that the first chosen column belongs to.
    pub(super) fn nearest(&self, times: &[usize]) -> Option<usize> {
        let column = self.taken.first().or(self.channels.first()).map_or(0, |(_, column)| *column);
        let left = times.iter().copied().rfind(|time| *time < column);
        let right = times.iter().copied().find(|time| *time > column);
        if self.times_follow(times) { right.or(left) } else { left.or(right) }
    }

    /// Whether each run has its time after its readings.
    pub(super) fn times_follow(&self, times: &[usize]) -> bool {
        let profiles = &self.table.profiles;
        times.last().is_some_and(|last| !profiles[last + 1..].iter().any(|profile| profile.is_numeric()))
    }

    /// The other clocks of the same rows as the time in `column`, the surest first. The times of runs that stand beside
    /// this one are not among them.
    pub(super) fn other_clocks(&self, column: usize) -> Vec<usize> {
        let table = self.table;
        let temperatures: Vec<usize> = (0..table.profiles.len())
            .filter(|&other| matches!(self.hint(other), Hint::Unknown | Hint::Role(Role::Temperature)))
            .filter(|&other| table.profiles[other].is_numeric())
            .collect();
        let is_of_another_run = |other: usize| {
            let between = column.min(other)..column.max(other);
            temperatures.len() > 1
                && temperatures.iter().any(|temperature| between.contains(temperature))
                && table.profiles[other].is_stamped() == table.profiles[column].is_stamped()
        };
        let mut clocks: Vec<usize> = self
            .free()
            .filter(|&other| {
                other != column && claim(table, other) >= Some(Claim::Name) && !is_of_another_run(other)
            })
            .collect();
        clocks.sort_by_key(|&other| std::cmp::Reverse(claim(table, other)));
        clocks
    }

    /// The time of a file that is read at a stated interval.
    pub(super) fn counted(
        &self,
        interval: f64,
        times: &[usize],
        description: &mut Description,
    ) -> Result<TimeSource> {
        if !(interval > 0.0 && interval < LONGEST_INTERVAL) {
            return Err(Error::option("interval", format!("{interval} s"), "a time above zero"));
        }
        let table = self.table;
        let stated = self.holder(Role::Time);
        if let Some(column) = stated
            && (!table.profiles[column].is_integral() || table.headings[column].unit.is_some())
        {
            let problem = "holds times, not sample numbers, so it cannot go with an interval";
            return Err(Error::UnusableColumn { role: Role::Time, column: table.label(column), problem });
        }
        if let Some(&ignored) = times.first() {
            description
                .notes
                .push(format!("Column {} is not used, as an interval is given.", table.label(ignored)));
        }
        let counter = stated.or_else(|| self.free().find(|&column| self.is_counter(column)));
        Ok(TimeSource::Interval(interval, counter))
    }
}
