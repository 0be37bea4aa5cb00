//! What only a network's result has.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Quantity;

/// The links of a network, and any other solutions of its fit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NetworkResult {
    /// Whether the rows are steady states.
    pub steady: bool,
    /// Each link, by name.
    pub links: BTreeMap<String, LinkResult>,
    /// Distinct values of the free parameters that fit the readings as well as the result's own.
    pub other_solutions: Vec<NetworkSolution>,
}

/// One link of a network.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkResult {
    /// The nodes that it joins.
    pub between: [String; 2],
    /// The heat from the first to the second, as a mean over the run or over the steady rows.
    pub mean_heat: Quantity,
}

/// Another solution of a network's fit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NetworkSolution {
    /// The value of each free parameter.
    pub parameters: BTreeMap<String, Quantity>,
    /// The root mean square of its residuals.
    pub rms_residual: Quantity,
    /// Whether the case's stated values chose against it.
    pub set_aside: bool,
}
