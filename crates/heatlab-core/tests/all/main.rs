//! The tests of heatlab-core.

mod fluids_and_materials;
mod numeric;
mod shapes;
mod uncertainty;
