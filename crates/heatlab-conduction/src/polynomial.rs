//! Orthogonal polynomials, and the quadrature and interpolation that high-order elements are built from.

use std::f64::consts::PI;
use std::sync::OnceLock;

/// The values and slopes at `x` of the polynomials, of degree 0 to `degree`, that are orthonormal under the weight
/// |x|ᵐ on −1 to 1, where m is `exponent`. The weight is scaled to a total of 1. With m = 0 they are Legendre's.
pub(crate) fn orthonormal(exponent: f64, degree: usize, x: f64) -> (Vec<f64>, Vec<f64>) {
    let mut values = vec![1.0; degree + 1];
    let mut slopes = vec![0.0; degree + 1];
    let mut previous_coupling = 0.0;
    for n in 1..=degree {
        let order = n as f64;
        let numerator = if n % 2 == 1 { order + exponent } else { order };
        let coupling = numerator / ((2.0 * order + exponent).powi(2) - 1.0).sqrt();
        let two_back = n.saturating_sub(2);
        values[n] = (x * values[n - 1] - previous_coupling * values[two_back]) / coupling;
        slopes[n] = (values[n - 1] + x * slopes[n - 1] - previous_coupling * slopes[two_back]) / coupling;
        previous_coupling = coupling;
    }
    (values, slopes)
}

/// The Legendre polynomial of this degree, which is at least 1, and its slope.
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let mut previous = 1.0;
    let mut value = x;
    let mut slope = 1.0;
    for n in 2..=degree {
        let n = n as f64;
        let next = ((2.0 * n - 1.0) * x * value - (n - 1.0) * previous) / n;
        slope = n * value + x * slope;
        previous = value;
        value = next;
    }
    (value, slope)
}

/// The Gauss-Lobatto-Legendre rule on −1 to 1. As the nodes of an element, it makes the mass matrix diagonal.
#[derive(Debug)]
pub(crate) struct Lobatto {
    pub(crate) nodes: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    /// ∫ lᵢ′ lⱼ′ dx for the nodes' Lagrange polynomials, row after row.
    pub(crate) stiffness: Vec<f64>,
    /// The weights of the barycentric interpolation formula.
    barycentric: Vec<f64>,
}

impl Lobatto {
    /// The highest degree that [`Lobatto::of_degree`] keeps.
    pub(crate) const HIGHEST_DEGREE: usize = 32;

    /// The rule with `degree` + 1 nodes, made once.
    pub(crate) fn of_degree(degree: usize) -> &'static Self {
        static RULES: [OnceLock<Lobatto>; Lobatto::HIGHEST_DEGREE + 1] =
            [const { OnceLock::new() }; Lobatto::HIGHEST_DEGREE + 1];
        RULES[degree].get_or_init(|| Self::new(degree))
    }

    pub(crate) fn new(degree: usize) -> Self {
        let nodes: Vec<f64> = (0..=degree).map(|i| lobatto_node(degree, i)).collect();
        let barycentric: Vec<f64> = nodes.iter().map(|&x| 1.0 / legendre(degree, x).0).collect();
        let scale = 2.0 / (degree * (degree + 1)) as f64;
        let weights: Vec<f64> = barycentric.iter().map(|b| scale * b * b).collect();
        let count = nodes.len();
        let mut rule = Self { nodes, weights, stiffness: vec![0.0; count * count], barycentric };
        for node in 0..count {
            let slopes = rule.slopes_at_node(node);
            for (row, slope) in rule.stiffness.chunks_exact_mut(count).zip(&slopes) {
                for (entry, other) in row.iter_mut().zip(&slopes) {
                    *entry += rule.weights[node] * (slope * other);
                }
            }
        }
        rule
    }

    /// The slope of each Lagrange polynomial at one of the nodes.
    pub(crate) fn slopes_at_node(&self, node: usize) -> Vec<f64> {
        let mut slopes = vec![0.0; self.nodes.len()];
        for j in (0..self.nodes.len()).filter(|&j| j != node) {
            slopes[j] = self.barycentric[j] / self.barycentric[node] / (self.nodes[node] - self.nodes[j]);
            slopes[node] -= slopes[j];
        }
        slopes
    }

    /// Writes the value at `x` of each node's Lagrange polynomial.
    pub(crate) fn interpolate(&self, x: f64, shares: &mut [f64]) {
        lagrange(&self.nodes, &self.barycentric, x, shares);
    }
}

/// The inner nodes are the zeros of the Legendre polynomial's slope. Newton's method finds each from Chebyshev's.
fn lobatto_node(degree: usize, index: usize) -> f64 {
    let mut x = -(PI * index as f64 / degree as f64).cos();
    if index == 0 || index == degree {
        return x;
    }
    for _ in 0..20 {
        let (value, slope) = legendre(degree, x);
        let step = (1.0 - x * x) * slope / ((degree * (degree + 1)) as f64 * value);
        x += step;
        if step.abs() < 1e-15 {
            break;
        }
    }
    x
}

/// Chebyshev's points on −1 to 1, ends included, for interpolation at any degree.
#[derive(Debug)]
pub(crate) struct Chebyshev {
    pub(crate) nodes: Vec<f64>,
    barycentric: Vec<f64>,
}

impl Chebyshev {
    pub(crate) fn new(degree: usize) -> Self {
        let nodes = (0..=degree).map(|i| -(PI * i as f64 / degree as f64).cos()).collect();
        let mut barycentric: Vec<f64> = (0..=degree).map(|i| if i % 2 == 0 { 1.0 } else { -1.0 }).collect();
        barycentric[0] *= 0.5;
        barycentric[degree] *= 0.5;
        Self { nodes, barycentric }
    }

    /// Writes the value at `x` of each node's Lagrange polynomial.
    pub(crate) fn interpolate(&self, x: f64, shares: &mut [f64]) {
        lagrange(&self.nodes, &self.barycentric, x, shares);
    }
}

/// The barycentric formula.
fn lagrange(nodes: &[f64], barycentric: &[f64], x: f64, shares: &mut [f64]) {
    if let Some(i) = nodes.iter().position(|&node| node == x) {
        shares.fill(0.0);
        shares[i] = 1.0;
        return;
    }
    for ((share, node), weight) in shares.iter_mut().zip(nodes).zip(barycentric) {
        *share = weight / (x - node);
    }
    let scale = 1.0 / shares.iter().sum::<f64>();
    for share in shares {
        *share *= scale;
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The intercept and slope of the least-squares line through some points, unless they have fewer than two abscissas.
pub(crate) fn line(points: &[[f64; 2]]) -> Option<[f64; 2]> {
    if points.iter().all(|point| point[0] == points[0][0]) {
        return None;
    }
    let [mean_x, mean_y] =
        [0, 1].map(|k| points.iter().map(|point| point[k]).sum::<f64>() / points.len() as f64);
    let spread: f64 = points.iter().map(|[x, _]| (x - mean_x).powi(2)).sum();
    let slope = points.iter().map(|[x, y]| (x - mean_x) * (y - mean_y)).sum::<f64>() / spread;
    Some([mean_y - slope * mean_x, slope])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_five_point_rule_has_its_closed_form() {
        let rule = Lobatto::of_degree(4);
        assert!((rule.nodes[3] - (3.0f64 / 7.0).sqrt()).abs() < 1e-15);
        for (weight, expected) in rule.weights.iter().zip([0.1, 49.0 / 90.0, 32.0 / 45.0]) {
            assert!((weight - expected).abs() < 1e-15);
        }
    }

    #[test]
    fn the_stiffness_integrates_a_squared_slope() {
        // ∫ (3x²)² dx from −1 to 1 is 18/5.
        for degree in 3..=Lobatto::HIGHEST_DEGREE {
            let rule = Lobatto::of_degree(degree);
            let cubes: Vec<f64> = rule.nodes.iter().map(|x| x.powi(3)).collect();
            let rows: Vec<f64> = rule.stiffness.chunks(degree + 1).map(|row| dot(row, &cubes)).collect();
            assert!((dot(&rows, &cubes) - 3.6).abs() < 1e-11, "degree {degree}");
        }
    }
}
