//! The units that have names. The factors are the exact ones that define them, but for the columns of mercury,
//! the psi and the horsepower, which are rounded.

/// Powers of the metre, kilogram, second, kelvin, ampere and radian.
pub(super) type Dimension = [i32; 6];

pub(super) const NONE: Dimension = [0; 6];
const LENGTH: Dimension = [1, 0, 0, 0, 0, 0];
const MASS: Dimension = [0, 1, 0, 0, 0, 0];
const TIME: Dimension = [0, 0, 1, 0, 0, 0];
const TEMPERATURE: Dimension = [0, 0, 0, 1, 0, 0];
const CURRENT: Dimension = [0, 0, 0, 0, 1, 0];
const ANGLE: Dimension = [0, 0, 0, 0, 0, 1];
const VOLUME: Dimension = [3, 0, 0, 0, 0, 0];
const SPEED: Dimension = [1, 0, -1, 0, 0, 0];
const FORCE: Dimension = [1, 1, -2, 0, 0, 0];
const ENERGY: Dimension = [2, 1, -2, 0, 0, 0];
const POWER: Dimension = [2, 1, -3, 0, 0, 0];
const PRESSURE: Dimension = [-1, 1, -2, 0, 0, 0];
const VOLTAGE: Dimension = [2, 1, -3, 0, -1, 0];

pub(super) struct Named {
    pub symbol: &'static str,
    /// Other spellings, parted by spaces.
    aliases: &'static str,
    pub dimension: Dimension,
    pub factor: f64,
    /// What is added to a reading, before the factor, to count it from absolute zero.
    pub offset: f64,
}

const fn unit(symbol: &'static str, aliases: &'static str, dimension: Dimension, factor: f64) -> Named {
    Named { symbol, aliases, dimension, factor, offset: 0.0 }
}

const UNITS: &[Named] = &[
    unit("K", "°K kelvin kelvins °kelvin", TEMPERATURE, 1.0),
    Named {
        offset: 273.15,
        ..unit("°C", "C ℃ celsius celcius centigrade °celsius °celcius 摄氏度", TEMPERATURE, 1.0)
    },
    Named {
        offset: 459.67,
        ..unit("°F", "F ℉ fahr fahrenheit farenheit °fahrenheit 华氏度", TEMPERATURE, 5.0 / 9.0)
    },
    unit(
        "s",
        "sec secs second seconds sek sekunden sekunder seg segundos secondes secondi seconden 秒 с \
         сек sekunde sekund sekuntia segundo seconde detik saniye giây 초",
        TIME,
        1.0,
    ),
    unit("m", "meter meters metre metres", LENGTH, 1.0),
    unit("V", "volt volts VDC VAC", VOLTAGE, 1.0),
    unit("A", "amp amps ampere amperes", CURRENT, 1.0),
    unit("W", "watt watts", POWER, 1.0),
    unit(
        "min",
        "mn mins minute minutes minuten minutos minuti minutter minuter 分 мин \
         minuto minuty minut minuuttia menit dk dakika perc phút λεπτά минуты 分钟 分鐘 분",
        TIME,
        60.0,
    ),
    unit("h", "hr hrs hour hours stunden horas heures ч uur timmar 小时", TIME, 3600.0),
    unit("d", "day days", TIME, 86_400.0),
    unit("ms", "msec msecs millis millisec millisecond milliseconds", TIME, 1e-3),
    unit("µs", "μs us usec micros microsecond microseconds", TIME, 1e-6),
    unit("ns", "nanos nanoseconds", TIME, 1e-9),
    unit("mK", "", TEMPERATURE, 1e-3),
    unit("°R", "rankine °Ra °rankine", TEMPERATURE, 5.0 / 9.0),
    unit("km", "", LENGTH, 1e3),
    unit("dm", "", LENGTH, 0.1),
    unit("cm", "centimeters centimetres", LENGTH, 1e-2),
    unit("mm", "millimeters millimetres", LENGTH, 1e-3),
    unit("µm", "μm um micron microns", LENGTH, 1e-6),
    unit("in", "inch inches", LENGTH, 0.0254),
    unit("ft", "foot feet", LENGTH, 0.3048),
    unit("yd", "yard yards", LENGTH, 0.9144),
    unit("mi", "mile miles", LENGTH, 1609.344),
    unit("mil", "mils thou", LENGTH, 2.54e-5),
    unit("kg", "kilogram kilograms", MASS, 1.0),
    unit("g", "gram grams", MASS, 1e-3),
    unit("mg", "", MASS, 1e-6),
    unit("lb", "lbm lbs pound pounds", MASS, 0.453_592_37),
    unit("oz", "ounce ounces", MASS, 0.453_592_37 / 16.0),
    unit("L", "liter liters litre litres", VOLUME, 1e-3),
    unit("mL", "cc", VOLUME, 1e-6),
    unit("mph", "", SPEED, 0.447_04),
    unit("km/h", "kph kmh kmph", SPEED, 1.0 / 3.6),
    unit("kn", "kt kts knot knots", SPEED, 1852.0 / 3600.0),
    unit("ft/min", "fpm lfm lfpm sfpm afpm", SPEED, 0.3048 / 60.0),
    unit("ft/s", "fps", SPEED, 0.3048),
    unit("in/s", "ips", SPEED, 0.0254),
    unit("cm/s", "cmps", SPEED, 1e-2),
    unit("m/s", "mps", SPEED, 1.0),
    unit("N", "", FORCE, 1.0),
    unit("lbf", "", FORCE, 0.453_592_37 * 9.806_65),
    unit("J", "joule joules", ENERGY, 1.0),
    unit("kJ", "", ENERGY, 1e3),
    unit("mJ", "", ENERGY, 1e-3),
    unit("MJ", "", ENERGY, 1e6),
    unit("cal", "", ENERGY, 4.184),
    unit("kcal", "", ENERGY, 4184.0),
    unit("Btu", "Btus", ENERGY, 1_055.055_852_62),
    unit("Wh", "", ENERGY, 3600.0),
    unit("kWh", "", ENERGY, 3.6e6),
    unit("µW", "μW uW microwatts", POWER, 1e-6),
    unit("mW", "milliwatt milliwatts", POWER, 1e-3),
    unit("kW", "kilowatt kilowatts", POWER, 1e3),
    unit("Btu/h", "Btuh Btuhr", POWER, 1_055.055_852_62 / 3600.0),
    unit("hp", "horsepower", POWER, 745.699_871_582),
    unit("MW", "", POWER, 1e6),
    unit("mV", "millivolts", VOLTAGE, 1e-3),
    unit("µV", "μV uV microvolts", VOLTAGE, 1e-6),
    unit("kV", "", VOLTAGE, 1e3),
    unit("mA", "milliamps", CURRENT, 1e-3),
    unit("µA", "μA uA microamps", CURRENT, 1e-6),
    unit("Pa", "pascal pascals", PRESSURE, 1.0),
    unit("µPa", "μPa uPa", PRESSURE, 1e-6),
    unit("mPa", "", PRESSURE, 1e-3),
    unit("hPa", "", PRESSURE, 1e2),
    unit("kPa", "", PRESSURE, 1e3),
    unit("MPa", "", PRESSURE, 1e6),
    unit("bar", "", PRESSURE, 1e5),
    unit("mbar", "mb millibar millibars", PRESSURE, 1e2),
    unit("atm", "", PRESSURE, 101_325.0),
    unit("Torr", "", PRESSURE, 101_325.0 / 760.0),
    unit("mmHg", "", PRESSURE, 133.322_387),
    unit("cmHg", "", PRESSURE, 1_333.223_87),
    unit("inHg", "", PRESSURE, 3_386.388_64),
    unit("psi", "psia", PRESSURE, 6_894.757_293),
    unit("cP", "", [-1, 1, -1, 0, 0, 0], 1e-3),
    unit("cSt", "", [2, 0, -1, 0, 0, 0], 1e-6),
    unit("rad", "radian radians", ANGLE, 1.0),
    unit("°", "deg degree degrees", ANGLE, std::f64::consts::PI / 180.0),
    unit("%", "percent", NONE, 1e-2),
];

/// Thousandths of a degree Celsius, as Linux's sensors and many microcontrollers count. It is no part of a compound
/// unit, where `m°C` is a metre times a degree.
pub(super) const MILLIDEGREE: Named = Named { offset: 273_150.0, ..unit("m°C", "", TEMPERATURE, 1e-3) };

/// The unit with this name. Letter case matters only where it tells two units apart, as in mW and MW.
pub(super) fn find(word: &str) -> Option<&'static Named> {
    // Names in code are often all in lower case, and nobody logs a laboratory's heater in megawatts.
    let word = if word == "mw" { "mW" } else { word };
    if let Some(exact) = UNITS.iter().find(|unit| unit.symbol == word) {
        return Some(exact);
    }
    let mut loose = UNITS
        .iter()
        .filter(|unit| unit.symbol.eq_ignore_ascii_case(word) || super::among(word, unit.aliases));
    let first = loose.next()?;
    if loose.next().is_none() { Some(first) } else { None }
}
