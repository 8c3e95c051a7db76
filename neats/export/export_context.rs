//! What the exports know of a specification before they translate its rules.

use index_vec::IndexVec;

use super::names::NameSpace;
use crate::flow::Flows;
use crate::lower::Emitters;
use crate::model::{
    Domain, NonterminalId, OutputGrammar, OutputTerminalId, Position, Role, Specification,
};

/// A specification with its flows, and what each nonterminal takes and gives.
pub struct ExportContext<'a> {
    pub spec: &'a Specification,
    pub flows: &'a Flows,
    pub positions: IndexVec<NonterminalId, PositionNames>,
    /// Whether the nonterminal's rules emit anything or test anything in the output grammar.
    pub gives_output: IndexVec<NonterminalId, bool>,
}

/// A name for each position of a nonterminal: its own, or else that of its domain, with a number
/// if need be.
pub struct PositionNames {
    pub inherited: Vec<String>,
    pub synthesized: Vec<String>,
}

impl<'a> ExportContext<'a> {
    pub fn new(spec: &'a Specification, flows: &'a Flows) -> Self {
        let mut positions = IndexVec::new();
        for signature in &flows.signatures {
            positions.push(PositionNames {
                inherited: distinct_names(spec, &signature.inherited),
                synthesized: distinct_names(spec, &signature.synthesized),
            });
        }

        let emitters = Emitters::new(spec, flows);
        let mut gives_output = IndexVec::new();
        for (id, nonterminal) in spec.nonterminals.iter_enumerated() {
            gives_output.push(match nonterminal.role {
                Role::Phrase => emitters.has_output(id),
                Role::Predicate => false,
                Role::OutputOnly(_) => true,
            });
        }

        Self { spec, flows, positions, gives_output }
    }

    /// The output grammar that is exported with the input grammar.
    pub fn output_grammar(&self) -> Option<&'a OutputGrammar> {
        self.flows.target.map(|target| &self.spec.outputs[target])
    }

    pub fn terminal_name(&self, terminal: OutputTerminalId) -> &'a str {
        self.output_grammar()
            .map_or("", |output| &output.terminals[terminal].name)
    }

    pub fn nonterminal_name(&self, nonterminal: NonterminalId) -> &'a str {
        &self.spec.nonterminals[nonterminal].name
    }

    /// What to call the slot for a nonterminal's output, if it gives any.
    pub fn output_name(&self, nonterminal: NonterminalId) -> Option<String> {
        if !self.gives_output[nonterminal] {
            return None;
        }
        Some(format!("{} output", self.nonterminal_name(nonterminal)))
    }
}

/// Names for the positions of one direction. They differ from those of the two functions that a
/// phrase may have besides its positions.
fn distinct_names(spec: &Specification, positions: &[Position]) -> Vec<String> {
    let mut names = NameSpace::new("", ["holds", "output"]);
    positions
        .iter()
        .map(|position| names.fresh(&position_name(spec, position)))
        .collect()
}

fn position_name(spec: &Specification, position: &Position) -> String {
    if let Some(name) = &position.name {
        return name.clone();
    }
    match spec.domains.all[position.domain] {
        Domain::Tuple(_) => "tuple".into(),
        Domain::Union(_) => "value".into(),
        Domain::Map { .. } => "map".into(),
        Domain::Sequence(_) => "sequence".into(),
        Domain::Function { .. } => "function".into(),
        // Any other domain is shown as one word.
        _ => spec.domains.show(position.domain).to_lowercase(),
    }
}
