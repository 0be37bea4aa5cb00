//! report.html, and the files that go with it, in memory.

use std::path::Path;

use heatlab_report::{Block, Document, Link, file_stem};

use super::{case, figures, headline, sheets, summary};
use crate::results::{CaseResult, Outcome, Results};

pub(super) const REPORT: &str = "report.html";
const JSON: &str = "result.json";
/// No more of a file's name than this goes into those of its plots and tables.
const LONGEST_PREFIX: usize = 40;

/// A file's name and contents.
pub(crate) type File = (String, Vec<u8>);

/// Whether the page stands alone, or has tables beside it to link to.
#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Alone,
    InFolder,
}

impl Results {
    /// The report as one page, with its plots inside. It runs no script and needs no other file.
    pub fn to_html(&self) -> String {
        self.document(Setting::Alone).0.to_html()
    }

    /// The name and the contents of each file of the report's folder: each plot as SVG, the tables as CSV, result.json
    /// and, last, report.html, which links to them.
    pub fn report_files(&self) -> Vec<(String, Vec<u8>)> {
        let (document, tables) = self.document(Setting::InFolder);
        let page = document.to_page();
        let mut files: Vec<File> =
            page.figures.into_iter().map(|(name, svg)| (name, svg.into_bytes())).collect();
        files.extend(tables);
        files.push((JSON.to_owned(), self.to_json().into_bytes()));
        files.push((REPORT.to_owned(), page.html.into_bytes()));
        files
    }

    /// The page, and the tables that it links to.
    fn document(&self, setting: Setting) -> (Document, Vec<File>) {
        let mut document = match &self.cases[..] {
            [only] => Document::new(title(only)),
            _ => {
                let mut document = Document::new("heatlab report");
                document.push(self.overview());
                document
            }
        };
        let places: Vec<usize> = (0..self.cases.len()).collect();
        let mut tables = Vec::new();
        for (section, files) in crate::run::map_each(places, |place| self.section(place, setting)) {
            document.push(section);
            tables.extend(files);
        }
        let made_by = format!("Made by heatlab {}.", env!("CARGO_PKG_VERSION"));
        document.push(match setting {
            Setting::Alone => Block::Note(made_by),
            Setting::InFolder => {
                Block::Links(format!("{made_by} Every figure is in"), vec![Link::new(JSON, JSON)])
            }
        });
        (document, tables)
    }

    /// The list of contents, and what the cases say together.
    fn overview(&self) -> Block {
        let mut contents = Vec::new();
        for (number, outcome) in (1..).zip(&self.cases) {
            let gist = match outcome {
                Outcome::Reduced(result) => headline::gist(result),
                Outcome::Failed { error } => error.lines().next().unwrap_or_default().to_owned(),
            };
            contents.push((Link::new(format!("#case-{number}"), title(outcome)), gist));
        }
        let mut blocks =
            vec![Block::Title(format!("Report on {} cases", self.cases.len())), Block::Contents(contents)];
        blocks.extend(summary::blocks(self));
        blocks.extend(figures::across_cases(self).into_iter().map(Block::Plot));
        prefix_figures(&mut blocks, "all-");
        Block::Section("all".to_owned(), blocks)
    }

    fn section(&self, place: usize, setting: Setting) -> (Block, Vec<File>) {
        let outcome = &self.cases[place];
        let number = place + 1;
        let is_only = self.cases.len() == 1;
        let heading =
            if is_only { title(outcome).to_owned() } else { format!("{number}. {}", title(outcome)) };
        let mut blocks = vec![Block::Title(heading)];
        let mut tables = Vec::new();
        match outcome {
            Outcome::Failed { error } => blocks.push(Block::Error(error.clone())),
            Outcome::Reduced(result) => {
                let prefix = if is_only { String::new() } else { prefix(number, result) };
                blocks.extend(case::on_a_page(result));
                prefix_figures(&mut blocks, &prefix);
                if setting == Setting::InFolder {
                    for sheet in sheets::of_case(result) {
                        tables.push((format!("{prefix}{}.csv", sheet.name), sheet.bytes));
                    }
                    let links = tables.iter().map(|(name, _)| Link::new(name, name)).collect();
                    blocks.push(Block::Links("Tables:".to_owned(), links));
                }
            }
        }
        (Block::Section(format!("case-{number}"), blocks), tables)
    }
}

fn title(outcome: &Outcome) -> &str {
    match outcome {
        Outcome::Reduced(result) => &result.title,
        Outcome::Failed { .. } => "Not reduced",
    }
}

/// The start of the names of a case's files: its number, and the letters and digits of its own file's name.
fn prefix(number: usize, result: &CaseResult) -> String {
    let file = Path::new(result.file.as_ref().unwrap_or(&result.data.file));
    let name: String =
        file.file_stem().unwrap_or_default().to_string_lossy().chars().take(LONGEST_PREFIX).collect();
    file_stem(&format!("{number} {name}")) + "-"
}

fn prefix_figures(blocks: &mut [Block], prefix: &str) {
    for block in blocks {
        match block {
            Block::Plot(plot) => plot.rename(format!("{prefix}{}", plot.name())),
            Block::Diagram(diagram) => diagram.rename(format!("{prefix}{}", diagram.name())),
            Block::Appendix(_, inner) => prefix_figures(inner, prefix),
            _ => {}
        }
    }
}
