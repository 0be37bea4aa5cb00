//! One case with each of many files. The readings are the rod's exact decays, so each h is known.

use heatlab_lab::results::Outcome;
use heatlab_lab::{Case, Class, DataFile, Kind, Results};

use crate::support::*;

fn file(name: &str, text: impl Into<Vec<u8>>) -> DataFile {
    DataFile::bytes(name, text)
}

fn rods(all_h: &[f64]) -> Vec<DataFile> {
    all_h.iter().enumerate().map(|(place, h)| file(&format!("marks/{place}.csv"), rod_decay(*h))).collect()
}

fn reduce_class(case: &Case, files: Vec<DataFile>) -> Class {
    Class::reduce(&case.clone().without_explanations(), files, || {})
}

#[test]
fn wild_results_move_neither_the_median_nor_the_spread() {
    let class = reduce_class(&case(ROD, ""), rods(&[9.6, 10.0, 60.0, 10.4, 9.8, 10.2, 0.5]));
    let summary = class.summary();
    // By hand: the distances from 10 are 0, 0.2, 0.2, 0.4, 0.4, 9.5 and 50, so the MAD is 0.4.
    let median = summary.median.as_ref().unwrap();
    near(median.value, 10.0, 1e-5);
    near(summary.spread.as_ref().unwrap().value, 1.4826 * 0.4, 1e-4);
    near(median.uncertainty, 1.2533 * 1.4826 * 0.4 / 7f64.sqrt(), 1e-4);
    assert_eq!(summary.outliers, [2, 6]);
    assert_eq!(summary.files[2], "2.csv");

    let stored = Results::from_json(&class.to_json()).unwrap();
    assert_eq!(stored.summary.unwrap().outliers, [2, 6]);
}

#[test]
fn a_close_class_has_no_outlier_and_its_median_keeps_the_inputs_errors() {
    let class = reduce_class(&case(ROD, "body.mass = \"0.4 kg ± 5 %\""), rods(&[10.0, 10.001, 10.002, 10.2]));
    assert!(class.summary().outliers.is_empty());
    // h is proportional to the mass.
    near(class.summary().median.as_ref().unwrap().uncertainty, 0.5, 0.01);
}

#[test]
fn a_copy_is_found_in_any_layout() {
    let readings = |t: f64| format!("{:.1}", 20.0 + 70.0 * (-t / 1500.0).exp());
    let original = curve("T (°C)", 30.0, 20, readings);
    let later_in_minutes: String = (0..20)
        .map(|row| format!("{};{}\n", 5.0 + 0.5 * f64::from(row), readings(30.0 * f64::from(row))))
        .collect();
    let files = vec![
        file("a.csv", original.clone()),
        file("b.csv", original.replace("90.0", "90.1")),
        file("c.csv", format!("My own work\nZeit / min;Temperatur\n{}", later_in_minutes.replace('.', ","))),
    ];
    let class = reduce_class(&case(ROD, ""), files);
    assert_eq!(class.summary().duplicates, [[0, 2]]);
    assert!(class.to_text(false).contains("same as c.csv"));
}

#[test]
fn a_file_that_fails_keeps_its_line_and_names_stay_text() {
    let mut files = rods(&[10.0, 11.0]);
    files.insert(1, file("marks/=1+1<script>.csv", "no readings here"));
    let count = std::sync::atomic::AtomicUsize::new(0);
    let class =
        Class::reduce(&case(ROD, ""), files, || _ = count.fetch_add(1, std::sync::atomic::Ordering::Relaxed));
    assert_eq!(count.into_inner(), 3);
    assert!(matches!(class.results().cases[1], Outcome::Failed { .. }));
    near(class.summary().median.as_ref().unwrap().value, 10.5, 1e-5);

    let html = class.to_html();
    assert!(
        html.contains("no rows of numbers") && html.contains("&lt;script&gt;") && !html.contains("<script")
    );
    let csv = String::from_utf8(class.to_csv()).unwrap();
    let rows: Vec<&str> = csv.lines().collect();
    assert!(rows[2].starts_with("'=1+1") && rows[2].contains("no rows of numbers"), "{csv}");
    near(rows[3].split(',').nth(1).unwrap().parse().unwrap(), 11.0, 1e-5);

    let nothing = Class::reduce(&case(ROD, ""), vec![file("a.csv", "")], || {});
    assert!(nothing.summary().median.is_none() && nothing.to_text(false).contains("a.csv"));
}

#[test]
fn steady_rows_are_compared_by_their_mean_h() {
    let ball = case(BALL, "data.power = \"P\"");
    let rows = |h: [f64; 2]| {
        format!("P (W),T (°C)\n{},60\n{},100\n", h[0] * BALL_AREA * 40.0, h[1] * BALL_AREA * 80.0)
    };
    let class =
        reduce_class(&ball, vec![file("a.csv", rows([8.0, 10.0])), file("b.csv", rows([10.0, 12.0]))]);
    assert_eq!(class.summary().parameter.as_deref(), Some("h"));
    near(class.summary().median.as_ref().unwrap().value, 10.0, 1e-6);
}

#[test]
#[ignore = "slow unless optimised"]
fn every_kind_has_a_median_and_its_readings_overlaid() {
    for kind in Kind::ALL {
        let case = Case::parse(kind.template(), "rig.toml").unwrap();
        let files =
            [1, 2].map(|seed| file(&format!("{seed}.csv"), case.simulate(&seeded(seed)).unwrap().to_csv()));
        let class = reduce_class(&case, files.to_vec());
        assert!(class.summary().median.is_some(), "{}", class.to_text(false));
        assert_eq!(class.results().reduced().count(), 2, "{kind:?}");
        assert!(class.summary().duplicates.is_empty(), "{kind:?}");
        assert!(class.to_html().contains("s readings"), "{kind:?}");
    }
}

#[cfg(feature = "files")]
#[test]
fn a_folder_is_read_in_order_and_its_files_are_never_replaced() {
    let root = tempfile::tempdir().unwrap();
    let handed_in = root.path().join("in");
    std::fs::create_dir_all(handed_in.join("drafts")).unwrap();
    for (name, h) in
        [("b.csv", 11.0), ("a.txt", 10.0), (".DS_Store", 1.0), ("~$b.xlsx", 1.0), ("rig.toml", 1.0)]
    {
        std::fs::write(handed_in.join(name), rod_decay(h)).unwrap();
    }
    let rod = case(ROD, "").without_explanations();
    let files = || Class::files_in(std::slice::from_ref(&handed_in)).unwrap();
    let out = root.path().join("out");
    let class = Class::reduce_to_folder(&rod, files(), &out, || {}).unwrap();
    assert_eq!(class.summary().files, ["a.txt", "b.csv"]);
    let read = |name: &str| std::fs::read_to_string(out.join(name)).unwrap();
    assert!(read("report.html").contains("reports/2-b.html") && read("reports/2-b.html").contains("b.csv"));
    assert_eq!(read("summary.csv").lines().count(), 3);

    std::fs::write(handed_in.join("summary.csv"), rod_decay(12.0)).unwrap();
    let refusal = Class::reduce_to_folder(&rod, files(), &handed_in, || {}).unwrap_err();
    assert!(refusal.to_string().contains("is an input") && !handed_in.join("reports").exists());
    assert!(Class::files_in(&[handed_in.join("drafts")]).unwrap_err().to_string().contains("no data file"));
}

#[test]
#[ignore = "slow unless optimised"]
fn one_case_tells_of_its_progress_as_it_samples() {
    let (tell, told) = std::sync::mpsc::channel();
    let sampled = case(ROD, "fit.method = \"bayesian\"");
    let rod = with_readings(
        sampled,
        &curve("T", 30.0, 20, |t| format!("{:.1}", 20.0 + 70.0 * (-t / 1500.0).exp())),
    )
    .without_explanations();
    heatlab_lab::with_progress(move |share| tell.send(share).unwrap(), || rod.reduce()).unwrap();
    let shares: Vec<f64> = told.iter().collect();
    assert!(shares[0] < 0.2 && shares.last() == Some(&1.0), "{shares:?}");
    assert!(shares.iter().filter(|share| (0.2..0.7).contains(*share)).count() > 20, "{shares:?}");
}
