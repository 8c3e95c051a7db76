//! Gathers the input rules that share a shape into productions.

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::Code;

use super::lexicon::LexiconBuilder;
use super::removal::Written;
use crate::model::*;
use crate::problems::{Problem, Report};
use crate::sources::Span;

pub fn productions(
    written: &Written,
    rules: &IndexVec<RuleId, Rule>,
    lexicon: &LexiconBuilder,
    report: &mut Report,
) -> IndexVec<ProductionId, Production> {
    let mut shapes: IndexMap<(NonterminalId, Vec<Symbol>), Vec<RuleId>> = IndexMap::new();
    for (id, rule) in rules
        .iter_enumerated()
        .filter(|(_, rule)| rule.kind == RuleKind::Input)
    {
        let right = rule.right.iter().filter_map(|item| match item {
            RuleSymbol::Token { terminal, .. } => Some(Symbol::Terminal(*terminal)),
            RuleSymbol::Phrase { form, .. } => Some(Symbol::Nonterminal(form.nonterminal)),
            _ => None,
        });
        shapes
            .entry((rule.left.nonterminal, right.collect()))
            .or_default()
            .push(id);
    }
    let production = |((left, right), rules): ((NonterminalId, Vec<Symbol>), Vec<RuleId>)| {
        let last = right.iter().rev().find_map(|symbol| match symbol {
            Symbol::Terminal(id) => Some(*id),
            Symbol::Nonterminal(_) => None,
        });
        let precedence =
            overriding(written, &rules, lexicon, report).or_else(|| lexicon.precedence(last?));
        Production { left, right, precedence, rules }
    };
    shapes.into_iter().map(production).collect()
}

/// The precedence that `prec` gives to the rules of one shape.
fn overriding(
    written: &Written,
    rules: &[RuleId],
    lexicon: &LexiconBuilder,
    report: &mut Report,
) -> Option<Precedence> {
    let mut first: Option<(Precedence, Span)> = None;
    for terminal in rules
        .iter()
        .filter_map(|&rule| written.rules[rule].alternative.prec.as_ref())
    {
        let word = terminal.word();
        match (lexicon.written_precedence(terminal), first) {
            (None, _) => {
                let spelling = report.sources.text(word.span);
                let problem = Problem::new(
                    Code::NoPrecedence,
                    word.span,
                    format!("`{spelling}` has no precedence"),
                )
                .help(format!(
                    "give it one, such as `precedence right {spelling};`"
                ));
                report.unknown(&word.text, problem);
            }
            (Some(precedence), None) => first = Some((precedence, word.span)),
            (Some(precedence), Some((earlier, span))) if precedence != earlier => {
                let problem = Problem::new(
                    Code::NoPrecedence,
                    word.span,
                    "rules that share a shape have different precedences",
                );
                report.add(
                    problem
                        .also(span, "the other one")
                        .note("to the parser they are one production"),
                );
            }
            _ => {}
        }
    }
    first.map(|(precedence, _)| precedence)
}
