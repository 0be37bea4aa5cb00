//! High-order elements through the layers, graded as the accuracy asks.
//!
//! The temperature is a polynomial in ∫dx/A over each element, so a steady state with no side losses is exact at any
//! order. In time, a change at a face has reached only √(α t) by the next reading, and the elements near that face are made
//! to resolve it. Further in, diffusion has smoothed it.

use super::section::Section;
use crate::polynomial::Lobatto;

/// An element this many times as long as the detail within it has degree 3 + 4.7 √ratio, which holds the error to some
/// millionths of the temperature step.
const LEAST_DEGREE: f64 = 3.0;
const DEGREE_PER_ROOT_RATIO: f64 = 4.7;
/// Beyond this ratio, two elements need fewer nodes than one.
const GREATEST_RATIO: f64 = 36.0;
/// The share of such an element that is cut off, at its finer end.
const CUT: f64 = 0.2;
/// Detail is no finer than this share of its distance from the face that caused it.
const SMOOTHING: f64 = 0.6;
/// Detail finer than this share of a layer is not resolved.
const FINEST_DETAIL: f64 = 5e-4;
/// A curved element's outer radius is at most this many times its inner one.
const GREATEST_RADIUS_RATIO: f64 = 2.5;

/// One layer's values, in SI.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slab {
    pub(super) start: f64,
    pub(super) thickness: f64,
    pub(super) conductivity: f64,
    /// ρ c, or zero where it is not known.
    pub(super) storage: f64,
    pub(super) contact: f64,
}

impl Slab {
    pub(super) fn end(&self) -> f64 {
        self.start + self.thickness
    }

    fn root_diffusivity(&self) -> f64 {
        (self.conductivity / self.storage).sqrt()
    }
}

/// What the elements must resolve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Demands {
    /// In time: the shortest time from a change to a reading.
    pub(super) interval: Option<f64>,
    /// Whether the front and the back pass any heat.
    pub(super) active_faces: [bool; 2],
    /// h P/A for a rod's sides, in W/(m³ K).
    pub(super) side_loss: f64,
}

/// A part of a layer, as shares of its thickness, so that it keeps its place when the thickness changes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    layer: usize,
    shares: [f64; 2],
    degree: usize,
}

/// The cells of all the layers, from the front.
pub(super) fn cells(section: Section, slabs: &[Slab], demands: Demands) -> Vec<Cell> {
    let mut cells = Vec::new();
    for layer in 0..slabs.len() {
        if demands.interval.is_none() && demands.side_loss == 0.0 {
            // A middle node keeps an unknown in a layer whose faces are both held.
            cells.push(Cell { layer, shares: [0.0, 1.0], degree: 2 });
        } else {
            Grading { section, slabs, layer, demands }.divide([0.0, 1.0], &mut cells);
        }
    }
    cells
}

struct Grading<'a> {
    section: Section,
    slabs: &'a [Slab],
    layer: usize,
    demands: Demands,
}

impl Grading<'_> {
    fn divide(&self, [low, high]: [f64; 2], cells: &mut Vec<Cell>) {
        let slab = &self.slabs[self.layer];
        let [start, end] = [low, high].map(|share| slab.start + share * slab.thickness);
        // A curved element is coarsest at its outer end, where it is as coarse as a flat one of this length.
        let length = (self.section.unit_resistance(end) - self.section.unit_resistance(start))
            * self.section.area(end);
        let details = [low, high].map(|share| self.detail(share));
        let ratio = length / details[0].min(details[1]);
        let radii = self.section.inner_radius().map(|inner| [inner + start, inner + end]);
        let cut = match radii {
            Some([inner, outer]) if outer > GREATEST_RADIUS_RATIO * inner && high - low > FINEST_DETAIL => {
                low + ((inner * outer).sqrt() - inner) / slab.thickness
            }
            _ if ratio > GREATEST_RATIO && details[0] <= details[1] => low + CUT * (high - low),
            _ if ratio > GREATEST_RATIO => high - CUT * (high - low),
            _ => {
                // The heat capacity per unit of ∫dx/A varies along a curved element, which takes degrees of its own.
                let curvature =
                    radii.map_or(0.0, |[inner, outer]| DEGREE_PER_ROOT_RATIO * (outer / inner).ln());
                let degree =
                    (LEAST_DEGREE + DEGREE_PER_ROOT_RATIO * ratio.sqrt() + curvature).ceil() as usize;
                cells.push(Cell {
                    layer: self.layer,
                    shares: [low, high],
                    degree: degree.clamp(2, Lobatto::HIGHEST_DEGREE),
                });
                return;
            }
        };
        self.divide([low, cut], cells);
        self.divide([cut, high], cells);
    }

    /// The shortest length over which the temperature changes much, at a share of the layer's thickness.
    fn detail(&self, share: f64) -> f64 {
        let slab = &self.slabs[self.layer];
        let fin_length = (slab.conductivity / self.demands.side_loss).sqrt();
        let mut detail = fin_length.max(SMOOTHING * share.min(1.0 - share) * slab.thickness);
        if let Some(interval) = self.demands.interval {
            // The square of ∫dx/√α is the time that heat takes to cross.
            let crossing =
                |slabs: &[Slab]| slabs.iter().map(|s| s.thickness / s.root_diffusivity()).sum::<f64>();
            let own = slab.thickness / slab.root_diffusivity();
            let from_front = crossing(&self.slabs[..self.layer]) + share * own;
            let from_back = crossing(&self.slabs[self.layer + 1..]) + (1.0 - share) * own;
            let mut distance = match self.demands.active_faces {
                [true, true] => from_front.min(from_back),
                [true, false] => from_front,
                [false, true] => from_back,
                [false, false] => f64::INFINITY,
            };
            // The sides cool unlike layers at unlike rates, which starts a change at each contact.
            if self.demands.side_loss > 0.0 && self.slabs.len() > 1 {
                distance = distance.min((0.1 + share.min(1.0 - share)) * own);
            }
            detail = detail.min(slab.root_diffusivity() * interval.sqrt().max(SMOOTHING * distance));
        }
        detail.max(FINEST_DETAIL * slab.thickness)
    }
}

/// A cell at its present size.
#[derive(Debug, Clone, Copy)]
pub(super) struct Element {
    pub(super) layer: usize,
    pub(super) rule: &'static Lobatto,
    pub(super) first_node: usize,
    /// The position of its far end.
    pub(super) end: f64,
    /// The middle and half the length of its stretch of ∫dx/A.
    middle: f64,
    pub(super) half_length: f64,
}

/// The elements and their nodes. A contact with a resistance has a node on each side.
#[derive(Debug, Clone)]
pub(super) struct Mesh {
    section: Section,
    pub(super) elements: Vec<Element>,
    pub(super) volumes: Vec<f64>,
    pub(super) capacities: Vec<f64>,
}

impl Mesh {
    pub(super) fn new(section: Section, slabs: &[Slab], cells: &[Cell]) -> Self {
        let mut mesh = Self { section, elements: Vec::new(), volumes: Vec::new(), capacities: Vec::new() };
        for cell in cells {
            let slab = &slabs[cell.layer];
            let [start, end] = cell.shares.map(|share| slab.start + share * slab.thickness);
            let [near, far] = [start, end].map(|position| section.unit_resistance(position));
            let is_apart = mesh.volumes.is_empty() || (cell.shares[0] == 0.0 && slab.contact > 0.0);
            let element = Element {
                layer: cell.layer,
                rule: Lobatto::of_degree(cell.degree),
                first_node: mesh.volumes.len() - usize::from(!is_apart),
                end,
                middle: 0.5 * (near + far),
                half_length: 0.5 * (far - near),
            };
            mesh.volumes.resize(element.first_node + cell.degree + 1, 0.0);
            mesh.capacities.resize(mesh.volumes.len(), 0.0);
            for (i, (&x, weight)) in element.rule.nodes.iter().zip(&element.rule.weights).enumerate() {
                let area = section.area(mesh.position(&element, x));
                let volume = weight * element.half_length * area * area;
                mesh.volumes[element.first_node + i] += volume;
                mesh.capacities[element.first_node + i] += volume * slab.storage;
            }
            mesh.elements.push(element);
        }
        mesh
    }

    /// The position of a point of an element, from −1 to 1.
    pub(super) fn position(&self, element: &Element, x: f64) -> f64 {
        self.section.position(element.middle + element.half_length * x)
    }

    /// The element that holds a position. At a contact it is the one in front.
    pub(super) fn element_at(&self, position: f64) -> usize {
        let before = self.elements.partition_point(|element| element.end * (1.0 + 1e-9) < position);
        before.min(self.elements.len() - 1)
    }

    /// The nodes' weights in the temperature at a position in, or just outside, an element.
    pub(super) fn weights(
        &self,
        element: usize,
        position: f64,
    ) -> impl Iterator<Item = (usize, f64)> + use<> {
        let element = &self.elements[element];
        let mut shares = vec![0.0; element.rule.nodes.len()];
        let x = (self.section.unit_resistance(position) - element.middle) / element.half_length;
        element.rule.interpolate(x, &mut shares);
        (element.first_node..).zip(shares)
    }
}
