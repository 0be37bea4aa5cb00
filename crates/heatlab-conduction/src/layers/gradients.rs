//! The hand method for a steady state: a straight line through each layer's sensors.

use heatlab_core::units::*;
use heatlab_core::{Error, Model, Result};

use super::face::Boundary;
use super::{LayersModel, LayersSolution};
use crate::polynomial::line;
use crate::record::Response;

/// Positions that differ by less than this share are the same but for rounding.
const ROUNDING: f64 = 1e-9;

/// What a straight line through the sensors of one layer gives. In a tube it is straight against ln r, and in a shell
/// against 1/r.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GradientFit {
    /// The layer's name.
    pub layer: String,
    /// How many sensors the line passes through. A held face counts as one.
    pub sensors: usize,
    /// The heat that crosses the layer. Where a power is supplied and none is lost, it is that power.
    pub heat: Power,
    /// The line's temperatures at the layer's front and back.
    pub faces: [Temperature; 2],
    /// The conductivity that Fourier's law gives from the heat and the line.
    pub conductivity: Conductivity,
    /// The step from the line of the layer before, over the flux. Noise can make it negative. Lines that share a sensor
    /// have none.
    pub contact_resistance: Option<ContactResistance>,
}

impl LayersModel {
    /// The hand method in one steady row, counted from 0, for each layer that has sensors at two positions or more and a
    /// temperature that falls along the flow of heat.
    ///
    /// A sensor between two layers serves both, if there is no contact resistance there. A held face counts as a sensor,
    /// unless `values` move it from its stated or logged temperature, as a fit of that temperature does.
    ///
    /// # Errors
    /// If the model is in time or a rod's sides lose heat, since no line is then straight; or as
    /// [`LayersSolution::steady`](crate::LayersSolution::steady).
    pub fn gradients(&self, values: &[f64], row: usize) -> Result<Vec<GradientFit>> {
        if self.record.steady_rows.is_none() || self.layout.faces[Boundary::Sides as usize].loss.is_some() {
            return Err(Error::NotApplicable(
                "straight lines need a steady state with no loss from the sides".into(),
            ));
        }
        let solution = self.solution(values)?;
        let heat = solution.steady(row)?.heat_flow(meters(0.0))?;
        let section = solution.section;
        let mut points = vec![Vec::new(); solution.slabs.len()];
        let mut shares_front_sensor = vec![false; solution.slabs.len()];
        for (sensor, &position) in values[self.position_parameters()].iter().enumerate() {
            let (rows, readings) = self.record.of(sensor);
            let Ok(i) = rows.binary_search_by(|other| other.total_cmp(&(row as f64))) else { continue };
            let layer = solution
                .slabs
                .partition_point(|slab| slab.end() * (1.0 + ROUNDING) < position)
                .min(points.len() - 1);
            let point = [section.unit_resistance(position), readings[i] - values[self.offsets()][sensor]];
            points[layer].push(point);
            if let Some(next) = solution.slabs.get(layer + 1)
                && next.contact == 0.0
                && position >= next.start * (1.0 - ROUNDING)
            {
                points[layer + 1].push(point);
                shares_front_sensor[layer + 1] = true;
            }
        }
        let last = points.len() - 1;
        for (side, layer, position) in
            [(Boundary::Front, 0, 0.0), (Boundary::Back, last, solution.thickness())]
        {
            if let Some(temperature) = self.stated_face_temperature(&solution, values, side, row) {
                points[layer].push([section.unit_resistance(position), temperature]);
            }
        }

        let mut fits = Vec::new();
        let mut face_before = None;
        for (layer, (slab, points)) in solution.slabs.iter().zip(points).enumerate() {
            let mut before = face_before.take();
            if shares_front_sensor[layer] {
                before = None;
            }
            let Some([intercept, slope]) = line(&points) else { continue };
            if heat.value * slope >= 0.0 {
                continue;
            }
            let faces = [slab.start, slab.end()]
                .map(|position| intercept + slope * section.unit_resistance(position));
            let contact =
                |before: f64| m2_k_per_watt((before - faces[0]) * section.area(slab.start) / heat.value);
            fits.push(GradientFit {
                layer: self.layout.layers[layer].name.clone(),
                sensors: points.len(),
                heat,
                faces: faces.map(kelvin),
                conductivity: watts_per_m_k(-heat.value / slope),
                contact_resistance: before.map(contact),
            });
            face_before = Some(faces[1]);
        }
        Ok(fits)
    }

    /// A held face's temperature in one row, if `values` leave it as it was stated or logged.
    fn stated_face_temperature(
        &self,
        solution: &LayersSolution,
        values: &[f64],
        side: Boundary,
        row: usize,
    ) -> Option<f64> {
        let input = self.layout.faces[side as usize].temperature?;
        let mut places = self.layout.inputs[input].parameters.clone();
        if places.any(|j| values[j] != self.parameters()[j].value) {
            return None;
        }
        Some(solution.input(input, row as f64))
    }
}
