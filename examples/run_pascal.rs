//! Runs a program in the Pascal subset, and prints its global variables as they are at the end.
//!
//! ```text
//! cargo run --example run_pascal -- languages/pascal/samples/gcd.pas
//! ```
//!
//! This is the route of Watt and Madsen's section 5.4. The grammar, `languages/pascal/ir.eag`, does the
//! analysis, and the synthesis is ours: a [`Sink`] makes code of the output symbols, and a machine runs it.

use std::cell::Cell;
use std::collections::HashMap;
use std::error::Error;
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::Arc;

use neats::{Sink, Source, Symbol, Translator, Value};

const GRAMMAR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/languages/pascal/ir.eag");
const MOST_CALLS: usize = 100_000;
const MOST_CELLS: usize = 1 << 24;

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: run_pascal PROGRAM.pas");
        return ExitCode::from(2);
    };
    let source = Source::read(path).map_err(|error| error.message.into());
    match source.and_then(|(source, _)| run(&source)) {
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

/// One line for each global variable, in the order of their declarations.
fn run(source: &Source) -> Result<String, Box<dyn Error>> {
    let mut synthesis = Synthesis { blocks: vec![Block::default()], ..Synthesis::default() };
    Translator::load(GRAMMAR)?.translate(source, &mut synthesis)?;
    let globals = execute(&synthesis.blocks)?;
    let line = |(name, _): &(Name, Type)| format!("{name} = {}\n", globals[name].show());
    Ok(synthesis.blocks[0].variables.iter().map(line).collect())
}

// The synthesis: from output symbols to code

type Name = Arc<str>;

/// An array of any dimension, or with no bounds a single value.
struct Type {
    bounds: Vec<(i64, i64)>,
    is_boolean: bool,
}

/// The program, or a procedure.
#[derive(Default)]
struct Block {
    depth: usize,
    /// The number of the block that declares this one.
    outer: usize,
    formals: Vec<Name>,
    variables: Vec<(Name, Type)>,
    procedures: HashMap<Name, usize>,
    code: Vec<Instruction>,
}

enum Instruction {
    Number(i64),
    /// A variable, and the depth of its block.
    Variable(usize, Name),
    Index,
    Dyadic(fn(i64, i64) -> Option<i64>),
    Store,
    /// Replaces the top operand by a copy, for a value parameter.
    Copy,
    Call(usize, Name),
    Jump(usize),
    JumpUnless(usize),
}

#[derive(Default)]
struct Synthesis {
    blocks: Vec<Block>,
    current: usize,
    /// Where the open loops start, and where the jumps are that still lack a target.
    marks: Vec<usize>,
}

impl Sink for Synthesis {
    fn symbol(&mut self, symbol: Symbol<'_>) {
        let (word, values) = match symbol {
            Symbol::Terminal { name, values } => (name, values),
            Symbol::Text(text) => (text, &[][..]),
            _ => unreachable!("the specification has an output grammar"),
        };
        let next = self.blocks.len();
        let block = &mut self.blocks[self.current];
        match (word, values) {
            ("declare", [_, Value::Name(name), mode]) => match constructor(mode) {
                ("variable", [of]) => block.variables.push((name.clone(), Type::of(of))),
                _ => block.formals.push(name.clone()),
            },
            ("procedure", [_, Value::Name(name)]) => {
                block.procedures.insert(name.clone(), next);
                let inner = Block {
                    depth: block.depth + 1,
                    outer: self.current,
                    ..Block::default()
                };
                self.blocks.push(inner);
                self.current = next;
            }
            ("endprocedure", _) => self.current = block.outer,
            ("program" | "endprogram" | "if" | "varparameter", _) => {}
            ("while" | "then" | "do" | "else" | "fi" | "od", _) => self.bracket(word),
            _ => {
                let instruction = instruction(word, values, &mut block.code);
                block.code.push(instruction);
            }
        }
    }
}

impl Synthesis {
    /// The brackets of `if` and `while` become jumps. A forward one is completed when its target is reached.
    fn bracket(&mut self, word: &str) {
        let code = &mut self.blocks[self.current].code;
        let ends_a_part = matches!(word, "else" | "fi" | "od");
        let waiting = ends_a_part.then(|| self.marks.pop()).flatten();
        if matches!(word, "while" | "then" | "do" | "else") {
            self.marks.push(code.len());
        }
        match word {
            "then" | "do" => code.push(Instruction::JumpUnless(0)),
            "else" => code.push(Instruction::Jump(0)),
            "od" => code.extend(self.marks.pop().map(Instruction::Jump)),
            _ => {}
        }
        let here = code.len();
        if let Some(Instruction::Jump(target) | Instruction::JumpUnless(target)) =
            waiting.map(|at| &mut code[at])
        {
            *target = here;
        }
    }
}

fn instruction(word: &str, values: &[Value], code: &mut Vec<Instruction>) -> Instruction {
    match (word, values) {
        ("false" | "true", _) => Instruction::Number((word == "true").into()),
        ("number", [Value::Integer(number)]) => Instruction::Number(*number),
        ("name", [Value::Integer(depth), Value::Name(name)]) => {
            Instruction::Variable(*depth as usize, name.clone())
        }
        ("index", _) => Instruction::Index,
        ("store", _) => Instruction::Store,
        ("valueparameter", _) => Instruction::Copy,
        ("dyadic", [operator, ..]) => Instruction::Dyadic(match constructor(operator).0 {
            "plus" => i64::checked_add,
            "minus" => i64::checked_sub,
            "equal" => |a, b| Some((a == b).into()),
            _ => |a, b| Some((a != b).into()),
        }),
        // The name before `call` turns out to be a procedure's.
        ("call", _) if let Some(Instruction::Variable(depth, name)) = code.pop() => {
            Instruction::Call(depth, name)
        }
        _ => unreachable!("the grammar has no output symbol `{word}`"),
    }
}

fn constructor(value: &Value) -> (&str, &[Value]) {
    let Value::Constructor(name, arguments) = value else {
        unreachable!("`{value}` is not of a union")
    };
    (name, arguments)
}

impl Type {
    fn of(mut value: &Value) -> Self {
        let mut bounds = Vec::new();
        while let ("array", [Value::Integer(low), Value::Integer(high), element]) =
            constructor(value)
        {
            bounds.push((*low, *high));
            value = element;
        }
        Self { bounds, is_boolean: constructor(value).0 == "boolean" }
    }
}

// The machine

/// A variable or a part of one. A computed value is a variable that has no name.
#[derive(Clone)]
struct Place<'a> {
    cells: Rc<[Cell<i64>]>,
    start: usize,
    bounds: &'a [(i64, i64)],
    is_boolean: bool,
}

fn size(bounds: &[(i64, i64)]) -> usize {
    let length =
        |&(low, high): &(i64, i64)| usize::try_from((high - low).saturating_add(1)).unwrap_or(0);
    bounds.iter().map(length).fold(1, usize::saturating_mul)
}

impl<'a> Place<'a> {
    fn number(value: i64) -> Self {
        Self {
            cells: Rc::new([Cell::new(value)]),
            start: 0,
            bounds: &[],
            is_boolean: false,
        }
    }

    fn zeroed(name: &str, of: &'a Type) -> Result<Self, String> {
        if size(&of.bounds) > MOST_CELLS {
            return Err(format!("`{name}` has more than {MOST_CELLS} elements"));
        }
        let cells = vec![Cell::new(0); size(&of.bounds)].into();
        Ok(Self {
            cells,
            start: 0,
            bounds: &of.bounds,
            is_boolean: of.is_boolean,
        })
    }

    fn contents(&self) -> &[Cell<i64>] {
        &self.cells[self.start..][..size(self.bounds)]
    }

    fn value(&self) -> i64 {
        self.cells[self.start].get()
    }

    fn element(&self, index: i64) -> Result<Self, String> {
        let ((low, high), bounds) = (self.bounds[0], &self.bounds[1..]);
        if !(low..=high).contains(&index) {
            return Err(format!(
                "the index {index} is out of the range {low}..{high}"
            ));
        }
        Ok(Self {
            start: self.start + (index - low) as usize * size(bounds),
            bounds,
            ..self.clone()
        })
    }

    fn show(&self) -> String {
        match self.bounds.first() {
            None if self.is_boolean => (self.value() != 0).to_string(),
            None => self.value().to_string(),
            Some(&(low, high)) => {
                let elements = (low..=high)
                    .take(self.contents().len())
                    .flat_map(|index| self.element(index));
                format!(
                    "[{}]",
                    elements
                        .map(|element| element.show())
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
        }
    }
}

/// A call that has not returned.
struct Frame<'a> {
    block: &'a Block,
    /// The static link: the frame of the block that declares this one.
    outer: usize,
    variables: HashMap<&'a Name, Place<'a>>,
    next: usize,
}

impl<'a> Frame<'a> {
    fn enter(
        block: &'a Block,
        outer: usize,
        operands: &mut Vec<Place<'a>>,
    ) -> Result<Self, String> {
        let arguments = operands.drain(operands.len() - block.formals.len()..);
        let mut variables: HashMap<_, _> = block.formals.iter().zip(arguments).collect();
        for (name, of) in &block.variables {
            variables.insert(name, Place::zeroed(name, of)?);
        }
        Ok(Self { block, outer, variables, next: 0 })
    }
}

/// The frame that the running block sees at this depth.
fn visible(frames: &[Frame], depth: usize) -> usize {
    let mut frame = frames.len() - 1;
    while frames[frame].block.depth > depth {
        frame = frames[frame].outer;
    }
    frame
}

/// Runs the first block, and gives its variables.
fn execute(blocks: &[Block]) -> Result<HashMap<&Name, Place<'_>>, String> {
    fn pop<T>(stack: &mut Vec<T>) -> T {
        stack
            .pop()
            .expect("the grammar gives every instruction its operands")
    }
    let mut operands = Vec::new();
    let mut frames = vec![Frame::enter(&blocks[0], 0, &mut operands)?];
    loop {
        let top = frames.len() - 1;
        let Frame { block, next, .. } = frames[top];
        let Some(instruction) = block.code.get(next) else {
            let finished = pop(&mut frames);
            if frames.is_empty() {
                return Ok(finished.variables);
            }
            continue;
        };
        frames[top].next += 1;
        match instruction {
            Instruction::Number(number) => operands.push(Place::number(*number)),
            Instruction::Variable(depth, name) => {
                operands.push(frames[visible(&frames, *depth)].variables[name].clone());
            }
            Instruction::Index => {
                let (index, array) = (pop(&mut operands), pop(&mut operands));
                operands.push(array.element(index.value())?);
            }
            Instruction::Dyadic(operator) => {
                let (right, left) = (pop(&mut operands), pop(&mut operands));
                operands.push(Place::number(
                    operator(left.value(), right.value()).ok_or("integer overflow")?,
                ));
            }
            Instruction::Store => {
                let (from, to) = (pop(&mut operands), pop(&mut operands));
                to.contents()
                    .iter()
                    .zip(from.contents())
                    .for_each(|(to, from)| to.set(from.get()));
            }
            Instruction::Copy => {
                let original = pop(&mut operands);
                operands.push(Place { cells: original.contents().into(), start: 0, ..original });
            }
            Instruction::Call(_, name) if frames.len() > MOST_CALLS => {
                return Err(format!(
                    "`{name}` is called more than {MOST_CALLS} calls deep"
                ));
            }
            Instruction::Call(depth, name) => {
                let outer = visible(&frames, *depth);
                let callee = &blocks[frames[outer].block.procedures[name]];
                frames.push(Frame::enter(callee, outer, &mut operands)?);
            }
            Instruction::Jump(target) => frames[top].next = *target,
            Instruction::JumpUnless(target) => {
                if pop(&mut operands).value() == 0 {
                    frames[top].next = *target;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(program: &str) -> String {
        run(&Source::new("test.pas", program)).unwrap_or_else(|error| error.to_string())
    }

    #[test]
    fn the_samples_compute_their_values() {
        assert_eq!(
            outcome(include_str!("../languages/pascal/samples/gcd.pas")),
            "result = 21\n"
        );
        assert_eq!(
            outcome(include_str!("../languages/pascal/samples/parity.pas")),
            "ten = true\nseven = false\n"
        );
        assert_eq!(
            outcome(include_str!("../languages/pascal/samples/triangle.pas")),
            "rows = [[1, 0, 0, 0, 0, 0], [1, 1, 0, 0, 0, 0], [1, 2, 1, 0, 0, 0], [1, 3, 3, 1, 0, 0], \
             [1, 4, 6, 4, 1, 0], [1, 5, 10, 10, 5, 1]]\nn = 6\n"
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
                "var n: integer; procedure p(k: integer); var j: integer; begin p(k) end; begin p(0) end.",
                "calls deep",
            ),
            ("var n: integer; begin m := 0 end.", "`m` is not declared"),
        ] {
            assert!(outcome(program).contains(message), "{}", outcome(program));
        }
    }
}
