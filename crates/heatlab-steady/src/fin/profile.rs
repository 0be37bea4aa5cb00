//! A fin whose h follows a law from point to point: k A T″ = P q(T).
//!
//! The fin is cut into short elements. Within each, the flux q is taken to be linear in T, and that problem is solved
//! exactly. Joining the elements gives a tridiagonal system, and linearising again about its solution is Newton's
//! method. A constant h is therefore solved to rounding, however long the fin.

use heatlab_core::exchange::{Exchange, Losses};
use heatlab_core::keys::BASE_TEMPERATURE;
use heatlab_core::numeric::positive;
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, Result, Surface};

use super::{Fin, FinTip, ROUNDING};

/// With this many elements, temperatures are right to about 1e-4 of the base's excess in free convection.
const ELEMENTS: u32 = 32;
/// An infinite fin is followed for this many decay lengths, 1/m. Where h fades with ΔT, the decay is slow.
const ENDLESS_DECAYS: f64 = 200.0;
/// Newton's method takes about five passes.
const MOST_PASSES: usize = 40;
/// The change in a pass, as a share of the base's temperature, at which the profile has settled.
pub(super) const SETTLED: f64 = 1e-11;
/// A law made of bands may swing between two of them for ever. A swing below this share is accepted.
const NEARLY_SETTLED: f64 = 1e-3;
/// The least m Δx of an element, which keeps its formulas clear of 0/0 where the flux has no slope.
const LEAST_DECAY: f64 = 1e-7;

/// The flux from the surface in W/m², as a linear function of temperature.
#[derive(Debug, Clone, Copy)]
struct LinearFlux {
    about: f64,
    value: f64,
    slope: f64,
}

impl LinearFlux {
    fn of(losses: &Losses, about: f64) -> Result<Self> {
        let (convected, convected_slope) = losses.unit_convected(about, losses.fluid_temperature)?;
        let (radiated, radiated_slope) = losses.black_radiated(about, losses.fluid_temperature);
        let value = (losses.factor * convected + losses.emissivity * radiated) / losses.area;
        let slope = (losses.factor * convected_slope + losses.emissivity * radiated_slope) / losses.area;
        Ok(Self { about, value, slope: slope.max(0.0) })
    }

    fn at(self, temperature: f64) -> f64 {
        self.value + self.slope * (temperature - self.about)
    }
}

/// A length of fin that acts as a conductance between its ends, and an area at each end that sheds its flux.
#[derive(Debug, Clone, Copy)]
struct Element {
    flux: LinearFlux,
    /// √(q′ P/(k A)), in 1/m.
    m: f64,
    conductance: f64,
    end_area: f64,
}

impl Element {
    fn new(fin: &Fin, length: f64, flux: LinearFlux) -> Self {
        let m = fin.decay_rate(flux.slope).max(LEAST_DECAY / length);
        Self {
            flux,
            m,
            conductance: fin.conductivity * fin.cross_section().value * m / (m * length).sinh(),
            end_area: fin.perimeter().value * (0.5 * m * length).tanh() / m,
        }
    }

    /// The heat in W that enters at the end whose temperature is `near`.
    fn heat_in(&self, near: f64, far: f64) -> f64 {
        self.conductance * (near - far) + self.end_area * self.flux.at(near)
    }
}

/// A [`Fin`] under a convection law and radiation, each taken at the fin's own temperature at every point. Made by
/// [`Fin::solve_under`].
#[derive(Debug, Clone)]
pub struct FinProfile {
    fin: Fin,
    losses: Losses,
    /// The ends of the elements, from the base, and the temperatures there.
    nodes: Vec<f64>,
    temperatures: Vec<f64>,
    elements: Vec<Element>,
}

impl Fin {
    /// The fin's temperatures and heat rate where h follows a law, and so varies along it.
    ///
    /// `surface` gives the law, the finish, and the shape as the flow sees it: [`Fin::surface`] for a lone fin. The
    /// area is always the fin's own.
    ///
    /// ```
    /// use heatlab_core::{Ambient, PowerLaw, units::*};
    /// use heatlab_steady::Fin;
    ///
    /// let rod = Fin::pin(millimeters(10.0), millimeters(300.0), watts_per_m_k(120.0))?;
    /// let surface = rod.surface()?.with_convection(PowerLaw::new(watts_per_m2_k(12.0), 0.25)?);
    /// let profile = rod.solve_under(&surface, &Ambient::new(celsius(20.0))?, celsius(70.0))?;
    /// assert!(profile.mean_h()?.value < 11.0);
    /// # Ok::<(), heatlab_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the base's temperature is not above absolute zero, or the law fails at a temperature on the fin.
    pub fn solve_under(&self, surface: &Surface, ambient: &Ambient, base: Temperature) -> Result<FinProfile> {
        FinProfile::new(*self, Exchange::new(surface, ambient)?.stated().clone(), base)
    }

    /// m = √(h P/(k A)), in 1/m.
    pub(super) fn decay_rate(&self, h: f64) -> f64 {
        (h * self.perimeter().value / (self.conductivity * self.cross_section().value)).sqrt()
    }
}

/// Positions from 0 to `length`, whose spacing grows with the number of decay lengths from 0.
fn graded(length: f64, m: f64) -> Vec<f64> {
    let growth = (m * length).ln_1p();
    let node = |i| length * (growth * f64::from(i) / f64::from(ELEMENTS)).exp_m1() / growth.exp_m1();
    (0..=ELEMENTS).map(node).collect()
}

/// The ends of the elements, closest together where the temperature changes fastest.
fn nodes(fin: &Fin, m: f64) -> Vec<f64> {
    match fin.tip {
        FinTip::Convecting | FinTip::Insulated => graded(fin.length, m),
        FinTip::Infinite => graded(ENDLESS_DECAYS / m, m),
        FinTip::Fixed(_) => {
            let half = graded(0.5 * fin.length, m);
            let mirrored = half.iter().rev().skip(1).map(|x| fin.length - x);
            half.iter().copied().chain(mirrored).collect()
        }
    }
}

impl FinProfile {
    pub(super) fn new(fin: Fin, losses: Losses, base: Temperature) -> Result<Self> {
        let base = positive(BASE_TEMPERATURE.name(), base)?.value;
        let fluid = losses.fluid_temperature;
        let tip = if let FinTip::Fixed(tip) = fin.tip { tip.value } else { fluid };
        let furthest = if (tip - fluid).abs() > (base - fluid).abs() { tip } else { base };
        let m = fin.decay_rate(LinearFlux::of(&losses, furthest)?.slope).max(LEAST_DECAY / fin.length);
        let nodes = nodes(&fin, m);
        let temperatures = nodes.iter().map(|x| fluid + (base - fluid) * (-m * x).exp()).collect();

        // No point of the fin lies outside these, so a step that overshoots need not ask the law there.
        let bounds = [base, tip, fluid, losses.surroundings.unwrap_or(fluid)];
        let coldest = bounds.into_iter().fold(base, f64::min);
        let hottest = bounds.into_iter().fold(base, f64::max);

        let mut profile = Self { fin, losses, nodes, temperatures, elements: Vec::new() };
        let mut change = f64::INFINITY;
        for _ in 0..MOST_PASSES {
            profile.linearise()?;
            let solved = profile.solve_linear(base)?;
            change = 0.0;
            for (temperature, new) in profile.temperatures.iter_mut().zip(solved) {
                let new = new.clamp(coldest, hottest);
                change = change.max((new - *temperature).abs());
                *temperature = new;
            }
            if change <= SETTLED * base {
                break;
            }
        }
        if change <= NEARLY_SETTLED * base && profile.heat_rate().value.is_finite() {
            return Ok(profile);
        }
        Err(Error::NoSolution(
            "the fin's temperatures do not settle under this law; use one whose heat flux rises smoothly with \
             temperature"
                .into(),
        ))
    }

    /// Makes the elements, each about the mean of its ends' present temperatures.
    fn linearise(&mut self) -> Result<()> {
        self.elements.clear();
        for (ends, temperatures) in self.nodes.windows(2).zip(self.temperatures.windows(2)) {
            let flux = LinearFlux::of(&self.losses, 0.5 * (temperatures[0] + temperatures[1]))?;
            self.elements.push(Element::new(&self.fin, ends[1] - ends[0], flux));
        }
        Ok(())
    }

    /// The temperatures of the nodes under the present elements.
    ///
    /// Working back from the tip, all that lies beyond a node draws the heat `intercept + slope × T` from it. That
    /// gives each node's temperature as `offset + share ×` that of the node before.
    fn solve_linear(&self, base: f64) -> Result<Vec<f64>> {
        let mut intercept = 0.0;
        let mut slope = 0.0;
        if self.fin.tip == FinTip::Convecting {
            let flux = LinearFlux::of(&self.losses, self.temperatures[self.elements.len()])?;
            intercept = self.fin.cross_section().value * flux.at(0.0);
            slope = self.fin.cross_section().value * flux.slope;
        }
        let mut links = Vec::with_capacity(self.elements.len());
        for element in self.elements.iter().rev() {
            let end_intercept = element.end_area * element.flux.at(0.0);
            let end_slope = element.end_area * element.flux.slope;
            let total = element.conductance + end_slope + slope;
            // `drop` is 1 − share, formed without cancellation.
            let (offset, drop) = match self.fin.tip {
                FinTip::Fixed(tip) if links.is_empty() => (tip.value, 1.0),
                _ => (-(intercept + end_intercept) / total, (end_slope + slope) / total),
            };
            links.push((offset, 1.0 - drop));
            intercept = end_intercept - element.conductance * offset;
            slope = end_slope + element.conductance * drop;
        }
        let mut temperatures = vec![base];
        let mut previous = base;
        for (offset, share) in links.into_iter().rev() {
            previous = offset + share * previous;
            temperatures.push(previous);
        }
        Ok(temperatures)
    }

    /// The temperature at a distance from the base.
    ///
    /// # Errors
    /// If the position is not on the fin. An [infinite](FinTip::Infinite) fin has no far end.
    pub fn temperature(&self, position: Length) -> Result<Temperature> {
        self.fin.check_position(position.value, ROUNDING)?;
        Ok(kelvin(self.profile(position.value)))
    }

    /// The heat that enters the fin at its base, convected and radiated.
    pub fn heat_rate(&self) -> Power {
        watts(self.elements[0].heat_in(self.temperatures[0], self.temperatures[1]))
    }

    /// The heat convected from the sides, over ∫P ΔT dx. Radiation is not in it.
    ///
    /// # Errors
    /// If the law fails at a temperature on the fin.
    pub fn mean_h(&self) -> Result<HeatTransferCoefficient> {
        let fluid = self.losses.fluid_temperature;
        let mut convected = 0.0;
        let mut driving = 0.0;
        for element in &self.elements {
            let weight = element.end_area * (element.flux.about - fluid).abs();
            convected += weight * self.losses.coefficient(element.flux.about, fluid)?.h.value;
            driving += weight;
        }
        if driving == 0.0 {
            return Ok(self.losses.coefficient(fluid, fluid)?.h);
        }
        Ok(watts_per_m2_k(convected / driving))
    }

    pub(super) fn fin(&self) -> Fin {
        self.fin
    }

    pub(super) fn losses(&self) -> &Losses {
        &self.losses
    }

    /// The temperature in K at `x` metres from the base. The end elements are continued beyond the fin's ends.
    pub(super) fn profile(&self, x: f64) -> f64 {
        let last = self.elements.len();
        if self.fin.tip == FinTip::Infinite && x >= self.nodes[last] {
            return self.temperatures[last];
        }
        let i = self.nodes.partition_point(|&node| node <= x).clamp(1, last) - 1;
        let Element { flux, m, .. } = self.elements[i];
        let behind = m * (x - self.nodes[i]);
        let ahead = m * (self.nodes[i + 1] - x);
        let whole = behind + ahead;
        // sinh(part)/sinh(whole), in a form that cannot overflow.
        let share = |part: f64| (part - whole).exp() * (-2.0 * part).exp_m1() / (-2.0 * whole).exp_m1();
        let from_ends = share(ahead) * (self.temperatures[i] - flux.about)
            + share(behind) * (self.temperatures[i + 1] - flux.about);
        let sag = (-behind).exp_m1() * (-ahead).exp_m1() / (1.0 + (-whole).exp());
        flux.about + from_ends - sag * flux.value * (self.fin.decay_rate(1.0) / m).powi(2)
    }
}
