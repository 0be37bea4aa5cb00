//! The heater settings and speeds at which `[simulate]` computes steady readings.

use heatlab::prelude::*;
use heatlab_data::Role;

use super::Tables;
use crate::Result;

/// Heater settings, as powers or as voltages with currents, and speeds. Any list may be empty.
#[derive(Debug, Clone)]
pub(crate) struct SetPoints {
    pub(crate) powers: Vec<Power>,
    pub(crate) voltages: Vec<Voltage>,
    pub(crate) currents: Vec<Current>,
    pub(crate) velocities: Vec<Velocity>,
}

impl SetPoints {
    /// Call this once `[heater]` has been read.
    pub(crate) fn read(tables: &Tables) -> Result<Self> {
        let table = &tables.simulate;
        let points = Self {
            powers: table.amounts("powers")?,
            voltages: table.amounts("voltages")?,
            currents: table.amounts("currents")?,
            velocities: table.amounts("velocities")?,
        };
        let has_both = !points.voltages.is_empty() && !points.powers.is_empty();
        if has_both || points.voltages.len() != points.currents.len() {
            return Err(table.error("[simulate] takes `powers`, or as many `voltages` as `currents`"));
        }
        let metered =
            points.voltages.iter().zip(&points.currents).map(|(&voltage, &current)| voltage * current);
        if metered.chain(points.powers.iter().copied()).any(|power| power.value == 0.0) {
            return Err(table.error("[simulate] has a setting with no power; remove it"));
        }
        if points.heater_settings() > 0 && table.has("heater.power") {
            return Err(table.error("the heater's power is also under [heater]; remove one of them"));
        }
        if tables.data.is_present() {
            points.check_read_back(tables)?;
        }
        Ok(points)
    }

    pub(crate) fn heater_settings(&self) -> usize {
        self.powers.len().max(self.voltages.len())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.heater_settings() == 0 && self.velocities.is_empty()
    }

    /// How many times the rows are repeated: once for each speed, and at least once.
    pub(crate) fn runs(&self) -> usize {
        self.velocities.len().max(1)
    }

    /// The column of speeds, for this many rows at each.
    pub(crate) fn velocity_column(&self, rows_per_run: usize) -> Vec<Velocity> {
        self.velocities.iter().flat_map(|&speed| vec![speed; rows_per_run]).collect()
    }

    /// What is simulated must be read back, or the runs would be mixed up without a word.
    fn check_read_back(&self, tables: &Tables) -> Result<()> {
        let is_named = |role| tables.settings.has(role);
        let refuse = |key: &str, remedy: &str| {
            Err(tables
                .simulate
                .error_at(key, format_args!("{key}: [data] would not read these back; {remedy}")))
        };
        if !self.velocities.is_empty() && !is_named(Role::Velocity) {
            refuse("velocities", "name its `velocity` column")
        } else if !self.voltages.is_empty() && !is_named(Role::Voltage) {
            refuse("voltages", "name its `voltage` and `current` columns")
        } else if !self.powers.is_empty() && is_named(Role::Voltage) {
            refuse("powers", "name a `power` column, or give `voltages` and `currents` here")
        } else {
            Ok(())
        }
    }
}
