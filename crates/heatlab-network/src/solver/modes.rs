//! The modes of a linear system, in which its equations are independent.

use nalgebra::{DMatrix, SymmetricEigen};

use super::{End, Link, System, add_scaled, dot};

/// Two modes count as independent once their coupling is this share of the faster one's rate.
const NEGLIGIBLE_COUPLING: f64 = 1e-13;

/// Jacobi's method converges quadratically, and needs under ten sweeps even with no first guess.
const MOST_SWEEPS: usize = 30;

/// Up to this many nodes, Jacobi's method alone is the quickest.
const FEW_NODES: usize = 4;

/// A system is stiff if its fastest rate is this many times its slowest.
const STIFF: f64 = 1e3;

/// With T = reference + Σ shapeₖ zₖ, each mode obeys dzₖ/dt = −rateₖ zₖ + forcingₖ.
#[derive(Debug)]
pub(super) struct Modes {
    pub(super) rates: Vec<f64>,
    /// For each node, its part in each mode.
    shapes: Vec<f64>,
    /// For each input, the forcing of each mode by one unit of it.
    gains: Vec<f64>,
    /// The forcing with every input at zero.
    pub(super) bias: Vec<f64>,
    /// Temperatures are counted from this one, so that rounding follows their differences.
    pub(super) reference: f64,
}

impl Modes {
    /// The modes of a system's plain links together with `more`.
    pub(super) fn new(system: &System, more: &[Link], inputs: usize, reference: f64) -> Self {
        let count = system.capacities.len();
        let links = || system.links.iter().chain(more);
        let mut modes = Self {
            rates: Vec::new(),
            shapes: first_shapes(&system.capacities, links()),
            gains: vec![0.0; inputs * count],
            bias: vec![0.0; count],
            reference,
        };
        modes.decouple(links());
        // Rotations from a poor first guess lose the slow rates of a stiff system, and a second pass finds them.
        if count <= FEW_NODES && modes.is_stiff() {
            modes.decouple(links());
        }

        for link in links() {
            if let (End::Node(node), End::Input(input)) | (End::Input(input), End::Node(node)) =
                (link.from, link.to)
            {
                let shape = &modes.shapes[node * count..][..count];
                add_scaled(&mut modes.gains[input * count..][..count], link.conductance, shape);
                add_scaled(&mut modes.bias, -link.conductance * reference, shape);
            }
        }
        for source in &system.sources {
            let shape = &modes.shapes[source.node * count..][..count];
            add_scaled(&mut modes.gains[source.input * count..][..count], source.weight, shape);
        }
        modes
    }

    /// Turns the shapes until they are independent, and sets the rates.
    ///
    /// A general eigensolver finds slow rates only to a share of the fastest. G in its modes, summed link by link from
    /// differences, keeps the slow ones exact, and Jacobi's rotations remove what coupling is left.
    fn decouple<'a>(&mut self, links: impl Iterator<Item = &'a Link>) {
        let count = self.count();
        let mut coupling = vec![0.0; count * count];
        let mut across = vec![0.0; count];
        for link in links {
            self.across(link.from, link.to, &mut across);
            for (k, row) in coupling.chunks_exact_mut(count.max(1)).enumerate() {
                add_scaled(&mut row[..=k], link.conductance * across[k], &across);
            }
        }
        diagonalise(&mut coupling, &mut self.shapes, count);
        self.rates = (0..count).map(|k| coupling[k * count + k].max(0.0)).collect();
    }

    fn is_stiff(&self) -> bool {
        let fastest = self.rates.iter().copied().fold(0.0, f64::max);
        self.rates.iter().any(|rate| rate * STIFF < fastest)
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        self.bias.len()
    }

    /// A node's part in each mode.
    #[inline]
    pub(super) fn shape(&self, node: usize) -> &[f64] {
        &self.shapes[node * self.count()..][..self.count()]
    }

    /// The forcing of each mode by one unit of an input.
    #[inline]
    pub(super) fn gain(&self, input: usize) -> &[f64] {
        &self.gains[input * self.count()..][..self.count()]
    }

    /// Each mode's part in the difference of temperature between two ends.
    pub(super) fn across(&self, from: End, to: End, difference: &mut [f64]) {
        difference.fill(0.0);
        for (end, sign) in [(from, 1.0), (to, -1.0)] {
            if let End::Node(node) = end {
                add_scaled(difference, sign, self.shape(node));
            }
        }
    }

    /// The amplitudes of the modes at these temperatures.
    pub(super) fn amplitudes(&self, capacities: &[f64], temperatures: &[f64]) -> Vec<f64> {
        let mut amplitudes = vec![0.0; self.count()];
        for (node, (capacity, temperature)) in capacities.iter().zip(temperatures).enumerate() {
            add_scaled(&mut amplitudes, capacity * (temperature - self.reference), self.shape(node));
        }
        amplitudes
    }

    #[inline]
    pub(super) fn temperature(&self, node: usize, amplitudes: &[f64]) -> f64 {
        self.reference + dot(self.shape(node), amplitudes)
    }
}

/// C^-½ times an orthogonal matrix, which holds the eigenvectors of C^-½ G C^-½ if the system is large.
fn first_shapes<'a>(capacities: &[f64], links: impl Iterator<Item = &'a Link>) -> Vec<f64> {
    let count = capacities.len();
    let scales: Vec<f64> = capacities.iter().map(|capacity| 1.0 / capacity.sqrt()).collect();
    let mut vectors = DMatrix::<f64>::identity(count, count);
    if count > FEW_NODES {
        let mut matrix = DMatrix::<f64>::zeros(count, count);
        for link in links {
            for (this, other) in [(link.from, link.to), (link.to, link.from)] {
                let End::Node(i) = this else { continue };
                matrix[(i, i)] += link.conductance * scales[i] * scales[i];
                if let End::Node(j) = other {
                    matrix[(i, j)] -= link.conductance * scales[i] * scales[j];
                }
            }
        }
        if let Some(eigen) = SymmetricEigen::try_new(matrix, f64::EPSILON, MOST_SWEEPS * count) {
            vectors = eigen.eigenvectors;
        }
    }
    let mut shapes = Vec::with_capacity(count * count);
    for (node, scale) in scales.iter().enumerate() {
        shapes.extend(vectors.row(node).iter().map(|part| scale * part));
    }
    shapes
}

/// Jacobi's method on a symmetric matrix whose lower triangle is given. The columns of `shapes` turn with it.
fn diagonalise(matrix: &mut [f64], shapes: &mut [f64], count: usize) {
    for p in 0..count {
        for q in 0..p {
            matrix[q * count + p] = matrix[p * count + q];
        }
    }
    for _ in 0..MOST_SWEEPS {
        let mut is_diagonal = true;
        for p in 0..count {
            for q in 0..p {
                let faster = matrix[p * count + p].abs().max(matrix[q * count + q].abs());
                if matrix[p * count + q].abs() > NEGLIGIBLE_COUPLING * faster {
                    rotate(matrix, shapes, count, p, q);
                    is_diagonal = false;
                }
            }
        }
        if is_diagonal {
            return;
        }
    }
}

/// The plane rotation that makes the entry (p, q) zero.
fn rotate(matrix: &mut [f64], shapes: &mut [f64], count: usize, p: usize, q: usize) {
    let coupling = matrix[p * count + q];
    let first = matrix[p * count + p];
    let second = matrix[q * count + q];
    let cotangent = (second - first) / (2.0 * coupling);
    let tangent = cotangent.signum() / (cotangent.abs() + (1.0 + cotangent * cotangent).sqrt());
    let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
    let sine = tangent * cosine;
    for row in matrix.chunks_exact_mut(count).chain(shapes.chunks_exact_mut(count)) {
        let old = row[p];
        row[p] = cosine * old - sine * row[q];
        row[q] = sine * old + cosine * row[q];
    }
    for k in 0..count {
        matrix[p * count + k] = matrix[k * count + p];
        matrix[q * count + k] = matrix[k * count + q];
    }
    matrix[p * count + p] = first - tangent * coupling;
    matrix[q * count + q] = second + tangent * coupling;
    matrix[p * count + q] = 0.0;
    matrix[q * count + p] = 0.0;
}
