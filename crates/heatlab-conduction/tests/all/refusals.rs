//! What is refused, and that no value makes a model panic or give what is not a number.

use heatlab_conduction::{
    ConductingBody, Face, Layer, Layers, LayersModel, PlungeModel, Probe, SeriesSolution, Signal,
};
use heatlab_core::units::*;
use heatlab_core::{ConstantH, CustomShape, PowerLaw, Result, Symmetry, ThermalModel};

use crate::layers::layer;
use crate::support::*;

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn sensor(place: f64) -> Probe {
    let times = even_times(300.0, 40);
    let readings = times.iter().map(|time| kelvin(300.0 + 50.0 * (-time.value / 100.0).exp()));
    Probe::new("T", &times, readings).unwrap().at(meters(place)).unwrap()
}

#[test]
fn a_body_refuses_what_it_cannot_model() {
    let law = ConstantH::new(watts_per_m2_k(10.0)).unwrap();
    let ball = plunge(body(shape(Symmetry::Spherical, 0.01), 1.0, 1e6).with_convection(law), 300.0);
    assert_says(PlungeModel::new(ball.clone(), [sensor(0.011)]), "to 0.01 m at the body's deepest point");
    assert_says(PlungeModel::new(ball.clone(), []), "no sensor");
    assert_says(
        PlungeModel::new(ball.clone().with_start_time(seconds(300.0)).unwrap(), [sensor(0.0)]),
        "before the last",
    );
    assert_says(
        ball.simulate(kelvin(350.0)).unwrap().centre_temperatures(&[2.0, 1.0].map(seconds)),
        "in order",
    );
    let custom = CustomShape::new(square_meters(1.0), cubic_meters(0.1)).unwrap();
    assert_says(
        ConductingBody::new(custom, kilograms(1.0), joules_per_kg_k(1.0), watts_per_m_k(1.0)),
        "use a plate",
    );
    assert_says(SeriesSolution::from_first_eigenvalue(Symmetry::Planar, 1.6), "infinite h");
}

#[test]
fn layers_refuse_what_they_cannot_model() -> Result<()> {
    let wall = Layers::wall(square_meters(1.0))?.with_layer(layer("brick", 0.1, 1.0, 1e6))?;
    let steady = || Probe::steady("T", [kelvin(300.0)])?.at(meters(0.0));
    assert_says(LayersModel::new(wall.clone(), [sensor(0.11)]), "to 0.1 m at the back");
    assert_says(
        LayersModel::new(wall.clone().with_front(Face::heated(watts(1.0)))?, [steady()?]),
        "nothing fixes",
    );
    assert_says(
        wall.clone().with_front(Face::held(kelvin(300.0)).with_convection(constant(5.0))),
        "one or the other",
    );
    assert_says(wall.clone().with_back(Face::convecting(constant(5.0)))?.solve(), "no fluid");
    assert_says(wall.clone().with_sides(Face::convecting(constant(5.0))), "only a rod");
    assert_says(wall.clone().with_layer(layer("brick", 0.1, 1.0, 1e6)), "a name of its own");
    assert_says(Layer::new("front", meters(1.0), watts_per_m_k(1.0)), "another name");
    let two_rows = Face::held(Signal::rows([300.0, 310.0].map(kelvin))?);
    assert_says(LayersModel::new(wall.clone().with_front(two_rows)?, [steady()?]), "2 rows");
    let foil = Layer::new("foil", meters(1e-4), watts_per_m_k(200.0))?;
    assert_says(LayersModel::new(wall.with_layer(foil)?, [sensor(0.0)]), "stores no heat");
    Ok(())
}

fn assert_survives_any_value(model: &impl ThermalModel) {
    for (j, parameter) in model.parameters().iter().enumerate() {
        for extreme in [f64::NAN, f64::INFINITY, -1e9, -1.0, 0.0, 1e-25, 1e-6, 1e9, 1e29] {
            let mut point = values(model, &[]);
            point[j] = extreme;
            if let Ok(predicted) = model.predict(&point) {
                assert!(predicted.iter().all(|value| value.is_finite()), "{} = {extreme}", parameter.name);
            }
            for derived in model.derived(&point).unwrap_or_default() {
                assert!(!derived.value.is_nan(), "{} with {} = {extreme}", derived.name, parameter.name);
            }
        }
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn no_value_gives_a_panic_or_what_is_not_a_number() -> Result<()> {
    let law = PowerLaw::new(watts_per_m2_k(10.0), 0.25)?;
    let can = heatlab_core::Cylinder::horizontal(meters(0.02), meters(0.05))?;
    let heated =
        plunge(body(can, 10.0, 1e6).with_convection(law), 300.0).with_heater(watts(1.0), 1.0, watts(0.0))?;
    assert_survives_any_value(&PlungeModel::new(heated, [sensor(0.005)])?);

    let tube = Layers::tube(meters(0.02), meters(1.0))?
        .with_layer(layer("steel", 0.002, 50.0, 3e6))?
        .with_layer(layer("wool", 0.002, 0.1, 1e5))?
        .with_front(Face::heated(watts(5.0)))?
        .with_back(Face::convecting(constant(10.0)))?
        .with_ambient(kelvin(300.0))?;
    assert_survives_any_value(&LayersModel::new(tube.clone(), [sensor(0.003)])?);
    assert_survives_any_value(&LayersModel::new(
        tube,
        [Probe::steady("T", [kelvin(310.0)])?.at(meters(0.003))?],
    )?);
    Ok(())
}
