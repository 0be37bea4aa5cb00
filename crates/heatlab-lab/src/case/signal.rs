//! A power, a flux or a temperature that may change: a value, a column, a square wave or a list of switches.

use heatlab::prelude::*;
use heatlab::{Signal, SourceKind};
use heatlab_data::Role;

use super::channels::Channels;
use super::logged_input::LoggedInput;
use super::{Entry, Section, heater};
use crate::columns::Columns;
use crate::{Case, Result};

/// The keys beside a power or a flux that switch it, for the table that holds it to list.
pub(crate) const SWITCH_KEYS: &str = "on off switches";

const KEYS: &str = "value column scale hold period duty on off switches otherwise";

/// A quantity that can be imposed on a model.
pub(crate) trait Imposed: Quantity {
    /// How a column of it is read.
    const ROLE: Role;
    /// Stands in for a value that is to be fitted, in SI.
    const SOME_VALUE: f64;
    /// Its value while it is off, in SI, where that goes without saying.
    const OFF: Option<f64>;
}

impl Imposed for Power {
    const ROLE: Role = Role::Power;
    const SOME_VALUE: f64 = 1.0;
    const OFF: Option<f64> = Some(0.0);
}

impl Imposed for HeatFlux {
    const ROLE: Role = Role::HeatFlux;
    const SOME_VALUE: f64 = 1000.0;
    const OFF: Option<f64> = Some(0.0);
}

impl Imposed for Temperature {
    const ROLE: Role = Role::FluidTemperature;
    const SOME_VALUE: f64 = celsius(20.0).value;
    const OFF: Option<f64> = None;
}

/// What a case says of one such quantity.
#[derive(Debug, Clone)]
pub(crate) struct StatedSignal<Q> {
    /// Where it stands in the file, such as `node.heater.power`.
    pub(crate) path: String,
    /// What its parameters are called, such as `heater_power`.
    pub(crate) name: String,
    form: Form<Q>,
}

#[derive(Debug, Clone)]
enum Form<Q> {
    Stated(Signal<Q>),
    /// Its value is a stand-in.
    Unknown(Signal<Q>),
    Column {
        channel: usize,
        scale: f64,
        is_held: bool,
    },
}

impl<Q: Imposed> StatedSignal<Q> {
    /// A constant that the table does not state, and that must therefore be free.
    pub(crate) fn unknown(table: &Section, key: &str) -> Self {
        Self::new(table, key, Form::Unknown(Q::from_si(Q::SOME_VALUE).into()))
    }

    fn new(table: &Section, key: &str, form: Form<Q>) -> Self {
        Self { path: table.path_to(key), name: table.parameter_name(key), form }
    }

    /// Reads a key in any of its forms. A column is added to `channels`.
    pub(super) fn read(table: &Section, key: &str, channels: &mut Channels) -> Result<Option<Self>> {
        // Switching times may stand beside a power, as they do under [heater].
        let may_switch = Q::OFF.is_some();
        let form = match table.get(key) {
            Some(entry) if entry.is_table() => {
                let inner = table.inner(key, Some(entry), KEYS)?;
                let form = match inner.get("column") {
                    Some(column) => read_column(table, &inner, key, &column, channels)?,
                    None => read_schedule(&inner, "value", key)?,
                };
                inner.finish(format_args!("this form of `{key}`"))?;
                form
            }
            Some(_) if may_switch => read_schedule(table, key, key)?,
            Some(_) => {
                let value = table.need(key, "\"22 °C\"", table.quantity::<Q>(key)?)?;
                Form::Stated(table.at(key, Signal::constant(value))?)
            }
            None if Q::ROLE == Role::Power
                && table.get("flux").is_none()
                && table.get("switches").is_some() =>
            {
                read_schedule(table, key, key)?
            }
            None => return Ok(None),
        };
        Ok(Some(Self::new(table, key, form)))
    }

    /// Whether its value is a stand-in, to be fitted.
    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self.form, Form::Unknown(_))
    }

    /// Refuses a value that is neither stated nor free, and a column's value that is free.
    pub(crate) fn check_is_known(&self, case: &Case, free: &[String]) -> Result<()> {
        let name = &self.name;
        match self.form {
            Form::Unknown(_) if !free.contains(name) => Err(case.origin.error(
                &self.path,
                format_args!(
                    "{name} is neither stated nor free; give its value here, or add it to `free` under [fit]"
                ),
            )),
            Form::Column { .. } if free.contains(name) => {
                let other = if Q::OFF.is_some() { "factor" } else { "offset" };
                let remedy =
                    format!("{name} is a column, so it cannot be fitted; free {name}_{other} instead");
                Err(case.origin.error("fit.free", remedy))
            }
            _ => Ok(()),
        }
    }

    /// The signal, for columns that [`Channels::columns`] read.
    pub(crate) fn signal(&self, case: &Case, columns: &Columns) -> Result<Signal<Q>> {
        let signal = match &self.form {
            Form::Stated(signal) | Form::Unknown(signal) => {
                self.check_times(case, columns, signal)?;
                Ok(signal.clone())
            }
            Form::Column { channel, scale, is_held } => {
                let column = &columns.channels[*channel].si;
                let values = column.iter().flatten().map(|value| Q::from_si(scale * value));
                let times = columns
                    .time
                    .iter()
                    .zip(column)
                    .filter(|(_, value)| value.is_some())
                    .map(|(time, _)| time);
                if columns.time.is_empty() {
                    Signal::rows(values)
                } else if *is_held {
                    Signal::held(times, values)
                } else {
                    Signal::logged(times, values)
                }
            }
        };
        signal.map_err(|error| case.origin.error(&self.path, format_args!("{}: {error}", self.name)))
    }

    /// Refuses switching in a steady case, and switching that starts when the record is over, which means that its times
    /// are on another axis.
    fn check_times(&self, case: &Case, columns: &Columns, signal: &Signal<Q>) -> Result<()> {
        let shape = signal.shape();
        if !shape.needs_time() {
            return Ok(());
        }
        let refuse =
            |problem: String| Err(case.origin.error(&self.path, format_args!("{} {problem}", self.name)));
        let (Some(start), Some(end)) = (columns.time.first(), columns.time.last()) else {
            return refuse("changes in time, but the rows are steady states; give one value or a column, or name `time` under [data]".into());
        };
        let mut switches = Vec::new();
        if let Err(error) = shape.add_knots(start.value, end.value, &mut switches) {
            return refuse(format!("is too fast: {error}"));
        }
        let is_off = switches.is_empty() && signal.at(*start).si() == 0.0;
        if is_off && shape.add_knots(start.value, f64::MAX, &mut switches).is_ok() && !switches.is_empty() {
            return refuse(format!(
                "first comes on at {} s, but the readings used run from {} to {} s; give its times on that axis, where clock times, dates and Unix times count from the file's first reading",
                switches[0], start.value, end.value
            ));
        }
        Ok(())
    }
}

fn read_column<Q: Imposed>(
    outer: &Section,
    table: &Section,
    key: &str,
    column: &Entry,
    channels: &mut Channels,
) -> Result<Form<Q>> {
    let mut role = Q::ROLE;
    let mut scale = 1.0;
    if let Some(entry) = table.get("scale") {
        if Q::OFF.is_none() {
            return Err(
                entry.error("a temperature takes no scale; give its column's unit under [data.units]")
            );
        }
        let typed = entry.typed::<Q>()?;
        role = Role::Number;
        scale = typed.value.si();
        if scale == 0.0 {
            return Err(entry
                .error("a scale of zero leaves nothing of the column; give what one unit of it stands for"));
        }
        if let Some(uncertainty) = typed.uncertainty {
            table.state_uncertainty(
                &format!("{key}_factor"),
                SourceKind::Input,
                uncertainty.si() / scale.abs(),
            );
        }
    }
    let is_held = table.read("hold", |entry| entry.boolean())?.unwrap_or(false);
    let input = LoggedInput { name: outer.parameter_name(key), scale, is_held };
    let channel = channels.add_input(role, column.column()?, outer.path_to(key), input);
    Ok(Form::Column { channel, scale, is_held })
}

/// A value under `value_key` and the keys beside it that switch it, or a list of switches. `key` names its parameter.
fn read_schedule<Q: Imposed>(table: &Section, value_key: &str, key: &str) -> Result<Form<Q>> {
    let stated = table.parameter::<Q>(value_key, key)?;
    if stated.is_none()
        && let Some(entry) = table.get("switches")
    {
        return Ok(Form::Stated(table.at("switches", Signal::switched(heater::switches::<Q>(&entry)?))?));
    }
    let value = stated.unwrap_or(Q::from_si(Q::SOME_VALUE));
    let otherwise = || {
        let stated = table.read("otherwise", |entry| entry.exact::<Q>())?;
        table.need("otherwise", "\"20 °C\", for its value while off", stated.or(Q::OFF.map(Q::from_si)))
    };
    let signal = if let Some(period) = table.read("period", |entry| entry.exact())? {
        let duty = table.read("duty", |entry| entry.exact())?.unwrap_or(0.5);
        Signal::square(value, otherwise()?, period, duty)
    } else if table.get("on").is_some() || table.get("off").is_some() {
        let switches = heater::on_and_off(table, value)?;
        Signal::pulse(value, otherwise()?, switches[0].0, switches.get(1).map(|(time, _)| *time))
    } else {
        Signal::constant(value)
    };
    let signal = table.at(value_key, signal)?;
    Ok(if stated.is_some() { Form::Stated(signal) } else { Form::Unknown(signal) })
}
