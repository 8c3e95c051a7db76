//! The Pascal subset's grammar against the translator in flex, Bison and C.

use std::process::Command;

use fastrand::Rng;
use neats::{Source, Translator};

use crate::support::{folder, project, run};

/// Replaces a random word of the program by another of its words.
fn mutate(program: &str, rng: &mut Rng) -> String {
    let words: Vec<&str> = program
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let old = words[rng.usize(..words.len())];
    let new = words[rng.usize(..words.len())];
    // The word is a slice of the program, so its address gives its offset.
    let start = old.as_ptr().addr() - program.as_ptr().addr();
    let mut mutant = program.to_owned();
    mutant.replace_range(start..start + old.len(), new);
    mutant
}

/// A valid program of about 100 lines.
fn generate(seed: u32) -> String {
    let mut python = Command::new("python3");
    python.arg(project("benches/baseline/generate"));
    run(python.args(["100", &seed.to_string()]), "").success()
}

#[test]
#[ignore = "needs flex, Bison and Python"]
fn both_accept_the_same_programs_and_print_the_same_bytes() {
    let scratch = folder(&[]);
    let mut build = Command::new("sh");
    build.arg(project("benches/baseline/build"));
    run(build.arg(scratch.path()), "").success();
    let translator = Translator::load(project("languages/pascal/ir.eag")).unwrap();

    // Asserts that the two translators agree, and returns whether they accept the program.
    let compare = |program: &str| {
        let baseline = run(&mut Command::new(scratch.path().join("baseline")), program);
        let translation = translator.translate_to_string(&Source::new("program", program));
        assert_eq!(translation.is_ok(), baseline.status == 0, "{program}");
        if let Ok(text) = &translation {
            assert_eq!(*text, baseline.stdout, "{program}");
        }
        translation.is_ok()
    };

    let mut rng = Rng::with_seed(5);
    let mut accepted = 0;
    let mut rejected = 0;
    for seed in 0..30 {
        let program = generate(seed);
        assert!(compare(&program));
        for _ in 0..60 {
            if compare(&mutate(&program, &mut rng)) {
                accepted += 1;
            } else {
                rejected += 1;
            }
        }
    }
    assert!(
        accepted > 50 && rejected > 50,
        "{accepted} accepted, {rejected} rejected"
    );
}
