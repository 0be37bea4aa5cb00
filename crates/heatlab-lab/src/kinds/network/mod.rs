//! Lumps joined by links, in time or steady.

mod figures;
mod link;
mod node;
mod run;
mod simulate;
mod views;

use std::sync::Arc;

use heatlab::{Effect, Network, NetworkModel, Sensor};
use heatlab_data::Role;
use link::{StatedLink, Surroundings};
use node::StatedNode;
pub(crate) use run::NetworkRun;

use super::{CaseKind, Outline};
use crate::case::channels::{self, Channels};
use crate::case::unknown::{Unknown, free_with_unknowns};
use crate::case::{Tables, fluid};
use crate::columns::{Columns, DataTable};
use crate::error::InFile;
use crate::experiment::{Experiment, OwnKey};
use crate::simulate::Plan;
use crate::{Case, Result, SimulationOptions};

/// What a network's case file says.
#[derive(Debug, Clone)]
pub(crate) struct NetworkCase {
    nodes: Vec<StatedNode>,
    links: Vec<StatedLink>,
    channels: Channels,
}

impl CaseKind for NetworkCase {
    fn outline() -> Outline {
        Outline {
            name: "network",
            template: include_str!("template.toml"),
            tables: "steady node link fluid",
            data_keys: "",
            simulate_keys: channels::SIMULATE_KEYS,
            roles: &[Role::Time],
            instruments: channels::INSTRUMENTS,
            views: &views::NetworkViews,
        }
    }

    fn parse(tables: &Tables) -> Result<Self> {
        let top = &tables.top;
        let mut channels = Channels::read(tables)?;
        let mut nodes = Vec::new();
        for (name, table) in top.named_sections("node", &node::keys())? {
            nodes.push(StatedNode::read(name, &table, &mut channels)?);
        }
        if nodes.iter().all(|node| node.sensors == 0) {
            let remedy =
                "the network has no sensor; give a node its column, as in [node.block] reading = \"T1\"";
            return Err(top.error_at("node", remedy));
        }
        let around = top.section("fluid", fluid::KEYS)?;
        let surroundings = Surroundings::read(&around)?;
        around.finish("[fluid] in a network, where each fluid is a node that has a `temperature`")?;
        let mut links = Vec::new();
        for (name, table) in top.named_sections("link", &link::keys())? {
            links.push(StatedLink::read(name, &table, &nodes, &surroundings)?);
        }
        Ok(Self { nodes, links, channels })
    }

    fn columns(&self, table: &DataTable) -> Result<Columns> {
        self.channels.columns(table)
    }

    /// Which values are unknown depends on whether the rows are steady, so [`Self::build`] frees them.
    fn default_free(&self, _: &Case) -> Vec<String> {
        Vec::new()
    }

    fn build(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> Result<Vec<Experiment>> {
        let free = free_with_unknowns(case, free, self.unknowns(columns.time.is_empty(), free))?;
        Ok(vec![self.experiment(case, columns, &free)?])
    }

    fn simulate(&self, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
        simulate::plan(self, case, options)
    }
}

impl NetworkCase {
    /// The parameters that are neither stated nor `free`.
    fn unknowns(&self, is_steady: bool, free: &[String]) -> Vec<Unknown> {
        let mut unknowns = Vec::new();
        for node in &self.nodes {
            unknowns
                .extend(node.unknown(is_steady, free).map(|name| Unknown { name, path: node.path.clone() }));
        }
        for link in &self.links {
            unknowns.extend(link.unknown(free).map(|name| Unknown { name, path: link.path.clone() }));
        }
        unknowns
    }

    fn network(&self, case: &Case, columns: &Columns, free: &[String]) -> Result<Network> {
        let mut network = Network::new();
        for node in &self.nodes {
            let built = node.node(case, columns, free)?;
            network =
                network.with_node(&node.name, built).map_err(|error| case.origin.error(&node.path, error))?;
        }
        for link in &self.links {
            let between = link.ends.map(|end| self.nodes[end].name.as_str());
            let joined = network.with_link(&link.name, between, link.link(free));
            network = joined.map_err(|error| case.origin.error(&link.path, error))?;
        }
        if let Some((name, error)) = network.floating_node(columns.time.is_empty()) {
            return Err(case.origin.error(&format!("node.{name}"), error));
        }
        Ok(network)
    }

    fn experiment(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> Result<Experiment> {
        let network = self.network(case, &columns, free)?;
        let measured = self.nodes.iter().flat_map(|node| std::iter::repeat_n(node, node.sensors));
        let mut sensors = Vec::new();
        let mut names = Vec::new();
        for (node, column) in measured.zip(self.channels.sensors(&columns)) {
            names.push((node.name.clone(), column.name.clone()));
            let sensor = if columns.time.is_empty() {
                Sensor::steady(&node.name, column.rows)
            } else {
                Sensor::new(&node.name, column.times, column.readings)
            };
            let sensor = sensor.and_then(|sensor| sensor.with_name(column.name).with_lag(node.lag));
            sensors
                .push(sensor.map_err(|error| case.origin.error(&format!("{}.reading", node.path), error))?);
        }
        let model = NetworkModel::new(&network, sensors).map_err(|error| case.origin.error("node", error))?;

        let mut uncertainties = case.uncertainties.independent_copy();
        for link in &self.links {
            link.inherit(&mut uncertainties);
        }
        let run = NetworkRun { model: Arc::new(model), sensors: names };
        let mut experiment = self.channels.experiment(case, run, free, columns, uncertainties)?;
        experiment.statable_effects =
            &[Effect::FLUID_OFFSET, Effect::FLUID_DRIFT, Effect::SENSOR_LAG, Effect::H_GROWTH];
        experiment.own_keys = self.keys_of_effects();
        let mut surfaces = self.links.iter().filter_map(StatedLink::exposed);
        if let Some(first) = surfaces.next() {
            experiment.diagnosis = experiment.diagnosis.with_fluid(first.fluid.clone());
            // A diagnosis knows of one solid.
            if let (Some(node), None) = (first.body, surfaces.next()) {
                experiment.diagnosis =
                    self.nodes[node].solid.inform(experiment.diagnosis).in_file(case.name())?;
            }
        }
        Ok(experiment)
    }

    /// Where the case would state the parameters that an explanation frees.
    fn keys_of_effects(&self) -> Vec<OwnKey> {
        let own = |kind: &str, name: &str, key| {
            let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
            let table = if is_bare { format!("{kind}.{name}") } else { format!("{kind}.{name:?}") };
            OwnKey { parameter: format!("{name}_{key}"), table, key }
        };
        let mut keys = Vec::new();
        for node in &self.nodes {
            keys.extend(["temperature", "drift", "lag"].map(|key| own("node", &node.name, key)));
        }
        // Only the first surface's h is tried as a power law.
        let first_surface = self.links.iter().find(|link| link.convects());
        keys.extend(first_surface.map(|link| own("link", &link.name, "exponent")));
        keys
    }
}
