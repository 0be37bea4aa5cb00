//! A class as a document: what the files say together, and then a line for each.

use heatlab_report::{Block, Cell, Document, Link, Table, file_stem};

use super::member::{Answer, Member};
use super::{Class, plots};
use crate::report::numbers::{NONE, number};
use crate::report::words;
use crate::results::ClassSummary;

pub(super) const SHEET: &str = "summary.csv";
pub(super) const JSON: &str = "result.json";
/// A sentence names no more files, or groups of them, than this. The table marks them all.
const MOST_NAMED: usize = 12;
/// No more of a file's name than this goes into that of its report.
const LONGEST_STEM: usize = 60;

/// Where the document is to be shown.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setting {
    Terminal,
    /// A page with no other files.
    Alone,
    /// A page beside the tables, and each file's own report.
    #[cfg_attr(not(feature = "files"), expect(dead_code))]
    InFolder,
}

/// The path of a file's own report from the class's page.
pub(super) fn report_path(place: usize, name: &str) -> String {
    let name = std::path::Path::new(name).with_extension("");
    let stem: String = name.to_string_lossy().chars().take(LONGEST_STEM).collect();
    format!("reports/{}.html", file_stem(&format!("{} {stem}", place + 1)))
}

pub(super) fn document(class: &Class, setting: Setting) -> Document {
    let mut document = Document::new(&class.title);
    document.push(Block::title(&class.title));
    // An outlier may be one through its units, so the units shown are another file's.
    let typical = |place: &usize| !class.is_outlier(*place);
    let first = (0..class.members.len()).filter(typical).find_map(|place| class.members[place].answer());
    document.extend(headline(class, &class.summary, first));
    document.extend(warnings(class, &class.summary));
    if setting != Setting::Terminal {
        document.extend(plots::overlay(class).map(Block::Plot));
        document.extend(
            first.and_then(|first| plots::answers(class, first, &short_label(first))).map(Block::Plot),
        );
    }
    document.push(Block::heading("Each file"));
    document.push(Block::Table(table(class, first, setting)));
    document.extend(table_note(class, setting).map(Block::Note));
    let made_by = format!("Made by heatlab {}.", env!("CARGO_PKG_VERSION"));
    match setting {
        Setting::Terminal => {}
        Setting::Alone => document.push(Block::Note(made_by)),
        Setting::InFolder => {
            let links = [SHEET, JSON].map(|name| Link::new(name, name)).to_vec();
            document.push(Block::Links(format!("{made_by} Every figure is in"), links));
        }
    }
    document
}

fn label(answer: &Answer) -> String {
    words::label(&answer.name)
}

/// For the head of a column: the symbol, where the name is one.
fn short_label(answer: &Answer) -> String {
    if answer.name.chars().count() == 1 { answer.name.clone() } else { label(answer) }
}

fn headline(class: &Class, summary: &ClassSummary, first: Option<&Answer>) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut rows = Vec::new();
    if let (Some(first), Some(median)) = (first, &summary.median) {
        rows.push([format!("{}, median", label(first)), first.unit.quantity(median)]);
        if let Some(spread) = &summary.spread {
            rows.push(["Spread between files".to_owned(), first.unit.difference().rough(spread.value, 2)]);
        }
    }
    let mut factors: Vec<f64> =
        class.reduced().filter_map(|own| Some(own.textbook.as_ref()?.factor)).collect();
    if !factors.is_empty() {
        rows.push([
            "Factor on the textbook's h, median".to_owned(),
            format!("{:.2}", heatlab::numeric::median(&mut factors)),
        ]);
    }
    if !rows.is_empty() {
        blocks.push(Block::Headline(Table::of_rows(rows)));
    }

    let files = class.members.len();
    let counted = class.members.iter().filter(|member| member.determined().is_some()).count();
    blocks.push(Block::Paragraph(match counted {
        0 => format!("No result is determined in {}.", words::counted(files, "file")),
        _ => format!(
            "From {counted} of {}. The spread is a robust standard deviation, which outliers do not move. The ± \
             includes the errors of the case's inputs.",
            words::counted(files, "file")
        ),
    }));
    blocks
}

fn warnings(class: &Class, summary: &ClassSummary) -> Vec<Block> {
    let names =
        |places: &[usize]| some_of(places.iter().map(|&place| class.members[place].name.clone()).collect());
    let places_where = |holds: fn(&Member) -> bool| -> Vec<usize> {
        (0..class.members.len()).filter(|&place| holds(&class.members[place])).collect()
    };
    let open = places_where(|member| member.reduced.is_ok() && member.determined().is_none());
    let failed = places_where(|member| member.reduced.is_err());
    let groups: Vec<String> = summary.duplicates.iter().map(|group| words::list(&names(group))).collect();

    let mut blocks = Vec::new();
    for (label, text) in [
        ("Outliers", words::list(&names(&summary.outliers))),
        ("Same readings", some_of(groups).join("; ")),
        ("Not determined", words::list(&names(&open))),
        ("Not reduced", words::list(&names(&failed))),
    ] {
        if !text.is_empty() {
            blocks.push(Block::Warning(label.to_owned(), text));
        }
    }
    blocks
}

/// The first items, and then a count of the rest.
fn some_of(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MOST_NAMED {
        let more = items.len() - MOST_NAMED;
        items.truncate(MOST_NAMED);
        items.push(format!("{more} more"));
    }
    items
}

fn table(class: &Class, first: Option<&Answer>, setting: Setting) -> Table {
    let has_textbook = class.reduced().any(|reduced| reduced.textbook.is_some());
    let mut header = vec!["file".to_owned()];
    if let Some(first) = first {
        header.extend([first.unit.title(&short_label(first)), "95 %".to_owned()]);
    }
    if has_textbook {
        header.push("× textbook".to_owned());
    }
    header.push("findings".to_owned());
    // The plot of results goes by these numbers.
    let is_numbered = setting != Setting::Terminal;
    if is_numbered {
        header.insert(0, "no.".to_owned());
    }

    let mut table = Table::with_header(header);
    for (place, (member, twin)) in class.members.iter().zip(class.twins()).enumerate() {
        let mut row: Vec<Cell> = Vec::new();
        if is_numbered {
            row.push((place + 1).to_string().into());
        }
        row.push(match (setting, &member.reduced) {
            (Setting::InFolder, Ok(_)) => Link::new(report_path(place, &member.name), &member.name).into(),
            _ => member.name.clone().into(),
        });
        if let Some(first) = first {
            row.extend(answer_cells(member.answer(), first).map(Cell::from));
        }
        if has_textbook {
            let textbook = member.reduced.as_ref().ok().and_then(|reduced| reduced.textbook.as_ref());
            row.push(textbook.map_or(NONE.to_owned(), |textbook| format!("{:.2}", textbook.factor)).into());
        }
        row.push(remarks(member, class.is_outlier(place), twin).into());
        table.push(row);
    }
    table
}

/// A result and its interval, in the unit of the `first`.
fn answer_cells(answer: Option<&Answer>, first: &Answer) -> [String; 2] {
    let Some(Answer { fitted, .. }) = answer else { return [NONE.to_owned(), NONE.to_owned()] };
    let interval = first.unit.interval_of(fitted);
    if !fitted.determined {
        return [format!("({})", number(interval.value, 3)), "not determined".to_owned()];
    }
    let value = interval.value_text();
    let ends = if fitted.uncertainty > 0.0 { interval.ends_text(&value) } else { NONE.to_owned() };
    [value, ends]
}

fn remarks(member: &Member, is_outlier: bool, twin: Option<&str>) -> String {
    let reduced = match &member.reduced {
        Ok(reduced) => reduced,
        Err(reason) => return format!("Not reduced: {reason}"),
    };
    let mut remarks = Vec::new();
    if is_outlier {
        remarks.push("far from the median".to_owned());
    }
    remarks.extend(twin.map(|twin| format!("same as {twin}")));
    remarks.extend(reduced.findings.iter().map(|code| code.as_str().to_owned()));
    remarks.join(", ")
}

fn table_note(class: &Class, setting: Setting) -> Option<String> {
    let mut sentences = Vec::new();
    let mut correlations: Vec<&str> =
        class.reduced().filter_map(|reduced| Some(reduced.textbook.as_ref()?.correlation.as_str())).collect();
    correlations.sort_unstable();
    correlations.dedup();
    match correlations[..] {
        [] => {}
        [only] => {
            sentences.push(format!("× textbook is the measured h over that of {}.", words::correlation(only)))
        }
        _ => sentences.push(
            "× textbook is the measured h over that of the correlation for each file's flow.".to_owned(),
        ),
    }
    if class.members.iter().any(|member| member.answer().is_some_and(|answer| answer.is_mean)) {
        sentences.push(
            "A file with several rows or runs has their mean, and an interval that spans theirs.".to_owned(),
        );
    }
    if class.reduced().any(|reduced| !reduced.findings.is_empty()) {
        let written = if setting == Setting::Terminal { ", which --out writes," } else { "" };
        sentences.push(format!("A file's own report{written} explains its findings."));
    }
    if sentences.is_empty() { None } else { Some(sentences.join(" ")) }
}
