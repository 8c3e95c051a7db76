//! Runs a program in the Pascal subset, and prints its global variables as they are at the end.
//!
//! ```text
//! cargo run --example run_pascal -- languages/pascal/samples/gcd.pas
//! ```
//!
//! This is the route of Watt and Madsen's section 5.4. The grammar, `languages/pascal/ir.eag`, does
//! the analysis: it checks the program and translates it to a sequence of output symbols. This
//! program does the synthesis: `generator` turns the symbols into code, and `machine` runs that.

// The modules have a folder, because Cargo takes each file beside this one for an example.
#[path = "run_pascal/code.rs"]
mod code;
#[path = "run_pascal/generator.rs"]
mod generator;
#[path = "run_pascal/machine.rs"]
mod machine;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use neats::{Source, Translator};

use self::code::{PROGRAM, Variable};
use self::generator::CodeGenerator;
use self::machine::execute;

const GRAMMAR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/languages/pascal/ir.eag");

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: run_pascal PROGRAM.pas");
        return ExitCode::from(2);
    };
    match run_file(Path::new(&path)) {
        Ok(variables) => {
            print!("{variables}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run_file(path: &Path) -> Result<String, Box<dyn Error>> {
    let (source, _warning) = Source::read(path).map_err(|error| error.message)?;
    run(&source)
}

/// Runs a program, and returns a line for each global variable in the order of their declarations.
fn run(source: &Source) -> Result<String, Box<dyn Error>> {
    let translator = Translator::load(GRAMMAR)?;
    let mut generator = CodeGenerator::new();
    translator.translate(source, &mut generator)?;
    let globals = execute(&generator.blocks)?;

    let mut lines = String::new();
    for Variable { name, .. } in &generator.blocks[PROGRAM].variables {
        lines += &format!("{name} = {}\n", globals[name].show());
    }
    Ok(lines)
}

/// Pops a stack that cannot be empty, because the grammar has checked the program.
fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("the output symbols are well formed")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(program: &str) -> String {
        run(&Source::new("test.pas", program)).unwrap_or_else(|error| error.to_string())
    }

    #[test]
    fn the_samples_compute_their_values() {
        let gcd = include_str!("../languages/pascal/samples/gcd.pas");
        assert_eq!(outcome(gcd), "result = 21\n");

        let parity = include_str!("../languages/pascal/samples/parity.pas");
        assert_eq!(outcome(parity), "ten = true\nseven = false\n");

        let triangle = include_str!("../languages/pascal/samples/triangle.pas");
        assert_eq!(
            outcome(triangle),
            "rows = [[1, 0, 0, 0, 0, 0], [1, 1, 0, 0, 0, 0], [1, 2, 1, 0, 0, 0], \
             [1, 3, 3, 1, 0, 0], [1, 4, 6, 4, 1, 0], [1, 5, 10, 10, 5, 1]]\nn = 6\n"
        );
    }

    #[test]
    fn a_value_parameter_is_a_copy_and_a_var_parameter_is_not() {
        let program = "var m: array [1..2] of array [0..1] of integer; seen: boolean;
            procedure p(copy: array [0..1] of integer; var same: array [0..1] of integer);
            var unused: integer;
            begin same[0] := 7; seen := copy[0] = 1; copy[1] := 9; m[1] := copy end;
            begin m[2][0] := 1; p(m[2], m[2]) end.";
        assert_eq!(outcome(program), "m = [[1, 9], [7, 0]]\nseen = true\n");
    }

    #[test]
    fn a_name_is_found_by_the_static_link() {
        let program = "var sum: integer;
            procedure outer(n: integer); var x: integer;
                procedure add(k: integer); var y: integer; begin sum := sum + sum + x end;
                procedure hide(k: integer); var x: integer; begin x := 100; add(0) end;
            begin x := n; if n <> 1 then outer(n - 1) else x := 1; hide(0) end;
            begin outer(3) end.";
        assert_eq!(outcome(program), "sum = 11\n");
    }

    #[test]
    fn faults_are_reported() {
        for (program, message) in [
            (
                "var a: array [1..3] of integer; begin a[4] := 0 end.",
                "the index 4 is out of the range 1..3",
            ),
            (
                "var n: integer; begin n := 1; while true do n := n + n end.",
                "integer overflow",
            ),
            (
                "var a: array [0..99999999999] of integer; begin a[0] := 0 end.",
                "`a` has more than",
            ),
            (
                "var n: integer; procedure p(k: integer); var j: integer; begin p(k) end; \
                 begin p(0) end.",
                "calls deep",
            ),
            ("var n: integer; begin m := 0 end.", "`m` is not declared"),
        ] {
            let outcome = outcome(program);
            assert!(outcome.contains(message), "{outcome}");
        }
    }
}
