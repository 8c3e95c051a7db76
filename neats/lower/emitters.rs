//! Which phrases have anything to emit, so that the walk of the output can pass the others by.
//!
//! ```text
//! output rule                    what the walk does there
//!
//! <a> ::= "text" <c>             runs code of its own
//! <b> ::= <a> <c>                goes straight on to <a>, since no <c> has output
//! <c> ::= <empty>                nothing
//! ```

use index_vec::{IndexVec, index_vec};

use crate::flow::{Alternative, Emit, Flow, Flows};
use crate::model::{NonterminalId, Production, ProductionId, Specification, Symbol};

/// The nonterminals whose phrases the walk of the output must enter.
pub(crate) struct Emitters {
    has_output: IndexVec<NonterminalId, bool>,
}

/// What the walk of the output does at a production.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Emission {
    Nothing,
    /// It only goes on to this child.
    Child(usize),
    /// It runs the production's own code.
    Own,
}

impl Emitters {
    /// Finds the least fixed point: a nonterminal has output if one of its productions has.
    pub fn new(spec: &Specification, flows: &Flows) -> Self {
        let mut users: IndexVec<NonterminalId, Vec<ProductionId>> =
            index_vec![Vec::new(); spec.nonterminals.len()];
        for (id, production) in spec.productions.iter_enumerated() {
            for symbol in &production.right {
                if let Symbol::Nonterminal(nonterminal) = *symbol {
                    users[nonterminal].push(id);
                }
            }
        }

        let mut emitters = Self { has_output: index_vec![false; spec.nonterminals.len()] };
        let mut pending: Vec<_> = spec.productions.indices().collect();
        while let Some(id) = pending.pop() {
            let production = &spec.productions[id];
            if !emitters.has_output[production.left]
                && emitters.emission(production, &flows.productions[id]) != Emission::Nothing
            {
                emitters.has_output[production.left] = true;
                pending.extend(&users[production.left]);
            }
        }
        emitters
    }

    /// Whether some phrase of the nonterminal gives output or has constraints in its output rules.
    pub fn has_output(&self, nonterminal: NonterminalId) -> bool {
        self.has_output[nonterminal]
    }

    /// Whether a symbol in one of the production's output rules may give output.
    pub(super) fn gives_output(&self, production: &Production, emit: &Emit) -> bool {
        if let Emit::Child(child) = *emit
            && let Symbol::Nonterminal(nonterminal) = production.right[child]
        {
            self.has_output[nonterminal]
        } else {
            true
        }
    }

    pub(super) fn emission(&self, production: &Production, flow: &Flow) -> Emission {
        let Some(emits) = common_output(flow) else {
            return Emission::Own;
        };
        let with_output: Vec<&Emit> = emits
            .iter()
            .filter(|emit| self.gives_output(production, emit))
            .collect();
        match with_output[..] {
            [] => Emission::Nothing,
            [Emit::Child(child)] => Emission::Child(*child),
            _ => Emission::Own,
        }
    }
}

/// What all the rules of a shape emit, if that is the same and nothing is to be chosen or tested.
pub(super) fn common_output(flow: &Flow) -> Option<&[Emit]> {
    let (first, others) = flow.input().alternatives.split_first()?;
    let output = unconditional_output(flow, first)?;
    for other in others {
        if unconditional_output(flow, other) != Some(output) {
            return None;
        }
    }
    Some(output)
}

/// What an input rule emits, unless it has several output rules or one with constraints.
fn unconditional_output<'a>(flow: &'a Flow, input_rule: &Alternative) -> Option<&'a [Emit]> {
    let Some(decision) = input_rule.output else {
        return Some(&[]);
    };
    match &flow.decisions[decision].alternatives[..] {
        [only] if only.constraints.is_empty() => Some(&only.emits),
        _ => None,
    }
}
