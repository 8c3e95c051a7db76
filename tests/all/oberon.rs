//! Oberon-0: what its C does, what is rejected, and what the pretty-printer keeps. The samples in
//! `languages/oberon0/samples` have the messages.

#[path = "../../benches/oberon.rs"]
mod generator;

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use neats::Translator;

use crate::support::{Ran, accepts, files, folder, project, rejects, run};

static C: LazyLock<Translator> = LazyLock::new(|| load("c"));
static PRETTY: LazyLock<Translator> = LazyLock::new(|| load("pretty"));

fn load(name: &str) -> Translator {
    let translator = Translator::load(project(&format!("languages/oberon0/{name}.eag"))).unwrap();
    assert!(
        translator.warnings().is_empty(),
        "{:?}",
        translator.warnings()
    );
    translator
}

fn module(contents: &str) -> String {
    format!("MODULE M; {contents} END M.")
}

/// Translates a program, builds its C with every warning as an error, and runs that on each input.
#[track_caller]
fn execute<const N: usize>(program: &str, inputs: [&str; N]) -> [Ran; N] {
    let scratch = folder(&[("program.c", &accepts(&C, program))]);
    let flags = [
        "-std=c11",
        "-pedantic",
        "-Wall",
        "-Wextra",
        "-Werror",
        "program.c",
        "-o",
        "program",
    ];
    run(
        Command::new("cc").args(flags).current_dir(scratch.path()),
        "",
    )
    .success();
    inputs.map(|input| run(&mut Command::new(scratch.path().join("program")), input))
}

/// What a program prints, having checked that its pretty-printed text is stable and prints the same.
#[track_caller]
fn output_before_and_after_printing(program: &str, input: &str) -> String {
    let pretty = accepts(&PRETTY, program);
    assert_eq!(accepts(&PRETTY, &pretty), pretty);
    let [[before], [after]] = [program, &pretty].map(|text| execute(text, [input]));
    assert_eq!(before, after);
    before.success()
}

#[test]
fn the_samples_print_what_they_should_also_when_pretty_printed() {
    for expected in files("languages/oberon0/samples", "stdout") {
        let beside = |suffix| fs::read_to_string(expected.with_extension(suffix));
        let printed = output_before_and_after_printing(
            &beside("ob").unwrap(),
            &beside("stdin").unwrap_or_default(),
        );
        assert_eq!(printed, beside("stdout").unwrap(), "{}", expected.display());
    }
}

#[test]
fn generated_programs_have_their_size_and_run_alike_when_pretty_printed() {
    for seed in 0..3 {
        let program = generator::program(400, seed);
        assert!(
            (350..500).contains(&program.lines().count()),
            "{}",
            program.lines().count()
        );
        let procedures = program.matches("PROCEDURE P").count();
        assert_eq!(
            output_before_and_after_printing(&program, "")
                .lines()
                .count(),
            procedures
        );
    }
}

const LEAVES: [i32; 8] = [0, 1, -1, 2, 7, -7, i32::MAX, i32::MIN];

/// An expression over the names `v0` to `v7`, which hold `LEAVES`, and its value.
fn expression(random: &mut fastrand::Rng, depth: u32) -> (String, i32) {
    if depth == 0 || random.u8(..5) == 0 {
        let index = random.usize(..LEAVES.len());
        return (format!("v{index}"), LEAVES[index]);
    }
    let [(left, a), (right, b)] = [(); 2].map(|()| expression(random, depth - 1));
    let quotient = (f64::from(a) / f64::from(b)).floor() as i64 as i32;
    let (operator, value) = match random.u8(..if b == 0 { 4 } else { 8 }) {
        0 => return (format!("(-{left})"), a.wrapping_neg()),
        1 => ("+", a.wrapping_add(b)),
        2 => ("-", a.wrapping_sub(b)),
        3 => ("*", a.wrapping_mul(b)),
        4 | 5 => ("DIV", quotient),
        _ => ("MOD", a.wrapping_sub(quotient.wrapping_mul(b))),
    };
    (format!("({left} {operator} {right})"), value)
}

#[test]
fn random_expressions_have_their_value_whether_they_are_folded_or_not() {
    let (mut random, mut statements, mut expected) =
        (fastrand::Rng::with_seed(5), String::new(), String::new());
    for _ in 0..200 {
        let [(left, a), (right, b)] = [3, 1].map(|depth| expression(&mut random, depth));
        let (relation, holds) = [
            ("=", a == b),
            ("#", a != b),
            ("<", a < b),
            ("<=", a <= b),
            (">", a > b),
            (">=", a >= b),
        ][random.usize(..6)];
        let (connective, other) = (random.bool(), random.bool());
        let (word, holds) = if connective {
            ("&", holds && !other)
        } else {
            ("OR", holds || !other)
        };
        let condition = format!(
            "({left} {relation} {right}) {word} ~{}",
            other.to_string().to_uppercase()
        );
        statements += &format!("Write({left}); IF {condition} THEN Write(1) END; WriteLn;\n");
        expected += &format!(" {a}{}\n", if holds { " 1" } else { "" });
    }
    // The smallest integer cannot be written as one number.
    let written = LEAVES.map(|leaf| {
        if leaf < 0 {
            format!("{} - 1", leaf + 1)
        } else {
            leaf.to_string()
        }
    });
    let constants: String = written
        .iter()
        .enumerate()
        .map(|(index, n)| format!("v{index} = {n};"))
        .collect();
    let program = module(&format!(
        "PROCEDURE Folded; CONST {constants} BEGIN {statements} END Folded;
         PROCEDURE Computed(v0, v1, v2, v3, v4, v5, v6, v7: INTEGER); BEGIN {statements} END Computed;
         BEGIN Folded; Computed({})",
        written.join(", ")
    ));
    assert_eq!(
        output_before_and_after_printing(&program, ""),
        expected.repeat(2)
    );
}

#[test]
fn constants_are_folded_wherever_they_stand() {
    let c = accepts(
        &C,
        &module("CONST k = 3; VAR x: INTEGER; b: BOOLEAN; BEGIN x := x + (k + 1) * 5; b := k < 2"),
    );
    assert!(
        c.contains("x_ = add(x_, 20);") && c.contains("b_ = false;"),
        "{c}"
    );
}

#[test]
fn a_run_stops_at_a_bad_index_divisor_or_input() {
    let program = module(
        "VAR a: ARRAY 3 OF INTEGER; none: ARRAY 0 OF INTEGER; i: INTEGER;
         BEGIN Write(5); Read(i);
           a[i] := 6 DIV (i - 1);
           Write(6 MOD i);
           Write(none[i - 2])",
    );
    let ran = execute(&program, ["3", "-1", "1", "0", "2", "", "x", "2147483648"]);
    assert!(
        ran.iter()
            .all(|one| one.status == 1 && one.stdout.starts_with(" 5")),
        "{ran:?}"
    );
    let unreadable = "there is no INTEGER to read\n";
    assert_eq!(
        ran.map(|one| one.stderr),
        [
            "line 3: index out of range\n",
            "line 3: index out of range\n",
            "line 3: division by zero\n",
            "line 4: division by zero\n",
            "line 5: index out of range\n",
            unreadable,
            unreadable,
            unreadable
        ]
    );
}

#[test]
fn each_fault_is_one_error_at_its_place() {
    // `@` stands before the place.
    for contents in [
        "VAR x: INTEGER; @CONST",
        "VAR x: INTEGER; BEGIN x := @X",
        "VAR b: BOOLEAN; BEGIN b := 1 < 2 @< 3",
        "BEGIN CASE 1 OF @END",
        "CONST a = @b; b = 1;",
        "CONST c = 1; PROCEDURE P; CONST c = @c; END P;",
        "TYPE INTEGER = @INTEGER;",
        "TYPE T = RECORD next: ARRAY 1 OF @T END;",
        "TYPE T = INTEGER; PROCEDURE P; VAR a, T: @T; END P;",
        "CONST c = @-2147483647 - 2;",
        "CONST c = @(-2147483647 - 1) DIV (-1);",
        "CONST c = @1 + 2147483647 - 1;",
        "CONST c = @99999999999999999999; d = c;",
        "CONST c = @1 < 2;",
        "VAR n: INTEGER; a: ARRAY @n OF INTEGER; BEGIN a[5] := 1",
        "VAR a: ARRAY 0 OF INTEGER; BEGIN a[@0] := 1",
        "TYPE Half = ARRAY 2147483647 OF BOOLEAN; T = RECORD @a, b: Half END;",
        "VAR r, s: RECORD END; BEGIN @r := s",
        "TYPE A = RECORD END; B = RECORD END; VAR b: B; PROCEDURE P(VAR a: A); END P; BEGIN P(@b)",
        "PROCEDURE P(a: INTEGER; @a: BOOLEAN); END P;",
        "PROCEDURE P(a: @T); TYPE T = INTEGER; END P;",
        "PROCEDURE P; VAR x: INTEGER; END P; BEGIN @x := 1",
        "PROCEDURE P(VAR x: INTEGER); PROCEDURE Q; BEGIN FOR @x := 1 TO 2 DO END END Q; END P;",
        "PROCEDURE P; PROCEDURE Q; PROCEDURE R; BEGIN @P END R; END Q; END P;",
        "VAR x: INTEGER; BEGIN Read(@+x)",
        "VAR b: BOOLEAN; BEGIN Read(@b)",
        "BEGIN Write(+@TRUE)",
        "BEGIN @WriteLn(1)",
        "BEGIN @M",
    ] {
        let marked = module(contents);
        let found = rejects(&C, &marked.replace('@', ""));
        let place = format!("1:{} ", marked.find('@').unwrap() + 1);
        assert!(
            found.len() == 1 && found[0].starts_with(&place),
            "{marked}\n{found:?}"
        );
    }
}

/// Work that grew with the square of any of these would not end in the time of a test.
#[test]
fn long_lists_and_deep_nesting() {
    const MANY: usize = 20_000;
    let each = |item: &str| {
        (0..MANY)
            .map(|index| item.replace('%', &index.to_string()))
            .collect::<String>()
    };
    for contents in [
        format!(
            "CONST {} TYPE {} VAR {}",
            each("c% = %;"),
            each("t% = ARRAY c% OF INTEGER;"),
            each("v%: t%;")
        ),
        format!(
            "VAR {0} r: RECORD {0} last: INTEGER END; BEGIN {1}",
            each("v%,"),
            each("v%.v% := 1;")
        ),
        format!(
            "PROCEDURE P({} z: INTEGER); BEGIN P({} z) END P;",
            each("VAR a%: INTEGER;"),
            each("a%,")
        ),
        each("PROCEDURE P; VAR v%: INTEGER;") + &each("END P;"),
        format!(
            "VAR x: INTEGER; BEGIN {} x := {} x {}",
            each("IF x > % THEN "),
            each("x +"),
            each("END ")
        ),
        format!(
            "VAR x: INTEGER; BEGIN CASE x OF {} -1: END",
            each("%: x := % |")
        ),
    ] {
        let program = module(&contents);
        for translator in [&C, &PRETTY] {
            let growth = accepts(translator, &program).len() as f64 / program.len() as f64;
            assert!(
                (0.5..20.0).contains(&growth),
                "{growth} for {}",
                &program[..60]
            );
        }
    }
}
