//! The joint confidence region of two free parameters.

use std::f64::consts::TAU;

use heatlab_core::{Result, Uncertain};

use crate::Estimate;
use crate::analysis::doubt::bounds;
use crate::errors::expanded;

/// The radius that holds 95 % of a standard normal distribution in two dimensions, √(−2 ln 0.05).
const RADIUS: f64 = 2.447_746_830_680_816;
const OUTLINE_POINTS: usize = 180;
/// A true joint region reaches each end of each interval. An ellipse may fall short by this share of the width.
const SLACK: f64 = 0.1;

type Point = [f64; 2];

/// What the outline of a [`Region`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RegionShape {
    /// The ellipse of the linear approximation, for two parameters that are determined.
    Ellipse,
    /// The same for a pair that is not determined, where it is only a rough guide.
    RoughEllipse,
    /// The span of the two intervals, because the region is too far from an ellipse to be drawn as one.
    Rectangle,
}

/// The joint 95 % confidence region of two parameters, from the scatter and the inputs together.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The corners of a convex polygon, in SI.
    pub outline: Vec<[f64; 2]>,
    /// What that polygon is.
    pub shape: RegionShape,
    /// Whether a parameter's bound cuts it off.
    pub is_clipped: bool,
    /// The correlation between the two estimates.
    pub correlation: f64,
}

impl Estimate {
    /// The joint 95 % region of the two free parameters of these names. There is none if either is exact, unlimited
    /// or withdrawn.
    ///
    /// # Errors
    /// If a name is not that of a free parameter.
    pub fn region(&self, first: &str, second: &str) -> Result<Option<Region>> {
        let places = [self.place_of(first)?, self.place_of(second)?];
        let pair = places.map(|k| &self.fitted[k]);
        let [x, y] = pair.map(|fitted| fitted.interval);
        if !x.iter().chain(&y).all(|end| end.is_finite()) {
            return Ok(None);
        }
        let free = places.map(|k| &self.errors.free[k]);
        let degrees_of_freedom = free[0].degrees_of_freedom.min(free[1].degrees_of_freedom);
        let Some(whole) = ellipse(pair.map(|fitted| &fitted.value), degrees_of_freedom) else {
            return Ok(None);
        };
        let outline = clipped(whole.clone(), free.map(|free| bounds(self.parameter_at(free.position))));
        let mut region = Region {
            is_clipped: outline != whole,
            outline,
            shape: RegionShape::Ellipse,
            correlation: pair[0].value.correlation(&pair[1].value),
        };
        if pair.iter().all(|fitted| fitted.is_determined()) {
            return Ok(Some(region));
        }
        if reaches(&region.outline, [x, y]) {
            region.shape = RegionShape::RoughEllipse;
        } else {
            region.shape = RegionShape::Rectangle;
            region.outline = vec![[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]];
        }
        Ok(Some(region))
    }
}

/// The outline of the 95 % region of two values, unless one is exact or unlimited.
fn ellipse(pair: [&Uncertain<f64>; 2], degrees_of_freedom: f64) -> Option<Vec<Point>> {
    // The scatter's radius is √(2 F), with F the 95 % point for 2 and that many degrees of freedom.
    let radius = (degrees_of_freedom * (RADIUS * RADIUS / degrees_of_freedom).exp_m1()).sqrt();
    let reach = pair.map(|value| expanded(value, radius, RADIUS));
    if !reach.iter().all(|reach| reach.is_normal()) {
        return None;
    }
    // The sum of two values of unit spread has a variance of 2 + 2ρ.
    let scaled =
        |i: usize| pair[i].contributions().map(move |(source, part)| (source.clone(), part / reach[i]));
    let sum = expanded(&Uncertain::from_contributions(0.0, scaled(0).chain(scaled(1))), radius, RADIUS);
    let phase = (0.5 * sum * sum - 1.0).clamp(-1.0, 1.0).acos();
    let point = |step: usize| {
        let angle = TAU * step as f64 / OUTLINE_POINTS as f64;
        [pair[0].value() + reach[0] * angle.cos(), pair[1].value() + reach[1] * (angle + phase).cos()]
    };
    Some((0..OUTLINE_POINTS).map(point).collect())
}

fn reaches(outline: &[Point], intervals: [[f64; 2]; 2]) -> bool {
    intervals.iter().enumerate().all(|(axis, [low, high])| {
        let slack = SLACK * (high - low);
        outline.iter().any(|p| p[axis] <= low + slack) && outline.iter().any(|p| p[axis] >= high - slack)
    })
}

/// The part of a convex polygon within each axis's bounds, by Sutherland and Hodgman's method.
fn clipped(mut polygon: Vec<Point>, bounds: [[f64; 2]; 2]) -> Vec<Point> {
    for (axis, end, inward) in [(0, 0, 1.0), (0, 1, -1.0), (1, 0, 1.0), (1, 1, -1.0)] {
        let depth = |point: &Point| inward * (point[axis] - bounds[axis][end]);
        let mut kept = Vec::new();
        for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            if depth(a) >= 0.0 {
                kept.push(*a);
            }
            if (depth(a) >= 0.0) != (depth(b) >= 0.0) {
                let share = depth(a) / (depth(a) - depth(b));
                kept.push([0, 1].map(|i| a[i] + (b[i] - a[i]) * share));
            }
        }
        polygon = kept;
    }
    polygon
}
