//! Which column has which role.

use super::channels;
use super::codes::is_dead;
use crate::error::setting;
use crate::parse::among;
use crate::table::heading::{Heading, Hint, words};
use crate::table::profile::Profile;
use crate::{Choice, Description, Error, Result, Role, Selection, Table};

#[derive(Clone, Copy)]
pub(super) enum TimeSource {
    Column(usize),
    /// The first and last of neighbouring columns that add up to the time, such as minutes and seconds.
    Parts(usize, usize),
    /// Seconds between readings, and the column of sample numbers if there is one.
    Interval(f64, Option<usize>),
}

pub(super) struct Chosen {
    pub time: Option<TimeSource>,
    pub values: Vec<(Role, usize)>,
    pub channels: Vec<(Role, usize)>,
}

/// The fewest rows in which equal steps show an unnamed column to be a time, and not a setting of steady runs.
const FEWEST_EVEN_ROWS: usize = 10;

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
        chooser.time_rank(column).is_some() && !profile.is_date_only() || is_unnamed && rises_evenly
    })
}

pub(super) fn columns(table: &Table, selection: &Selection, description: &mut Description) -> Result<Chosen> {
    let mut chooser = Chooser::new(table, selection)?;
    let wanted = |role: Role| selection.columns.get(&role).is_some_and(Vec::is_empty);
    for &role in Role::ALL.iter().filter(|role| **role > Role::Temperature && wanted(**role)) {
        let column =
            chooser.only(role, chooser.free().filter(|&column| chooser.suggests(column, role)).collect())?;
        chooser.taken.push((role, column));
    }

    let times = match chooser.holder(Role::Time) {
        None if wanted(Role::Time) => chooser.time_candidates(selection.interval.is_some(), description)?,
        _ => Vec::new(),
    };
    if wanted(Role::Temperature) {
        let column = chooser.temperature(&times, description)?;
        chooser.taken.push((Role::Temperature, column));
    }
    let stated = chooser.holder(Role::Time);
    let time = match selection.interval {
        Some(interval) => Some(chooser.counted(interval.value, stated, &times, description)?),
        None => stated.or_else(|| chooser.nearest(&times)).map(|column| with_parts(table, column)),
    };
    let mut values = chooser.taken;
    values.retain(|(role, _)| *role != Role::Time);
    values.sort_by_key(|(role, _)| *role);
    Ok(Chosen { time, values, channels: chooser.channels })
}

/// A time column, with the neighbours that hold the rest of its hours, minutes and seconds.
fn with_parts(table: &Table, column: usize) -> TimeSource {
    let size = |column: usize| Some(Role::Time.scale(table.headings.get(column)?.unit.as_deref()?)?.factor);
    let runs_into_next = |column: usize| {
        let Some((large, small)) = size(column).zip(size(column + 1)) else { return false };
        let (whole, rest) = (&table.profiles[column], &table.profiles[column + 1]);
        large > small
            && whole.is_integral()
            && rest.is_numeric()
            && rest.values().all(|value| value * small < large)
    };
    let first = (0..column).rev().take_while(|&before| runs_into_next(before)).last().unwrap_or(column);
    let last = column + (column..).take_while(|&next| runs_into_next(next)).count();
    if first == last { TimeSource::Column(column) } else { TimeSource::Parts(first, last) }
}

/// The column with this number or name. The closest kind of match wins, so `t` and `T` stay apart.
pub(super) fn named(table: &Table, role: Role, choice: &Choice) -> Result<usize> {
    let all = 0..table.headings.len();
    let name = match choice {
        Choice::Number(number) if all.contains(&number.wrapping_sub(1)) => return Ok(number - 1),
        Choice::Number(number) => number.to_string(),
        Choice::Name(name) => name.trim().to_owned(),
    };
    let loose = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let (asked, asked_name) = (loose(&name), loose(&Heading::new(&name).name));
    let unit = |text: Option<&str>| text.and_then(|text| role.scale(text)).map(|scale| scale.symbol);
    let asked_unit = unit(Heading::new(&name).unit.as_deref());
    let tests: [&dyn Fn(&Heading) -> bool; 6] = [
        &|heading| !name.is_empty() && (heading.header == name || heading.name == name),
        &|heading| !name.is_empty() && heading.aliases.contains(&name),
        &|heading| !asked.is_empty() && (loose(&heading.header) == asked || loose(&heading.name) == asked),
        &|heading| !asked.is_empty() && heading.aliases.iter().any(|alias| loose(alias) == asked),
        &|heading| {
            !asked.is_empty() && heading.name.rsplit(':').next().is_some_and(|own| loose(own) == asked)
        },
        &|heading| {
            asked_unit.is_some()
                && loose(&heading.name) == asked_name
                && unit(heading.unit.as_deref()) == asked_unit
        },
    ];
    for test in tests {
        let found: Vec<usize> = all.clone().filter(|&column| test(&table.headings[column])).collect();
        match found[..] {
            [] => {}
            [column] => return Ok(column),
            _ => return Err(Error::AmbiguousColumn { role, candidates: table.labels(found) }),
        }
    }
    Err(Error::NoSuchColumn { role, asked: choice.to_string(), columns: table.labels(all) })
}

struct Chooser<'a> {
    table: &'a Table,
    taken: Vec<(Role, usize)>,
    channels: Vec<(Role, usize)>,
}

impl<'a> Chooser<'a> {
    fn empty(table: &'a Table) -> Self {
        Self { table, taken: Vec::new(), channels: Vec::new() }
    }

    /// A chooser that has taken the columns that `selection` names.
    fn new(table: &'a Table, selection: &Selection) -> Result<Self> {
        let mut chooser = Self::empty(table);
        for (&role, choices) in &selection.columns {
            for choice in choices {
                let column = named(table, role, choice)?;
                if !chooser.is_free(column) {
                    let column = table.label(column);
                    return Err(Error::UnusableColumn { role, column, problem: "is chosen twice" });
                }
                if Role::ALL.contains(&role) {
                    chooser.taken.push((role, column));
                } else {
                    chooser.channels.push((role, column));
                }
            }
        }
        for (role, choice) in &selection.channels {
            let column = channels::column(table, *role, choice)?;
            if chooser.holder(Role::Time) == Some(column) {
                return Err(Error::UnusableChannel {
                    column: table.label(column),
                    problem: "is also the time",
                });
            }
            chooser.channels.push((*role, column));
        }
        Ok(chooser)
    }

    fn is_free(&self, column: usize) -> bool {
        self.taken.iter().chain(&self.channels).all(|(_, taken)| *taken != column)
    }

    /// The columns with values that have no role yet.
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.table.profiles.len())
            .filter(|&column| self.is_free(column) && self.table.profiles[column].has_values())
    }

    fn holder(&self, role: Role) -> Option<usize> {
        self.taken.iter().find(|(taken, _)| *taken == role).map(|(_, column)| *column)
    }

    fn hint(&self, column: usize) -> Hint {
        self.table.headings[column].hint
    }

    fn suggests(&self, column: usize, role: Role) -> bool {
        let is_fluid = |word: &String| among(word, "air ambient amb room fluid bath surroundings inf");
        match role {
            Role::FluidTemperature => {
                matches!(self.hint(column), Hint::Unknown | Hint::Role(Role::Temperature))
                    && words(&self.table.headings[column].name).iter().any(is_fluid)
            }
            _ => self.hint(column) == Hint::Role(role),
        }
    }

    fn only(&self, role: Role, candidates: Vec<usize>) -> Result<usize> {
        match candidates[..] {
            [column] => Ok(column),
            [] => {
                Err(Error::ColumnNotFound { role, columns: self.table.labels(0..self.table.headings.len()) })
            }
            _ => Err(Error::AmbiguousColumn { role, candidates: self.table.labels(candidates) }),
        }
    }

    /// Whether a column numbers the rows.
    fn is_counter(&self, column: usize) -> bool {
        let profile = &self.table.profiles[column];
        match self.hint(column) {
            Hint::Counter => profile.is_integral() && (profile.rises() || profile.numbers.len() < 3),
            Hint::Unknown => profile.counts_rows() && profile.numbers[0].value <= 1.0,
            _ => false,
        }
    }

    /// How surely a column is the time: a number with a unit, a clock, a name alone, a date alone.
    fn time_rank(&self, column: usize) -> Option<u8> {
        let (heading, profile) = (&self.table.headings[column], &self.table.profiles[column]);
        let stands_still = profile.is_flat()
            || profile.stamps.len() > 2 && profile.stamps.iter().all(|s| *s == profile.stamps[0]);
        match heading.hint {
            _ if stands_still => None,
            _ if profile.is_date_only() => Some(1),
            _ if profile.is_stamped() => Some(3),
            Hint::Role(Role::Time) if heading.unit.is_some() => Some(if profile.rises() { 4 } else { 2 }),
            Hint::Role(Role::Time) => Some(2),
            _ => None,
        }
    }

    /// The columns with the best claim to be the time: several, where runs stand side by side.
    fn time_candidates(&self, has_interval: bool, description: &mut Description) -> Result<Vec<usize>> {
        if let Some(best) = self.free().filter_map(|column| self.time_rank(column)).max() {
            return Ok(self.free().filter(|&column| self.time_rank(column) == Some(best)).collect());
        }
        if has_interval {
            return Ok(Vec::new());
        }
        let profiles = &self.table.profiles;
        let unnamed = |column: usize| {
            let heading = &self.table.headings[column];
            heading.hint == Hint::Unknown
                || among(&heading.header, "T") && profiles[column].is_evenly_spaced()
        };
        let mut rising: Vec<usize> =
            self.free().filter(|&column| unnamed(column) && profiles[column].rises()).collect();
        if rising.iter().any(|&column| profiles[column].is_evenly_spaced()) {
            rising.retain(|&column| profiles[column].is_evenly_spaced());
        } else {
            // A warming body's temperature rises too, so uneven times are believed only in the first column.
            rising.retain(|&column| self.free().next() == Some(column));
        }
        if self.taken.is_empty() && self.channels.is_empty() {
            rising.truncate(match self.free().count() {
                1 => 0,
                2 => 1,
                _ => rising.len(),
            });
        }
        let column = self.only(Role::Time, rising)?;
        let label = self.table.label(column);
        description.assumptions.push(if profiles[column].counts_rows() {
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

    /// The time column of the run that the first chosen column belongs to.
    fn nearest(&self, times: &[usize]) -> Option<usize> {
        let column = self.taken.first().or(self.channels.first()).map_or(0, |(_, column)| *column);
        let (left, right) =
            (times.iter().rfind(|time| **time < column), times.iter().find(|time| **time > column));
        if self.times_follow(times) { right.or(left) } else { left.or(right) }.copied()
    }

    /// Whether each run has its time after its readings.
    fn times_follow(&self, times: &[usize]) -> bool {
        let profiles = &self.table.profiles;
        times.last().is_some_and(|last| !profiles[last + 1..].iter().any(|profile| profile.is_numeric()))
    }

    fn temperature(&self, times: &[usize], description: &mut Description) -> Result<usize> {
        let table = self.table;
        let plausible = |&column: &usize| {
            let hint = self.hint(column);
            (matches!(hint, Hint::Unknown | Hint::Role(Role::Temperature) | Hint::Counter)
                && !self.is_counter(column))
                && table.profiles[column].is_numeric()
                && !times.contains(&column)
                && !is_dead(table, column)
        };
        let mut candidates: Vec<usize> = self.free().filter(plausible).collect();
        // A value or two beside the table is a note, not a channel.
        let longest =
            candidates.iter().map(|&column| table.profiles[column].numbers.len()).max().unwrap_or(0);
        candidates.retain(|&column| {
            self.hint(column) != Hint::Unknown || table.profiles[column].numbers.len() * 5 > longest
        });
        if let Some(time) = self.holder(Role::Time) {
            let header = |column: usize| &table.headings[column].name;
            let runs: Vec<usize> = (0..table.headings.len())
                .filter(|&column| {
                    self.hint(column) == Hint::Role(Role::Time) && header(column) == header(time)
                })
                .collect();
            if runs.len() > 1 && !self.times_follow(&runs) {
                candidates.retain(|column| runs.iter().rfind(|run| *run < column) == Some(&time));
            }
        }
        if let Some(column) = self.without_echoes(&candidates) {
            description.assumptions.push(format!(
                "Column {} is taken as the temperature because the others repeat it or count time; {} chooses another.",
                table.label(column),
                setting("temperature")
            ));
            return Ok(column);
        }
        let (flat, changing): (Vec<usize>, Vec<usize>) =
            candidates.iter().partition(|&&c| table.profiles[c].is_flat());
        if let ([column], false) = (&changing[..], flat.is_empty()) {
            description.assumptions.push(format!(
                "Column {} is taken as the temperature because the others do not change; {} chooses another.",
                table.label(*column),
                setting("temperature")
            ));
            return Ok(*column);
        }
        self.only(Role::Temperature, candidates)
    }

    /// The one column of several that is left without those that count time, or repeat another in °F or K.
    fn without_echoes(&self, candidates: &[usize]) -> Option<usize> {
        let profiles = &self.table.profiles;
        let is_echo = |column: usize| {
            let own = &profiles[column];
            let repeats = |other: &Profile, factor: f64, offset: f64| {
                own.numbers.len() == other.numbers.len()
                    && !other.is_flat()
                    && own
                        .values()
                        .zip(other.values())
                        .filter(|(a, b)| (a - b * factor - offset).abs() < 0.2)
                        .count()
                        * 10
                        > own.numbers.len() * 9
            };
            let counts_time = own.is_integral() && own.is_evenly_spaced() && own.numbers.len() > 9;
            self.hint(column) == Hint::Unknown && counts_time
                || candidates
                    .iter()
                    .any(|&c| repeats(&profiles[c], 1.8, 32.0) || repeats(&profiles[c], 1.0, 273.15))
        };
        if !(2..=8).contains(&candidates.len()) {
            return None;
        }
        let mut left = candidates.iter().copied().filter(|&column| !is_echo(column));
        left.next().filter(|&column| left.next().is_none() && !profiles[column].is_flat())
    }

    /// The time of a file that is read at a stated interval.
    fn counted(
        &self,
        interval: f64,
        stated: Option<usize>,
        times: &[usize],
        description: &mut Description,
    ) -> Result<TimeSource> {
        if !(interval > 0.0 && interval < 1e12) {
            return Err(Error::option("interval", format!("{interval} s"), "a time above zero"));
        }
        let table = self.table;
        if let Some(column) = stated
            .filter(|&column| !table.profiles[column].is_integral() || table.headings[column].unit.is_some())
        {
            let problem = "holds times, not sample numbers, so it cannot go with an interval";
            return Err(Error::UnusableColumn { role: Role::Time, column: table.label(column), problem });
        }
        if let Some(&ignored) = times.first() {
            description
                .notes
                .push(format!("Column {} is not used, as an interval is given.", table.label(ignored)));
        }
        Ok(TimeSource::Interval(
            interval,
            stated.or_else(|| self.free().find(|&column| self.is_counter(column))),
        ))
    }
}
