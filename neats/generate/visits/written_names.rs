//! Finds what the specification calls the values inside its expressions.
//!
//! A [`Term`] has numbers for locals and fields, and selections for the variables of patterns. The
//! names are in the [`Expr`] that it was made from, so the two are walked side by side. Where they
//! differ in shape the walk stops, and the terms below are named after what they do.
//!
//! ```text
//! let SUM = A + B in fn(X) => …      Let(Add(…), Lambda { parameters: 1, … })
//!                                        └ SUM   └ X
//! ```

use neats_runtime::deeper;
use rustc_hash::FxHashMap;

use crate::flow::{Flows, NodeKind, Term};
use crate::model::{
    Builtin, Domain, DomainId, Domains, Expr, ExprKind, Local, Pattern, RuleSymbol, Specification,
};
use crate::sources::Span;

/// Names for terms. Equal terms may have different names, so a term is known by its address.
pub(super) struct WrittenNames<'a> {
    domains: &'a Domains,
    values: FxHashMap<*const Term, &'a str>,
    parameters: FxHashMap<*const Term, Vec<&'a str>>,
}

impl<'a> WrittenNames<'a> {
    /// Finds the names in the functions, and in the expressions that are nodes of flows.
    pub fn new(spec: &'a Specification, flows: &'a Flows) -> Self {
        let mut names = Self {
            domains: &spec.domains,
            values: FxHashMap::default(),
            parameters: FxHashMap::default(),
        };
        for (function, term) in spec.functions.iter().zip(&flows.functions) {
            if let (Some(expr), Some(term)) = (&function.body, term) {
                names.pair(expr, term);
            }
        }

        let expressions = expressions_by_span(spec);
        let called = flows.called.iter().flatten();
        for flow in flows.productions.iter().chain(called) {
            for node in &flow.nodes {
                if let NodeKind::Compute(term) = &node.kind
                    && let Some(expr) = expressions.get(&node.span)
                {
                    names.pair(expr, term);
                }
            }
        }
        names
    }

    /// The variable or field that a term is, or else the name of its domain.
    pub fn value(&self, term: &Term) -> Option<&'a str> {
        self.values.get(&std::ptr::from_ref(term)).copied()
    }

    /// The names of the parameters of a [`Term::Lambda`], which has `count` of them.
    pub fn parameters(&self, lambda: &Term, count: usize) -> Vec<&'a str> {
        match self.parameters.get(&std::ptr::from_ref(lambda)) {
            Some(names) if names.len() == count => names.clone(),
            _ => vec!["parameter"; count],
        }
    }

    /// Notes the names in an expression for the term that was made from it.
    fn pair(&mut self, expr: &'a Expr, term: &Term) {
        if let Some(name) = self.name_of(expr) {
            self.values.insert(term, name);
        }
        deeper(|| match (&expr.kind, term) {
            (ExprKind::Match(subject, arms), _) => self.pair_match(subject, arms, term),
            (ExprKind::Lambda(parameters, written_body), Term::Lambda { body, .. }) => {
                let names = self.parameter_names(parameters, expr.domain);
                self.parameters.insert(term, names);
                self.pair(written_body, body);
            }
            (ExprKind::Or(left, right), Term::If(branches)) => {
                let [condition, _, otherwise] = &**branches;
                self.pair(left, condition);
                self.pair(right, otherwise);
            }
            (kind, _) if has_same_operands(kind, term) => {
                for (expr, term) in expr.operands().into_iter().zip(term.operands()) {
                    self.pair(expr, term);
                }
            }
            _ => {}
        });
    }

    /// A `match` is a `Let` for its subject, unless that is a local already, and then an `If` for
    /// each arm. The last arm has no `If` when the arms are complete.
    fn pair_match(&mut self, subject: &'a Expr, arms: &'a [(Pattern, Expr)], term: &Term) {
        let mut rest = term;
        if let Term::Let(parts) = term
            && let [value, body] = &**parts
            && (!matches!(subject.kind, ExprKind::Local(_)) || matches!(value, Term::Part(..)))
        {
            self.pair(subject, value);
            if let [(Pattern::Bind(local), _)] = arms
                && is_written(local)
            {
                self.values.insert(value, &local.name);
            }
            rest = body;
        }

        for (index, (_, arm)) in arms.iter().enumerate() {
            match rest {
                Term::If(branches)
                    if index + 1 < arms.len() || matches!(branches[2], Term::NoMatch(_)) =>
                {
                    self.pair(arm, &branches[1]);
                    rest = &branches[2];
                }
                _ => return self.pair(arm, rest),
            }
        }
    }

    fn name_of(&self, expr: &'a Expr) -> Option<&'a str> {
        match &expr.kind {
            ExprKind::Local(local) if is_written(local) => Some(&local.name),
            ExprKind::Field(tuple, index) => match self.domains.resolve(tuple.domain) {
                Domain::Tuple(fields) => fields.get(*index)?.name.as_deref(),
                _ => None,
            },
            // The domain says more of these values than the operation does.
            ExprKind::Local(_)
            | ExprKind::Variable(_)
            | ExprKind::Tuple(_)
            | ExprKind::Apply(..)
            | ExprKind::If(..)
            | ExprKind::Match(..)
            | ExprKind::Builtin(Builtin::Index, _) => self.domain_name(expr.domain),
            _ => None,
        }
    }

    /// Names the parameters of a `fn` whose domain is `function`.
    fn parameter_names(&self, parameters: &'a [Local], function: DomainId) -> Vec<&'a str> {
        let Domain::Function { parameters: domains, .. } = self.domains.resolve(function) else {
            return Vec::new();
        };
        let name = |(local, &domain): (&'a Local, _)| {
            if is_written(local) {
                &local.name
            } else {
                self.domain_name(domain).unwrap_or("parameter")
            }
        };
        parameters.iter().zip(domains).map(name).collect()
    }

    fn domain_name(&self, id: DomainId) -> Option<&'a str> {
        match &self.domains.all[id] {
            Domain::Named { name, .. } => Some(name),
            _ => None,
        }
    }
}

/// Whether a local is in the specification's text. Those that the checker adds for a short form,
/// such as a pattern in place of a parameter, have no letter in their names.
fn is_written(local: &Local) -> bool {
    local.name.contains(char::is_alphabetic)
}

/// Whether the operands of an expression are the first operands of a term, in the same order.
fn has_same_operands(kind: &ExprKind, term: &Term) -> bool {
    match (kind, term) {
        (ExprKind::Builtin(written, _), Term::Builtin(made, _)) => written == made,
        (ExprKind::Construct(..) | ExprKind::Tuple(_), Term::Construct(..))
        | (ExprKind::And(..) | ExprKind::If(..), Term::If(_))
        | (ExprKind::Field(..), Term::Part(..))
        | (ExprKind::Interpolate(_), Term::Interpolate(_))
        | (ExprKind::Sequence(_), Term::Sequence(_))
        | (ExprKind::Map(_), Term::Map(_))
        | (ExprKind::Call(..), Term::Call(..))
        | (ExprKind::Apply(..), Term::Apply(..)) => true,
        _ => false,
    }
}

/// The expressions at the applied positions and in the `where`s of all rules.
fn expressions_by_span(spec: &Specification) -> FxHashMap<Span, &Expr> {
    let mut applied = Vec::new();
    for rule in &spec.rules {
        applied.extend(&rule.left.applied);
        applied.extend(rule.wheres.iter().map(|clause| &clause.value));
        for symbol in &rule.right {
            match symbol {
                RuleSymbol::Phrase { form, .. } | RuleSymbol::Call(form) => {
                    applied.extend(&form.applied);
                }
                RuleSymbol::Emit { values, .. } => applied.extend(values),
                RuleSymbol::Text(text) => applied.push(text),
                RuleSymbol::Token { .. } => {}
            }
        }
    }
    applied
        .into_iter()
        .map(|applied| (applied.span, &applied.expr))
        .collect()
}
