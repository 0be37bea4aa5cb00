//! External convection: the dimensionless groups, a catalogue of correlations that know their ranges, and the
//! laws that turn a correlation and a fluid into h.
//!
//! | to | use |
//! |---|---|
//! | find h for a body, and see how far the correlations disagree | [`Survey`] |
//! | use one correlation, in a model or with its worked steps | [`CorrelationLaw`] |
//! | let a model take whichever correlation suits | [`RecommendedLaw`] |
//! | blend free and forced convection | [`MixedLaw`] |
//! | get Nu from bare Re, Ra and Pr | [`Catalogue`] and [`Groups`] |
//! | add a correlation | [`PowerCorrelation`], or implement [`Correlation`] |

mod applied;
mod catalogue;
mod correlation;
mod groups;
mod law;
mod limit;
mod mixed;
mod numbers;
mod power;
mod recommended;
mod scaled;
mod survey;
mod working;

pub use catalogue::{Catalogue, CatalogueEntry};
pub use correlation::{Correlation, Evaluation, PropertyTemperature};
pub use groups::Groups;
pub use law::CorrelationLaw;
pub use limit::{BrokenLimit, Limit};
pub use mixed::{MixedLaw, MixedWorking};
pub use numbers::{Grashof, Nusselt, Prandtl, Rayleigh, Reynolds};
pub use power::PowerCorrelation;
pub use recommended::RecommendedLaw;
pub use survey::Survey;
pub use working::Working;
