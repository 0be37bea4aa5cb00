//! Numbers and lists as messages print them.

use heatlab_core::numeric::Figure;
use heatlab_core::units::{in_celsius, kelvin};

/// A number to three figures, with its unit.
pub(crate) fn figure(value: f64, unit: &str) -> String {
    format!("{:.3}", Figure(value, unit))
}

/// A number to two figures, with its unit.
pub(crate) fn rough(value: f64, unit: &str) -> String {
    format!("{:.2}", Figure(value, unit))
}

/// An absolute temperature, given in kelvin, in °C.
pub(crate) fn in_degrees(temperature: f64) -> String {
    format!("{:.1} °C", in_celsius(kelvin(temperature)))
}

/// "a", "a and b", or "a, b and c", with any conjunction.
pub(crate) fn list(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => (*only).to_owned(),
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
    }
}
