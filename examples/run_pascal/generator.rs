//! The sink that turns output symbols into code.

use neats::{Sink, Symbol, Value};

use crate::code::{Block, Bounds, Instruction, Name, Operator, PROGRAM, Type, Variable};
use crate::pop;

pub struct CodeGenerator {
    pub blocks: Vec<Block>,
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
    pub fn new() -> Self {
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
