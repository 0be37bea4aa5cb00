//! Every shape, law, model and method goes with every other, a user's own included. The readings come from the
//! balance written out here, so the truth is known.

use std::sync::Arc;

use heatlab::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

/// A shape that the library does not have: a ring, which the air sees as a long horizontal cylinder.
#[derive(Debug)]
struct Ring {
    radius: Length,
    wire: Length,
}

impl Geometry for Ring {
    fn area(&self) -> Area {
        2.0 * std::f64::consts::PI.powi(2) * self.radius * self.wire
    }
    fn volume(&self) -> Volume {
        self.area() * self.wire / 4.0
    }
    fn situation(&self, flow: Flow) -> Option<Situation> {
        (flow == Flow::Free).then_some(Situation::HorizontalCylinder { diameter: self.wire })
    }
}

/// A method that the library does not have: along each parameter in turn, jump to the vertex of a parabola.
#[derive(Debug)]
struct Parabolas;

impl FitMethod for Parabolas {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        let mut point = problem.start();
        for k in (0..point.len()).cycle().take(150 * point.len()) {
            let step = 1e-4 * point[k];
            let [below, here, above] = [-step, 0.0, step].map(|shift| {
                let mut moved = point.clone();
                moved[k] += shift;
                problem.cost(&moved)
            });
            point[k] -= step * (above - below) / (2.0 * (above - 2.0 * here + below));
        }
        Ok(Optimum::new(point))
    }
}

/// A shape, and the speed of the air about it.
type ShapeInAir = (Arc<dyn Geometry>, f64);

fn shapes() -> Result<Vec<ShapeInAir>> {
    let (small, large) = (millimeters(20.0), millimeters(200.0));
    let pin = Cylinder::horizontal(small, large)?;
    Ok(vec![
        (Arc::new(Plate::vertical(large, large, small)?), 0.0),
        (Arc::new(Plate::facing_up(large, large, small)?.one_face_exposed()), 0.0),
        (Arc::new(Plate::vertical(large, large, small)?.with_unheated_length(large)?), 4.0),
        (Arc::new(pin), 0.0),
        (Arc::new(Cylinder::vertical(small, large)?), 4.0),
        (Arc::new(Sphere::new(2.0 * small)?), 0.0),
        (Arc::new(Cuboid::new(large, small, small)?), 0.0),
        (Arc::new(Bar::new(BarSection::SquareFaceOn, small, large)?), 8.0),
        (Arc::new(PinBank::new(pin, PinArrangement::Staggered, 2.0 * small, 2.0 * small, 4, 16)?), 4.0),
        (Arc::new(Ring { radius: large, wire: small }), 0.0),
    ])
}

fn methods() -> Result<Vec<Box<dyn FitMethod>>> {
    Ok(vec![
        Box::new(LeastSquares::default()),
        Box::new(Robust::default()),
        Box::new(Grid::default().with_steps(9)),
        Box::new(Bayesian::default().with_draws(1000)),
        Box::new(LogSlope::new(kelvin(ROOM))?),
        Box::new(Parabolas),
    ])
}

/// A law with its factor at some other value than the truth, the factor's name, and h at a factor of 1.
type Law = (Arc<dyn Convection>, &'static str, Box<dyn Fn(f64) -> f64>);

fn laws(shape: &Arc<dyn Geometry>, speed: f64) -> Result<Vec<Law>> {
    let conditions =
        move |y: f64| Conditions::new(kelvin(y), kelvin(ROOM))?.with_velocity(meters_per_second(speed));
    let best = Survey::new(shape, Air, &conditions(350.0)?)?.recommended().correlation.clone();
    let (law, shape) = (CorrelationLaw::new(best, Air), shape.clone());
    Ok(vec![
        (Arc::new(ConstantH::new(watts_per_m2_k(777.0))?), "h", Box::new(|_| 1.0)),
        (
            Arc::new(PowerLaw::new(watts_per_m2_k(777.0), 0.25)?),
            "h",
            Box::new(|y| ((y - ROOM) / 50.0).powf(0.25)),
        ),
        (
            Arc::new(law.clone().with_scale(77.0)?),
            "scale",
            Box::new(move |y| law.coefficient(&shape, &conditions(y).unwrap()).unwrap().h.value),
        ),
    ])
}

fn recover_on(shapes: Vec<ShapeInAir>, size: f64, emissivity: f64, initial: f64) -> Result<()> {
    for (shape, speed) in shapes {
        let ambient = Ambient::new(kelvin(ROOM))?.with_velocity(meters_per_second(speed))?;
        for (law, factor, unit_h) in laws(&shape, speed)? {
            let truth = if factor == "h" { 15.0 * size } else { size };
            let area = shape.area().value;
            let loss = |y: f64| {
                area * (truth * unit_h(y) * (y - ROOM) + emissivity * SIGMA * (y.powi(4) - ROOM.powi(4)))
            };
            let surface = Surface::new(shape.clone()).with_emissivity(emissivity)?.with_convection(law);

            let capacity = shape.volume().value * 2700.0 * 900.0;
            let times = evenly(20, 2.0 * capacity * (initial - ROOM) / loss(initial));
            let curve = integrate(|_, y| -loss(y) / capacity, initial, &times);
            let body =
                LumpedBody::from_density(surface.clone(), kilograms_per_m3(2700.0), joules_per_kg_k(900.0))?;
            let cooling = Cooling::new(body, ambient, readings(&times, &curve))?;
            let rows = curve.iter().step_by(5).map(|&y| SteadyReading::new(watts(loss(y)), kelvin(y)));
            let steady =
                SteadyModel::new(SteadyBalance::new(surface, ambient)?, rows.collect::<Result<Vec<_>>>()?)?;

            for method in methods()? {
                let what = (&shape, factor, &method);
                let estimate = method.fit(&cooling, (factor, INITIAL_TEMPERATURE))?;
                assert_close(estimate.parameters()[0].value.value(), truth, 2e-5, what);
                assert_close(estimate.get(INITIAL_TEMPERATURE)?.value().value, initial, 1e-6, what);
                assert_close(method.fit(&steady, factor)?.parameters()[0].value.value(), truth, 2e-5, what);
            }
        }
    }
    Ok(())
}

/// The profile of a pin with an insulated tip is θ/θb = cosh m(L − x)/cosh mL.
fn recover_on_a_fin(h: f64, base: f64) -> Result<()> {
    let (length, m) = (0.15, (4.0 * h / (200.0 * 0.01f64)).sqrt());
    let at =
        |x: f64| (meters(x), kelvin(ROOM + (base - ROOM) * (m * (length - x)).cosh() / (m * length).cosh()));
    let pin = Fin::pin(meters(0.01), meters(length), watts_per_m_k(200.0))?.with_tip(FinTip::Insulated)?;
    let model = FinModel::new(pin, kelvin(ROOM), evenly(7, length).into_iter().map(at))?;
    for method in methods()? {
        assert_close(method.fit(&model, (H, BASE_TEMPERATURE))?.get(H)?.value().value, h, 2e-5, &method);
    }
    Ok(())
}

#[test]
fn every_law_and_method_recovers_the_truth_on_a_shape_of_ones_own_and_on_a_fin() -> Result<()> {
    let ring = Ring { radius: millimeters(200.0), wire: millimeters(20.0) };
    recover_on(vec![(Arc::new(ring), 0.0)], 1.3, 0.6, 400.0)?;
    recover_on_a_fin(26.0, 400.0)
}

#[test]
#[ignore = "slow unless optimised"]
fn every_shape_law_and_method_recovers_the_truth() -> Result<()> {
    recover_on(shapes()?, 1.3, 0.6, 400.0)
}

proptest! {
    #![proptest_config(Config { cases: 3, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    #[ignore = "a long comparison"]
    fn they_recover_it_at_any_size_emissivity_and_temperature(size in 0.3..3.0, emissivity in 0.0..1.0, initial in 320.0..520.0) {
        recover_on(shapes().unwrap(), size, emissivity, initial).unwrap();
        recover_on_a_fin(20.0 * size, initial).unwrap();
    }
}

#[test]
fn a_method_of_ones_own_inherits_intervals_and_budgets() -> Result<()> {
    let times = evenly(40, 2200.0);
    let model = plate_model(&times, &STOPWATCH.added_to(&plate_curve(|_| 5.3, ROOM, &times), 1));
    let problem = Problem::new(&model, (H, INITIAL_TEMPERATURE))?.with_uncertainty(MASS, kilograms(0.1))?;
    let (own, library) = (Parabolas.solve(&problem)?, LeastSquares::default().solve(&problem)?);
    assert_eq!(own.get(H)?.budget().iter().map(|(name, _)| *name).collect::<Vec<_>>(), ["mass", "scatter"]);
    assert_close(own.interval(H)?[1].value, library.interval(H)?[1].value, 1e-4, "the interval's top");
    Ok(())
}
