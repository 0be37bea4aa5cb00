//! The shared solver, against closed forms and a plain Runge-Kutta integration.

use approx::assert_abs_diff_eq;
use heatlab_core::ParameterRole;
use heatlab_core::units::*;
use heatlab_network::Signal;
use heatlab_network::solver::End::{Input, Node};
use heatlab_network::solver::{Flow, Level, Output, Shape, System, Timeline};

const SIGMA: f64 = STEFAN_BOLTZMANN.value;

fn nodes(count: usize) -> Vec<Output> {
    (0..count).map(|node| vec![(Node(node), 1.0)]).collect()
}

fn evenly(rows: usize, end: f64) -> Vec<f64> {
    (0..rows).map(|row| end * row as f64 / (rows - 1) as f64).collect()
}

fn radiation(area: f64) -> impl Fn(f64, f64) -> heatlab_core::Result<Flow> {
    move |a, b| {
        let strength = SIGMA * area;
        Ok(Flow {
            heat: strength * (a.powi(4) - b.powi(4)),
            slope_from: 4.0 * strength * a.powi(3),
            slope_to: 4.0 * strength * b.powi(3),
        })
    }
}

fn free_convection(factor: f64) -> impl Fn(f64, f64) -> heatlab_core::Result<Flow> {
    move |a, b| {
        let conductance = factor * (a - b).abs().powf(0.25);
        Ok(Flow { heat: conductance * (a - b), slope_from: 1.25 * conductance, slope_to: 1.25 * conductance })
    }
}

/// The classical fourth-order method, with `steps` steps from each time to the next.
fn runge_kutta(
    slope: impl Fn(f64, &[f64]) -> Vec<f64>,
    initial: &[f64],
    times: &[f64],
    steps: usize,
) -> Vec<Vec<f64>> {
    let moved = |y: &[f64], h: f64, k: &[f64]| y.iter().zip(k).map(|(y, k)| y + h * k).collect::<Vec<_>>();
    let mut states = vec![initial.to_vec()];
    for pair in times.windows(2) {
        let h = (pair[1] - pair[0]) / steps as f64;
        let mut y = states[states.len() - 1].clone();
        for step in 0..steps {
            let t = pair[0] + h * step as f64;
            let k1 = slope(t, &y);
            let k2 = slope(t + h / 2.0, &moved(&y, h / 2.0, &k1));
            let k3 = slope(t + h / 2.0, &moved(&y, h / 2.0, &k2));
            let k4 = slope(t + h, &moved(&y, h, &k3));
            for i in 0..y.len() {
                y[i] += h / 6.0 * (k1[i] + 2.0 * k2[i] + 2.0 * k3[i] + k4[i]);
            }
        }
        states.push(y);
    }
    states
}

#[test]
fn a_lump_follows_a_ramp_however_the_rows_fall() {
    // T = Tf(t) − r τ + (T₀ − Tf(0) + r τ) e^(−t/τ).
    for time_constant in [1e-3, 3.0, 400.0, 86_400.0] {
        for rows in [2, 7, 1000] {
            let times: Vec<f64> = evenly(rows, 30.0).iter().map(|root| root * root).collect();
            let knots = [0.0, 1.0, 450.0, 900.0];
            let ramp = Signal::logged(knots.map(seconds), knots.map(|t| kelvin(290.0 + 0.01 * t))).unwrap();
            let timeline = Timeline::new(&[ramp.shape()], 0.0, &times).unwrap();
            let mut system = System::new(vec![2.0 * time_constant]);
            system.link(Node(0), Input(0), 2.0);
            let gap = vec![(Node(0), 1.0), (Input(0), -1.0)];
            let gaps = system.run(&timeline, &[ramp.level(&[0.0])], &[350.0], &[gap]).unwrap();
            for (time, gap) in times.iter().zip(gaps) {
                let lag = 0.01 * time_constant;
                assert_abs_diff_eq!(gap, (60.0 + lag) * (-time / time_constant).exp() - lag, epsilon = 1e-9);
            }
        }
    }
}

#[test]
fn an_insulated_chain_keeps_the_heat_of_a_square_wave() {
    let capacities: Vec<f64> = (0..9).map(|node| 10f64.powi(node % 5 - 2)).collect();
    let mut system = System::new(capacities.clone());
    for node in 1..9 {
        system.link(Node(node - 1), Node(node), 10.0 / node as f64);
    }
    system.heat(0, 0, 1.0);
    let heater = Signal::square(watts(6.0), watts(0.0), seconds(100.0), 0.3).unwrap();
    let times = evenly(801, 1000.0);
    let timeline = Timeline::new(&[heater.shape()], 0.0, &times).unwrap();
    let energy: Output = capacities.iter().enumerate().map(|(node, &c)| (Node(node), c)).collect();
    let stored = system.run(&timeline, &[heater.level(&[6.0])], &[300.0; 9], &[energy]).unwrap();
    for (time, energy) in times.iter().zip(&stored) {
        let on = 30.0 * (time / 100.0).floor() + (time % 100.0).min(30.0);
        assert_abs_diff_eq!(energy - stored[0], 6.0 * on, epsilon = 1e-7);
    }
}

#[test]
fn a_lagging_sensor_matches_its_closed_form_even_at_the_bodys_own_time_constant() {
    let times = evenly(50, 400.0);
    let timeline = Timeline::new(&[&Shape::CONSTANT], 20.0, &times).unwrap();
    for lag in [14.0, 100.0] {
        let mut system = System::new(vec![100.0]);
        system.link(Node(0), Input(0), 1.0);
        let sensor = system.lagging_sensor(&[(Node(0), 1.0)], lag);
        let output = vec![(Node(sensor), 1.0)];
        let read = system.run(&timeline, &[Level::constant(300.0)], &[360.0; 2], &[output]).unwrap();
        for (time, read) in times.iter().zip(read) {
            let t = (time - 20.0).max(0.0);
            let share = if lag == 100.0 {
                (1.0 + t / lag) * (-t / lag).exp()
            } else {
                (100.0 * (-t / 100.0).exp() - lag * (-t / lag).exp()) / (100.0 - lag)
            };
            assert_abs_diff_eq!(read, 300.0 + 60.0 * share, epsilon = 1e-6);
        }
    }
}

#[test]
fn free_convection_matches_its_closed_form() {
    // C dθ/dt = −a θ^(5/4) gives θ = (θ₀^(−1/4) + a t / 4C)^(−4).
    for capacity in [1e-3, 50.0] {
        let times = evenly(300, 5000.0);
        let timeline = Timeline::new(&[&Shape::CONSTANT], 0.0, &times).unwrap();
        let mut system = System::new(vec![capacity]);
        system.exchange(Node(0), Input(0), free_convection(0.02));
        let run = system.run(&timeline, &[Level::constant(290.0)], &[371.0], &nodes(1)).unwrap();
        for (time, temperature) in times.iter().zip(run) {
            let excess = (1.0 / 3.0 + 0.005 * time / capacity).powi(-4);
            assert_abs_diff_eq!(temperature, 290.0 + excess, epsilon = 1e-5);
        }
    }
}

#[test]
fn radiation_and_convection_with_logged_inputs_match_runge_kutta() {
    let times = evenly(41, 400.0);
    let air_at = |time: f64| kelvin(295.0 + 3.0 * (time / 17.0).sin());
    let air = Signal::logged(times.iter().map(|&t| seconds(t)), times.iter().map(|&t| air_at(t))).unwrap();
    let mut system = System::new(vec![20.0, 3.0, 0.5]);
    system.heat(0, 1, 1.0);
    system.exchange(Node(0), Node(1), radiation(0.01));
    system.link(Node(1), Node(2), 0.3);
    system.exchange(Node(2), Input(0), free_convection(0.05));
    let timeline = Timeline::new(&[air.shape(), &Shape::CONSTANT], 0.0, &times).unwrap();
    let levels = [air.level(&[0.0]), Level::constant(30.0)];
    let initial = [900.0, 295.0, 295.0];
    let run = system.run(&timeline, &levels, &initial, &nodes(3)).unwrap();

    let slope = |time: f64, y: &[f64]| {
        let radiated = radiation(0.01)(y[0], y[1]).unwrap().heat;
        let conducted = 0.3 * (y[1] - y[2]);
        let convected = free_convection(0.05)(y[2], air.at(seconds(time)).value).unwrap().heat;
        vec![(30.0 - radiated) / 20.0, (radiated - conducted) / 3.0, (conducted - convected) / 0.5]
    };
    for (row, state) in runge_kutta(slope, &initial, &times, 800).iter().enumerate() {
        for (node, expected) in state.iter().enumerate() {
            assert_abs_diff_eq!(run[node * times.len() + row], expected, epsilon = 2e-5);
        }
    }
}

#[test]
fn a_filament_of_a_millisecond_reaches_its_steady_state_in_a_run_of_a_day() {
    let mut system = System::new(vec![1e-4]);
    system.heat(0, 1, 1.0);
    system.exchange(Node(0), Input(0), radiation(1e-4));
    let hot = (40.0 / (SIGMA * 1e-4) + 300f64.powi(4)).powf(0.25);
    assert_abs_diff_eq!(system.steady(&[300.0, 40.0]).unwrap()[0], hot, epsilon = 1e-9);

    let heater = Signal::switched([(seconds(10.0), watts(40.0)), (seconds(5e4), watts(0.0))]).unwrap();
    let timeline = Timeline::new(&[&Shape::CONSTANT, heater.shape()], 0.0, &[5.0, 4e4, 86_400.0]).unwrap();
    let levels = [Level::constant(300.0), heater.level(&[1.0])];
    let run = system.run(&timeline, &levels, &[300.0], &nodes(1)).unwrap();
    for (temperature, expected) in run.into_iter().zip([300.0, hot, 300.0]) {
        assert_abs_diff_eq!(temperature, expected, epsilon = 1e-5);
    }
}

#[test]
fn a_steady_state_needs_a_held_temperature() {
    let mut system = System::new(vec![1.0; 2]);
    system.link(Node(0), Node(1), 0.5);
    system.heat(0, 1, 1.0);
    assert!(system.steady(&[300.0, 32.0]).unwrap_err().to_string().contains("held temperature"));
    // 32 W = 1 × θ^(5/4) at θ = 16 K.
    system.exchange(Node(1), Input(0), free_convection(1.0));
    assert_abs_diff_eq!(system.steady(&[300.0, 32.0]).unwrap()[..], [380.0, 316.0][..], epsilon = 1e-9);
}

#[test]
fn each_form_of_signal_has_its_parameters() {
    let names = |parameters: heatlab_core::Result<Vec<heatlab_core::Parameter>>| -> Vec<String> {
        parameters.unwrap().iter().map(|parameter| parameter.name.to_string()).collect()
    };
    let role = ParameterRole::Condition;
    let times = [0.0, 10.0].map(seconds);
    let power = Signal::held(times, [1.0, 3.0].map(watts)).unwrap();
    assert_eq!(names(power.parameters("p", role)), ["p_factor", "p_offset"]);
    assert_eq!(power.level(&[2.0, 0.5]).value(power.shape(), 9.0), 1.0);
    let air = Signal::logged(times, [290.0, 300.0].map(kelvin)).unwrap();
    assert_eq!(names(air.parameters("t", role)), ["t_offset"]);
    assert_eq!(air.level(&[1.0]).value(air.shape(), 5.0), 294.0);
    assert_eq!(names(Signal::from(watts(6.0)).parameters("p", role)), ["p"]);
    assert!(Signal::from(kelvin(-1.0)).parameters("t", role).is_err());
    assert!(Signal::<Power>::logged([10.0, 0.0].map(seconds), [1.0, 3.0].map(watts)).is_err());
}
