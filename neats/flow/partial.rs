//! Which expressions can be undefined. Those are constraints; the others are computed only by need.
//!
//! A look-up in a map that is certain to be made is a constraint by itself, so that testing it
//! needs no more attributes than the map and the key.
//!
//! ```text
//! expression                        what must be defined
//!
//! A + B / 2                         nothing
//! A + B / C                         the whole
//! A + ENV[NAME]                     ENV[NAME]
//! if OK then ENV[NAME] else 0       the whole
//! fn(NAME) => ENV[NAME]             nothing, but every call of a function value must be
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::coverage::is_exhaustive;
use super::sites::applied_positions;
use crate::model::builtin::{self, Undefined};
use crate::model::{
    Builtin, Constant, Domain, Domains, Expr, ExprKind, FunctionId, Rule, Specification,
};

/// Which calls of functions can be undefined, and so which expressions can.
pub struct Partiality {
    partial_bodies: FxHashSet<FunctionBody>,
}

/// What a rule must require so that an expression in it is defined.
pub enum MustBeDefined<'a> {
    /// The expression as a whole is a constraint.
    Whole,
    /// The expression is defined if these look-ups in it are. There may be none.
    LookUps(Vec<&'a Expr>),
}

/// What a call runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum FunctionBody {
    Declared(FunctionId),
    /// The bodies of all `fn`s together, since a call of a function value may reach any of them.
    AnyLambda,
}

/// When an expression is undefined although its operands are defined.
enum Risk {
    Never,
    /// It is undefined for some values of its operands.
    Sometimes,
    /// It is a call, which is undefined when this body is.
    OfCall(FunctionBody),
}

impl Partiality {
    /// Finds the bodies that can be undefined by themselves, and then all that call those.
    pub fn of(spec: &Specification) -> Self {
        let mut callers: FxHashMap<FunctionBody, Vec<FunctionBody>> = FxHashMap::default();
        let mut found = Vec::new();
        for (body, root) in function_bodies(spec) {
            let mut pending = vec![root];
            while let Some(expr) = pending.pop() {
                match risk(&spec.domains, expr) {
                    Risk::Never => {}
                    Risk::Sometimes => found.push(body),
                    Risk::OfCall(callee) => callers.entry(callee).or_default().push(body),
                }
                if !is_lambda(expr) {
                    pending.extend(expr.operands());
                }
            }
        }

        let mut partial_bodies = FxHashSet::default();
        while let Some(body) = found.pop() {
            partial_bodies.insert(body);
            found.extend(callers.remove(&body).unwrap_or_default());
        }
        Self { partial_bodies }
    }

    /// Whether the expression can be undefined although its operands are defined.
    pub(super) fn is_partial_at_top(&self, domains: &Domains, expr: &Expr) -> bool {
        match risk(domains, expr) {
            Risk::Never => false,
            Risk::Sometimes => true,
            Risk::OfCall(body) => self.partial_bodies.contains(&body),
        }
    }

    /// The constraints of an expression that stands at an applied position or in a `where`.
    pub fn must_be_defined<'e>(&self, domains: &Domains, expr: &'e Expr) -> MustBeDefined<'e> {
        let mut look_ups = Vec::new();
        if is_look_up(domains, expr) || self.is_partial_beyond(domains, expr, &mut look_ups) {
            MustBeDefined::Whole
        } else {
            MustBeDefined::LookUps(look_ups)
        }
    }

    /// Whether the expression can be undefined although the look-ups that it is certain to make
    /// are defined. If it cannot, the outermost of those have been added to `look_ups`.
    fn is_partial_beyond<'e>(
        &self,
        domains: &Domains,
        expr: &'e Expr,
        look_ups: &mut Vec<&'e Expr>,
    ) -> bool {
        if is_look_up(domains, expr) {
            look_ups.push(expr);
            return false;
        }
        if is_lambda(expr) {
            return false;
        }
        self.is_partial_at_top(domains, expr)
            || expr.operands().into_iter().any(|operand| {
                if always_computes(expr, operand) {
                    self.is_partial_beyond(domains, operand, look_ups)
                } else {
                    self.is_partial(domains, operand)
                }
            })
    }

    /// Whether the expression can be undefined for any reason.
    pub(super) fn is_partial(&self, domains: &Domains, expr: &Expr) -> bool {
        if is_lambda(expr) {
            return false;
        }
        self.is_partial_at_top(domains, expr)
            || expr
                .operands()
                .into_iter()
                .any(|operand| self.is_partial(domains, operand))
    }
}

/// Whether the expression is `M[K]` for a map.
pub fn is_look_up(domains: &Domains, expr: &Expr) -> bool {
    let ExprKind::Builtin(Builtin::Index, operands) = &expr.kind else {
        return false;
    };
    is_map(domains, &operands[0])
}

/// Whether the value of the expression is a map.
pub fn is_map(domains: &Domains, expr: &Expr) -> bool {
    matches!(domains.resolve(expr.domain), Domain::Map { .. })
}

/// Whether computing `whole` always computes `operand`, which is one of its own operands.
pub fn always_computes(whole: &Expr, operand: &Expr) -> bool {
    use ExprKind::*;
    match &whole.kind {
        And(first, _) | Or(first, _) | If(first, ..) | Match(first, _) => {
            std::ptr::eq(&**first, operand)
        }
        Lambda(..) => false,
        Constant(_) | Variable(_) | Local(_) | Line | Unique | Interpolate(_) | Construct(..)
        | Tuple(_) | Field(..) | Sequence(_) | Map(_) | Builtin(..) | Call(..) | Apply(..) => true,
    }
}

/// Whether the expression is a `fn`. A `fn` is always defined: its body counts where it is called.
fn is_lambda(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Lambda(..))
}

fn risk(domains: &Domains, expr: &Expr) -> Risk {
    use ExprKind::*;
    let can_fail = match &expr.kind {
        Call(function, _) => return Risk::OfCall(FunctionBody::Declared(*function)),
        Apply(..) => return Risk::OfCall(FunctionBody::AnyLambda),
        Builtin(operation, operands) => match builtin::info(*operation).undefined {
            Undefined::Never => false,
            Undefined::ByZero => as_constant(&operands[1]).is_none_or(is_zero),
            Undefined::Sometimes => true,
        },
        Map(entries) => may_repeat_a_key(entries),
        Match(_, arms) => !is_exhaustive(domains, arms.iter().map(|(pattern, _)| pattern)),
        Constant(_) | Variable(_) | Local(_) | Line | Unique | Interpolate(_) | Construct(..)
        | Tuple(_) | Field(..) | Sequence(_) | And(..) | Or(..) | If(..) | Lambda(..) => false,
    };
    if can_fail {
        Risk::Sometimes
    } else {
        Risk::Never
    }
}

/// Whether two keys of a map that is written out may be equal.
fn may_repeat_a_key(entries: &[(Expr, Expr)]) -> bool {
    let constants: FxHashSet<_> = entries
        .iter()
        .filter_map(|(key, _)| as_constant(key))
        .collect();
    entries.len() > 1 && constants.len() < entries.len()
}

fn as_constant(expr: &Expr) -> Option<&Constant> {
    if let ExprKind::Constant(constant) = &expr.kind {
        Some(constant)
    } else {
        None
    }
}

fn is_zero(constant: &Constant) -> bool {
    match *constant {
        Constant::Integer(integer) => integer == 0,
        Constant::Real(bits) => f64::from_bits(bits) == 0.0,
        Constant::Boolean(_) | Constant::Name(_) | Constant::Text(_) => false,
    }
}

/// The body of each declared function that has one, and of each `fn` in a function or a rule.
fn function_bodies(spec: &Specification) -> Vec<(FunctionBody, &Expr)> {
    let mut bodies = Vec::new();
    for (id, function) in spec.functions.iter_enumerated() {
        if let Some(body) = &function.body {
            bodies.push((FunctionBody::Declared(id), body));
        }
    }

    let in_functions = spec.functions.iter().flat_map(|function| &function.body);
    let in_rules = spec.rules.iter().flat_map(expressions);
    for expr in in_functions.chain(in_rules) {
        expr.walk(&mut |inner| {
            if let ExprKind::Lambda(_, body) = &inner.kind {
                bodies.push((FunctionBody::AnyLambda, body));
            }
        });
    }
    bodies
}

/// The expressions in a rule's positions, texts and `where`s.
fn expressions(rule: &Rule) -> impl Iterator<Item = &Expr> {
    let left = rule.left.applied.iter();
    let right = rule.right.iter().flat_map(applied_positions);
    let wheres = rule.wheres.iter().map(|clause| &clause.value);
    left.chain(right).chain(wheres).map(|applied| &applied.expr)
}
