//! PAM's code, run on its machine, computes the right answers.

use neats::{Errors, Options, Source, Translator, Value};

use crate::support::{accepts, project, rejects};

struct Pam {
    compiler: Translator,
    machine: Translator,
}

impl Pam {
    fn load() -> Self {
        let load = |name| Translator::load(project(&format!("languages/pam/{name}.eag"))).unwrap();
        Self { compiler: load("code"), machine: load("machine") }
    }

    /// Runs code on the machine, and returns the numbers that it writes.
    fn execute(&self, code: &str, input: &[i64]) -> Result<Vec<i64>, Errors> {
        let numbers = input.iter().copied().map(Value::Integer).collect();
        let mut options = Options::default();
        options.inherited.push(Value::Sequence(numbers));
        let source = Source::new("code", code);
        let printed = self.machine.translate_to_string_with(&source, &options)?;
        Ok(printed.lines().map(|line| line.parse().unwrap()).collect())
    }

    /// Compiles a program and runs its code.
    #[track_caller]
    fn run(&self, program: &str, input: &[i64]) -> Vec<i64> {
        self.execute(&accepts(&self.compiler, program), input)
            .unwrap()
    }
}

#[test]
fn the_three_programs_of_appendix_d() {
    let pam = Pam::load();
    let formula = "x := (x + y * z) + b * c";
    assert_eq!(pam.run(formula, &[]), [0; 0]);
    let program = format!("read x, y, z, b, c; {formula}; write x");
    assert_eq!(pam.run(&program, &[1, 2, 3, 4, 5]), [27]);

    let countdown = "read k; while k > 0 do k := k - 1 end; write k";
    assert_eq!([5, 0, -3].map(|k| pam.run(countdown, &[k])[0]), [0, 0, -3]);

    let pairs = "read x, y; while x <> 99 do ans := (x + 1) - (y / 2); write ans; read x, y end";
    assert_eq!(pam.run(pairs, &[10, 4, 1, 9, 99, 0]), [9, -2]);
}

#[test]
fn every_relation_jumps_on_the_right_signs() {
    let pam = Pam::load();
    for (relation, holds) in [
        ("=", [0, 1, 0]),
        ("<>", [1, 0, 1]),
        ("<", [1, 0, 0]),
        ("<=", [1, 1, 0]),
        ("=<", [1, 1, 0]),
        (">", [0, 0, 1]),
        (">=", [0, 1, 1]),
    ] {
        let program = format!(
            "to 3 do read a; if a + 1 {relation} 2 * 3 then r := 1 else r := 0 fi; write r end"
        );
        assert_eq!(pam.run(&program, &[4, 5, 6]), holds, "{relation}");
    }
}

#[test]
fn operators_group_to_the_left_and_names_do_not_collide_with_the_machines() {
    let program =
        "read J, T1, L1, halt; load := j - t1 - l1; lab := j / t1 / l1 * halt; write LOAD, lab";
    assert_eq!(Pam::load().run(program, &[100, 5, 2, -3]), [93, -30]);
}

#[test]
fn a_counted_loop_fixes_its_count_at_the_start() {
    let program = "read n; to n do n := n + 1; to 2 do count := count + 1 end end; write count";
    let pam = Pam::load();
    let counts = [3, 1, 0, -2].map(|n| pam.run(program, &[n])[0]);
    assert_eq!(counts, [6, 2, 0, 0]);
}

#[test]
fn faults_are_reported_at_their_instruction() {
    let pam = Pam::load();
    let fault = |code| {
        let errors = pam.execute(code, &[0]).unwrap_err();
        let last = errors.iter().last().unwrap();
        format!("{} {}", last.location().unwrap().line(), last.message)
    };
    assert_eq!(fault("GET x\nDIV x"), "2 division by zero");
    assert_eq!(
        fault("GET x\nGET y"),
        "2 there is no input left to read into `y`"
    );
    assert_eq!(fault("HALT\nJ L7"), "2 there is no label L7");
    assert_eq!(fault("L1 LAB\nL1 LAB"), "2 the label L1 stands twice");
    assert!(rejects(&pam.compiler, "x := -1")[0].starts_with("1:6 "));
}
