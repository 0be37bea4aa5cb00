//! The published correlations. Each file holds those of one kind of body, the most trusted first.

mod bar;
mod channel;
mod choice;
mod churchill_chu;
mod cylinder_forced;
mod cylinder_free;
mod entry;
mod forms;
mod pin_bank;
mod plate_forced;
mod plate_free;
mod sphere_and_body;

use heatlab_core::{Error, Flow, Geometry, Result, SituationKind};

pub(crate) use choice::Choice;
pub use entry::CatalogueEntry;

static FAMILIES: [&[CatalogueEntry]; 8] = [
    plate_free::ENTRIES,
    plate_forced::ENTRIES,
    cylinder_free::ENTRIES,
    cylinder_forced::ENTRIES,
    sphere_and_body::ENTRIES,
    bar::ENTRIES,
    pin_bank::ENTRIES,
    channel::ENTRIES,
];

/// The published correlations, by id.
///
/// ```
/// use heatlab_correlations::{Catalogue, Correlation, Groups, Prandtl, Rayleigh};
///
/// let groups = Groups::free(Rayleigh::new(3.58e6)?, Prandtl::new(0.7157)?);
/// let result = Catalogue::get("plate-vertical-churchill-chu")?.evaluate(&groups)?;
/// assert!(result.in_range() && (result.nusselt.value() - 23.43).abs() < 0.01);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
///
#[doc = include_str!("entries.md")]
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Catalogue;

impl Catalogue {
    /// Every entry. Those for one situation stand together, in order of preference.
    pub fn all() -> impl Iterator<Item = CatalogueEntry> + Clone {
        FAMILIES.iter().flat_map(|family| family.iter().copied())
    }

    /// The entry with this id.
    ///
    /// # Errors
    /// [`Error::UnknownName`], with the nearest ids, if there is none.
    pub fn get(id: &str) -> Result<CatalogueEntry> {
        Self::all()
            .find(|entry| entry.id == id)
            .ok_or_else(|| Error::unknown_name("correlation", id, nearest(id)))
    }

    /// The entries that give the mean h of this shape in this kind of flow, in order of preference.
    pub fn for_shape(geometry: &dyn Geometry, flow: Flow) -> Vec<CatalogueEntry> {
        geometry.situation(flow).into_iter().flat_map(|situation| means_for(situation.kind())).collect()
    }
}

fn means_for(kind: SituationKind) -> impl Iterator<Item = CatalogueEntry> {
    Catalogue::all().filter(move |entry| entry.situation == kind && !entry.local)
}

/// The ids that best hold the words of `typed`, so that an author's name alone, or a slip in it, finds them.
fn nearest(typed: &str) -> impl Iterator<Item = &'static str> {
    const SHOWN: usize = 4;
    const LONGEST_READ: usize = 100;
    let typed: String = typed.to_lowercase().chars().take(LONGEST_READ).collect();
    let likeness = |id: &str| -> f64 {
        let best = |word| {
            id.split('-').map(|part| strsim::normalized_damerau_levenshtein(word, part)).fold(0.0, f64::max)
        };
        typed.split(['-', '_', ' ']).map(best).sum()
    };
    let mut ranked: Vec<_> = Catalogue::all().map(|entry| (likeness(entry.id), entry.id)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().take(SHOWN).map(|(_, id)| id)
}

/// The error for a correlation that was put to a body in other situations than its own.
#[cold]
pub(crate) fn mismatch(
    id: &str,
    wanted: SituationKind,
    offered: impl IntoIterator<Item = SituationKind>,
) -> Error {
    let choices: Vec<_> = offered
        .into_iter()
        .map(|kind| {
            format!("for {kind} use {}", means_for(kind).map(|entry| entry.id).collect::<Vec<_>>().join(", "))
        })
        .collect();
    let remedy = if choices.is_empty() {
        "no correlation applies to it, so use a constant h or a power law".to_owned()
    } else {
        choices.join("; ")
    };
    Error::NotApplicable(format!("`{id}` is for {wanted}, which this body is not; {remedy}"))
}
