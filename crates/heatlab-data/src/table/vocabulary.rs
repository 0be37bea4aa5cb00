//! The words by which a header shows what its column measures. Each list is parted by spaces.

use crate::Role;
use crate::parse::among;

/// What a header suggests that its column is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Hint {
    #[default]
    Unknown,
    Role(Role),
    /// A sample number.
    Counter,
    /// Something that has no role here, such as humidity.
    Other,
}

const TIME: &str = "time times timestamp datetime date elapsed clock duration runtime uptime stopwatch epoch unixtime \
    zeit uhrzeit datum tid tijd temps tempo tiempo czas aika heure hora fecha zaman время 时间 時間 時刻 \
    시간 waktu čas idő χρόνος durée dauer";
const TEMPERATURE_STEMS: [&str; 10] =
    ["temper", "tempér", "thermo", "температур", "温度", "온도", "teplota", "sıcaklık", "suhu", "lämpö"];
const COUNTER: &str =
    "n no nr num number index idx id row record scan count counter point step seq obs cycle";
/// These count rows only when they are the whole name: "Sample temp" and "Reading 2" are measurements.
const COUNTER_ALONE: &str = "# sample samples reading readings measurement i";
const OTHER: &str = "humidity humid hum rh pressure battery batt rssi lux light status flag alarm state mode ln log \
    delta diff difference rate slope error residual resistance adc pwm duty mass weight flow year month vcc \
    uncertainty ph conductivity conductance cond ec salinity turbidity tds orp oxygen illuminance luminosity \
    altitude latitude longitude capacity energy frequency rpm";
const ROLES: [(Role, &str); 5] = [
    (Role::Voltage, "voltage volt volts spannung tension"),
    (Role::Current, "current strom"),
    (Role::Power, "power leistung"),
    (Role::Velocity, "velocity speed airspeed windspeed"),
    (Role::Position, "position distance"),
];
const FLUID: &str = "air ambient amb room fluid bath surroundings inf";
/// What a thermometer's column is called when its name does not say that it is a temperature.
const SENSOR: &str = "probe sensor sample specimen reading value ch chan channel input ai rtd ntc thermistor pt ds \
    body block plate rod sphere cylinder fin surface wall core centre center object water cup mug beaker";
/// Units of quantities that no role has.
const FOREIGN_UNITS: &str = "lx lux klx ph ppm ppb ppt psu ntu fnu rpm hz khz db dba dbm dbw ohm ohms kohm Ω kΩ \
    ah mah µs/cm μs/cm us/cm ms/cm ms/m s/m counts lsb bits ticks steps pulses pixels px cfm scfm cmh lpm slpm \
    sccm gpm beaufort bft mach inwc inh2o mmh2o cmh2o h2o kva var pct cms erg";
/// Words in brackets after a name that say which column it is, and are no unit.
const DESCRIPTIONS: &str = "avg average mean max maximum measured calculated calc computed corrected calibrated \
    filtered smoothed actual nominal set setpoint total net rms dc ac input output inlet outlet upstream \
    downstream heater fan duct tunnel pitot anemometer supply electrical electric base tip axial left right top \
    bottom front back hot cold high low local bulk freestream approx";

/// The runs of letters in a name, in lower case, with `camelCase` taken apart.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in name.chars() {
        if after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = c.is_lowercase();
        spaced.extend(c.to_lowercase());
    }
    spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn has_word(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| among(word, list))
}

/// What a name, without its unit, suggests.
pub(crate) fn hint_of_name(name: &str) -> Hint {
    let words = words(name);
    let has = |list: &str| words.iter().any(|word| among(word, list));
    let has_stem = |word: &String| TEMPERATURE_STEMS.iter().any(|stem| word.contains(stem));
    // PASCO and Vernier put the run in front: "Run 1: t".
    let own = name.rsplit(": ").next().unwrap_or(name);
    if is_derived(name) {
        Hint::Other
    } else if has("temp tmp tc") || words.iter().any(has_stem) {
        Hint::Role(Role::Temperature)
    } else if has(TIME) || own == "t" || own == "X_Value" {
        Hint::Role(Role::Time)
    } else if let Some((role, _)) = ROLES.iter().find(|(_, list)| has(list)) {
        Hint::Role(*role)
    } else if has(OTHER) || own == "pH" {
        Hint::Other
    } else if names_counter(name, &words) {
        Hint::Counter
    } else if own.strip_prefix('T').is_some_and(|rest| !rest.starts_with(char::is_alphabetic)) {
        Hint::Role(Role::Temperature)
    } else {
        Hint::Unknown
    }
}

fn names_counter(name: &str, words: &[String]) -> bool {
    let ends_as_counter = words.last().is_some_and(|word| among(word, COUNTER));
    // "Point 2" is a sensor. "Unnamed: 0" is what pandas calls its index.
    let is_numbered = name.ends_with(|c: char| c.is_ascii_digit());
    (among(name, COUNTER_ALONE) && name != "I")
        || name.ends_with('#')
        || (ends_as_counter && !is_numbered)
        || name.starts_with("Unnamed: 0")
}

/// Whether a name is of something worked out from temperatures.
pub(super) fn is_derived(name: &str) -> bool {
    name.contains(['Δ', '∆'])
        || among(name, "dT")
        || ["dew", "cold junction", "heat index"].iter().any(|start| name.to_lowercase().starts_with(start))
        || has_word(name, "ln delta diff difference rate slope error residual")
}

pub(crate) fn names_fluid(name: &str) -> bool {
    has_word(name, FLUID)
}

/// Whether a name could well be a thermometer's, though it does not say so: "Probe 2", "B", or none at all.
pub(crate) fn could_name_sensor(name: &str) -> bool {
    let words = words(name);
    let is_letter = matches!(&words[..], [word] if word.len() == 1);
    words.is_empty() || is_letter || has_word(name, SENSOR) || names_fluid(name)
}

pub(crate) fn names_volts(text: &str) -> bool {
    has_word(text, "v mv volt volts voltage millivolts vout vin vdc emf")
}

/// The first word of `text` that is a unit of something that has no role here.
pub(crate) fn foreign_unit(text: &str) -> Option<&str> {
    text.split([' ', '_', ',', '(', ')', '[', ']']).find(|word| among(word, FOREIGN_UNITS))
}

pub(super) fn is_descriptive_word(word: &str) -> bool {
    among(word, DESCRIPTIONS)
}

/// Whether what stands in brackets after a name describes the column, as "heater" and "fan 2" do. Anything else may
/// be a unit that is not known.
pub(crate) fn is_description(remark: &str) -> bool {
    if remark.contains(['/', '%']) || foreign_unit(remark).is_some() {
        return false;
    }
    let is_numbered = remark.ends_with(|c: char| c.is_ascii_digit());
    is_numbered || has_word(remark, DESCRIPTIONS) || could_name_sensor(remark) && remark.len() > 1
}
