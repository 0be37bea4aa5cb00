//! Which column has which role.

mod name;
mod temperature;
mod time;

pub(super) use self::name::named;
pub(super) use self::time::TimeSource;
pub(crate) use self::time::has_time;
use super::channels;
use crate::table::heading::Hint;
use crate::table::vocabulary::names_fluid;
use crate::{Description, Error, Result, Role, Selection, Table};

pub(super) struct Chosen {
    pub time: Option<TimeSource>,
    /// Where the time was found and not stated, the columns that time the same rows by another clock.
    pub other_clocks: Vec<usize>,
    pub values: Vec<(Role, usize)>,
    pub channels: Vec<(Role, usize)>,
}

pub(super) fn columns(table: &Table, selection: &Selection, description: &mut Description) -> Result<Chosen> {
    let is_wanted = |role: Role| selection.columns.get(&role).is_some_and(Vec::is_empty);
    check_formulas(table, selection, is_wanted)?;
    let mut chooser = Chooser::new(table, selection)?;
    for &role in Role::ALL.iter().filter(|role| **role > Role::Temperature && is_wanted(**role)) {
        let candidates = chooser.free().filter(|&column| chooser.suggests(column, role)).collect();
        let column = chooser.only(role, candidates)?;
        chooser.taken.push((role, column));
    }
    let mut times = Vec::new();
    if is_wanted(Role::Time) {
        times = chooser.time_candidates(selection.interval.is_some(), description)?;
    }
    if is_wanted(Role::Temperature) {
        let column = chooser.temperature(&times, description)?;
        chooser.taken.push((Role::Temperature, column));
    }

    let mut other_clocks = Vec::new();
    let time = if let Some(interval) = selection.interval {
        Some(chooser.counted(interval.value, &times, description)?)
    } else if let Some(found) = chooser.nearest(&times) {
        let source = time::with_parts(table, found);
        other_clocks = chooser.other_clocks(found);
        if let TimeSource::Parts(first, last) = source {
            other_clocks.retain(|column| !(first..=last).contains(column));
        }
        Some(source)
    } else {
        chooser.holder(Role::Time).map(|stated| time::with_parts(table, stated))
    };
    let mut values = chooser.taken;
    values.retain(|(role, _)| *role != Role::Time);
    values.sort_by_key(|(role, _)| *role);
    Ok(Chosen { time, other_clocks, values, channels: chooser.channels })
}

/// Refuses a sheet if a column of formulas with no results is named, or might have been the one to find.
fn check_formulas(table: &Table, selection: &Selection, is_wanted: impl Fn(Role) -> bool) -> Result<()> {
    for &column in &table.uncomputed {
        let by_role =
            selection.columns.iter().flat_map(|(role, choices)| choices.iter().map(|choice| (*role, choice)));
        let is_named = by_role
            .chain(selection.channels.iter().map(|(role, choice)| (*role, choice)))
            .any(|(role, choice)| named(table, role, choice) == Ok(column));
        let might_be_found = match table.headings[column].hint {
            Hint::Role(role) => is_wanted(role),
            Hint::Unknown => is_wanted(Role::Temperature),
            Hint::Counter | Hint::Other => false,
        };
        if is_named || might_be_found {
            return Err(Error::UncomputedFormulas { column: table.label(column) });
        }
    }
    Ok(())
}

fn ambiguous(table: &Table, role: Role, columns: Vec<usize>) -> Error {
    let numbers = columns.iter().map(|column| column + 1).collect();
    Error::AmbiguousColumn { role, candidates: table.labels(columns), numbers }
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
        if role != Role::FluidTemperature {
            return self.hint(column) == Hint::Role(role);
        }
        matches!(self.hint(column), Hint::Unknown | Hint::Role(Role::Temperature))
            && names_fluid(&self.table.headings[column].name)
    }

    fn only(&self, role: Role, candidates: Vec<usize>) -> Result<usize> {
        let table = self.table;
        match candidates[..] {
            [column] => Ok(column),
            [] => Err(Error::ColumnNotFound { role, columns: table.labels(0..table.headings.len()) }),
            _ => Err(ambiguous(table, role, candidates)),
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
}
