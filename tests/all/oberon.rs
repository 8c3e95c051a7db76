//! Oberon-0: what its C does, what is rejected, and what the pretty-printer keeps.
//!
//! Its error messages are tested by the samples in `languages/oberon0/samples`.

#[path = "../../benches/oberon.rs"]
mod generator;

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use fastrand::Rng;
use neats::Translator;

use crate::support::{Ran, accepts, files, folder, project, rejects, run};

static C: LazyLock<Translator> = LazyLock::new(|| load("c"));
static PRETTY: LazyLock<Translator> = LazyLock::new(|| load("pretty"));

fn load(name: &str) -> Translator {
    let translator = Translator::load(project(&format!("languages/oberon0/{name}.eag"))).unwrap();
    let warnings = translator.warnings();
    assert!(warnings.is_empty(), "{warnings:?}");
    translator
}

fn module(contents: &str) -> String {
    format!("MODULE M; {contents} END M.")
}

/// Translates a program, builds its C with every warning as an error, and runs that on each input.
#[track_caller]
fn execute<const N: usize>(program: &str, inputs: [&str; N]) -> [Ran; N] {
    let scratch = folder(&[("program.c", &accepts(&C, program))]);
    let mut cc = Command::new("cc");
    cc.args(["-std=c11", "-pedantic", "-Wall", "-Wextra", "-Werror"]);
    cc.args(["program.c", "-o", "program"]);
    run(cc.current_dir(scratch.path()), "").success();
    inputs.map(|input| run(&mut Command::new(scratch.path().join("program")), input))
}

/// What a program prints. This also checks that its pretty-printed text prints the same, and that
/// pretty-printing that text again does not change it.
#[track_caller]
fn output_before_and_after_printing(program: &str, input: &str) -> String {
    let pretty = accepts(&PRETTY, program);
    assert_eq!(accepts(&PRETTY, &pretty), pretty);
    let [before] = execute(program, [input]);
    let [after] = execute(&pretty, [input]);
    assert_eq!(before, after);
    before.success()
}

#[test]
fn the_samples_print_what_they_should_also_when_pretty_printed() {
    for path in files("languages/oberon0/samples", "stdout") {
        let read = |extension| fs::read_to_string(path.with_extension(extension));
        let program = read("ob").unwrap();
        let input = read("stdin").unwrap_or_default();
        let printed = output_before_and_after_printing(&program, &input);
        assert_eq!(printed, read("stdout").unwrap(), "{}", path.display());
    }
}

#[test]
fn generated_programs_have_their_size_and_run_alike_when_pretty_printed() {
    for seed in 0..3 {
        let program = generator::program(400, seed);
        let lines = program.lines().count();
        assert!((350..500).contains(&lines), "{lines}");

        let procedures = program.matches("PROCEDURE P").count();
        let printed = output_before_and_after_printing(&program, "");
        assert_eq!(printed.lines().count(), procedures);
    }
}

const LEAVES: [i32; 8] = [0, 1, -1, 2, 7, -7, i32::MAX, i32::MIN];

struct Expression<T> {
    text: String,
    value: T,
}

/// An integer expression over the names `v0` to `v7`, which hold `LEAVES`.
fn random_expression(rng: &mut Rng, depth: u32) -> Expression<i32> {
    if depth == 0 || rng.u8(..5) == 0 {
        let index = rng.usize(..LEAVES.len());
        return Expression { text: format!("v{index}"), value: LEAVES[index] };
    }
    let Expression { text: left, value: a } = random_expression(rng, depth - 1);
    let Expression { text: right, value: b } = random_expression(rng, depth - 1);
    // `DIV` rounds down. The cast through `i64` makes the one quotient that is too large wrap.
    let quotient = (f64::from(a) / f64::from(b)).floor() as i64 as i32;
    // The last four choices divide by `b`.
    let choices = if b == 0 { 4 } else { 8 };
    let (operator, value) = match rng.u8(..choices) {
        0 => return Expression { text: format!("(-{left})"), value: a.wrapping_neg() },
        1 => ("+", a.wrapping_add(b)),
        2 => ("-", a.wrapping_sub(b)),
        3 => ("*", a.wrapping_mul(b)),
        4 | 5 => ("DIV", quotient),
        _ => ("MOD", a.wrapping_sub(quotient.wrapping_mul(b))),
    };
    Expression { text: format!("({left} {operator} {right})"), value }
}

/// A comparison of two expressions, joined by `&` or `OR` to a negated Boolean constant.
fn random_condition(
    rng: &mut Rng,
    left: &Expression<i32>,
    right: &Expression<i32>,
) -> Expression<bool> {
    let (relation, holds) = match rng.usize(..6) {
        0 => ("=", left.value == right.value),
        1 => ("#", left.value != right.value),
        2 => ("<", left.value < right.value),
        3 => ("<=", left.value <= right.value),
        4 => (">", left.value > right.value),
        _ => (">=", left.value >= right.value),
    };
    let comparison = format!("({} {relation} {})", left.text, right.text);

    let is_conjunction = rng.bool();
    let constant = rng.bool();
    let (connective, value) = if is_conjunction {
        ("&", holds && !constant)
    } else {
        ("OR", holds || !constant)
    };
    let constant_name = if constant { "TRUE" } else { "FALSE" };
    let text = format!("{comparison} {connective} ~{constant_name}");
    Expression { text, value }
}

/// A constant expression for an integer. The smallest one cannot be written as a single number.
fn constant_expression(value: i32) -> String {
    if value < 0 {
        format!("{} - 1", value + 1)
    } else {
        value.to_string()
    }
}

#[test]
fn random_expressions_have_their_value_whether_they_are_folded_or_not() {
    let mut rng = Rng::with_seed(5);
    let mut statements = String::new();
    let mut expected = String::new();
    for _ in 0..200 {
        let left = random_expression(&mut rng, 3);
        let right = random_expression(&mut rng, 1);
        let condition = random_condition(&mut rng, &left, &right);
        statements += &format!(
            "Write({}); IF {} THEN Write(1) END; WriteLn;\n",
            left.text, condition.text
        );
        expected += &format!(" {}", left.value);
        expected += if condition.value { " 1\n" } else { "\n" };
    }

    let leaves = LEAVES.map(constant_expression);
    let mut constants = String::new();
    for (index, leaf) in leaves.iter().enumerate() {
        constants += &format!("v{index} = {leaf};");
    }
    let arguments = leaves.join(", ");
    let program = module(&format!(
        "PROCEDURE Folded; CONST {constants} BEGIN {statements} END Folded;
         PROCEDURE Computed(v0, v1, v2, v3, v4, v5, v6, v7: INTEGER); \
         BEGIN {statements} END Computed;
         BEGIN Folded; Computed({arguments})"
    ));
    let printed = output_before_and_after_printing(&program, "");
    assert_eq!(printed, expected.repeat(2));
}

#[test]
fn constants_are_folded_wherever_they_stand() {
    let program =
        module("CONST k = 3; VAR x: INTEGER; b: BOOLEAN; BEGIN x := x + (k + 1) * 5; b := k < 2");
    let code = accepts(&C, &program);
    assert!(code.contains("x_ = add(x_, 20);"), "{code}");
    assert!(code.contains("b_ = false;"), "{code}");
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
    let runs = execute(&program, ["3", "-1", "1", "0", "2", "", "x", "2147483648"]);
    for ran in &runs {
        assert_eq!(ran.status, 1, "{ran:?}");
        assert!(ran.stdout.starts_with(" 5"), "{ran:?}");
    }
    let unreadable = "there is no INTEGER to read\n";
    assert_eq!(
        runs.map(|ran| ran.stderr),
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
    // The `@` marks the place at which the error must point.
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
        assert_eq!(found.len(), 1, "{marked}\n{found:?}");
        assert!(found[0].starts_with(&place), "{marked}\n{found:?}");
    }
}

/// Many copies of a text, each with its own number in place of every `%`.
fn many(template: &str) -> String {
    (0..20_000)
        .map(|index| template.replace('%', &index.to_string()))
        .collect()
}

/// Work that grew with the square of any of these would not end in the time of a test.
#[test]
fn long_lists_and_deep_nesting() {
    let declarations = format!(
        "CONST {} TYPE {} VAR {}",
        many("c% = %;"),
        many("t% = ARRAY c% OF INTEGER;"),
        many("v%: t%;")
    );
    let fields = format!(
        "VAR {0} r: RECORD {0} last: INTEGER END; BEGIN {1}",
        many("v%,"),
        many("v%.v% := 1;")
    );
    let parameters = format!(
        "PROCEDURE P({} z: INTEGER); BEGIN P({} z) END P;",
        many("VAR a%: INTEGER;"),
        many("a%,")
    );
    let procedures = many("PROCEDURE P; VAR v%: INTEGER;") + &many("END P;");
    let ifs = format!(
        "VAR x: INTEGER; BEGIN {} x := {} x {}",
        many("IF x > % THEN "),
        many("x +"),
        many("END ")
    );
    let cases = format!(
        "VAR x: INTEGER; BEGIN CASE x OF {} -1: END",
        many("%: x := % |")
    );

    for contents in [declarations, fields, parameters, procedures, ifs, cases] {
        let program = module(&contents);
        let beginning = &program[..60];
        for translator in [&C, &PRETTY] {
            let growth = accepts(translator, &program).len() as f64 / program.len() as f64;
            assert!((0.5..20.0).contains(&growth), "{growth} for {beginning}");
        }
    }
}
