//! heatlab from outside, through its one `use`.

mod causes;
mod composition;
mod coverage;
mod explanations;
mod false_alarms;
mod findings;
mod fitted_model;
mod heat_sink;
mod joint;
mod misuse;
mod own_physics;
mod own_report;
mod own_sampler;
mod rigs;
mod support;
mod tuned_path;
