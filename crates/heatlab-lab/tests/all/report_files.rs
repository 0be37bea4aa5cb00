//! The report's folder, and what must not be lost in it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use heatlab_lab::{Case, DataFile, Error, Results};
use tempfile::tempdir;

use crate::report::{SPHERE, decay, fitted};

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_input_is_never_replaced_however_its_path_is_spelt() {
    let (root, readings) = (tempdir().unwrap(), decay("t (s),T (°C)", 20, |_| 0.0));
    let (folder, data) = (root.path().join("lab"), root.path().join("lab/parameters.csv"));
    fs::create_dir(&folder).unwrap();
    fs::write(&data, &readings).unwrap();
    let mut spellings = vec![(data.clone(), folder.clone()), (data.clone(), folder.join("new/.."))];
    #[cfg(unix)]
    {
        let [to_data, to_folder] = ["link.csv", "link"].map(|name| root.path().join(name));
        std::os::unix::fs::symlink(&data, &to_data).unwrap();
        std::os::unix::fs::symlink(&folder, &to_folder).unwrap();
        spellings.extend([(to_data, folder.clone()), (data.clone(), to_folder)]);
    }
    for (input, out) in spellings {
        let results = fitted(DataFile::path(input));
        for results in [Results::from_json(&results.to_json()).unwrap(), results] {
            let error = results.write_report(&out).unwrap_err();
            assert!(
                matches!(&error, Error::Input(text) if text.contains("parameters.csv is an input")),
                "{error}"
            );
            assert_eq!(names(&folder), ["parameters.csv"]);
            assert_eq!(fs::read_to_string(&data).unwrap(), readings);
        }
    }
}

#[test]
fn a_case_file_is_an_input_even_if_it_failed() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("result.json");
    for text in [SPHERE, "kind = 3"] {
        fs::write(&path, text).unwrap();
        let readings = DataFile::bytes("a.csv", "Power (W),Temperature (K)\n40,400\n");
        let results = Results::new([Case::open(&path).and_then(|case| case.with_data(readings).reduce())]);
        assert!(matches!(results.write_report(folder.path()), Err(Error::Input(_))));
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn an_earlier_report_is_replaced_by_ordinary_files_and_a_blocked_folder_is_an_error() {
    let (folder, results) = (tempdir().unwrap(), fitted(DataFile::bytes("a.csv", decay("t,T", 20, |_| 0.0))));
    let (path, ordinary) = (folder.path().join("report.html"), folder.path().join("notes.txt"));
    [&path, &ordinary].iter().for_each(|file| fs::write(file, "old").unwrap());
    results.write_report(folder.path()).unwrap();
    assert!(fs::read_to_string(&path).unwrap().ends_with("</html>\n"));
    assert_eq!(fs::metadata(&path).unwrap().permissions(), fs::metadata(&ordinary).unwrap().permissions());
    assert!(matches!(results.write_report(&ordinary), Err(Error::Output { .. })));
}

#[test]
fn the_data_file_of_a_refused_case_is_not_replaced() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("rig.toml");
    let data = folder.path().join("2-a-parameters.csv");
    fs::write(&data, "readings").unwrap();
    let good =
        fitted(DataFile::bytes("a.csv", decay("t,T", 20, |_| 0.0))).reduced().next().unwrap().1.clone();
    let with_refused = |text: &str| {
        fs::write(&path, text).unwrap();
        Results::new([Err(Case::open(&path).unwrap_err()), Ok(good.clone())])
    };
    for text in
        ["kind = \"steam\"\ndata.file = \"2-a-parameters.csv\"", "[data]\nfile = “2-a-parameters.csv”"]
    {
        assert!(matches!(with_refused(text).write_report(folder.path()), Err(Error::Input(_))), "{text}");
    }
    let named_elsewhere =
        with_refused("kind = 3").write_report_keeping(folder.path(), std::slice::from_ref(&data));
    assert!(matches!(named_elsewhere, Err(Error::Input(_))));
    assert_eq!(fs::read_to_string(&data).unwrap(), "readings");
}

/// Whatever a watcher can see while the report is written, an interrupt could leave behind.
#[test]
fn the_folder_never_holds_a_temporary_file() {
    let folder = tempdir().unwrap();
    let results = fitted(DataFile::bytes("a.csv", decay("t (s),T (°C)", 2000, |_| 0.0)));
    let mut seen = BTreeSet::new();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| results.write_report(folder.path()).unwrap());
        while !writer.is_finished() {
            seen.extend(names(folder.path()));
        }
    });
    seen.extend(names(folder.path()));
    assert_eq!(seen, results.report_files().into_iter().map(|(name, _)| name).collect());
}
