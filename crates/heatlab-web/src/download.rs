//! The files that a result can be saved as. They are those that the command writes.

use std::io::{Cursor, Write};

use heatlab_lab::Results;
use serde::Deserialize;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::reduce::Reduced;
use crate::{File, Problem};

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Download {
    Report,
    Tables,
    Json,
}

impl Download {
    pub(crate) fn file(self, reduced: Reduced) -> Result<File, Problem> {
        Ok(match reduced {
            Reduced::One(result, _) => {
                let results = Results::new([Ok(*result)]);
                match self {
                    Self::Report => File::new("report.html", results.to_html()),
                    Self::Tables => {
                        File::new("report.zip", zipped(results.report_files()).map_err(Problem::new)?)
                    }
                    Self::Json => File::new("result.json", results.to_json()),
                }
            }
            Reduced::Class(class) => match self {
                Self::Report => File::new("class.html", class.to_html()),
                Self::Tables => File::new("summary.csv", class.to_csv()),
                Self::Json => File::new("result.json", class.results().to_json()),
            },
        })
    }
}

/// The files in one archive, since a page cannot save a folder.
fn zipped(files: Vec<(String, Vec<u8>)>) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        archive
            .start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))?;
        archive.write_all(&contents)?;
    }
    Ok(archive.finish()?.into_inner())
}
