//! Nodes and links put together.

use std::borrow::Borrow;

use heatlab_core::units::*;
use heatlab_core::{Error, Parameter, Result};

use crate::layout::{Guesses, Layout, Rows};
use crate::signal::in_seconds;
use crate::{Link, NetworkStates, Node};

/// Lumps joined by links. The [crate's page](crate) has an example.
#[derive(Debug, Clone, Default)]
pub struct Network {
    pub(crate) nodes: Vec<(String, Node)>,
    pub(crate) links: Vec<Joined>,
}

/// A link, and the positions of the nodes that it joins.
#[derive(Debug, Clone)]
pub(crate) struct Joined {
    pub(crate) name: String,
    pub(crate) ends: [usize; 2],
    pub(crate) link: Link,
}

impl Network {
    /// The most nodes that a network may have. The work of each solution grows as their cube.
    pub const MOST_NODES: usize = 64;

    /// The most links that a network may have.
    pub const MOST_LINKS: usize = 256;

    /// A network with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node.
    ///
    /// # Errors
    /// If the name is empty or taken, a value is not physical, or there are [too many](Self::MOST_NODES).
    pub fn with_node(mut self, name: impl Into<String>, node: Node) -> Result<Self> {
        let name = name.into();
        check_name("node", &name, self.nodes().map(|(name, _)| name), Self::MOST_NODES)?;
        node.check(&name)?;
        self.nodes.push((name, node));
        Ok(self)
    }

    /// Joins two nodes that have been added.
    ///
    /// # Errors
    /// If a node is unknown or is named twice, or as [`Network::with_node`].
    pub fn with_link(mut self, name: impl Into<String>, between: [&str; 2], link: Link) -> Result<Self> {
        let name = name.into();
        check_name("link", &name, self.links().map(|(name, _)| name), Self::MOST_LINKS)?;
        let ends = [self.node_position(between[0])?, self.node_position(between[1])?];
        if ends[0] == ends[1] {
            return Err(Error::NotApplicable(format!(
                "link `{name}` joins node `{}` to itself; name two different nodes",
                between[0]
            )));
        }
        link.check(&name)?;
        self.links.push(Joined { name, ends, link });
        Ok(self)
    }

    /// The nodes and their names, in the order in which they were added.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (&str, &Node)> {
        self.nodes.iter().map(|(name, node)| (name.as_str(), node))
    }

    /// Each link's name, and those of the nodes that it joins.
    pub fn links(&self) -> impl ExactSizeIterator<Item = (&str, [&str; 2])> {
        self.links.iter().map(|link| (link.name.as_str(), link.ends.map(|end| self.nodes[end].0.as_str())))
    }

    /// The temperatures and heat flows at these times. The run starts at the first.
    ///
    /// # Errors
    /// If a value is unknown, a node floats, the times go backwards, or a law fails.
    pub fn run(&self, times: impl IntoIterator<Item = impl Borrow<Time>>) -> Result<NetworkStates> {
        let times = in_seconds(times);
        let Some(&start) = times.first() else {
            return Err(Error::InvalidReadings("there are no times; give at least one".into()));
        };
        let layout = self.stated_layout(Some(start))?;
        layout.states(&layout.rows_at(&times)?, &Parameter::values(&layout.parameters))
    }

    /// The steady state, or one for each row of the [signals that have rows](crate::Signal::rows).
    ///
    /// # Errors
    /// If a value is unknown, a node has no path to a held one, a signal changes in time, or a law fails.
    pub fn steady(&self) -> Result<NetworkStates> {
        let layout = self.stated_layout(None)?;
        let rows = Rows::Steady((0..layout.steady_rows(None)?).collect());
        layout.states(&rows, &Parameter::values(&layout.parameters))
    }

    /// The time constant of each mode that decays, longest first. Laws are linearised about the state at time 0.
    ///
    /// # Errors
    /// As [`Network::run`].
    pub fn time_constants(&self) -> Result<Vec<Time>> {
        let mut network = self.clone();
        if self.is_linear() {
            // Any state will do, so none need be stated.
            for (_, node) in network.nodes.iter_mut().filter(|(_, node)| !node.is_held()) {
                *node = node.clone().with_initial_temperature(celsius(20.0));
            }
        }
        let layout = network.stated_layout(Some(0.0))?;
        let values = Parameter::values(&layout.parameters);
        let state = layout.mean_state(&layout.rows_at(&[0.0])?, &values)?;
        Ok(layout.time_constants(&values, &state)?.into_iter().map(seconds).collect())
    }

    fn is_linear(&self) -> bool {
        use crate::link::Kind::{Conductance, Resistance};
        self.links.iter().all(|joined| matches!(joined.link.kind, Conductance(_) | Resistance(_)))
    }

    fn stated_layout(&self, start: Option<f64>) -> Result<Layout> {
        let layout = Layout::new(self, start, &Guesses::none(self))?;
        match layout.unknowns.first() {
            None => Ok(layout),
            Some(&position) => Err(Error::NotApplicable(format!(
                "`{}` has no value; state it, or fit it with a `NetworkModel`",
                layout.parameters[position].name
            ))),
        }
    }

    pub(crate) fn node_position(&self, name: &str) -> Result<usize> {
        let found = self.nodes.iter().position(|(own, _)| own == name);
        found.ok_or_else(|| Error::unknown_name("node", name, self.nodes().map(|(name, _)| name)))
    }

    /// For each node, the first of the nodes that it is joined to by any path.
    pub(crate) fn groups(&self) -> Vec<usize> {
        let mut groups: Vec<usize> = (0..self.nodes.len()).collect();
        for link in &self.links {
            let [a, b] = link.ends.map(|end| groups[end]);
            for group in groups.iter_mut().filter(|group| **group == a.max(b)) {
                *group = a.min(b);
            }
        }
        groups
    }

    /// For each node, whether some path leads from it to a held one.
    pub(crate) fn anchored(&self) -> Vec<bool> {
        let groups = self.groups();
        let is_held_in =
            |group| self.nodes().zip(&groups).any(|((_, node), own)| own == group && node.is_held());
        groups.iter().map(is_held_in).collect()
    }

    /// The first node that floats, and the error that says so. A lump floats if it has no link, unless it is the whole
    /// network, and in a steady network also if no path leads from it to a held node.
    #[doc(hidden)]
    pub fn floating_node(&self, is_steady: bool) -> Option<(&str, Error)> {
        let anchored = self.anchored();
        for (position, (name, _)) in self.nodes().enumerate() {
            let is_linked = self.links.iter().any(|link| link.ends.contains(&position));
            let text = if !is_linked && self.nodes.len() > 1 {
                format!("node `{name}` floats: no link joins it to another; add a link, or remove the node")
            } else if is_steady && !anchored[position] {
                format!(
                    "node `{name}` floats: no path leads from it to a held temperature, so it has no steady state; add a link to a node that has a temperature"
                )
            } else {
                continue;
            };
            return Some((name, Error::NotApplicable(text)));
        }
        None
    }
}

fn check_name<'a>(
    kind: &str,
    name: &str,
    mut taken: impl ExactSizeIterator<Item = &'a str>,
    most: usize,
) -> Result<()> {
    let text = if name.trim().is_empty() {
        format!("a {kind} needs a name; give it one")
    } else if taken.len() >= most {
        format!("{kind} `{name}` is one too many: a network may have {most} {kind}s; join some of them")
    } else if taken.any(|other| other == name) {
        format!("there are two {kind}s called `{name}`; rename one")
    } else {
        return Ok(());
    };
    Err(Error::NotApplicable(text))
}
