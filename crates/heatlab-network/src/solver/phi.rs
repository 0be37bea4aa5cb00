//! The exact step of one mode, dz/dt = −λ z + f(t), for a polynomial f.

/// Beyond this λ h, e^(−λ h) is below rounding.
const SETTLED: f64 = 37.0;

/// Below this λ h, the closed forms cancel and a series is used.
const SMALL: f64 = 0.5;

/// Terms of that series, which take it to rounding.
const TERMS: usize = 13;

/// 1/n. Multiplying is several times quicker than dividing.
pub(super) const RECIPROCALS: [f64; 24] = {
    let mut reciprocals = [0.0; 24];
    let mut n = 1;
    while n < reciprocals.len() {
        reciprocals[n] = 1.0 / n as f64;
        n += 1;
    }
    reciprocals
};

/// Over a step h in which f = Σ cⱼ (t/h)ʲ, z becomes `decay` × z + Σ `weights[j]` × cⱼ.
///
/// The weights are h j! φⱼ₊₁(−λ h), in the φ functions of exponential integrators.
#[derive(Debug, Clone, Copy)]
pub struct Factors<const N: usize> {
    /// e^(−λ h).
    pub decay: f64,
    /// The answer to each power of t/h.
    pub weights: [f64; N],
}

impl<const N: usize> Factors<N> {
    /// The factors for a rate λ and a step h. N is from 1 to 11.
    #[inline]
    pub fn new(rate: f64, step: f64) -> Self {
        // The integrals Iⱼ of e^(−x (1 − s)) sʲ from 0 to 1 obey x Iⱼ = 1 − j Iⱼ₋₁.
        let x = rate * step;
        let mut integrals = [0.0; N];
        let decay;
        if x < SMALL {
            let mut series = 1.0;
            for term in (1..TERMS).rev() {
                series = 1.0 - x * RECIPROCALS[N + term] * series;
            }
            integrals[N - 1] = series * RECIPROCALS[N];
            for j in (1..N).rev() {
                integrals[j - 1] = (1.0 - x * integrals[j]) * RECIPROCALS[j];
            }
            decay = 1.0 - x * integrals[0];
        } else {
            decay = if x < SETTLED { (-x).exp() } else { 0.0 };
            let inverse = 1.0 / x;
            integrals[0] = (1.0 - decay) * inverse;
            for j in 1..N {
                integrals[j] = (1.0 - j as f64 * integrals[j - 1]) * inverse;
            }
        }
        Self { decay, weights: integrals.map(|integral| step * integral) }
    }
}
