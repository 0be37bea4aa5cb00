//! A result as the page shows it. All HTML is set by `heatlab-report`, which escapes every text.

use heatlab_lab::heatlab::{Finding, FindingCode};
use heatlab_lab::{CaseResult, DataSettings};
use heatlab_report::{Block, Document, Point};
use serde::Serialize;

use crate::case_text::{Change, changes_in};
use crate::problem::in_page_words;
use crate::reduce::Reduced;

#[derive(Debug, Default, Serialize)]
pub(crate) struct Shown {
    /// The result in one line of plain text.
    gist: String,
    /// What was asked for, or a class's whole page. This and the next three are HTML.
    headline: String,
    verdict: String,
    reading: String,
    details: String,
    record: Option<Record>,
    offers: Vec<Offer>,
}

/// The plot on which a window is dragged.
#[derive(Debug, Serialize)]
struct Record {
    svg: String,
    /// The top left and bottom right corners of its axes.
    corners: [Point; 2],
    /// The times at the left and at the right.
    times: [f64; 2],
    unit: String,
}

/// Changes to the case that one click makes.
#[derive(Debug, Serialize)]
struct Offer {
    label: String,
    changes: Vec<Change>,
}

pub(crate) fn show(reduced: Reduced) -> Shown {
    match reduced {
        Reduced::One(result, settings) => one(*result, &settings),
        Reduced::Class(class) => {
            let results = class.results();
            Shown {
                gist: format!("{} of {} files were reduced.", results.reduced().count(), results.cases.len()),
                headline: in_page_words(&class.to_html()),
                ..Shown::default()
            }
        }
    }
}

fn one(mut result: CaseResult, settings: &DataSettings) -> Shown {
    result.findings.iter_mut().for_each(forget_flag);
    let preview = result.preview(settings);
    let (headline, verdict): (Vec<Block>, Vec<Block>) =
        preview.verdict.into_iter().partition(|block| matches!(block, Block::Headline(_)));
    let record = preview.record.map(|plot| {
        let (corners, times) = plot.corners();
        Record { svg: plot.to_svg(), corners, times, unit: preview.time_unit }
    });
    let reading = preview.reading.into_iter().filter(|block| !matches!(block, Block::Heading(_)));
    Shown {
        gist: preview.gist,
        headline: html(headline),
        verdict: html(verdict),
        reading: html(reading.collect()),
        details: html(preview.details),
        record,
        offers: offers(&result),
    }
}

fn html(blocks: Vec<Block>) -> String {
    in_page_words(&Document::from_iter(blocks).to_html())
}

/// Where there is no case, a finding's last sentence may name a flag of the command, which is no use on the page.
fn forget_flag(finding: &mut Finding) {
    if let Some((before, last)) = finding.message.rsplit_once(". ")
        && last.split(' ').any(|word| word.starts_with("--"))
    {
        finding.message = format!("{before}.");
    }
}

fn offers(result: &CaseResult) -> Vec<Offer> {
    let mut offers = Vec::new();
    if result.findings.iter().any(|finding| finding.code == FindingCode::LeadIn) {
        let change = Change { key: "data.from".to_owned(), value: "auto".to_owned() };
        offers.push(Offer { label: "Start where the decay does".to_owned(), changes: vec![change] });
    }
    for explanation in result.explanations_to_offer() {
        offers.push(Offer {
            label: format!("Use {}", explanation.description),
            changes: changes_in(&explanation.case_lines.join("\n")),
        });
    }
    offers
}
