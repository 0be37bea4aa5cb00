//! Case files, from their text to their results.

mod across;
mod blends;
mod class;
mod conduction;
mod effects;
mod findings;
mod headline;
mod json;
mod labs;
mod mistakes;
mod networks;
mod notes;
mod refusals;
mod report;
mod report_files;
mod report_of_own_model;
mod simulate;
mod support;
mod typing;
mod uncertainty;
mod withdrawn;
mod wording;
