//! Workbooks as programs write them: formulas with no results, and hidden sheets.

use std::io::{Cursor, Write};

use crate::*;

/// An xlsx workbook of these sheets: each one's name, its state, and its rows' XML.
fn xlsx(sheets: &[(&str, &str, &str)]) -> Vec<u8> {
    let mut parts = Vec::new();
    let mut listed = String::new();
    let mut related = String::new();
    for (id, (name, state, rows)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" state="{state}" sheetId="{id}" r:id="r{id}"/>"#);
        related += &format!(
            r#"<Relationship Id="r{id}" Type="{RELATIONS}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        parts.push((
            format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let book =
        format!(r#"<Relationship Id="b" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
    parts.push(("_rels/.rels".into(), format!("<Relationships>{book}</Relationships>")));
    parts.push((
        "xl/workbook.xml".into(),
        format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>"#),
    ));
    parts.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")));
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Times, raw counts, and a third column whose cells hold `last` of the counts.
fn table(last: impl Fn(u32) -> String) -> String {
    let names = ["Time (s)", "Raw", "Temperature (°C)"]
        .map(|name| format!(r#"<c t="inlineStr"><is><t>{name}</t></is></c>"#));
    let row = |at: u32| {
        format!(
            "<row><c><v>{}</v></c><c><v>{}</v></c><c>{}</c></row>",
            at * 10,
            800 - at * 20,
            last(800 - at * 20)
        )
    };
    format!("<row>{}</row>{}", names.concat(), (0..4).map(row).collect::<String>())
}

#[test]
fn formulas_need_their_results() {
    for stored in ["<v/>", "", "<v>0</v>"] {
        let file = xlsx(&[("Run", "visible", &table(|_| format!("<f>B2/10</f>{stored}")))]);
        assert_refused(read_with(file.clone(), &automatic()), &["3 \"Temperature (°C)\"", "formulas"]);
        assert_refused(
            read_with(file.clone(), &automatic().column(Role::Temperature, "Temperature")),
            &["formulas"],
        );
        assert_eq!(read_with(file, &automatic().column(Role::Temperature, "Raw")).unwrap().lines.len(), 4);
    }
    let computed = xlsx(&[("Run", "visible", &table(|raw| format!("<f>B2/10</f><v>{}</v>", raw / 10)))]);
    assert!(close(&celsius(&read_with(computed, &automatic()).unwrap()), &[80.0, 78.0, 76.0, 74.0], 1e-9));
}

#[test]
fn a_hidden_sheet_is_read_only_for_want_of_another_and_is_always_mentioned() {
    let readings = table(|raw| format!("<v>{}</v>", raw / 10));
    let summary = r#"<row><c t="inlineStr"><is><t>Mean</t></is></c><c><v>77</v></c></row>"#;
    for (visible, taken) in [(summary, "Raw data"), ("", "Raw data"), (&readings, "Report")] {
        let file = xlsx(&[("Raw data", "hidden", &readings), ("Report", "visible", visible)]);
        let description = read_with(file, &automatic()).unwrap().description;
        assert_eq!(description.sheet.as_deref(), Some(taken));
        assert!(description.to_string().contains("hidden"), "{description}");
    }
}

#[test]
fn readings_that_go_on_as_formulas_need_their_results_too() {
    let sheet = |typed: u32| {
        let names = ["Time (s)", "T (°C)", "RH (%)"]
            .map(|name| format!(r#"<c t="inlineStr"><is><t>{name}</t></is></c>"#));
        let mut rows = format!("<row>{}</row>", names.concat());
        for at in 0..40 {
            let cell = if at < typed { format!("<v>{}</v>", 80 - at) } else { "<f>D2/10</f>".to_owned() };
            rows += &format!("<row><c><v>{}</v></c><c>{cell}</c><c><v>40</v></c></row>", at * 10);
        }
        read_with(xlsx(&[("Run", "visible", &rows)]), &automatic())
    };
    assert_refused(sheet(25), &["T (°C)", "formulas"]);
    assert_eq!(sheet(37).unwrap().lines.len(), 37);
}
