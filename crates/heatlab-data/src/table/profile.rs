//! What each column holds, judged from a sample of the rows.

use std::collections::BTreeMap;

use super::filter::MOST_VALUES;
use super::rows::{is_comment, sample, split};
use crate::limits::{self, MAX_COLUMNS};
use crate::parse::cell::{Cell, unlabelled};
use crate::parse::date::is_month;
use crate::parse::number::{Mark, Number};
use crate::parse::stamp::{Form, Stamp};
use crate::{DecimalMark, Delimiter, Result};

#[derive(Debug, Clone, Default)]
pub(crate) struct Profile {
    pub numbers: Vec<Number>,
    pub stamps: Vec<Stamp>,
    /// How many cells say that there is no reading.
    pub missing: usize,
    words: usize,
    /// The different words, up to [`MOST_VALUES`] and one more, and how many cells hold each.
    words_seen: Vec<(String, usize)>,
    /// The first cell that is not blank.
    pub example: String,
    /// The first number whose mark could part thousands.
    pub unsure: Option<(DecimalMark, String)>,
    /// What stands before and after the first number.
    pub label: String,
    pub suffix: String,
    /// Whether some number ends in a zero that only a fixed format would write.
    padded: bool,
}

/// Each column's profile, and how many cells most rows have.
pub(super) fn columns(text: &str, delimiter: Delimiter) -> Result<(Vec<Profile>, usize)> {
    let mut profiles: Vec<Profile> = Vec::new();
    let mut widths = BTreeMap::new();
    for line in sample(text) {
        let texts = split(line, delimiter);
        let cells: Vec<Cell<'_>> = texts.iter().map(|text| Cell::of(text)).collect();
        if texts.first().is_none_or(|first| is_comment(first)) || !cells.iter().any(|cell| cell.is_value()) {
            continue;
        }
        limits::check(cells.len() as u64, MAX_COLUMNS, "columns")?;
        *widths.entry(cells.len()).or_insert(0) += 1;
        profiles.resize_with(profiles.len().max(cells.len()), Profile::default);
        for ((profile, text), cell) in profiles.iter_mut().zip(texts).zip(cells) {
            profile.add(text, cell);
        }
    }
    let rows: usize = widths.values().sum();
    let commonest = widths.iter().max_by_key(|(_, count)| **count).map_or(0, |(width, _)| *width);
    // Runs of different lengths, side by side, leave a good share of the rows wider than the rest.
    let widest =
        widths.iter().rfind(|(_, count)| **count > 3 && **count * 8 > rows).map_or(0, |(width, _)| *width);
    Ok((profiles, if delimiter == Delimiter::Space { commonest } else { commonest.max(widest) }))
}

/// The mark that most of these columns' numbers can only be read with.
pub(crate) fn decimal_mark<'a>(profiles: impl IntoIterator<Item = &'a Profile>) -> Option<DecimalMark> {
    let mut points = 0;
    let mut commas = 0;
    for number in profiles.into_iter().flat_map(|profile| &profile.numbers) {
        points += usize::from(number.mark == Mark::Sure(DecimalMark::Point));
        commas += usize::from(number.mark == Mark::Sure(DecimalMark::Comma));
    }
    match (points, commas) {
        (0, 0) => None,
        _ if commas > points => Some(DecimalMark::Comma),
        _ => Some(DecimalMark::Point),
    }
}

impl Profile {
    fn add(&mut self, text: &str, cell: Cell<'_>) {
        if self.example.is_empty() {
            self.example = text.chars().take(80).collect();
        }
        match cell {
            Cell::Blank => {}
            Cell::Missing => self.missing += 1,
            Cell::Stamp(stamp) => self.stamps.push(stamp),
            Cell::Number(number, suffix) => {
                if self.numbers.is_empty() {
                    self.label = unlabelled(text).0.to_owned();
                    self.suffix = suffix.to_owned();
                }
                if let (Mark::Unsure(mark), None) = (number.mark, &self.unsure) {
                    self.unsure = Some((mark, text.to_owned()));
                }
                self.padded |= number.decimals > 0 && text.ends_with('0');
                self.numbers.push(number);
            }
            Cell::Text => {
                if let Some((_, count)) = self.words_seen.iter_mut().find(|(word, _)| word == text) {
                    *count += 1;
                } else if self.words_seen.len() <= MOST_VALUES {
                    self.words_seen.push((text.to_owned(), 1));
                }
                self.words += 1;
            }
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.example.is_empty()
    }

    pub(crate) fn has_values(&self) -> bool {
        self.is_numeric() || self.is_stamped()
    }

    pub(crate) fn is_numeric(&self) -> bool {
        self.numbers.len() > self.stamps.len() && self.numbers.len() * 4 >= self.words
    }

    pub(crate) fn is_stamped(&self) -> bool {
        self.stamps.len() >= self.numbers.len().max(1) && self.stamps.len() * 4 >= self.words
    }

    pub(crate) fn is_date_only(&self) -> bool {
        self.is_stamped() && self.stamps.iter().all(|stamp| stamp.form == Form::Midnight)
    }

    /// The word that nearly every row has here.
    pub(crate) fn only_word(&self) -> Option<&str> {
        let (word, count) = self.words_seen.first()?;
        if !self.has_values() && *count > 1 && count * 10 >= self.words * 9 { Some(word) } else { None }
    }

    /// The different words that it holds.
    pub(crate) fn different_words(&self) -> impl Iterator<Item = &str> {
        self.words_seen.iter().map(|(word, _)| word.as_str())
    }

    /// Whether it holds nothing but the names of months.
    pub(crate) fn holds_months(&self) -> bool {
        !self.has_values()
            && !self.words_seen.is_empty()
            && self.words_seen.iter().all(|(word, _)| is_month(word))
    }

    /// How many different numbers it has.
    pub(crate) fn distinct_numbers(&self) -> usize {
        let mut values: Vec<f64> = self.values().collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values.len()
    }

    /// Whether it holds a few words or whole numbers again and again, as a column that names sensors or runs does.
    pub(crate) fn holds_labels(&self) -> bool {
        let recur =
            |different: usize, cells: usize| (2..=MOST_VALUES).contains(&different) && cells >= 3 * different;
        if self.is_integral() {
            recur(self.distinct_numbers(), self.numbers.len())
        } else {
            !self.has_values() && recur(self.words_seen.len(), self.words)
        }
    }

    /// Whether the numbers ever go back.
    pub(crate) fn goes_back(&self) -> bool {
        !self.values().is_sorted()
    }

    pub(crate) fn is_integral(&self) -> bool {
        self.is_numeric() && self.values().all(|value| value.fract() == 0.0)
    }

    /// Whether no number has a decimal mark.
    pub(crate) fn is_whole(&self) -> bool {
        self.is_numeric() && self.numbers.iter().all(|number| number.mark == Mark::Absent)
    }

    /// How many decimals every number but perhaps the last has, if a program plainly wrote them so.
    pub(crate) fn fixed_decimals(&self) -> Option<usize> {
        let (_, before) = self.numbers.split_last()?;
        let decimals = before.first()?.decimals;
        let are_alike = before.len() > 2 && before.iter().all(|number| number.decimals == decimals);
        if self.padded && are_alike { Some(decimals) } else { None }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.numbers.iter().map(|number| number.value)
    }

    /// The differences between the first numbers, which come from neighbouring rows.
    fn first_steps(&self) -> impl Iterator<Item = f64> + Clone {
        self.values().zip(self.values().skip(1)).take(40).map(|(a, b)| b - a)
    }

    /// Whether it goes 1, 2, 3, but for a few lost rows.
    pub(crate) fn counts_rows(&self) -> bool {
        let steps = self.first_steps();
        self.is_integral()
            && self.numbers.len() > 2
            && steps.clone().filter(|step| *step == 1.0).count() * 5 >= steps.count() * 4
    }

    /// Whether it rises as a time does, but for a few slips.
    pub(crate) fn rises(&self) -> bool {
        let steps = || self.values().zip(self.values().skip(1));
        let up = steps().filter(|(a, b)| b > a).count();
        let down = steps().filter(|(a, b)| b < a).count();
        self.is_numeric() && up * 3 > self.numbers.len() && down * 8 <= up
    }

    /// Whether it rises in nearly equal steps, as a logger's time does and a temperature hardly ever.
    pub(crate) fn is_evenly_spaced(&self) -> bool {
        let mut steps: Vec<f64> = self.first_steps().collect();
        steps.sort_by(f64::total_cmp);
        let low = steps.get(steps.len() / 8);
        let high = steps.get(steps.len() * 7 / 8);
        self.rises()
            && steps.len() > 1
            && low.zip(high).is_some_and(|(low, high)| *low > 0.0 && *high < 1.1 * low)
    }

    /// Whether it never changes, or is only ever 0 or 1.
    pub(crate) fn is_flat(&self) -> bool {
        self.numbers.len() > 2
            && (self.values().all(|value| value == self.numbers[0].value)
                || self.values().all(|v| v == 0.0 || v == 1.0))
    }
}
