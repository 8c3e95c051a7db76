//! Gathers the input rules that share a shape into productions.
//!
//! The shape of a rule is its left nonterminal and its right side, without attributes and
//! predicates. After this step every input rule of a phrase belongs to exactly one production.
//!
//! ```text
//! <e ^0> ::= (a) <e ^0> "*" <e ^_>;                      <e> ::= <e> "*" <e>    rules (a), (c)
//! <e ^N> ::= (b) <number ^N>;                       ─▶   <e> ::= <number>       rule (b)
//! <e ^A * B> ::= (c) <e ^A> "*" <e ^B> <small !B>;
//! ```

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::Code;

use super::lexicon::LexiconBuilder;
use crate::expand::Expanded;
use crate::model::{
    NonterminalId, Precedence, Production, ProductionId, Rule, RuleId, RuleKind, RuleSymbol, Symbol,
};
use crate::problems::{Problem, Problems};
use crate::sources::Span;
use crate::syntax::tree::Word;

/// The productions, in the order of their first rules.
pub fn gather(
    expanded: &Expanded,
    rules: &IndexVec<RuleId, Rule>,
    lexicon: &LexiconBuilder,
    problems: &mut Problems,
) -> IndexVec<ProductionId, Production> {
    let mut by_shape: IndexMap<(NonterminalId, Vec<Symbol>), Vec<RuleId>> = IndexMap::new();
    for (id, rule) in rules.iter_enumerated() {
        if rule.kind == RuleKind::Input {
            let right = rule.right.iter().filter_map(parsed_symbol).collect();
            by_shape
                .entry((rule.left.nonterminal, right))
                .or_default()
                .push(id);
        }
    }

    let mut productions = IndexVec::new();
    for ((left, right), rules) in by_shape {
        let mut production = Production { left, right, precedence: None, rules };
        production.precedence = explicit_precedence(expanded, &production.rules, lexicon, problems)
            .or_else(|| lexicon.precedence(production.last_terminal()?));
        productions.push(production);
    }
    productions
}

/// What the parser sees of a symbol on a right side.
fn parsed_symbol(symbol: &RuleSymbol) -> Option<Symbol> {
    match symbol {
        RuleSymbol::Token { terminal, .. } => Some(Symbol::Terminal(*terminal)),
        RuleSymbol::Phrase { form, .. } => Some(Symbol::Nonterminal(form.nonterminal)),
        RuleSymbol::Call(_) | RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => None,
    }
}

/// The precedence that `prec` gives to the rules of one shape. All that have a `prec` must agree.
fn explicit_precedence(
    expanded: &Expanded,
    rules: &[RuleId],
    lexicon: &LexiconBuilder,
    problems: &mut Problems,
) -> Option<Precedence> {
    let mut first: Option<(Precedence, Span)> = None;
    for &rule in rules {
        let Some(terminal) = &expanded.rules[rule].alternative.prec else {
            continue;
        };
        let word = terminal.word();
        let Some(precedence) = lexicon.written_precedence(terminal) else {
            report_no_precedence(word, problems);
            continue;
        };

        let (first_precedence, first_span) = *first.get_or_insert((precedence, word.span));
        if precedence != first_precedence {
            let message = "rules that share a shape have different precedences";
            let problem = Problem::new(Code::NoPrecedence, word.span, message)
                .also(first_span, "the other one")
                .note("to the parser they are one production");
            problems.add(problem);
        }
    }
    first.map(|(precedence, _)| precedence)
}

fn report_no_precedence(terminal: &Word, problems: &mut Problems) {
    let spelling = problems.sources.text(terminal.span);
    let message = format!("`{spelling}` has no precedence");
    let problem = Problem::new(Code::NoPrecedence, terminal.span, message).help(format!(
        "give it one, such as `precedence right {spelling};`"
    ));
    problems.unknown(&terminal.text, problem);
}
