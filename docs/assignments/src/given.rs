//! What the assignments share: the rod, the ball, the room, a reader for logs, and a comparison for tests.

use heatlab::prelude::*;

/// The air and the walls around the rod.
pub const ROOM: Temperature = celsius(22.0);

/// The aluminium rod of assignments 3 to 5, with a finish of this emissivity.
pub fn rod(emissivity: f64) -> Result<LumpedBody> {
    let shape = Cylinder::horizontal(millimeters(25.4), millimeters(305.0))?;
    LumpedBody::new(shape, grams(420.0), joules_per_kg_k(900.0))?.with_emissivity(emissivity)
}

/// The conductivity of the ball of assignment 6.
pub const STEEL_CONDUCTIVITY: Conductivity = watts_per_m_k(14.9);

/// That ball, of stainless steel, taken as a lump.
pub fn ball() -> Result<LumpedBody> {
    LumpedBody::from_density(
        Sphere::new(millimeters(50.0))?,
        kilograms_per_m3(7900.0),
        joules_per_kg_k(477.0),
    )
}

/// The rows of numbers under a log's header, `N` to a row. Lines that start with `#` are comments.
pub fn rows<const N: usize>(log: &str) -> Result<Vec<[f64; N]>> {
    let row = |line: &str| {
        let numbers: Option<Vec<f64>> = line.split(',').map(|cell| cell.trim().parse().ok()).collect();
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| {
            Error::InvalidReadings(format!(
                "`{line}` is not {N} numbers parted by commas; is this the right file?"
            ))
        })
    };
    log.lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty()).skip(1).map(row).collect()
}

/// The readings in a log of seconds and °C.
pub fn readings(log: &str) -> Result<Readings> {
    let rows = rows(log)?;
    Readings::new(rows.iter().map(|&[t, _]| seconds(t)), rows.iter().map(|&[_, c]| celsius(c)))
}

/// Fails a test unless a quantity, in SI, is within a `relative` share of what is expected.
#[track_caller]
pub fn assert_close(found: impl Quantity, expected: f64, relative: f64) {
    let error = (found.si() / expected - 1.0).abs();
    assert!(error <= relative, "found {}, but expected {expected} in SI", found.si());
}
