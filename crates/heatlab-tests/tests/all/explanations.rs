//! Each effect is planted in computed readings, and must be named at its planted size.

use heatlab::prelude::*;
use heatlab::random::Random;
use heatlab::{Analysis, Circumstances, Effect, Explanations, Rival, Standing, ThermalModel, Verdict};

use crate::rigs::{Rig, Shape, with_noise};
use crate::support::*;

fn analysed(rig: &Rig) -> Result<Analysis> {
    rig.analysis(&with_noise(&rig.curve().0, &mut Random::new(1, 0)))
}

fn explanations(analysis: &Analysis) -> &Explanations {
    analysis.explanations().expect("a body in time has rivals")
}

fn under_a_fan() -> Rig {
    Rig::perfect(Shape::Sphere, 55.0, 60.0)
}

#[test]
fn a_perfect_rig_gets_one_line() -> Result<()> {
    let analysis = analysed(&under_a_fan())?;
    let found = explanations(&analysis);
    assert_eq!(found.verdict(), Verdict::Suffices);
    assert_eq!(found.tried()[0].effects, []);
    assert!(found.tried().iter().any(|explanation| explanation.standing == Standing::SetAside));
    assert!(
        found.to_string().starts_with("The stated model suffices") && !found.to_string().contains('\n'),
        "{found}"
    );
    Ok(())
}

#[test]
fn each_effect_is_named_at_its_size_and_the_stated_result_is_unchanged() -> Result<()> {
    let still = Rig::perfect(Shape::Cylinder, 9.0, 60.0);
    let duration = 2.5 * under_a_fan().time_constant();
    let planted = [
        (Rig { lag: 15.0, ..under_a_fan() }, Effect::SENSOR_LAG, Some(("sensor_lag", 15.0))),
        (Rig { offset: 2.0, ..under_a_fan() }, Effect::FLUID_OFFSET, Some(("fluid_temperature", 297.0))),
        (Rig { drift: -3.0, ..under_a_fan() }, Effect::FLUID_DRIFT, Some(("fluid_drift", -3.0 / duration))),
        (Rig { exponent: 0.25, ..still }, Effect::H_GROWTH, Some(("exponent", 0.25))),
        (Rig { conductivity: Some(1.0), ..under_a_fan() }, Effect::CONDUCTION, None),
    ];
    for (rig, effect, size) in planted {
        let (curve, mean_h) = rig.curve();
        let taken = with_noise(&curve, &mut Random::new(1, 0));
        let analysis = rig.analysis(&taken)?;
        let found = explanations(&analysis);
        assert_eq!(found.verdict(), Verdict::Explained, "{analysis}");
        let named =
            found.plausible().find(|explanation| explanation.effects == [effect]).expect("it is plausible");
        if let Some((name, truth)) = size {
            let fitted = named.parameters.iter().find(|parameter| parameter.name == name).unwrap();
            assert_close(fitted.value, truth, if truth > 200.0 { 0.001 } else { 0.1 }, name);
        }
        let across = &found.across()[0];
        assert!(across.interval[0] < mean_h && mean_h < across.interval[1], "{mean_h}: {analysis}");
        assert_eq!(across.is_run_mean, effect == Effect::H_GROWTH);

        let alone = LeastSquares::default().fit(&rig.model(&taken)?, (H, INITIAL_TEMPERATURE))?;
        assert_eq!(analysis.estimate().interval(H)?, alone.interval(H)?);
    }
    Ok(())
}

#[test]
fn findings_point_to_the_explanation_and_do_not_contradict_it() -> Result<()> {
    // A slow probe starts flat, as a lead-in does, and its first readings stand apart from the curve.
    let analysis = analysed(&Rig { lag: 40.0, ..under_a_fan() })?;
    assert_eq!(codes(analysis.findings()), [FindingCode::ModelMisfit], "{analysis}");
    assert!(analysis.findings()[0].message.contains("a slow sensor"), "{analysis}");
    Ok(())
}

#[test]
fn several_explanations_come_with_the_measurements_that_tell_them_apart() -> Result<()> {
    // Over one time constant, a warmer room and a warming room bend the curve alike.
    let analysis = analysed(&Rig { offset: 4.0, span: 1.0, count: 60, ..under_a_fan() })?;
    let said = explanations(&analysis).to_string();
    assert!(said.contains("a fluid at") && said.contains("a fluid that warms"), "{said}");
    assert!(
        said.contains(Effect::FLUID_OFFSET.test()) && said.contains(Effect::FLUID_DRIFT.test()),
        "{said}"
    );
    Ok(())
}

#[test]
fn where_none_fits_that_is_said() -> Result<()> {
    let rig = under_a_fan();
    let mut taken = with_noise(&rig.curve().0, &mut Random::new(1, 0));
    // A door is open for a while.
    for (row, reading) in taken.iter_mut().enumerate() {
        *reading -= 3.0 * (-((row as f64 - 120.0) / 15.0).powi(2)).exp();
    }
    let analysis = rig.analysis(&taken)?;
    let found = explanations(&analysis);
    assert_eq!(found.verdict(), Verdict::Unexplained);
    assert!(found.to_string().starts_with("None of the") && found.across().is_empty(), "{found}");
    Ok(())
}

/// h is proportional to the specific heat, so 2 % in that is 3.92 % in the interval.
#[test]
fn stated_uncertainties_enter_the_interval_across_models() -> Result<()> {
    let rig = Rig { exponent: 0.25, ..Rig::perfect(Shape::Sphere, 9.0, 60.0) };
    let model = rig.model(&with_noise(&rig.curve().0, &mut Random::new(1, 0)))?;
    let problem = Problem::new(&model, (H, INITIAL_TEMPERATURE))?
        .with_uncertainty(SPECIFIC_HEAT, joules_per_kg_k(18.0))?;
    let estimate = LeastSquares::default().solve(&problem)?;
    let analysis = Analysis::new(model.clone(), estimate.clone())?;
    let across = &explanations(&analysis).across()[0];
    assert_close((across.interval[1] - across.interval[0]) / 2.0 / across.value, 0.0392, 0.03, "half-width");

    assert!(Diagnosis::default().without_explanations().analyse(model, estimate)?.explanations().is_none());
    Ok(())
}

#[test]
fn steady_rows_get_a_heater_loss() -> Result<()> {
    let ambient = Ambient::new(kelvin(ROOM))?.with_velocity(meters_per_second(3.0))?;
    let balance = SteadyBalance::new(Sphere::new(meters(0.05))?, ambient)?;
    let conductance = 35.0 * std::f64::consts::PI * 0.05 * 0.05;
    let powers: Vec<f64> = evenly(8, 14.0).iter().map(|power| power + 3.0).collect();
    let curve: Vec<f64> = powers.iter().map(|power| ROOM + (power - 0.8) / conductance).collect();
    let taken = STOPWATCH.added_to(&curve, 1);
    let rows = powers.iter().zip(taken).map(|(&power, y)| SteadyReading::new(watts(power), kelvin(y)));
    let model = SteadyModel::new(balance, rows.collect::<Result<Vec<_>>>()?)?;
    let estimate = LeastSquares::default().fit(&model, H)?;
    let analysis = Analysis::new(model, estimate)?;
    let found = explanations(&analysis);
    assert!(found.plausible().any(|explanation| explanation.effects == [Effect::HEATER_LOSS]), "{analysis}");
    assert!(found.across()[0].interval[0] < 35.0 && 35.0 < found.across()[0].interval[1], "{analysis}");
    Ok(())
}

const SLOPE: Key<f64> = Key::new("slope");
const BEND: Key<f64> = Key::new("bend");
const CURVATURE: Effect = Effect::new("curvature", "a bend", "read a third position");

/// A user's own profile along a bar, which offers a rival that bends.
#[derive(Debug, Clone)]
struct Profile {
    parameters: [Parameter; 2],
    readings: Vec<f64>,
}

impl Model for Profile {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }
    fn observations(&self) -> &[f64] {
        &self.readings
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        Ok(evenly(self.readings.len(), 1.0)
            .iter()
            .map(|x| ROOM + values[0] * x + values[1] * x * x)
            .collect())
    }
}

impl ThermalModel for Profile {
    fn rivals(&self, _values: &[f64], _circumstances: &Circumstances) -> Vec<Rival> {
        vec![Rival::new(CURVATURE, self.clone(), [self.parameters[1].clone().within(-20.0, 20.0)])]
    }
}

#[test]
fn a_users_own_model_can_offer_rivals() -> Result<()> {
    let curve: Vec<f64> = evenly(12, 1.0).iter().map(|x| ROOM + 30.0 * x + 6.0 * x * x).collect();
    let parameters = [Parameter::new(SLOPE, 10.0), Parameter::new(BEND, 0.0).typically(1.0)];
    let model = Profile { parameters, readings: STOPWATCH.added_to(&curve, 1) };
    let estimate = LeastSquares::default().fit(&model, SLOPE)?;
    let analysis = Analysis::new(model, estimate)?;
    let found = explanations(&analysis);
    assert!(found.to_string().contains("They fit a bend"), "{found}");
    assert!(found.across()[0].interval[0] < 30.0 && 30.0 < found.across()[0].interval[1], "{found}");
    Ok(())
}

/// A power law cannot follow radiation to a small ΔT, so without this effect the fluid would be blamed.
#[test]
fn a_combined_h_in_still_air_is_explained_by_radiation() -> Result<()> {
    let still = Rig::perfect(Shape::Sphere, 8.0, 130.0);
    let rig = Rig { exponent: 0.22, emissivity: 0.85, is_combined: true, ..still };
    let analysis = analysed(&rig)?;
    let found = explanations(&analysis);
    assert_eq!(found.tried()[0].effects, [Effect::H_GROWTH, Effect::RADIATION], "{analysis}");
    assert_close(found.across()[0].value, rig.curve().1, 0.003, "the mean combined h");
    Ok(())
}

#[test]
fn a_thick_body_read_from_mid_run_started_earlier() -> Result<()> {
    const SKIPPED: usize = 12;
    let rig = Rig { conductivity: Some(0.3), ..under_a_fan() };
    let taken = with_noise(&rig.curve().0, &mut Random::new(1, 0));
    let window = readings(&rig.times()[SKIPPED..], &taken[SKIPPED..]);
    let lump = Cooling::from_transient(rig.model(&taken)?.transient().clone(), window)?;
    let model = lump.conducting(watts_per_m_k(0.3))?;
    let estimate = LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE))?;
    let diagnosis = Diagnosis::default().with_whole_record(seconds(0.0), [kelvin(295.0), kelvin(356.0)]);
    let analysis = diagnosis.analyse(model, estimate)?;
    let found = explanations(&analysis);
    assert_eq!(found.tried()[0].effects, [Effect::EARLIER_START], "{analysis}");
    assert_close(found.across()[0].value, 55.0, 0.01, "h");
    Ok(())
}

/// The profile is θ/θb = cosh m(L − x)/cosh mL, in air that is 2 K warmer than stated.
#[test]
fn a_fins_offset_is_found_with_its_base_refitted() -> Result<()> {
    let m = (4.0 * 30.0 / (110.0 * 0.012f64)).sqrt();
    let positions = evenly(11, 0.3);
    let at = |&x: &f64| (meters(x), kelvin(ROOM + 2.0 + 60.0 * (m * (0.3 - x)).cosh() / (m * 0.3).cosh()));
    let pin = Fin::pin(meters(0.012), meters(0.3), watts_per_m_k(110.0))?.with_tip(FinTip::Insulated)?;
    let breeze = Ambient::new(kelvin(ROOM))?.with_velocity(meters_per_second(1.0))?;
    let model = FinModel::new(pin, kelvin(ROOM), positions.iter().map(at))?.with_ambient(breeze)?;
    let estimate = LeastSquares::default().fit(&model, (H, BASE_TEMPERATURE))?;
    let analysis = Analysis::new(model, estimate)?;
    let offset = analysis.findings().iter().find(|finding| finding.code == FindingCode::TemperatureOffset);
    assert_close(offset.and_then(|finding| finding.value).unwrap(), 2.0, 1e-3, "the offset");
    Ok(())
}
