//! Values that a model needs and its case does not state.

use crate::{Case, Result};

/// A parameter with no stated value, and the key or table at which to say so.
pub(crate) struct Unknown {
    pub(crate) name: String,
    pub(crate) path: String,
}

/// The parameters to fit. A case that names none fits all its unknowns, and one that names some must name those too.
pub(crate) fn free_with_unknowns(
    case: &Case,
    free: &[String],
    unknowns: Vec<Unknown>,
) -> Result<Vec<String>> {
    let mut all = Vec::new();
    for Unknown { name, path } in unknowns {
        if free.contains(&name) {
            continue;
        }
        if case.fit.free.is_some() {
            let remedy = format!(
                "{name} is neither stated nor free; give its value here, or add it to `free` under [fit]"
            );
            return Err(case.origin.error(&path, remedy));
        }
        all.push(name);
    }
    all.extend_from_slice(free);
    Ok(all)
}

/// A simulation needs every value.
pub(crate) fn refuse_to_simulate(case: &Case, unknowns: &[Unknown]) -> Result<()> {
    match unknowns.first() {
        Some(Unknown { name, path }) => {
            Err(case.origin.error(path, format_args!("to simulate, {name} needs a value; state it here")))
        }
        None => Ok(()),
    }
}
