//! Random networks of two to five lumps are recovered with no starting values.

use heatlab_core::units::*;
use heatlab_core::{Model, Result};
use heatlab_estimate::random::Random;
use heatlab_estimate::{Fit, LeastSquares};
use heatlab_network::{Network, NetworkModel, Node, Signal};

use crate::support::*;

/// A tree of lumps, some of which lose heat to a room. The first is heated.
struct Rig {
    capacities: Vec<f64>,
    /// Each link's lumps and conductance. The room is the lump after the last.
    links: Vec<([usize; 2], f64)>,
    power: Signal<Power>,
    times: Vec<Time>,
}

impl Rig {
    fn new(random: &mut Random) -> Result<Self> {
        let count = 2 + random.below(4);
        let mut spread = |decades: f64| 10f64.powf(decades * (random.uniform() - 0.5));
        // From a chip to a building, and from seconds to days.
        let conductance = spread(6.0);
        let time_constant = 300.0 * spread(4.0);
        let capacities: Vec<f64> = (0..count).map(|_| conductance * time_constant * spread(1.5)).collect();
        let conductances: Vec<f64> = (0..=count).map(|_| conductance * spread(1.2)).collect();

        let mut links: Vec<_> =
            (1..count).map(|node| ([random.below(node), node], conductances[node])).collect();
        links.push(([count - 1, count], conductances[0]));
        if random.uniform() < 0.5 {
            links.push(([random.below(count - 1), count], conductances[count]));
        }
        let duration = 20.0 * time_constant;
        let power = Signal::square(watts(20.0 * conductance), watts(0.0), seconds(duration / 2.3), 0.5)?;
        Ok(Self { capacities, links, power, times: evenly(200, duration) })
    }

    fn network(&self, is_known: bool) -> Result<Network> {
        let value = |value: f64| if is_known { Some(value) } else { None };
        let mut network = Network::new();
        for (index, &capacity) in self.capacities.iter().enumerate() {
            let node = lump(value(capacity)).with_initial_temperature(kelvin(ROOM));
            let node = if index == 0 { node.with_power(self.power.clone()) } else { node };
            network = network.with_node(index.to_string(), node)?;
        }
        network = network.with_node(self.capacities.len().to_string(), Node::held(kelvin(ROOM)))?;
        for (index, ([from, to], conductance)) in self.links.iter().enumerate() {
            let between = [from.to_string(), to.to_string()];
            network = network.with_link(
                format!("link{index}"),
                [&between[0], &between[1]],
                link(value(*conductance)),
            )?;
        }
        Ok(network)
    }

    fn truth(&self) -> impl Iterator<Item = f64> {
        self.capacities.iter().copied().chain(self.links.iter().map(|link| link.1))
    }
}

/// Whether a fit to exact readings finds the rig. With every lump measured it must give the true values. With one
/// hidden, other values may fit as well, so it must only fit.
fn is_recovered(seed: u64, hides_a_lump: bool) -> Result<bool> {
    let mut random = Random::new(seed, 0);
    let rig = Rig::new(&mut random)?;
    let hidden = if hides_a_lump { random.below(rig.capacities.len()) } else { usize::MAX };
    let real = rig.network(true)?;
    let measured = (0..rig.capacities.len()).filter(|&node| node != hidden);
    let sensors = measured.map(|node| exact_sensor(&real, &node.to_string(), &rig.times));
    let model = NetworkModel::new(&rig.network(false)?, sensors)?;
    let estimate = LeastSquares::default().fit(&model, model.unknowns())?;
    if hides_a_lump {
        return Ok(model.sum_of_squares(&estimate.values(), None)? < 1e-6);
    }
    let is_true =
        |(fitted, truth): (&heatlab_estimate::Fitted, f64)| (fitted.value.value() / truth - 1.0).abs() < 1e-4;
    Ok(estimate.parameters().iter().zip(rig.truth()).all(is_true))
}

fn missed(seeds: std::ops::Range<u64>, hides_a_lump: bool) -> Vec<u64> {
    seeds.filter(|&seed| !is_recovered(seed, hides_a_lump).unwrap()).collect()
}

#[test]
fn random_networks_are_recovered() {
    assert_eq!(missed(0..2, false), [0; 0]);
}

#[test]
#[ignore = "slow unless optimised"]
fn random_networks_with_a_hidden_lump_are_fitted() {
    assert_eq!(missed(0..5, true), [0; 0]);
}

#[test]
#[ignore = "a long statistical run"]
fn two_hundred_random_networks_of_each_sort() {
    let all_measured = missed(0..200, false);
    let one_hidden = missed(0..200, true);
    println!("missed {all_measured:?} with every lump measured, and {one_hidden:?} with one hidden");
    assert!(all_measured.is_empty() && one_hidden.len() <= 4);
}
