//! From a model built in code to its report, with no case file.

use std::error::Error as _;

use heatlab::prelude::*;
use heatlab::{Analysis, ThermalModel};
use heatlab_lab::heatlab_data::{ReadOptions, Role, Selection, Table};
use heatlab_lab::{CaseResult, Results};

/// A thermometer put into a bath at 80 °C from a room at 20 °C.
#[derive(Debug)]
struct Thermometer {
    parameters: [Parameter; 1],
    times: Vec<f64>,
    readings: Vec<f64>,
}

impl Model for Thermometer {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn observations(&self) -> &[f64] {
        &self.readings
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        Ok(self.times.iter().map(|t| 353.15 - 60.0 * (-t / values[0]).exp()).collect())
    }

    fn times(&self) -> Option<&[f64]> {
        Some(&self.times)
    }
}

impl ThermalModel for Thermometer {
    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        Ok(vec![Parameter::new(Key::new("half_time"), seconds(values[0] * std::f64::consts::LN_2))])
    }
}

/// Computed: the gap halves every 10 s, and the readings are rounded to 0.1 K.
const LOG: &str = "Time (s),Temperature (°C)\n0,20\n10,50\n20,65\n30,72.5\n40,76.3\n50,78.1\n60,79.1\n";

/// One function whose `?` meets the errors of all three crates.
fn report(log: &str, temperature: &str) -> heatlab_lab::Result<Results> {
    let selection = Selection::new().detect(Role::Time).column(Role::Temperature, temperature);
    let columns = Table::from_bytes(log, &ReadOptions::default())?.extract(&selection)?;
    let model = Thermometer {
        parameters: [Parameter::new(TIME_CONSTANT, seconds(5.0)).positive()],
        times: columns.time.iter().flat_map(|time| &time.values).map(|time| time.value).collect(),
        readings: columns.temperatures[0].values.iter().map(|reading| reading.value).collect(),
    };
    let estimate = LeastSquares::default().fit(&model, TIME_CONSTANT)?;
    Ok(Results::new([CaseResult::from_analysis("A thermometer <b>", Analysis::new(model, estimate)?)]))
}

#[test]
fn a_model_of_ones_own_gets_the_whole_report() {
    let results = report(LOG, "Temperature").unwrap();
    let (_, result) = results.reduced().next().unwrap();
    let [low, high] = result.derived["half_time"].interval.map(Option::unwrap);
    assert!(low < 10.0 && 10.0 < high && high - low < 0.1);

    let html = results.to_html();
    assert!(html.contains("A thermometer &lt;b&gt;") && html.contains("14.42") && html.contains("Residuals"));
    assert!(html.matches("<svg").count() >= 2);
    assert_eq!(Results::from_json(&results.to_json()).unwrap().to_json(), results.to_json());
}

#[test]
fn a_library_model_built_in_code_is_compared_with_the_textbook() -> heatlab_lab::Result<()> {
    let churchill = CorrelationLaw::new(Catalogue::get("sphere-free-churchill")?, Air);
    let ball = LumpedBody::new(Sphere::new(millimeters(30.0))?, grams(126.0), joules_per_kg_k(385.0))?;
    let run = Transient::new(ball.clone().with_convection(churchill), celsius(20.0))?
        .simulate(celsius(90.0), minutes(60.0))?;
    let times: Vec<Time> = (0..=30).map(|i| minutes(2.0 * f64::from(i))).collect();
    let temperatures = times.iter().map(|&time| run.temperature(time)).collect::<Result<Vec<_>>>()?;
    let cooling = Cooling::new(ball, celsius(20.0), Readings::new(&times, temperatures)?)?;
    let estimate = LeastSquares::default().fit(&cooling, (H, INITIAL_TEMPERATURE))?;

    let result = CaseResult::from_analysis("A ball", Analysis::new(cooling, estimate)?)?;
    assert!((result.correlations["sphere-free-churchill"].scale.as_ref().unwrap().value - 1.0).abs() < 1e-3);
    assert!(result.explanations[0].effects.contains(&"h-growth".to_owned()));
    assert_eq!(result.findings, result.analysis().unwrap().findings());
    assert!(Results::new([Ok(result)]).to_html().contains("Churchill"));
    Ok(())
}

#[test]
fn an_error_of_either_crate_is_the_source() {
    let of_data = report(LOG, "Probe").unwrap_err();
    assert!(of_data.source().unwrap().is::<heatlab_lab::heatlab_data::Error>());

    let of_physics = heatlab_lab::Error::from(Sphere::new(meters(-1.0)).unwrap_err());
    assert!(matches!(of_physics.source().unwrap().downcast_ref(), Some(Error::InvalidValue { .. })));
    assert!(matches!(Error::from(of_physics), Error::InvalidValue { .. }));
}

#[test]
fn its_report_lists_the_readings_and_names_no_method() {
    let results = report(LOG, "Temperature").unwrap();
    assert!(results.to_html().contains(">76.3<"));
    assert!(results.to_text(false).contains("Fitted to 7 rows"));
}

#[test]
fn a_files_error_passes_into_the_librarys() {
    fn read() -> Result<Table> {
        Ok(Table::from_bytes("", &ReadOptions::default())?)
    }
    assert!(matches!(read(), Err(Error::InvalidReadings(_))));
}

#[test]
fn a_time_that_is_not_a_number_is_refused() -> Result<()> {
    let mut model = Thermometer {
        parameters: [Parameter::new(TIME_CONSTANT, seconds(5.0)).positive()],
        times: vec![0.0, 10.0, 20.0],
        readings: vec![293.15, 323.15, 338.15],
    };
    let estimate = LeastSquares::default().fit(&model, TIME_CONSTANT)?;
    model.times[1] = f64::NAN;
    assert!(Analysis::new(model, estimate).unwrap_err().to_string().contains("a reading's time"));
    Ok(())
}
