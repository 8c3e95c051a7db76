//! Which phrases have anything to emit, so that the walk of the output can pass the others by.

use index_vec::IndexVec;

use crate::flow::{Emit, Flow, Flows};
use crate::model::{NonterminalId, Production, Specification, Symbol};

pub(crate) struct Emitters {
    /// Whether some phrase of the nonterminal gives output or has constraints in its output rules.
    has_output: IndexVec<NonterminalId, bool>,
}

/// What walking the output does at a production.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Emission {
    Nothing,
    /// Nothing but go on to this child.
    Child(usize),
    Own,
}

impl Emitters {
    pub fn new(spec: &Specification, flows: &Flows) -> Self {
        let mut emitters = Self {
            has_output: IndexVec::from_vec(vec![false; spec.nonterminals.len()]),
        };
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
            if !emitters.has_output[production.left]
                && emitters.of(production, &flows.productions[id]) != Emission::Nothing
            {
                emitters.has_output[production.left] = true;
                pending.extend(&users[production.left]);
            }
        }
        emitters
    }

    pub fn has_output(&self, nonterminal: NonterminalId) -> bool {
        self.has_output[nonterminal]
    }

    pub fn gives_output(&self, production: &Production, emit: &Emit) -> bool {
        !matches!(emit, Emit::Child(child) if matches!(production.right[*child], Symbol::Nonterminal(id) if !self.has_output[id]))
    }

    /// What all the rules of a shape emit, if that is the same and nothing is to be chosen or tested.
    pub fn common_output<'f>(&self, flow: &'f Flow) -> Option<&'f [Emit]> {
        let mut outputs = flow.input().alternatives.iter().map(|input| {
            match input.output.map(|id| &flow.decisions[id].alternatives[..]) {
                None => Some(&[][..]),
                Some([only]) if only.constraints.is_empty() => Some(&only.emits[..]),
                Some(_) => None,
            }
        });
        let first = outputs.next()??;
        outputs.all(|other| other == Some(first)).then_some(first)
    }

    pub fn of(&self, production: &Production, flow: &Flow) -> Emission {
        let Some(emits) = self.common_output(flow) else {
            return Emission::Own;
        };
        match emits
            .iter()
            .filter(|emit| self.gives_output(production, emit))
            .collect::<Vec<_>>()[..]
        {
            [] => Emission::Nothing,
            [Emit::Child(child)] => Emission::Child(*child),
            _ => Emission::Own,
        }
    }
}
