//! A user's own law, shape and model on the library's surface losses. All readings are computed from closed forms.

use std::sync::Arc;

use heatlab::exchange::Exchange;
use heatlab::prelude::*;

/// h = h₀ + 4 v, with h₀ keyed as [`H`].
#[derive(Debug)]
struct Wind(f64);

impl Convection for Wind {
    fn coefficient(&self, _: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        Ok(Coefficient::new(watts_per_m2_k(self.0 + 4.0 * conditions.velocity().value)))
    }
    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::new(H, watts_per_m2_k(self.0)).positive()]
    }
    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Convection>> {
        Ok(Arc::new(Self(values[0])))
    }
}

fn breeze() -> Result<Ambient> {
    Ambient::new(kelvin(300.0))?.with_velocity(meters_per_second(3.0))
}

fn square_metre(law: impl Convection + 'static) -> Result<Surface> {
    Ok(Surface::new(CustomShape::new(square_meters(1.0), cubic_meters(1e-3))?).with_convection(law))
}

#[test]
fn a_law_keyed_with_h_need_not_be_proportional_to_it() -> Result<()> {
    let balance = SteadyBalance::new(square_metre(Wind(5.7))?, breeze()?)?;
    assert!((balance.coefficient(kelvin(350.0))?.h.value - 17.7).abs() < 1e-12);
    Ok(())
}

#[test]
fn such_a_law_is_fitted_from_a_poor_guess() -> Result<()> {
    for (truth, guess) in [(5.7, 1.0), (5.7, 100.0), (900.0, 5.0)] {
        let h = truth + 12.0;
        let times = (0..30).map(|i| f64::from(i) * 90.0 / h);
        let temperatures = times.clone().map(|t| kelvin(300.0 + 50.0 * (-h * t / 900.0).exp()));
        let body = LumpedBody::new(square_metre(Wind(guess))?, kilograms(1.0), joules_per_kg_k(900.0))?;
        let cooling = Cooling::new(body, breeze()?, Readings::new(times.map(seconds), temperatures)?)?;
        let fitted = LeastSquares::default().fit(&cooling, (H, INITIAL_TEMPERATURE))?.get(H)?.value().value;
        assert!((fitted / truth - 1.0).abs() < 1e-4, "{fitted} in time, for {truth}");

        let row = |excess: f64| SteadyReading::new(watts(h * excess), kelvin(300.0 + excess));
        let balance = SteadyBalance::new(square_metre(Wind(guess))?, breeze()?)?;
        let rows = SteadyModel::new(balance, [row(10.0)?, row(20.0)?, row(40.0)?])?;
        let fitted = LeastSquares::default().fit(&rows, H)?.get(H)?.value().value;
        assert!((fitted / truth - 1.0).abs() < 1e-4, "{fitted} at rest, for {truth}");
    }
    Ok(())
}

/// The power that holds a body at each of several temperatures.
#[derive(Debug)]
struct Thermostat {
    exchange: Exchange,
    temperatures: Vec<f64>,
    powers: Vec<f64>,
}

impl Model for Thermostat {
    fn parameters(&self) -> &[Parameter] {
        self.exchange.parameters()
    }
    fn observations(&self) -> &[f64] {
        &self.powers
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let losses = self.exchange.at(values)?;
        self.temperatures.iter().map(|&surface| losses.total(surface, losses.fluid_temperature)).collect()
    }
}

#[test]
fn a_users_model_on_the_surface_losses_is_fitted() -> Result<()> {
    let temperatures = vec![320.0, 400.0, 500.0, 650.0];
    let power = |t: &f64| 8.0 * (t - 300.0) + 0.6 * 5.670_374_419e-8 * (t.powi(4) - 300f64.powi(4));
    let powers = temperatures.iter().map(power).collect();
    let exchange = Exchange::new(&square_metre(ConstantH::default())?.with_emissivity(0.5)?, &breeze()?)?;
    let model = Thermostat { exchange, temperatures, powers };
    let estimate = LeastSquares::default().fit(&model, (H, EMISSIVITY))?;
    let surface = model.exchange.surface(&estimate.values())?;
    assert!((surface.emissivity() - 0.6).abs() < 1e-5);
    assert!((surface.convection().parameters()[0].value - 8.0).abs() < 1e-4);
    assert_eq!(model.exchange.ambient(&estimate.values())?, breeze()?);
    Ok(())
}

/// A shape that borrows its edge, and is not `Clone`.
#[derive(Debug)]
struct Cube<'a>(&'a f64);

impl Geometry for Cube<'_> {
    fn area(&self) -> Area {
        square_meters(6.0 * self.0 * self.0)
    }
    fn volume(&self) -> Volume {
        cubic_meters(self.0.powi(3))
    }
}

#[test]
#[expect(clippy::needless_borrows_for_generic_args, reason = "the borrows are what is tested")]
fn shapes_laws_and_fluids_can_be_borrowed() -> Result<()> {
    fn describe(shape: impl Geometry, law: impl Convection, fluid: impl Fluid) -> (f64, usize, String) {
        (shape.area().value, law.parameters().len(), fluid.name().to_owned())
    }
    let plate = Plate::vertical(meters(0.5), meters(2.0), millimeters(1.0))?;
    assert_eq!(describe(&plate, &Wind(1.0), &Water), (2.0, 1, Water.name().to_owned()));
    let balance = SteadyBalance::new(&plate, kelvin(300.0))?;
    assert_eq!(balance.surface().geometry().parameters(), plate.parameters());
    let edge = 2.0;
    let surface = Surface::new(&Cube(&edge));
    assert_eq!(surface.geometry().area().value, 24.0);
    assert_eq!(format!("{:?}", surface.geometry()), "Cube(2.0)");
    Ok(())
}

#[test]
fn a_law_that_was_never_stated_is_a_placeholder() -> Result<()> {
    let bare = Surface::new(Sphere::new(meters(1.0))?);
    assert!(bare.convection().is_placeholder());
    assert!(!bare.with_convection(ConstantH::new(watts_per_m2_k(10.0))?).convection().is_placeholder());
    Ok(())
}

/// A lump's balance behind a type that offers only its surface, and a copy under another law.
#[derive(Debug)]
struct Plain(Box<dyn heatlab::ThermalModel>);

impl Model for Plain {
    fn parameters(&self) -> &[Parameter] {
        self.0.parameters()
    }
    fn observations(&self) -> &[f64] {
        self.0.observations()
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.0.predict(values)
    }
    fn accuracy(&self) -> f64 {
        self.0.accuracy()
    }
}

impl heatlab::ThermalModel for Plain {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<heatlab::SurfaceRun>> {
        self.0.surfaces(values)
    }
    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn heatlab::ThermalModel>> {
        Some(Box::new(Self(self.0.with_law(law)?)))
    }
}

/// The powers are computed for h = 1.9 ΔT^¼ and an emissivity of 0.05.
#[test]
fn a_model_that_takes_another_law_has_its_emissivity_checked() -> Result<()> {
    let mut rows = Vec::new();
    for excess in (2..30).map(|i| 10.0 * f64::from(i)) {
        let surface = 300.0 + excess;
        let radiated = 0.05 * 5.670_374_419e-8 * (surface.powi(4) - 300f64.powi(4));
        rows.push(SteadyReading::new(watts(1.9 * excess.powf(1.25) + radiated), kelvin(surface))?);
    }
    let balance =
        SteadyBalance::new(square_metre(ConstantH::default())?.with_emissivity(0.5)?, kelvin(300.0))?;
    let model = Plain(Box::new(SteadyModel::new(balance, rows)?));
    let estimate = LeastSquares::default().fit(&model, (H, EMISSIVITY))?;
    assert!(estimate.is_determined(), "{estimate}");
    assert!(!heatlab::Analysis::new(model, estimate)?.estimate().parameters()[1].is_determined());
    Ok(())
}
