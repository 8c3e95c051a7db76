//! Signatures with their positions in the order of writing, which is how rules fill them.

use crate::check::environment::Environment;
use crate::model::{Direction, Position, Signature};
use crate::sources::Span;
use crate::syntax::tree::{self};

/// The signature of a symbol. Unlike in the model, the two directions may be mixed.
#[derive(Clone, Default)]
pub struct WrittenSignature {
    /// The symbol's name in the declaration, or `None` if it has no declared signature.
    pub span: Option<Span>,
    pub positions: Vec<DirectedPosition>,
}

/// A position, and whether it is inherited or synthesized.
#[derive(Clone)]
pub struct DirectedPosition {
    pub direction: Direction,
    pub position: Position,
}

impl WrittenSignature {
    /// Resolves the domains in a declaration.
    pub(super) fn check(declared: &tree::Signature, env: &mut Environment) -> Self {
        let fields = declared.positions.iter().map(|position| &position.content);
        env.check_distinct("position", fields.filter_map(|field| field.name.as_ref()));

        let mut positions = Vec::new();
        for (index, written) in declared.positions.iter().enumerate() {
            let position = Position {
                name: written.content.name.as_ref().map(|name| name.text.clone()),
                domain: env.domain(&written.content.domain),
                written: index,
                span: written.span,
            };
            positions.push(DirectedPosition { direction: written.direction, position });
        }
        Self { span: Some(declared.name.span), positions }
    }

    pub fn directions(&self) -> impl Iterator<Item = Direction> {
        self.positions.iter().map(|position| position.direction)
    }

    /// The signature as the model has it, with the positions sorted by direction.
    pub(super) fn by_direction(&self) -> Signature {
        let mut signature = Signature::default();
        for DirectedPosition { direction, position } in &self.positions {
            match direction {
                Direction::Inherited => signature.inherited.push(position.clone()),
                Direction::Synthesized => signature.synthesized.push(position.clone()),
            }
        }
        signature
    }
}
