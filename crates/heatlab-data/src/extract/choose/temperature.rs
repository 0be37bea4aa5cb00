//! Which column is the temperature.

use super::Chooser;
use crate::error::setting;
use crate::extract::codes::is_dead;
use crate::table::heading::Hint;
use crate::table::profile::Profile;
use crate::table::vocabulary::{could_name_sensor, is_description, names_fluid, words};
use crate::{Description, Result, Role};

const TEMPERATURE: Hint = Hint::Role(Role::Temperature);
/// The most columns that are compared in pairs to see whether one repeats another.
const MOST_COMPARED: usize = 8;
/// How closely a column in °F or K follows the one that it repeats, each being rounded to a tenth.
const ECHO_TOLERANCE: f64 = 0.2;

/// A rule that leaves some of the candidate columns, or all of them.
type Narrowing<'a> = fn(&Chooser<'a>, &[usize]) -> Vec<usize>;

impl<'a> Chooser<'a> {
    /// The one column that can be the temperature. `times` are the columns that may be the time.
    pub(super) fn temperature(&self, times: &[usize], description: &mut Description) -> Result<usize> {
        let mut candidates = self.plausible_temperatures(times);
        let mut reason = None;
        if candidates.is_empty()
            && let Some(column) = self.lone_column(times)
        {
            candidates.push(column);
            reason = Some("it is the only column of readings");
        }
        let narrowings: [(Narrowing<'a>, &str); 3] = [
            (Self::in_degrees_or_like_sensors, "it alone is in degrees"),
            (Self::without_echoes, "the others repeat it or count time"),
            (Self::changing, "the others do not change"),
        ];
        for (narrow, why) in narrowings {
            let left = narrow(self, &candidates);
            if !left.is_empty() && left.len() < candidates.len() {
                candidates = left;
                reason = Some(why);
            }
        }
        let column = self.only(Role::Temperature, candidates)?;
        if let Some(reason) = reason {
            description.assumptions.push(format!(
                "Column {} is taken as the temperature because {reason}; {} chooses another.",
                self.table.label(column),
                setting("temperature")
            ));
        }
        Ok(column)
    }

    /// The live columns of numbers whose headers do not say that they are something else.
    fn plausible_temperatures(&self, times: &[usize]) -> Vec<usize> {
        let table = self.table;
        let may_be_temperature =
            |column: usize| matches!(self.hint(column), Hint::Unknown | Hint::Counter | TEMPERATURE);
        let mut candidates: Vec<usize> = self
            .readings(times)
            .filter(|&column| may_be_temperature(column) && !is_dead(table, column))
            .collect();
        // A value or two beside the table is a note, not a channel.
        let length = |column: usize| table.profiles[column].numbers.len();
        let longest = candidates.iter().map(|&column| length(column)).max().unwrap_or(0);
        candidates.retain(|&column| self.hint(column) != Hint::Unknown || length(column) * 5 > longest);
        self.keep_to_stated_run(&mut candidates);
        candidates
    }

    /// The free columns of numbers that are neither times nor indices.
    fn readings(&self, times: &[usize]) -> impl Iterator<Item = usize> {
        self.free().filter(move |&column| {
            self.table.profiles[column].is_numeric() && !times.contains(&column) && !self.is_index(column)
        })
    }

    /// Whether a column numbers rows, steps or channels. "Sample" and "Reading" may also head whole degrees.
    fn is_index(&self, column: usize) -> bool {
        let name = &self.table.headings[column].name;
        let may_be_reading = words(name).len() == 1 && could_name_sensor(name);
        let is_named_so = self.hint(column) == Hint::Counter && !may_be_reading;
        self.is_counter(column) || (is_named_so && self.table.profiles[column].is_integral())
    }

    /// Where runs stand side by side and one's time was named, keeps that run's columns.
    fn keep_to_stated_run(&self, candidates: &mut Vec<usize>) {
        let Some(time) = self.holder(Role::Time) else { return };
        let headings = &self.table.headings;
        let runs: Vec<usize> = (0..headings.len())
            .filter(|&column| {
                self.hint(column) == Hint::Role(Role::Time) && headings[column].name == headings[time].name
            })
            .collect();
        if runs.len() > 1 && !self.times_follow(&runs) {
            candidates.retain(|column| runs.iter().rfind(|run| *run < column) == Some(&time));
        }
    }

    /// The only column of readings in the file, whatever it is called, unless a thermometer's is there and has failed.
    fn lone_column(&self, times: &[usize]) -> Option<usize> {
        let columns = 0..self.table.headings.len();
        let has_other_roles = self.taken.iter().any(|(role, _)| *role != Role::Time);
        if has_other_roles
            || columns
                .into_iter()
                .any(|column| self.hint(column) == TEMPERATURE || is_dead(self.table, column))
        {
            return None;
        }
        // Linux's thermometers call their reading `t`.
        let is_time = |column: usize| {
            let may_be_reading =
                self.table.headings[column].header == "t" && !self.table.profiles[column].is_evenly_spaced();
            self.hint(column) == Hint::Role(Role::Time) && !may_be_reading
        };
        let readings: Vec<usize> = self.readings(times).filter(|&column| !is_time(column)).collect();
        match readings[..] {
            [column] => Some(column),
            _ => None,
        }
    }

    /// Beside a column in degrees, one with no such unit is a temperature only if its name is like a sensor's. The
    /// room's temperature is no such evidence, for a logger may add it to columns that the user has named.
    fn in_degrees_or_like_sensors(&self, candidates: &[usize]) -> Vec<usize> {
        let headings = &self.table.headings;
        let in_degrees = |column: usize| self.hint(column) == TEMPERATURE && headings[column].unit.is_some();
        if !candidates.iter().any(|&column| in_degrees(column)) {
            return candidates.to_vec();
        }
        let has_body =
            candidates.iter().any(|&column| in_degrees(column) && !names_fluid(&headings[column].name));
        let stays = |column: &usize| {
            let heading = &headings[*column];
            let has_other_unit = heading.remark.as_deref().is_some_and(|remark| !is_description(remark));
            heading.hint == TEMPERATURE
                || (!has_other_unit && (!has_body || could_name_sensor(&heading.name)))
        };
        candidates.iter().copied().filter(stays).collect()
    }

    /// The one column that is left without those that count time, or repeat another in °F or K; or else all of them.
    fn without_echoes(&self, candidates: &[usize]) -> Vec<usize> {
        if candidates.len() > MOST_COMPARED {
            return candidates.to_vec();
        }
        let profiles = &self.table.profiles;
        let is_echo = |column: usize| {
            let own = &profiles[column];
            let counts_time = own.is_integral() && own.is_evenly_spaced() && own.numbers.len() > 9;
            let repeats = |&other: &usize| {
                follows(own, &profiles[other], |celsius| celsius * 1.8 + 32.0)
                    || follows(own, &profiles[other], |celsius| celsius + 273.15)
            };
            (self.hint(column) == Hint::Unknown && counts_time) || candidates.iter().any(repeats)
        };
        let left: Vec<usize> = candidates.iter().copied().filter(|&column| !is_echo(column)).collect();
        match left[..] {
            [column] if !profiles[column].is_flat() => left,
            _ => candidates.to_vec(),
        }
    }

    /// The one column that changes; or else all of them.
    fn changing(&self, candidates: &[usize]) -> Vec<usize> {
        let left: Vec<usize> =
            candidates.iter().copied().filter(|&column| !self.table.profiles[column].is_flat()).collect();
        if left.len() == 1 { left } else { candidates.to_vec() }
    }
}

/// Whether nine in ten of `own`'s values are `other`'s, converted.
fn follows(own: &Profile, other: &Profile, convert: fn(f64) -> f64) -> bool {
    let alike =
        own.values().zip(other.values()).filter(|(a, b)| (a - convert(*b)).abs() < ECHO_TOLERANCE).count();
    own.numbers.len() == other.numbers.len() && !other.is_flat() && alike * 10 > own.numbers.len() * 9
}
