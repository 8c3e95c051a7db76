//! The context-free grammar of a specification.

use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{Associativity, Grammar, Precedence, Production, Symbol};

use crate::model::{self, NonterminalId, ProductionId, Specification};

pub fn context_free(spec: &Specification) -> Grammar {
    let production = |production: &model::Production| Production {
        left: production.left,
        right: production
            .right
            .iter()
            .map(|&written| symbol(written))
            .collect(),
        precedence: production.precedence.map(precedence),
        useful: false,
    };
    let mut grammar = Grammar {
        start: spec.start,
        nonterminals: spec.nonterminals.len(),
        terminals: spec
            .lexicon
            .terminals
            .iter()
            .map(|terminal| terminal.precedence.map(precedence))
            .collect(),
        productions: spec.productions.iter().map(production).collect(),
    };

    let shortest = Shortest::new(&grammar);
    let mut unreached: IndexVec<NonterminalId, Vec<ProductionId>> =
        index_vec![Vec::new(); grammar.nonterminals];
    for (id, production) in grammar.productions.iter_enumerated() {
        unreached[production.left].extend(shortest.length(&production.right).map(|_| id));
    }
    let mut pending = std::mem::take(&mut unreached[grammar.start]);
    while let Some(id) = pending.pop() {
        grammar.productions[id].useful = true;
        for &symbol in &grammar.productions[id].right {
            if let Symbol::Nonterminal(nonterminal) = symbol {
                pending.append(&mut unreached[nonterminal]);
            }
        }
    }
    grammar
}

fn symbol(symbol: model::Symbol) -> Symbol {
    match symbol {
        model::Symbol::Terminal(id) => Symbol::Terminal(id),
        model::Symbol::Nonterminal(id) => Symbol::Nonterminal(id),
    }
}

fn precedence(model::Precedence { level, associativity }: model::Precedence) -> Precedence {
    let associativity = match associativity {
        model::Associativity::Left => Associativity::Left,
        model::Associativity::Right => Associativity::Right,
        model::Associativity::Nonassoc => Associativity::Nonassoc,
    };
    Precedence { level, associativity }
}

/// For each nonterminal that has phrases, the length of a shortest one in tokens, and its production.
pub struct Shortest(pub IndexVec<NonterminalId, Option<(u32, ProductionId)>>);

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let mut shortest = Self(index_vec![None; grammar.nonterminals]);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // Grammars are written from the top down or from the bottom up.
            for id in grammar
                .productions
                .indices()
                .chain(grammar.productions.indices().rev())
            {
                let production = &grammar.productions[id];
                if let Some(length) = shortest.length(&production.right)
                    && shortest.0[production.left].is_none_or(|(known, _)| length < known)
                {
                    shortest.0[production.left] = Some((length, id));
                    changed = true;
                }
            }
        }
        shortest
    }

    pub fn length(&self, symbols: &[Symbol]) -> Option<u32> {
        symbols.iter().try_fold(0_u32, |sum, symbol| match *symbol {
            Symbol::Terminal(_) => Some(sum.saturating_add(1)),
            Symbol::Nonterminal(id) => Some(sum.saturating_add(self.0[id]?.0)),
        })
    }
}
