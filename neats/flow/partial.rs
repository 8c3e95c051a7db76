//! Which expressions can be undefined. Those are constraints; the others are computed only by need.

use index_vec::IndexVec;

use super::patterns::is_exhaustive;
use crate::model::builtin::{self, Undefined};
use crate::model::*;

pub struct Partiality {
    functions: IndexVec<FunctionId, bool>,
    /// Whether the body of some `fn` can be undefined. Any call of a function value may reach that one.
    lambdas: bool,
}

impl Partiality {
    pub fn of(spec: &Specification) -> Self {
        let mut lambdas = Vec::new();
        let bodies = spec.functions.iter().flat_map(|function| &function.body);
        for expr in bodies.chain(spec.rules.iter().flat_map(expressions)) {
            expr.walk(&mut |inner| {
                lambdas.extend(if let ExprKind::Lambda(_, body) = &inner.kind {
                    Some(&**body)
                } else {
                    None
                })
            });
        }
        // One vertex for each function, and a last one for all `fn`s together.
        let count = spec.functions.len();
        let mut known = Self {
            functions: IndexVec::from_vec(vec![false; count]),
            lambdas: false,
        };
        let (mut callers, mut partial) = (vec![Vec::new(); count + 1], Vec::new());
        let functions = spec
            .functions
            .iter()
            .enumerate()
            .filter_map(|(index, function)| Some((index, function.body.as_ref()?)));
        for (vertex, body) in functions.chain(lambdas.into_iter().map(|body| (count, body))) {
            let mut pending = vec![body];
            while let Some(expr) = pending.pop() {
                match &expr.kind {
                    ExprKind::Lambda(..) => continue,
                    ExprKind::Call(function, _) => callers[function.index()].push(vertex),
                    ExprKind::Apply(..) => callers[count].push(vertex),
                    _ => partial.extend(known.at_top(spec, expr).then_some(vertex)),
                }
                pending.extend(expr.operands());
            }
        }
        while let Some(vertex) = partial.pop() {
            *known
                .functions
                .raw
                .get_mut(vertex)
                .unwrap_or(&mut known.lambdas) = true;
            partial.append(&mut callers[vertex]);
        }
        known
    }

    /// Whether the expression can be undefined although its operands are defined.
    pub fn at_top(&self, spec: &Specification, expr: &Expr) -> bool {
        let constant = |expr: &Expr| {
            if let ExprKind::Constant(constant) = &expr.kind {
                Some(constant.clone())
            } else {
                None
            }
        };
        match &expr.kind {
            ExprKind::Builtin(operation, operands) => match builtin::info(*operation).undefined {
                Undefined::Never => false,
                Undefined::ByZero => constant(&operands[1]).is_none_or(is_zero),
                Undefined::Sometimes => true,
            },
            ExprKind::Map(entries) if entries.len() > 1 => {
                let keys: rustc_hash::FxHashSet<_> = entries
                    .iter()
                    .filter_map(|(key, _)| constant(key))
                    .collect();
                keys.len() < entries.len()
            }
            ExprKind::Match(_, arms) => {
                !is_exhaustive(&spec.domains, arms.iter().map(|(pattern, _)| pattern))
            }
            ExprKind::Call(function, _) => self.functions[*function],
            ExprKind::Apply(..) => self.lambdas,
            _ => false,
        }
    }
}

fn is_zero(constant: Constant) -> bool {
    match constant {
        Constant::Integer(integer) => integer == 0,
        Constant::Real(bits) => f64::from_bits(bits) == 0.0,
        _ => false,
    }
}

/// The expressions in a rule's positions, texts and `where`s.
fn expressions(rule: &Rule) -> impl Iterator<Item = &Expr> {
    let right = rule.right.iter().flat_map(super::constraints::applied_in);
    rule.left
        .applied
        .iter()
        .chain(right)
        .chain(rule.wheres.iter().map(|clause| &clause.value))
        .map(|applied| &applied.expr)
}
