//! The code of the stack machine: a block of instructions for the program and for each procedure.

use std::collections::HashMap;
use std::sync::Arc;

pub type Name = Arc<str>;

/// The index of the program's own block among all the blocks.
pub const PROGRAM: usize = 0;

/// The program, or a procedure.
#[derive(Default)]
pub struct Block {
    /// How many blocks enclose this one.
    pub depth: usize,
    /// The index of the block that declares this one.
    pub outer: usize,
    pub formals: Vec<Name>,
    pub variables: Vec<Variable>,
    /// The index of the block of each procedure that this block declares.
    pub procedures: HashMap<Name, usize>,
    pub code: Vec<Instruction>,
}

pub struct Variable {
    pub name: Name,
    pub ty: Type,
}

/// An integer, a Boolean, or an array of them with any number of dimensions.
pub struct Type {
    /// The bounds of each dimension, outermost first. A single value has none.
    pub dimensions: Vec<Bounds>,
    pub is_boolean: bool,
}

#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

/// Computes a result from two operands, or `None` if it overflows.
pub type Operator = fn(i64, i64) -> Option<i64>;

/// An instruction of the stack machine. A `depth` is that of the block that declares the name.
pub enum Instruction {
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
