//! The temperature through the layers at one moment.

use heatlab_core::Result;
use heatlab_core::units::*;

use super::mesh::Mesh;
use super::stack::check_position;
use crate::polynomial::dot;

/// How many intervals of each element [`Profile::points`] gives: enough for a smooth line in a plot.
const PLOTTED_INTERVALS: u32 = 32;

/// The temperature through [`Layers`](crate::Layers), in one steady state or at one time. Positions are measured from the
/// front, and one at a contact is on its front side.
#[derive(Debug, Clone)]
pub struct Profile {
    mesh: Mesh,
    /// Of each layer.
    conductivities: Vec<f64>,
    /// At each node.
    temperatures: Vec<f64>,
}

impl Profile {
    pub(super) fn new(mesh: Mesh, conductivities: Vec<f64>, temperatures: Vec<f64>) -> Self {
        Self { mesh, conductivities, temperatures }
    }

    /// The temperature at a position.
    ///
    /// # Errors
    /// If the position is outside the layers.
    pub fn temperature(&self, position: Length) -> Result<Temperature> {
        Ok(self.temperature_in(self.element_at(position)?, position.value))
    }

    /// The heat that is conducted past a position, towards the back.
    ///
    /// # Errors
    /// If the position is outside the layers.
    pub fn heat_flow(&self, position: Length) -> Result<Power> {
        let index = self.element_at(position)?;
        let element = &self.mesh.elements[index];
        let slope_at = |node: usize| {
            dot(
                &element.rule.slopes_at_node(node - element.first_node),
                &self.temperatures[element.first_node..],
            )
        };
        let slope: f64 =
            self.mesh.weights(index, position.value).map(|(node, weight)| weight * slope_at(node)).sum();
        Ok(watts(-self.conductivities[element.layer] * slope / element.half_length))
    }

    /// The heat stored, counted from a uniform temperature. It is zero for layers that have no initial temperature.
    pub fn stored_heat(&self, reference: Temperature) -> Energy {
        let rises: Vec<f64> =
            self.temperatures.iter().map(|temperature| temperature - reference.value).collect();
        Energy::from_si(dot(&self.mesh.capacities, &rises))
    }

    /// Points from the front to the back, close enough to plot. A contact has one on each side.
    pub fn points(&self) -> Vec<(Length, Temperature)> {
        let mut points = Vec::new();
        for (index, element) in self.mesh.elements.iter().enumerate() {
            for i in 0..=PLOTTED_INTERVALS {
                let position =
                    self.mesh.position(element, 2.0 * f64::from(i) / f64::from(PLOTTED_INTERVALS) - 1.0);
                points.push((meters(position), self.temperature_in(index, position)));
            }
        }
        points
    }

    fn element_at(&self, position: Length) -> Result<usize> {
        check_position(position.value, self.mesh.elements.last().map_or(0.0, |element| element.end))?;
        Ok(self.mesh.element_at(position.value))
    }

    fn temperature_in(&self, element: usize, position: f64) -> Temperature {
        kelvin(
            self.mesh.weights(element, position).map(|(node, weight)| weight * self.temperatures[node]).sum(),
        )
    }
}
