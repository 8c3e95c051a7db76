//! The nodes of one flow: where each variable comes from, and what each position is.

use index_vec::IndexVec;
use neats_runtime::diagnostics::wording::shorten;
use rustc_hash::FxHashMap;

use super::constraints::applied_in;
use super::partial::Partiality;
use super::translate::Scope;
use super::*;

/// A place in a rule that has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Site {
    /// A position of the left side.
    Left(usize),
    /// A position of the right side's item with this number.
    Right(usize, usize),
    Where(usize),
}

/// What an expression of a rule comes to.
#[derive(Clone)]
pub(super) struct Computed {
    /// It cannot be undefined itself.
    pub term: Term,
    /// The nodes of the expression that can be undefined.
    pub partial: Vec<NodeId>,
}

/// A node that a `where` or a call defines, which may be met again while it is being made.
#[derive(Clone, Copy)]
enum Progress {
    Started,
    Made(NodeId),
}

pub(super) struct FlowBuilder<'a> {
    pub spec: &'a Specification,
    pub target: Option<OutputId>,
    signatures: &'a IndexVec<NonterminalId, Signature>,
    pub partiality: &'a Partiality,
    pub flow: Flow,
    known: FxHashMap<NodeKind, NodeId>,
    /// For each variable, the defining position that gives its value, and the way to it from there.
    pub definitions: FxHashMap<(RuleId, VariableId), (Site, Vec<Selector>)>,
    computed: FxHashMap<(RuleId, Site), Computed>,
    progress: FxHashMap<(RuleId, Site), Progress>,
}

/// The defining positions of a rule, in the order in which they count.
pub(super) fn defining_in(rule: &Rule) -> Vec<(Site, &Defining)> {
    let mut all: Vec<_> = (0..).map(Site::Left).zip(&rule.left.defining).collect();
    for (index, item) in rule.right.iter().enumerate() {
        let positions = match item {
            RuleSymbol::Token { attribute, .. } => attribute.as_slice(),
            RuleSymbol::Phrase { form, .. } | RuleSymbol::Call(form) => &form.defining,
            RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => &[],
        };
        all.extend(
            (0..)
                .map(|position| Site::Right(index, position))
                .zip(positions),
        );
    }
    all.extend(
        rule.wheres
            .iter()
            .enumerate()
            .filter_map(|(index, clause)| Some((Site::Where(index), clause.pattern.as_ref()?))),
    );
    all
}

impl<'a> FlowBuilder<'a> {
    pub fn new(
        spec: &'a Specification,
        target: Option<OutputId>,
        signatures: &'a IndexVec<NonterminalId, Signature>,
        partiality: &'a Partiality,
    ) -> Self {
        let (flow, known, definitions, computed, progress) = Default::default();
        Self {
            spec,
            target,
            signatures,
            partiality,
            flow,
            known,
            definitions,
            computed,
            progress,
        }
    }

    pub fn production(mut self, production: &Production) -> Flow {
        self.begin(production.left);
        self.decision(&production.rules);
        for (child, symbol) in production.right.iter().enumerate() {
            let arguments = if let Symbol::Nonterminal(id) = *symbol {
                let input = self.spec.nonterminals[id].signature.inherited.len();
                let site = |rule: &Rule, position| {
                    let is_child = |item: &RuleSymbol| matches!(item, RuleSymbol::Phrase { child: its, .. } if *its == child);
                    Some(Site::Right(rule.right.iter().position(is_child)?, position))
                };
                (0..self.signatures[id].inherited.len())
                    .map(|position| self.position(position, input, &site))
                    .collect()
            } else {
                Vec::new()
            };
            self.flow.arguments.push(arguments);
        }
        let input = self.spec.nonterminals[production.left]
            .signature
            .synthesized
            .len();
        let results = (0..self.signatures[production.left].synthesized.len()).map(|position| {
            self.position(position, input, &|_, position| Some(Site::Left(position)))
        });
        self.flow.results = results.collect();
        self.flow
    }

    pub fn called(mut self, nonterminal: NonterminalId) -> Flow {
        self.begin(nonterminal);
        self.decision(&self.spec.nonterminals[nonterminal].rules);
        self.flow
    }

    fn begin(&mut self, left: NonterminalId) {
        for (index, position) in self.signatures[left].inherited.iter().enumerate() {
            self.node(
                NodeKind::Inherited(index),
                |builder| builder.position_name(left, '!', position),
                position.span,
            );
        }
    }

    fn position_name(
        &self,
        nonterminal: NonterminalId,
        direction: char,
        position: &Position,
    ) -> String {
        let name = position
            .name
            .clone()
            .unwrap_or_else(|| self.spec.domains.show(position.domain));
        format!(
            "`{direction}{}` of `<{}>`",
            shorten(&name, 60),
            self.spec.nonterminals[nonterminal].name
        )
    }

    /// A piece of the specification, on one line.
    pub fn written(&self, span: Span) -> String {
        let words: Vec<_> = self
            .spec
            .sources
            .text(span)
            .split_whitespace()
            .take(40)
            .collect();
        shorten(&words.join(" "), 80)
    }

    pub fn quoted(&self, span: Span) -> String {
        format!("`{}`", self.written(span))
    }

    pub fn has_node(&self, kind: &NodeKind) -> bool {
        self.known.contains_key(kind)
    }

    pub fn node(
        &mut self,
        kind: NodeKind,
        name: impl FnOnce(&Self) -> String,
        span: Span,
    ) -> NodeId {
        if let Some(&node) = self.known.get(&kind) {
            return node;
        }
        let node = self
            .flow
            .nodes
            .push(Node { kind: kind.clone(), name: name(self), span });
        self.known.insert(kind, node);
        node
    }

    /// An applied position, of which the first `input` belong to the input grammar.
    fn position(
        &mut self,
        position: usize,
        input: usize,
        site: &dyn Fn(&Rule, usize) -> Option<Site>,
    ) -> Option<Term> {
        let mut span = None;
        let mut term_in = |builder: &mut Self, rule: RuleId, position| {
            let site = site(&builder.spec.rules[rule], position)?;
            span = span.or(Some(builder.applied_at(rule, site).0.span));
            Some(builder.computed(rule, site).term)
        };
        let mut arms = Vec::new();
        let top = DecisionId::INPUT;
        for index in 0..self.flow.decisions[top].alternatives.len() {
            let Alternative { rule, output, .. } = self.flow.decisions[top].alternatives[index];
            arms.push(if position < input {
                term_in(self, rule, position)
            } else {
                output.and_then(|output| {
                    let rules: Vec<_> = self.flow.decisions[output]
                        .alternatives
                        .iter()
                        .map(|alternative| alternative.rule)
                        .collect();
                    let arms = rules
                        .into_iter()
                        .map(|rule| term_in(self, rule, position - input))
                        .collect();
                    self.select(output, arms)
                })
            });
        }
        let (term, span) = (self.select(top, arms)?, span?);
        if term.is_literal() || matches!(term, Term::Node(_)) {
            return Some(term);
        }
        Some(Term::Node(self.node(
            NodeKind::Compute(term),
            |builder| builder.quoted(span),
            span,
        )))
    }

    fn select(&mut self, decision: DecisionId, arms: Vec<Option<Term>>) -> Option<Term> {
        let first = arms.iter().flatten().next()?;
        let Some(choice) = self.flow.decisions[decision]
            .choice
            .filter(|_| arms.iter().flatten().any(|arm| arm != first))
        else {
            return Some(first.clone());
        };
        let span = self.flow.nodes[choice].span;
        let name = |builder: &Self| {
            format!(
                "an attribute that depends on {}",
                builder.flow.nodes[choice].name
            )
        };
        Some(Term::Node(self.node(
            NodeKind::Select { choice, arms },
            name,
            span,
        )))
    }

    pub fn define_variables(&mut self, id: RuleId) {
        for (site, defining) in defining_in(&self.spec.rules[id]) {
            let mut pending = vec![(&defining.pattern, Vec::new())];
            while let Some((pattern, path)) = pending.pop() {
                pending.extend(
                    patterns::parts(pattern)
                        .into_iter()
                        .map(|(inner, part)| (inner, [&path[..], &[part]].concat())),
                );
                if let Pattern::Define(variable) = pattern {
                    self.definitions.insert((id, *variable), (site, path));
                }
            }
        }
    }

    /// The rule that defines a variable which this rule may use.
    pub fn owner(&self, rule: RuleId, variable: VariableId) -> RuleId {
        match self.spec.rules[rule].kind {
            RuleKind::Output { input, .. }
                if variable < self.spec.rules[input].variables.len_idx() =>
            {
                input
            }
            _ => rule,
        }
    }

    pub fn variable(&mut self, rule: RuleId, variable: VariableId) -> Term {
        let rule = self.owner(rule, variable);
        let (site, path) = self.definitions[&(rule, variable)].clone();
        path.into_iter().fold(self.defined(rule, site), Term::part)
    }

    /// The value that a defining position is matched against.
    pub fn defined(&mut self, id: RuleId, site: Site) -> Term {
        let rule = &self.spec.rules[id];
        let is_output = matches!(rule.kind, RuleKind::Output { .. });
        let input = |nonterminal: NonterminalId| {
            is_output.then(|| &self.spec.nonterminals[nonterminal].signature)
        };
        let (item, position) = match site {
            Site::Left(position) => {
                return Term::Node(NodeId::new(
                    position
                        + input(rule.left.nonterminal).map_or(0, |input| input.inherited.len()),
                ));
            }
            Site::Where(_) => return Term::Node(self.recursive(id, site)),
            Site::Right(item, position) => (item, position),
        };
        match &rule.right[item] {
            RuleSymbol::Phrase { child, form } => {
                let span = form.defining[position].span;
                let position =
                    position + input(form.nonterminal).map_or(0, |input| input.synthesized.len());
                let name = |builder: &Self| {
                    builder.position_name(
                        form.nonterminal,
                        '^',
                        &builder.signatures[form.nonterminal].synthesized[position],
                    )
                };
                Term::Node(self.node(
                    NodeKind::Synthesized { child: *child, position },
                    name,
                    span,
                ))
            }
            RuleSymbol::Token { terminal, child, span, .. } => {
                let name = |builder: &Self| {
                    format!(
                        "`{}`",
                        builder.spec.symbol_name(Symbol::Terminal(*terminal))
                    )
                };
                Term::Node(self.node(
                    NodeKind::Synthesized { child: *child, position },
                    name,
                    *span,
                ))
            }
            _ => self.result(id, item, position),
        }
    }

    /// A result of the call that is this item of the rule.
    pub fn result(&mut self, rule: RuleId, item: usize, position: usize) -> Term {
        let call = Term::Node(self.recursive(rule, Site::Right(item, 0)));
        let RuleSymbol::Call(form) = &self.spec.rules[rule].right[item] else {
            return call;
        };
        let gives_output = self.spec.nonterminals[form.nonterminal].role != Role::Predicate;
        if form.defining.len() + usize::from(gives_output) == 1 {
            call
        } else {
            call.part(Selector::Argument(Maker::Tuple, position))
        }
    }

    /// The node of a `where` with a pattern, or of the call that has this site first.
    pub fn recursive(&mut self, id: RuleId, site: Site) -> NodeId {
        let rule = &self.spec.rules[id];
        let call = if let Site::Right(item, _) = site
            && let RuleSymbol::Call(form) = &rule.right[item]
        {
            Some((item, form))
        } else {
            None
        };
        let span = call.map_or_else(|| self.applied_at(id, site).0.span, |(_, form)| form.span);
        match self.progress.get(&(id, site)) {
            Some(Progress::Made(node)) => return *node,
            Some(Progress::Started) => {
                let node = self.flow.nodes.push(Node {
                    kind: NodeKind::Line,
                    name: self.quoted(span),
                    span,
                });
                self.progress.insert((id, site), Progress::Made(node));
                return node;
            }
            None => self.progress.insert((id, site), Progress::Started),
        };
        let kind = neats_runtime::deeper(|| match call {
            Some((item, form)) => {
                let arguments = (0..form.applied.len())
                    .map(|position| self.computed(id, Site::Right(item, position)).term);
                NodeKind::Call {
                    nonterminal: form.nonterminal,
                    arguments: arguments.collect(),
                }
            }
            None => NodeKind::Compute(self.translated(id, site).term),
        });
        let node = match (self.progress[&(id, site)], kind) {
            (Progress::Made(node), kind) => (self.flow.nodes[node].kind = kind, node).1,
            (Progress::Started, NodeKind::Compute(Term::Node(node))) => node,
            (Progress::Started, kind) => self.node(kind, |builder| builder.quoted(span), span),
        };
        self.progress.insert((id, site), Progress::Made(node));
        node
    }

    pub fn applied_at(&self, rule: RuleId, site: Site) -> (&'a Applied, Option<&'a Otherwise>) {
        let rule = &self.spec.rules[rule];
        match site {
            Site::Left(position) => (&rule.left.applied[position], rule.otherwise.as_ref()),
            Site::Right(item, position) => (
                &applied_in(&rule.right[item])[position],
                rule.otherwise.as_ref(),
            ),
            Site::Where(index) => (
                &rule.wheres[index].value,
                rule.wheres[index].otherwise.as_ref(),
            ),
        }
    }

    /// The expression at an applied position, or of a `where`.
    pub fn computed(&mut self, rule: RuleId, site: Site) -> Computed {
        if matches!(site, Site::Where(index) if self.spec.rules[rule].wheres[index].pattern.is_some())
        {
            self.recursive(rule, site);
        }
        self.translated(rule, site)
    }

    fn translated(&mut self, rule: RuleId, site: Site) -> Computed {
        if let Some(computed) = self.computed.get(&(rule, site)) {
            return computed.clone();
        }
        let (applied, otherwise) = self.applied_at(rule, site);
        let mut scope = Scope::new(Some((rule, applied.span)), 0, true);
        scope.otherwise = otherwise;
        let mut term = self.term(&applied.expr, &mut scope);
        if scope.is_partial {
            let node = self.node(
                NodeKind::Compute(term),
                |builder| builder.quoted(applied.span),
                applied.span,
            );
            scope.partial_nodes.push(node);
            term = Term::Node(node);
        }
        let computed = Computed { term, partial: scope.partial_nodes };
        self.computed.insert((rule, site), computed.clone());
        computed
    }
}
