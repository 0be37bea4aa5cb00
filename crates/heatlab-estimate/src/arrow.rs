//! A joint fit of many cases, at a cost linear in their number.
//!
//! Each case depends only on its own parameters and the shared ones, so JᵀJ has the shape of an arrow. Refitting each
//! case's own parameters for given shared ones leaves a small model of the shared ones alone (variable projection),
//! whose JᵀJ is the arrow's Schur complement. The usual solver and intervals then serve for that.

use heatlab_core::{Model, NormalEquations, Parameter, Result, Sampling};

use crate::cases::{Case, gather, places_of};
use crate::linear::Inverse;
use crate::matrix::{Matrix, add_multiple};
use crate::solver::Objective;

/// Up to this many cases, a joint fit is quick as one dense problem.
const MANY_CASES: usize = 32;

/// A joint model as a model of its shared parameters. It has all the joint model's parameters, but takes a case's own
/// free ones only as the start of their refit.
#[derive(Debug)]
pub(crate) struct Arrow<'a> {
    whole: Objective<'a>,
    /// The positions of the free parameters that more than one case has.
    pub(crate) shared: Vec<usize>,
    pub(crate) branches: Vec<Branch<'a>>,
}

/// One case, whose `free` parameters are those that no other case has.
#[derive(Debug)]
pub(crate) struct Branch<'a> {
    pub(crate) case: Case<'a>,
    /// Its parameters as the whole fit names and bounds them.
    pub(crate) parameters: Vec<Parameter>,
}

/// A case's sums for some parameters, when its own free ones follow them.
pub(crate) struct Eliminated {
    /// The positions in the case of the own parameters that are off their bounds, and then of those asked for.
    pub(crate) both: Vec<usize>,
    /// The sums for `both`.
    pub(crate) normal: NormalEquations,
    /// (JᵀWJ)⁻¹ of the own parameters alone.
    pub(crate) own_inverse: Matrix,
    /// For each parameter asked for, the change of `both` when it rises by one.
    pub(crate) directions: Matrix,
}

impl Eliminated {
    /// The Schur complement.
    pub(crate) fn information(&self) -> Matrix {
        self.directions.times(&Matrix::of_normal(&self.normal)).times_transposed(&self.directions)
    }
}

impl Branch<'_> {
    pub(crate) fn objective(&self) -> Objective<'_> {
        Objective { parameters: &self.parameters, ..self.case.objective }
    }

    /// Its values with its own free parameters refitted, and whether that converged.
    fn refit(&self, all: &[f64]) -> Result<(Vec<f64>, bool)> {
        let (point, converged) = self.objective().minimize(self.case.values(all), &self.case.free)?;
        Ok((point.values, converged))
    }

    /// Those of some parameters that it has: their places in that list, and their positions in the case. `places` is
    /// from [`places_of`].
    pub(crate) fn among(&self, places: &[Option<usize>]) -> (Vec<usize>, Vec<usize>) {
        self.case.positions.iter().enumerate().filter_map(|(j, &at)| Some((places[at]?, j))).unzip()
    }

    /// `values` and `wanted` are the case's own values and positions.
    pub(crate) fn eliminate(&self, values: &[f64], wanted: &[usize]) -> Result<Eliminated> {
        let is_inside =
            |j: &usize| values[*j] > self.parameters[*j].lower && values[*j] < self.parameters[*j].upper;
        let own: Vec<usize> = self.case.free.iter().copied().filter(is_inside).collect();
        let n = own.len();
        let both = [&own, wanted].concat();
        let objective = self.objective();
        let normal = objective.model.normal_equations(values, &both, objective.weights)?;
        let entry = |i: usize, j: usize| normal.matrix[i * both.len() + j];

        let mut own_normal = NormalEquations::zeros(n);
        own_normal.matrix.copy_from_slice(Matrix::from_fn(n, n, entry).entries());
        let own_inverse = Inverse::new(objective, values, &own, &own_normal)?.matrix;
        let following = Matrix::from_fn(wanted.len(), n, |i, k| entry(n + i, k)).times(&own_inverse);
        let directions = Matrix::from_fn(wanted.len(), both.len(), |i, k| {
            if k < n { -following[(i, k)] } else { f64::from(k == n + i) }
        });
        Ok(Eliminated { both, normal, own_inverse, directions })
    }
}

impl<'a> Arrow<'a> {
    /// `None` unless the model is a joint one of many cases.
    pub(crate) fn new(whole: Objective<'a>, free: &[usize]) -> Result<Option<Self>> {
        if !matches!(whole.model.sampling(), Sampling::Joint(_)) {
            return Ok(None);
        }
        let cases = Case::all(whole, free)?;
        if cases.len() <= MANY_CASES {
            return Ok(None);
        }
        let mut users = vec![0usize; free.len()];
        for &place in cases.iter().flat_map(|case| &case.places) {
            users[place] += 1;
        }
        let mut own_places = places_of(free, whole.parameters.len());
        let mut shared = Vec::new();
        for (&position, &users) in free.iter().zip(&users) {
            if users != 1 {
                shared.push(position);
                own_places[position] = None;
            }
        }
        let branch = |case: Case<'a>| Branch {
            parameters: gather(whole.parameters, &case.positions),
            case: Case::new(case.objective, case.positions, &own_places),
        };
        Ok(Some(Self { whole, shared, branches: cases.into_iter().map(branch).collect() }))
    }

    /// The sum of squares as a function of the shared parameters.
    pub(crate) fn objective(&self) -> Objective<'_> {
        Objective { model: self, ..self.whole }
    }

    /// Refits each case's own parameters among `values`, and says whether all converged.
    pub(crate) fn refit_cases(&self, values: &mut [f64]) -> Result<bool> {
        let mut all_converged = true;
        for branch in &self.branches {
            let (own, converged) = branch.refit(values)?;
            for &j in &branch.case.free {
                values[branch.case.positions[j]] = own[j];
            }
            all_converged &= converged;
        }
        Ok(all_converged)
    }
}

/// Any weights given to these methods are the whole fit's, of which each case has its share already.
impl Model for Arrow<'_> {
    fn parameters(&self) -> &[Parameter] {
        self.whole.parameters
    }

    fn observations(&self) -> &[f64] {
        self.whole.model.observations()
    }

    fn accuracy(&self) -> f64 {
        self.whole.model.accuracy()
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let mut values = values.to_vec();
        self.refit_cases(&mut values)?;
        self.whole.model.predict(&values)
    }

    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        let places = places_of(free, values.len());
        let mut columns = vec![vec![0.0; self.observations().len()]; free.len()];
        let mut start = 0;
        for branch in &self.branches {
            let (own_values, _) = branch.refit(values)?;
            let (places, wanted) = branch.among(&places);
            let eliminated = branch.eliminate(&own_values, &wanted)?;
            let model = branch.case.objective.model;
            let jacobian = model.jacobian(&own_values, &eliminated.both)?;
            for (i, &place) in places.iter().enumerate() {
                for (&share, column) in eliminated.directions.row(i).iter().zip(&jacobian) {
                    add_multiple(&mut columns[place][start..], share, column);
                }
            }
            start += model.observations().len();
        }
        Ok(columns)
    }

    fn normal_equations(&self, values: &[f64], free: &[usize], _: Option<&[f64]>) -> Result<NormalEquations> {
        let places = places_of(free, values.len());
        let mut whole = NormalEquations::zeros(free.len());
        for branch in &self.branches {
            let (own_values, _) = branch.refit(values)?;
            let (places, wanted) = branch.among(&places);
            let eliminated = branch.eliminate(&own_values, &wanted)?;
            let gradient = eliminated.directions.times_vector(&eliminated.normal.gradient);
            crate::cases::add_sums(&mut whole, &places, eliminated.information().entries(), &gradient);
            whole.sum_of_squares += eliminated.normal.sum_of_squares;
        }
        Ok(whole)
    }
}
