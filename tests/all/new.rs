//! `neats new`.

use std::fs;
use std::path::Path;

use crate::manual::run_blocks;
use crate::support::{Ran, files_in, folder, neats, project, run};

fn in_folder(folder: impl AsRef<Path>, arguments: &[&str]) -> Ran {
    run(neats().current_dir(folder).args(arguments), "")
}

#[test]
fn a_new_project_passes_its_tests_until_an_expectation_changes() {
    for (from, expectation) in [
        (&[][..], "demo/samples/room.out"),
        (&["--from", "pascal"], "demo/samples/gcd.out"),
    ] {
        let scratch = folder(&[]);
        in_folder(&scratch, &[&["new", "demo"], from].concat()).success();
        let summary = in_folder(&scratch, &["test", "demo"]).success();
        assert!(summary.ends_with(" passed, 0 failed\n"));
        let demo = scratch.path().join("demo");
        run_blocks(&demo.join("README.md"), &demo, false).unwrap();

        let path = scratch.path().join(expectation);
        fs::write(&path, fs::read_to_string(&path).unwrap() + "one more\n").unwrap();
        let ran = in_folder(&scratch, &["test", "demo"]);
        assert_eq!(ran.status, 1, "{ran:?}");
        assert!(ran.stdout.contains("\n-one more\n"), "{ran:?}");
    }
}

#[test]
fn the_starter_has_no_warnings() {
    let ran = in_folder(project(""), &["check", "neats/starter/grammar.eag"]);
    assert_eq!(ran.stderr, "");
}

#[test]
fn every_language_is_copied_whole_and_needs_no_other() {
    for entry in fs::read_dir(project("languages")).unwrap().flatten() {
        if !entry.path().is_dir() {
            continue;
        }
        let name = entry.file_name().into_string().unwrap();
        let scratch = folder(&[]);
        in_folder(&scratch, &["new", "deep/copy", "--from", &name]).success();

        let originals = files_in(&entry.path());
        let copies = files_in(scratch.path());
        assert_eq!(originals.len(), copies.len(), "{name}");
        for (original, copy) in originals.iter().zip(&copies) {
            if original.ends_with("README.md") {
                continue;
            }
            let bytes = fs::read(copy).unwrap();
            assert!(fs::read(original).unwrap() == bytes, "{original:?}");
            let uses_outer_file = String::from_utf8_lossy(&bytes).contains("use \"../");
            assert!(!uses_outer_file, "{original:?} leaves its folder");
        }
    }
}

#[test]
fn nothing_is_overwritten() {
    let scratch = folder(&[
        ("mine/notes", "mine"),
        ("file", "mine"),
        ("cloned/.git/HEAD", "mine"),
    ]);
    for taken in ["mine", "file", "file/below", "."] {
        assert_eq!(in_folder(&scratch, &["new", taken]).status, 2, "{taken}");
    }
    let unknown = in_folder(&scratch, &["new", "demo", "--from", "pascl"]);
    assert_eq!(unknown.status, 2, "{unknown:?}");
    assert!(unknown.stderr.contains("pascal"), "{unknown:?}");
    let too_long = format!("made/{}", "x".repeat(300));
    assert_eq!(in_folder(&scratch, &["new", &too_long]).status, 2);

    let left: Vec<_> = files_in(scratch.path())
        .iter()
        .map(|file| fs::read_to_string(file).unwrap())
        .collect();
    assert_eq!(left, ["mine"; 3]);
    assert!(!scratch.path().join("made").exists());

    in_folder(&scratch, &["new", "cloned"]).success();
}
