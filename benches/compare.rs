//! `cargo bench --bench compare` measures whole processes side by side, and prints the results as
//! Markdown tables.
//!
//! It needs flex, Bison, `cc` and Python. `cargo bench --bench compare -- tables` runs only one of
//! the [`PARTS`].

mod measure;
mod oberon;
mod queries;
mod slips;

use std::borrow::Borrow;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use measure::{Translator, measure, run};
use serde_json::Value;
use slips::Counts;

const NEATS: &str = env!("CARGO_BIN_EXE_neats");
const PASCAL: &str = "languages/pascal/ir.eag";
const OBERON: &str = "languages/oberon0/c.eag";
const OBERON_LINES: usize = 200_000;

const PHASES: [&str; 7] = ["load", "read", "parse", "check", "emit", "visit", "write"];

const USAGE_COLUMNS: [&str; 6] = [
    "Lines",
    "Translator",
    "Milliseconds",
    "Ratio",
    "Peak MB",
    "Ratio",
];

/// A small program for a shipped grammar. The paths are relative to `languages/`.
struct Sample {
    grammar: &'static str,
    input: &'static str,
    /// The value for `--in`, if the start symbol has an inherited attribute.
    inherited: Option<&'static str>,
}

impl Sample {
    const fn new(grammar: &'static str, input: &'static str) -> Self {
        Self { grammar, input, inherited: None }
    }
}

const SAMPLES: [Sample; 8] = [
    Sample::new("binary/binary.eag", "binary/samples/knuth.in"),
    Sample::new("ab/code.eag", "ab/samples/paper.ab"),
    Sample::new("pam/code.eag", "pam/samples/countdown.pam"),
    Sample {
        grammar: "tiny/tiny.eag",
        input: "tiny/samples/sum.tiny",
        inherited: Some("[num(1), bool(true)]"),
    },
    Sample::new("pascal/ir.eag", "pascal/samples/gcd.pas"),
    Sample::new("oberon0/c.eag", "oberon0/samples/queens.ob"),
    Sample::new("oberon0/pretty.eag", "oberon0/samples/queens.ob"),
    Sample::new("course-pascal/x86.eag", "course-pascal/samples/queens.pas"),
];

/// In this order, for a child's peak memory is never less than its parent's was.
const PARTS: [(&str, fn()); 3] = [
    ("tables", print_tables),
    ("translators", print_translators),
    ("slips", print_slips),
];

fn main() {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    fs::create_dir_all(scratch("")).expect("the folder is writable");
    for (name, print) in PARTS {
        if wanted.as_ref().is_none_or(|wanted| wanted == name) {
            print();
        }
    }
}

/// Compares `neats check` with Bison. Each is given the grammar in its own notation.
fn print_tables() {
    let columns = [
        "Rules",
        "States",
        "Tool",
        "Milliseconds",
        "Ratio",
        "Peak MB",
        "Ratio",
    ];
    print_heading("Building the tables", &columns);
    let [for_neats, for_bison, output] = ["queries.eag", "queries.y", "queries.c"].map(scratch);
    for statements in [4, 70, 700] {
        let grammar = queries::Grammar::new(statements);
        fs::write(&for_neats, grammar.for_neats()).expect("the folder is writable");
        fs::write(&for_bison, grammar.for_bison()).expect("the folder is writable");
        let bison = Translator::new("Bison", "bison", &["-o", &output.to_string_lossy()]);
        let neats = Translator::new("neats check", NEATS, &["check"]);

        let report = Command::new(NEATS)
            .args(["check", "--report", "json"])
            .arg(&for_neats)
            .output()
            .expect("the command starts");
        let report: Value = serde_json::from_slice(&report.stdout).expect("it prints a report");
        let size = [
            grammar.rules.len().to_string(),
            report["parser"]["states"].to_string(),
        ];
        print_ratios(&size, &[(&bison, &for_bison), (&neats, &for_neats)]);
    }
}

fn print_slips() {
    let columns = ["Language", "Slip", "Exactly one error", "Mean", "Most"];
    print_heading("Errors for one slip", &columns);
    for language in slips::LANGUAGES {
        let print = |slip: String, counts: &Counts| {
            print_row(&[
                language.name.to_owned(),
                slip,
                format!("{:.1}%", counts.share_of_one() * 100.0),
                format!("{:.2}", counts.mean()),
                counts.0.iter().max().unwrap_or(&0).to_string(),
            ]);
        };
        let mut all = Counts::default();
        for (slip, counts) in slips::SLIPS.iter().zip(language.count_errors(1000)) {
            print(format!("{slip:?}"), &counts);
            all.0.extend(counts.0);
        }
        print("All".to_owned(), &all);
    }
}

fn print_translators() {
    let pascal = [
        build_baseline(),
        Translator::new("neats run", NEATS, &["run", PASCAL]),
        build("pascal", PASCAL),
    ];
    let oberon = [
        Translator::new("neats run", NEATS, &["run", OBERON]),
        build("oberon", OBERON),
    ];
    let input = scratch("input");

    print_heading("The Pascal subset", &USAGE_COLUMNS);
    for lines in [10_000, 100_000, 1_000_000] {
        generate_pascal(lines, &input);
        print_usage(lines, &pascal, &input);
    }
    // The baseline has no `--stats`.
    print_phases(&pascal[1..], &input);

    print_small_programs();

    // A child's peak memory is never less than its parent's was, so the large text is made last.
    print_heading("Oberon-0 to C", &USAGE_COLUMNS);
    fs::write(&input, oberon::program(OBERON_LINES, 1)).expect("the folder is writable");
    print_usage(OBERON_LINES, &oberon, &input);
}

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("bench")
        .join(name)
}

fn build_baseline() -> Translator {
    let folder = scratch("");
    run(Command::new("sh").arg("benches/baseline/build").arg(folder));
    Translator::new("flex, Bison and C", scratch("baseline"), &[])
}

/// Builds a translator as its user would.
fn build(name: &str, grammar: &str) -> Translator {
    let folder = scratch(name);
    let target = scratch("target");
    run(Command::new(NEATS)
        .args(["build", grammar, "--runtime-path", "runtime", "--crate"])
        .arg(&folder));
    fs::copy("Cargo.lock", folder.join("Cargo.lock")).expect("the project has a lock file");
    run(Command::new(env!("CARGO"))
        .args(["build", "--release", "--quiet", "--target-dir"])
        .arg(&target)
        .current_dir(folder));
    Translator::new("built", target.join("release").join(name), &[])
}

fn generate_pascal(lines: usize, path: &Path) {
    let file = File::create(path).expect("the folder is writable");
    run(Command::new("python3")
        .args(["benches/baseline/generate", &lines.to_string()])
        .stdout(file));
}

/// Makes sure that every translator prints the same bytes as the first.
fn check_outputs_agree(translators: &[Translator], input: &Path) {
    for (index, translator) in translators.iter().enumerate() {
        let output = scratch(if index == 0 { "expected" } else { "found" });
        let file = File::create(&output).expect("the folder is writable");
        run(translator.command(input).stdout(file));
        run(Command::new("cmp").arg(scratch("expected")).arg(output));
    }
}

fn print_heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n");
    print_row(columns);
    println!("|{}", "---|".repeat(columns.len()));
}

fn print_row(cells: &[impl Borrow<str>]) {
    println!("| {} |", cells.join(" | "));
}

/// Prints a row of `USAGE_COLUMNS` for each translator.
fn print_usage(lines: usize, translators: &[Translator], input: &Path) {
    check_outputs_agree(translators, input);
    let jobs = Vec::from_iter(translators.iter().map(|translator| (translator, input)));
    print_ratios(&[lines.to_string()], &jobs);
}

/// Prints a row for each translator with its input. The ratios are to the first one.
fn print_ratios(first_cells: &[String], jobs: &[(&Translator, &Path)]) {
    let usages = measure(jobs);
    let first = &usages[0];
    for ((translator, _), usage) in jobs.iter().zip(&usages) {
        let cells = [
            translator.name.to_owned(),
            format!("{:.0}", usage.seconds * 1e3),
            format!("{:.2}", usage.seconds / first.seconds),
            format!("{:.0}", usage.megabytes),
            format!("{:.2}", usage.megabytes / first.megabytes),
        ];
        print_row(&[first_cells, &cells].concat());
    }
}

fn print_phases(translators: &[Translator], input: &Path) {
    let mut columns = vec!["Translator"];
    columns.extend(PHASES);
    print_heading("Milliseconds per phase on the largest input", &columns);
    for translator in translators {
        let statistics = translator.statistics(input);
        let mut cells = vec![translator.name.to_owned()];
        for phase in PHASES {
            cells.push(match statistics.seconds(phase) {
                Some(seconds) => format!("{:.0}", seconds * 1e3),
                None => String::new(),
            });
        }
        print_row(&cells);
    }
}

fn print_small_programs() {
    let columns = ["Grammar", "Milliseconds to load", "Start to finish"];
    print_heading("`neats run` on a small program", &columns);
    for sample in SAMPLES {
        let grammar = format!("languages/{}", sample.grammar);
        let input = Path::new("languages").join(sample.input);
        let mut arguments = vec!["run", &grammar];
        if let Some(value) = sample.inherited {
            arguments.extend(["--in", value]);
        }
        let translator = Translator::new("neats run", NEATS, &arguments);

        let statistics = translator.statistics(&input);
        let load_seconds = statistics.seconds("load").unwrap_or(f64::NAN);
        let total_seconds = measure(&[(&translator, &input)])[0].seconds;
        print_row(&[
            sample.grammar.to_owned(),
            format!("{:.1}", load_seconds * 1e3),
            format!("{:.1}", total_seconds * 1e3),
        ]);
    }
}
