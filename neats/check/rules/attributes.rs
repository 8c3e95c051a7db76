//! The patterns and expressions of a rule whose symbols are known.

use super::resolve::{Filled, Referent, Resolved, ResolvedSymbol};
use crate::check::context::Context;
use crate::check::removal::WrittenRule;
use crate::check::typing::{self, Scope, Typer};
use crate::model::*;
use crate::syntax::tree::{self, Direction};

pub fn check(
    written: &WrittenRule,
    resolved: &Resolved,
    outer: &Scope,
    context: &mut Context,
) -> (Rule, Scope) {
    let alternative = written.alternative;
    let (mut rule, scope) = typing::check(context, alternative.span, outer, |typer| {
        // All patterns come first, in the order that says which occurrence of a variable gives its value.
        let left = patterns(typer, resolved.left, Direction::Inherited);
        let right: Vec<Vec<Defining>> = (resolved.right.iter())
            .map(|part| match part {
                ResolvedSymbol::Symbol(_, filled) => {
                    patterns(typer, *filled, Direction::Synthesized)
                }
                _ => Vec::new(),
            })
            .collect();
        let bindings: Vec<_> = alternative
            .wheres
            .iter()
            .map(|clause| binding(typer, clause))
            .collect();

        // Then the values of the `where`s, so that a mismatch shows where a variable is used.
        let values: Vec<Applied> = (alternative.wheres.iter().zip(&bindings))
            .map(|(clause, (_, domain))| Applied {
                expr: typer.expr(&clause.value, *domain),
                span: clause.value.span,
            })
            .collect();
        let applied = expressions(typer, resolved.left, Direction::Synthesized);
        Rule {
            label: alternative.label.as_ref().map(|label| label.text.clone()),
            span: alternative.span,
            kind: resolved.kind,
            variables: Default::default(),
            left: Form {
                nonterminal: resolved.nonterminal,
                span: written.left.name.span,
                defining: left,
                applied,
            },
            right: resolved
                .right
                .iter()
                .zip(right)
                .filter_map(|(part, defining)| item(typer, part, defining))
                .collect(),
            otherwise: otherwise(typer, &alternative.otherwise),
            wheres: (alternative.wheres.iter().zip(bindings).zip(values))
                .map(|((clause, (pattern, _)), value)| Where {
                    pattern,
                    value,
                    otherwise: otherwise(typer, &clause.otherwise),
                })
                .collect(),
        }
    });
    rule.variables = scope.variables.clone();
    (rule, scope)
}

/// What stands in the positions of one direction, each with its declaration.
fn positions(
    filled: Filled<'_>,
    direction: Direction,
) -> impl Iterator<Item = (&tree::Expr, &Position)> {
    let declared = filled
        .header
        .into_iter()
        .flat_map(|header| &header.positions);
    (filled.form.positions.iter().zip(declared))
        .filter(move |(written, _)| written.direction == direction)
        .map(|(written, (_, declared))| (&written.content, declared))
}

fn patterns(typer: &mut Typer, filled: Filled, direction: Direction) -> Vec<Defining> {
    if filled.header.is_none() {
        filled
            .form
            .positions
            .iter()
            .for_each(|position| typer.excuse(&position.content));
    }
    positions(filled, direction)
        .map(|(written, position)| Defining {
            pattern: typer.defining(written, position.domain, Some(position.span)),
            span: written.span,
        })
        .collect()
}

fn expressions(typer: &mut Typer, filled: Filled, direction: Direction) -> Vec<Applied> {
    positions(filled, direction)
        .map(|(written, position)| Applied {
            expr: typer.expr_because(written, position.domain, position.span),
            span: written.span,
        })
        .collect()
}

/// The pattern of a `where`, and the domain that its value must have.
fn binding(typer: &mut Typer, clause: &tree::Where) -> (Option<Defining>, DomainId) {
    let Some(written) = &clause.pattern else {
        return (None, typer.boolean());
    };
    let domain = typer.unknown();
    (
        Some(Defining {
            pattern: typer.defining(written, domain, None),
            span: written.span,
        }),
        domain,
    )
}

fn item(
    typer: &mut Typer,
    part: &ResolvedSymbol,
    mut defining: Vec<Defining>,
) -> Option<RuleSymbol> {
    let (target, filled) = match *part {
        ResolvedSymbol::Quoted { terminal, child, span } => {
            return Some(RuleSymbol::Token { terminal, child, attribute: None, span });
        }
        ResolvedSymbol::Text(text) => {
            return Some(RuleSymbol::Text(Applied {
                expr: typer.expr(text, typer.text()),
                span: text.span,
            }));
        }
        ResolvedSymbol::Symbol(target, filled) => (target, filled),
    };
    let (span, applied) = (
        filled.form.name.span,
        expressions(typer, filled, Direction::Inherited),
    );
    Some(match target {
        Referent::Token { terminal, child } => {
            RuleSymbol::Token { terminal, child, attribute: defining.pop(), span }
        }
        Referent::Phrase { nonterminal, child } => {
            RuleSymbol::Phrase { child, form: Form { nonterminal, span, defining, applied } }
        }
        Referent::Call(nonterminal) => {
            RuleSymbol::Call(Form { nonterminal, span, defining, applied })
        }
        Referent::Emit(terminal) => RuleSymbol::Emit { terminal, values: applied, span },
        Referent::Faulty => return None,
    })
}

fn otherwise(typer: &mut Typer, written: &Option<tree::Otherwise>) -> Option<Otherwise> {
    let written = written.as_ref()?;
    let message = typer.expr(&written.message, typer.text());
    Some(Otherwise {
        message,
        at: written
            .at
            .as_ref()
            .and_then(|name| typer.variable(&name.text, name.span)),
    })
}
