//! The catalogue's tables in rustdoc and in the manual are made from its records.
//!
//! To rewrite them: `UPDATE_DOCS=1 cargo test -p heatlab-correlations tables_in_docs`.

use std::fs;
use std::path::Path;

use heatlab_correlations::{Catalogue, CatalogueEntry, Correlation};

const MARKER: &str = "<!-- The rest is generated from the catalogue by tests/all/tables_in_docs.rs. -->\n";

fn row(entry: &CatalogueEntry) -> String {
    let limits: Vec<_> = entry.limits().iter().map(ToString::to_string).collect();
    let range = if limits.is_empty() { "none on record".to_owned() } else { limits.join("; ") };
    let scatter = entry.scatter().map_or("–".to_owned(), |scatter| format!("±{:.0} %", 100.0 * scatter));
    let (id, equation, length) = (entry.id(), entry.equation(), entry.length_name());
    let (properties, source) = (entry.property_temperature(), entry.source());
    format!("| `{id}` | {equation} | {length} | {properties} | {range} | {scatter} | {source} |\n")
}

fn tables() -> String {
    let entries: Vec<_> = Catalogue::all().collect();
    let mut text = String::from(MARKER);
    for group in entries.chunk_by(|a, b| a.situation() == b.situation()) {
        text += &format!("\n### For {}\n\n", group[0].situation());
        text += "| id | equation | length | properties at | range | scatter | source |\n|---|---|---|---|---|---|---|\n";
        text.extend(group.iter().map(row));
    }
    text
}

#[test]
fn the_tables_are_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = Some(root.join("../../docs/correlations.md")).filter(|path| path.exists());
    // A packaged crate has no manual beside it.
    for path in [root.join("src/catalogue/entries.md")].into_iter().chain(manual) {
        let found = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let wanted = found.split(MARKER).next().unwrap().to_owned() + &tables();
        if std::env::var_os("UPDATE_DOCS").is_some() {
            fs::write(path, wanted).unwrap();
        } else {
            assert!(found == wanted, "{} is stale; run this test with UPDATE_DOCS=1", path.display());
        }
    }
}

#[test]
fn every_record_is_complete_and_its_id_unique() {
    for entry in Catalogue::all() {
        let id = entry.id();
        assert!(!entry.equation().is_empty() && !entry.source().is_empty(), "{id}");
        assert!(id.split('-').count() >= 3 && id == id.to_lowercase(), "{id}");
        assert_eq!(Catalogue::all().filter(|other| other.id() == id).count(), 1, "{id}");
    }
}
