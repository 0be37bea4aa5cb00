//! From a table and a selection to readings.

mod axis;
mod calendar;
mod channels;
mod choose;
mod clock;
mod codes;
mod column_unit;
mod field;
mod gaps;
mod order;
mod packed;
mod record;
mod runs;
mod scan;
mod sensors;

use heatlab_core::units::Quantity;

use self::axis::Axis;
pub(crate) use self::choose::has_time;
use self::choose::{Chosen, TimeSource};
use self::field::Field;
use self::record::Record;
use crate::error::setting;
use crate::{
    Column, ColumnUse, Columns, DeadChannel, Description, Error, Result, Role, Selection, SkipReason,
    Skipped, Table, Unit,
};

/// A slip or two must not cost a short table its result, though they may be over a fifth of its rows.
const ALWAYS_SKIPPABLE: usize = 2;

/// The chosen columns, as read against one clock.
struct Reading {
    axis: Option<Axis>,
    fields: Vec<Field>,
    record: Record,
    description: Description,
}

impl Reading {
    /// Reads the rows, and puts them in order of time.
    fn new(
        table: &Table,
        selection: &Selection,
        chosen: &Chosen,
        time: Option<TimeSource>,
        mut description: Description,
    ) -> Result<Self> {
        let axis = time.map(|source| Axis::new(table, source, selection, &mut description)).transpose()?;
        let mut fields = Vec::new();
        for &(role, column) in &chosen.values {
            fields.push(Field::new(table, role, column, selection, &mut description)?);
        }
        for &(role, column) in &chosen.channels {
            fields.push(channels::field(table, role, column, selection, &mut description)?);
        }
        let mut reading = Self { axis, fields, record: Record::default(), description };
        let used = reading.used_columns();
        let Self { axis, fields, record, description } = &mut reading;
        *record = scan::rows(table, axis.as_mut(), fields, &mut description.notes)?;
        if axis.is_some() {
            let headers = runs::under_headers(table, record, fields, &mut description.notes)?;
            if headers.is_empty() {
                sensors::check(table, record, fields, &used)?;
            }
            for field in fields.iter() {
                column_unit::check_unchanged(table, field, &record.lines)?;
            }
            match order::restore(record, &mut description.notes) {
                Err(_) if !headers.is_empty() => return Err(Error::StackedRuns { headers }),
                other => other?,
            }
        }
        Ok(reading)
    }

    /// Reads against the chosen time, unless it fails somewhere and another clock of the same rows does better.
    fn by_best_clock(
        table: &Table,
        selection: &Selection,
        chosen: &Chosen,
        description: &Description,
    ) -> Result<Self> {
        let read = |time| Self::new(table, selection, chosen, time, description.clone());
        let mut best = read(chosen.time);
        let first = match chosen.time {
            Some(TimeSource::Column(column) | TimeSource::Parts(_, column))
                if !chosen.other_clocks.is_empty() =>
            {
                column
            }
            _ => return best,
        };
        let mut taken = first;
        let mut worse = chosen.other_clocks.iter().copied().find(|&other| table.profiles[other].goes_back());
        for &other in &chosen.other_clocks {
            let times_so_far = match &best {
                Ok(reading) if !reading.has_faults_of_time() => break,
                Ok(reading) => reading.distinct_times() + ALWAYS_SKIPPABLE,
                Err(
                    Error::TimeOutOfOrder { .. } | Error::SeveralSensors { .. } | Error::StackedRuns { .. },
                ) => 0,
                Err(_) => break,
            };
            if let Ok(reading) = read(Some(TimeSource::Column(other)))
                && reading.distinct_times() > times_so_far
            {
                best = Ok(reading);
                taken = other;
                worse = Some(first);
            }
        }
        let mut reading = best?;
        if let Some(worse) = worse
            && !reading.has_faults_of_time()
        {
            reading.description.assumptions.push(format!(
                "Column {} is taken as the time because it runs throughout, and column {} does not; {} chooses another.",
                table.label(taken),
                table.label(worse),
                setting("time")
            ));
        }
        Ok(reading)
    }

    fn used_columns(&self) -> Vec<usize> {
        let time = self.axis.as_ref().and_then(Axis::column);
        time.into_iter().chain(self.fields.iter().map(|field| field.column)).collect()
    }

    fn distinct_times(&self) -> usize {
        self.record.times.chunk_by(|a, b| a == b).count()
    }

    /// Whether the clock restarts, stops or goes blank in more than a row or two.
    fn has_faults_of_time(&self) -> bool {
        let rows = self.record.lines.len();
        if is_too_many(rows - self.distinct_times(), rows) {
            return true;
        }
        let number = self.axis.as_ref().and_then(Axis::column).map(|column| column + 1);
        let is_of_time = |row: &&Skipped| row.reason == SkipReason::OutOfOrder || row.column == number;
        self.record.skipped.iter().filter(is_of_time).count() > ALWAYS_SKIPPABLE
    }
}

/// Refuses a record that has lost over a fifth of its rows. A line of words among them is no lost reading.
fn check_share_skipped(record: &Record) -> Result<()> {
    let is_words = |row: &&Skipped| row.reason == SkipReason::Unreadable && row.column.is_none();
    let lost = || record.skipped.iter().filter(|row| !is_words(row));
    let skipped = lost().count();
    let rows = skipped + record.lines.len();
    match lost().next() {
        Some(&first) if is_too_many(skipped, rows) => Err(Error::TooManySkipped { skipped, rows, first }),
        _ => Ok(()),
    }
}

/// Whether a table of so many `rows` cannot do without those `skipped`.
fn is_too_many(skipped: usize, rows: usize) -> bool {
    skipped > ALWAYS_SKIPPABLE && skipped * 5 > rows
}

pub(crate) fn readings(table: &Table, selection: &Selection) -> Result<Columns> {
    let mut description = table.description.clone();
    let chosen = choose::columns(table, selection, &mut description)?;
    let reading = Reading::by_best_clock(table, selection, &chosen, &description)?;
    let used = reading.used_columns();
    let Reading { axis, mut fields, mut record, mut description } = reading;

    codes::remove(&mut record, &mut fields);
    if record.lines.is_empty() {
        return Err(Error::NoUsableRows { columns: table.labels(used) });
    }
    if let Some(axis) = &axis {
        runs::check_turns(table, &record, &fields)?;
        axis.finish(&mut record, selection, &mut description.notes)?;
    }
    record.skipped.sort_by_key(|skipped| skipped.line);
    check_share_skipped(&record)?;

    let dead_channels = dead_channels(table, &used, &mut description);
    let mut readings = Columns {
        time: axis.map(|axis| column(table, axis.column(), Unit::new(axis.scale()), record.times)),
        temperatures: Vec::new(),
        fluid_temperature: None,
        voltage: None,
        current: None,
        power: None,
        velocity: None,
        position: None,
        channels: Vec::new(),
        lines: record.lines,
        skipped: record.skipped,
        dead_channels,
        description,
    };
    for (index, (field, numbers)) in fields.iter().zip(record.columns).enumerate() {
        if field.is_channel {
            let notes = &mut readings.description.notes;
            let neighbours = record.neighbours.get(index).copied().unwrap_or_default();
            readings.channels.push(channels::finish(
                table,
                field,
                &numbers,
                neighbours,
                &readings.lines,
                notes,
            )?);
            continue;
        }
        match field.role {
            Role::Time | Role::HeatFlux | Role::Number => {}
            Role::Temperature => readings.temperatures.push(converted(table, field, numbers)),
            Role::FluidTemperature => readings.fluid_temperature = Some(converted(table, field, numbers)),
            Role::Voltage => readings.voltage = Some(converted(table, field, numbers)),
            Role::Current => readings.current = Some(converted(table, field, numbers)),
            Role::Power => readings.power = Some(converted(table, field, numbers)),
            Role::Velocity => readings.velocity = Some(converted(table, field, numbers)),
            Role::Position => readings.position = Some(converted(table, field, numbers)),
        }
    }
    Ok(readings)
}

fn converted<Q: Quantity>(table: &Table, field: &Field, mut numbers: Vec<f64>) -> Column<Q> {
    numbers.iter_mut().for_each(|number| *number = field.scale.si(*number));
    column(table, Some(field.column), Unit::new(field.scale.clone()), numbers)
}

fn column<Q: Quantity>(table: &Table, index: Option<usize>, unit: Unit<Q>, si: Vec<f64>) -> Column<Q> {
    let header = index.map(|index| table.headings[index].header.clone()).unwrap_or_default();
    Column { header, unit, values: si.into_iter().map(Q::from_si).collect() }
}

fn record_use(description: &mut Description, table: &Table, role: Role, column: usize, unit: &str) {
    let header = table.headings[column].header.clone();
    let column = ColumnUse { role, number: column + 1, header, unit: unit.to_owned() };
    if !description.columns.contains(&column) {
        description.columns.push(column);
    }
}

fn dead_channels(table: &Table, used: &[usize], description: &mut Description) -> Vec<DeadChannel> {
    let dead =
        (0..table.headings.len()).filter(|column| !used.contains(column) && codes::is_dead(table, *column));
    dead.map(|column| {
        let example = table.profiles[column].example.clone();
        description.notes.push(format!("Column {} is dead: it reads {example}.", table.label(column)));
        DeadChannel { number: column + 1, header: table.headings[column].header.clone(), example }
    })
    .collect()
}
