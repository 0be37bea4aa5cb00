//! One case, reduced once for each of a class's data files.

#[cfg(feature = "files")]
mod folder;
mod member;
mod page;
mod plots;
mod sheet;
mod summary;

use std::path::{Component, Path};

use member::Member;

use crate::results::{FORMAT, Outcome};
use crate::run::map_each;
use crate::{Case, CaseResult, DataFile, Results};

/// What one rig gave for each of many data files, and what they say together.
///
/// It keeps each file's result and an outline of its readings, but not its model or its report.
///
/// ```
/// use heatlab_lab::{Case, Class, DataFile, Kind, SimulationOptions};
///
/// let case = Case::parse(Kind::Transient.template(), "rig.toml")?;
/// let mut files = Vec::new();
/// for (name, seed) in [("ada.csv", 1), ("ben.csv", 2), ("cy.csv", 1)] {
///     let mut options = SimulationOptions::default();
///     options.seed = Some(seed);
///     files.push(DataFile::bytes(name, case.simulate(&options)?.to_csv()));
/// }
/// let class = Class::reduce(&case, files, || {});
/// assert_eq!(class.results().summary.as_ref().unwrap().duplicates, [[0, 2]]);
/// println!("{}", class.to_text(false));
/// # Ok::<(), heatlab_lab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Class {
    title: String,
    results: Results,
    /// One for each of the results' cases.
    members: Vec<Member>,
}

impl Class {
    /// Reduces `case` with each file in place of its own, on every core if the feature `threads` is on. `done` is
    /// called as each ends. A file that fails keeps its place, and does not stop the rest.
    pub fn reduce(case: &Case, files: Vec<DataFile>, done: impl Fn() + Sync) -> Self {
        Self::reduce_and(case, files, |_, _| {}, done)
    }

    /// As [`Class::reduce`]. `visit` sees each place and its result, while that still has its model.
    fn reduce_and(
        case: &Case,
        files: Vec<DataFile>,
        visit: impl Fn(usize, &CaseResult) + Sync,
        done: impl Fn() + Sync,
    ) -> Self {
        let title = case.title.clone().unwrap_or_else(|| case.name().to_owned());
        let names = short_names(&files);
        let work: Vec<_> = files.into_iter().zip(names).enumerate().collect();
        let reduced = map_each(work, |(place, (file, name))| {
            let path = file.name().to_owned();
            let mut own_case = case.clone().with_data(file);
            own_case.title = Some(format!("{name}: {title}"));
            let reduced = match own_case.reduce() {
                Ok(mut result) => {
                    visit(place, &result);
                    let member = Member::reduced(name, &result);
                    result.forget_model();
                    (member, Outcome::Reduced(Box::new(result)))
                }
                Err(error) => {
                    (Member::failed(name, &path, &error), Outcome::Failed { error: error.to_string() })
                }
            };
            done();
            reduced
        });
        let (members, cases): (Vec<Member>, Vec<Outcome>) = reduced.into_iter().unzip();
        let results = Results {
            format: FORMAT,
            cases,
            shared: Vec::new(),
            repeats: Vec::new(),
            speed_laws: Vec::new(),
            summary: Some(summary::of(&members)),
        };
        Self { title, results, members }
    }

    /// Each file's result in order, and the [summary](Results::summary). They have every figure, but no plots: for a
    /// file's own report, reduce the case [with](Case::with_data) that file.
    pub fn results(&self) -> &Results {
        &self.results
    }

    /// The summary and the table for a terminal, with colour if `styled`.
    pub fn to_text(&self, styled: bool) -> String {
        page::document(self, page::Setting::Terminal).to_text(styled)
    }

    /// The summary, the plots and the table as one page, which runs no script and needs no other file.
    pub fn to_html(&self) -> String {
        page::document(self, page::Setting::Alone).to_html()
    }

    /// The table for a spreadsheet, unrounded and in SI.
    pub fn to_csv(&self) -> Vec<u8> {
        sheet::csv(self)
    }

    fn is_outlier(&self, place: usize) -> bool {
        self.results.summary.as_ref().is_some_and(|summary| summary.outliers.binary_search(&place).is_ok())
    }

    /// For each file, the first other one that has the same readings, if any does.
    fn twins(&self) -> Vec<Option<&str>> {
        let mut twins = vec![None; self.members.len()];
        for group in self.results.summary.iter().flat_map(|summary| &summary.duplicates) {
            for &place in group {
                let other = if place == group[0] { group[1] } else { group[0] };
                twins[place] = Some(self.members[other].name.as_str());
            }
        }
        twins
    }
}

impl CaseResult {
    /// Lets go of the model and the readings, which are most of a result's memory.
    fn forget_model(&mut self) {
        self.origin = None;
        self.runs.iter_mut().for_each(Self::forget_model);
    }
}

/// The files' names without the folders that they all share.
fn short_names(files: &[DataFile]) -> Vec<String> {
    let paths: Vec<Vec<Component>> =
        files.iter().map(|file| Path::new(file.name()).components().collect()).collect();
    let is_shared =
        |depth: &usize| paths.iter().all(|path| depth + 1 < path.len() && path[*depth] == paths[0][*depth]);
    let shared = (0..paths.first().map_or(0, Vec::len)).take_while(is_shared).count();
    let name =
        |path: &Vec<Component>| path[shared..].iter().collect::<std::path::PathBuf>().display().to_string();
    paths.iter().map(name).collect()
}
