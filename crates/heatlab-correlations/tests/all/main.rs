//! The tests of heatlab-correlations.

mod bare_groups;
mod differences_from_ht;
mod laws;
mod properties;
mod recommended;
mod reference_values;
mod tables_in_docs;
