//! The grammar that is analysed, and the names of its parts.

use neats_runtime::diagnostics::wording::shorten;
use neats_runtime::parse::Syntax;

use crate::flow::Flows;
use crate::model::*;

/// The input grammar, or one output grammar.
///
/// No input attribute needs an output attribute, so a cycle lies in one grammar. To an output grammar the
/// input grammar's attributes are constants.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub spec: &'a Specification,
    pub syntax: &'a Syntax,
    pub flows: &'a Flows,
    /// `None` for the input grammar, else the target of `flows`.
    pub output: Option<OutputId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    Inherited,
    Synthesized,
}

impl<'a> Subject<'a> {
    /// The input grammar, and then the target of the flows if they have one.
    pub fn all(
        spec: &'a Specification,
        syntax: &'a Syntax,
        flows: &'a Flows,
    ) -> impl Iterator<Item = Self> {
        [None]
            .into_iter()
            .chain(flows.target.map(Some))
            .map(move |output| Self { spec, syntax, flows, output })
    }

    /// Whether attributes may choose among readings. Only those of the input grammar do.
    pub fn has_readings(&self) -> bool {
        self.output.is_none() && self.syntax.table().has_conflicts()
    }

    /// The positions of a phrase in this grammar.
    pub fn positions(&self, phrase: NonterminalId, direction: Direction) -> &'a [Position] {
        let signature = match self.output {
            Some(output) => &self.spec.outputs[output].signatures[phrase],
            None => &self.spec.nonterminals[phrase].signature,
        };
        match direction {
            Direction::Inherited => &signature.inherited,
            Direction::Synthesized => &signature.synthesized,
        }
    }

    /// The number that the flows give to the first of those positions.
    pub fn first_position(&self, phrase: NonterminalId, direction: Direction) -> usize {
        self.output.map_or(0, |_| {
            Self { output: None, ..*self }
                .positions(phrase, direction)
                .len()
        })
    }

    pub fn title(&self) -> String {
        match self.output {
            Some(output) => format!("the output grammar `{}`", self.spec.outputs[output].name),
            None => "the input grammar".into(),
        }
    }

    pub fn symbol_name(&self, nonterminal: NonterminalId) -> String {
        self.spec.symbol_name(Symbol::Nonterminal(nonterminal))
    }

    /// `!scale`, or for a position without a name `!Integer`, or `!Integer#2` for the second of several.
    pub fn position_name(
        &self,
        phrase: NonterminalId,
        direction: Direction,
        index: usize,
    ) -> String {
        let positions = self.positions(phrase, direction);
        let name = |position: &Position| {
            position
                .name
                .clone()
                .unwrap_or_else(|| shorten(&self.spec.domains.show(position.domain), 60))
        };
        let (own, mark) = (
            name(&positions[index]),
            if direction == Direction::Inherited {
                '!'
            } else {
                '^'
            },
        );
        let alike =
            |positions: &[Position]| positions.iter().filter(|other| name(other) == own).count();
        match alike(positions) {
            1 => format!("{mark}{own}"),
            _ => format!("{mark}{own}#{}", alike(&positions[..=index])),
        }
    }
}
