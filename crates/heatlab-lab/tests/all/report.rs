//! The report's page, plots and tables. All readings here are computed.

use std::collections::BTreeMap;

use heatlab_lab::{Case, DataFile, Error, Kind, Results, demo_cases, fit_exponential, reduce_each};

use crate::support::{PIN, ROD, case, curve, reduce, rod_decay};

/// A report's files, by name.
struct Report(BTreeMap<String, String>);

impl Report {
    fn of(results: &Results) -> Self {
        let as_text = |(name, bytes)| (name, String::from_utf8(bytes).unwrap());
        let files: BTreeMap<String, String> = results.report_files().into_iter().map(as_text).collect();
        for (name, text) in &files {
            assert!(!text.contains("NaN"), "{name}");
        }
        Self(files)
    }

    fn names(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    fn text(&self, name: &str) -> String {
        self.0.get(name).unwrap_or_else(|| panic!("no {name} among {:?}", self.names())).clone()
    }

    fn column(&self, name: &str, header: &str) -> Vec<f64> {
        let text = self.text(name);
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let place = reader.headers().unwrap().iter().position(|found| found == header).expect(header);
        reader.records().map(|record| record.unwrap()[place].parse().unwrap()).collect()
    }
}

/// The values of one attribute, as in ` href="`.
fn attributes<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

/// 70 + 100 exp(−t/10) at `rows` times from 0 to 30, with `error` added.
pub(crate) fn decay(header: &str, rows: u32, error: impl Fn(u32) -> f64) -> String {
    let row = |i: u32| {
        let time = 30.0 * f64::from(i) / f64::from(rows - 1);
        format!("{time:.6},{:.6}\n", 70.0 + 100.0 * (-time / 10.0).exp() + error(i))
    };
    format!("{header}\n{}", (0..rows).map(row).collect::<String>())
}

pub(crate) fn fitted(file: DataFile) -> Results {
    Results::new([Ok(fit_exponential(&file, &Default::default(), None).unwrap())])
}

fn reduced(case: &str, readings: &str) -> Results {
    let case = Case::parse(case, "case.toml").unwrap().with_data(DataFile::bytes("readings.csv", readings));
    Results::new([Ok(case.reduce().unwrap())])
}

pub(crate) const SPHERE: &str = r#"kind = "steady"
body = { shape = "sphere", diameter = "100 mm", emissivity = 0.5 }
fluid = { temperature = "300 K" }
"#;

#[test]
#[ignore = "slow unless optimised"]
fn the_demo_has_every_plot_and_needs_nothing_outside_its_folder() {
    let report =
        Report::of(&Results::new(reduce_each(demo_cases().unwrap().into_iter().map(Ok).collect(), || ())));
    let (html, files) = (report.text("report.html"), report.names());
    let plots = "fit residuals heat-loss temperature-power h-temperature nusselt fin-profile confidence-region rise-speed \
        log-theta sensors curves fin-profiles";
    let tables = "fitted-readings raw-readings parameters budget correlations steady-rows fin-runs";
    for ending in
        plots.split(' ').map(|s| format!("-{s}.svg")).chain(tables.split(' ').map(|s| format!("-{s}.csv")))
    {
        assert!(files.iter().any(|file| file.ends_with(&ending)), "{ending}");
    }
    for target in attributes(&html, " href=\"") {
        match target.strip_prefix('#') {
            Some(id) => assert!(html.contains(&format!("id=\"{id}\"")), "{id}"),
            None => assert!(files.iter().any(|file| file == target), "{target}"),
        }
    }
    assert!(["<script", " src=", "url(", "@import"].iter().all(|fetch| !html.contains(fetch)));
    for file in files.iter().filter(|file| file.ends_with(".svg")) {
        assert!(html.contains(&report.text(file)), "{file}");
    }
    let first_case = &html[html.find("id=\"case-1\"").unwrap()..];
    let order = [
        "table headline",
        "Against the textbook",
        ">Beside the correlations",
        ">Plots<",
        "<title>ln θ against time",
        ">Inputs<",
        ">Uncertainty budget",
        ">Worked steps at one temperature",
        ">Model<",
        ">Data<",
        "<summary>Appendix",
        "Nu against Ra",
        "Joint confidence region",
        "</details>",
    ];
    assert!(order.map(|part| first_case.find(part).expect(part)).is_sorted());
}

#[test]
fn plots_and_tables_are_in_the_units_of_the_file() {
    let readings = decay("Time (min),Temperature (°F)", 301, |i| if i == 150 { 1.8 } else { 0.0 });
    let report = Report::of(&fitted(DataFile::bytes("a.csv", readings)));
    assert!(["Time (min)", "Temperature (°F)"].iter().all(|label| report.text("fit.svg").contains(label)));
    assert!(report.text("residuals.svg").contains("Reading − fit (°F)"));
    let column = |header| report.column("fitted-readings.csv", header);
    assert_eq!(
        (column("line")[150], column("time (min)")[150], column("temperature (°F)")[0]),
        (152.0, 15.0, 170.0)
    );
    assert!((column("fit (°F)")[150] - (70.0 + 100.0 * (-1.5f64).exp())).abs() < 0.03);
    assert!((column("residual (°F)")[150] - 1.8).abs() < 0.03);
}

/// For a sphere of area 0.01π m² at 400 K in 300 K, ε σ A (400⁴ − 300⁴) is 15.5873 W, which leaves h = 24.4127/π.
#[test]
fn a_steady_row_is_written_in_full() {
    let report = Report::of(&reduced(SPHERE, "Power (W),Temperature (K)\n40,400\n"));
    assert!((report.column("steady-rows.csv", "q_radiation (W)")[0] - 15.5873).abs() < 1e-4);
    assert!((report.column("steady-rows.csv", "h_measured (W/(m² K))")[0] - 7.7708).abs() < 1e-4);
}

#[test]
fn a_long_run_gives_a_small_report_that_shows_its_spike() {
    let readings =
        decay("t (s),T (°C)", 30_000, |i| if i == 20_001 { 40.0 } else { 0.01 * f64::from(i % 3) });
    let report = Report::of(&fitted(DataFile::bytes("long.csv", readings)));
    assert!(report.text("report.html").len() < 100_000);
    assert_eq!(report.text("fitted-readings.csv").lines().count(), 30_001);
    // Each stroke is "Mx bottomVtop". One spans most of the 160 pixels of the plot, and the rest are specks.
    let svg = report.text("residuals.svg");
    let strokes = attributes(&svg, " d=\"").into_iter().flat_map(|steps| steps.split('M'));
    let height = |stroke: &str| {
        let (bottom, top) = stroke.split_once(' ')?.1.split_once('V')?;
        Some(bottom.parse::<f64>().ok()? - top.parse::<f64>().ok()?)
    };
    assert_eq!(strokes.filter_map(height).filter(|&height| height > 120.0).count(), 1);
}

#[test]
fn titles_and_column_names_stay_text() {
    let case = format!("title = \"=1+1 <b>A & B</b> ../up \\u0007\"\n{SPHERE}");
    let case = Case::parse(&case, "<i>a b.toml").unwrap();
    let readings = "Power (W),Temperature <u> (K),Speed (m/s)\n40,400,1\n40,370,4\n";
    let mut case = case.with_data(DataFile::bytes("<s>.csv", readings));
    case.data_settings_mut().set("velocity", &["3"]).unwrap();
    case.data_settings_mut().set("temperature", &["2"]).unwrap();
    let mut result = case.reduce().unwrap();
    let stated = result.inputs["diameter"].clone();
    result.inputs.insert("=2+2".to_owned(), stated);
    let report = Report::of(&Results::new([Ok(result.clone()), Ok(result)]));
    for name in ["report.html", "all-rise-speed.svg"] {
        let text = report.text(name);
        assert!(text.contains("&lt;b&gt;A &amp; B&lt;/b&gt;"), "{name}");
        assert!(["<b>A", "<i>", "<u>", "<s>", "\u{7}"].iter().all(|raw| !text.contains(raw)), "{name}");
    }
    assert!(report.text("2-i-a-b-parameters.csv").contains("\n'=2+2,"));
    assert!(report.names().concat().chars().all(|c| c.is_ascii_alphanumeric() || "-.".contains(c)));
}

#[test]
fn stored_results_and_failed_cases_are_reported() {
    let results = fitted(DataFile::bytes("a.csv", decay("t,T", 20, |_| 0.0)));
    let good = results.reduced().next().unwrap().1.clone();
    let results = Results::new([Err(Error::Input("b.toml: mass < 0".to_owned())), Ok(good)]);
    let report = Report::of(&Results::from_json(&results.to_json()).unwrap());
    let html = report.text("report.html");
    assert!(
        html.contains("b.toml: mass &lt; 0") && html.contains("Time constant τ") && !html.contains("<svg")
    );
    assert_eq!(report.text("result.json"), results.to_json());
}

#[test]
fn an_open_fit_gets_no_band_and_says_so() {
    let flat = fitted(DataFile::bytes("flat.csv", "t,T\n0,20\n1,20\n2,20\n3,20\n4,20\n"));
    let no_spare = fitted(DataFile::bytes("three.csv", "t,T\n0,80\n10,50\n20,35\n"));
    let case = format!("{SPHERE}fit = {{ free = [\"h\", \"emissivity\"] }}");
    let twins = reduced(&case, "Power (W),Temperature (K)\n40,400\n40,400\n40,400\n");
    for results in [flat, no_spare, twins] {
        let html = Report::of(&results).text("report.html");
        assert!(
            html.contains("There is no band") && !html.contains("95 % band") && !html.contains("95 % region")
        );
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn each_method_shows_its_own_picture_of_the_pair() {
    let case = Case::parse(Kind::Transient.template(), "rod.toml").unwrap();
    let mut options = heatlab_lab::SimulationOptions::default();
    options.seed = Some(1);
    let mut simulation = case.simulate(&options).unwrap();
    // One wild reading, for the robust method to leave out.
    simulation.columns[1].values[40] += 5.0;
    let readings = DataFile::bytes("rod.csv", simulation.to_csv());
    for (method, file, label) in [
        ("least-squares", "confidence-region.svg", "95 % region"),
        ("bayesian", "confidence-region.svg", "posterior draws"),
        ("grid", "error-surface.svg", "rms up to"),
        ("robust", "fitted-readings.csv", ",weight\n"),
    ] {
        let result = case.clone().with_data(readings.clone()).with_method(method).unwrap().reduce().unwrap();
        let report = Report::of(&Results::new([Ok(result)]));
        assert!(report.text(file).contains(label), "{method}");
        assert!(report.text("fit.svg").contains("95 % band"), "{method}");
    }
}

/// With h = 12 W/(m² K), the rod's time constant m c/(h A) is 1222 s. After 1170 s, ln θ is −0.957.
#[test]
fn the_hand_line_runs_through_an_exact_decay() {
    let svg = Report::of(&Results::new([Ok(reduce(case(ROD, ""), &rod_decay(12.0)))])).text("log-theta.svg");
    assert!(svg.contains("hand line, τ = 1222 s") && svg.contains(">−0.8<") && !svg.contains(">−1.2<"));
    // The line's ends are the first reading and the last, which are 4 % of the span inside the axes' corners.
    assert!(svg.contains("d=\"M108.9 23.1 631.1 300.9\""), "{svg}");
}

#[test]
fn the_raw_table_has_the_meters_and_each_thermocouple() {
    let meters = "data = { voltage = \"V\", current = \"I\", temperature = [\"Top\", \"Side\"] }";
    let readings = "V (V),I (A),Top (°C),Side (°C)\n10,0.81,71.5,68.5\n20,1.6,150,146\n";
    let report = Report::of(&reduced(&format!("{SPHERE}{meters}"), readings));
    let html = report.text("report.html");
    assert!(html.contains("<th>Voltage V (V)</th><th>Current I (A)</th><th>Top (°C)</th><th>Side (°C)</th>"));
    assert!(html.contains("<td>2</td><td>10</td><td>0.81</td><td>71.5</td><td>68.5</td>"));
    assert_eq!(report.column("raw-readings.csv", "Side (°C)"), [68.5, 146.0]);
}

#[test]
fn averaged_sensors_are_each_drawn() {
    let mean = |time: f64| 20.0 + 70.0 * (-time / 900.0).exp();
    let readings =
        curve("Top (°C),Side (°C)", 30.0, 50, |t| format!("{},{}", mean(t) + 0.5, mean(t) - 0.5));
    let result = reduce(case(ROD, "data.temperature = [\"Top\", \"Side\"]"), &readings);
    let svg = Report::of(&Results::new([Ok(result)])).text("sensors.svg");
    assert!([">Top (°C)<", ">Side (°C)<", ">0.4<", ">−0.4<"].iter().all(|part| svg.contains(part)), "{svg}");
}

#[test]
fn several_cases_share_a_plot_in_the_units_of_the_first() {
    let in_minutes = "Time (min),Temperature (°F)\n0,194\n10,150\n20,120\n30,102\n";
    let rod = |title: &str, readings: &str| Ok(reduce(case(ROD, &format!("title = \"{title}\"")), readings));
    let pin = || Ok(reduce(case(PIN, ""), "Position (mm),Temperature (°C)\n0,50\n20,46\n35,44.4\n50,43.7\n"));
    let report =
        Report::of(&Results::new([rod("slow", &rod_decay(12.0)), rod("fast", in_minutes), pin(), pin()]));
    let curves = report.text("all-curves.svg");
    assert!(
        [">1. slow<", ">2. fast<", ">Time (s)<", ">1500<", ">90<"].iter().all(|part| curves.contains(part))
    );
    assert!(!curves.contains(">100<"), "194 °F is 90 °C");
    assert!(report.text("all-fin-profiles.svg").contains("Distance from the base (mm)"));
}

#[test]
fn inputs_are_shown_in_words_and_in_the_units_typed() {
    let typed = "body.diameter = \"1 ± 0.01 in\"\nbody.mass = \"400 g\"\nfluid.temperature = \"293.15 K\"";
    let html = Results::new([Ok(reduce(case(ROD, typed), &rod_decay(12.0)))]).to_html();
    for row in ["Diameter D</td><td>1.000 ± 0.010 in", "Mass m</td><td>400 g", "T∞</td><td>293.15 K"] {
        assert!(html.contains(row), "{row}");
    }
    assert!(html.contains("Initial temperature T₀") && !html.contains("initial_temperature"));
    assert!(!html.contains("href"), "a page by itself links to no file");
}
