//! What goes in report.html, in which order, and the files that go with it.

use std::io;

use rayon::prelude::*;

use super::plot::{self, Plot};
use super::tables::{self, Csv};
use super::{Block, budget, case, comparison, html, method, summary, worked};
use crate::results::{CaseResult, Outcome, Results};

/// A part of the page, and its files by name.
#[derive(Default)]
pub(super) struct Part<'a> {
    pub(super) html: String,
    pub(super) plots: Vec<(String, String)>,
    pub(super) tables: Vec<(String, Csv<'a>)>,
}

impl Part<'_> {
    fn add(&mut self, blocks: &[Block]) {
        self.html += &html::render(blocks);
    }

    /// Figures are numbered within their case.
    fn add_plots(&mut self, plots: &[Plot], prefix: &str) -> io::Result<()> {
        for (i, plot) in plots.iter().enumerate() {
            let twins = plots[..i].iter().filter(|earlier| earlier.name == plot.name).count();
            let suffix = if twins == 0 { String::new() } else { format!("-{}", twins + 1) };
            let (file, svg) = (format!("{prefix}{}{suffix}.svg", plot.name), plot.to_svg()?);
            self.html +=
                &html::figure(&svg, &format!("Figure {}. {}", i + 1, plot.title), &plot.caption, &file);
            self.plots.push((file, svg));
        }
        Ok(())
    }
}

/// The start of the names of a case's files: its number, and the letters and digits of its own file's name.
fn prefix(number: usize, case: &CaseResult) -> String {
    let file = std::path::Path::new(case.file.as_ref().unwrap_or(&case.data.file));
    let stem: String = file.file_stem().unwrap_or_default().to_string_lossy().chars().take(40).collect();
    let words = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.fold(format!("{number}-"), |prefix, word| prefix + &word.to_ascii_lowercase() + "-")
}

fn reduced<'a>(result: &'a CaseResult, title: String, prefix: &str) -> io::Result<Part<'a>> {
    let (mut part, mut opening) = (Part::default(), case::result(result));
    opening[0] = Block::Title(title);
    part.add(&opening);
    if !result.findings.is_empty() {
        part.add(&[vec![Block::Heading("Findings".to_owned())], case::findings(result)].concat());
    }
    let plots = plot::of_case(result);
    part.add((!plots.is_empty()).then(|| Block::Heading("Plots".to_owned())).as_slice());
    part.add_plots(&plots, prefix)?;
    let lacks_region = result.free.len() > 1 && plots.iter().all(|plot| plot.name != "confidence-region");
    if result.fitted().is_none() {
        part.add(&[Block::Note("This result was read from JSON, which holds neither the readings nor the model, so plots of them are left out.".to_owned())]);
    } else if lacks_region && !case::is_determined(result) {
        part.add(&[Block::Note(
            "No joint confidence region is drawn: the readings set no limit to it.".to_owned(),
        )]);
    }
    let rest = [
        comparison::blocks(result),
        method::inputs(result),
        budget::blocks(result, usize::MAX),
        worked::blocks(result),
        crate::kinds::views_of(result).describe(result),
        method::correlations(result),
        case::data(result),
    ];
    part.add(&rest.concat());
    part.tables =
        tables::of_case(result).into_iter().map(|(name, csv)| (format!("{prefix}{name}.csv"), csv)).collect();
    let links: Vec<String> = part.tables.iter().map(|(file, _)| html::link(file, file)).collect();
    part.html += &format!("<p class=\"files\">Tables: {}</p>\n", links.join(", "));
    Ok(part)
}

fn title(outcome: &Outcome) -> &str {
    match outcome {
        Outcome::Reduced(case) => &case.title,
        Outcome::Failed { .. } => "Not reduced",
    }
}

/// The contents list, and what the cases say together.
fn overview(results: &Results) -> io::Result<Part<'_>> {
    let mut part = Part::default();
    let entry = |(number, outcome): (usize, &Outcome)| {
        let gist = match outcome {
            Outcome::Reduced(result) => case::gist(result),
            Outcome::Failed { error } => error.lines().next().unwrap_or_default().to_owned(),
        };
        let link = html::link(&format!("#case-{number}"), title(outcome));
        format!("<li>{link}<br><span class=\"note\">{}</span></li>\n", html::escape(&gist))
    };
    part.add(&[Block::Title(format!("Report on {} cases", results.cases.len()))]);
    part.html +=
        &format!("<nav><ol>\n{}</ol></nav>\n", (1..).zip(&results.cases).map(entry).collect::<String>());
    part.add(summary::blocks(results).get(1..).unwrap_or_default());
    part.add_plots(&plot::across_cases(results), "all-")?;
    part.html = format!("<section>\n{}</section>\n", part.html);
    Ok(part)
}

pub(super) fn build(results: &Results) -> io::Result<Part<'_>> {
    let is_alone = results.cases.len() == 1;
    let one = |(index, outcome)| {
        let number: usize = index + 1;
        let title =
            if is_alone { title(outcome).to_owned() } else { format!("{number}. {}", title(outcome)) };
        let part = match outcome {
            Outcome::Reduced(case) => {
                reduced(case, title, &if is_alone { String::new() } else { prefix(number, case) })?
            }
            Outcome::Failed { error } => {
                Part { html: html::render(&[Block::Title(title)]) + &html::error(error), ..Part::default() }
            }
        };
        Ok(Part { html: format!("<section id=\"case-{number}\">\n{}</section>\n", part.html), ..part })
    };
    let mut whole = if is_alone { Part::default() } else { overview(results)? };
    for part in results.cases.par_iter().enumerate().map(one).collect::<io::Result<Vec<Part>>>()? {
        whole.html += &part.html;
        whole.plots.extend(part.plots);
        whole.tables.extend(part.tables);
    }
    let heading = results.cases.first().filter(|_| is_alone).map_or("heatlab report", title);
    Ok(Part { html: html::page(heading, &whole.html), ..whole })
}
