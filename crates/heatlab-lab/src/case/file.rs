//! A case file on disk.

use std::io::Read;
use std::path::Path;

use super::Case;
use crate::Result;
use crate::error::input;

/// No case file is this long; a data file given in its place may be.
const LONGEST: u64 = 1 << 20;

impl Case {
    /// Reads a case file.
    ///
    /// # Errors
    /// If it cannot be read, or as [`Case::parse`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        let name = path.display();
        let read = std::fs::File::open(path).and_then(|file| file.take(LONGEST).read_to_end(&mut bytes));
        read.map_err(|error| {
            input(format_args!(
                "{name}: cannot be read: {error}; check the path, or start a case file with `heatlab new`"
            ))
        })?;
        let is_data = path.extension().is_some_and(|ending| {
            ["csv", "tsv", "dat", "lvm", "xlsx", "xls", "ods"].iter().any(|e| ending.eq_ignore_ascii_case(e))
        });
        if is_data || bytes.len() as u64 == LONGEST {
            return Err(input(format_args!(
                "{name}: this looks like data, not a case file; use `heatlab fit`, or give it with --data"
            )));
        }
        let text = heatlab_data::decode_text(bytes)
            .map_err(|_| input(format_args!("{name}: this is not text; save the case file as plain text")))?;
        Ok(Self { path: Some(path.to_owned()), ..Self::parse(&text, path)? })
    }
}
