//! Colours, each with its own dashes and marker, so that no two series differ by colour alone.

pub(super) const COUNT: usize = 8;

pub(super) struct Ink {
    pub(super) colour: &'static str,
    pub(super) dashes: &'static str,
    /// A path's steps round the marker, from its centre.
    pub(super) marker: &'static str,
    pub(super) is_hollow: bool,
}

const CIRCLE: &str = "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0z";
const SQUARE: &str = "m-3-3h6v6h-6z";
const TRIANGLE: &str = "m0-4.2l3.8 7h-7.6z";
const DIAMOND: &str = "m0-4.2l3.8 4.2-3.8 4.2-3.8-4.2z";

/// Black, and dark hues after Okabe and Ito's set for colour-blind readers.
const INKS: [Ink; COUNT] = [
    Ink { colour: "#222222", dashes: "6 3", marker: CIRCLE, is_hollow: true },
    Ink { colour: "#0062a8", dashes: "14 3.5", marker: SQUARE, is_hollow: false },
    Ink { colour: "#c85000", dashes: "8 4", marker: TRIANGLE, is_hollow: false },
    Ink { colour: "#00805c", dashes: "2 3", marker: DIAMOND, is_hollow: false },
    Ink { colour: "#a84888", dashes: "11 3 2 3", marker: CIRCLE, is_hollow: false },
    Ink { colour: "#947000", dashes: "4 5", marker: SQUARE, is_hollow: true },
    Ink { colour: "#3a94c8", dashes: "11 3 2 3 2 3", marker: TRIANGLE, is_hollow: true },
    Ink { colour: "#707070", dashes: "18 6", marker: DIAMOND, is_hollow: true },
];

pub(super) fn ink(number: usize) -> &'static Ink {
    &INKS[number % COUNT]
}
