//! The Pascal of a first course: what its programs print, here and under Free Pascal.
//!
//! Its error messages are tested by the samples in `languages/course-pascal/samples/faulty`.

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use fastrand::Rng;
use neats::{Options, Source, Translator};

use crate::support::{Ran, accepts, files, folder, neats, project, rejects, run};

const SAMPLES: &str = "languages/course-pascal/samples";

static X86: LazyLock<Translator> = LazyLock::new(|| {
    let translator = Translator::load(project("languages/course-pascal/x86.eag")).unwrap();
    let warnings = translator.warnings();
    assert!(warnings.is_empty(), "{warnings:?}");
    translator
});

/// Compiles a program, checks that `cc` links it without a warning, and runs it on each input.
#[track_caller]
fn execute<const N: usize>(program: &str, inputs: [&str; N]) -> [Ran; N] {
    let scratch = folder(&[("program.s", &accepts(&X86, program))]);
    let mut cc = Command::new("cc");
    cc.args(["-pie", "program.s", "-o", "program"]);
    let linked = run(cc.current_dir(scratch.path()), "");
    assert_eq!((linked.status, &*linked.stderr), (0, ""));
    inputs.map(|input| run(&mut Command::new(scratch.path().join("program")), input))
}

#[track_caller]
fn output(program: &str) -> String {
    let [ran] = execute(program, [""]);
    ran.success()
}

#[track_caller]
fn free_pascal_output(program: &str, input: &str) -> String {
    let scratch = folder(&[("sample.pas", program)]);
    let mut fpc = Command::new("fpc");
    fpc.args(["-Mobjfpc", "sample.pas"]);
    run(fpc.current_dir(scratch.path()), "").success();
    run(&mut Command::new(scratch.path().join("sample")), input).success()
}

const LEAVES: [i32; 8] = [0, 1, -1, 2, -7, 46_341, i32::MAX, i32::MIN];

struct Expression {
    text: String,
    /// The value in 64 bits.
    value: i64,
}

/// An expression over the names `v0` to `v7`, which hold `LEAVES`.
fn random_expression(rng: &mut Rng, depth: u32) -> Expression {
    if depth == 0 || rng.u8(..5) == 0 {
        let index = rng.usize(..LEAVES.len());
        return Expression { text: format!("v{index}"), value: LEAVES[index].into() };
    }
    let Expression { text: left, value: a } = random_expression(rng, depth - 1);
    let Expression { text: right, value: b } = random_expression(rng, depth - 1);
    let binary = |operator| format!("({left} {operator} {right})");
    let (text, value) = match rng.u8(..12) {
        0 => (binary("+"), a.checked_add(b)),
        1 => (binary("-"), a.checked_sub(b)),
        2 => (binary("*"), a.checked_mul(b)),
        3 => (binary("div"), a.checked_div(b)),
        4 => (binary("mod"), a.checked_rem(b)),
        5 => (binary("and"), Some(a & b)),
        6 => (binary("xor"), Some(a ^ b)),
        7 => (format!("(-{left})"), a.checked_neg()),
        8 => (
            format!("kept({left} + v1)"),
            a.checked_add(1).map(|sum| (sum as i32).into()),
        ),
        9 => (
            format!("one(({left} < {right}) or odd({left}))"),
            Some((a < b || a % 2 != 0).into()),
        ),
        10 => (
            format!("one(({left} >= {right}) and not ({right} = 0))"),
            Some((a >= b && b != 0).into()),
        ),
        _ => (
            format!("one(({left} <= {right}) <> ({left} > 0))"),
            Some(((a <= b) != (a > 0)).into()),
        ),
    };
    match value {
        Some(value) => Expression { text, value },
        // The operation overflows or divides by zero, so its left operand takes its place.
        None => Expression { text: left, value: a },
    }
}

/// A program that prints random expressions, first over constants and then over variables.
struct RandomProgram {
    text: String,
    expected_output: String,
}

impl RandomProgram {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut statements = String::new();
        let mut values = String::new();
        for _ in 0..200 {
            let Expression { text, value } = random_expression(&mut rng, 3);
            statements += &format!("writeln({text});\n");
            values += &format!("{value}\n");
        }

        let mut constants = String::new();
        for (index, leaf) in LEAVES.iter().enumerate() {
            constants += &format!("v{index} = {leaf};");
        }
        let text = format!(
            "const {constants}
             function kept(n: integer): integer; begin kept := n end;
             function one(b: boolean): integer; begin if b then one := 1 else one := 0 end;
             procedure computed(v0, v1, v2, v3, v4, v5, v6, v7: integer); begin {statements} end;
             begin {statements} computed(v0, v1, v2, v3, v4, v5, v6, v7) end."
        );
        Self { text, expected_output: values.repeat(2) }
    }
}

/// Makes each function a test that is ignored on machines that cannot run the generated code.
macro_rules! on_x86_64 {
    ($($test:item)*) => {$(
        #[test]
        #[cfg_attr(
            not(all(target_arch = "x86_64", target_os = "linux")),
            ignore = "skipped: runs x86-64 Linux code"
        )]
        $test
    )*};
}

on_x86_64! {
    fn the_samples_print_what_is_stored() {
        run(neats().args(["test", "--execute", SAMPLES]), "").success();
    }

    fn random_expressions_have_their_value_whether_they_are_folded_or_not() {
        for program in (0..3).map(RandomProgram::new) {
            assert_eq!(output(&program.text), program.expected_output);
        }
    }

    fn a_run_time_error_gives_its_line_after_the_output_so_far() {
        let program = "var a: array [-2..2] of integer; p: ^integer; n: integer;
            function endless: integer; begin endless := endless() + 1 end;
            begin write('so far'); p := nil;
              read(n);
              if n = 99 then n := endless;
              a[n] := 1;
              n := 6 div n;
              n := 6 mod (n - 6);
              p^ := n
            end.";
        let cases = [
            ("x", 106, "4: the input has no integer here"),
            ("1,", 106, "4: the input has no integer here"),
            ("99", 202, "2: the stack is full: does a recursion never end?"),
            ("3", 201, "6: the index 3 is out of the range -2..2"),
            ("-3", 201, "6: the index -3 is out of the range -2..2"),
            ("0", 200, "7: division by zero"),
            ("1", 200, "8: division by zero"),
            ("2", 216, "9: this pointer is nil"),
        ];
        let inputs = cases.map(|(input, _, _)| input);
        let expected = cases.map(|(_, status, message)| Ran {
            status,
            stdout: "so far".into(),
            stderr: format!("Run-time error in line {message}\n"),
        });
        assert_eq!(execute(program, inputs), expected);
    }

    fn every_character_of_a_string_stays_data() {
        let ascii: String = (1..128)
            .filter(|&code| code != b'\n' && code != b'\r')
            .map(char::from)
            .collect();
        let escaped = ascii.replace('\'', "''");
        let program = format!("begin write('{escaped}é€😀'#10#13#0'1') end.");
        assert_eq!(output(&program), format!("{ascii}é€😀\n\r\x001"));
    }

    fn names_do_not_clash_with_the_assembler_or_c() {
        let program = "var rax, frame, stdout, runtime, _: integer;
            function main(frame, result_: integer): integer; begin main := frame - result_ end;
            procedure printf; var printf_, frame: char; begin frame := 'f'; write(frame) end;
            begin rax := 5; frame := 3; stdout := 1; _ := 2;
              printf; write(main(rax, frame) + stdout + _) end.";
        assert_eq!(output(program), "f5");
    }

    fn a_routine_may_have_more_variables_than_the_system_stack_holds() {
        let program = "type big = array [1..5000000] of integer; var a: big;
            function last(copy: big): integer; var own: big;
            begin own := copy; last := own[5000000] end;
            begin a[5000000] := 7; write(last(a)) end.";
        assert_eq!(output(program), "7");
    }
}

#[test]
#[ignore = "needs fpc"]
fn free_pascal_prints_what_is_stored() {
    for path in files(SAMPLES, "stdout") {
        let read = |extension| fs::read_to_string(path.with_extension(extension));
        let program = read("pas").unwrap();
        let input = read("stdin").unwrap_or_default();
        let printed = free_pascal_output(&program, &input);
        assert_eq!(printed, read("stdout").unwrap(), "{}", path.display());
    }
}

#[test]
#[ignore = "needs fpc"]
fn free_pascal_gives_random_expressions_the_same_values() {
    for program in (0..3).map(RandomProgram::new) {
        let printed = free_pascal_output(&program.text, "");
        assert_eq!(printed, program.expected_output);
    }
}

#[test]
fn variables_that_no_linker_could_place_are_refused() {
    let half = "array [1..600000000] of char";
    let program = format!("var a: {half};\nb: {half};\nc: char; begin end.");
    assert_eq!(
        rejects(&X86, &program),
        ["2:1 the variables of this block need more than 1 GiB"]
    );
}

#[test]
fn the_labels_of_a_case_are_not_compared_in_pairs() {
    const LABELS: usize = 10_000;
    let mut options = Options::default();
    options.max_calls = 400 * LABELS as u64;

    let orders: [fn(usize) -> usize; 3] = [|n| n, |n| LABELS - n, |n| n * 7919 % LABELS];
    for order in orders {
        let arm = |n| format!("{}..{}: ;\n", 3 * order(n), 3 * order(n) + 1);
        let arms: String = (0..LABELS).map(arm).collect();
        let translate = |last_label| {
            let program = format!("var n: integer; begin case n of {arms} {last_label}: end end.");
            X86.translate_to_string_with(&Source::new("input", program), &options)
        };

        assert!(translate("15002").is_ok());
        for taken in ["15001", "15002..15003", "-5..40000"] {
            let found = translate(taken).unwrap_err();
            let expected = "a value here already has a label in this `case`";
            assert_eq!(found[0].message, expected);
        }
    }
}

/// A constraint without an `otherwise` would be worded with the grammar's own values.
#[test]
fn no_misuse_of_a_name_shows_the_grammar() {
    let declarations = "const k = 1;
        type t = (red, green); v = array [1..2] of char; r = record f: v end;
        var n: integer; c: char; s: string; a: v; w: r; p: ^r;
        procedure q; begin end; function g(var x: v): r; begin end;";
    let operands = "k t red n c s a w p q g g(a) nil input write eof 'ab' w.f[1] p^ low(t) exit";
    // Each operand is tried in each of these statements, in place of the `@`.
    let templates = [
        "@",
        "@ := 1",
        "n := @",
        "a := @",
        "p := @",
        "@(1)",
        "n := @[1]",
        "c := a[@]",
        "a := @.f",
        "w := @^",
        "g(@)",
        "write(@, -@, not @)",
        "write(@:@)",
        "write(@ + @, @ = @, @ < n, @ and @)",
        "write(@ in [1], n in [@])",
        "write(ord(@), high(@), length(@), t(@))",
        "read(@); inc(@); new(@); dispose(@)",
        "if @ then",
        "for @ := 1 to 2 do",
        "for n := @ to 2 do",
        "case @ of 1: end",
        "case n of @: end",
        "with @ do",
    ];
    let built_in_wordings = [
        "ordinal(",
        "does not hold",
        "not expected here",
        "no defined value",
        "no rule",
    ];
    let mut rejected = 0;
    for operand in operands.split(' ') {
        for template in templates {
            let statement = template.replace('@', operand);
            let program = format!("{declarations} begin {statement} end.");
            let Err(errors) = X86.translate_to_string(&Source::new("input", &*program)) else {
                continue;
            };
            rejected += 1;
            for error in errors.iter() {
                let message = &error.message;
                for wording in built_in_wordings {
                    assert!(
                        !message.contains(wording),
                        "{template}, {operand}: {message}"
                    );
                }
            }
        }
    }
    assert!(rejected > 100, "{rejected} rejected");
}
