//! Air from the reference equations.
//!
//! They are written in the inverse reduced temperature τ = Tⱼ/T and the reduced density δ = ρ/ρⱼ.

use std::ops::RangeInclusive;

use heatlab_core::units::*;
use heatlab_core::{Fluid, FluidProperties, Result};

use crate::{check_pressure, condenses};

/// Dry air as a real gas, from 150 to 2000 K and from 1 kPa to 1 MPa.
///
/// Density, specific heat and β come from the equation of state of Lemmon, Jacobsen, Penoncello and Friend,
/// *J. Phys. Chem. Ref. Data* 29, 331 (2000). Viscosity and conductivity are those of Lemmon and Jacobsen,
/// *Int. J. Thermophys.* 25, 21 (2004), without the term for the critical point, which lies outside this range.
/// It is closer to real air than [`Air`](crate::Air), and slower.
///
/// ```
/// use heatlab_air::ReferenceAir;
/// use heatlab_core::{Fluid, units::*};
///
/// let air = ReferenceAir.properties(celsius(20.0), ATMOSPHERE)?;
/// assert!((air.density.value - 1.204).abs() < 1e-3);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct ReferenceAir;

const LOWEST: f64 = 150.0;
const HIGHEST: f64 = 2000.0;

/// The papers' constants, in J/(mol K), kg/mol, K and mol/m³.
const R: f64 = 8.314_51;
const MOLAR_MASS: f64 = 0.028_958_6;
const REDUCING_TEMPERATURE: f64 = 132.6312;
const REDUCING_DENSITY: f64 = 10_447.7;

/// (N, d, t, l) of a term N δᵈ τᵗ exp(−δˡ). With l = 0 the exponential is left out.
type Term = (f64, i32, f64, i32);

/// The residual Helmholtz energy over R T.
const HELMHOLTZ: [Term; 19] = [
    (0.118_160_747_229, 1, 0.0, 0),
    (0.713_116_392_079, 1, 0.33, 0),
    (-1.618_241_920_67, 1, 1.01, 0),
    (0.071_414_017_897_1, 2, 0.0, 0),
    (-0.086_542_139_664_6, 3, 0.0, 0),
    (0.134_211_176_704, 3, 0.15, 0),
    (0.011_262_670_421_8, 4, 0.0, 0),
    (-0.042_053_322_884_2, 4, 0.2, 0),
    (0.034_900_843_198_2, 4, 0.35, 0),
    (0.000_164_957_183_186, 6, 1.35, 0),
    (-0.101_365_037_912, 1, 1.6, 1),
    (-0.173_813_690_97, 3, 0.8, 1),
    (-0.047_210_318_373_1, 5, 0.95, 1),
    (-0.012_252_355_425_3, 6, 1.25, 1),
    (-0.146_629_609_713, 1, 3.6, 2),
    (-0.031_605_587_982_1, 3, 6.0, 2),
    (0.000_233_594_806_142, 11, 3.25, 2),
    (0.014_828_789_197_8, 1, 3.5, 3),
    (-0.009_387_828_846_67, 3, 15.0, 3),
];

/// The residual viscosity in μPa s.
const VISCOSITY: [Term; 5] = [
    (10.72, 1, 0.2, 0),
    (1.122, 4, 0.05, 0),
    (0.002_019, 9, 2.4, 0),
    (-8.876, 1, 0.6, 1),
    (-0.029_16, 8, 3.6, 1),
];

/// The conductivity in mW/(m K), but for the part that follows the dilute viscosity.
const CONDUCTIVITY: [Term; 8] = [
    (1.405, 0, -1.1, 0),
    (-1.036, 0, -0.3, 0),
    (8.743, 1, 0.1, 0),
    (14.76, 2, 0.0, 0),
    (-16.62, 3, 0.5, 2),
    (3.793, 7, 2.7, 2),
    (-6.142, 7, 0.3, 2),
    (-0.3778, 11, 1.3, 2),
];

/// A term's value, and the δˡ in its exponential.
fn evaluate(&(n, d, t, l): &Term, delta: f64, ln_tau: f64) -> (f64, f64) {
    let damping = if l == 0 { 0.0 } else { delta.powi(l) };
    (n * delta.powi(d) * (t * ln_tau - damping).exp(), damping)
}

/// Derivatives of the residual Helmholtz energy α, each times its variables: `d` is δ ∂α/∂δ, and so on.
#[derive(Default)]
struct Residual {
    d: f64,
    dd: f64,
    dt: f64,
    tt: f64,
}

impl Residual {
    fn at(delta: f64, ln_tau: f64) -> Self {
        let mut sum = Self::default();
        for term @ &(_, d, t, l) in &HELMHOLTZ {
            let ((value, damping), l) = (evaluate(term, delta, ln_tau), f64::from(l));
            let order = f64::from(d) - l * damping;
            sum.d += value * order;
            sum.dd += value * (order * (order - 1.0) - l * l * damping);
            sum.dt += value * order * t;
            sum.tt += value * t * (t - 1.0);
        }
        sum
    }

    /// (∂p/∂ρ)/(R T).
    fn stiffness(&self) -> f64 {
        1.0 + 2.0 * self.d + self.dd
    }
}

/// δ and the derivatives there, by Newton's method from the ideal gas's δ.
fn solve_density(ideal: f64, ln_tau: f64) -> (f64, Residual) {
    let mut delta = ideal;
    // The gas is within a tenth of ideal, so each step doubles the correct digits and four are enough.
    let mut residual = Residual::at(delta, ln_tau);
    for _ in 0..4 {
        let step = (delta * (1.0 + residual.d) - ideal) / residual.stiffness();
        if step.abs() < 1e-15 * delta {
            break;
        }
        delta -= step;
        residual = Residual::at(delta, ln_tau);
    }
    (delta, residual)
}

/// cv/R of the ideal gas: −τ² times the second derivative of its Helmholtz energy.
fn ideal_heat_capacity(tau: f64) -> f64 {
    const POWERS: [(f64, f64); 4] =
        [(6.057_194e-8, -3.0), (-2.102_747_69e-5, -2.0), (-1.588_607_16e-4, -1.0), (-1.953_634_2e-4, 1.5)];
    // (N, θ, c) of a term N ln(1 + c exp(−θ τ)): two vibrations, and oxygen's first excited state.
    const MODES: [(f64, f64, f64); 3] = [
        (0.791_309_509, 25.363_65, -1.0),
        (0.212_236_768, 16.907_41, -1.0),
        (-0.197_938_904, 87.312_79, 2.0 / 3.0),
    ];
    let powers = POWERS.iter().map(|(n, t)| n * t * (t - 1.0) * tau.powf(*t));
    let modes = MODES.iter().map(|(n, theta, c)| {
        let weight = c * (-theta * tau).exp();
        n * weight * (theta * tau / (1.0 + weight)).powi(2)
    });
    2.490_888_032 - powers.chain(modes).sum::<f64>()
}

/// The dilute gas's viscosity in μPa s, by kinetic theory with σ = 0.360 nm and ε/k = 103.3 K.
fn dilute_viscosity(t: f64) -> f64 {
    let x = (t / 103.3).ln();
    let collision_integral = (0.431 + x * (-0.4623 + x * (0.084_06 + x * (0.005_341 - x * 0.003_31)))).exp();
    0.026_695_8 * (1e3 * MOLAR_MASS * t).sqrt() / (0.360 * 0.360 * collision_integral)
}

impl Fluid for ReferenceAir {
    fn name(&self) -> &str {
        "reference air"
    }

    fn range(&self) -> RangeInclusive<Temperature> {
        kelvin(LOWEST)..=kelvin(HIGHEST)
    }

    #[inline]
    fn changes_phase(&self, surface: Temperature, pressure: Pressure) -> bool {
        condenses(surface.value, pressure)
    }

    fn properties(&self, temperature: Temperature, pressure: Pressure) -> Result<FluidProperties> {
        let t = self.check_range(temperature)?;
        let tau = REDUCING_TEMPERATURE / t;
        let ln_tau = tau.ln();
        let (delta, residual) = solve_density(check_pressure(pressure)? / (R * t * REDUCING_DENSITY), ln_tau);
        // (∂p/∂T)/(ρ R).
        let thermal = 1.0 + residual.d - residual.dt;
        let cp_over_r = ideal_heat_capacity(tau) - residual.tt + thermal * thermal / residual.stiffness();
        let sum = |terms: &[Term]| terms.iter().map(|term| evaluate(term, delta, ln_tau).0).sum::<f64>();
        let dilute = dilute_viscosity(t);
        FluidProperties::new(
            kilograms_per_m3(delta * REDUCING_DENSITY * MOLAR_MASS),
            joules_per_kg_k(cp_over_r * R / MOLAR_MASS),
            pascal_seconds(1e-6 * (dilute + sum(&VISCOSITY))),
            watts_per_m_k(1e-3 * (1.308 * dilute + sum(&CONDUCTIVITY))),
            Expansion::from_si(thermal / (t * residual.stiffness())),
        )
    }
}
