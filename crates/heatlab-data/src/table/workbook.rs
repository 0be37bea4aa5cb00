//! Sheets of xlsx, xls and ods workbooks. A sheet is written out as text, and then read as any other table is.

use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Reader, Sheet, SheetType, SheetVisible, Sheets, Xls, XlsError, XlsOptions};

use super::sheet::SheetText;
use super::{Table, ods};
use crate::error::setting;
use crate::limits::{self, MAX_UNPACKED_BYTES};
use crate::{Choice, Delimiter, Error, ReadOptions, Result};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
pub(super) const UNPACKED: &str = "bytes in the unpacked workbook";

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub(super) fn damaged(message: impl Display) -> Error {
    Error::Workbook { message: message.to_string() }
}

/// calamine indexes by offsets from the file, so a damaged one can make it panic.
fn guarded<T>(call: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn open(bytes: &[u8]) -> Result<Book<'_>> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes)?;
        return calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged);
    }
    let mut options = XlsOptions::default();
    options.max_cells = (MAX_UNPACKED_BYTES / size_of::<Data>() as u64) as usize;
    Xls::new_with_options(Cursor::new(bytes), options).map(Sheets::Xls).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => Error::TooLarge { what: UNPACKED, limit: MAX_UNPACKED_BYTES },
        other => damaged(other),
    })
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Table> {
    let mut book = guarded(|| open(bytes))?;
    let sheets = book.sheets_metadata().to_vec();
    if let Some(choice) = &options.sheet {
        let sheet = chosen(&sheets, choice)?;
        let mut table = table(&mut book, &sheet.name, options)?;
        if is_hidden(sheet) {
            table.description.notes.push("This sheet is hidden in the workbook.".to_owned());
        }
        return Ok(table);
    }

    let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let (hidden, visible): (Vec<&Sheet>, Vec<&Sheet>) = worksheets.partition(|sheet| is_hidden(sheet));
    let visible = Best::of(&mut book, &visible, options);
    let hidden = Best::of(&mut book, &hidden, options);
    if hidden.content > visible.content && hidden.content == Content::Table {
        let mut table = hidden.only()?;
        table.description.notes.push("This sheet is hidden, but no visible one holds a table.".to_owned());
        return Ok(table);
    }
    let mut table = visible.only()?;
    if hidden.content == Content::Table {
        table.description.notes.push(format!(
            "There are readings on the hidden sheet(s) {} too; {} chooses one.",
            hidden.names.join(", "),
            setting("sheet")
        ));
    }
    Ok(table)
}

fn is_hidden(sheet: &Sheet) -> bool {
    sheet.visible != SheetVisible::Visible
}

fn chosen<'a>(sheets: &'a [Sheet], choice: &Choice) -> Result<&'a Sheet> {
    let named =
        |name: &str| sheets.iter().find(|own| own.name.trim().to_lowercase() == name.trim().to_lowercase());
    let found = match choice {
        Choice::Name(name) => named(name),
        Choice::Number(number) => sheets.get(number.wrapping_sub(1)).or_else(|| named(&number.to_string())),
    };
    found.ok_or_else(|| Error::NoSuchSheet {
        asked: choice.to_string(),
        sheets: sheets.iter().map(|sheet| sheet.name.clone()).collect(),
    })
}

/// How much a sheet holds. One of notes may hold a column of numbers, so it yields to one with two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Nothing,
    LoneValues,
    OneColumn,
    Table,
}

impl Content {
    fn of(table: &Result<Table>) -> Self {
        let table = match table {
            Ok(table) => table,
            Err(Error::NoData | Error::InvalidOption { .. } | Error::NoSuchFilterColumn { .. }) => {
                return Self::Nothing;
            }
            Err(_) => return Self::Table,
        };
        let filled =
            table.profiles.iter().filter(|column| column.numbers.len() + column.stamps.len() > 1).count();
        match filled + table.uncomputed.len() {
            0 => Self::LoneValues,
            1 => Self::OneColumn,
            _ => Self::Table,
        }
    }
}

/// The sheets that hold the most, and the first of them as read.
struct Best {
    content: Content,
    names: Vec<String>,
    first: Result<Table>,
}

impl Best {
    fn of(book: &mut Book<'_>, sheets: &[&Sheet], options: &ReadOptions) -> Self {
        let mut best = Self { content: Content::Nothing, names: Vec::new(), first: Err(Error::NoData) };
        for sheet in sheets {
            let table = table(book, &sheet.name, options);
            let content = Content::of(&table);
            if content > best.content {
                best = Self { content, names: vec![sheet.name.clone()], first: table };
            } else if content > Content::Nothing && content == best.content {
                best.names.push(sheet.name.clone());
            } else if best.content == Content::Nothing
                && matches!(table, Err(Error::NoSuchFilterColumn { .. }))
            {
                best.first = table;
            }
        }
        best
    }

    fn only(self) -> Result<Table> {
        if self.names.len() > 1 { Err(Error::AmbiguousSheet { sheets: self.names }) } else { self.first }
    }
}

/// Refuses at once an archive that says it is too large, and then makes sure that it has told the truth.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0_u64;
    for index in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    limits::check(total, MAX_UNPACKED_BYTES, UNPACKED)?;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = part.size();
        let is_content = part.name_raw().eq_ignore_ascii_case(b"content.xml");
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(damaged)? > size {
            return Err(damaged("a part is larger than it says"));
        }
        if is_content {
            ods::check_size(BufReader::new(archive.by_index(index).map_err(damaged)?))?;
        }
    }
    Ok(())
}

fn sheet_text(book: &mut Book<'_>, name: &str) -> Result<SheetText> {
    let mut sheet = SheetText::default();
    if let Sheets::Xlsx(xlsx) = book {
        // Cell by cell, so that one stray cell far from the rest costs nothing.
        let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let value = cell.value.into();
            if cell.formula.is_some() {
                sheet.count_formula(cell.pos.1, &value);
            }
            sheet.put(cell.pos, &value)?;
        }
        return Ok(sheet);
    }
    let values = book.worksheet_range(name).map_err(damaged)?;
    let (top, left) = values.start().unwrap_or_default();
    for (row, column, value) in values.used_cells() {
        sheet.put((top + row as u32, left + column as u32), value)?;
    }
    let formulas = book.worksheet_formula(name).unwrap_or_default();
    let (top, left) = formulas.start().unwrap_or_default();
    for (row, column, _) in formulas.used_cells() {
        let position = (top + row as u32, left + column as u32);
        sheet.count_formula(position.1, values.get_value(position).unwrap_or(&Data::Empty));
    }
    Ok(sheet)
}

fn table(book: &mut Book<'_>, name: &str, options: &ReadOptions) -> Result<Table> {
    let sheet = guarded(|| sheet_text(book, name))?;
    let uncomputed = sheet.uncomputed_columns();
    // Lines of a CSV file pasted into one column are still to be split.
    let is_pasted = !sheet.has_numbers && !sheet.text.contains('\t');
    let text = sheet.text + "\n";
    let table = if is_pasted {
        Table::from_lines(text, options)
    } else {
        Table::from_cells(text, Some(Delimiter::Tab), options)
    };
    let mut table = match (table, uncomputed.first()) {
        (Err(Error::NoData), Some(column)) => {
            return Err(Error::UncomputedFormulas { column: (column + 1).to_string() });
        }
        (table, _) => table?,
    };
    table.description.sheet = Some(name.to_owned());
    table.mark_uncomputed(uncomputed);
    if !is_pasted {
        table.width = None;
        table.description.delimiter = None;
        table.description.decimal = None;
    }
    Ok(table)
}
