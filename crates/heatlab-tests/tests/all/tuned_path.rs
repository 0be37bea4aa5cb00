//! The fast way to a fit gives what the plain way gives, in few evaluations.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use heatlab::NormalEquations;
use heatlab::prelude::*;
use heatlab_core::BlockSums;

use crate::support::*;

/// Predictions alone, from the general solver at its tightest: no power series, sensitivities, fused sums or guess.
#[derive(Debug)]
struct Plain<'a>(&'a Cooling);

impl Model for Plain<'_> {
    fn parameters(&self) -> &[Parameter] {
        self.0.parameters()
    }
    fn observations(&self) -> &[f64] {
        self.0.observations()
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let trajectory = self.0.trajectory(values)?;
        self.0.readings().times().map(|time| Ok(trajectory.temperature(time)?.value)).collect()
    }
    fn accuracy(&self) -> f64 {
        1e-11
    }
    fn sampling(&self) -> Sampling<'_> {
        Sampling::TimeSeries
    }
}

/// Counts the passes over the readings, and refuses to store them.
#[derive(Debug)]
struct Counted<'a>(&'a Cooling, AtomicUsize);

impl Model for Counted<'_> {
    fn parameters(&self) -> &[Parameter] {
        self.0.parameters()
    }
    fn observations(&self) -> &[f64] {
        self.0.observations()
    }
    fn predict(&self, _: &[f64]) -> Result<Vec<f64>> {
        panic!("the tuned path stores no predictions")
    }
    fn start(&self, values: &mut [f64], free: &[usize]) {
        self.0.start(values, free);
    }
    fn accuracy(&self) -> f64 {
        self.0.accuracy()
    }
    fn sampling(&self) -> Sampling<'_> {
        self.0.sampling()
    }
    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        self.1.fetch_add(1, Relaxed);
        self.0.normal_equations(values, free, weights)
    }
    fn block_sums(&self, values: &[f64], free: &[usize], ends: &[usize]) -> Result<BlockSums> {
        self.1.fetch_add(1, Relaxed);
        self.0.block_sums(values, free, ends)
    }
    fn visit_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        self.1.fetch_add(1, Relaxed);
        self.0.visit_residuals(values, visit)
    }
}

/// Noisy readings of the plate under each kind of model, with the name of the law's factor.
fn models(count: usize) -> Result<Vec<(&'static str, Cooling, &'static str)>> {
    let times = evenly(count, 2200.0);
    let transient = |law: Box<dyn Convection>| Transient::new(plate().with_convection(law), kelvin(ROOM));
    let constant = transient(Box::new(ConstantH::new(watts_per_m2_k(5.3))?))?;
    let heater = Heater::switched([(seconds(300.0), watts(200.0)), (seconds(1200.0), watts(0.0))])?;
    let air = readings(&times, &DRIFT_UNDER_NOISE.added_to(&vec![ROOM; count], 2));
    let kinds = [
        ("constant", constant.clone(), "h"),
        ("power law", transient(Box::new(PowerLaw::new(watts_per_m2_k(6.0), 0.25)?))?, "h"),
        (
            "correlation",
            transient(Box::new(CorrelationLaw::named("plate-vertical-churchill-chu", Air)?))?,
            "scale",
        ),
        ("heated", constant.clone().with_heater(heater), "h"),
        ("logged air", constant.with_fluid_temperature(air)?, "h"),
    ];
    let model = |(name, transient, factor): (_, Transient, _)| {
        let course = transient.simulate(kelvin(353.75), seconds(2200.0))?;
        let curve =
            times.iter().map(|&t| Ok(course.temperature(seconds(t))?.value)).collect::<Result<Vec<_>>>()?;
        Ok((name, Cooling::from_transient(transient, readings(&times, &LOGGER.added_to(&curve, 1)))?, factor))
    };
    kinds.into_iter().map(model).collect()
}

fn assert_agrees_with_the_plain_path(counts: &[usize]) -> Result<()> {
    for &count in counts {
        for (name, model, factor) in models(count)? {
            let tuned = LeastSquares::default().fit(&model, (factor, INITIAL_TEMPERATURE))?;
            let plain = LeastSquares::default().fit(&Plain(&model), (factor, INITIAL_TEMPERATURE))?;
            for (a, b) in tuned.parameters().iter().zip(plain.parameters()) {
                assert_close(a.value.value(), b.value.value(), 1e-6, (name, count, &a.name));
                assert_close(a.value.uncertainty(), b.value.uncertainty(), 1e-3, (name, count, &a.name));
            }
        }
    }
    Ok(())
}

#[test]
fn it_agrees_with_the_plain_path_to_a_millionth() -> Result<()> {
    assert_agrees_with_the_plain_path(&[13])
}

#[test]
#[ignore = "slow unless optimised"]
fn it_agrees_with_the_plain_path_on_long_records() -> Result<()> {
    assert_agrees_with_the_plain_path(&[1000, 20_000])
}

#[test]
fn a_few_states_are_those_of_the_whole_trajectory() -> Result<()> {
    for (name, model, _) in models(1000)? {
        let (values, times) =
            (Parameter::values(model.parameters()), [2200.0, 0.0, 777.7, 777.8].map(seconds));
        let whole = model.trajectory(&values)?;
        for (time, (_, state)) in times.into_iter().zip(model.states(&values, &times)?) {
            assert_eq!(state, whole.state(time)?, "{name}");
        }
        assert!(model.states(&values, &[seconds(2201.0)]).is_err());
    }
    Ok(())
}

/// Two or three passes to find the optimum, and one for the residuals.
#[test]
#[ignore = "slow unless optimised"]
fn a_fit_with_its_intervals_takes_few_passes() -> Result<()> {
    for count in [13, 1000, 20_000] {
        for (name, model, factor) in models(count)? {
            let counted = Counted(&model, AtomicUsize::new(0));
            LeastSquares::default().fit(&counted, (factor, INITIAL_TEMPERATURE))?;
            // A logged input takes one more, for the effect of its noise.
            let most = 3 + usize::from(name != "constant") + usize::from(name == "logged air");
            assert!((2..=most).contains(&counted.1.load(Relaxed)), "{name}, {count}: {:?}", counted.1);
        }
    }
    Ok(())
}

#[test]
fn the_solver_s_steps_follow_the_physics_and_not_the_readings() -> Result<()> {
    #[derive(Debug)]
    struct Tallied(&'static AtomicUsize);
    impl Convection for Tallied {
        fn coefficient(&self, _: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
            self.0.fetch_add(1, Relaxed);
            Ok(Coefficient::new(watts_per_m2_k(2.0 * conditions.difference().value.abs().powf(0.25))))
        }
    }
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    for count in [13, 100_000] {
        let times = evenly(count, 2200.0);
        let curve = LOGGER.added_to(&plate_curve(|excess| 2.0 * excess.powf(0.25), ROOM, &times), 1);
        let model =
            Cooling::new(plate().with_convection(Tallied(&CALLS)), kelvin(ROOM), readings(&times, &curve))?;
        LeastSquares::default().fit(&model, (EMISSIVITY, INITIAL_TEMPERATURE))?;
        let calls = CALLS.swap(0, Relaxed);
        assert!((100..1000).contains(&calls), "{count} readings took {calls} calls of the law");
    }
    Ok(())
}
