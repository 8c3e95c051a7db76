//! The context-free grammar, and its form for `cfgrammar`.

use std::collections::BTreeMap;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::ids::{NonterminalId, ProductionId, TerminalId};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Grammar {
    pub start: NonterminalId,
    pub nonterminals: usize,
    /// The precedence of each terminal.
    pub terminals: IndexVec<TerminalId, Option<Precedence>>,
    pub productions: IndexVec<ProductionId, Production>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Production {
    pub left: NonterminalId,
    pub right: Vec<Symbol>,
    pub precedence: Option<Precedence>,
    /// It is part of some input's derivation. The tables know only these.
    pub useful: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
}

impl Grammar {
    /// The terminal that stands for the end of the input.
    #[inline]
    pub fn end(&self) -> TerminalId {
        self.terminals.next_idx()
    }

    pub fn useful(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.productions
            .iter_enumerated()
            .filter(|(_, production)| production.useful)
    }

    /// Numbers all symbols from 0: the terminals, the end, and the nonterminals.
    pub fn number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(id) => id.index(),
            Symbol::Nonterminal(id) => self.end().index() + 1 + id.index(),
        }
    }

    /// The grammar for `lrtable`. Its productions are the useful ones, in order, and its first tokens are
    /// the terminals.
    pub fn yacc(&self) -> Option<YaccGrammar> {
        self.yacc_with(
            self.terminals.len(),
            &format!("n{}", self.start.index()),
            "",
        )
    }

    /// The grammar for `lrpar`. Every symbol has a token, by its [number](Self::number), so that a stack can
    /// be given as input. One more token fits nowhere.
    pub(super) fn yacc_for_repairs(&self) -> Option<YaccGrammar> {
        let mut rules = format!("input: n{} t{};\n", self.start.index(), self.end().index());
        for id in (0..self.nonterminals).map(NonterminalId::new) {
            rules += &format!(
                "n{}: t{};\n",
                id.index(),
                self.number(Symbol::Nonterminal(id))
            );
        }
        self.yacc_with(
            self.terminals.len() + self.nonterminals + 2,
            "input",
            &rules,
        )
    }

    fn yacc_with(&self, tokens: usize, start: &str, more_rules: &str) -> Option<YaccGrammar> {
        let mut text = format!("%start {start}\n");
        text.extend((0..tokens).map(|token| format!("%token t{token}\n")));

        let mut levels = BTreeMap::new();
        let of_terminals = self
            .terminals
            .iter_enumerated()
            .map(|(id, precedence)| (Some(id), *precedence));
        let of_productions = self
            .useful()
            .map(|(_, production)| (None, production.precedence));
        for (terminal, precedence) in of_terminals.chain(of_productions) {
            let Some(Precedence { level, associativity }) = precedence else {
                continue;
            };
            let word = match associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                Associativity::Nonassoc => "nonassoc",
            };
            let line = levels
                .entry(level)
                .or_insert_with(|| format!("%token p{level}\n%{word} p{level}"));
            line.extend(terminal.map(|id| format!(" t{}", id.index())));
        }
        text.extend(levels.into_values().map(|line| line + "\n"));

        text += "%%\n";
        for (_, production) in self.useful() {
            text += &format!("n{}:", production.left.index());
            text.extend(production.right.iter().map(|symbol| match symbol {
                Symbol::Terminal(id) => format!(" t{}", id.index()),
                Symbol::Nonterminal(id) => format!(" n{}", id.index()),
            }));
            text.extend(
                production
                    .precedence
                    .map(|precedence| format!(" %prec p{}", precedence.level)),
            );
            text += ";\n";
        }
        text += more_rules;
        YaccGrammar::new(YaccKind::Original(YaccOriginalActionKind::NoAction), &text).ok()
    }
}
