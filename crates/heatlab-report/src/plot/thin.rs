//! Keeping a picture's size from growing with its data.

use super::{Mark, Marker, Point, Shape, Stroke};

/// More markers than this overlap, so they become dots.
const MOST_MARKERS: usize = 100;
/// More dots than this become the range in each slice of the x axis.
const MOST_DOTS: usize = 1000;
/// About one for each pixel of the axis.
const SLICES: usize = 500;
/// A faint line is one of hundreds, so it gets fewer.
const FAINT_SLICES: usize = 40;
/// How dark a band is, from 0 to 1.
const BAND_SHADE: f64 = 0.22;

pub(super) fn shape(mark: Mark) -> Shape {
    match mark {
        Mark::Points(points) => readings(points),
        Mark::Markers(markers) if markers.len() <= MOST_MARKERS => Shape::Markers(markers),
        Mark::Markers(markers) => readings(markers.iter().map(|marker| marker.at).collect()),
        Mark::Dots(points) => crowd(points),
        Mark::Solid(points) => Shape::Line(line(points, SLICES), Stroke::Solid),
        Mark::Dashed(points) => Shape::Line(line(points, SLICES), Stroke::Dashed),
        Mark::Faint(points) => Shape::Line(line(points, FAINT_SLICES), Stroke::Faint),
        Mark::Steps(points) => Shape::Line(line(staircase(&points), SLICES), Stroke::Solid),
        Mark::Band(rows) => Shape::Areas(vec![outline(rows)], BAND_SHADE),
        Mark::Areas(polygons, shade) => Shape::Areas(polygons, shade),
        Mark::Horizontal(y) => Shape::Rule(1, y),
        Mark::Vertical(x) => Shape::Rule(0, x),
    }
}

fn is_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

fn readings(points: Vec<Point>) -> Shape {
    if points.len() <= MOST_MARKERS {
        Shape::Markers(points.into_iter().map(|at| Marker::new(at, [0.0; 2])).collect())
    } else {
        crowd(points)
    }
}

fn crowd(mut points: Vec<Point>) -> Shape {
    points.retain(|point| is_finite(point));
    if points.len() <= MOST_DOTS {
        return Shape::Dots(points);
    }
    let low = points.iter().map(|point| point[0]).fold(f64::INFINITY, f64::min);
    let high = points.iter().map(|point| point[0]).fold(f64::NEG_INFINITY, f64::max);
    let width = ((high - low) / SLICES as f64).max(f64::MIN_POSITIVE);
    let mut slices: Vec<Option<[f64; 3]>> = vec![None; SLICES + 1];
    for [x, y] in points {
        let index = (((x - low) / width + 0.5) as usize).min(SLICES);
        let slice = slices[index].get_or_insert([low + index as f64 * width, y, y]);
        slice[1] = slice[1].min(y);
        slice[2] = slice[2].max(y);
    }
    Shape::Ranges(slices.into_iter().flatten().collect())
}

/// A long line keeps its ends, and the lowest point, the highest and any break in each stretch of it.
fn line(points: Vec<Point>, slices: usize) -> Vec<Point> {
    if points.len() <= 2 * slices {
        return points;
    }
    let mut kept = vec![0, points.len() - 1];
    for stretch in stretches(&points, slices) {
        let drawn = || stretch.clone().filter(|&i| is_finite(&points[i]));
        let by_height = |a: &usize, b: &usize| points[*a][1].total_cmp(&points[*b][1]);
        kept.extend(drawn().min_by(by_height));
        kept.extend(drawn().max_by(by_height));
        kept.extend(stretch.clone().find(|&i| !is_finite(&points[i])));
    }
    kept.sort_unstable();
    kept.dedup();
    kept.into_iter().map(|i| points[i]).collect()
}

/// Runs of points that each span about one slice of x, so that sparse points after a dense burst are all kept.
fn stretches(points: &[Point], slices: usize) -> Vec<std::ops::Range<usize>> {
    let advance = |i: usize| {
        let step = (points[i][0] - points[i - 1][0]).abs();
        if step.is_finite() { step } else { 0.0 }
    };
    let width = (1..points.len()).map(advance).sum::<f64>() / slices as f64;
    let mut stretches = Vec::new();
    let mut start = 0;
    let mut covered = 0.0;
    for i in 1..points.len() {
        covered += advance(i);
        if covered > width {
            stretches.push(start..i);
            start = i;
            covered = 0.0;
        }
    }
    stretches.push(start..points.len());
    stretches
}

fn staircase(points: &[Point]) -> Vec<Point> {
    let mut corners = Vec::new();
    for pair in points.windows(2) {
        corners.extend([pair[0], [pair[1][0], pair[0][1]]]);
    }
    corners.extend(points.last());
    corners
}

/// Along a band's top and back along its bottom.
fn outline(mut rows: Vec<[f64; 3]>) -> Vec<Point> {
    rows.retain(|row| is_finite(row));
    let top = line(rows.iter().map(|&[x, _, high]| [x, high]).collect(), SLICES);
    let bottom = line(rows.iter().rev().map(|&[x, low, _]| [x, low]).collect(), SLICES);
    [top, bottom].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_spike() -> Vec<Point> {
        (0..200_000).map(|i| [f64::from(i), if i == 123_457 { -7.0 } else { 1.0 }]).collect()
    }

    #[test]
    fn thinned_readings_keep_a_lone_spike_and_its_place() {
        let Shape::Ranges(slices) = readings(with_spike()) else { panic!("not thinned") };
        assert!(slices.len() <= SLICES + 1);
        let spikes: Vec<_> = slices.iter().filter(|slice| slice[1] == -7.0).collect();
        assert_eq!(spikes.len(), 1);
        assert!((spikes[0][0] - 123_457.0).abs() <= 200.0);
    }

    #[test]
    fn a_thinned_line_keeps_its_spike_and_its_sparse_tail() {
        let tail = [[3e5, 2.0], [4e5, 3.0], [5e5, 4.0], [6e5, 5.0]];
        let kept = line([with_spike(), tail.to_vec()].concat(), SLICES);
        assert!(kept.len() <= 2 * SLICES);
        assert!(kept.contains(&[123_457.0, -7.0]) && kept.ends_with(&tail));
    }

    #[test]
    fn steps_hold_each_value_until_the_next() {
        assert_eq!(staircase(&[[0.0, 5.0], [2.0, 7.0]]), [[0.0, 5.0], [2.0, 5.0], [2.0, 7.0]]);
    }
}
