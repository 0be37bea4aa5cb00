//! A class's files on disk: those that are read, and those that are written.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::page::{self, JSON, SHEET, Setting};
use super::{Class, short_names};
use crate::error::input;
use crate::report::files::Folder;
use crate::{Case, CaseResult, DataFile, Result, Results};

const PAGE: &str = "report.html";

impl Class {
    /// The data files that some paths name: each file itself, and each folder's files in order of name.
    ///
    /// A folder's own folders, case files and hidden files are passed over, as is what an operating system or an open
    /// spreadsheet leaves there.
    ///
    /// # Errors
    /// If a folder cannot be read, or has no data file.
    pub fn files_in(paths: &[PathBuf]) -> Result<Vec<DataFile>> {
        let mut files = Vec::new();
        for path in paths {
            if path.is_dir() {
                files.extend(files_in_folder(path)?.into_iter().map(DataFile::path));
            } else {
                files.push(DataFile::path(path));
            }
        }
        Ok(files)
    }

    /// As [`Class::reduce`], and writes to a folder: report.html, summary.csv, result.json, and in `reports` one page
    /// for each file. Each page is written as soon as its file is reduced, and is not kept.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input), before any work is done, if a file would replace the case file or a data
    /// file. [`Error::Output`](crate::Error::Output) if one cannot be written.
    pub fn reduce_to_folder(
        case: &Case,
        files: Vec<DataFile>,
        folder: &Path,
        done: impl Fn() + Sync,
    ) -> Result<Self> {
        let data = files.iter().chain(&case.file).filter_map(DataFile::on_disk);
        let inputs: Vec<PathBuf> = data.chain(case.path.as_deref()).map(Path::to_owned).collect();
        let folder = Folder::new(folder, &inputs)?;
        let reports: Vec<String> = short_names(&files)
            .iter()
            .enumerate()
            .map(|(place, name)| page::report_path(place, name))
            .collect();
        for name in reports.iter().map(String::as_str).chain([PAGE, SHEET, JSON]) {
            folder.check(name)?;
        }
        // This makes the folder, so that one that cannot be made costs no wait.
        folder.write(&[])?;

        let failure = OnceLock::new();
        let write_report = |place: usize, result: &CaseResult| {
            let html = Results::new([Ok(result.clone())]).to_html();
            if let Err(error) = folder.write(&[(reports[place].clone(), html.into_bytes())]) {
                failure.get_or_init(|| error);
            }
        };
        let class = Self::reduce_and(case, files, write_report, done);
        if let Some(error) = failure.into_inner() {
            return Err(error);
        }
        folder.write(&[
            (SHEET.to_owned(), class.to_csv()),
            (JSON.to_owned(), class.to_json().into_bytes()),
            (PAGE.to_owned(), page::document(&class, Setting::InFolder).to_html().into_bytes()),
        ])?;
        Ok(class)
    }
}

fn files_in_folder(folder: &Path) -> Result<Vec<PathBuf>> {
    let name = folder.display();
    let unreadable = |error| input(format_args!("{name}: cannot be read: {error}; check its permissions"));
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        if path.is_file() && could_be_data(&path) {
            files.push(path);
        }
    }
    if files.is_empty() {
        let inner = folder.join("*");
        return Err(input(format_args!(
            "{name}: there is no data file in this folder; if each is in a folder of its own, give {}",
            inner.display()
        )));
    }
    files.sort();
    Ok(files)
}

fn could_be_data(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_clutter =
        name.starts_with('.') || name.starts_with("~$") || name == "thumbs.db" || name == "desktop.ini";
    !is_clutter && !name.ends_with(".toml")
}
