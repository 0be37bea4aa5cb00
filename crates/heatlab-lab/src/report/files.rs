//! The report's folder.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use tempfile::TempPath;

use super::page;
use crate::results::Outcome;
use crate::{DataFile, Error, Result, Results};

const REPORT: &str = "report.html";

type Contents<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

impl Results {
    /// Writes a self-contained report.html to a folder, with each plot as SVG, the tables as CSV and result.json,
    /// and gives the report's path.
    ///
    /// The folder is made if need be. Each file appears whole or not at all, and replaces any of its name.
    ///
    /// # Errors
    /// [`Error::Input`], before anything is written, if a file would replace a case file or a data file.
    /// [`Error::Output`] if one cannot be written.
    pub fn write_report(&self, folder: &Path) -> Result<PathBuf> {
        let failed =
            |path: PathBuf| move |error: io::Error| Error::Output { path, message: error.to_string() };
        let (page, json) = (page::build(self).map_err(failed(folder.join(REPORT)))?, self.to_json());
        fn text(text: &str) -> Contents<'_> {
            Box::new(|out| out.write_all(text.as_bytes()))
        }
        let mut files: Vec<(&str, Contents)> =
            page.plots.iter().map(|(name, svg)| (&**name, text(svg))).collect();
        files.extend(
            page.tables
                .iter()
                .map(|(name, csv)| (&**name, Box::new(|out: &mut dyn Write| csv.write(out)) as _)),
        );
        // The report comes last, so that it never links to a file that is not there yet.
        files.extend([("result.json", text(&json)), (REPORT, text(&page.html))]);

        let (place, inputs) = (resolved(folder).map_err(failed(folder.to_owned()))?, self.input_files());
        for (name, _) in &files {
            let target = place.join(name);
            if target.canonicalize().is_ok_and(|target| inputs.contains(&target)) {
                return Err(Error::Input(format!(
                    "{} is an input, and the report would replace it; choose another folder for the report, or rename the file",
                    folder.join(name).display()
                )));
            } else if target.is_dir() {
                return Err(failed(folder.join(name))(io::ErrorKind::IsADirectory.into()));
            }
        }
        std::fs::create_dir_all(folder).map_err(failed(folder.to_owned()))?;
        let stage =
            |(name, contents): &(&str, Contents)| staged(&place, contents).map_err(failed(folder.join(name)));
        for (file, (name, _)) in files.iter().map(stage).collect::<Result<Vec<_>>>()?.into_iter().zip(&files)
        {
            file.persist(place.join(name)).map_err(|error| failed(folder.join(name))(error.error))?;
        }
        Ok(folder.join(REPORT))
    }

    /// Where the case files and data files really are.
    fn input_files(&self) -> Vec<PathBuf> {
        let mut paths: Vec<&Path> = Vec::new();
        for outcome in &self.cases {
            match outcome {
                Outcome::Reduced(case) => {
                    let experiment = case.fitted().map(|fitted| &fitted.experiment);
                    paths.extend(experiment.and_then(|e| e.case.as_ref()?.path.as_deref()));
                    paths.extend(experiment.and_then(|e| e.source.as_ref()?.on_disk()));
                    paths.extend(
                        case.file
                            .iter()
                            .chain(experiment.is_none().then_some(&case.data.file))
                            .map(Path::new),
                    );
                    // The shell may have opened a file as standard input.
                    paths.extend(
                        (case.data.file == DataFile::standard_input().name())
                            .then_some(Path::new("/dev/stdin")),
                    );
                }
                // All that is kept of a failed case is its message, which starts with the file at fault.
                Outcome::Failed { error } => {
                    paths.extend(error.match_indices(':').map(|(end, _)| Path::new(&error[..end])))
                }
            }
        }
        paths.into_iter().filter_map(|path| path.canonicalize().ok()).collect()
    }
}

/// Where a folder will really be once it is made. `new/..` names the present folder, though `new` is not there yet.
fn resolved(folder: &Path) -> io::Result<PathBuf> {
    let mut place = PathBuf::new();
    for component in std::path::absolute(Path::new(".").join(folder))?.components() {
        match component {
            Component::ParentDir => _ = place.pop(),
            _ => place.push(component),
        }
        if matches!(component, Component::Normal(_)) {
            place = place.canonicalize().unwrap_or(place);
        }
    }
    Ok(place)
}

/// A finished file under a temporary name, which is removed unless it is moved into place.
fn staged(folder: &Path, contents: &Contents) -> io::Result<TempPath> {
    // Opened in the ordinary way: a temporary file's own permissions would keep everyone else out.
    let mut file = tempfile::Builder::new()
        .prefix(".heatlab-")
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    contents(file.as_file_mut())?;
    Ok(file.into_temp_path())
}
