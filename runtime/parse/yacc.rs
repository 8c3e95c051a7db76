//! The grammar in the form that `cfgrammar` takes, which is the text of a Yacc file.
//!
//! Symbols are named by their numbers: `t` for a token, `n` for a nonterminal, and `p` for a token
//! that only stands for a level of precedence.
//!
//! ```text
//! precedence left "+";              %start n0
//! <e> ::= <e> "+" <e>;              %token t0
//! <e> ::= "x";                      %token t1
//!                                   %token p0
//!                                   %left p0 t0
//!                                   %%
//!                                   n0: n0 t0 n0 %prec p0;
//!                                   n0: t1;
//! ```

use std::collections::BTreeMap;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};

use super::{Associativity, Grammar, Precedence, Production, Symbol};
use crate::ids::NonterminalId;

impl Grammar {
    /// The grammar for `lrtable`. Its productions are the useful ones, in order, and its first
    /// tokens are the terminals.
    pub fn yacc(&self) -> Option<YaccGrammar> {
        let start = format!("n{}", self.start.index());
        read_yacc(&self.yacc_text(&start, self.terminals.len()))
    }

    /// The grammar for `lrpar`. Every symbol has a token, by its [number](Self::number), so that a
    /// stack can be given as input. One more token fits nowhere.
    pub(super) fn yacc_for_repairs(&self) -> Option<YaccGrammar> {
        let symbol_count = self.terminals.len() + 1 + self.nonterminals;
        let mut text = self.yacc_text("input", symbol_count + 1);
        text += &format!("input: n{} t{};\n", self.start.index(), self.end().index());
        for nonterminal in (0..self.nonterminals).map(NonterminalId::new) {
            let token = self.number(Symbol::Nonterminal(nonterminal));
            text += &format!("n{}: t{token};\n", nonterminal.index());
        }
        read_yacc(&text)
    }

    /// Writes the declarations and the useful productions. More rules may be appended.
    fn yacc_text(&self, start: &str, token_count: usize) -> String {
        let mut text = format!("%start {start}\n");
        for token in 0..token_count {
            text += &format!("%token t{token}\n");
        }
        for declaration in self.precedence_declarations() {
            text += &declaration;
            text += "\n";
        }

        text += "%%\n";
        for (_, production) in self.useful() {
            text += &yacc_rule(production);
        }
        text
    }

    /// Declares each level of precedence that is in use, with its terminals, loosest first.
    fn precedence_declarations(&self) -> impl Iterator<Item = String> {
        let mut levels = BTreeMap::new();
        for (terminal, &precedence) in self.terminals.iter_enumerated() {
            if let Some(precedence) = precedence {
                let level = levels.entry(precedence.level);
                let declaration = level.or_insert_with(|| declare_level(precedence));
                *declaration += &format!(" t{}", terminal.index());
            }
        }
        for (_, production) in self.useful() {
            if let Some(precedence) = production.precedence {
                levels
                    .entry(precedence.level)
                    .or_insert_with(|| declare_level(precedence));
            }
        }
        levels.into_values()
    }
}

/// Declares the token that stands for a level, and starts the list of that level's tokens.
fn declare_level(Precedence { level, associativity }: Precedence) -> String {
    let keyword = match associativity {
        Associativity::Left => "left",
        Associativity::Right => "right",
        Associativity::Nonassoc => "nonassoc",
    };
    format!("%token p{level}\n%{keyword} p{level}")
}

fn yacc_rule(production: &Production) -> String {
    let mut rule = format!("n{}:", production.left.index());
    for symbol in &production.right {
        rule += &match symbol {
            Symbol::Terminal(terminal) => format!(" t{}", terminal.index()),
            Symbol::Nonterminal(nonterminal) => format!(" n{}", nonterminal.index()),
        };
    }
    if let Some(precedence) = production.precedence {
        rule += &format!(" %prec p{}", precedence.level);
    }
    rule + ";\n"
}

fn read_yacc(text: &str) -> Option<YaccGrammar> {
    YaccGrammar::new(YaccKind::Original(YaccOriginalActionKind::NoAction), text).ok()
}
