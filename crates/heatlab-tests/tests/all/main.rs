//! heatlab from outside, through its one `use`.

mod composition;
mod coverage;
mod false_alarms;
mod findings;
mod heat_sink;
mod joint;
mod own_physics;
mod own_sampler;
mod support;
mod tuned_path;
