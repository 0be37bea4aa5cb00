//! What a network does.

use heatlab_core::units::*;
use heatlab_core::{Error, Result};

/// The temperature of every node and the heat along every link, at each of some times or in each steady row.
#[derive(Debug, Clone, PartialEq)]
pub struct NetworkStates {
    pub(crate) temperatures: Vec<(String, Vec<f64>)>,
    pub(crate) heat: Vec<(String, Vec<f64>)>,
    pub(crate) powers: Vec<(String, Vec<f64>)>,
}

impl NetworkStates {
    /// A node's temperature in each state.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn temperatures(&self, node: &str) -> Result<Vec<Temperature>> {
        find("node", node, &self.temperatures)
    }

    /// The heat along a link in each state, from its first node to its second.
    ///
    /// # Errors
    /// If there is no such link.
    pub fn heat(&self, link: &str) -> Result<Vec<Power>> {
        find("link", link, &self.heat)
    }

    /// The power that heats a node in each state.
    ///
    /// # Errors
    /// If no node of this name has a power.
    pub fn power(&self, node: &str) -> Result<Vec<Power>> {
        find("heated node", node, &self.powers)
    }
}

fn find<Q: Quantity>(kind: &'static str, name: &str, series: &[(String, Vec<f64>)]) -> Result<Vec<Q>> {
    match series.iter().find(|(own, _)| own == name) {
        Some((_, values)) => Ok(values.iter().copied().map(Q::from_si).collect()),
        None => Err(Error::unknown_name(kind, name, series.iter().map(|(name, _)| name))),
    }
}
