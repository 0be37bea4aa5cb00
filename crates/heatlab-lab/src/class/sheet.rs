//! summary.csv: a row for each file, unrounded and in SI.

use std::io;

use heatlab_report::{Csv, Value};

use super::Class;
use crate::report::numbers::titled;
use crate::results::{CaseResult, Outcome};

pub(super) fn csv(class: &Class) -> Vec<u8> {
    // Writing to memory cannot fail, and every row is as long as the header.
    write(class).unwrap_or_default()
}

fn write(class: &Class) -> io::Result<Vec<u8>> {
    let first = class.members.iter().find_map(|member| member.answer());
    let compared = first.map_or("result".to_owned(), |answer| titled(&answer.name, &answer.fitted.unit));
    let others = other_parameters(class);
    let mut header = vec!["file".to_owned(), compared];
    let fixed = "uncertainty,95 % low,95 % high,determined,textbook factor,correlation,outlier,same readings as,findings,\
                 rows,rms residual (K)";
    header.extend(fixed.split(',').map(str::to_owned));
    for (name, unit) in &others {
        header.extend([titled(name, unit), format!("{name} uncertainty")]);
    }
    header.push("error".to_owned());

    let mut csv = Csv::new(Vec::new(), header)?;
    for (place, (member, twin)) in class.members.iter().zip(class.twins()).enumerate() {
        let reduced = member.reduced.as_ref().ok();
        let fitted = member.answer().map(|answer| &answer.fitted);
        let textbook = reduced.and_then(|reduced| reduced.textbook.as_ref());
        let codes =
            reduced.map(|reduced| reduced.findings.iter().map(|code| code.as_str()).collect::<Vec<_>>());
        let result: Option<&CaseResult> = match &class.results.cases[place] {
            Outcome::Reduced(result) => Some(result),
            Outcome::Failed { .. } => None,
        };
        let mut row: Vec<Value> = vec![
            member.name.as_str().into(),
            fitted.map(|fitted| fitted.value).into(),
            fitted.map(|fitted| fitted.uncertainty).into(),
            fitted.and_then(|fitted| fitted.interval[0]).into(),
            fitted.and_then(|fitted| fitted.interval[1]).into(),
            fitted.map(|fitted| fitted.determined).into(),
            textbook.map(|textbook| textbook.factor).into(),
            textbook.map(|textbook| textbook.correlation.as_str()).into(),
            reduced.map(|_| class.is_outlier(place)).into(),
            twin.into(),
            codes.map(|codes| codes.join(" ")).into(),
            result.map(|result| result.observations).into(),
            result.and_then(|result| result.rms_residual.as_ref()).map(|rms| rms.value).into(),
        ];
        for (name, _) in &others {
            // With several runs there is no one value, and the JSON has each.
            let other = result
                .filter(|result| result.runs.is_empty())
                .and_then(|result| result.parameters.get(*name));
            row.extend([other.map(|other| other.value).into(), other.map(|other| other.uncertainty).into()]);
        }
        row.push(member.reduced.as_ref().err().map(String::as_str).into());
        csv.row(row)?;
    }
    csv.finish()
}

/// The name and the unit of each free parameter after the first.
fn other_parameters(class: &Class) -> Vec<(&str, &str)> {
    let Some((_, first)) = class.results.reduced().next() else { return Vec::new() };
    let others = first.free.iter().skip(1).filter_map(|name| first.parameters.get_key_value(name));
    others.map(|(name, fitted)| (name.as_str(), fitted.unit.as_str())).collect()
}
