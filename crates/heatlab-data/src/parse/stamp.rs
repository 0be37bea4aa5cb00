//! Times that are not plain numbers: clock times, stopwatch times, and dates with times.

use super::date::{self, Date};
use super::{among, digits, letters, number};

/// How a time was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// A date alone.
    Midnight,
    /// `12:30`, which is minutes and seconds or hours and minutes.
    TwoFields,
    /// `12:30:15`
    ThreeFields,
    /// `12:30 PM`, or a time after a date.
    TimeOfDay,
    /// `12:30.5` or `12m 30s`
    Elapsed,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stamp {
    pub date: Option<Date>,
    /// Seconds from midnight or from the start. [`Form::TwoFields`] counts as minutes and seconds here.
    pub seconds: f64,
    pub form: Form,
    /// Seconds ahead of UTC, where stated.
    pub zone: Option<f64>,
}

pub(crate) fn parse(text: &str) -> Option<Stamp> {
    if text.len() > 64 {
        return None;
    }
    let text = text.strip_prefix('[').and_then(|inner| inner.strip_suffix(']')).unwrap_or(text);
    let Some(colon) = text.bytes().position(|byte| byte == b':') else {
        let bare = |date, seconds, form| Stamp { date, seconds, form, zone: None };
        return compact(text)
            .or_else(|| without_colons(text))
            .or_else(|| duration(text).map(|seconds| bare(None, seconds, Form::Elapsed)))
            .or_else(|| date::parse(text, "").map(|date| bare(Some(date), 0.0, Form::Midnight)));
    };
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let (mut seconds, mut form, rest) = clock(&text[before.len()..])?;
    // In `12/31,23:50:00,82.00`, a reading follows the time, and no fraction and year.
    if rest.starts_with('.') && rest.len() > 1 {
        return None;
    }
    let (afternoon, rest) = meridiem(rest.trim_start());
    let (zone, after) = zone(rest.trim_start());
    let date = match (before, after) {
        ("", "") => None,
        (_, "") => Some(date::parse(before, "").or_else(|| date::day_and_month(before))?),
        _ => Some(date::parse(before, after)?),
    };
    if afternoon.is_some() || date.is_some() {
        seconds *= if form == Form::TwoFields { 60.0 } else { 1.0 };
        if form == Form::Elapsed || seconds > if afternoon.is_some() { 46_800.0 } else { 86_400.0 } {
            return None;
        }
        form = Form::TimeOfDay;
    }
    if let Some(afternoon) = afternoon {
        seconds = seconds % 43_200.0 + if afternoon { 43_200.0 } else { 0.0 };
    }
    Some(Stamp { date, seconds, form, zone })
}

fn whole(text: &str) -> Option<f64> {
    text.parse::<u32>().ok().map(f64::from)
}

fn clock(text: &str) -> Option<(f64, Form, &str)> {
    let (first, mut rest) = digits(text);
    let mut seconds = whole(first)?;
    let mut fields = 1;
    while let (1 | 2, Some((field, after))) = (fields, rest.strip_prefix(':').map(digits)) {
        seconds = seconds * 60.0 + whole(field).filter(|value| *value < 60.0 && field.len() <= 2)?;
        fields += 1;
        rest = after;
    }
    let form = if fields == 3 { Form::ThreeFields } else { Form::TwoFields };
    match rest.strip_prefix(['.', ',', ':']).map(digits) {
        Some((fraction, after)) if !fraction.is_empty() => {
            let fraction = &fraction[..fraction.len().min(9)];
            seconds += whole(fraction)? / 10_f64.powi(fraction.len() as i32);
            Some((seconds, if fields == 3 { form } else { Form::Elapsed }, after))
        }
        _ => Some((seconds, form, rest)),
    }
}

/// Whether `text` starts with PM, if it starts with that or AM, and the rest.
pub(crate) fn meridiem(text: &str) -> (Option<bool>, &str) {
    for (spelling, afternoon) in [
        ("am", false),
        ("pm", true),
        ("a.m.", false),
        ("p.m.", true),
        ("a. m.", false),
        ("p. m.", true),
        ("fm", false),
        ("em", true),
    ] {
        if let Some((start, rest)) = text.split_at_checked(spelling.len())
            && start.eq_ignore_ascii_case(spelling)
            && !rest.starts_with(char::is_alphabetic)
        {
            return (Some(afternoon), rest);
        }
    }
    (None, text)
}

/// Hours ahead of UTC, for the names that have one usual meaning in lab records.
const ZONES: [(&str, f64); 9] = [
    ("Z UTC GMT WET", 0.0),
    ("CET BST WEST", 1.0),
    ("CEST EET", 2.0),
    ("EEST", 3.0),
    ("EDT", -4.0),
    ("EST CDT", -5.0),
    ("CST MDT", -6.0),
    ("MST PDT", -7.0),
    ("PST", -8.0),
];

fn zone(text: &str) -> (Option<f64>, &str) {
    if text.is_empty() {
        return (None, text);
    }
    let (name, after_name) = letters(text);
    let named = ZONES.iter().find(|(names, _)| among(name, names)).map(|(_, hours)| hours * 3600.0);
    let rest = if named.is_some() { after_name } else { text };
    let offset = || {
        let (hours, after) = digits(rest.strip_prefix(['+', '-'])?);
        let (hours, minutes, after) = match (hours.len(), after.strip_prefix(':').map(digits)) {
            (1 | 2, Some((minutes, after))) => (hours, minutes, after),
            (1 | 2, None) => (hours, "0", after),
            (4, None) => (&hours[..2], &hours[2..], after),
            _ => return None,
        };
        let sign = if rest.starts_with('-') { -1.0 } else { 1.0 };
        Some((Some(sign * (whole(hours)? * 3600.0 + whole(minutes)? * 60.0)), after))
    };
    offset().unwrap_or((named, rest))
}

/// `20250331T235000` and `20250331235000`.
fn compact(text: &str) -> Option<Stamp> {
    let (day, time) = text.split_at_checked(8).filter(|(day, _)| digits(day).1.is_empty())?;
    let (time, rest) = digits(time.strip_prefix(['T', '_', ' ', '-']).unwrap_or(time));
    if time.len() != 6 || !matches!(rest, "" | "Z") || !matches!(&day[..2], "19" | "20") {
        return None;
    }
    let field = |at: usize, limit| whole(&time[at..at + 2]).filter(|value| *value < limit);
    let seconds = field(0, 24.0)? * 3600.0 + field(2, 60.0)? * 60.0 + field(4, 60.0)?;
    Some(Stamp { date: Some(date::parse(day, "")?), seconds, form: Form::TimeOfDay, zone: None })
}

/// `31.03.2025 23.50.00` and `2025-03-31_23-50-00`.
fn without_colons(text: &str) -> Option<Stamp> {
    let (day, time) = text.rsplit_once([' ', '_', 'T'])?;
    let mut fields = time.split(['.', '-']).map(|field| if field.len() <= 2 { whole(field) } else { None });
    let mut field = |limit: f64| fields.next().flatten().filter(|value| *value < limit);
    let seconds = field(24.0)? * 3600.0 + field(60.0)? * 60.0 + field(60.0)?;
    if fields.next().is_some() {
        return None;
    }
    let date = date::parse(day, "")?;
    Some(Stamp { date: Some(date), seconds, form: Form::TimeOfDay, zone: None })
}

/// `1h 05m 30s`, `5'30"`, and ISO 8601's `PT5M30S`. Outside ISO it takes two parts to make one.
pub(crate) fn duration(text: &str) -> Option<f64> {
    const PARTS: [(&str, f64); 4] = [
        ("d day days", 86_400.0),
        ("h hr hrs hour hours", 3600.0),
        ("m min mins minute minutes ' ′", 60.0),
        ("s sec secs second seconds \" '' ″", 1.0),
    ];
    let mut rest = text.strip_prefix("PT").unwrap_or(text);
    let mut parts = usize::from(rest.len() < text.len());
    let mut seconds = 0.0;
    let mut last = f64::INFINITY;
    while !rest.is_empty() {
        let (number, after) =
            number::leading(rest).filter(|(number, _)| (0.0..1e12).contains(&number.value))?;
        let (name, after) = after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let (_, size) = PARTS.iter().find(|(names, size)| *size < last && among(name.trim(), names))?;
        parts += 1;
        seconds += number.value * size;
        last = *size;
        rest = after;
    }
    if parts >= 2 { Some(seconds) } else { None }
}
