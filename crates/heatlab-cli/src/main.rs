//! The `heatlab` command: arguments, the terminal and the exit status. All else is in `heatlab-lab`.

mod arguments;
mod terminal;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use arguments::{Arguments, Command, Output};
use clap::{CommandFactory, Parser};
use heatlab_lab::{
    Case, Class, DataFile, DataSettings, Error, Kind, Lookup, NusseltQuery, Result, Results,
    SimulationOptions,
};
use terminal::{is_styled, say, with_count, with_share};

/// What to print, and what went wrong without stopping the rest.
#[derive(Default)]
struct Answer {
    text: String,
    errors: Vec<Error>,
}

impl From<String> for Answer {
    fn from(text: String) -> Self {
        Self { text, errors: Vec::new() }
    }
}

fn main() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
    let Answer { text, errors } =
        execute(command, json).unwrap_or_else(|error| Answer { errors: vec![error], ..Answer::default() });
    let printed = terminal::print(&text)
        .inspect_err(|error| say(format_args!("error: cannot write the result: {error}")));
    errors.iter().for_each(|error| say(format_args!("error: {error}")));
    match (printed, errors.iter().all(Error::is_refusal)) {
        (Ok(()), _) if errors.is_empty() => ExitCode::SUCCESS,
        (Ok(()), true) => ExitCode::from(2),
        _ => ExitCode::FAILURE,
    }
}

fn execute(command: Command, json: bool) -> Result<Answer> {
    let show =
        |lookup: Lookup| Answer::from(if json { lookup.to_json() } else { lookup.to_text(is_styled()) });
    Ok(match command {
        Command::Demo { output } => {
            let cases = heatlab_lab::demo_cases()?.into_iter().map(Ok).collect();
            let mut answer = present(reduce(cases), &output, json, true, &[]);
            if !json && output.out.is_none() {
                answer.text +=
                    "\nFor the plots, the budgets and the worked steps: heatlab demo --out report\n";
            }
            answer
        }
        Command::Run { cases, data, each, share, method, no_explanations, brief, output, reading } => {
            let file = data.as_deref().map(data_file);
            if data.as_deref() == Some(Path::new("-")) && cases.len() > 1 {
                return Err(Error::Input(
                    "standard input can be read only once; save it to a file to use it with several cases"
                        .into(),
                ));
            }
            let open = |path| {
                let mut case = Case::open(path)?;
                reading.apply(case.data_settings_mut())?;
                if let Some(file) = &file {
                    case = case.with_data(file.clone());
                }
                if no_explanations {
                    case = case.without_explanations();
                }
                if let Some(method) = &method { case.with_method(method) } else { Ok(case) }
            };
            if !each.is_empty() {
                let [path] = &cases[..] else {
                    return Err(Error::Input("--each takes one case file; run each case by itself".into()));
                };
                return mark_class(&open(path)?, &each, &output, json);
            }
            let outcome = if share.is_empty() {
                reduce(cases.iter().map(open).collect())
            } else {
                let cases = cases.iter().map(open).collect::<Result<Vec<_>>>()?;
                (with_share(|| heatlab_lab::reduce_together(&cases, &share))?, Vec::new())
            };
            present(outcome, &output, json, brief, data.as_slice())
        }
        Command::Fit { file, method, output, reading } => {
            let mut settings = DataSettings::default();
            reading.apply(&mut settings)?;
            let result =
                with_share(|| heatlab_lab::fit_exponential(&data_file(&file), &settings, method.as_deref()))?;
            present((Results::new([Ok(result)]), Vec::new()), &output, json, false, &[])
        }
        Command::New { kind } => kind.parse::<Kind>()?.template().to_owned().into(),
        Command::Simulate(flags) => {
            let mut options = SimulationOptions::default();
            options.seed = flags.seed;
            options.noise = flags.noise;
            options.drift = flags.drift;
            options.resolution = flags.resolution;
            options.duration = flags.duration;
            options.interval = flags.interval;
            options.vary = flags.vary;
            let simulation = Case::open(&flags.case)?.simulate(&options)?;
            say(simulation.summary());
            if json { simulation.to_json() } else { simulation.to_csv() }.into()
        }
        Command::Air { state, reference } => show(heatlab_lab::fluid_properties(
            if reference { "reference-air" } else { "air" },
            state.temperature,
            state.pressure,
        )?),
        Command::Water { state } => {
            show(heatlab_lab::fluid_properties("water", state.temperature, state.pressure)?)
        }
        Command::Nusselt(flags) => {
            let mut query = NusseltQuery::default();
            query.reynolds = flags.re;
            query.rayleigh = flags.ra;
            query.prandtl = flags.pr;
            query.viscosity_ratio = flags.viscosity_ratio;
            query.prandtl_ratio = flags.prandtl_ratio;
            match flags.id {
                Some(id) => show(heatlab_lab::nusselt(&id, &query)?),
                None => show(heatlab_lab::catalogue()),
            }
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "heatlab", &mut script);
            String::from_utf8_lossy(&script).into_owned().into()
        }
    })
}

fn data_file(path: &Path) -> DataFile {
    if path == Path::new("-") { DataFile::standard_input() } else { DataFile::path(path) }
}

fn reduce(cases: Vec<Result<Case>>) -> (Results, Vec<Error>) {
    let outcomes = match cases.len() {
        1 => with_share(|| heatlab_lab::reduce_each(cases, || {})),
        count => with_count(count, "cases", |done| heatlab_lab::reduce_each(cases, done)),
    };
    let errors = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).cloned().collect();
    (Results::new(outcomes), errors)
}

fn mark_class(case: &Case, paths: &[PathBuf], output: &Output, json: bool) -> Result<Answer> {
    let files = Class::files_in(paths)?;
    let count = files.len();
    let class = with_count(count, "files", |done| match &output.out {
        Some(folder) => Class::reduce_to_folder(case, files, folder, done),
        None => Ok(Class::reduce(case, files, done)),
    })?;
    if let Some(folder) = &output.out {
        say(format_args!("Wrote {}", folder.join("report.html").display()));
    }
    let mut answer = Answer::from(if json { class.to_json() } else { class.to_text(is_styled()) });
    if let Some((name, reason)) = class.failures().next() {
        let failed = class.failures().count();
        let message =
            format!("{failed} of {count} files could not be reduced, starting with {name}: {reason}");
        answer.errors.push(Error::Input(message));
    }
    Ok(answer)
}

fn present(
    (results, mut errors): (Results, Vec<Error>),
    output: &Output,
    json: bool,
    brief: bool,
    inputs: &[PathBuf],
) -> Answer {
    if results.reduced().next().is_none() {
        return Answer { errors, ..Answer::default() };
    }
    if let Some(folder) = &output.out {
        match with_share(|| results.write_report_keeping(folder, inputs)) {
            Ok(report) => say(format_args!("Wrote {}", report.display())),
            Err(error) => errors.push(error),
        }
    }
    let text = match (json, brief) {
        (true, _) => results.to_json(),
        (_, true) => results.to_brief_text(is_styled()),
        _ => results.to_text(is_styled()),
    };
    Answer { text, errors }
}
