//! One case, reduced once for each of a class's data files.

#[cfg(feature = "files")]
mod folder;
mod member;
mod page;
mod plots;
mod sheet;
mod summary;

use std::path::{Component, Path};
use std::sync::OnceLock;

use member::{Member, Reduced};

use crate::results::{ClassSummary, FORMAT, Outcome};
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
/// assert_eq!(class.summary().duplicates, [[0, 2]]);
/// println!("{}", class.to_text(false));
/// # Ok::<(), heatlab_lab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Class {
    title: String,
    members: Vec<Member>,
    summary: ClassSummary,
    /// Each file's outcome as JSON, which takes a fraction of the memory that the same as a value does.
    outcomes: Vec<Box<str>>,
    /// Made from those only if it is asked for.
    results: OnceLock<Results>,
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
            let (member, outcome) = match own_case.reduce() {
                Ok(result) => {
                    visit(place, &result);
                    (Member::reduced(name, &result), Outcome::Reduced(Box::new(result)))
                }
                Err(error) => {
                    (Member::failed(name, &path, &error), Outcome::Failed { error: error.to_string() })
                }
            };
            done();
            (member, compact_json(&outcome).into_boxed_str())
        });
        let (members, outcomes): (Vec<Member>, _) = reduced.into_iter().unzip();
        Self { title, summary: summary::of(&members), members, outcomes, results: OnceLock::new() }
    }

    /// What the files say together.
    pub fn summary(&self) -> &ClassSummary {
        &self.summary
    }

    /// The name of each file that could not be reduced, and the reason.
    pub fn failures(&self) -> impl Iterator<Item = (&str, &str)> {
        self.members
            .iter()
            .filter_map(|member| Some((member.name.as_str(), member.reduced.as_ref().err()?.as_str())))
    }

    /// Each file's result in order, and the summary. They have every figure, but no plots: for a file's own report,
    /// reduce the case [with](Case::with_data) that file. They are unpacked at the first call.
    pub fn results(&self) -> &Results {
        let unpack = |json: &str| {
            serde_json::from_str(json).unwrap_or_else(|error| Outcome::Failed {
                error: format!("its result cannot be read back: {error}"),
            })
        };
        self.results.get_or_init(|| Results {
            format: FORMAT,
            cases: self.outcomes.iter().map(|json| unpack(json)).collect(),
            shared: Vec::new(),
            repeats: Vec::new(),
            speed_laws: Vec::new(),
            summary: Some(self.summary.clone()),
        })
    }

    /// The [results](Class::results) as JSON, with each file's on one line.
    pub fn to_json(&self) -> String {
        let mut json =
            format!("{{\"format\":{FORMAT},\n\"summary\":{},\n\"cases\":[", compact_json(&self.summary));
        json.reserve(self.outcomes.iter().map(|outcome| outcome.len() + 2).sum::<usize>() + 4);
        for (place, outcome) in self.outcomes.iter().enumerate() {
            json.push_str(if place == 0 { "\n" } else { ",\n" });
            json.push_str(outcome);
        }
        json + "\n]}\n"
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

    fn reduced(&self) -> impl Iterator<Item = &Reduced> {
        self.members.iter().filter_map(|member| member.reduced.as_ref().ok())
    }

    fn is_outlier(&self, place: usize) -> bool {
        self.summary.outliers.binary_search(&place).is_ok()
    }

    /// For each file, the first other one that has the same readings, if any does.
    fn twins(&self) -> Vec<Option<&str>> {
        let mut twins = vec![None; self.members.len()];
        for group in &self.summary.duplicates {
            for &place in group {
                let other = if place == group[0] { group[1] } else { group[0] };
                twins[place] = Some(self.members[other].name.as_str());
            }
        }
        twins
    }
}

fn compact_json(value: &impl serde::Serialize) -> String {
    // Only a map with keys that are not strings can fail, and there is none.
    serde_json::to_string(value).unwrap_or_default()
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
