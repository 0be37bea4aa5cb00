//! From a table and a selection to readings.

mod axis;
mod channels;
mod choose;
mod clock;
mod codes;
mod field;
mod gaps;
mod order;
mod packed;
mod record;
mod runs;
mod scan;

use heatlab_core::units::Quantity;

use self::axis::Axis;
pub(crate) use self::choose::has_time;
use self::field::Field;
use crate::{
    Column, ColumnUse, Columns, DeadChannel, Description, Error, Result, Role, Selection, Table, Unit,
};

pub(crate) fn readings(table: &Table, selection: &Selection) -> Result<Columns> {
    let mut description = table.description.clone();
    let chosen = choose::columns(table, selection, &mut description)?;
    let mut axis = match chosen.time {
        Some(source) => Some(Axis::new(table, source, selection, &mut description)?),
        None => None,
    };
    let mut fields = Vec::new();
    for (role, column) in chosen.values {
        fields.push(Field::new(table, role, column, selection, &mut description)?);
    }
    for (role, column) in chosen.channels {
        fields.push(channels::field(table, role, column, selection, &mut description)?);
    }
    let used: Vec<usize> =
        axis.iter().filter_map(Axis::column).chain(fields.iter().map(|f| f.column)).collect();

    let mut record = scan::rows(table, axis.as_mut(), &mut fields, &mut description.notes)?;
    if axis.is_some() {
        let headers = runs::under_headers(table, &mut record, &fields, &mut description.notes)?;
        order::restore(&mut record, &mut description.notes)
            .map_err(|error| if headers.is_empty() { error } else { Error::StackedRuns { headers } })?;
    }
    codes::remove(&mut record, &mut fields);
    if axis.is_some() {
        runs::check_turns(table, &record, &fields)?;
    }
    if record.lines.is_empty() {
        return Err(Error::NoUsableRows { columns: table.labels(used) });
    }
    if let Some(axis) = &axis {
        axis.finish(&mut record, selection, &mut description.notes)?;
    }
    record.skipped.sort_by_key(|skipped| skipped.line);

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
    for (field, numbers) in fields.iter().zip(record.columns) {
        if field.is_channel {
            let notes = &mut readings.description.notes;
            readings.channels.push(channels::finish(table, field, &numbers, &readings.lines, notes)?);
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
