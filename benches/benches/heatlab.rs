//! Each layer's speed: `cargo bench -p heatlab-benches`.
#![allow(missing_docs)]

use std::fmt::Write;
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use heatlab::prelude::*;
use heatlab::units::kelvin_per_hour;
use heatlab_benches::board;
use heatlab_benches::plate::{ROOM, body, churchill_chu, fit, plate, readings};
use heatlab_benches::rod;
use heatlab_data::{ReadOptions, Role, Selection, Table};

fn cooling_plate() -> Transient {
    let law = ConstantH::new(watts_per_m2_k(5.3)).unwrap();
    Transient::new(body().unwrap().with_convection(law), ROOM).unwrap()
}

fn model(transient: Transient, count: u32) -> Cooling {
    let (times, temperatures) = readings(&transient, count).unwrap();
    Cooling::from_transient(transient, Readings::new(times, temperatures).unwrap()).unwrap()
}

fn physics(c: &mut Criterion) {
    let law = churchill_chu().unwrap();
    let plate = plate().unwrap();
    let transient = cooling_plate();
    c.bench_function("air", |b| b.iter(|| Air.properties(black_box(kelvin(323.9)), ATMOSPHERE).unwrap()));
    let conditions = Conditions::new(kelvin(353.75), ROOM).unwrap();
    c.bench_function("correlation", |b| b.iter(|| law.coefficient(&plate, black_box(&conditions)).unwrap()));
    let surface = Surface::new(plate).with_emissivity(0.98).unwrap().with_convection(law);
    let balance = SteadyBalance::new(surface, ROOM).unwrap();
    c.bench_function("steady solve", |b| b.iter(|| balance.temperature(black_box(watts(150.0))).unwrap()));
    c.bench_function("simulation", |b| {
        b.iter(|| transient.simulate(black_box(kelvin(353.75)), seconds(2200.0)).unwrap())
    });
}

fn fits(c: &mut Criterion) {
    let mut group = c.benchmark_group("fit");
    let by_correlation =
        Transient::new(body().unwrap().with_convection(churchill_chu().unwrap()), ROOM).unwrap();
    let heated = cooling_plate().with_heater(
        Heater::switched([(seconds(300.0), watts(200.0)), (seconds(1200.0), watts(0.0))]).unwrap(),
    );
    for count in [13, 1000, 100_000] {
        let plain = model(cooling_plate(), count);
        group.bench_function(BenchmarkId::new("constant h", count), |b| b.iter(|| fit(&plain).unwrap()));
        for (name, transient, factor) in [("correlation", &by_correlation, "scale"), ("heated", &heated, "h")]
        {
            let model = model(transient.clone(), count);
            let work = || LeastSquares::default().fit(&model, (factor, INITIAL_TEMPERATURE)).unwrap();
            group.bench_function(BenchmarkId::new(name, count), |b| b.iter(work));
        }
    }
}

/// The effects beyond a plain decay, and long logs, with building the model counted.
fn effects(c: &mut Criterion) {
    let mut group = c.benchmark_group("build and fit");
    let air = readings(&cooling_plate(), 100_000).unwrap().0;
    let air =
        Readings::new(&air, air.iter().map(|time| kelvin(ROOM.value + (time.value / 300.0).sin()))).unwrap();
    let cases = [
        ("sensor_lag", cooling_plate().with_sensor_lag(seconds(40.0))),
        ("fluid_drift", cooling_plate().with_fluid_drift(kelvin_per_hour(2.0))),
        ("start_time", cooling_plate().with_start_time(seconds(200.0))),
        ("fluid_temperature_offset", cooling_plate().with_fluid_temperature(air)),
    ];
    for (name, transient) in cases {
        let transient = transient.unwrap();
        let readings = model(transient.clone(), 100_000).readings().clone();
        group.bench_function(name, |b| {
            b.iter(|| {
                let model = Cooling::from_transient(transient.clone(), readings.clone()).unwrap();
                LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE, name)).unwrap()
            })
        });
    }
}

fn methods(c: &mut Criterion) {
    let model = model(cooling_plate(), 1000);
    let mut group = c.benchmark_group("method");
    let methods: [(&str, &dyn FitMethod); 5] = [
        ("least-squares", &LeastSquares::default()),
        ("robust", &Robust::default()),
        ("grid", &Grid::default()),
        ("bayesian", &Bayesian::default()),
        ("log-slope", &LogSlope::new(ROOM).unwrap()),
    ];
    for (name, method) in methods {
        group
            .sample_size(20)
            .bench_function(name, |b| b.iter(|| method.fit(&model, (H, INITIAL_TEMPERATURE)).unwrap()));
    }
}

fn networks(c: &mut Criterion) {
    let mut group = c.benchmark_group("network");
    for rows in [901, 90_001] {
        let [times, powers, readings] = board::computed(rows).unwrap();
        let model = board::model(&times, &powers, &readings).unwrap();
        let values = Parameter::values(model.parameters());
        group.bench_function(BenchmarkId::new("solve", rows), |b| b.iter(|| model.predict(&values).unwrap()));
        let work = || board::fit(&times, &powers, &readings).unwrap();
        group
            .sample_size(10)
            .bench_function(BenchmarkId::new("build, search and fit", rows), |b| b.iter(work));
    }
    let chain = board::chain(15).unwrap();
    let times: Vec<Time> = (0..300).map(|row| seconds(f64::from(row))).collect();
    group.bench_function("15 nodes in free convection", |b| b.iter(|| chain.run(&times).unwrap()));
}

fn files(c: &mut Criterion) {
    let mut group = c.benchmark_group("read");
    for count in [10_000, 1_000_000] {
        let (times, temperatures) = readings(&cooling_plate(), count).unwrap();
        let mut text = "Time (s),Temperature (°C)\n".to_owned();
        times
            .iter()
            .zip(temperatures)
            .for_each(|(t, y)| writeln!(text, "{:.4},{:.2}", t.value, in_celsius(y)).unwrap());
        let selection = Selection::new().detect(Role::Time).detect(Role::Temperature);
        let read = || {
            Table::from_bytes(text.as_str(), &ReadOptions::default()).unwrap().extract(&selection).unwrap()
        };
        group
            .sample_size(10)
            .throughput(Throughput::Elements(count.into()))
            .bench_function(BenchmarkId::new("csv", count), |b| b.iter(read));
    }
}

fn conduction(c: &mut Criterion) {
    let mut group = c.benchmark_group("conduction");
    for rows in [240, 20_000] {
        for (name, is_nonlinear) in [("linear sphere", false), ("nonlinear sphere", true)] {
            let model = rod::sphere(&rod::hour(rows), is_nonlinear).unwrap();
            let values = Parameter::values(model.parameters());
            let solve = || model.sum_of_squares(black_box(&values), None).unwrap();
            group.bench_function(BenchmarkId::new(name, rows), |b| b.iter(solve));
        }
    }
    let times = rod::hour(3676);
    let sensors = rod::computed(&times).unwrap();
    group.sample_size(10).bench_function("rod fit", |b| b.iter(|| rod::fit(&times, &sensors).unwrap()));
}

criterion_group!(benches, physics, fits, effects, methods, networks, conduction, files);
criterion_main!(benches);
