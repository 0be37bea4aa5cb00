//! How a file was read.

use std::fmt;

use crate::{DecimalMark, Delimiter, Role};

/// How a file was read. It prints as a sentence, followed by one for each of the assumptions and notes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// A text file's encoding.
    pub encoding: Option<String>,
    /// A workbook's sheet.
    pub sheet: Option<String>,
    /// What parts the cells; `None` for a workbook or a single column.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark; `None` for a workbook, or where no number has one.
    pub decimal: Option<DecimalMark>,
    /// The line that names the columns, from 1.
    pub header_line: Option<usize>,
    /// The lines above the table that are not blank; at most the last 200.
    pub preamble: Vec<String>,
    /// The columns that were read.
    pub columns: Vec<ColumnUse>,
    /// What the file did not say and was taken for granted, each with the setting that changes it.
    pub assumptions: Vec<String>,
    /// What else was seen and dealt with, such as sparse cells and dead channels.
    pub notes: Vec<String>,
}

/// A column that was read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnUse {
    /// What it was read as.
    pub role: Role,
    /// Its number, from 1.
    pub number: usize,
    /// Its header, which is empty if it has none.
    pub header: String,
    /// Its unit's symbol, or for a time that is not a number, its form: "h:mm:ss".
    pub unit: String,
}

/// A column's number and header, as messages give them.
pub(crate) fn label(number: usize, header: &str) -> String {
    if header.is_empty() { number.to_string() } else { format!("{number} \"{header}\"") }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut facts = Vec::new();
        facts.extend(self.sheet.iter().map(|sheet| format!("sheet \"{sheet}\"")));
        facts.extend(self.encoding.iter().map(|encoding| format!("{encoding} text")));
        facts.extend(self.delimiter.map(|delimiter| format!("{delimiter}-separated")));
        facts.extend(self.decimal.map(|mark| format!("decimal {mark}")));
        if !self.preamble.is_empty() {
            facts.push(format!("{} line(s) of preamble", self.preamble.len()));
        }
        facts.push(self.header_line.map_or("no header".to_owned(), |line| format!("header on line {line}")));
        write!(f, "Read as {}", facts.join(", "))?;
        for ColumnUse { role, number, header, unit } in &self.columns {
            write!(f, "; {role} from column {}", label(*number, header))?;
            if !unit.is_empty() {
                write!(f, " in {unit}")?;
            }
        }
        f.write_str(".")?;
        self.assumptions.iter().chain(&self.notes).try_for_each(|sentence| write!(f, " {sentence}"))
    }
}
