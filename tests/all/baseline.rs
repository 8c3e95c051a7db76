//! The Pascal subset's grammar against the translator in flex, Bison and C.

use std::process::Command;

use neats::{Source, Translator};

use crate::support::{folder, project, run};

#[test]
#[ignore = "needs flex, Bison and Python"]
fn both_accept_the_same_programs_and_print_the_same_bytes() {
    let scratch = folder(&[]);
    run(
        Command::new("sh")
            .arg(project("benches/baseline/build"))
            .arg(scratch.path()),
        "",
    )
    .success();
    let translator = Translator::load(project("languages/pascal/ir.eag")).unwrap();
    let is_accepted = |program: &str| {
        let theirs = run(&mut Command::new(scratch.path().join("baseline")), program);
        let ours = translator
            .translate_to_string(&Source::new("program", program))
            .ok();
        assert!(
            ours == (theirs.status == 0).then_some(theirs.stdout),
            "{program}"
        );
        ours.is_some()
    };
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(5), [0, 0]);
    for seed in 0..30 {
        let mut generate = Command::new("python3");
        let program = run(
            generate
                .arg(project("benches/baseline/generate"))
                .args(["100", &seed.to_string()]),
            "",
        )
        .success();
        assert!(is_accepted(&program));
        let words: Vec<&str> = program
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        for _ in 0..60 {
            let (old, new) = (
                words[random.usize(..words.len())],
                words[random.usize(..words.len())],
            );
            let start = old.as_ptr().addr() - program.as_ptr().addr();
            verdicts[usize::from(is_accepted(
                &[&program[..start], new, &program[start + old.len()..]].concat(),
            ))] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}
