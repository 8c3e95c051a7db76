//! The code of a plan that concerns its phrase: reading the record, visiting the children, and
//! ending the visit.

use neats_runtime::built::Layout;
use neats_runtime::program::TokenValue;
use rustc_hash::FxHashMap;

use super::writer::{BodyWriter, Leaving, RustExpression};
use crate::flow::{Flow, NodeKind};
use crate::generate::code::starting_with;
use crate::model::{ProductionId, Specification, Symbol};
use crate::plan::{
    Automata, EntryId, Held, StateId, Step, Visit, VisitPlan, members, phrases, walk_steps,
};

/// One visit to the phrases of one production.
pub(super) struct PhraseVisit<'l, 'a> {
    production: ProductionId,
    flow: &'a Flow,
    visit: Visit,
    layout: &'l Layout,
    /// For each child that is a phrase, the variable for the handle of its suspended automaton.
    handles: FxHashMap<usize, String>,
    effects: PlanEffects,
}

/// What a plan does, on all its branches together.
#[derive(Default)]
struct PlanEffects {
    transfers: usize,
    /// Whether the automaton of a child is suspended after its first visit.
    suspends: bool,
    /// Whether values may be added to the heap and stay there.
    allocates: bool,
}

impl PlanEffects {
    fn of(automata: &Automata<'_>, plan: &VisitPlan<'_>) -> Self {
        let mut effects = Self::default();
        walk_steps(&plan.steps, &mut |step| match *step {
            Step::Transfer { entry, .. } => {
                let inner = automata.visit(automata.entry(entry).visit);
                effects.transfers += 1;
                effects.suspends |= !inner.is_last && inner.before.is_none();
                effects.allocates |= !inner.is_last || inner.yields != 0;
            }
            Step::Compute(_) | Step::Select(..) => effects.allocates = true,
            Step::Require(_) | Step::Emit(_) | Step::Try { .. } | Step::Return { .. } => {}
        });
        effects
    }
}

impl<'l, 'a> PhraseVisit<'l, 'a> {
    /// Adds the variables for the handles to those of the writer.
    pub fn new(writer: &mut BodyWriter<'_, 'a>, layout: &'l Layout, plan: &VisitPlan<'_>) -> Self {
        let automata = writer.automata;
        let production = automata.graphs.variants[plan.variant].production;
        let mut handles = FxHashMap::default();
        for (child, nonterminal) in phrases(writer.spec, production) {
            let noun = format!("{} handle", writer.spec.nonterminals[nonterminal].name);
            handles.insert(child, writer.variables.names.variable(&noun));
        }
        Self {
            production,
            flow: automata.flow(plan.variant),
            visit: automata.visit(plan.visit),
            layout,
            handles,
            effects: PlanEffects::of(automata, plan),
        }
    }

    /// Whether the plan asks the processor to fetch the record ahead of its children's visits.
    pub fn reads_ahead(&self) -> bool {
        self.effects.transfers > 1 && self.visit.checks
    }

    /// Whether the plan frees memory at its end, back to a mark that it takes at its start.
    pub fn needs_mark(&self) -> bool {
        self.releases_states() || self.releases_values()
    }

    fn releases_states(&self) -> bool {
        self.visit.is_last && self.effects.suspends
    }

    fn releases_values(&self) -> bool {
        self.visit.is_last && self.visit.yields == 0 && self.effects.allocates
    }

    /// The variables that the automaton keeps while it waits in a state.
    pub fn saved(&self, writer: &BodyWriter<'_, '_>, state: StateId) -> Vec<String> {
        let variable = |held: &Held| match *held {
            Held::Node(node) => writer.node(node),
            Held::Child(child) => self.handles[&child].clone(),
        };
        writer.automata.saved(state).iter().map(variable).collect()
    }

    /// The expression for `line()`, which follows the right side in the phrase's node.
    pub fn line(&self) -> String {
        let recipe = &self.layout.recipes[self.production];
        format!("run.number(node, {})", 1 + recipe.width())
    }

    /// The expression for `unique()`, which is the last word of the phrase's node.
    pub fn unique(&self) -> String {
        let recipe = &self.layout.recipes[self.production];
        let offset = 1 + recipe.width() + u32::from(recipe.has_line);
        format!("run.number(node, {offset})")
    }

    /// The expression for the attribute of a child that is a token.
    pub fn token(&self, spec: &Specification, child: usize) -> String {
        let kind = match spec.productions[self.production].right[child] {
            Symbol::Terminal(id) => self.layout.tokens[id],
            Symbol::Nonterminal(_) => TokenValue::Nothing,
        };
        let method = match kind {
            TokenValue::Name if self.layout.places_names => "placed_name",
            TokenValue::Name => "name",
            TokenValue::Integer => "integer",
            TokenValue::Real => "real",
            TokenValue::Text | TokenValue::Nothing => "text",
        };
        format!("run.{method}(node, {})", self.offset(child))
    }

    /// Where a child is in the phrase's node.
    fn offset(&self, child: usize) -> u32 {
        let widths = &self.layout.recipes[self.production].widths;
        1 + widths[..child].iter().sum::<u32>()
    }

    /// Writes a visit to a child.
    pub fn write_transfer(&self, writer: &mut BodyWriter<'_, 'a>, child: usize, entry: EntryId) {
        let automata = writer.automata;
        let inner = automata.visit(automata.entry(entry).visit);
        let node = format!("run.child(node, {})", self.offset(child));
        let handle = &self.handles[&child];

        let mut receivers = Vec::new();
        for position in members(inner.yields) {
            let kind = NodeKind::Synthesized { child, position };
            receivers.push(match self.flow.nodes.position(|node| node.kind == kind) {
                Some(node) => writer.node(node),
                None => "_".into(),
            });
        }
        if !inner.is_last {
            receivers.push(handle.clone());
        }

        let phrase = match inner.before {
            None => &node,
            Some(_) => handle,
        };
        let inherited = members(inner.given)
            .map(|position| writer.position(self.flow.arguments[child][position].as_ref()));
        let arguments = starting_with(&["run", phrase], inherited);

        let function = &writer.function_names.entries[entry];
        let before = if receivers.is_empty() {
            format!("{function}(")
        } else {
            format!("let [{}] = {function}(", receivers.join(", "))
        };
        if automata.is_task(self.production, entry) {
            writer.code.open(format!("if run.begins_task({node})?"));
            writer.code.list(before, &arguments, ")?;");
            writer.code.line("run.end_task();");
            writer.code.close();
        } else {
            writer.code.list(before, &arguments, ")?;");
        }
    }

    /// Writes the end of the visit. `alternative` is the rule that was taken, if that is known, and
    /// `state` is where the automaton waits, if another visit follows.
    pub fn write_return(
        &self,
        writer: &mut BodyWriter<'_, 'a>,
        alternative: Option<usize>,
        state: Option<StateId>,
        leaving: Leaving,
    ) {
        let mut results: Vec<_> = members(self.visit.yields)
            .map(|position| writer.position(self.flow.results[position].as_ref()))
            .collect();
        if let Some(state) = state {
            let before = format!("run.suspend({}, node, [", state.index());
            let suspension = RustExpression::list(before, self.saved(writer, state), "])");
            writer.assign("handle", &suspension);
            results.push("handle".into());
        }

        if self.releases_states() {
            writer.code.line("run.release_states(mark);");
        }
        if self.releases_values() {
            writer.code.line("run.release_values(mark);");
        }

        // The choice among readings depends on the rule that each takes.
        let may_be_trial = !writer.spec.allow_conflicts.is_empty() && !self.visit.with_output;
        if may_be_trial
            && self.flow.input().choice.is_some()
            && let Some(alternative) = alternative
        {
            writer.code.line(format!("run.rule = {alternative};"));
        }
        writer.return_value(&RustExpression::list("[", results, "]"), leaving);
    }
}
