//! Which phrases have anything to emit, so that the walk of the output can pass the others by.

use index_vec::IndexVec;

use crate::check::flow::{Emit, Flow, Flows};
use crate::model::{NonterminalId, Production, Specification, Symbol};

pub(crate) struct Voices {
    /// Whether some phrase of the nonterminal gives output or has constraints in its output rules.
    pub audible: IndexVec<NonterminalId, bool>,
}

/// What walking the output does at a production.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Voice {
    Silent,
    /// Nothing but go on to this child.
    Child(usize),
    Own,
}

impl Voices {
    pub fn new(spec: &Specification, flows: &Flows) -> Self {
        let mut voices = Self { audible: IndexVec::from_vec(vec![false; spec.nonterminals.len()]) };
        let mut users: IndexVec<NonterminalId, Vec<_>> =
            spec.nonterminals.iter().map(|_| Vec::new()).collect();
        for (id, production) in spec.productions.iter_enumerated() {
            for symbol in &production.right {
                if let Symbol::Nonterminal(nonterminal) = *symbol {
                    users[nonterminal].push(id);
                }
            }
        }
        let mut pending: Vec<_> = spec.productions.indices().collect();
        while let Some(id) = pending.pop() {
            let production = &spec.productions[id];
            if !voices.audible[production.left]
                && voices.of(production, &flows.productions[id]) != Voice::Silent
            {
                voices.audible[production.left] = true;
                pending.extend(&users[production.left]);
            }
        }
        voices
    }

    pub fn is_ever_audible(&self, nonterminal: NonterminalId) -> bool {
        self.audible[nonterminal]
    }

    pub fn is_audible(&self, production: &Production, emit: &Emit) -> bool {
        !matches!(emit, Emit::Child(child) if matches!(production.right[*child], Symbol::Nonterminal(id) if !self.audible[id]))
    }

    /// What all the rules of a shape emit, if that is the same and nothing is to be chosen or tested.
    pub fn common_output<'f>(&self, flow: &'f Flow) -> Option<&'f [Emit]> {
        let mut outputs = flow.decisions[0].alternatives.iter().map(|input| {
            match input.output.map(|id| &flow.decisions[id].alternatives[..]) {
                None => Some(&[][..]),
                Some([only]) if only.constraints.is_empty() => Some(&only.emits[..]),
                Some(_) => None,
            }
        });
        let first = outputs.next()??;
        outputs.all(|other| other == Some(first)).then_some(first)
    }

    pub fn of(&self, production: &Production, flow: &Flow) -> Voice {
        let Some(emits) = self.common_output(flow) else { return Voice::Own };
        match emits.iter().filter(|emit| self.is_audible(production, emit)).collect::<Vec<_>>()[..] {
            [] => Voice::Silent,
            [Emit::Child(child)] => Voice::Child(*child),
            _ => Voice::Own,
        }
    }
}
