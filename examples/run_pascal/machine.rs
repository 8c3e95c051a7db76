//! The stack machine that runs the code.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::code::{Block, Bounds, Instruction, Name, PROGRAM, Variable};
use crate::pop;

const MAX_CALL_DEPTH: usize = 100_000;
const MAX_ELEMENTS: usize = 1 << 24;

/// A variable or a part of one. A computed value is a variable that has no name.
///
/// A clone refers to the same cells, which is how a `var` parameter is passed.
#[derive(Clone)]
pub struct Place<'a> {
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

    pub fn show(&self) -> String {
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
pub fn execute(blocks: &[Block]) -> Result<HashMap<&Name, Place<'_>>, String> {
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
