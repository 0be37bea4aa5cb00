//! Calendar dates in their common spellings.

use jiff::civil;

use super::{among, digits, letters};
use crate::DateOrder;

/// A date whose order may still be open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Date {
    fields: [i16; 3],
    /// The order, where a month's name or a leading four-digit year fixes it.
    pub order: Option<DateOrder>,
    /// If not, it is held as a date in [`LEAP_YEAR`], where every date exists.
    pub has_year: bool,
}

const LEAP_YEAR: i16 = 2000;
pub(crate) const LEAP_YEAR_DAYS: i64 = 366;
/// The days from New Year to 29 February.
pub(crate) const LEAP_DAY: i64 = 59;
const EPOCH: civil::Date = civil::Date::constant(1970, 1, 1);

pub(crate) const ORDERS: [DateOrder; 3] =
    [DateOrder::DayMonthYear, DateOrder::MonthDayYear, DateOrder::YearMonthDay];

/// English, German, French, Spanish, Portuguese and Dutch.
const MONTHS: [&str; 12] = [
    "jan january januar janv janvier ene enero",
    "feb february februar févr février fev febrero",
    "mar march mär märz mrz mars marzo mrt",
    "apr april avr avril abr abril",
    "may mai mayo mei",
    "jun june juni juin junio",
    "jul july juli juil juillet julio",
    "aug august août ago agosto",
    "sep sept september septembre set septiembre",
    "oct october okt oktober octobre out octubre",
    "nov november novembre noviembre",
    "dec december dez dezember déc décembre dic diciembre",
];
const FILLERS: &str = "T at of de st nd rd th 年 月 日 mon tue tues wed thu thur thurs fri sat sun \
    monday tuesday wednesday thursday friday saturday sunday";

impl Date {
    /// The date, if it exists when read in its own order or, failing one, in `order`.
    fn civil(self, order: DateOrder) -> Option<civil::Date> {
        let [a, b, c] = self.fields;
        let (year, month, day) = match self.order.unwrap_or(order) {
            DateOrder::DayMonthYear => (c, b, a),
            DateOrder::YearMonthDay if self.has_year || self.order.is_some() => (a, b, c),
            DateOrder::MonthDayYear | DateOrder::YearMonthDay => (c, a, b),
        };
        let year = if year < 100 { year + 2000 } else { year };
        civil::Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
    }

    fn if_it_exists(self) -> Option<Self> {
        if ORDERS.iter().any(|order| self.civil(*order).is_some()) { Some(self) } else { None }
    }

    /// Days since 1970.
    pub(crate) fn day(self, order: DateOrder) -> Option<i64> {
        self.civil(order).map(days_since_epoch)
    }

    /// Days since New Year, were it a leap year.
    pub(crate) fn day_of_leap_year(self, order: DateOrder) -> Option<i64> {
        let date = self.civil(order)?.with().year(LEAP_YEAR).build().ok()?;
        Some(i64::from(date.day_of_year()) - 1)
    }

    /// Days since 1970. With no year of its own, it is in the year that brings it nearest to the day `near`.
    pub(crate) fn day_near(self, order: DateOrder, near: i64) -> Option<i64> {
        let date = self.civil(order)?;
        if self.has_year {
            return Some(days_since_epoch(date));
        }
        let year = EPOCH.year() + i16::try_from(near * 400 / 146_097).ok()?;
        let in_each_year = (year - 1..=year + 1).filter_map(|year| date.with().year(year).build().ok());
        in_each_year.map(days_since_epoch).min_by_key(|day| (day - near).abs())
    }
}

fn days_since_epoch(date: civil::Date) -> i64 {
    date.duration_since(EPOCH).as_secs() / 86_400
}

pub(crate) fn is_month(word: &str) -> bool {
    MONTHS.iter().any(|names| among(word, names))
}

/// A day and a month in figures before a clock time: `02/28 `, `02-28 ` or `28.02. `. On their own, or as `28.02`,
/// they could be a fraction or a reading.
pub(super) fn day_and_month(text: &str) -> Option<Date> {
    let (first, rest) = digits(text);
    let separator = rest.chars().next()?;
    let (second, rest) = digits(rest.strip_prefix(['/', '-', '.'])?);
    let rest = if separator == '.' { rest.strip_prefix('.')? } else { rest };
    if first.len() > 2 || second.len() > 2 || !matches!(rest, " " | "  " | "T" | "_" | ", ") {
        return None;
    }
    let fields = [first.parse().ok()?, second.parse().ok()?, LEAP_YEAR];
    Date { fields, order: None, has_year: false }.if_it_exists()
}

/// The date that is spelt `before` and `after` a clock time, as in `Mon Mar 31 23:50:00 2025`.
pub(super) fn parse(before: &str, after: &str) -> Option<Date> {
    let mut numbers = [""; 3];
    let mut count = 0;
    let mut month = None;
    for mut rest in [before, after] {
        loop {
            rest = rest.trim_start_matches([' ', '\u{a0}', '\u{202f}', '/', '-', '.', ',', '_']);
            let (number, after_number) = digits(rest);
            let (word, after_word) = letters(rest);
            if !number.is_empty() {
                *numbers.get_mut(count)? = number;
                count += 1;
                rest = after_number;
            } else if rest.is_empty() {
                break;
            } else {
                if !among(word, FILLERS) {
                    month = Some(MONTHS.iter().position(|names| among(word, names))? as i16 + 1);
                }
                rest = after_word;
            }
        }
    }
    let field = |text: &str| if matches!(text.len(), 1 | 2 | 4) { text.parse::<i16>().ok() } else { None };
    let year_first = Some(DateOrder::YearMonthDay);
    // As in `12月31日`.
    let is_month_and_day = count == 2 && before.contains('月') && before.contains('日');
    let (fields, order) = match (month, &numbers[..count]) {
        (None, [all]) if all.len() == 8 => {
            ([field(&all[..4])?, field(&all[4..6])?, field(&all[6..])?], year_first)
        }
        (None, [a, b, c]) if a.len() == 4 || c.len() > 1 => {
            ([field(a)?, field(b)?, field(c)?], if a.len() == 4 { year_first } else { None })
        }
        (None, [month, day]) if is_month_and_day => ([LEAP_YEAR, field(month)?, field(day)?], year_first),
        (Some(month), [year, day]) if year.len() == 4 => ([field(year)?, month, field(day)?], year_first),
        (Some(month), [day, year]) => ([field(year)?, month, field(day)?], year_first),
        (Some(month), [day]) => ([LEAP_YEAR, month, field(day)?], year_first),
        _ => return None,
    };
    let has_year = !is_month_and_day && (month.is_none() || count > 1);
    Date { fields, order, has_year }.if_it_exists()
}
