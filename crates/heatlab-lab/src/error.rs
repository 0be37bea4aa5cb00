//! Why a case could not be reduced.

use std::fmt;
use std::path::PathBuf;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and in which file.
///
/// `?` turns the errors of `heatlab` and `heatlab-data` into this one, whose [`source`](std::error::Error::source) they
/// then are. The message is whole by itself, so there is no need to print the chain.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Error {
    /// A case file is wrong at one line.
    #[non_exhaustive]
    Case {
        /// The case file.
        file: String,
        /// The line, from 1.
        line: usize,
        /// What that line says.
        text: String,
        /// What is wrong, and the remedy.
        message: String,
        /// The error that the line led to, where it names a column that the data file lacks.
        cause: Option<Box<heatlab_data::Error>>,
    },
    /// A data file cannot be read as asked.
    #[non_exhaustive]
    Data {
        /// The data file; empty where it is not known.
        file: String,
        /// Why.
        error: Box<heatlab_data::Error>,
    },
    /// The physics or the fit refused the case, or could not finish it.
    #[non_exhaustive]
    Model {
        /// The case file or, where there is none, the data file; empty where there is neither.
        file: String,
        /// Why.
        error: Box<heatlab::Error>,
    },
    /// Some other input was refused. The text names the cause and the remedy.
    Input(String),
    /// An output could not be written.
    #[non_exhaustive]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        message: String,
    },
}

impl Error {
    /// Whether the input was refused, as opposed to the work having failed.
    pub fn is_refusal(&self) -> bool {
        match self {
            Self::Model { error, .. } => !matches!(**error, heatlab::Error::NoSolution(_)),
            Self::Output { .. } => false,
            _ => true,
        }
    }

    /// Records what the data file's reader said, in an error that points at a case's line.
    pub(crate) fn caused_by(mut self, error: &heatlab_data::Error) -> Self {
        if let Self::Case { cause, .. } = &mut self {
            *cause = Some(Box::new(error.clone()));
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Case { file, line, text, message, .. } => {
                write!(f, "{file}:{line}: {message}\n{line:>5} | {text}")
            }
            Self::Data { file, error } => write_in_file(f, file, error),
            Self::Model { file, error } => write_in_file(f, file, error),
            Self::Input(message) => f.write_str(message),
            Self::Output { path, message } => {
                write!(f, "cannot write {}: {message}; check the folder and its permissions", path.display())
            }
        }
    }
}

fn write_in_file(f: &mut fmt::Formatter<'_>, file: &str, error: impl fmt::Display) -> fmt::Result {
    if file.is_empty() { write!(f, "{error}") } else { write!(f, "{file}: {error}") }
}

// A derived `source` would be the box, which a caller could not downcast to the error inside it.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Data { error, .. } | Self::Case { cause: Some(error), .. } => Some(&**error),
            Self::Model { error, .. } => Some(&**error),
            _ => None,
        }
    }
}

impl From<heatlab::Error> for Error {
    fn from(error: heatlab::Error) -> Self {
        Self::Model { file: String::new(), error: Box::new(error) }
    }
}

impl From<heatlab_data::Error> for Error {
    fn from(error: heatlab_data::Error) -> Self {
        Self::Data { file: String::new(), error: Box::new(error) }
    }
}

/// For a function that returns `heatlab::Result`. The message is kept whole.
impl From<Error> for heatlab::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Model { file, error } if file.is_empty() => *error,
            Error::Data { .. } => Self::InvalidReadings(error.to_string()),
            _ if error.is_refusal() => Self::NotApplicable(error.to_string()),
            _ => Self::NoSolution(error.to_string()),
        }
    }
}

/// Names the file that an error of another crate is about.
pub(crate) trait InFile<T> {
    fn in_file(self, file: &str) -> Result<T>;
}

impl<T> InFile<T> for heatlab::Result<T> {
    fn in_file(self, file: &str) -> Result<T> {
        self.map_err(|error| Error::Model { file: file.to_owned(), error: Box::new(error) })
    }
}

impl<T> InFile<T> for heatlab_data::Result<T> {
    fn in_file(self, file: &str) -> Result<T> {
        self.map_err(|error| Error::Data { file: file.to_owned(), error: Box::new(error) })
    }
}

/// An error about something typed that is not in any file.
pub(crate) fn input(error: impl ToString) -> Error {
    Error::Input(error.to_string())
}
