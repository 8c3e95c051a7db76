//! From typed expressions to terms.

use neats_runtime::deeper;

use super::builder::FlowBuilder;
use super::{Maker, NodeId, NodeKind, Selector, Term, patterns};
use crate::model::*;
use crate::sources::Span;

/// The state of translating one outermost expression.
pub(super) struct Scope<'a> {
    /// The rule whose variables it may use, and where it is written.
    pub rule: Option<(RuleId, Span)>,
    pub otherwise: Option<&'a Otherwise>,
    /// The term for each local of the expression.
    locals: Vec<Term>,
    /// How many locals the term has in scope.
    depth: usize,
    /// Whether this part is computed whenever the whole is, and so may be a node of its own.
    is_certain: bool,
    /// Whether the term so far can be undefined.
    pub is_partial: bool,
    /// The nodes split off it that can be undefined.
    pub partial_nodes: Vec<NodeId>,
}

impl<'a> Scope<'a> {
    pub fn new(rule: Option<(RuleId, Span)>, parameters: usize, is_certain: bool) -> Self {
        let locals = (0..parameters).map(Term::Local).collect();
        Self {
            rule,
            otherwise: None,
            locals,
            depth: parameters,
            is_certain,
            is_partial: false,
            partial_nodes: Vec::new(),
        }
    }

    fn bind(&mut self, local: &Local, term: Term) {
        self.locals
            .resize(self.locals.len().max(local.id.index() + 1), Term::FALSE);
        self.locals[local.id.index()] = term;
    }
}

impl<'a> FlowBuilder<'a> {
    pub fn closed(mut self, expr: &'a Expr, parameters: usize) -> Term {
        self.term(expr, &mut Scope::new(None, parameters, false))
    }

    /// A look-up in a map, and whatever the flow computes already, becomes a node of its own.
    pub(super) fn term(&mut self, expr: &'a Expr, scope: &mut Scope<'a>) -> Term {
        let was_partial = std::mem::replace(
            &mut scope.is_partial,
            self.partiality.at_top(self.spec, expr),
        );
        let mut term = deeper(|| self.plain_term(expr, scope));
        if let Some((_, span)) = scope.rule.filter(|_| scope.is_certain) {
            let is_look_up = matches!(&expr.kind, ExprKind::Builtin(Builtin::Index, operands)
                if matches!(self.spec.domains.resolve(operands[0].domain), Domain::Map { .. }));
            if is_look_up
                || matches!(term, Term::Call(..)) && self.has_node(&NodeKind::Compute(term.clone()))
            {
                let node = self.node(
                    NodeKind::Compute(term),
                    |builder| builder.quoted(span),
                    span,
                );
                scope
                    .partial_nodes
                    .extend(std::mem::take(&mut scope.is_partial).then_some(node));
                term = Term::Node(node);
            }
        }
        scope.is_partial |= was_partial;
        term
    }

    fn terms(&mut self, exprs: &'a [Expr], scope: &mut Scope<'a>) -> Vec<Term> {
        exprs.iter().map(|expr| self.term(expr, scope)).collect()
    }

    fn branch(&mut self, expr: &'a Expr, scope: &mut Scope<'a>) -> Term {
        let was_certain = std::mem::take(&mut scope.is_certain);
        let term = self.term(expr, scope);
        scope.is_certain = was_certain;
        term
    }

    fn plain_term(&mut self, expr: &'a Expr, scope: &mut Scope<'a>) -> Term {
        match (&expr.kind, scope.rule) {
            (ExprKind::Constant(constant), _) => Term::Constant(constant.clone()),
            (ExprKind::Variable(variable), Some((rule, _))) => self.variable(rule, *variable),
            (ExprKind::Line, Some((_, span))) => {
                Term::Node(self.node(NodeKind::Line, |_| "`line()`".into(), span))
            }
            (ExprKind::Unique, Some((_, span))) => {
                Term::Node(self.node(NodeKind::Unique, |_| "`unique()`".into(), span))
            }
            // Checking has ruled these out.
            (ExprKind::Variable(_) | ExprKind::Line | ExprKind::Unique, None) => {
                Term::Builtin(Builtin::Undefined, Vec::new())
            }
            (ExprKind::Local(local), _) => scope.locals[local.id.index()].clone(),
            (ExprKind::Interpolate(parts), _) => Term::Interpolate(self.terms(parts, scope)),
            (ExprKind::Construct(id, arguments), _) => {
                Term::Construct(Maker::Constructor(*id), self.terms(arguments, scope))
            }
            (ExprKind::Tuple(fields), _) => {
                Term::Construct(Maker::Tuple, self.terms(fields, scope))
            }
            (ExprKind::Field(tuple, index), _) => self
                .term(tuple, scope)
                .part(Selector::Argument(Maker::Tuple, *index)),
            (ExprKind::Sequence(elements), _) => Term::Sequence(self.terms(elements, scope)),
            (ExprKind::Map(entries), _) => Term::Map(
                entries
                    .iter()
                    .map(|(key, value)| (self.term(key, scope), self.term(value, scope)))
                    .collect(),
            ),
            (ExprKind::Builtin(operation, operands), _) => {
                Term::Builtin(*operation, self.terms(operands, scope))
            }
            (ExprKind::Call(function, arguments), _) => {
                Term::Call(*function, self.terms(arguments, scope))
            }
            (ExprKind::And(left, right), _) => Term::choose(
                self.term(left, scope),
                self.branch(right, scope),
                Term::FALSE,
            ),
            (ExprKind::Or(left, right), _) => Term::choose(
                self.term(left, scope),
                Term::TRUE,
                self.branch(right, scope),
            ),
            (ExprKind::If(condition, yes, no), _) => Term::choose(
                self.term(condition, scope),
                self.branch(yes, scope),
                self.branch(no, scope),
            ),
            (ExprKind::Match(subject, arms), _) => self.arms(expr, subject, arms, scope),
            (ExprKind::Lambda(parameters, body), _) => self.lambda(parameters, body, scope),
            (ExprKind::Apply(function, arguments), _) => Term::Apply(
                Box::new(self.term(function, scope)),
                self.terms(arguments, scope),
            ),
        }
    }

    fn arms(
        &mut self,
        whole: &Expr,
        subject: &'a Expr,
        arms: &'a [(Pattern, Expr)],
        scope: &mut Scope<'a>,
    ) -> Term {
        let value = self.term(subject, scope);
        let is_local = matches!(value, Term::Local(_));
        let local = if is_local {
            value.clone()
        } else {
            Term::Local(scope.depth)
        };
        scope.depth += usize::from(!is_local);
        let mut tested = Vec::new();
        for (pattern, arm) in arms {
            let (mut tests, mut repeats) = (Vec::new(), Vec::new());
            patterns::walk(pattern, &local, &mut |pattern, part| match pattern {
                Pattern::Bind(local) => scope.bind(local, part.clone()),
                Pattern::Same(local) => repeats.push((local.id, part.clone())),
                _ => tests.extend(patterns::own_test(&self.spec.domains, pattern, part)),
            });
            tests.extend(
                repeats.into_iter().map(|(local, part)| {
                    patterns::equal(part, scope.locals[local.index()].clone())
                }),
            );
            tested.push((Term::all(tests), self.branch(arm, scope)));
        }
        scope.depth -= usize::from(!is_local);
        // The last arm of a complete `match` needs no test.
        let last = if self.partiality.at_top(self.spec, whole) {
            None
        } else {
            tested.pop().map(|(_, arm)| arm)
        };
        let last = last.unwrap_or(Term::NoMatch(Box::new(local)));
        let body = tested
            .into_iter()
            .rev()
            .fold(last, |later, (test, arm)| Term::choose(test, arm, later));
        if is_local {
            body
        } else {
            Term::Let(Box::new([value, body]))
        }
    }

    fn lambda(&mut self, parameters: &[Local], body: &'a Expr, scope: &mut Scope<'a>) -> Term {
        for (index, parameter) in parameters.iter().enumerate() {
            scope.bind(parameter, Term::Local(scope.depth + index));
        }
        scope.depth += parameters.len();
        let body = Box::new(self.branch(body, scope));
        scope.depth -= parameters.len();
        scope.is_partial = false;
        let message = scope.otherwise.map(|otherwise| {
            Box::new(self.term(&otherwise.message, &mut Scope::new(scope.rule, 0, false)))
        });
        Term::Lambda { parameters: parameters.len(), body, message }
    }
}
