//! From typed expressions to terms.
//!
//! Afterwards `&&`, `||` and `match` are conditionals, and whatever can be undefined in an
//! expression of a rule is a node, so that a constraint can name it.
//!
//! ```text
//! OK && N > 0                        if OK then N > 0 else false
//! match S { [] => 0, X :: _ => X }   let L = S in if L has length 0 then 0 else element 0 of L
//! ENV[NAME] + 1                      node + 1, where the node computes ENV[NAME]
//! ```

use std::mem;

use neats_runtime::deeper;

use super::builder::{Computed, FlowBuilder};
use super::partial::{always_computes, is_look_up};
use super::sites::Site;
use super::{Maker, NodeId, NodeKind, Selector, Term, patterns};
use crate::model::{Builtin, Expr, ExprKind, Local, Otherwise, Pattern, RuleId};
use crate::sources::Span;

/// The state of translating one outermost expression.
#[derive(Default)]
pub struct ExprScope<'a> {
    /// Where the expression stands, if it belongs to a rule.
    in_rule: Option<InRule>,
    /// The `otherwise` that covers the `fn`s in the expression.
    otherwise: Option<&'a Otherwise>,
    /// The term for each local of the expression.
    locals: Vec<Term>,
    /// How many locals the term has in scope.
    depth: usize,
    /// Whether the current part is computed whenever the whole is, and so may be a node of its own.
    is_certain: bool,
    /// Whether the term so far can be undefined.
    is_partial: bool,
    /// The nodes that were split off the term and can be undefined.
    partial_nodes: Vec<NodeId>,
}

/// The rule whose variables an expression may use, and the span for the nodes split off it.
#[derive(Clone, Copy)]
struct InRule {
    rule: RuleId,
    span: Span,
}

impl ExprScope<'_> {
    /// The scope of an `otherwise`'s text. It is computed only on failure, so no part is certain.
    pub fn of_message(rule: RuleId, span: Span) -> Self {
        Self { in_rule: Some(InRule { rule, span }), ..Self::default() }
    }

    fn bind(&mut self, local: &Local, term: Term) {
        let index = local.id.index();
        if self.locals.len() <= index {
            // A filler is replaced before it is read.
            self.locals.resize(index + 1, Term::FALSE);
        }
        self.locals[index] = term;
    }
}

impl<'a> FlowBuilder<'a> {
    /// The term for an expression outside any rule, whose first locals are these many parameters.
    pub fn closed(mut self, expr: &'a Expr, parameters: usize) -> Term {
        let mut scope = ExprScope {
            locals: (0..parameters).map(Term::Local).collect(),
            depth: parameters,
            ..ExprScope::default()
        };
        self.term(expr, &mut scope)
    }

    /// Translates the expression at a site. If it can be undefined as a whole, it becomes a node.
    pub fn translate(&mut self, id: RuleId, site: Site) -> Computed {
        let rule = &self.spec.rules[id];
        let applied = site.applied(rule);
        let mut scope = ExprScope {
            in_rule: Some(InRule { rule: id, span: applied.span }),
            // The `otherwise` of a condition does not speak for the inside of a function.
            otherwise: site.otherwise(rule).filter(|_| !site.is_condition(rule)),
            is_certain: true,
            ..ExprScope::default()
        };
        let mut term = self.term(&applied.expr, &mut scope);
        if scope.is_partial {
            term = self.split_off(term, applied.span, &mut scope);
        }
        Computed { term, partial_nodes: scope.partial_nodes }
    }

    /// The term for an expression. Where it is certain to be computed, a look-up in a map becomes
    /// a node of its own, and a call of a function uses the node that the flow may have for it.
    pub fn term(&mut self, expr: &'a Expr, scope: &mut ExprScope<'a>) -> Term {
        let was_partial = scope.is_partial;
        scope.is_partial = self.partiality.is_partial_at_top(&self.spec.domains, expr);

        let mut term = deeper(|| self.term_by_kind(expr, scope));
        if let Some(InRule { span, .. }) = scope.in_rule
            && scope.is_certain
            && (is_look_up(&self.spec.domains, expr) || self.is_known_call(&term))
        {
            term = self.split_off(term, span, scope);
        }

        scope.is_partial |= was_partial;
        term
    }

    /// Whether the term is a call of a function that some node computes already.
    fn is_known_call(&self, term: &Term) -> bool {
        matches!(term, Term::Call(..)) && self.has_node(&NodeKind::Compute(term.clone()))
    }

    /// Makes a node of the term just translated. If that can be undefined, the node takes the risk.
    fn split_off(&mut self, term: Term, span: Span, scope: &mut ExprScope<'a>) -> Term {
        let node = self.quoted_node(NodeKind::Compute(term), span);
        if mem::take(&mut scope.is_partial) {
            scope.partial_nodes.push(node);
        }
        Term::Node(node)
    }

    /// The term for an operand of `whole`.
    fn operand(&mut self, whole: &Expr, operand: &'a Expr, scope: &mut ExprScope<'a>) -> Term {
        let was_certain = scope.is_certain;
        scope.is_certain &= always_computes(whole, operand);
        let term = self.term(operand, scope);
        scope.is_certain = was_certain;
        term
    }

    fn term_by_kind(&mut self, expr: &'a Expr, scope: &mut ExprScope<'a>) -> Term {
        let mut term = |operand: &'a Expr| self.operand(expr, operand, scope);
        let mut terms = |operands: &'a [Expr]| operands.iter().map(&mut term).collect();
        match &expr.kind {
            ExprKind::Constant(constant) => Term::Constant(constant.clone()),
            ExprKind::Variable(variable) => match scope.in_rule {
                Some(InRule { rule, .. }) => self.variable(rule, *variable),
                None => outside_rule(),
            },
            ExprKind::Line => self.phrase_property(NodeKind::Line, "`line()`", scope),
            ExprKind::Unique => self.phrase_property(NodeKind::Unique, "`unique()`", scope),
            ExprKind::Local(local) => scope.locals[local.id.index()].clone(),
            ExprKind::Interpolate(parts) => Term::Interpolate(terms(parts)),
            ExprKind::Construct(id, arguments) => {
                Term::Construct(Maker::Constructor(*id), terms(arguments))
            }
            ExprKind::Tuple(fields) => Term::Construct(Maker::Tuple, terms(fields)),
            ExprKind::Field(tuple, index) => {
                term(tuple).part(Selector::Argument(Maker::Tuple, *index))
            }
            ExprKind::Sequence(elements) => Term::Sequence(terms(elements)),
            ExprKind::Map(entries) => Term::Map(
                entries
                    .iter()
                    .map(|(key, value)| (term(key), term(value)))
                    .collect(),
            ),
            ExprKind::Builtin(operation, operands) => Term::Builtin(*operation, terms(operands)),
            ExprKind::Call(function, arguments) => Term::Call(*function, terms(arguments)),
            ExprKind::And(left, right) => Term::choose(term(left), term(right), Term::FALSE),
            ExprKind::Or(left, right) => Term::choose(term(left), Term::TRUE, term(right)),
            ExprKind::If(condition, yes, no) => Term::choose(term(condition), term(yes), term(no)),
            ExprKind::Match(subject, arms) => self.match_term(expr, subject, arms, scope),
            ExprKind::Lambda(parameters, body) => self.lambda(expr, parameters, body, scope),
            ExprKind::Apply(function, arguments) => Term::Apply(
                Box::new(term(function)),
                arguments.iter().map(term).collect(),
            ),
        }
    }

    /// The node for `line()` or `unique()`.
    fn phrase_property(&mut self, kind: NodeKind, name: &str, scope: &ExprScope<'a>) -> Term {
        match scope.in_rule {
            Some(InRule { span, .. }) => Term::Node(self.node(kind, span, |_| name.into())),
            None => outside_rule(),
        }
    }

    /// A `match`, with its subject in a local so that it is computed once.
    fn match_term(
        &mut self,
        whole: &Expr,
        subject: &'a Expr,
        arms: &'a [(Pattern, Expr)],
        scope: &mut ExprScope<'a>,
    ) -> Term {
        let subject = self.operand(whole, subject, scope);
        if let Term::Local(_) = subject {
            return self.arms(whole, subject, arms, scope);
        }

        let local = Term::Local(scope.depth);
        scope.depth += 1;
        let body = self.arms(whole, local, arms, scope);
        scope.depth -= 1;
        Term::Let(Box::new([subject, body]))
    }

    /// The arms of a `match` as a chain of conditionals.
    fn arms(
        &mut self,
        whole: &Expr,
        subject: Term,
        arms: &'a [(Pattern, Expr)],
        scope: &mut ExprScope<'a>,
    ) -> Term {
        let mut branches = Vec::new();
        for (pattern, value) in arms {
            let test = self.bind_pattern(pattern, &subject, scope);
            branches.push((test, self.operand(whole, value, scope)));
        }

        // The last arm of an exhaustive `match` needs no test.
        let is_exhaustive = !self.partiality.is_partial_at_top(&self.spec.domains, whole);
        let mut chain = if is_exhaustive && let Some((_, value)) = branches.pop() {
            value
        } else {
            Term::NoMatch(Box::new(subject))
        };
        for (test, value) in branches.into_iter().rev() {
            chain = Term::choose(test, value, chain);
        }
        chain
    }

    /// Binds the locals of an arm's pattern, and returns the test that the subject fits it.
    fn bind_pattern(&self, pattern: &Pattern, subject: &Term, scope: &mut ExprScope<'a>) -> Term {
        let mut tests = Vec::new();
        let mut repeated = Vec::new();
        patterns::walk(pattern, subject, &mut |pattern, part| {
            if let Pattern::Bind(local) = pattern {
                scope.bind(local, part.clone());
            } else if let Pattern::Same(local) = pattern {
                repeated.push((local.id, part.clone()));
            }
            tests.extend(patterns::own_test(&self.spec.domains, pattern, part));
        });
        for (local, part) in repeated {
            tests.push(patterns::equal(part, scope.locals[local.index()].clone()));
        }
        Term::all(tests)
    }

    fn lambda(
        &mut self,
        whole: &Expr,
        parameters: &[Local],
        body: &'a Expr,
        scope: &mut ExprScope<'a>,
    ) -> Term {
        for (index, parameter) in parameters.iter().enumerate() {
            scope.bind(parameter, Term::Local(scope.depth + index));
        }
        scope.depth += parameters.len();
        let body = Box::new(self.operand(whole, body, scope));
        scope.depth -= parameters.len();

        // Making a `fn` cannot fail. If its body can, that counts where it is called.
        scope.is_partial = false;

        let message = scope.otherwise.map(|otherwise| {
            let mut scope = ExprScope { in_rule: scope.in_rule, ..ExprScope::default() };
            Box::new(self.term(&otherwise.message, &mut scope))
        });
        Term::Lambda { parameters: parameters.len(), body, message }
    }
}

/// The stand-in for a variable, `line()` or `unique()` outside a rule, which checking rules out.
fn outside_rule() -> Term {
    Term::Builtin(Builtin::Undefined, Vec::new())
}
