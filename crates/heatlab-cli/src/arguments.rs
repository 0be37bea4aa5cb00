//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use heatlab::units::{Pressure, Quantity, Temperature, TemperatureDifference, Time};
use heatlab_data::Typed;
use heatlab_lab::{DataSettings, Kind, Result};

const METHODS: [&str; 5] = ["least-squares", "robust", "grid", "bayesian", "log-slope"];

/// Convection coefficients and emissivities from measurements, with honest uncertainties.
#[derive(Debug, Parser)]
#[command(
    name = "heatlab",
    version,
    after_help = "Start with `heatlab demo`, or `heatlab fit YOUR-FILE.csv`."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print the result as JSON, in SI units
    #[arg(long, global = true)]
    pub(crate) json: bool,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Reduce four teaching labs from built-in data
    Demo {
        #[command(flatten)]
        output: Output,
    },
    /// Reduce the experiments that case files describe
    Run {
        /// The case files
        #[arg(required = true, value_name = "CASE.toml")]
        cases: Vec<PathBuf>,
        /// Read this in place of the case's data file; - is standard input
        #[arg(long, value_name = "FILE")]
        data: Option<PathBuf>,
        /// Reduce one case once for each of these data files, or each file in these folders, and sum them up
        #[arg(long, value_name = "FILE_OR_FOLDER", num_args = 1.., conflicts_with_all = ["data", "share"])]
        each: Vec<PathBuf>,
        /// Fit the cases together, with one value for each of these parameters
        #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
        share: Vec<String>,
        /// Use this in place of the case's fit method
        #[arg(long, value_parser = METHODS)]
        method: Option<String>,
        /// Fit only the stated model, and not the effects that the case leaves out
        #[arg(long)]
        no_explanations: bool,
        /// Print only each result and its findings
        #[arg(long)]
        brief: bool,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        reading: Reading,
    },
    /// Fit an exponential to a logger file, with no case file
    Fit {
        /// A text file or a workbook; - is standard input
        file: PathBuf,
        /// The fit method [default: least-squares]
        #[arg(long, value_parser = clap::builder::PossibleValuesParser::new(&METHODS[..4]))]
        method: Option<String>,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print a commented case file to start from
    New {
        /// The kind of experiment
        #[arg(value_parser = clap::builder::PossibleValuesParser::new(Kind::ALL.iter().map(|kind| kind.name())))]
        kind: String,
    },
    /// Print the readings that a case predicts, as CSV
    Simulate(Simulate),
    /// Print the properties of air
    Air {
        #[command(flatten)]
        state: State,
        /// Use the reference equations in place of the textbook's table
        #[arg(long)]
        reference: bool,
    },
    /// Print the properties of liquid water
    Water {
        #[command(flatten)]
        state: State,
    },
    /// Evaluate one correlation, or list them all
    Nusselt(Nusselt),
    /// Print a script that completes heatlab's arguments in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn quantity<Q: Quantity>(text: &str) -> heatlab_data::Result<Q> {
    text.parse().map(|typed: Typed<Q>| typed.value)
}

#[derive(Debug, Args)]
pub(crate) struct Output {
    /// Also write report.html, the plots, the tables and result.json to this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct State {
    /// With its unit, as in "300 K" or 25C
    #[arg(allow_hyphen_values = true, value_parser = quantity::<Temperature>)]
    pub(crate) temperature: Temperature,
    /// The absolute pressure
    #[arg(long, default_value = "1 atm", value_parser = quantity::<Pressure>)]
    pub(crate) pressure: Pressure,
}

#[derive(Debug, Args)]
pub(crate) struct Simulate {
    /// The case file
    #[arg(value_name = "CASE.toml")]
    pub(crate) case: PathBuf,
    /// Add noise, the same each time for one seed
    #[arg(long)]
    pub(crate) seed: Option<u64>,
    /// The standard deviation of each reading's error [default with a seed: 0.1 K]
    #[arg(long, value_parser = quantity::<TemperatureDifference>)]
    pub(crate) noise: Option<TemperatureDifference>,
    /// The standard deviation of an error that wanders slowly
    #[arg(long, value_parser = quantity::<TemperatureDifference>)]
    pub(crate) drift: Option<TemperatureDifference>,
    /// Round the readings to this step, as in "0.25 K"
    #[arg(long, value_parser = quantity::<TemperatureDifference>)]
    pub(crate) resolution: Option<TemperatureDifference>,
    /// How long a transient is logged, as in "30 min"
    #[arg(long, value_parser = quantity::<Time>)]
    pub(crate) duration: Option<Time>,
    /// The time between its readings
    #[arg(long, value_parser = quantity::<Time>)]
    pub(crate) interval: Option<Time>,
    /// Draw these parameters' true values from their stated uncertainties, so that each seed has its own
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub(crate) vary: Vec<String>,
}

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Nusselt {
    /// The correlation; without one, all are listed
    pub(crate) id: Option<String>,
    /// The Reynolds number
    #[arg(long, requires = "id")]
    pub(crate) re: Option<f64>,
    /// The Rayleigh number
    #[arg(long, requires = "id")]
    pub(crate) ra: Option<f64>,
    /// The Prandtl number
    #[arg(long, requires = "id")]
    pub(crate) pr: Option<f64>,
    /// μ/μs, for a correlation that corrects for the surface's viscosity [default: 1]
    #[arg(long, requires = "id")]
    pub(crate) viscosity_ratio: Option<f64>,
    /// Pr/Prs, likewise [default: 1]
    #[arg(long, requires = "id")]
    pub(crate) prandtl_ratio: Option<f64>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading the data")]
pub(crate) struct Reading {
    /// The time column: its header, or its number from 1
    #[arg(long, value_name = "COL")]
    time: Option<String>,
    /// The temperature column; give it several times to average several
    #[arg(long, value_name = "COL")]
    temperature: Vec<String>,
    /// Leave out readings before this time, as in "3 min" or 14:05:00; auto starts where the decay does
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    from: Option<String>,
    /// Leave out readings after this time
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    to: Option<String>,
    /// Keep only these rows, where one column holds several sensors' readings and another names them
    #[arg(long = "where", value_name = "COL=VALUE")]
    filters: Vec<String>,
    /// The time between readings, where the file has none or only a sample number
    #[arg(long, value_name = "TIME")]
    interval: Option<String>,
    /// The time column's unit
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// The temperature column's unit: C, F, K, or mC for thousandths of a °C
    #[arg(long, value_name = "UNIT")]
    temperature_unit: Option<String>,
    /// A workbook's sheet: its name, or its number from 1
    #[arg(long)]
    sheet: Option<String>,
    /// What parts the cells, as in comma, semicolon, tab or space
    #[arg(long)]
    delimiter: Option<String>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,
    /// The order of dates: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<String>,
    /// The line of the header, from 1
    #[arg(long, value_name = "LINE")]
    header_line: Option<String>,
    /// The text's encoding, as in windows-1252
    #[arg(long)]
    encoding: Option<String>,
}

impl Reading {
    /// Overrides the settings with each flag that was given.
    pub(crate) fn apply(&self, settings: &mut DataSettings) -> Result<()> {
        let flags: [(&str, &[String]); 14] = [
            ("time", self.time.as_slice()),
            ("temperature", &self.temperature),
            ("from", self.from.as_slice()),
            ("to", self.to.as_slice()),
            ("where", &self.filters),
            ("interval", self.interval.as_slice()),
            ("time_unit", self.time_unit.as_slice()),
            ("temperature_unit", self.temperature_unit.as_slice()),
            ("sheet", self.sheet.as_slice()),
            ("delimiter", self.delimiter.as_slice()),
            ("decimal", self.decimal.as_slice()),
            ("date_order", self.date_order.as_slice()),
            ("header_line", self.header_line.as_slice()),
            ("encoding", self.encoding.as_slice()),
        ];
        for (key, values) in flags.into_iter().filter(|(_, values)| !values.is_empty()) {
            let values: Vec<&str> = values.iter().map(String::as_str).collect();
            settings.set(key, &values).map_err(|error| {
                heatlab_lab::Error::Input(format!("--{}: {error}", key.replace('_', "-")))
            })?;
        }
        Ok(())
    }
}
