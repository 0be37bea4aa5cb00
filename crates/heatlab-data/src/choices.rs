//! The ways to settle an ambiguous file, as data.

use crate::{Error, Role};

/// A setting that would settle an [`Error`], and the values that it may be given. A form can offer them as controls.
///
/// ```
/// use heatlab_data::{ReadOptions, Role, Selection, Table};
///
/// let table = Table::from_bytes("Time,Cup (°C),Mug (°C)\n0,80,81\n60,74,77\n", &ReadOptions::default())?;
/// let error = table.extract(&Selection::new().detect(Role::Time).detect(Role::Temperature)).unwrap_err();
///
/// let choices = error.choices().unwrap();
/// assert_eq!(choices.key, "temperature");
/// assert_eq!(choices.options[1].value, "3");
/// assert_eq!(choices.options[1].label, "3 \"Mug (°C)\"");
/// # Ok::<(), heatlab_data::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choices {
    /// The setting's key under a case file's `[data]`, such as `sheet`. A unit's is dotted: `units.time`.
    pub key: String,
    /// What it may be. There is at least one.
    pub options: Vec<Offer>,
}

/// One of [`Choices::options`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// The value, as it would be typed after the flag.
    pub value: String,
    /// What to show for it. It may hold any text from the file.
    pub label: String,
}

fn offer(value: impl ToString, label: impl ToString) -> Offer {
    Offer { value: value.to_string(), label: label.to_string() }
}

fn offers(pairs: &[(&str, &str)]) -> Vec<Offer> {
    pairs.iter().map(|(value, label)| offer(value, label)).collect()
}

/// The usual units of a role, each with its name.
pub(crate) const fn usual_units(role: Role) -> &'static [(&'static str, &'static str)] {
    match role {
        Role::Time => {
            &[("ms", "milliseconds"), ("s", "seconds"), ("min", "minutes"), ("h", "hours"), ("d", "days")]
        }
        Role::Temperature | Role::FluidTemperature => &[
            ("°C", "degrees Celsius"),
            ("°F", "degrees Fahrenheit"),
            ("K", "kelvin"),
            ("mC", "thousandths of a °C"),
        ],
        Role::Voltage => &[("V", "volts"), ("mV", "millivolts")],
        Role::Current => &[("A", "amperes"), ("mA", "milliamperes")],
        Role::Power => {
            &[("W", "watts"), ("mW", "milliwatts"), ("kW", "kilowatts"), ("Btu/h", "Btu per hour")]
        }
        Role::Velocity => &[
            ("m/s", "metres per second"),
            ("km/h", "kilometres per hour"),
            ("ft/min", "feet per minute"),
            ("ft/s", "feet per second"),
            ("mph", "miles per hour"),
        ],
        Role::Position => &[("m", "metres"), ("cm", "centimetres"), ("mm", "millimetres"), ("in", "inches")],
        Role::HeatFlux | Role::Number => &[],
    }
}

impl Error {
    /// The setting and the values among which a person must choose, if that is all that this error needs.
    pub fn choices(&self) -> Option<Choices> {
        let (key, options): (String, Vec<Offer>) = match self {
            Self::NoSuchSheet { sheets, .. } | Self::AmbiguousSheet { sheets } => {
                ("sheet".into(), sheets.iter().map(|sheet| offer(sheet, sheet)).collect())
            }
            Self::NoSuchColumn { role, columns, .. } | Self::ColumnNotFound { role, columns } => {
                (role.key().into(), (1..).zip(columns).map(|(number, label)| offer(number, label)).collect())
            }
            Self::AmbiguousColumn { role, candidates, numbers } => (
                role.key().into(),
                numbers.iter().zip(candidates).map(|(number, label)| offer(number, label)).collect(),
            ),
            Self::ColumnUnit { role, units, .. } => (format!("units.{}", role.key()), offers(units)),
            Self::AmbiguousDecimal { .. } => (
                "decimal".into(),
                offers(&[("point", "decimal point: 1.5"), ("comma", "decimal comma: 1,5")]),
            ),
            Self::AmbiguousDate { .. } => {
                let orders =
                    [("dmy", "day, month, year"), ("mdy", "month, day, year"), ("ymd", "year, month, day")];
                ("date_order".into(), offers(&orders))
            }
            Self::HeaderMismatch { line, .. } => {
                ("header_line".into(), vec![offer(line, format!("line {line} names the first columns"))])
            }
            Self::StackedRuns { headers } => {
                let run = |(run, line): (usize, &usize)| offer(line, format!("run {run}, from line {line}"));
                ("header_line".into(), (1..).zip(headers).map(run).collect())
            }
            Self::SeveralSensors { column, values, .. } | Self::NoSuchValue { column, values, .. } => (
                "where".into(),
                values.iter().map(|value| offer(format!("{column}={value}"), value)).collect(),
            ),
            _ => return None,
        };
        if options.is_empty() { None } else { Some(Choices { key, options }) }
    }
}
