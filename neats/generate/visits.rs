//! Rust for the automata: a function for each entry, plan and called nonterminal.

use index_vec::IndexVec;
use neats_runtime::built::{Layout, Recipe};
use neats_runtime::program::{Test, TokenValue};

use super::code::{bytes, remark, snake_case};
use super::terms::{Writer, after, parameters};
use crate::flow::{Constraint, Emit, Flow, Maker, NodeId, NodeKind, Term};
use crate::model::{Constant, NonterminalId, ProductionId, Symbol};
use crate::plan::{Automata, EntryId, Held, PlanId, Step, Visit, members, walk};

pub(super) struct Visits<'v, 'w, 'a> {
    pub out: &'v mut Writer<'w, 'a>,
    pub automata: &'a Automata<'a>,
    pub layout: &'v Layout,
}

/// What the steps of one function belong to.
struct Context<'a> {
    flow: &'a Flow,
    /// `None` for a called nonterminal.
    phrase: Option<(ProductionId, Visit)>,
    /// The nodes that can be undefined.
    is_partial: IndexVec<NodeId, bool>,
    /// What to free at the end.
    releases: Vec<&'static str>,
}

fn inherited(visit: Visit) -> Vec<String> {
    members(visit.given)
        .map(|position| format!("n{position}"))
        .collect()
}

/// A first visit is given the phrase's node, and a later one the handle of its automaton.
fn subject(visit: Visit) -> [&'static str; 2] {
    if visit.before.is_none() {
        ["node", "node: Node"]
    } else {
        ["handle", "handle: Word"]
    }
}

fn held_name(held: &Held) -> String {
    match held {
        Held::Node(node) => format!("n{}", node.index()),
        Held::Child(child) => format!("h{child}"),
    }
}

impl<'a> Context<'a> {
    fn new(flow: &'a Flow, phrase: Option<(ProductionId, Visit)>) -> Self {
        let mut is_partial = IndexVec::from_vec(vec![false; flow.nodes.len()]);
        let rules = flow
            .decisions
            .iter()
            .flat_map(|decision| &decision.alternatives);
        for constraint in rules.flat_map(|rule| &rule.constraints) {
            if let Test::Defined(node) = constraint.test {
                is_partial[node] = true;
            }
        }
        Self { flow, phrase, is_partial, releases: Vec::new() }
    }
}

impl<'a> Visits<'_, '_, 'a> {
    pub fn write(&mut self) {
        let root = EntryId::new(0);
        let values = inherited(self.automata.visit(self.automata.entry(root).visit));
        let own = vec!["node: Node".into(), "inherited: &[Word]".into()];
        self.out.begin("The whole input.", "root", own, "Vec<Word>");
        self.out
            .code
            .list("let &[", &values, "] = inherited else { return None };");
        self.out.code.list(
            format!("{}(", self.entry_name(root)),
            &after(&["run", "node"], values),
            ").map(Vec::from)",
        );
        self.out.code.close("");
        self.automata
            .dispatches
            .indices()
            .for_each(|entry| self.entry(entry));
        self.automata
            .plans
            .indices()
            .for_each(|plan| self.plan(plan));
        self.automata
            .called
            .iter()
            .for_each(|(&id, steps)| self.called(id, steps));
    }

    fn name(&self, kind: &str, nonterminal: NonterminalId, number: usize) -> String {
        format!(
            "{kind}_{}_{number}",
            snake_case(&self.out.spec.nonterminals[nonterminal].name)
        )
    }

    fn entry_name(&self, id: EntryId) -> String {
        self.name("visit", self.automata.entry(id).nonterminal, id.index())
    }

    fn production(&self, plan: PlanId) -> ProductionId {
        self.automata.graphs.variants[self.automata.plans[plan].variant].production
    }

    fn plan_name(&self, id: PlanId) -> String {
        self.name(
            "plan",
            self.out.spec.productions[self.production(id)].left,
            id.index(),
        )
    }

    fn begin(&mut self, about: &str, name: &str, visit: Visit) {
        let results = visit.yields.count_ones() + u32::from(!visit.is_last);
        let own = after(&[subject(visit)[1]], parameters(inherited(visit)));
        self.out
            .begin(about, name, own, &format!("[Word; {results}]"));
    }

    fn entry(&mut self, id: EntryId) {
        let (entry, dispatch) = (self.automata.entry(id), &self.automata.dispatches[id]);
        let (visit, name) = (self.automata.visit(entry.visit), self.entry_name(id));
        let arguments = after(&["run", subject(visit)[0]], inherited(visit));
        let left = self
            .out
            .spec
            .symbol_name(Symbol::Nonterminal(entry.nonterminal));
        self.begin(
            &format!(
                "{left}, {}",
                self.automata.describe(entry.nonterminal, visit)
            ),
            &name,
            visit,
        );
        let mut descends = dispatch.trial.is_some();
        for &plan in &dispatch.plans {
            walk(&self.automata.plans[plan].steps, &mut |step| {
                descends |= matches!(step, Step::Transfer { .. })
            });
        }
        if descends {
            self.out.code.open("if run.is_deep()");
            self.out.code.list(
                format!("return run.deeper(move |run| {name}("),
                &arguments,
                "));",
            );
            self.out.code.close("");
        }
        self.out.code.open(if visit.before.is_none() {
            "match run.variant(node)"
        } else {
            "match run.state(handle)"
        });
        for &id in &dispatch.plans {
            let plan = &self.automata.plans[id];
            let key = plan
                .from
                .map_or(plan.variant.index(), |state| state.index());
            self.out.code.list(
                format!("{key} => {}(", self.plan_name(id)),
                &arguments,
                "),",
            );
        }
        if let Some(trial) = dispatch.trial {
            self.choice(id, trial, &arguments);
        }
        self.out.code.line("_ => run.give_up(),");
        self.out.code.close("");
        self.out.code.close("");
        if dispatch.trial == Some(id) {
            self.fits(id);
        }
    }

    /// The arm for a phrase with several readings.
    fn choice(&mut self, id: EntryId, trial: EntryId, arguments: &[String]) {
        let values = inherited(self.automata.visit(self.automata.entry(trial).visit));
        let (own, tried, number) = (self.entry_name(id), self.entry_name(trial), trial.index());
        let code = &mut *self.out.code;
        code.open("AMBIGUOUS =>");
        let fits = format!("let fits = |run: &Run<'_>, production| fits_{number}(");
        code.list(fits, &after(&["run", "production"], values.clone()), ");");
        let trial_arguments = after(&["run", "node"], values.clone());
        code.list(
            format!("let trial = |run: &mut Run<'_>, node| {tried}("),
            &trial_arguments,
            ");",
        );
        code.list(
            format!("let (node, tried) = run.choose(node, {number}, &["),
            &values,
            "], fits, trial)?;",
        );
        if id == trial {
            code.list(format!("tried.or_else(|| {own}("), arguments, "))");
        } else {
            code.list(format!("{own}("), arguments, ")");
        }
        code.close("");
    }

    /// Whether the left side of some rule of a production fits.
    fn fits(&mut self, trial: EntryId) {
        let entry = self.automata.entry(trial);
        let values = parameters(inherited(self.automata.visit(entry.visit)));
        self.out.code.gap();
        let own = after(&["run: &Run<'_>", "production: u32"], values);
        self.out
            .code
            .list(format!("fn fits_{}(", trial.index()), &own, ") -> bool {");
        let nonterminals = self.automata.stand_ins(entry.nonterminal);
        for &id in nonterminals
            .iter()
            .flat_map(|&id| &self.automata.graphs.productions[id])
        {
            let rules = &self.automata.flows.productions[id].input().alternatives;
            if rules.iter().all(|rule| rule.left > 0) {
                self.out
                    .code
                    .open(format!("if production == {}", id.index()));
                for rule in rules {
                    let tests: Vec<_> = rule.constraints[..rule.left]
                        .iter()
                        .map(|it| self.holds(it))
                        .collect();
                    self.out
                        .code
                        .block(format!("if {}", tests.join(" && ")), ["return true;"]);
                }
                self.out.code.line("return false;");
                self.out.code.close("");
            }
        }
        self.out.code.line("true");
        self.out.code.close("");
    }

    fn plan(&mut self, id: PlanId) {
        let (plan, production) = (&self.automata.plans[id], self.production(id));
        let visit = self.automata.visit(plan.visit);
        self.begin(
            &self.automata.show_production(production),
            &self.plan_name(id),
            visit,
        );
        if let Some(state) = plan.from {
            let saved: Vec<_> = self.automata.saved(state).iter().map(held_name).collect();
            self.out
                .code
                .list("let (node, [", &saved, "]) = run.resume(handle)?;");
        }
        let mut context = Context::new(self.automata.flow(plan.variant), Some((production, visit)));
        let (mut suspends, mut allocates, mut transfers) = (false, false, 0);
        walk(&plan.steps, &mut |step| match step {
            Step::Transfer { entry, .. } => {
                let inner = self.automata.visit(self.automata.entry(*entry).visit);
                transfers += 1;
                suspends |= !inner.is_last && inner.before.is_none();
                allocates |= !inner.is_last || inner.yields != 0;
            }
            Step::Compute(_) | Step::Select(..) => allocates = true,
            _ => {}
        });
        context
            .releases
            .extend((visit.is_last && suspends).then_some("states"));
        context
            .releases
            .extend((visit.is_last && visit.yields == 0 && allocates).then_some("values"));
        if transfers > 1 && visit.checks {
            self.out.code.line("run.approach(node);");
        }
        if !context.releases.is_empty() {
            self.out.code.line("let mark = run.mark();");
        }
        self.steps(&context, &plan.steps, "return None;");
        self.out.code.close("");
    }

    fn called(&mut self, id: NonterminalId, steps: &'a [Step<'a>]) {
        let Some(flow) = &self.automata.flows.called[id] else {
            return;
        };
        let values =
            (0..self.automata.flows.signatures[id].inherited.len()).map(|it| format!("n{it}"));
        let (about, name) = (
            self.out.spec.symbol_name(Symbol::Nonterminal(id)),
            self.name("call", id, id.index()),
        );
        self.out.begin(&about, &name, parameters(values), "Word");
        self.steps(&Context::new(flow, None), steps, "return None;");
        self.out.code.close("");
    }

    /// `refusal` is the statement for a constraint that fails.
    fn steps(&mut self, context: &Context<'a>, steps: &'a [Step<'a>], refusal: &str) {
        for (index, step) in steps.iter().enumerate() {
            match *step {
                Step::Compute(node) => {
                    let is_required = refusal.starts_with("return")
                        && matches!(steps.get(index + 1), Some(Step::Require(next)) if next.test == Test::Defined(node));
                    self.compute(context, node, context.is_partial[node] && !is_required);
                }
                Step::Select(node, arm) => {
                    let value = self.out.position(arm);
                    self.out
                        .code
                        .line(format!("let n{} = {value};", node.index()));
                }
                Step::Require(constraint) => {
                    let condition = self.holds(constraint);
                    self.out.code.block(format!("if !({condition})"), [refusal]);
                }
                Step::Transfer { child, entry } => self.transfer(context, child, entry),
                Step::Emit(emit) => self.emit(emit),
                Step::Try { rule, ref tests, ref then } => {
                    let label = format!("'rule{}", rule.index());
                    self.out.code.line(format!(
                        "// Rule {}",
                        remark(&self.automata.show_rule(rule))
                    ));
                    self.out.code.open(format!("{label}:"));
                    self.steps(context, tests, &format!("break {label};"));
                    self.steps(context, then, "return None;");
                    self.out.code.close("");
                }
                Step::Return { alternative, state } => match context.phrase {
                    Some((_, visit)) => self.leave(context, visit, alternative, state),
                    None => self.answer(
                        &context.flow.input().alternatives[alternative.unwrap_or(0)].results,
                    ),
                },
            }
        }
    }

    fn holds(&mut self, constraint: &'a Constraint) -> String {
        match &constraint.test {
            Test::Defined(node) => format!("n{} != Word::SPOILED", node.index()),
            Test::Holds(condition, _) => self.out.test(condition),
        }
    }

    fn recipe(&self, context: &Context<'_>) -> &Recipe {
        &self.layout.recipes[context.phrase.unwrap_or_default().0]
    }

    /// Where a child is in its parent's node.
    fn offset(&self, context: &Context<'_>, child: usize) -> u32 {
        1 + self.recipe(context).widths[..child].iter().sum::<u32>()
    }

    fn compute(&mut self, context: &Context<'a>, node: NodeId, may_be_undefined: bool) {
        let name = format!("n{}", node.index());
        if may_be_undefined {
            self.out
                .code
                .open(format!("let {name} = run.attempt(|run|"));
        }
        let value = match &context.flow.nodes[node].kind {
            NodeKind::Compute(Term::Lambda { parameters, body, .. }) => {
                self.out.closure(*parameters, body, Some(node))
            }
            NodeKind::Compute(term) => self.out.value(term),
            NodeKind::Call { nonterminal, arguments } => self.out.call(
                &self.name("call", *nonterminal, nonterminal.index()),
                arguments,
            ),
            NodeKind::Line => format!("run.number(node, {})", 1 + self.recipe(context).width()),
            NodeKind::Unique => {
                let recipe = self.recipe(context);
                format!(
                    "run.number(node, {})",
                    1 + recipe.width() + u32::from(recipe.has_line)
                )
            }
            &NodeKind::Synthesized { child, .. } => self.token(context, child),
            NodeKind::Inherited(_) | NodeKind::Choice(_) | NodeKind::Select { .. } => {
                self.out.position(None)
            }
        };
        if may_be_undefined {
            self.out.code.line(format!("Some({value})"));
            self.out.code.close(");");
        } else {
            self.out.code.line(format!("let {name} = {value};"));
        }
    }

    fn token(&self, context: &Context<'_>, child: usize) -> String {
        let symbol = self.out.spec.productions[context.phrase.unwrap_or_default().0].right[child];
        let kind = if let Symbol::Terminal(id) = symbol {
            self.layout.tokens[id]
        } else {
            TokenValue::Nothing
        };
        let reader = match kind {
            TokenValue::Name if self.layout.places_names => "placed_name",
            TokenValue::Name => "name",
            TokenValue::Integer => "integer",
            TokenValue::Real => "real",
            TokenValue::Text | TokenValue::Nothing => "text",
        };
        format!("run.{reader}(node, {})", self.offset(context, child))
    }

    fn transfer(&mut self, context: &Context<'a>, child: usize, entry: EntryId) {
        let (flow, visit) = (
            context.flow,
            self.automata.visit(self.automata.entry(entry).visit),
        );
        let handle = held_name(&Held::Child(child));
        let receiver = |position| {
            let node = flow
                .nodes
                .position(|node| node.kind == NodeKind::Synthesized { child, position });
            node.map_or("_".into(), |node| held_name(&Held::Node(node)))
        };
        let results: Vec<_> = members(visit.yields)
            .map(receiver)
            .chain((!visit.is_last).then(|| handle.clone()))
            .collect();
        let values = members(visit.given)
            .map(|it| self.out.position(flow.arguments[child][it].as_ref()))
            .collect();
        let node = format!("run.child(node, {})", self.offset(context, child));
        let is_task = self
            .automata
            .is_task(context.phrase.unwrap_or_default().0, entry);
        if is_task {
            self.out.code.open(format!("if run.begins_task({node})?"));
        }
        let arguments = after(
            &[
                "run",
                if visit.before.is_none() {
                    &node
                } else {
                    &handle
                },
            ],
            values,
        );
        let receivers = if results.is_empty() {
            String::new()
        } else {
            format!("let [{}] = ", results.join(", "))
        };
        self.out.code.list(
            format!("{receivers}{}(", self.entry_name(entry)),
            &arguments,
            ")?;",
        );
        if is_task {
            self.out.code.line("run.end_task();");
            self.out.code.close("");
        }
    }

    fn emit(&mut self, emit: &'a Emit) {
        match emit {
            Emit::Child(_) => {}
            Emit::Terminal(terminal, values) => {
                let (head, values) = (
                    Maker::Terminal(*terminal).head(self.out.spec),
                    self.out.values(values),
                );
                let end = format!("])?; // {}", remark(self.out.program.heap.head(head)));
                self.out
                    .code
                    .list(format!("run.terminal(Head({}), &[", head.0), &values, end);
            }
            Emit::Text(parts) => {
                let mut line = |part: &'a Term| match part {
                    Term::Constant(Constant::Text(text)) => format!("run.put({});", bytes(text)),
                    _ => format!("run.print({});", self.out.value(part)),
                };
                let lines: Vec<_> = parts.iter().map(&mut line).collect();
                lines.iter().for_each(|line| self.out.code.line(line));
                self.out.code.line("run.end_text()?;");
            }
            Emit::Fragment(fragment) => {
                let fragment = self.out.value(fragment);
                self.out.code.line(format!("run.fragment({fragment})?;"));
            }
        }
    }

    fn leave(
        &mut self,
        context: &Context<'a>,
        visit: Visit,
        taken: Option<usize>,
        state: Option<crate::plan::StateId>,
    ) {
        let flow = context.flow;
        let mut results: Vec<_> = members(visit.yields)
            .map(|it| self.out.position(flow.results[it].as_ref()))
            .collect();
        if let Some(state) = state {
            let saved: Vec<_> = self.automata.saved(state).iter().map(held_name).collect();
            results.push(self.out.bind(
                format!("run.suspend({}, node, [", state.index()),
                &saved,
                "])",
            ));
        }
        context
            .releases
            .iter()
            .for_each(|what| self.out.code.line(format!("run.release_{what}(mark);")));
        let may_be_tried = !self.out.spec.allow_conflicts.is_empty() && !visit.with_output;
        if let Some(taken) = taken.filter(|_| may_be_tried && flow.input().choice.is_some()) {
            self.out.code.line(format!("run.rule = {taken};"));
        }
        self.out.code.list("return Some([", &results, "]);");
    }

    /// The value of a call is its one result, or else the tuple of its results.
    fn answer(&mut self, results: &'a [Term]) {
        let value = match &self.out.values(results)[..] {
            [only] => only.clone(),
            all => self.out.bind("run.heap.node(Head::TUPLE, &[", all, "])"),
        };
        self.out.code.line(format!("return Some({value});"));
    }
}
