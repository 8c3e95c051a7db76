//! The grammar that is analysed, and the names of its parts.

use neats_runtime::diagnostics::wording::shorten;
use neats_runtime::parse::Syntax;

use crate::flow::Flows;
use crate::model::{Direction, NonterminalId, OutputId, Position, Specification, Symbol};

/// The most characters of a domain that are shown as the name of a position.
const MAX_DOMAIN_CHARACTERS: usize = 60;

/// The grammar that is analysed: the input grammar, or one output grammar.
///
/// No input attribute needs an output attribute, so a cycle lies within one grammar. To an output
/// grammar, the attributes of the input grammar are constants.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub spec: &'a Specification,
    pub syntax: &'a Syntax,
    pub flows: &'a Flows,
    /// The target of `flows`, or `None` for the input grammar.
    pub output: Option<OutputId>,
}

impl<'a> Subject<'a> {
    /// The target of the flows, or the input grammar if they have none.
    pub fn new(spec: &'a Specification, syntax: &'a Syntax, flows: &'a Flows) -> Self {
        Self { spec, syntax, flows, output: flows.target }
    }

    /// The input grammar of the same flows.
    pub fn input_grammar(&self) -> Self {
        Self { output: None, ..*self }
    }

    /// Whether attributes may choose among the readings of an ambiguous phrase. Only those of the
    /// input grammar do.
    pub fn has_readings(&self) -> bool {
        self.output.is_none() && self.syntax.table().has_conflicts()
    }

    /// The positions that a phrase has in this grammar.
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

    /// The number that the flows give to a symbol's first position in this grammar. They number the
    /// positions of an output grammar after those of the input grammar.
    pub fn first_position(&self, symbol: Symbol, direction: Direction) -> usize {
        match symbol {
            Symbol::Nonterminal(phrase) if self.output.is_some() => {
                self.input_grammar().positions(phrase, direction).len()
            }
            Symbol::Nonterminal(_) | Symbol::Terminal(_) => 0,
        }
    }

    /// What messages call this grammar.
    pub fn title(&self) -> String {
        match self.output {
            Some(output) => format!("the output grammar `{}`", self.spec.outputs[output].name),
            None => "the input grammar".into(),
        }
    }

    /// A nonterminal as the notation writes it, such as `<bits>`.
    pub fn symbol_name(&self, nonterminal: NonterminalId) -> String {
        self.spec.symbol_name(Symbol::Nonterminal(nonterminal))
    }

    /// What messages call a position: `!scale`, or `!Integer` if it has no name, or `!Integer#2` if
    /// it is the second of several that would be called the same.
    pub fn position_name(
        &self,
        phrase: NonterminalId,
        direction: Direction,
        index: usize,
    ) -> String {
        let positions = self.positions(phrase, direction);
        let sign = direction.sign();
        let name = self.name_or_domain(&positions[index]);

        let has_same_name = |other: &&Position| self.name_or_domain(other) == name;
        if positions.iter().filter(has_same_name).count() == 1 {
            return format!("{sign}{name}");
        }
        let number = positions[..=index].iter().filter(has_same_name).count();
        format!("{sign}{name}#{number}")
    }

    fn name_or_domain(&self, position: &Position) -> String {
        match &position.name {
            Some(name) => name.clone(),
            None => shorten(
                &self.spec.domains.show(position.domain),
                MAX_DOMAIN_CHARACTERS,
            ),
        }
    }
}
