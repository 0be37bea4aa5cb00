//! The heat along a nonlinear link that its tangent leaves out, as a polynomial over one step.

use super::{Flow, Link};

/// The evenly spaced times in a step at which the polynomial is fixed. The last is the step's end.
pub(super) const STAGES: usize = 5;

/// `BASIS[i][m][j]` is the coefficient of sʲ in the polynomial that is 1 at stage m and 0 at the others, where s counts
/// stages from the start of substep i.
const BASIS: [[[f64; STAGES]; STAGES]; STAGES] = {
    let mut basis = [[[0.0; STAGES]; STAGES]; STAGES];
    let mut entry = 0;
    while entry < STAGES * STAGES {
        basis[entry / STAGES][entry % STAGES] = lagrange(entry / STAGES, entry % STAGES);
        entry += 1;
    }
    basis
};

const fn lagrange(substep: usize, stage: usize) -> [f64; STAGES] {
    let mut polynomial = [0.0; STAGES];
    polynomial[0] = 1.0;
    let mut other = 0;
    while other < STAGES {
        let root = other as f64 + 1.0 - substep as f64;
        let mut j = STAGES;
        while other != stage && j > 0 {
            j -= 1;
            let lower = if j > 0 { polynomial[j - 1] } else { 0.0 };
            polynomial[j] = (lower - root * polynomial[j]) / (stage as f64 - other as f64);
        }
        other += 1;
    }
    polynomial
}

/// A law's flow at two temperatures, and so its tangent there.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tangent {
    pub(super) ends: [f64; 2],
    pub(super) flow: Flow,
}

impl Tangent {
    #[inline]
    pub(super) fn heat(&self, [from, to]: [f64; 2]) -> f64 {
        self.flow.heat + self.flow.slope_from * (from - self.ends[0])
            - self.flow.slope_to * (to - self.ends[1])
    }
}

/// One nonlinear link during a step.
#[derive(Debug, Clone)]
pub(super) struct Term {
    /// The plain link that stands for it in the modes.
    pub(super) link: Link,
    /// Each mode's part in the difference across it.
    pub(super) across: Vec<f64>,
    /// The law at the step's start.
    pub(super) first: Tangent,
    /// At each stage: the temperatures of its ends, the law, and the remainder.
    pub(super) ends: [[f64; 2]; STAGES],
    pub(super) tangents: [Tangent; STAGES],
    pub(super) remainders: [f64; STAGES],
}

impl Term {
    #[inline]
    pub(super) fn remainder(&self, tangent: &Tangent, ends: [f64; 2]) -> f64 {
        tangent.heat(ends) - self.link.conductance * (ends[0] - ends[1])
    }

    /// The remainder as a polynomial in the stages since the start of a substep.
    #[inline]
    pub(super) fn polynomial(&self, substep: usize) -> [f64; STAGES] {
        let mut polynomial = [0.0; STAGES];
        for (basis, remainder) in BASIS[substep].iter().zip(self.remainders) {
            for (coefficient, part) in polynomial.iter_mut().zip(basis) {
                *coefficient += remainder * part;
            }
        }
        polynomial
    }
}
