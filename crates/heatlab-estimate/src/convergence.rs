//! Whether a sampler's chains have mixed, by the diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner,
//! "Rank-normalization, folding, and localization", Bayesian Analysis 16 (2021).

use heatlab_core::numeric::{median, sum};
use statrs::distribution::{ContinuousCDF, Normal};

/// Autocorrelations are summed no further than this, so that a chain that is stuck costs little to reject.
const LONGEST_LAG: usize = 2000;

pub(crate) struct Convergence {
    /// The larger of the rank-normalised split R̂ of the draws, and of their distances from the median.
    pub(crate) r_hat: f64,
    /// The least effective sample size of the bulk and of the 5 % and 95 % quantiles.
    pub(crate) effective_draws: f64,
}

/// Checks one parameter's draws, laid out in equal chains one after another.
pub(crate) fn check(draws: &[f64], chains: usize) -> Convergence {
    // Each chain is split in two, so that a trend within it shows as disagreement.
    let length = draws.len() / chains;
    let half = length / 2;
    let mut split = Vec::with_capacity(draws.len());
    for chain in draws.chunks_exact(length) {
        split.extend_from_slice(&chain[..half]);
        split.extend_from_slice(&chain[length - half..]);
    }
    let mut sorted = split.clone();
    sorted.sort_unstable_by(f64::total_cmp);
    if sorted[0] == sorted[sorted.len() - 1] {
        // Chains that never moved have shown nothing.
        return Convergence { r_hat: f64::MAX, effective_draws: 1.0 };
    }

    let bulk = normal_scores(&split);
    let middle = median(&mut sorted.clone());
    let folded = normal_scores(&split.iter().map(|x| (x - middle).abs()).collect::<Vec<_>>());
    let mut effective_draws = effective_size(&bulk, half);
    for probability in [0.05, 0.95] {
        let quantile = sorted[(probability * (sorted.len() - 1) as f64) as usize];
        let indicator: Vec<f64> = split.iter().map(|&x| f64::from(x <= quantile)).collect();
        effective_draws = effective_draws.min(effective_size(&indicator, half));
    }
    Convergence { r_hat: r_hat(&bulk, half).max(r_hat(&folded, half)).min(f64::MAX), effective_draws }
}

/// The normal quantile of each draw's rank, with Blom's offset. Ties share their mean rank.
fn normal_scores(draws: &[f64]) -> Vec<f64> {
    let mut order: Vec<(f64, usize)> = draws.iter().copied().zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut scores = vec![0.0; draws.len()];
    let mut below = 0.0;
    for ties in order.chunk_by(|a, b| a.0 == b.0) {
        let rank = below + 0.5 * (ties.len() + 1) as f64;
        let score = Normal::standard().inverse_cdf((rank - 0.375) / (draws.len() as f64 + 0.25));
        for &(_, i) in ties {
            scores[i] = score;
        }
        below += ties.len() as f64;
    }
    scores
}

/// The mean variance within chains of this length, and the estimate of the whole distribution's variance.
fn within_and_total(draws: &[f64], length: usize) -> (f64, f64) {
    let variances: Vec<f64> = draws.chunks(length).map(variance).collect();
    let means: Vec<f64> = draws.chunks(length).map(mean).collect();
    let within = mean(&variances);
    (within, within * (1.0 - 1.0 / length as f64) + variance(&means))
}

fn r_hat(draws: &[f64], length: usize) -> f64 {
    let (within, total) = within_and_total(draws, length);
    (total / within).sqrt()
}

/// The number of draws over their autocorrelation time, summed by Geyer's initial monotone sequence.
fn effective_size(draws: &[f64], length: usize) -> f64 {
    let (within, total) = within_and_total(draws, length);
    let mut centred = draws.to_vec();
    for chain in centred.chunks_mut(length) {
        let mean = mean(chain);
        chain.iter_mut().for_each(|x| *x -= mean);
    }
    let mut products = vec![0.0; length];
    let mut autocorrelation = |lag: usize| {
        let mut covariance = 0.0;
        for chain in centred.chunks(length) {
            for ((product, a), b) in products.iter_mut().zip(chain).zip(&chain[lag..]) {
                *product = a * b;
            }
            covariance += sum(&products[..length - lag]);
        }
        1.0 - (within - covariance / draws.len() as f64) / total
    };

    let mut pair = 1.0 + autocorrelation(1);
    let mut time = -1.0;
    let mut lag = 2;
    while pair > 0.0 {
        time += 2.0 * pair;
        if lag + 1 >= length.min(LONGEST_LAG) {
            break;
        }
        pair = (autocorrelation(lag) + autocorrelation(lag + 1)).min(pair);
        lag += 2;
    }
    let count = draws.len() as f64;
    count / time.max(1.0 / count.log10())
}

fn mean(values: &[f64]) -> f64 {
    sum(values) / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}
