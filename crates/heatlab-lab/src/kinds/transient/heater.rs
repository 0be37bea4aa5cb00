//! A transient's heater: switched as the case says, or logged.

use heatlab::prelude::*;

use crate::case::Tables;
use crate::case::heater::{self, Delivery};
use crate::columns::Columns;
use crate::{Case, Result};

/// A logged power that changes by more than this share of its greatest value between rows was probably switched.
const JUMP: f64 = 0.5;

/// What `[heater]` says.
#[derive(Debug, Clone)]
pub(super) struct Heating {
    /// The heater, where the case and not its data file says how it runs.
    schedule: Option<Heater>,
    /// When that schedule first gives any power.
    first_on: Option<Time>,
    /// Whether each logged value holds until the next, where it would otherwise ramp to it.
    is_held: bool,
    delivery: Delivery,
}

impl Heating {
    pub(super) fn read(tables: &Tables) -> Result<Self> {
        let table = heater::section(&tables.top)?;
        let switches = match heater::power(&table)? {
            Some(power) => Some(heater::on_and_off(&table, power)?),
            None => table.read("switches", |entry| heater::switches::<Power>(&entry))?,
        };
        let is_held = table.read("hold", |entry| entry.boolean())?.unwrap_or(false);
        if is_held && !tables.settings.is_metered() {
            let problem = "hold: this is for a logged power; name its column under [data], or remove it";
            return Err(table.error_at("hold", problem));
        }
        let mut heating = Self { schedule: None, first_on: None, is_held, delivery: Delivery::read(&table)? };
        if let Some(switches) = switches {
            heating.first_on = switches.iter().find(|(_, power)| power.value > 0.0).map(|(time, _)| *time);
            heating.schedule = Some(table.at("switches", Heater::switched(switches))?);
        }
        table.finish("this heater in a transient case")?;
        if table.is_present() && !heating.is_scheduled() && !tables.settings.is_metered() {
            let problem =
                "the heater has no power; give `power` or `switches` here, or a column under [data]";
            return Err(table.error(problem));
        }
        Ok(heating)
    }

    pub(super) fn is_scheduled(&self) -> bool {
        self.schedule.is_some()
    }

    /// The heater that the columns log, or else the scheduled one, if there is either.
    pub(super) fn heater(&self, columns: &Columns) -> heatlab::Result<Option<Heater>> {
        let mut heater = if !columns.power.is_empty() {
            Heater::logged(Series::new(&columns.time, &columns.power)?)?
        } else if !columns.voltage.is_empty() {
            let voltage = Series::new(&columns.time, &columns.voltage)?;
            Heater::metered(voltage, Series::new(&columns.time, &columns.current)?)?
        } else if let Some(schedule) = &self.schedule {
            schedule.clone()
        } else {
            return Ok(None);
        };
        if self.is_held {
            heater = heater.with_hold();
        }
        Ok(Some(heater.with_factor(self.delivery.factor)?.with_loss(self.delivery.loss)?))
    }

    /// Refuses a power that is stated twice, and a heater that first comes on when the record is over, which means
    /// that its times are on another axis.
    pub(super) fn check(&self, case: &Case, columns: &Columns) -> Result<()> {
        heater::check_stated_once(case)?;
        match (self.first_on, columns.time.first(), columns.time.last()) {
            (Some(on), Some(start), Some(end)) if on >= *end => {
                let key = if case.origin.has("heater.on") { "heater.on" } else { "heater.switches" };
                let problem = format!(
                    "the heater first comes on at {} s, but the readings used run from {} to {} s; give its times on that axis, where clock times, dates and Unix times count from the file's first reading, or remove [heater]",
                    on.value, start.value, end.value
                );
                Err(case.origin.error(key, problem))
            }
            _ => Ok(()),
        }
    }

    /// Names the first place where a logged power that is not held jumps from one row to the next.
    pub(super) fn ramp_note(&self, columns: &Columns) -> Option<String> {
        if self.is_held {
            return None;
        }
        let powers: Vec<f64> = (0..columns.lines.len())
            .map(|row| Some(columns.heater_power(row)?.value))
            .collect::<Option<_>>()?;
        let greatest = powers.iter().copied().reduce(f64::max).filter(|&greatest| greatest > 0.0)?;
        let is_ramp = |&row: &usize| {
            (powers[row] - powers[row - 1]).abs() > JUMP * greatest
                && columns.time[row] > columns.time[row - 1]
        };
        let row = (1..powers.len()).find(is_ramp)?;
        Some(format!(
            "The power jumps at line {}, and is taken as a ramp from the row before. If the heater was switched, `power`, `on` and `off` under [heater], in place of the column, give the exact instant. If each value held until the next row, set hold = true there.",
            columns.lines[row]
        ))
    }
}
