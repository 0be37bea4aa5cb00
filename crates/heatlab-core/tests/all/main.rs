//! The tests of heatlab-core.

mod fluids_and_materials;
mod shapes;
mod uncertainty;
