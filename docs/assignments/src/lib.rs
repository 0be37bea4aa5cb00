//! The six assignments. Edit the starter.rs in each one's folder; nothing in src/ needs to change.

pub mod given;

#[cfg_attr(not(feature = "solutions"), path = "../1-air/starter.rs")]
#[cfg_attr(feature = "solutions", path = "../solutions/air.rs")]
pub mod air;

#[cfg_attr(not(feature = "solutions"), path = "../2-cylinder/starter.rs")]
#[cfg_attr(feature = "solutions", path = "../solutions/cylinder.rs")]
pub mod cylinder;

#[cfg_attr(not(feature = "solutions"), path = "../3-cooling/starter.rs")]
#[cfg_attr(feature = "solutions", path = "../solutions/cooling.rs")]
pub mod cooling;

#[cfg_attr(not(feature = "solutions"), path = "../4-emissivity/starter.rs")]
#[cfg_attr(feature = "solutions", path = "../solutions/emissivity.rs")]
pub mod emissivity;

#[cfg_attr(not(feature = "solutions"), path = "../5-extend/starter.rs")]
#[cfg_attr(feature = "solutions", path = "../solutions/extend.rs")]
pub mod extend;

#[cfg_attr(not(feature = "solutions"), path = "../6-conduction/starter.rs")]
#[cfg_attr(feature = "solutions", path = "../solutions/conduction.rs")]
pub mod conduction;
