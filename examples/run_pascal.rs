//! Runs a program in the Pascal subset, and prints its global variables as they are at the end.
//!
//! ```text
//! cargo run --example run_pascal -- languages/pascal/samples/gcd.pas
//! ```
//!
//! This is the route of Watt and Madsen's section 5.4. The grammar, `languages/pascal/ir.eag`, does
//! the analysis: it checks the program and translates it to a sequence of output symbols. This file
//! does the synthesis: a [`Sink`] turns the symbols into code, and a stack machine runs that code.

use std::cell::Cell;
use std::collections::HashMap;
use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::Arc;

use neats::{Sink, Source, Symbol, Translator, Value};

const GRAMMAR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/languages/pascal/ir.eag");
const MAX_CALL_DEPTH: usize = 100_000;
const MAX_ELEMENTS: usize = 1 << 24;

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

// The code

type Name = Arc<str>;

/// The index of the program's own block among all the blocks.
const PROGRAM: usize = 0;

/// The program, or a procedure.
#[derive(Default)]
struct Block {
    /// How many blocks enclose this one.
    depth: usize,
    /// The index of the block that declares this one.
    outer: usize,
    formals: Vec<Name>,
    variables: Vec<Variable>,
    /// The index of the block of each procedure that this block declares.
    procedures: HashMap<Name, usize>,
    code: Vec<Instruction>,
}

struct Variable {
    name: Name,
    ty: Type,
}

/// An integer, a Boolean, or an array of them with any number of dimensions.
struct Type {
    /// The bounds of each dimension, outermost first. A single value has none.
    dimensions: Vec<Bounds>,
    is_boolean: bool,
}

#[derive(Clone, Copy)]
struct Bounds {
    low: i64,
    high: i64,
}

/// Computes a result from two operands, or `None` if it overflows.
type Operator = fn(i64, i64) -> Option<i64>;

/// An instruction of the stack machine. A `depth` is that of the block that declares the name.
enum Instruction {
    /// Pushes a number. `false` is 0 and `true` is 1.
    Number(i64),
    /// Pushes a variable.
    Variable { depth: usize, name: Name },
    /// Pops an index and an array, and pushes the element.
    Index,
    /// Pops two operands, and pushes the result.
    Dyadic(Operator),
    /// Pops a value and a variable, and assigns the value to the variable.
    Store,
    /// Replaces the top operand by a copy, for a value parameter.
    Copy,
    /// Pops the arguments of a procedure, and enters it.
    Call { depth: usize, name: Name },
    /// Continues at this address in the code of the block.
    Jump(usize),
    /// Pops a condition, and jumps if it is false.
    JumpUnless(usize),
}

// The synthesis: from output symbols to code

struct CodeGenerator {
    blocks: Vec<Block>,
    /// The index of the block whose symbols are arriving.
    current: usize,
    /// The address of the condition of each open loop, innermost last.
    loop_starts: Vec<usize>,
    /// The address of each forward jump that still lacks its target, innermost last.
    open_jumps: Vec<usize>,
}

impl Sink for CodeGenerator {
    fn symbol(&mut self, symbol: Symbol<'_>) {
        match symbol {
            Symbol::Terminal { name, values } => self.generate(name, values),
            Symbol::Text(text) => self.generate(text, &[]),
            _ => unreachable!("the specification has an output grammar"),
        }
    }
}

impl CodeGenerator {
    fn new() -> Self {
        Self {
            blocks: vec![Block::default()],
            current: PROGRAM,
            loop_starts: Vec::new(),
            open_jumps: Vec::new(),
        }
    }

    /// Handles one output symbol, given its name and the values of its attributes.
    fn generate(&mut self, symbol: &str, values: &[Value]) {
        match (symbol, values) {
            ("program" | "endprogram" | "if" | "varparameter", _) => {}

            // Declarations
            ("declare", [_, Value::Name(name), mode]) => self.declare(name.clone(), mode),
            ("procedure", [_, Value::Name(name)]) => self.begin_procedure(name.clone()),
            ("endprocedure", _) => self.current = self.block().outer,

            // Expressions
            ("false", _) => self.emit(Instruction::Number(0)),
            ("true", _) => self.emit(Instruction::Number(1)),
            ("number", [Value::Integer(number)]) => self.emit(Instruction::Number(*number)),
            ("name", [Value::Integer(depth), Value::Name(name)]) => {
                self.emit(Instruction::Variable { depth: *depth as usize, name: name.clone() });
            }
            ("index", _) => self.emit(Instruction::Index),
            ("dyadic", [value, ..]) => self.emit(Instruction::Dyadic(operator(value))),

            // Assignments and calls
            ("store", _) => self.emit(Instruction::Store),
            ("valueparameter", _) => self.emit(Instruction::Copy),
            ("call", _) => {
                // The name before `call` turns out to be that of a procedure.
                let Some(Instruction::Variable { depth, name }) = self.block().code.pop() else {
                    unreachable!("the grammar puts a name before `call`")
                };
                self.emit(Instruction::Call { depth, name });
            }

            // The symbols `if C then A else B fi` and `while C do A od` become jumps.
            ("then" | "do", _) => self.emit_forward_jump(Instruction::JumpUnless(0)),
            ("else", _) => {
                let jump_to_else = pop(&mut self.open_jumps);
                self.emit_forward_jump(Instruction::Jump(0));
                self.backpatch(jump_to_else);
            }
            ("fi", _) => {
                let jump_to_end = pop(&mut self.open_jumps);
                self.backpatch(jump_to_end);
            }
            ("while", _) => self.loop_starts.push(self.next_address()),
            ("od", _) => {
                let start = pop(&mut self.loop_starts);
                let jump_to_end = pop(&mut self.open_jumps);
                self.emit(Instruction::Jump(start));
                self.backpatch(jump_to_end);
            }

            _ => unreachable!("the grammar has no output symbol `{symbol}`"),
        }
    }

    fn block(&mut self) -> &mut Block {
        &mut self.blocks[self.current]
    }

    fn declare(&mut self, name: Name, mode: &Value) {
        let block = self.block();
        match constructor(mode) {
            ("variable", [ty]) => block.variables.push(Variable { name, ty: Type::new(ty) }),
            _ => block.formals.push(name),
        }
    }

    fn begin_procedure(&mut self, name: Name) {
        let index = self.blocks.len();
        let depth = self.block().depth + 1;
        let procedure = Block { depth, outer: self.current, ..Block::default() };
        self.block().procedures.insert(name, index);
        self.blocks.push(procedure);
        self.current = index;
    }

    fn next_address(&self) -> usize {
        self.blocks[self.current].code.len()
    }

    fn emit(&mut self, instruction: Instruction) {
        self.block().code.push(instruction);
    }

    /// Emits a jump whose target is a placeholder until `backpatch` replaces it.
    fn emit_forward_jump(&mut self, jump: Instruction) {
        self.open_jumps.push(self.next_address());
        self.emit(jump);
    }

    /// Makes the jump at `address` go to the next instruction that is emitted.
    fn backpatch(&mut self, address: usize) {
        let here = self.next_address();
        match &mut self.block().code[address] {
            Instruction::Jump(target) | Instruction::JumpUnless(target) => *target = here,
            _ => unreachable!("only jumps wait for a target"),
        }
    }
}

/// The name and the arguments of a value of a union, such as `array(1, 10, integer)`.
fn constructor(value: &Value) -> (&str, &[Value]) {
    let Value::Constructor(name, arguments) = value else {
        unreachable!("`{value}` is not of a union")
    };
    (name, arguments)
}

fn operator(value: &Value) -> Operator {
    let (name, _) = constructor(value);
    match name {
        "plus" => i64::checked_add,
        "minus" => i64::checked_sub,
        "equal" => |left, right| Some(i64::from(left == right)),
        _ => |left, right| Some(i64::from(left != right)),
    }
}

impl Type {
    fn new(mut value: &Value) -> Self {
        let mut dimensions = Vec::new();
        loop {
            match constructor(value) {
                ("array", [Value::Integer(low), Value::Integer(high), element]) => {
                    dimensions.push(Bounds { low: *low, high: *high });
                    value = element;
                }
                (name, _) => return Self { dimensions, is_boolean: name == "boolean" },
            }
        }
    }
}

/// Pops a stack that cannot be empty, because the grammar has checked the program.
fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("the output symbols are well formed")
}

// The machine

/// A variable or a part of one. A computed value is a variable that has no name.
///
/// A clone refers to the same cells, which is how a `var` parameter is passed.
#[derive(Clone)]
struct Place<'a> {
    /// The cells of the whole variable.
    cells: Rc<[Cell<i64>]>,
    /// The index of the first cell of this part.
    start: usize,
    dimensions: &'a [Bounds],
    is_boolean: bool,
}

/// How many cells a value with these dimensions takes.
fn cell_count(dimensions: &[Bounds]) -> usize {
    let mut count: usize = 1;
    for Bounds { low, high } in dimensions {
        // If the bounds are the wrong way round, the array is empty.
        let length = usize::try_from((high - low).saturating_add(1)).unwrap_or(0);
        count = count.saturating_mul(length);
    }
    count
}

impl<'a> Place<'a> {
    fn number(value: i64) -> Self {
        Self {
            cells: Rc::new([Cell::new(value)]),
            start: 0,
            dimensions: &[],
            is_boolean: false,
        }
    }

    /// Makes the cells for a variable, and sets them to zero.
    fn allocate(Variable { name, ty }: &'a Variable) -> Result<Self, String> {
        let count = cell_count(&ty.dimensions);
        if count > MAX_ELEMENTS {
            return Err(format!("`{name}` has more than {MAX_ELEMENTS} elements"));
        }
        Ok(Self {
            cells: vec![Cell::new(0); count].into(),
            start: 0,
            dimensions: &ty.dimensions,
            is_boolean: ty.is_boolean,
        })
    }

    fn contents(&self) -> &[Cell<i64>] {
        &self.cells[self.start..][..cell_count(self.dimensions)]
    }

    fn value(&self) -> i64 {
        self.cells[self.start].get()
    }

    /// A place with the same contents in cells of its own.
    fn copy(&self) -> Self {
        Self { cells: self.contents().into(), start: 0, ..*self }
    }

    fn assign(&self, source: &Place) {
        for (to, from) in self.contents().iter().zip(source.contents()) {
            to.set(from.get());
        }
    }

    fn element(&self, index: i64) -> Result<Self, String> {
        let Bounds { low, high } = self.dimensions[0];
        if !(low..=high).contains(&index) {
            let message = format!("the index {index} is out of the range {low}..{high}");
            return Err(message);
        }
        let dimensions = &self.dimensions[1..];
        let offset = (index - low) as usize * cell_count(dimensions);
        Ok(Self { start: self.start + offset, dimensions, ..self.clone() })
    }

    fn show(&self) -> String {
        match self.dimensions.first() {
            None if self.is_boolean => (self.value() != 0).to_string(),
            None => self.value().to_string(),
            // An array of empty arrays takes no cells, so `MAX_ELEMENTS` does not limit its length.
            Some(_) if self.contents().is_empty() => "[]".to_owned(),
            Some(bounds) => {
                let mut elements = Vec::new();
                for index in bounds.low..=bounds.high {
                    let element = self.element(index).expect("the index is within the bounds");
                    elements.push(element.show());
                }
                format!("[{}]", elements.join(", "))
            }
        }
    }
}

/// The state of a call that has not returned.
struct Frame<'a> {
    block: &'a Block,
    /// The index of the frame of the block that declares this one.
    static_link: usize,
    variables: HashMap<&'a Name, Place<'a>>,
    next_address: usize,
}

impl<'a> Frame<'a> {
    /// Makes the frame for a call of `block`, and takes its arguments off the operand stack.
    fn enter(
        block: &'a Block,
        static_link: usize,
        operands: &mut Vec<Place<'a>>,
    ) -> Result<Self, String> {
        let arguments = operands.drain(operands.len() - block.formals.len()..);
        let mut variables: HashMap<_, _> = block.formals.iter().zip(arguments).collect();
        for variable in &block.variables {
            variables.insert(&variable.name, Place::allocate(variable)?);
        }
        Ok(Self { block, static_link, variables, next_address: 0 })
    }
}

/// Follows the static links from the running block, and returns the index of the frame at `depth`.
fn enclosing_frame(frames: &[Frame], depth: usize) -> usize {
    let mut index = frames.len() - 1;
    while frames[index].block.depth > depth {
        index = frames[index].static_link;
    }
    index
}

/// Runs the program, and returns its global variables.
fn execute(blocks: &[Block]) -> Result<HashMap<&Name, Place<'_>>, String> {
    let mut operands = Vec::new();
    let mut frames = vec![Frame::enter(&blocks[PROGRAM], 0, &mut operands)?];
    loop {
        let top = frames.len() - 1;
        let Frame { block, next_address, .. } = frames[top];
        let Some(instruction) = block.code.get(next_address) else {
            // A block returns when it reaches the end of its code.
            let finished = pop(&mut frames);
            if frames.is_empty() {
                return Ok(finished.variables);
            }
            continue;
        };
        frames[top].next_address += 1;

        match instruction {
            Instruction::Number(number) => operands.push(Place::number(*number)),
            Instruction::Variable { depth, name } => {
                let frame = &frames[enclosing_frame(&frames, *depth)];
                operands.push(frame.variables[name].clone());
            }
            Instruction::Index => {
                let index = pop(&mut operands).value();
                let array = pop(&mut operands);
                operands.push(array.element(index)?);
            }
            Instruction::Dyadic(operator) => {
                let right = pop(&mut operands).value();
                let left = pop(&mut operands).value();
                let result = operator(left, right).ok_or("integer overflow")?;
                operands.push(Place::number(result));
            }
            Instruction::Store => {
                let source = pop(&mut operands);
                let target = pop(&mut operands);
                target.assign(&source);
            }
            Instruction::Copy => {
                let original = pop(&mut operands);
                operands.push(original.copy());
            }
            Instruction::Call { depth, name } => {
                if frames.len() > MAX_CALL_DEPTH {
                    let message =
                        format!("`{name}` is called more than {MAX_CALL_DEPTH} calls deep");
                    return Err(message);
                }
                let static_link = enclosing_frame(&frames, *depth);
                let callee = frames[static_link].block.procedures[name];
                frames.push(Frame::enter(&blocks[callee], static_link, &mut operands)?);
            }
            Instruction::Jump(target) => frames[top].next_address = *target,
            Instruction::JumpUnless(target) => {
                if pop(&mut operands).value() == 0 {
                    frames[top].next_address = *target;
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
