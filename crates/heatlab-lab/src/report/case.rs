//! One case's result as a document.

use super::numbers::{Style, fixed, number, percent, plus_minus, with_unit};
use super::{Block, Table, budget, comparison, summary, worked};
use crate::results::{CaseResult, Comparison, Quantity, Row, RowComparison, predicting};

/// A document shows no more steady rows, fin runs or findings than this. The JSON and the CSV have them all.
pub(super) const MOST_ROWS: usize = 40;

/// The result first, then what to beware of, then how it was reached.
pub(crate) fn blocks(case: &CaseResult) -> Vec<Block> {
    [
        result(case),
        findings(case),
        comparison::blocks(case),
        budget::blocks(case, 1),
        worked::blocks(case),
        data(case),
    ]
    .concat()
}

/// The result, the one correlation that matters most, and the findings.
pub(crate) fn brief(case: &CaseResult) -> Vec<Block> {
    let beside =
        predicting(case, case.correlations.iter()).filter(|_| case.runs.is_empty()).map(|(id, c)| {
            let difference = c
                .difference
                .map_or(String::new(), |d| format!("; the measured h differs from that by {}", percent(d)));
            Block::Paragraph(format!("{id} predicts h = {} W/(m² K){difference}.", fixed(c.h.value, 4)))
        });
    [result(case), beside.into_iter().collect(), findings(case)].concat()
}

/// The case in one line, for a list of contents.
pub(crate) fn gist(case: &CaseResult) -> String {
    let first = case.free.first().and_then(|name| Some((name, case.parameters.get(name)?)));
    let mut gist = match first.filter(|_| case.runs.is_empty()) {
        Some((name, p)) if p.determined => {
            format!("{name} = {}.", Style::of(case).quantity(name, &p.quantity()))
        }
        Some((name, _)) => format!("{name} is not determined."),
        None if case.runs.is_empty() => fit_sentence(case),
        None => format!("{} runs.", case.runs.len()),
    };
    let mut codes: Vec<&str> = case.findings.iter().map(|finding| finding.code.as_str()).collect();
    codes.dedup();
    gist.extend((!codes.is_empty()).then(|| format!(" Findings: {}.", codes.join(", "))));
    gist
}

/// A fin's runs, or else the case itself.
pub(crate) fn runs_of(case: &CaseResult) -> &[CaseResult] {
    if case.runs.is_empty() { std::slice::from_ref(case) } else { &case.runs }
}

/// A parameter's value, whether fitted or stated.
pub(crate) fn stated(case: &CaseResult, name: &str) -> Option<f64> {
    case.parameters.get(name).map(|p| p.value).or(case.inputs.get(name).map(|q| q.value))
}

pub(crate) fn is_determined(case: &CaseResult) -> bool {
    case.parameters.values().all(|p| p.determined)
}

/// The one correlation that the case names, or else the recommended one.
pub(crate) fn leading<'a>(
    case: &CaseResult,
    all: impl Iterator<Item = (&'a String, &'a Comparison)> + Clone,
) -> Option<(&'a String, &'a Comparison)> {
    let named = all.clone().find(|(id, c)| Some(*id) == case.law.as_ref() && c.steps.is_some());
    named.or_else(|| all.clone().find(|(_, c)| c.recommended)).or_else(|| { all }.next())
}

pub(crate) fn leading_of<'a>(case: &CaseResult, row: &'a Row) -> Option<(&'a String, &'a Comparison)> {
    leading(case, row.correlations.iter().map(|(id, c)| (id, &c.comparison)))
}

pub(super) fn predicting_of<'a>(case: &CaseResult, row: &'a Row) -> Option<(&'a String, &'a RowComparison)> {
    let (id, _) = predicting(case, row.correlations.iter().map(|(id, c)| (id, &c.comparison)))?;
    row.correlations.get_key_value(id)
}

pub(crate) fn result(case: &CaseResult) -> Vec<Block> {
    let (style, mut blocks) = (Style::of(case), vec![Block::Title(case.title.clone())]);
    let parameter = |name: &String| {
        let p = case.parameters.get(name)?;
        let label = if name == "h" && case.combined {
            "h (combined)"
        } else if name == "h" && case.law.as_deref() == Some("power") {
            "h (at 50 K)"
        } else {
            name
        };
        let remark = if !p.determined {
            "not determined"
        } else if p.at_bound {
            "at its limit"
        } else {
            ""
        };
        // A standard uncertainty means nothing for a parameter that the data leave open.
        let value = if p.determined {
            style.quantity(name, &p.quantity())
        } else {
            let (unit, shown) = style.scale(name, &p.unit);
            with_unit(format!("({})", number(shown(p.value), 3)), unit)
        };
        Some(vec![label.to_owned(), value, format!("95 %: {}", style.interval(name, p)), remark.to_owned()])
    };
    let derived = [
        ("efficiency", &case.efficiency),
        ("effectiveness", &case.effectiveness),
        ("heat_rate", &case.heat_rate),
        ("array_efficiency", &case.array_efficiency),
        ("array_heat_rate", &case.array_heat_rate),
        ("area", if case.rows.is_empty() { &None } else { &case.area }),
        ("crossover_temperature", if is_determined(case) { &case.crossover_temperature } else { &None }),
    ];
    let is_meaningful = |q: &&Quantity| is_determined(case) || q.uncertainty < q.value.abs();
    let derived = derived.into_iter().filter_map(|(name, q)| {
        let q = q.as_ref().filter(is_meaningful)?;
        let is_beyond =
            name == "crossover_temperature" && case.rows.iter().all(|row| row.temperature.value < q.value);
        Some(vec![
            name.to_owned(),
            style.quantity(name, q),
            if is_beyond { "extrapolated beyond the readings" } else { "" }.to_owned(),
        ])
    });
    if case.runs.is_empty() {
        blocks.push(Block::Headline(Table::new([], case.free.iter().filter_map(parameter).chain(derived))));
    } else {
        blocks.push(Block::Table(runs(case, &style)));
    }
    blocks.push(Block::Paragraph(fit_sentence(case)));
    blocks.extend(case.caveats.iter().cloned().map(Block::Paragraph));
    if !case.rows.is_empty() {
        blocks.push(Block::Table(rows(case, &style)));
        blocks.push(Block::Note("h in W/(m² K). Closure is the share of the power that radiation and the predicted h leave unexplained. A predicted h's ± is from the inputs alone, not the correlation's own scatter.".to_owned()));
        blocks.extend((!is_determined(case)).then(|| {
            Block::Note("Figures in brackets rest on a fit that the readings do not determine.".to_owned())
        }));
    }
    let hidden = case.rows.len().max(case.runs.len()).saturating_sub(MOST_ROWS);
    blocks.extend(
        (hidden > 0)
            .then(|| Block::Note(format!("{hidden} more rows are in the JSON and in the report's CSV."))),
    );
    blocks.extend(case.speed_law.as_ref().map(summary::speed_law));
    blocks
}

fn fit_sentence(case: &CaseResult) -> String {
    let law = match case.law.as_deref() {
        Some("constant") if case.method.is_none() => String::new(),
        Some("constant") => ", constant h".to_owned(),
        Some(law) => format!(", law {law}"),
        None => ", exponential".to_owned(),
    };
    let how = case.method.as_ref().map_or("nothing fitted".to_owned(), |method| format!("{method} fit"));
    let mut sentence =
        format!("{} {}{law}, {how}", case.observations, if case.observations == 1 { "row" } else { "rows" });
    if let Some(rms) = case.rms_residual.as_ref().filter(|_| case.runs.is_empty()) {
        sentence += &format!(", rms residual {} K", number(rms.value, 2));
    }
    if let Some(check) = &case.convergence {
        let verdict = if check.converged { "converged" } else { "did not converge" };
        sentence += &format!(
            ". The sampler {verdict}: R-hat {:.3}, {} effective draws",
            check.r_hat,
            number(check.effective_draws, 2)
        );
    }
    sentence + "."
}

/// A correlation is good to some percent, so an uncertainty from the inputs that is far finer would only mislead.
fn predicted_h(h: &Quantity) -> String {
    plus_minus(h.value, if h.uncertainty < 1e-3 * h.value { 0.0 } else { h.uncertainty })
}

fn rows(case: &CaseResult, style: &Style) -> Table {
    let has_speeds = case.rows.iter().any(|row| row.velocity != case.rows[0].velocity);
    let show = |q: &Quantity| {
        if is_determined(case) { style.bare("", q) } else { format!("({})", fixed(q.value, 3)) }
    };
    let row = |row: &Row| {
        let predicted = predicting_of(case, row).map(|(_, found)| found);
        let mut cells = vec![row.line.to_string(), format!("{:.1}", style.degrees(row.temperature.value))];
        cells.extend(has_speeds.then(|| number(row.velocity.value, 3)));
        cells.push(style.bare("", &row.power));
        cells.extend([&row.q_radiation, &row.h_radiation, &row.h_measured].map(show));
        cells.push(predicted.map_or("–".to_owned(), |p| predicted_h(&p.comparison.h)));
        cells.push(predicted.map_or("–".to_owned(), |p| percent(p.closure_error.value)));
        cells
    };
    let surface = format!("T ({})", style.temperature);
    let mut table = Table::new(
        [
            "line",
            &surface,
            "power (W)",
            "radiated (W)",
            "h radiation",
            "h measured",
            "h predicted",
            "closure",
        ],
        case.rows.iter().take(MOST_ROWS).map(row),
    );
    table.header.splice(2..2, has_speeds.then(|| "U (m/s)".to_owned()));
    table
}

fn runs(case: &CaseResult, style: &Style) -> Table {
    let show = |name: &str, q: Option<&Quantity>| q.map_or("–".to_owned(), |q| style.bare(name, q));
    let row = |(number_of_run, run): (usize, &CaseResult)| {
        let fitted = |name: &str| match run.parameters.get(name) {
            Some(p) if !p.determined => format!("({})", number(style.scale(name, &p.unit).1(p.value), 3)),
            p => show(name, p.map(|p| p.quantity()).as_ref().or(run.inputs.get(name))),
        };
        let plain = |q: &Option<Quantity>| q.as_ref().map_or("–".to_owned(), |q| number(q.value, 3));
        let predicted = predicting(run, run.correlations.iter()).map(|(_, c)| &c.h);
        vec![
            number_of_run.to_string(),
            plain(&run.velocity),
            plain(&run.power),
            fitted("base_temperature"),
            fitted("h"),
            show("", predicted),
            show("", run.efficiency.as_ref()),
            show("", run.heat_rate.as_ref()),
        ]
    };
    let base = format!("base ({})", style.temperature);
    Table::new(
        ["run", "U (m/s)", "power (W)", &base, "h (W/(m² K))", "h predicted", "efficiency", "one fin (W)"],
        (1..).zip(&case.runs).take(MOST_ROWS).map(row),
    )
}

pub(crate) fn findings(case: &CaseResult) -> Vec<Block> {
    let hidden = case.findings.len().saturating_sub(MOST_ROWS);
    let more = (hidden > 0).then(|| Block::Note(format!("{hidden} more findings are in the JSON.")));
    case.findings.iter().take(MOST_ROWS).cloned().map(Block::Finding).chain(more).collect()
}

/// How the file was read, and what was assumed.
pub(crate) fn data(case: &CaseResult) -> Vec<Block> {
    let mut blocks = vec![
        Block::Heading("Data".to_owned()),
        Block::Paragraph(format!("{}: {}", case.data.file, case.data.description)),
    ];
    let spread = case.sensor_spread.as_ref().map(|s| {
        format!("The temperature columns were averaged; they differ by {} K rms.", number(s.value, 2))
    });
    let notes = case.other_notes().cloned();
    blocks.extend(spread.into_iter().chain(notes).map(Block::Paragraph));
    blocks
}
