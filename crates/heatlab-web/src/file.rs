//! A file on its way to or from the script.

use base64::prelude::{BASE64_STANDARD, Engine};
use heatlab_lab::DataFile;
use serde::{Deserialize, Serialize};

use crate::Problem;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct File {
    name: String,
    base64: String,
}

impl File {
    pub(crate) fn new(name: &str, contents: impl AsRef<[u8]>) -> Self {
        Self { name: name.to_owned(), base64: BASE64_STANDARD.encode(contents) }
    }

    pub(crate) fn into_data(self) -> Result<DataFile, Problem> {
        let bytes = BASE64_STANDARD.decode(self.base64).map_err(Problem::new)?;
        Ok(DataFile::bytes(self.name, bytes))
    }
}
