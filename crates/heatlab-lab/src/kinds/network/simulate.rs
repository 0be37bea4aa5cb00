//! The rows for which a network is simulated.

use std::sync::Arc;

use heatlab::Network;
use heatlab::prelude::*;

use super::NetworkCase;
use crate::case::unknown::refuse_to_simulate;
use crate::columns::Columns;
use crate::error::InFile;
use crate::simulate::Plan;
use crate::{Case, Result, SimulationOptions};

pub(super) fn plan(stated: &NetworkCase, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
    let mut setup = stated.clone();
    let mut law = String::new();
    for link in &mut setup.links {
        if let Some(name) = link.predict_h() {
            law = name.to_owned();
        }
    }
    let no_duration = || Err(case.lacks("simulate", "duration", "\"30 min\""));
    let (mut columns, has_readings) = setup.channels.columns_to_simulate(case, options, no_duration)?;
    refuse_to_simulate(case, &setup.unknowns(columns.time.is_empty(), &[]))?;
    if !has_readings && !columns.time.is_empty() {
        let network = setup.network(case, &columns, &[])?;
        start_in_balance(&setup, &network, &mut columns).in_file(case.name())?;
    }
    let experiment = setup.experiment(case, columns.clone(), &[])?;
    Ok(Plan { law, ..setup.channels.plan(case, &columns, vec![experiment], Vec::new()) })
}

/// With no readings to start from, a measured node starts as an unmeasured one does.
fn start_in_balance(setup: &NetworkCase, network: &Network, columns: &mut Columns) -> heatlab::Result<()> {
    let start = network.run(&columns.time[..1])?;
    let mut temperatures: Vec<Temperature> = Vec::new();
    for node in &setup.nodes {
        temperatures.extend(start.temperatures(&node.name)?.repeat(node.sensors));
    }
    setup.channels.set_readings(columns, &temperatures);
    Ok(())
}
