//! Sets plain data (text, tables, plots and diagrams) as terminal text, HTML, SVG and CSV, in memory.
//!
//! The crate knows no physics or statistics, and opens no file. Whatever text it is given stays text: it cannot
//! become markup in a page, a control code in a terminal or a formula in a spreadsheet.
//!
//! ```
//! use heatlab_report::{Block, Document, Mark, Plot, Table};
//!
//! let mut plot = Plot::new("cooling", "Readings", "Time (s)", "Temperature (°C)");
//! plot.add("probe", 0, Mark::Points(vec![[0.0, 80.0], [60.0, 61.0], [120.0, 48.0]]));
//!
//! let mut document = Document::new("A cup of tea");
//! document.push(Block::title("A cup of tea"));
//! document.push(Block::Table(Table::new(["quantity", "value"], [["Time constant", "158 s"]])));
//! document.push(Block::Plot(plot));
//!
//! assert!(document.to_text(false).contains("Time constant  158 s"));
//! assert!(document.to_html().contains("<svg"));
//! ```

mod diagram;
mod document;
mod escape;
mod html;
mod plot;
mod sheet;
mod svg;
mod table;
mod terminal;

pub use diagram::{BoxId, BoxStyle, Diagram};
pub use document::{Block, Document, Link, Page};
pub use escape::{file_stem, spreadsheet_text};
pub use plot::{Mark, Marker, Plot, Point};
pub use sheet::{Csv, Value};
pub use table::{Cell, Table};
