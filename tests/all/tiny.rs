//! TINY's denotational semantics runs programs.

use crate::support::{Ran, neats, run};

const GRAMMAR: &str = "languages/tiny/tiny.eag";

fn tiny(program: &str, input: &str) -> Ran {
    let arguments = ["run", "--message-format", "short", GRAMMAR, "--in", input];
    run(neats().args(arguments), program)
}

#[test]
fn the_summing_program_of_the_paper() {
    let program =
        "x := read; sum := 0; while not x = true do sum := sum + x; x := read end; output sum";
    assert_eq!(
        tiny(program, "[num(1), num(2), num(3), bool(true)]").success(),
        "6\n"
    );
    assert_eq!(tiny(program, "[bool(true)]").success(), "0\n");
}

#[test]
fn a_condition_keeps_what_it_has_read() {
    let program = "while read do output 1 end; output read";
    assert_eq!(
        tiny(program, "[bool(true), bool(false), num(7)]").success(),
        "1\n7\n"
    );
}

#[test]
fn a_fault_counts_only_if_it_is_reached_and_is_reported_at_its_phrase() {
    assert_eq!(
        tiny("if false then output 1 + true else output 2 end", "[]").success(),
        "2\n"
    );
    for (program, place, message) in [
        (
            "output 1; output 2 + (1 + true)",
            "1:23",
            "`+` takes numbers",
        ),
        (
            "output true = (not 1)",
            "1:16",
            "`not` takes `true` or `false`",
        ),
        (
            "if 1 then x := 1 else x := 2 end",
            "1:4",
            "this is a number",
        ),
        (
            "while true do x := read end",
            "1:20",
            "there is no input left",
        ),
        ("x := 1; output y", "1:16", "`y` has no value yet"),
    ] {
        let Ran { status, stdout, stderr } = tiny(program, "[num(1)]");
        assert_eq!(status, 1, "{stderr}");
        assert_eq!(stdout, "", "{stderr}");
        assert_eq!(stderr.lines().count(), 1, "{stderr}");
        assert!(stderr.contains(&format!(":{place}: ")), "{stderr}");
        assert!(stderr.contains(message), "{stderr}");
    }
}

/// The most memory that a loop takes, in kilobytes. Its output is too long for a pipe, so the
/// process is still there to be measured when its first line arrives.
#[cfg(target_os = "linux")]
fn peak_memory(rounds: u32) -> u32 {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let program = format!(
        "i := 0; while not i = {rounds} do i := i + 1 end;
         j := 0; while not j = 30000 do j := j + 1; output i end"
    );
    let scratch = crate::support::folder(&[("loop.tiny", &program)]);
    let mut child = neats()
        .args(["run", GRAMMAR, "--in", "[]"])
        .arg(scratch.path().join("loop.tiny"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();

    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), rounds.to_string());
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    assert_eq!(lines.count(), 29_999);
    assert!(child.wait().unwrap().success());

    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap();
    peak.trim_end_matches("kB").trim().parse().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn a_longer_loop_takes_no_more_memory() {
    let short = peak_memory(300_000);
    let long = peak_memory(1_300_000);
    assert!(long < short + 8_000, "{short} kB, then {long} kB");
}
