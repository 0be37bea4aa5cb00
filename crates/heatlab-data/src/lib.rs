//! Logger files, spreadsheets and typed quantities, read into unit-typed columns.
//!
//! # Files
//!
//! A [`Table`] is a file whose encoding, delimiter and header have been worked out; [`ReadOptions`] settle what
//! the file leaves open. [`Table::extract`] takes the columns that a [`Selection`] names, and gives [`Columns`]:
//! the values, the rows that could not be used, and a [`Description`] of how the file was read.
//!
//! ```
//! use heatlab_data::{ReadOptions, Role, Selection, SkipReason, Table};
//!
//! let file = "Bench 3\nZeit / min;Temperatur / °C\n0;80,0\n1;74,3\n2;-127\n3;64,4\n";
//! let table = Table::from_bytes(file, &ReadOptions::default())?;
//! let readings = table.extract(&Selection::new().detect(Role::Time).detect(Role::Temperature))?;
//!
//! assert_eq!(readings.lines, [3, 4, 6]);
//! assert_eq!(readings.time.unwrap().values[2].value, 180.0);
//! assert_eq!(readings.temperatures[0].unit.symbol(), "°C");
//! assert_eq!((readings.skipped[0].line, readings.skipped[0].reason), (5, SkipReason::ErrorCode));
//! println!("{}", readings.description);
//! # Ok::<(), heatlab_data::Error>(())
//! ```
//!
//! # Typed quantities
//!
//! [`Typed`] is a value as a person writes it, and [`Unit`] converts back for display.
//!
//! ```
//! use heatlab_core::units::{Temperature, celsius};
//! use heatlab_data::Typed;
//!
//! let room: Typed<Temperature> = "77 ± 0.9 °F".parse()?;
//! assert!((room.value.value - 298.15).abs() < 1e-9);
//! assert!((room.uncertainty.unwrap().value - 0.5).abs() < 1e-9);
//! assert!((room.unit.number(celsius(100.0)) - 212.0).abs() < 1e-9);
//! # Ok::<(), heatlab_data::Error>(())
//! ```

mod channel;
mod choices;
mod description;
mod error;
mod extract;
pub mod limits;
mod options;
mod parse;
mod readings;
mod role;
mod selection;
mod table;
mod typed;
mod unit;

pub use channel::Channel;
pub use choices::{Choices, Offer};
pub use description::{ColumnUse, Description};
pub use error::{Error, Result};
pub use options::{Choice, DateOrder, DecimalMark, Delimiter, ReadOptions, RowFilter};
pub use readings::{Column, Columns, DeadChannel, SkipReason, Skipped};
pub use role::Role;
pub use selection::{Selection, TimeBound};
pub use table::{Table, decode_text};
pub use typed::Typed;
pub use unit::Unit;
