//! summary.csv: a row for each file, unrounded and in SI.

use std::io;

use heatlab_report::{Csv, Value};

use super::Class;
use crate::report::numbers::titled;

pub(super) fn csv(class: &Class) -> Vec<u8> {
    // Writing to memory cannot fail, and every row is as long as the header.
    write(class).unwrap_or_default()
}

fn write(class: &Class) -> io::Result<Vec<u8>> {
    let first = class.members.iter().find_map(|member| member.answer());
    let compared = first.map_or("result".to_owned(), |answer| titled(&answer.name, &answer.fitted.unit));
    let others = class.reduced().next().map_or(&[][..], |reduced| &reduced.others);
    let mut header = vec!["file".to_owned(), compared];
    let fixed = "uncertainty,95 % low,95 % high,determined,textbook factor,correlation,outlier,same readings as,findings,\
                 rows,rms residual (K)";
    header.extend(fixed.split(',').map(str::to_owned));
    for other in others {
        header.extend([titled(&other.name, &other.unit), format!("{} uncertainty", other.name)]);
    }
    header.push("error".to_owned());

    let mut csv = Csv::new(Vec::new(), header)?;
    for (place, (member, twin)) in class.members.iter().zip(class.twins()).enumerate() {
        let reduced = member.reduced.as_ref().ok();
        let fitted = member.answer().map(|answer| &answer.fitted);
        let textbook = reduced.and_then(|reduced| reduced.textbook.as_ref());
        let codes =
            reduced.map(|reduced| reduced.findings.iter().map(|code| code.as_str()).collect::<Vec<_>>());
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
            reduced.map(|reduced| reduced.rows).into(),
            reduced.and_then(|reduced| reduced.rms_residual).into(),
        ];
        for column in others {
            let own = reduced.and_then(|reduced| reduced.others.iter().find(|own| own.name == column.name));
            row.extend([own.map(|own| own.value).into(), own.map(|own| own.uncertainty).into()]);
        }
        row.push(member.reduced.as_ref().err().map(String::as_str).into());
        csv.row(row)?;
    }
    csv.finish()
}
