//! Every threshold that decides a finding, with its reason. Temperatures are in kelvin.
//!
//! A finding about the residuals must pass two tests. The statistical one allows for the record's length. The other is
//! a size, because a long enough record makes any trifle significant.

/// The chance that a record with nothing wrong passes one statistical test.
pub(super) const FALSE_ALARM_CHANCE: f64 = 0.005;

// outlier

/// A reading nearer to the rest than this is not worth naming.
pub(super) const LEAST_OUTLIER: f64 = 0.3;
/// A deviation from a few neighbours is noisier than one reading, by about this factor.
pub(super) const OUTLIER_MARGIN: f64 = 1.2;
/// A shorter series has too few neighbours to judge a reading by.
pub(super) const SHORTEST_SERIES: usize = 8;
/// A sensor needs this many repeats for their median to judge one of them.
pub(super) const FEWEST_REPEATS: usize = 5;
/// A robust fit needs this many more readings than unknowns to tell which of them is wrong.
pub(super) const SPARE_READINGS_FOR_ROBUST_FIT: usize = 5;

// model-misfit

/// Slow structure smaller than this rms is within a logger's ordinary drift.
pub(super) const LEAST_MISFIT: f64 = 0.15;
/// So is structure smaller than this share of the readings' range, since no thermometer is more linear.
pub(super) const LEAST_MISFIT_SHARE: f64 = 0.002;
/// No thermometer that belongs in a lab is wrong by this rms.
pub(super) const GROSS_MISFIT: f64 = 2.0;
/// Or by this share of the readings' range.
pub(super) const GROSS_MISFIT_SHARE: f64 = 0.02;
/// A series of this length shows its own noise, so a large rms alone is no misfit.
pub(super) const LONG_SERIES: usize = 30;
/// A misfit must be this many times the shift that fitted outliers gave the curve.
pub(super) const MISFIT_OVER_OUTLIER_PULL: f64 = 3.0;
/// This many outliers at the very start, fading, are a curve that begins otherwise than its model.
pub(super) const SHORTEST_OPENING_RUN: usize = 4;

// lead-in

/// A smaller fall has no start worth finding.
pub(super) const LEAST_DECAY: f64 = 2.0;
/// Readings within this of their peak have not begun to fall.
pub(super) const LEAST_PLATEAU_BAND: f64 = 0.3;
/// The fall that a wait must have missed: this many times the plateau's band, and [`LEAST_MISSED_FALL`] more.
pub(super) const MISSED_FALL_IN_BANDS: f64 = 3.0;
/// See [`MISSED_FALL_IN_BANDS`].
pub(super) const LEAST_MISSED_FALL: f64 = 0.5;

/// After a lead-in, this many outliers in a row are the bend that it gives the fit.
pub(super) const SHORTEST_BEND: usize = 3;

// temperature-offset

/// Ordinary thermocouples differ by this much.
pub(super) const LEAST_OFFSET: f64 = 1.0;
/// Readings show where the body would settle only if the farthest is this many times as far from the fluid as the nearest.
pub(super) const LEAST_APPROACH: f64 = 1.3;
/// Another model fits clearly worse if it leaves this many times the residual.
pub(super) const CLEARLY_WORSE: f64 = 1.5;
/// Ordinary drift can bend a short record by this rms.
pub(super) const LEAST_BEND: f64 = 0.06;

// not-determined

/// An emissivity that another law moves less than this beyond its interval still says what it did. A logger's
/// drift alone can move it by 0.1.
pub(super) const LEAST_EMISSIVITY_SHIFT: f64 = 0.15;

// biot, density-mismatch, out-of-range

/// The textbook's limit for a body with one temperature throughout.
pub(super) const LUMPED_BIOT: f64 = 0.1;
/// Below this Biot number, conduction changes h by under a thousandth, and is not tried as an explanation.
pub(super) const NEGLIGIBLE_BIOT: f64 = 1e-3;
/// Alloys, drilled holes and rounded dimensions account for this share of a density.
pub(super) const DENSITY_TOLERANCE: f64 = 0.1;
/// Every free-convection law leaves its range as ΔT goes to zero. Below this share of the greatest ΔT, that no longer
/// matters.
pub(super) const LEAST_TELLING_DIFFERENCE: f64 = 0.1;

// energy-imbalance

/// The scatter allowed to a correlation whose source states none, or less. Real rigs have supports and draughts that
/// the experiments behind it did not.
pub(crate) const LEAST_SCATTER: f64 = 0.25;
/// What a pair of thermometers is wrong by even when no error is stated.
pub(super) const THERMOMETER_ERROR: f64 = 0.5;
/// A row misses alike if its relative gap is at least this share of the worst row's, and on the same side.
pub(super) const MISSES_ALIKE: f64 = 0.5;

// implausible

/// Correlations, supports and rough surfaces do not account for this factor on h.
pub(super) const IMPLAUSIBLE_FACTOR: f64 = 2.0;
/// Beyond this factor the cause is no draught but a slip, and the curve's shape is not worth judging.
pub(super) const GROSS_FACTOR: f64 = 5.0;
/// The speed in m/s up to which a flow that nobody mentioned is a likely cause, in a gas.
pub(super) const STRONGEST_DRAUGHT: f64 = 5.0;
/// The same in a liquid, which a stirrer or a pump moves.
pub(super) const STRONGEST_STIRRING: f64 = 1.0;

// not-steady

/// A logger's drift does not change a reading by this much over a few minutes.
pub(super) const LEAST_TREND: f64 = 0.6;
/// Fewer repeats cannot show a trend.
pub(super) const FEWEST_FOR_TREND: usize = 4;
/// Steady rows repeat one setting if the model's temperatures for them are this close.
pub(super) const ONE_SETTING: f64 = 1.0;

// dead-sensor

/// Fewer equal readings than this may be chance.
pub(super) const SHORTEST_STUCK_RUN: usize = 3;
/// A sensor that fails in mid-run is stuck for at least this share of the record.
pub(super) const LEAST_STUCK_SHARE: f64 = 0.25;
/// No working thermometer hides a change of this size in its last digit.
pub(super) const HIDDEN_CHANGE: f64 = 2.0;
/// No thermometer's error puts a reading this far from the other sensors, the model or the fluid.
pub(super) const FAR_FROM_THE_REST: f64 = 5.0;
/// Beside sensors whose last digit turns back at this share of rows, a working one does not stay still for
/// [`STILL_AMONG_NOISY`] rows.
pub(super) const NOISY_SHARE: f64 = 0.3;
/// See [`NOISY_SHARE`].
pub(super) const STILL_AMONG_NOISY: usize = 15;
