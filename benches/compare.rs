//! `cargo bench`: whole processes side by side. It needs flex, Bison, `cc` and Python.

mod measure;
mod oberon;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use measure::{Contender, Figures, complete, race};

const NEATS: &str = env!("CARGO_BIN_EXE_neats");
const PASCAL: &str = "languages/pascal/ir.eag";
const OBERON: &str = "languages/oberon0/c.eag";

/// A sample for each shipped grammar, with its `--in`.
const SMALL: [(&str, &str, Option<&str>); 8] = [
    ("binary/binary.eag", "binary/samples/knuth.in", None),
    ("ab/code.eag", "ab/samples/paper.ab", None),
    ("pam/code.eag", "pam/samples/countdown.pam", None),
    (
        "tiny/tiny.eag",
        "tiny/samples/sum.tiny",
        Some("[num(1), bool(true)]"),
    ),
    ("pascal/ir.eag", "pascal/samples/gcd.pas", None),
    ("oberon0/c.eag", "oberon0/samples/queens.ob", None),
    ("oberon0/pretty.eag", "oberon0/samples/queens.ob", None),
    (
        "course-pascal/x86.eag",
        "course-pascal/samples/queens.pas",
        None,
    ),
];

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("bench")
        .join(name)
}

/// Builds a translator as its user would.
fn built(name: &'static str, grammar: &str) -> Contender {
    let (folder, target) = (scratch(name), scratch("target"));
    complete(
        Command::new(NEATS)
            .args(["build", grammar, "--runtime-path", "runtime", "--crate"])
            .arg(&folder),
    );
    fs::copy("Cargo.lock", folder.join("Cargo.lock")).expect("the project has a lock file");
    let mut cargo = Command::new(env!("CARGO"));
    complete(
        cargo
            .args(["build", "--release", "--quiet", "--target-dir"])
            .arg(&target)
            .current_dir(folder),
    );
    Contender::new("built", target.join("release").join(name), [])
}

fn check_outputs_agree(contenders: &[Contender], input: &Path) {
    for (index, contender) in contenders.iter().enumerate() {
        let output = scratch(if index == 0 { "expected" } else { "found" });
        complete(
            contender
                .command(input)
                .stdout(File::create(&output).expect("the folder is writable")),
        );
        complete(Command::new("cmp").arg(scratch("expected")).arg(output));
    }
}

fn rows(lines: usize, contenders: &[Contender], input: &Path) {
    check_outputs_agree(contenders, input);
    let all = race(contenders, input);
    for (contender, Figures { seconds, megabytes }) in contenders.iter().zip(&all) {
        let (time, memory) = (seconds / all[0].seconds, megabytes / all[0].megabytes);
        let (name, milliseconds) = (contender.name, seconds * 1e3);
        println!(
            "| {lines} | {name} | {milliseconds:.0} | {time:.2} | {megabytes:.0} | {memory:.2} |"
        );
    }
}

fn heading(title: &str, columns: &[&str]) {
    println!(
        "\n{title}\n\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

fn phases(contenders: &[Contender], input: &Path) {
    const PHASES: [&str; 7] = ["load", "read", "parse", "check", "emit", "visit", "write"];
    heading(
        "Milliseconds per phase on the largest input",
        &[&["Translator"], &PHASES[..]].concat(),
    );
    for contender in contenders {
        let times = PHASES
            .map(contender.phases(input))
            .map(|it| it.map_or(String::new(), |it| format!("{:.0}", it * 1e3)));
        println!("| {} | {} |", contender.name, times.join(" | "));
    }
}

fn main() {
    const COLUMNS: [&str; 6] = [
        "Lines",
        "Translator",
        "Milliseconds",
        "Ratio",
        "Peak MB",
        "Ratio",
    ];
    complete(
        Command::new("sh")
            .arg("benches/baseline/build")
            .arg(scratch("")),
    );
    let baseline = Contender::new("flex, Bison and C", scratch("baseline"), []);
    let pascal = [
        baseline,
        Contender::new("neats run", NEATS, ["run", PASCAL]),
        built("pascal", PASCAL),
    ];
    let oberon = [
        Contender::new("neats run", NEATS, ["run", OBERON]),
        built("oberon", OBERON),
    ];
    let input = scratch("input");

    heading("The Pascal subset", &COLUMNS);
    for lines in [10_000, 100_000, 1_000_000] {
        let file = File::create(&input).expect("the folder is writable");
        complete(
            Command::new("python3")
                .args(["benches/baseline/generate", &lines.to_string()])
                .stdout(file),
        );
        rows(lines, &pascal, &input);
    }
    phases(&pascal[1..], &input);

    heading(
        "`neats run` on a small program",
        &["Grammar", "Milliseconds to load", "Start to finish"],
    );
    for (grammar, sample, value) in SMALL {
        let (path, sample) = (
            format!("languages/{grammar}"),
            Path::new("languages").join(sample),
        );
        let words = ["run", &path]
            .into_iter()
            .chain(value.into_iter().flat_map(|value| ["--in", value]));
        let contender = Contender::new("neats run", NEATS, words);
        let load = contender.phases(&sample)("load").unwrap_or(f64::NAN);
        println!(
            "| {grammar} | {:.1} | {:.1} |",
            load * 1e3,
            race(&[contender], &sample)[0].seconds * 1e3
        );
    }

    // A child's peak memory is never less than its parent's was, so the large text is made last.
    const OBERON_LINES: usize = 200_000;
    heading("Oberon-0 to C", &COLUMNS);
    fs::write(&input, oberon::program(OBERON_LINES, 1)).expect("the folder is writable");
    rows(OBERON_LINES, &oberon, &input);
}
