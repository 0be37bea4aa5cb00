//! The report's folder.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use super::page::{File, REPORT};
use crate::results::{CaseResult, Outcome};
use crate::{DataFile, Error, Result, Results};

/// No more of a refused case file than this is searched for the name of its data file.
const LONGEST_CASE_FILE: u64 = 1 << 20;

impl Results {
    /// Writes a self-contained report.html to a folder, with each plot as SVG, the tables as CSV and result.json,
    /// and gives the report's path.
    ///
    /// The folder is made if need be. Each file replaces any of its name, and no temporary file is ever in the folder.
    ///
    /// # Errors
    /// [`Error::Input`], before anything is written, if a file would replace a case file or a data file.
    /// [`Error::Output`] if one cannot be written.
    pub fn write_report(&self, folder: &Path) -> Result<PathBuf> {
        self.write_report_keeping(folder, &[])
    }

    /// As [`Results::write_report`], with more `inputs` that must not be replaced. Give it any data file that was
    /// chosen outside a case file, since a refused case keeps no record of that.
    ///
    /// # Errors
    /// As [`Results::write_report`].
    #[doc(hidden)]
    pub fn write_report_keeping(&self, folder: &Path, inputs: &[PathBuf]) -> Result<PathBuf> {
        let mut inputs = inputs.to_vec();
        for outcome in &self.cases {
            match outcome {
                Outcome::Reduced(result) => inputs.extend(inputs_of(result)),
                Outcome::Failed { error } => inputs.extend(inputs_of_refused(error)),
            }
        }
        Folder::new(folder, &inputs)?.write(&self.report_files())?;
        Ok(folder.join(REPORT))
    }
}

fn inputs_of(result: &CaseResult) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = result.file.iter().map(PathBuf::from).collect();
    match result.fitted() {
        Some(fitted) => {
            let experiment = &fitted.experiment;
            paths.extend(experiment.case.as_ref().and_then(|case| case.path.clone()));
            paths.extend(experiment.source.as_ref().and_then(DataFile::on_disk).map(Path::to_owned));
        }
        None => paths.push(PathBuf::from(&result.data.file)),
    }
    // The shell may have opened a file as standard input.
    if result.data.file == DataFile::standard_input().name() {
        paths.push(PathBuf::from("/dev/stdin"));
    }
    paths
}

/// All that is kept of a refused case is its message, which starts with the file at fault. If that is a case file, it
/// may not even be TOML, so whatever it quotes or assigns is taken for the name of a file.
fn inputs_of_refused(message: &str) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for (end, _) in message.match_indices(':') {
        let path = Path::new(&message[..end]);
        if !path.is_file() {
            continue;
        }
        paths.push(path.to_owned());
        let mut bytes = Vec::new();
        if fs::File::open(path).and_then(|file| file.take(LONGEST_CASE_FILE).read_to_end(&mut bytes)).is_err()
        {
            continue;
        }
        // UTF-16 has a zero beside each ASCII character.
        bytes.retain(|&byte| byte != 0);
        let folder = path.parent().unwrap_or(Path::new(""));
        for line in String::from_utf8_lossy(&bytes).lines().filter(|line| line.contains('=')) {
            paths.extend(
                line.split(['=', '"', '\'', '“', '”', '‘', '’']).map(|piece| folder.join(piece.trim())),
            );
        }
    }
    paths
}

/// A folder to write in, and the files that must not be replaced.
#[derive(Debug)]
pub(crate) struct Folder {
    /// As the user gave it, for messages.
    named: PathBuf,
    place: PathBuf,
    inputs: BTreeSet<PathBuf>,
}

impl Folder {
    pub(crate) fn new(folder: &Path, inputs: &[PathBuf]) -> Result<Self> {
        Ok(Self {
            named: folder.to_owned(),
            place: resolved(folder).map_err(|error| failure(folder.to_owned(), &error))?,
            inputs: inputs.iter().filter_map(|path| path.canonicalize().ok()).collect(),
        })
    }

    /// Writes files in their order, or none if any would replace an input. A name may start with a folder of its own.
    pub(crate) fn write(&self, files: &[File]) -> Result<()> {
        for (name, _) in files {
            self.check(name)?;
        }
        fs::create_dir_all(&self.named).map_err(|error| failure(self.named.clone(), &error))?;
        for (name, contents) in files {
            replace(&self.place.join(name), contents)
                .map_err(|error| failure(self.named.join(name), &error))?;
        }
        Ok(())
    }

    /// Refuses a name that is an input's or a folder's.
    pub(crate) fn check(&self, name: &str) -> Result<()> {
        let target = self.place.join(name);
        if target.canonicalize().is_ok_and(|target| self.inputs.contains(&target)) {
            return Err(Error::Input(format!(
                "{} is an input, and the report would replace it; choose another folder for the report, or rename the file",
                self.named.join(name).display()
            )));
        }
        if target.is_dir() {
            return Err(failure(self.named.join(name), &io::ErrorKind::IsADirectory.into()));
        }
        Ok(())
    }
}

fn failure(path: PathBuf, error: &io::Error) -> Error {
    Error::Output { path, message: error.to_string() }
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

/// Puts a new file in the place of any old one. An old link is removed, and what it led to is left alone.
fn replace(target: &Path, contents: &[u8]) -> io::Result<()> {
    let folder = target.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    #[cfg(target_os = "linux")]
    if let Ok(mut file) = unnamed::create(folder) {
        file.write_all(contents)?;
        remove_old(target)?;
        if unnamed::give_name(&file, target).is_ok() {
            return Ok(());
        }
    }
    remove_old(target)?;
    let written = fs::File::create_new(target)?.write_all(contents);
    if written.is_err() {
        remove_old(target)?;
    }
    written
}

fn remove_old(target: &Path) -> io::Result<()> {
    match fs::remove_file(target) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

/// Files that get a name only once they are whole, so that an interrupt leaves neither a part nor a temporary file.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// Fails on a file system that has no such files.
    pub(super) fn create(folder: &Path) -> io::Result<File> {
        let as_any_new_file = Mode::from_raw_mode(0o666);
        Ok(open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, as_any_new_file)?.into())
    }

    pub(super) fn give_name(file: &File, name: &Path) -> io::Result<()> {
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}
