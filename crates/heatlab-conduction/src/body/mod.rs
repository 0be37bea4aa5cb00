//! A body with a temperature inside, plunged into a fluid.

mod course;
mod decay;
mod drive;
mod model;
mod one_term;
mod plunge;
mod radial;
mod solid;
mod start;
mod stepper;
mod thermal;

pub use course::{ConductionNumbers, Course};
pub use model::PlungeModel;
pub use one_term::OneTermFit;
pub use plunge::Plunge;
pub use solid::ConductingBody;
