//! What a column's header says: its name, its unit, and what it probably measures.

pub(crate) use super::vocabulary::Hint;
use super::vocabulary::{foreign_unit, hint_of_name, is_derived, is_descriptive_word};
use crate::Role;
use crate::parse::{among, units};

/// A longer header, in bytes, is a sentence, and is not searched for a unit.
const LONGEST_NAME: usize = 200;
/// Names that a unit may follow with nothing between, as in `tempf` and `windspeedmph`.
const GLUED_NAMES: &str = "temp tmp temperature time power speed windspeed velocity";
const TIME: Hint = Hint::Role(Role::Time);

#[derive(Debug, Clone, Default)]
pub(crate) struct Heading {
    /// The whole header, with any rows above and below it.
    pub header: String,
    /// The header without its unit.
    pub name: String,
    /// Further spellings by which it can be chosen.
    pub aliases: Vec<String>,
    /// A known unit, as written.
    pub unit: Option<String>,
    /// What stands where a unit would, and is no known one.
    pub remark: Option<String>,
    pub hint: Hint,
}

impl Heading {
    pub(crate) fn new(cell: &str) -> Self {
        let header = tidy(cell);
        let mut heading = Self { name: header.clone(), header, ..Self::default() };
        if heading.header.len() <= LONGEST_NAME {
            heading.find_unit();
            heading.update_hint();
        }
        heading
    }

    /// Takes a unit that is stated outside the header, unless the header has one.
    pub(crate) fn offer_unit(&mut self, unit: &str) {
        if self.unit.is_none() {
            self.unit = Some(unit.to_owned());
            self.update_hint();
        }
    }

    /// Whether the name speaks of time, or there is nothing but a unit.
    pub(crate) fn is_named_as_time(&self) -> bool {
        self.name.is_empty() || hint_of_name(&self.name) == TIME || Role::Time.scale(&self.name).is_some()
    }

    fn update_hint(&mut self) {
        let named = hint_of_name(&self.name);
        let Some(unit) = &self.unit else {
            let is_foreign = |remark: &str| remark.contains('%') || foreign_unit(remark).is_some();
            // A speed or a power in an unknown unit is still found, so that it can be refused for its unit.
            let is_named = matches!(named, Hint::Role(role) if !role.is_temperature());
            self.hint =
                if !is_named && self.remark.as_deref().is_some_and(is_foreign) { Hint::Other } else { named };
            return;
        };
        self.hint = match Role::measured_in(unit) {
            Some(Role::Temperature) if !is_derived(&self.name) => Hint::Role(Role::Temperature),
            // "Time (m)" is a time in a doubtful unit, not a length.
            Some(Role::Position) if named == TIME && self.name != "t" => TIME,
            Some(role) if named != Hint::Other => Hint::Role(role),
            _ if named == TIME => TIME,
            _ => Hint::Other,
        };
    }

    fn find_unit(&mut self) {
        let (mut outside, bracketed) = brackets(&self.header);
        if let Some((before, tolerance)) = outside.split_once('±')
            && !tolerance.contains(char::is_alphabetic)
        {
            outside = before.trim_end().to_owned();
        }
        if let Some(unit) = bracketed.iter().rev().find_map(|inside| unit_among(inside)) {
            self.unit = Some(unit.to_owned());
            self.name = outside;
            return;
        }
        self.remark = bracketed.last().map(|remark| (*remark).to_owned());
        if let Some((name, unit)) = trailing_unit(&outside) {
            self.unit = Some(unit.to_owned());
            self.name = name.to_owned();
            return;
        }
        let named = hint_of_name(&outside);
        self.unit = unit_among_words(&self.header, named).map(str::to_owned);
        if let Some(remark) = unknown_unit(&outside, named) {
            self.remark = Some(remark.to_owned());
        }
        self.name = outside;
    }
}

/// A cell without a comment sign, doubled quotes or odd spacing, and of a length that a message can hold.
pub(super) fn tidy(cell: &str) -> String {
    let cell = &without_colours(cell);
    let bare = cell.trim_start_matches(['#', '%', '/']).trim_start();
    let cell = if bare.starts_with(char::is_alphabetic) && !among(cell, "%RH") { bare } else { cell };
    let words: Vec<&str> =
        cell.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty()).collect();
    words.join(" ").replace("\"\"", "\"").chars().take(300).collect()
}

/// A serial terminal's log keeps the escape sequences that coloured it.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\u{1b}[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        plain.push_str(piece.split_once('m').map_or(piece, |(_, rest)| rest));
    }
    plain
}

/// The text outside brackets, and that inside each outermost pair.
fn brackets(text: &str) -> (String, Vec<&str>) {
    let mut outside = String::new();
    let mut inside = Vec::new();
    let mut depth = 0;
    let mut from = 0;
    for (at, c) in text.char_indices() {
        if "([{（<【［".contains(c) {
            if depth == 0 {
                from = at + c.len_utf8();
            }
            depth += 1;
        } else if ")]}）>】］".contains(c) && depth > 0 {
            depth -= 1;
            if depth == 0 {
                inside.push(text[from..at].trim());
            }
        } else if depth == 0 {
            outside.push(c);
        }
    }
    (outside.split_whitespace().collect::<Vec<_>>().join(" "), inside)
}

/// The unit in what a pair of brackets holds: `in °F`, `probe 1, °F`.
fn unit_among(inside: &str) -> Option<&str> {
    let inside = inside.strip_prefix("in ").unwrap_or(inside);
    let mut parts = [inside].into_iter().chain(inside.split([',', ';']).map(str::trim));
    parts.find(|part| units::parse(part).is_some()).or_else(|| unit_beside_description(inside))
}

/// The unit in `avg fpm` or `mW rms`. The letter in `heater A` and the last word of `heater in` are none.
fn unit_beside_description(inside: &str) -> Option<&str> {
    let unit = match inside.split_once(' ')? {
        (word, unit) | (unit, word) if is_descriptive_word(word) => unit,
        _ => return None,
    };
    let is_word = unit.len() == 1 || among(unit, "in hp");
    match Role::measured_in(unit)? {
        Role::Velocity | Role::Power | Role::Position if !is_word => Some(unit),
        _ => None,
    }
}

/// A unit that stands as a word anywhere in a header.
fn unit_among_words(header: &str, named: Hint) -> Option<&str> {
    let words: Vec<&str> = header.split([' ', '_', ',', '(', ')', '[', ']']).collect();
    if let Some(unit) = words.iter().find(|word| is_plain_unit(word, named)) {
        return Some(unit);
    }
    if let Some(word) = words.iter().find(|word| matches!(**word, "TempF" | "tempF" | "TemperatureF")) {
        return Some(&word[word.len() - 1..]);
    }
    let pair = words.windows(2).find(|pair| among(pair[0], "temp temperature") && among(pair[1], "F"))?;
    Some(pair[1])
}

/// Whether a word anywhere in a header can only be the column's unit: "minutes", "°F".
fn is_plain_unit(word: &str, named: Hint) -> bool {
    let is_letter = word.chars().count() == 1 && !word.contains(['℃', '℉']);
    let is_ordinary_word = among(word, "us mk of oc") && !matches!(word, "oC" | "oF");
    if is_letter || is_ordinary_word {
        return false;
    }
    match Role::measured_in(word) {
        Some(Role::Temperature) => true,
        Some(Role::Time) => matches!(named, Hint::Unknown | TIME) && word != "second",
        _ => false,
    }
}

/// What stands outside brackets where a unit would: `Time / jiffies`, `time_m`, `speed_rpm`.
fn unknown_unit(text: &str, named: Hint) -> Option<&str> {
    let last_word = text.rsplit([' ', '_', ',']).next()?;
    if matches!(named, Hint::Role(role) if !role.is_temperature()) {
        if let Some((_, after)) = text.rsplit_once(" / ") {
            return Some(after);
        }
        // "Date/Time" is two names.
        if let Some((_, after)) = text.rsplit_once('/')
            && hint_of_name(after) == Hint::Unknown
        {
            return Some(after);
        }
    }
    if named == TIME {
        return if among(last_word, "m") { Some("m") } else { None };
    }
    foreign_unit(last_word)
}

/// A unit at the end of a header, and the name before it: `t / s`, `Temp, °F`, `time_ms`, `tempF`, `#1:oF`.
fn trailing_unit(text: &str) -> Option<(&str, &str)> {
    text.char_indices().skip(1).find_map(|(at, first)| {
        let (before, unit) = text.split_at(at);
        let camel_case = first.is_uppercase() && before.ends_with(char::is_lowercase);
        let is_glued = camel_case || among(before, GLUED_NAMES) || "°℃℉".contains(first);
        let is_parted = before.ends_with([' ', '_', '/', ',', '-', '.', ':']);
        if !(is_glued || is_parted) || " /_-".contains(first) {
            return None;
        }
        Some((name_before_unit(before, unit)?, unit))
    })
}

/// The name in `before`, if `unit` is its unit.
///
/// Where nothing marks it as one, a unit must suit the name, for `T_s` and `T_f` are the surface's and the fluid's
/// temperatures, and `Probe C` is the third probe.
fn name_before_unit<'a>(before: &'a str, unit: &str) -> Option<&'a str> {
    units::parse(unit)?;
    let name = before.trim_end_matches([' ', '_', '/', ',', '-', ':']);
    if let Some(name) = name.strip_suffix(" in").or(name.strip_suffix("_in")) {
        return Some(name);
    }
    // After a colon, a single letter may as well be the channel's: "Probe:A".
    let follows_colon =
        before.ends_with(':') && (unit.chars().count() > 1 || matches!(unit, "V" | "W" | "%"));
    if before.trim_end().ends_with(['/', ',']) || follows_colon || unit.contains('/') {
        return Some(name);
    }
    let role = Role::measured_in(unit)?;
    let is_subscript = name == "T" && matches!(unit, "f" | "c" | "k");
    let suits = match hint_of_name(name) {
        Hint::Role(own) => own == role && !is_subscript,
        named => (role == Role::Temperature && before.ends_with('_')) || is_plain_unit(unit, named),
    };
    if suits { Some(name) } else { None }
}
