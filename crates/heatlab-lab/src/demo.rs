//! The four teaching labs, built in.

use crate::{Case, DataFile, Result};

/// Each case file's name and text, then its data file's.
macro_rules! labs {
    ($($name:literal $ending:literal),* $(,)?) => {
        [$([
            concat!($name, ".toml"),
            include_str!(concat!("../demo/", $name, ".toml")),
            concat!($name, $ending),
            include_str!(concat!("../demo/", $name, $ending)),
        ]),*]
    };
}

const LABS: [[&str; 4]; 12] = labs![
    "plate-still" ".csv",
    "plate-fans" ".csv",
    "heated-cylinder" ".csv",
    "duct-flat-printed" ".csv",
    "duct-pinned-printed" ".csv",
    "duct-flat" ".csv",
    "duct-pinned" ".csv",
    "duct-finned" ".csv",
    "rod-black" ".csv",
    "rod-black-decay" ".txt",
    "rod-polished" ".csv",
    "rod-polished-decay" ".txt",
];

/// The cases of the four labs: a cooling plate, a heated cylinder, plates in a duct, and rods in a fan stream.
///
/// # Errors
/// Only if a built-in case file is faulty, which the tests rule out.
pub fn demo_cases() -> Result<Vec<Case>> {
    let case = |[name, text, data_name, readings]: [&str; 4]| {
        Ok(Case::parse(text, name)?.with_data(DataFile::bytes(data_name, readings)))
    };
    LABS.into_iter().map(case).collect()
}

/// For each of [`demo_cases`], the case file's name and text, then its data file's.
#[doc(hidden)]
pub fn demo_texts() -> &'static [[&'static str; 4]] {
    &LABS
}
