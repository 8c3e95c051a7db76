//! Types the patterns and expressions of a rule whose symbols are known.

use index_vec::IndexVec;

use super::TypedRule;
use super::resolve::{Referent, ResolvedRule, ResolvedSymbol, SignedForm};
use crate::check::environment::Environment;
use crate::check::typing::{self, RuleScope, Typer};
use crate::expand::PlainRule;
use crate::model::{
    Applied, Defining, Direction, DomainId, Form, Otherwise, Rule, RuleSymbol, Where,
};
use crate::syntax::tree::{self};

/// Makes the rule of the model. `outer` holds the variables that it has from its input rule.
pub(super) fn check(
    written: &PlainRule,
    resolved: &ResolvedRule,
    outer: &RuleScope,
    env: &mut Environment,
) -> TypedRule {
    let alternative = &written.alternative;
    let (mut rule, scope) = typing::check(env, alternative.span, outer, |typer| {
        rule(typer, alternative, resolved)
    });
    rule.variables = scope.variables.clone();
    TypedRule { rule, scope }
}

/// The typed rule, as yet without its table of variables.
fn rule(typer: &mut Typer, written: &tree::Alternative, resolved: &ResolvedRule) -> Rule {
    // All patterns come first, in the order that says which occurrence of a variable gives its
    // value.
    let left_patterns = patterns(typer, resolved.left, Direction::Inherited);
    let mut right_patterns = Vec::new();
    for symbol in &resolved.right {
        right_patterns.push(match symbol {
            ResolvedSymbol::Named(_, form) => patterns(typer, *form, Direction::Synthesized),
            ResolvedSymbol::Quoted { .. } | ResolvedSymbol::Text(_) => Vec::new(),
        });
    }
    let where_targets: Vec<WhereTarget> = written
        .wheres
        .iter()
        .map(|clause| where_target(typer, clause))
        .collect();

    // The values of the `where`s are next, so that a mismatch shows where a variable is used.
    let mut wheres = Vec::new();
    for (clause, target) in written.wheres.iter().zip(where_targets) {
        let value = applied(typer, &clause.value, target.domain);
        wheres.push(Where { pattern: target.pattern, value, otherwise: None });
    }

    let left = Form {
        nonterminal: resolved.nonterminal,
        span: resolved.left.form.name.span,
        defining: left_patterns,
        applied: expressions(typer, resolved.left, Direction::Synthesized),
    };
    let mut right = Vec::new();
    for (symbol, defining) in resolved.right.iter().zip(right_patterns) {
        if let Some(symbol) = right_symbol(typer, symbol, defining) {
            right.push(symbol);
        }
    }

    // The messages come last.
    let otherwise = message(typer, written.otherwise.as_ref());
    for (clause, written) in wheres.iter_mut().zip(&written.wheres) {
        clause.otherwise = message(typer, written.otherwise.as_ref());
    }

    Rule {
        label: written.label.as_ref().map(|label| label.text.clone()),
        span: written.span,
        kind: resolved.kind,
        variables: IndexVec::new(),
        left,
        right,
        otherwise,
        wheres,
    }
}

/// The patterns in a symbol's positions of one direction.
fn patterns(typer: &mut Typer, symbol: SignedForm, direction: Direction) -> Vec<Defining> {
    // Without a signature it is not known which positions define their variables.
    if symbol.signature.is_none() {
        for position in &symbol.form.positions {
            typer.excuse(&position.content);
        }
    }

    let mut defining = Vec::new();
    for (written, position) in symbol.positions(direction) {
        let pattern = typer.position_pattern(written, position.domain, position.span);
        defining.push(Defining { pattern, span: written.span });
    }
    defining
}

/// The expressions in a symbol's positions of one direction.
fn expressions(typer: &mut Typer, symbol: SignedForm, direction: Direction) -> Vec<Applied> {
    let mut applied = Vec::new();
    for (written, position) in symbol.positions(direction) {
        let expr = typer.declared_expr(written, position.domain, position.span);
        applied.push(Applied { expr, span: written.span });
    }
    applied
}

fn applied(typer: &mut Typer, written: &tree::Expr, domain: DomainId) -> Applied {
    Applied { expr: typer.expr(written, domain), span: written.span }
}

/// What the value of a `where` must fit.
struct WhereTarget {
    /// `None` if the value is a condition.
    pattern: Option<Defining>,
    domain: DomainId,
}

fn where_target(typer: &mut Typer, clause: &tree::Where) -> WhereTarget {
    let Some(written) = &clause.pattern else {
        return WhereTarget { pattern: None, domain: typer.boolean() };
    };
    let domain = typer.unknown();
    let pattern = typer.where_pattern(written, domain);
    WhereTarget {
        pattern: Some(Defining { pattern, span: written.span }),
        domain,
    }
}

/// Types the expressions of a symbol on the right side, whose patterns are `defining`. Returns
/// `None` if the symbol is at fault.
fn right_symbol(
    typer: &mut Typer,
    symbol: &ResolvedSymbol,
    mut defining: Vec<Defining>,
) -> Option<RuleSymbol> {
    let (referent, signed) = match *symbol {
        ResolvedSymbol::Named(referent, signed) => (referent, signed),
        ResolvedSymbol::Quoted { terminal, child, span } => {
            return Some(RuleSymbol::Token { terminal, child, attribute: None, span });
        }
        ResolvedSymbol::Text(text) => {
            return Some(RuleSymbol::Text(applied(typer, text, typer.text())));
        }
    };

    let span = signed.form.name.span;
    let applied = expressions(typer, signed, Direction::Inherited);
    Some(match referent {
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

/// Types an `otherwise`, if there is one.
fn message(typer: &mut Typer, written: Option<&tree::Otherwise>) -> Option<Otherwise> {
    let written = written?;
    let message = typer.expr(&written.message, typer.text());
    let at = match &written.at {
        Some(name) => typer.rule_variable(&name.text, name.span),
        None => None,
    };
    Some(Otherwise { message, at })
}
