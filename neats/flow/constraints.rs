//! A rule's constraints, with where each failure points and what it says; and what the rule emits.

use neats_runtime::program::{At, Piece, Place, Test, Wording};
use rustc_hash::FxHashMap;

use super::builder::{FlowBuilder, Site, defining_in};
use super::translate::Scope;
use super::*;

/// The applied positions of a symbol on a right side.
pub(super) fn applied_in(item: &RuleSymbol) -> &[Applied] {
    match item {
        RuleSymbol::Token { .. } => &[],
        RuleSymbol::Phrase { form, .. } | RuleSymbol::Call(form) => &form.applied,
        RuleSymbol::Emit { values, .. } => values,
        RuleSymbol::Text(text) => std::slice::from_ref(text),
    }
}

fn variables_in<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> indexmap::IndexSet<VariableId> {
    let mut variables = indexmap::IndexSet::new();
    for expr in exprs {
        expr.walk(&mut |inner| {
            variables.extend(if let ExprKind::Variable(variable) = inner.kind {
                Some(variable)
            } else {
                None
            })
        });
    }
    variables
}

impl<'a> FlowBuilder<'a> {
    pub fn decision(&mut self, rules: &[RuleId]) -> DecisionId {
        let id = self.flow.decisions.push(Decision::default());
        let alternatives: Vec<_> = rules.iter().map(|&rule| self.alternative(rule)).collect();
        let rules: Vec<&Rule> = rules.iter().map(|&rule| &self.spec.rules[rule]).collect();
        let mut decision = Decision { alternatives, ..Decision::default() };
        if let [first, _, ..] = rules[..]
            && first.kind != RuleKind::Called
        {
            decision.by_left = (1..rules.len()).all(|later| {
                rules[..later]
                    .iter()
                    .all(|earlier| left_sides_exclude(earlier, rules[later]))
            });
            let kind = if first.kind == RuleKind::Input {
                "rule"
            } else {
                "output rule"
            };
            let name = format!(
                "the choice of {kind} for `<{}>`",
                self.spec.nonterminals[first.left.nonterminal].name
            );
            decision.choice = Some(self.node(NodeKind::Choice(id), |_| name, first.span));
        }
        self.flow.decisions[id] = decision;
        id
    }

    fn alternative(&mut self, id: RuleId) -> Alternative {
        let rule = &self.spec.rules[id];
        self.define_variables(id);
        let variables = rule
            .variables
            .indices()
            .map(|variable| self.variable(id, variable))
            .collect();
        let (constraints, left) = self.constraints(id);
        let message = self.message(id, rule.otherwise.as_ref());
        let (mut emits, mut results, mut output) = (self.emits(id), Vec::new(), None);
        if rule.kind == RuleKind::Called {
            results.extend(
                (0..rule.left.applied.len())
                    .map(|position| self.computed(id, Site::Left(position)).term),
            );
            if self.spec.nonterminals[rule.left.nonterminal].role != Role::Predicate {
                results.push(Term::Construct(
                    Maker::Tuple,
                    emits.drain(..).map(fragment_item).collect(),
                ));
            }
        } else if let Some(target) = self.target.filter(|_| rule.kind == RuleKind::Input) {
            let translations = &self.spec.outputs[target].translations[id];
            output = (!translations.is_empty()).then(|| self.decision(translations));
            // What the input rule requires is reported there, and is no reason to try another output rule.
            let is_required = |constraint: &Constraint| {
                matches!(constraint.test, Test::Defined(_))
                    && constraints
                        .iter()
                        .any(|required| required.test == constraint.test)
            };
            if let Some(output) = output {
                self.flow.decisions[output]
                    .alternatives
                    .iter_mut()
                    .for_each(|rule| rule.constraints.retain(|one| !is_required(one)));
            }
        }
        Alternative {
            rule: id,
            constraints,
            left,
            message,
            output,
            emits,
            results,
            variables,
        }
    }

    fn emits(&mut self, id: RuleId) -> Vec<Emit> {
        let rule = &self.spec.rules[id];
        let mut emits = Vec::new();
        for (index, item) in rule
            .right
            .iter()
            .enumerate()
            .filter(|_| rule.kind != RuleKind::Input)
        {
            let mut value = |position| self.computed(id, Site::Right(index, position)).term;
            emits.push(match item {
                RuleSymbol::Phrase { child, .. } => Emit::Child(*child),
                RuleSymbol::Emit { terminal, values, .. } => {
                    Emit::Terminal(*terminal, (0..values.len()).map(value).collect())
                }
                RuleSymbol::Text(_) => Emit::Text(match value(0) {
                    Term::Interpolate(parts) => parts,
                    whole => vec![whole],
                }),
                RuleSymbol::Call(form)
                    if self.spec.nonterminals[form.nonterminal].role != Role::Predicate =>
                {
                    Emit::Fragment(self.result(id, index, form.defining.len()))
                }
                RuleSymbol::Call(_) | RuleSymbol::Token { .. } => continue,
            });
        }
        emits
    }

    /// The constraints in the order of testing, and how many belong to the left side.
    fn constraints(&mut self, id: RuleId) -> (Vec<Constraint>, usize) {
        let rule = &self.spec.rules[id];
        let (mut left, mut rest) = (Vec::new(), Vec::new());
        let defining = defining_in(rule);
        for &(site, position) in defining
            .iter()
            .filter(|(site, _)| !matches!(site, Site::Where(_)))
        {
            if matches!(site, Site::Left(_)) {
                &mut left
            } else {
                &mut rest
            }
            .extend(self.fitting(id, site, position));
        }
        for (index, clause) in rule.wheres.iter().enumerate() {
            rest.extend(self.definedness(id, Site::Where(index)));
            match &clause.pattern {
                Some(position) => rest.extend(self.fitting(id, Site::Where(index), position)),
                None => rest.push(self.condition(id, index)),
            }
        }
        let mut calls = FxHashMap::default();
        for (index, item) in rule.right.iter().enumerate() {
            (0..applied_in(item).len()).for_each(|position| {
                rest.extend(self.definedness(id, Site::Right(index, position)))
            });
            if let RuleSymbol::Call(form) = item {
                let (call, place) = (
                    self.recursive(id, Site::Right(index, 0)),
                    self.place_of_site(id, Site::Right(index, 0)),
                );
                calls.entry(call).or_insert(index + 1);
                rest.push(Constraint {
                    test: Test::Defined(call),
                    place,
                    message: self.message(id, rule.otherwise.as_ref()),
                    written: form.span.start..form.span.end,
                });
            }
        }
        (0..rule.left.applied.len())
            .for_each(|position| rest.extend(self.definedness(id, Site::Left(position))));
        if !calls.is_empty() {
            self.put_calls_late(&mut rest, &calls);
        }
        let count = left.len();
        left.extend(rest);
        (left, count)
    }

    /// Sorts constraints by the last call that they need. A call comes just before those that need it.
    fn put_calls_late(&self, constraints: &mut [Constraint], calls: &FxHashMap<NodeId, usize>) {
        /// The item of the last call needed, and the length of the longest chain of calls.
        fn latest(
            flow: &Flow,
            node: NodeId,
            calls: &FxHashMap<NodeId, usize>,
            known: &mut FxHashMap<NodeId, (usize, usize)>,
        ) -> (usize, usize) {
            if let Some(&rank) = known.get(&node) {
                return rank;
            }
            known.insert(node, (0, 0));
            let mut rank = (0, 0);
            for needed in flow.needs(node, &Choices::default(), Captures::Ignored) {
                rank = rank.max(neats_runtime::deeper(|| latest(flow, needed, calls, known)));
            }
            if let Some(&item) = calls.get(&node) {
                rank = (rank.0.max(item), rank.1 + 1);
            }
            known.insert(node, rank);
            rank
        }
        let mut known = FxHashMap::default();
        constraints.sort_by_cached_key(|constraint| {
            let mut rank = (0, 0);
            for node in constraint_needs(constraint, Captures::Ignored) {
                rank = rank.max(latest(&self.flow, node, calls, &mut known));
            }
            (
                rank,
                !matches!(constraint.test, Test::Defined(node) if calls.contains_key(&node)),
            )
        });
    }

    fn definedness(&mut self, rule: RuleId, site: Site) -> Vec<Constraint> {
        let (applied, otherwise) = self.applied_at(rule, site);
        let partial = self.computed(rule, site).partial;
        let place = self.place_of(rule, [&applied.expr]);
        partial
            .into_iter()
            .map(|node| Constraint {
                test: Test::Defined(node),
                place,
                message: self.message(rule, otherwise),
                written: applied.span.start..applied.span.end,
            })
            .collect()
    }

    fn fitting(
        &mut self,
        id: RuleId,
        site: Site,
        Defining { pattern, span }: &Defining,
    ) -> Option<Constraint> {
        let subject = self.defined(id, site);
        let (mut tests, mut origin) = (Vec::new(), None);
        patterns::walk(pattern, &subject, &mut |pattern, part| {
            if let Pattern::Repeat(variable) = *pattern {
                tests.push(patterns::equal(part.clone(), self.variable(id, variable)));
                origin = origin.or(Some(self.place_of_variable(id, variable))
                    .filter(|&place| place != Place::Phrase));
            }
            tests.extend(patterns::own_test(&self.spec.domains, pattern, part));
        });
        if tests.is_empty() {
            return None;
        }
        let mut expected = Vec::new();
        self.describe(id, pattern, &mut expected);
        let rule = &self.spec.rules[id];
        let otherwise = if let Site::Where(index) = site {
            &rule.wheres[index].otherwise
        } else {
            &rule.otherwise
        };
        Some(Constraint {
            test: Test::Holds(
                Term::all(tests),
                Wording::Mismatch { expected, found: subject, origin },
            ),
            place: self.place_of_site(id, site),
            message: self.message(id, otherwise.as_ref()),
            written: span.start..span.end,
        })
    }

    /// A pattern as a message shows it, with the values of its repeated variables.
    fn describe(&mut self, rule: RuleId, pattern: &Pattern, pieces: &mut Vec<Piece<Term>>) {
        let (open, between, close) = match pattern {
            Pattern::Repeat(variable) => {
                return pieces.push(Piece::Value(self.variable(rule, *variable)));
            }
            Pattern::Constant(constant) => {
                return pieces.push(Piece::Value(Term::Constant(constant.clone())));
            }
            Pattern::Construct(id, all) if all.is_empty() => {
                (self.spec.domains.constructors[*id].name.clone(), "", "")
            }
            Pattern::Construct(id, _) => (
                format!("{}(", self.spec.domains.constructors[*id].name),
                ", ",
                ")",
            ),
            Pattern::Tuple(_) => ("(".into(), ", ", ")"),
            Pattern::Sequence(_) | Pattern::EmptyMap => ("[".into(), ", ", "]"),
            Pattern::Prepend(..) => (String::new(), " :: ", ""),
            Pattern::Wildcard | Pattern::Define(_) | Pattern::Bind(_) | Pattern::Same(_) => {
                ("_".into(), "", "")
            }
        };
        pieces.push(Piece::Text(open));
        for (index, (inner, _)) in patterns::parts(pattern).into_iter().enumerate() {
            pieces.extend((index > 0).then(|| Piece::Text(between.into())));
            self.describe(rule, inner, pieces);
        }
        pieces.push(Piece::Text(close.into()));
    }

    fn condition(&mut self, id: RuleId, index: usize) -> Constraint {
        let rule = &self.spec.rules[id];
        let Where { value, otherwise, .. } = &rule.wheres[index];
        let condition = self.computed(id, Site::Where(index)).term;
        let is_map =
            |expr: &Expr| matches!(self.spec.domains.resolve(expr.domain), Domain::Map { .. });
        let wording = match (&value.expr.kind, &condition) {
            (ExprKind::Builtin(Builtin::Equal, sides), Term::Builtin(_, terms))
                if let Some(expected) = self.expected_side(id, sides) =>
            {
                let origin = Some(self.place_of(id, [&sides[expected]]))
                    .filter(|&place| place != Place::Phrase);
                Wording::Mismatch {
                    expected: vec![Piece::Value(terms[expected].clone())],
                    found: terms[1 - expected].clone(),
                    origin,
                }
            }
            (ExprKind::Builtin(Builtin::Has, sides), Term::Builtin(_, terms))
                if is_map(&sides[0]) =>
            {
                Wording::Absent { key: terms[1].clone(), map: terms[0].clone() }
            }
            (ExprKind::Builtin(Builtin::Not, test), Term::Builtin(_, terms))
                if let ExprKind::Builtin(Builtin::Has, sides) = &test[0].kind
                    && let [Term::Builtin(Builtin::Has, terms)] = &terms[..]
                    && is_map(&sides[0]) =>
            {
                Wording::Absent { key: terms[1].clone(), map: terms[0].clone() }
            }
            _ => {
                let variables = variables_in([&value.expr]).into_iter();
                let variables = variables
                    .map(|variable| {
                        (
                            rule.variables[variable].name.clone(),
                            self.variable(id, variable),
                        )
                    })
                    .collect();
                Wording::Condition { text: self.written(value.span), variables }
            }
        };
        Constraint {
            test: Test::Holds(condition, wording),
            place: self.place_of(id, [&value.expr]),
            message: self.message(id, otherwise.as_ref()),
            written: value.span.start..value.span.end,
        }
    }

    /// Which side of `==` is what the user's program should have had: the constant one, or else the one
    /// that the error does not point at. Of arithmetic, "expected 0, found 1" would say too little.
    fn expected_side(&self, rule: RuleId, sides: &[Expr]) -> Option<usize> {
        let is_arithmetic = |side: &Expr| {
            matches!(side.kind, ExprKind::Builtin(operation, _) if operation != Builtin::Index)
                && matches!(
                    self.spec.domains.resolve(side.domain),
                    Domain::Integer | Domain::Real
                )
        };
        let rank = |side: &Expr| {
            (
                !variables_in([side]).is_empty(),
                self.place_of(rule, [side]),
            )
        };
        (!sides.iter().any(is_arithmetic)).then(|| usize::from(rank(&sides[1]) <= rank(&sides[0])))
    }

    fn message(&mut self, id: RuleId, otherwise: Option<&'a Otherwise>) -> Option<Message> {
        let (Otherwise { message, at }, rule) = (otherwise?, &self.spec.rules[id]);
        let text = self.term(message, &mut Scope::new(Some((id, rule.span)), 0, false));
        let at = at.map(|variable| match self.place_of_variable(id, variable) {
            _ if rule.kind == RuleKind::Called => At::Name(self.variable(id, variable)),
            place => At::Place(place),
        });
        Some(Message { text, at })
    }

    /// The rightmost symbol that defines a variable which the expressions read, else the phrase.
    fn place_of<'e>(&self, rule: RuleId, exprs: impl IntoIterator<Item = &'e Expr>) -> Place {
        let symbol = |variable| {
            let owner = self.owner(rule, variable);
            let Site::Right(item, _) = self.definitions[&(owner, variable)].0 else {
                return None;
            };
            child_of(&self.spec.rules[owner].right[item])
        };
        variables_in(exprs)
            .into_iter()
            .filter_map(symbol)
            .max()
            .unwrap_or(Place::Phrase)
    }

    fn place_of_variable(&self, rule: RuleId, variable: VariableId) -> Place {
        let owner = self.owner(rule, variable);
        self.place_of_site(owner, self.definitions[&(owner, variable)].0)
    }

    /// Where a failure of the pattern at a defining position points.
    fn place_of_site(&self, id: RuleId, site: Site) -> Place {
        let rule = &self.spec.rules[id];
        match site {
            Site::Left(_) => Place::Phrase,
            Site::Where(index) => self.place_of(id, [&rule.wheres[index].value.expr]),
            Site::Right(item, _) => child_of(&rule.right[item]).unwrap_or_else(|| {
                self.place_of(
                    id,
                    applied_in(&rule.right[item])
                        .iter()
                        .map(|applied| &applied.expr),
                )
            }),
        }
    }
}

fn child_of(item: &RuleSymbol) -> Option<Place> {
    if let RuleSymbol::Token { child, .. } | RuleSymbol::Phrase { child, .. } = item {
        Some(Place::Child(*child as u32))
    } else {
        None
    }
}

/// A symbol as an output-only nonterminal gives it to its caller.
fn fragment_item(emit: Emit) -> Term {
    match emit {
        Emit::Terminal(terminal, values) => Term::Construct(Maker::Terminal(terminal), values),
        Emit::Text(parts) => match <[Term; 1]>::try_from(parts) {
            Ok([text @ Term::Constant(Constant::Text(_))]) => text,
            Ok(one) => Term::Interpolate(one.into()),
            Err(parts) => Term::Interpolate(parts),
        },
        Emit::Fragment(term) => term,
        Emit::Child(_) => Term::Construct(Maker::Tuple, Vec::new()),
    }
}
