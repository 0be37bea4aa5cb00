//! Places the items of a graph in rows, by their distance from the first.
//!
//! Links join boxes only through their labels, so rows of boxes and rows of labels alternate, and every line runs
//! through the empty strip between two neighbouring rows.

use std::collections::VecDeque;

use crate::svg::Pixel;

const MARGIN: f64 = 10.0;
const COLUMN_GAP: f64 = 18.0;
const ROW_GAP: f64 = 30.0;
/// Sweeps that move each item towards its neighbours. Small graphs settle in two or three.
const SWEEPS: usize = 4;

#[derive(Debug, Clone, Default)]
pub(super) struct Place {
    pub(super) centre: Pixel,
    pub(super) size: Pixel,
    /// The height of the tallest item in its row.
    row_height: f64,
}

impl Place {
    /// The corners of a line from this item's edge to that of one in a neighbouring row.
    pub(super) fn route_to(&self, other: &Self) -> Vec<Pixel> {
        let mut route = self.exit_towards(other);
        route.extend(other.exit_towards(self).into_iter().rev());
        route
    }

    /// Straight out of the item and its row, on the side nearer the other.
    fn exit_towards(&self, other: &Self) -> Vec<Pixel> {
        let [x, y] = self.centre;
        let reach = 0.3 * self.size[0];
        let x = x + (0.3 * (other.centre[0] - x)).clamp(-reach, reach);
        let direction = (other.centre[1] - y).signum();
        let mut corners =
            [self.size[1], self.row_height].map(|height| [x, y + direction * 0.5 * height]).to_vec();
        corners.dedup();
        corners
    }
}

/// Each item's place, and the size of the whole.
pub(super) fn arrange(sizes: &[Pixel], joins: &[[usize; 2]]) -> (Vec<Place>, Pixel) {
    let mut neighbours = vec![Vec::new(); sizes.len()];
    for &[a, b] in joins {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut rows = rows_by_distance(&neighbours);
    let mut places: Vec<Place> = sizes.iter().map(|&size| Place { size, ..Place::default() }).collect();

    let mut top = MARGIN;
    for row in &rows {
        let height = row.iter().map(|&item| sizes[item][1]).fold(0.0, f64::max);
        for &item in row {
            places[item].centre[1] = top + 0.5 * height;
            places[item].row_height = height;
        }
        top += height + ROW_GAP;
    }
    for row in &rows {
        spread(row, &vec![0.0; row.len()], &mut places);
    }
    for _ in 0..SWEEPS {
        for row in &mut rows {
            follow_neighbours(row, &neighbours, &mut places);
        }
    }

    let left = places.iter().map(|place| place.centre[0] - 0.5 * place.size[0]).fold(0.0, f64::min);
    let right = places.iter().map(|place| place.centre[0] + 0.5 * place.size[0]).fold(0.0, f64::max);
    for place in &mut places {
        place.centre[0] += MARGIN - left;
    }
    (places, [right - left + 2.0 * MARGIN, (top - ROW_GAP).max(MARGIN) + MARGIN])
}

/// A breadth-first search. Parts of the graph that are not joined each start in the top row.
fn rows_by_distance(neighbours: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut rows: Vec<Vec<usize>> = Vec::new();
    let mut is_placed = vec![false; neighbours.len()];
    for root in 0..neighbours.len() {
        let mut queue = VecDeque::from([(root, 0)]);
        while let Some((item, row)) = queue.pop_front() {
            if is_placed[item] {
                continue;
            }
            is_placed[item] = true;
            if row == rows.len() {
                rows.push(Vec::new());
            }
            rows[row].push(item);
            queue.extend(neighbours[item].iter().map(|&next| (next, row + 1)));
        }
    }
    rows
}

/// The barycentre heuristic: orders a row by the mean place of each item's neighbours, and moves it there.
fn follow_neighbours(row: &mut [usize], neighbours: &[Vec<usize>], places: &mut [Place]) {
    let wanted = |item: usize| match neighbours[item].len() {
        0 => places[item].centre[0],
        count => neighbours[item].iter().map(|&other| places[other].centre[0]).sum::<f64>() / count as f64,
    };
    row.sort_by(|&a, &b| wanted(a).total_cmp(&wanted(b)));
    let targets: Vec<f64> = row.iter().map(|&item| wanted(item)).collect();
    spread(row, &targets, places);
}

/// Sets a row's items in order and apart, and on average at their targets.
fn spread(row: &[usize], targets: &[f64], places: &mut [Place]) {
    let mut free_from = f64::NEG_INFINITY;
    let mut pushed = 0.0;
    for (&item, &target) in row.iter().zip(targets) {
        let half = 0.5 * places[item].size[0];
        let x = target.max(free_from + half);
        places[item].centre[0] = x;
        pushed += x - target;
        free_from = x + half + COLUMN_GAP;
    }
    for &item in row {
        places[item].centre[0] -= pushed / row.len() as f64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_never_overlap_or_leave_the_picture() {
        // Five boxes, with every pair joined through a label, and a sixth alone.
        let mut sizes: Vec<Pixel> = (0..6).map(|i| [40.0 + 25.0 * f64::from(i), 30.0]).collect();
        let mut joins = Vec::new();
        for (a, b) in (0..5).flat_map(|a| (0..a).map(move |b| (a, b))) {
            joins.extend([[sizes.len(), a], [sizes.len(), b]]);
            sizes.push([70.0, 20.0 + 5.0 * a as f64]);
        }
        let (places, whole) = arrange(&sizes, &joins);
        for (i, a) in places.iter().enumerate() {
            assert!(
                (0..2).all(|k| a.centre[k] > 0.5 * a.size[k] && a.centre[k] + 0.5 * a.size[k] < whole[k])
            );
            for b in &places[..i] {
                assert!((0..2).any(|k| (a.centre[k] - b.centre[k]).abs() > 0.5 * (a.size[k] + b.size[k])));
            }
        }
    }
}
