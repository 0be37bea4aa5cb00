//! Starting values, drawn from a few dozen of the readings whatever their number.

pub(crate) mod exponential;
pub(crate) mod lumped;
mod onset;

const SAMPLES: usize = 32;

/// Reading `i`, or what its neighbours suggest if it is an outlier. One such reading could put the start where no fit,
/// even a robust one, finds its way back.
#[inline]
fn tame(values: &[f64], i: usize) -> f64 {
    let last = values.len() - 1;
    let median =
        |i: usize| values[i].clamp(values[i - 1].min(values[i + 1]), values[i - 1].max(values[i + 1]));
    if last < 6 {
        return values[i];
    }
    if i > 0 && i < last {
        return median(i);
    }
    let places = if i == 0 { [1, 2, last - 1] } else { [last - 1, last - 2, 1] };
    let [near, next, far] = places.map(median);
    // An end is an outlier if the step to it exceeds the change across all the rest. But a fast decay begins so, and
    // then its second step does the same.
    let is_long = |a: f64, b: f64| (a - b).abs() > (b - far).abs();
    if is_long(values[i], near) && !(i == 0 && is_long(near, next)) { 2.0 * near - next } else { values[i] }
}

/// How many readings pass before a free decay has closed 95 % of its gap. Later ones add only noise to an integral.
pub(crate) fn active_length(values: &[f64]) -> usize {
    let last = tame(values, values.len() - 1);
    let gap = |i: usize| (tame(values, i) - last).abs();
    let first = gap(0);
    if first < 0.5 * gap(values.len() / 8) {
        // The decay has not begun at the first reading.
        return values.len();
    }
    let mut probe = 4;
    while probe < values.len() && gap(probe) > 0.05 * first {
        probe *= 2;
    }
    values.len().min(probe + 1)
}

/// Evenly spread (time, value) pairs from the first `length` readings, each a mean over its neighbours without
/// the highest and the lowest.
fn samples(times: &[f64], values: &[f64], length: usize, most: usize) -> Vec<(f64, f64)> {
    let count = length.min(most);
    let stride = (length - 1) as f64 / (count - 1) as f64;
    let reach = (length / count / 2).min(2);
    let sample = |k: usize| {
        let i = (k as f64 * stride + 0.5) as usize;
        if reach < 2 || i < 2 || i + 2 >= times.len() {
            return (times[i], tame(values, i));
        }
        let mut total = 0.0;
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        for &value in &values[i - 2..i + 3] {
            total += value;
            low = if value < low { value } else { low };
            high = if value > high { value } else { high };
        }
        ((times[i - 1] + times[i] + times[i + 1]) * (1.0 / 3.0), (total - low - high) * (1.0 / 3.0))
    };
    (0..count).map(sample).collect()
}

/// The sums for a regression of y on 1, u and v.
#[derive(Default)]
struct Regression {
    count: f64,
    sums: [f64; 3],
    products: [[f64; 3]; 2],
}

impl Regression {
    fn add(&mut self, point: [f64; 3]) {
        self.count += 1.0;
        for (i, x) in point.into_iter().enumerate() {
            self.sums[i] += x;
            self.products[0][i] += point[0] * x;
            self.products[1][i] += point[1] * x;
        }
    }

    /// The intercept and the coefficients of u and v. A regressor that is not used gets zero.
    fn solve(&self, use_u: bool, use_v: bool) -> [f64; 3] {
        let about = |i: usize, j: usize| self.products[i][j] - self.sums[i] * self.sums[j] / self.count;
        let uu = about(0, 0);
        let uv = about(0, 1);
        let vv = about(1, 1);
        let uy = about(0, 2);
        let vy = about(1, 2);
        let determinant = uu * vv - uv * uv;
        let (a, b) = match (use_u, use_v) {
            (true, true) => ((vv * uy - uv * vy) / determinant, (uu * vy - uv * uy) / determinant),
            (true, false) => (uy / uu, 0.0),
            (false, true) => (0.0, vy / vv),
            (false, false) => (0.0, 0.0),
        };
        [(self.sums[2] - a * self.sums[0] - b * self.sums[1]) / self.count, a, b]
    }
}
