//! The context-free grammar of a specification, and the shortest phrases of its nonterminals.
//!
//! The grammar has no attributes and no predicates, and the rules of one shape are one production.
//! A production is marked as useful if some input's derivation has it:
//!
//! ```text
//! <s> ::= <t ^N> where N > 0;          s → t          useful
//! <t ^1> ::= "x";                      t → "x"        useful
//! <u> ::= "y";                         u → "y"        not useful, for nothing leads to u
//! ```

use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{Grammar, Production, Symbol};

use crate::model::{self, NonterminalId, ProductionId, Specification};

pub fn context_free(spec: &Specification) -> Grammar {
    let mut grammar = Grammar {
        start: spec.start,
        nonterminals: spec.nonterminals.len(),
        terminals: spec.lexicon.terminals.len(),
        productions: spec.productions.iter().map(production).collect(),
    };
    mark_useful(&mut grammar);
    grammar
}

/// Marks the productions that have phrases, and that such productions lead to from the start.
fn mark_useful(grammar: &mut Grammar) {
    let shortest = ShortestYields::new(grammar);
    let mut unreached: IndexVec<NonterminalId, Vec<ProductionId>> =
        index_vec![Vec::new(); grammar.nonterminals];
    for (id, production) in grammar.productions.iter_enumerated() {
        if shortest.length(&production.right).is_some() {
            unreached[production.left].push(id);
        }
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
}

fn production(production: &model::Production) -> Production {
    Production {
        left: production.left,
        right: production.right.iter().copied().map(symbol).collect(),
        useful: false,
    }
}

fn symbol(symbol: model::Symbol) -> Symbol {
    match symbol {
        model::Symbol::Terminal(id) => Symbol::Terminal(id),
        model::Symbol::Nonterminal(id) => Symbol::Nonterminal(id),
    }
}

/// The productions in order and then in reverse, as one round of a search for a fixed point.
/// Grammars are written from the top down or from the bottom up, and either kind takes few rounds.
pub fn in_both_orders(grammar: &Grammar) -> impl Iterator<Item = (ProductionId, &Production)> {
    let productions = || grammar.productions.iter_enumerated();
    productions().chain(productions().rev())
}

/// A shortest phrase for each nonterminal that has phrases.
pub struct ShortestYields(IndexVec<NonterminalId, Option<ShortestYield>>);

/// A phrase with the fewest tokens.
#[derive(Clone, Copy)]
pub struct ShortestYield {
    /// The number of tokens, which saturates.
    pub length: u32,
    /// The production at the top of its tree.
    pub production: ProductionId,
}

impl ShortestYields {
    pub fn new(grammar: &Grammar) -> Self {
        let mut shortest = Self(index_vec![None; grammar.nonterminals]);
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for (id, production) in in_both_orders(grammar) {
                let known = shortest.of(production.left);
                if let Some(length) = shortest.length(&production.right)
                    && known.is_none_or(|known| length < known.length)
                {
                    shortest.0[production.left] = Some(ShortestYield { length, production: id });
                    has_changed = true;
                }
            }
        }
        shortest
    }

    pub fn of(&self, nonterminal: NonterminalId) -> Option<ShortestYield> {
        self.0[nonterminal]
    }

    /// The fewest tokens that the symbols yield, or `None` if one of them has no phrase.
    pub fn length(&self, symbols: &[Symbol]) -> Option<u32> {
        let mut sum: u32 = 0;
        for symbol in symbols {
            let length = match *symbol {
                Symbol::Terminal(_) => 1,
                Symbol::Nonterminal(id) => self.of(id)?.length,
            };
            sum = sum.saturating_add(length);
        }
        Some(sum)
    }
}
