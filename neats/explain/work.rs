//! What the rules of a phrase do besides filling positions: `where`s, calls, constraints, choices and output.

use neats_runtime::diagnostics::wording::shorten;
use neats_runtime::inspect::{PhraseId, Tested};
use neats_runtime::program::{Place, Test};

use super::edges::Reads;
use super::explanation::{ItemId, Kind, Member, State};
use super::{AppliedRule, Explainer, LONGEST_VALUE, symbol_of};
use crate::flow::{Alternative, Constraint, Emit, NodeId, NodeKind, Term};
use crate::flow::{Captures, terms_need};
use crate::model::{Role, RuleId, RuleSymbol};
use crate::sources::Span;

/// How many characters of an expression make its name.
const LONGEST_NAME: usize = 80;
/// How many characters of an output symbol are kept.
const LONGEST_OUTPUT: usize = 100_000;

/// The node that a variable is a part of.
fn whole(mut term: &Term) -> Option<NodeId> {
    while let Term::Part(inner, _) = term {
        term = inner;
    }
    if let Term::Node(node) = *term {
        Some(node)
    } else {
        None
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn work(&mut self, id: PhraseId) {
        for taken in self.taken(id) {
            let (symbol, first) = (symbol_of(id), self.out.items.len());
            let positions = self.positions(id, taken);
            if taken.is_chosen {
                self.locals(id, taken.alternative);
            }
            self.decision(id, taken, &positions);
            let rule = taken.is_chosen.then_some(taken.alternative.rule);
            if taken.is_output {
                self.out.symbols[symbol].output_rule = rule;
                self.output(id, taken.alternative);
            } else {
                self.out.symbols[symbol].rule = rule;
            }
            self.rules.name(taken.alternative.rule);
            self.out.items.raw[first..]
                .iter_mut()
                .for_each(|item| item.is_output = taken.is_output);
        }
    }

    /// A piece of the specification, on one line.
    fn written(&self, span: Span) -> String {
        let words: Vec<_> = self
            .prepared
            .spec
            .sources
            .text(span)
            .split_whitespace()
            .take(LONGEST_NAME)
            .collect();
        shorten(&words.join(" "), LONGEST_NAME)
    }

    fn stated(&self, rule: RuleId, constraint: &Constraint) -> Span {
        Span {
            start: constraint.written.start,
            end: constraint.written.end,
            ..self.prepared.spec.rules[rule].span
        }
    }

    /// Makes a node an item, unless it is one already.
    fn local(&mut self, id: PhraseId, node: NodeId, kind: Kind, name: String) -> Option<ItemId> {
        self.owner(id, node).is_none().then(|| {
            let item = self.add(symbol_of(id), kind, name);
            self.phrases[id].locals.push((node, item));
            self.unlinked.push((item, id, Reads::Inside(node)));
            item
        })
    }

    fn locals(&mut self, id: PhraseId, alternative: &'a Alternative) {
        let (flow, rule) = (self.flow(id), &self.prepared.spec.rules[alternative.rule]);
        let contains = |outer: Span, inner: Span| {
            outer.file == inner.file && (outer.start..outer.end).contains(&inner.start)
        };
        for constraint in &alternative.constraints {
            if let Test::Defined(node) = constraint.test
                && matches!(flow.nodes[node].kind, NodeKind::Call { .. })
            {
                self.call(
                    id,
                    node,
                    alternative.rule,
                    self.stated(alternative.rule, constraint),
                );
            }
        }
        for clause in &rule.wheres {
            let Some(pattern) = &clause.pattern else {
                continue;
            };
            let variable = rule
                .variables
                .position(|variable| contains(pattern.span, variable.span));
            let Some(node) = variable.and_then(|variable| whole(&alternative.variables[variable]))
            else {
                continue;
            };
            let Some(item) = self.local(id, node, Kind::Local, self.written(pattern.span)) else {
                continue;
            };
            self.set_value(
                item,
                self.instance(id, node).and_then(|instance| instance.value),
            );
            self.out.items[item].domain =
                Some(self.text(self.prepared.spec.domains.show(clause.value.expr.domain)));
            self.out.items[item].made = self
                .rules
                .mark(alternative.rule, |_| Some(clause.value.span));
            self.out.items[item].received =
                self.rules.mark(alternative.rule, |_| Some(pattern.span));
        }
        for (node, its) in flow.nodes.iter_enumerated() {
            let name = match its.kind {
                NodeKind::Line => "line()",
                NodeKind::Unique => "unique()",
                _ => continue,
            };
            if (contains(rule.span, its.span) || contains(rule.left.span, its.span))
                && let Some(item) = self.local(id, node, Kind::Local, name.into())
            {
                self.set_value(
                    item,
                    self.instance(id, node).and_then(|instance| instance.value),
                );
                self.out.items[item].made = self.rules.mark(alternative.rule, |_| Some(its.span));
            }
        }
    }

    fn call(&mut self, id: PhraseId, node: NodeId, rule: RuleId, span: Span) {
        let NodeKind::Call { nonterminal, .. } = self.flow(id).nodes[node].kind else {
            return;
        };
        let called = &self.prepared.spec.nonterminals[nonterminal];
        let Some(item) = self.local(id, node, Kind::Call, format!("<{}>", called.name)) else {
            return;
        };
        self.out.items[item].made = self.rules.mark(rule, |_| Some(span));
        self.out.items[item].received = self.out.items[item].made;
        let count = called.signature.synthesized.len();
        match self.instance(id, node).and_then(|instance| instance.value) {
            Some(word) if !word.is_spoiled() && (count != 1 || called.role != Role::Predicate) => {
                let results = self.inspection.fields(word).into_iter().take(count);
                let results: Vec<_> = results
                    .map(|result| self.inspection.show(result, LONGEST_VALUE))
                    .collect();
                self.out.items[item].value = Some(self.text(if count == 0 {
                    "holds".into()
                } else {
                    results.join(", ")
                }));
            }
            value => self.set_value(item, value),
        }
    }

    /// The constraints that were tested for the choice of a rule, the choice, and the other constraints.
    fn decision(&mut self, id: PhraseId, taken: AppliedRule<'a>, positions: &[(NodeId, ItemId)]) {
        let decision = &self.flow(id).decisions[taken.decision];
        let chosen = self.choice(id, taken.decision).filter(|_| taken.is_chosen);
        let (mut deciding, mut checks) = (Vec::new(), Vec::new());
        for tested in self.inspection.phrases[id]
            .tests
            .iter()
            .filter(|tested| tested.constraint[0] == taken.decision)
        {
            let [_, number, index] = tested.constraint;
            let (alternative, is_chosen) = (&decision.alternatives[number], chosen == Some(number));
            let item = self.constraint(id, alternative, tested, is_chosen.then_some(positions));
            if tested.holds != Some(true) {
                let failure = if is_chosen || chosen.is_none() {
                    State::Failed
                } else {
                    State::Passed
                };
                self.out.items[item].state = tested.holds.map_or(State::Spoiled, |_| failure);
            }
            let decides = decision.choice.is_some() && index < decision.deciding(alternative).len();
            if decides { &mut deciding } else { &mut checks }.push(item);
            self.phrases[id]
                .left_side
                .extend((index < alternative.left && !taken.is_output).then_some(item));
        }
        if let Some(node) = decision.choice {
            let item = self.add(
                symbol_of(id),
                Kind::Choice,
                if taken.is_output {
                    "output rule"
                } else {
                    "rule"
                },
            );
            self.phrases[id].locals.push((node, item));
            let (value, state) = match self.choice(id, taken.decision) {
                _ if taken.is_chosen => (
                    Some(self.rules.name(taken.alternative.rule).to_owned()),
                    State::Sound,
                ),
                Some(_) => (Some("none holds".into()), State::Failed),
                None if deciding.is_empty() => (None, State::Sound),
                None => (Some("?".into()), State::Spoiled),
            };
            self.out.items[item].value = value.map(|value| self.text(value));
            if !deciding.is_empty() || taken.is_chosen {
                checks.insert(0, item);
            }
            (self.out.items[item].state, self.out.items[item].needs) = (state, deciding);
        }
        self.phrases[id].checks[usize::from(taken.is_output)] = checks;
    }

    /// That an expression of the chosen rule is defined needs no item besides the expression's own.
    fn constraint(
        &mut self,
        id: PhraseId,
        alternative: &'a Alternative,
        tested: &'a Tested,
        positions: Option<&[(NodeId, ItemId)]>,
    ) -> ItemId {
        let constraint = &alternative.constraints[tested.constraint[2]];
        let span = self.stated(alternative.rule, constraint);
        let made = self.rules.mark(alternative.rule, |_| Some(span));
        let own = positions.and_then(|positions| {
            let mut all = self.phrases[id].locals.iter().chain(positions);
            all.find(|(node, item)| {
                constraint.test == Test::Defined(*node) && self.out.items[*item].made == made
            })
        });
        let item = own.map(|&(_, item)| item).unwrap_or_else(|| {
            let (rule, written) = (
                &self.prepared.spec.rules[alternative.rule],
                self.written(span),
            );
            let name = match constraint.test {
                Test::Defined(_) => format!("{written} is defined"),
                _ if rule.wheres.iter().any(|clause| clause.value.span == span) => written,
                _ if rule
                    .variables
                    .iter()
                    .any(|variable| variable.name == written) =>
                {
                    format!("same {written}")
                }
                _ => format!("fits {written}"),
            };
            let item = self.add(symbol_of(id), Kind::Constraint, name);
            self.out.items[item].made = made;
            self.unlinked.push((
                item,
                id,
                Reads::Nodes(self.nodes(id, &tested.reads).collect()),
            ));
            item
        });
        if let Place::Child(child) = constraint.place {
            let child = self.out.symbols[symbol_of(id)].children[child as usize];
            self.out.items[item].about = Some(self.out.symbols[child].span);
        }
        item
    }

    /// The phrase's children in the output tree. One that emits nothing and has no attributes is left out.
    fn output(&mut self, id: PhraseId, alternative: &'a Alternative) {
        let (phrase, spec) = (&self.inspection.phrases[id], &self.prepared.spec);
        let mut emissions = phrase.emissions.iter().flatten();
        let mut spans = spec.rules[alternative.rule]
            .right
            .iter()
            .filter_map(|item| match item {
                RuleSymbol::Emit { span, .. } => Some(*span),
                RuleSymbol::Text(text) => Some(text.span),
                RuleSymbol::Call(form)
                    if spec.nonterminals[form.nonterminal].role != Role::Predicate =>
                {
                    Some(form.span)
                }
                _ => None,
            });
        let mut parts = Vec::new();
        for emit in &alternative.emits {
            let terms = match emit {
                Emit::Child(child) => {
                    let is_shown = |&child: &PhraseId| {
                        let items = &self.out.symbols[symbol_of(child)].items;
                        self.inspection.phrases[child].emissions.is_some()
                            || items.iter().any(|&item| self.out.items[item].is_output)
                    };
                    parts.extend(
                        phrase.children[*child]
                            .phrase()
                            .filter(is_shown)
                            .map(symbol_of)
                            .map(Member::Symbol),
                    );
                    continue;
                }
                Emit::Terminal(_, terms) | Emit::Text(terms) => &terms[..],
                Emit::Fragment(term) => std::slice::from_ref(term),
            };
            let Some((span, emission)) = spans.next().zip(emissions.next()) else {
                continue;
            };
            let item = self.add(symbol_of(id), Kind::Output, self.written(span));
            let text = String::from_utf8_lossy(&self.inspection.output[emission.bytes.clone()]);
            self.out.items[item].value = Some(self.text(shorten(&text, LONGEST_OUTPUT)));
            self.out.items[item].made = self.rules.mark(alternative.rule, |_| Some(span));
            // The constraints of the rule have been reading too.
            let mut own = Vec::new();
            own.extend(terms_need(terms, Captures::Ignored));
            own.retain(|node| self.nodes(id, &emission.reads).any(|read| read == *node));
            self.unlinked.push((item, id, Reads::Nodes(own)));
            parts.push(Member::Item(item));
        }
        self.out.symbols[symbol_of(id)].output = Some(parts);
    }
}
