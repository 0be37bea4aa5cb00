//! A named column that may lack a value in some rows.

use heatlab_core::units::{Quantity, Time};

use crate::{Role, Skipped};

/// A column that [`Selection::channel`](crate::Selection::channel) named. Unlike a [`Column`](crate::Column), it may
/// lack a value in a row that is kept for the other channels. It has at least one value, which for
/// any role but [`Role::Temperature`] may lie outside the window.
///
/// ```
/// use heatlab_core::units::{Power, watts};
/// use heatlab_data::{ReadOptions, Role, Selection, Table};
///
/// let table = Table::from_bytes("Time,T1,Heater (mW)\n0,20,500\n5,21,\n10,22,250\n", &ReadOptions::default())?;
/// let selection = Selection::new().channel(Role::Temperature, "T1").channel(Role::Power, "Heater");
/// assert!(table.has_time(&selection));
///
/// let read = table.extract(&selection.detect(Role::Time))?;
/// assert_eq!(read.channels[1].values::<Power>(), Some(vec![Some(watts(0.5)), None, Some(watts(0.25))]));
/// assert_eq!(read.channels[1].skipped[0].line, 3);
/// # Ok::<(), heatlab_data::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Channel {
    /// What it was read as.
    pub role: Role,
    /// Its number in the file, from 1.
    pub number: usize,
    /// Its header, which is empty if it has none.
    pub header: String,
    /// The symbol of the unit that the file has it in; empty for a pure number.
    pub unit: String,
    /// Its value in SI in each of [`Columns::lines`](crate::Columns::lines), where it has one.
    pub si: Vec<Option<f64>>,
    /// The kept rows in which it lacks a value through a fault. The regular gaps of a sensor that is read less often
    /// than the others are not among them.
    pub skipped: Vec<Skipped>,
    /// The time and the value in SI of its last reading before the window, if it has one.
    pub before: Option<(Time, f64)>,
    /// The same of its first reading after the window.
    pub after: Option<(Time, f64)>,
}

impl Channel {
    /// A channel of computed values in SI, which stands in no file.
    #[doc(hidden)]
    pub fn new(role: Role, si: Vec<Option<f64>>) -> Self {
        Self {
            role,
            number: 0,
            header: String::new(),
            unit: role.si_unit().to_owned(),
            si,
            skipped: Vec::new(),
            before: None,
            after: None,
        }
    }

    /// Its value in each row, or `None` if `Q` is not the quantity of its role.
    pub fn values<Q: Quantity>(&self) -> Option<Vec<Option<Q>>> {
        let is_temperature = crate::unit::is_absolute::<Q>();
        if Q::UNIT != self.role.si_unit() || is_temperature != self.role.is_temperature() {
            return None;
        }
        Some(self.si.iter().map(|value| value.map(Q::from_si)).collect())
    }
}
