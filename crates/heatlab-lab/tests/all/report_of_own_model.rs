//! A model that heatlab has never seen gets the shared views.

use heatlab::prelude::*;
use heatlab::{Analysis, Channel, ThermalModel};
use heatlab_lab::{CaseResult, Results};

const START: Key<Temperature> = Key::new("start");
const SETTLING: Key<Time> = Key::new("settling");

/// Two probes that settle to 293.15 K, the second half as fast as the first.
#[derive(Debug)]
struct Probes {
    parameters: [Parameter; 2],
    channels: [Channel; 2],
    times: Vec<f64>,
    readings: Vec<f64>,
}

impl Model for Probes {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn observations(&self) -> &[f64] {
        &self.readings
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let slowness = |reading: usize| if self.channels[0].readings.contains(&reading) { 1.0 } else { 2.0 };
        let at = |(i, time): (usize, &f64)| {
            293.15 + (values[0] - 293.15) * (-time / (slowness(i) * values[1])).exp()
        };
        Ok(self.times.iter().enumerate().map(at).collect())
    }

    fn sampling(&self) -> Sampling<'_> {
        Sampling::Channels(&self.channels)
    }

    fn times(&self) -> Option<&[f64]> {
        Some(&self.times)
    }
}

impl ThermalModel for Probes {
    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        Ok(vec![Parameter::new(Key::new("half_life"), seconds(values[1] * std::f64::consts::LN_2))])
    }
}

/// The readings are computed for 80 °C and 100 s, whose half-life is 69.3 s.
#[test]
fn each_sensor_its_residuals_the_derived_values_and_the_region_are_shown() {
    let mut model = Probes {
        parameters: [
            Parameter::new(START, celsius(70.0)),
            Parameter::new(SETTLING, seconds(80.0)).positive(),
        ],
        channels: [Channel::new("thin <probe>", 0..60), Channel::new("thick", 60..120)],
        times: (0..120).map(|i| 5.0 * f64::from(i % 60)).collect(),
        readings: Vec::new(),
    };
    let exact = model.predict(&[353.15, 100.0]).unwrap();
    model.readings = exact.into_iter().map(|reading| (reading * 50.0).round() / 50.0).collect();
    let estimate = LeastSquares::default().fit(&model, (START, SETTLING)).unwrap();
    let result = CaseResult::from_analysis("Two probes", Analysis::new(model, estimate).unwrap());
    let files = Results::new([result]).report_files();
    let text = |name: &str| {
        let (_, bytes) = files.iter().find(|(found, _)| found == name).expect(name);
        String::from_utf8(bytes.clone()).unwrap()
    };

    let html = text("report.html");
    // By its name, `start` is no temperature; by its type it is.
    let start = html.split("<td>Start</td><td>").nth(1).unwrap().split('<').next().unwrap();
    assert!(start.ends_with("°C") && (start[..5].parse::<f64>().unwrap() - 80.0).abs() < 0.02, "{start}");
    assert!(html.contains("<td>Half life</td><td>69.3"), "{html}");
    for plot in ["fit.svg", "residuals.svg"] {
        assert!(text(plot).contains(">thin &lt;probe&gt;<") && text(plot).contains(">thick<"), "{plot}");
    }
    assert_eq!(text("fit.svg").matches("fill-opacity").count(), 2, "a band for each sensor");
    assert!(text("confidence-region.svg").contains("95 % region"));
    assert!(text("fitted-readings.csv").contains("\nthick,61,0.0,"));
}
