//! Writes the functions by which a phrase is visited. Each finds the plan for its phrase.
//!
//! ```text
//! fn visit_sign(run: &mut Run<'_>, node: Node) -> Option<[Word; 1]> {
//!     match run.variant(node) {
//!         0 => plan_sign_up(run, node),
//!         1 => plan_sign_down(run, node),
//!         _ => run.give_up(),
//!     }
//! }
//! ```

use super::conditions::RustCondition;
use super::writer::{BodyWriter, Variables, word_parameters};
use crate::flow::NodeId;
use crate::generate::code::starting_with;
use crate::generate::names::position_noun;
use crate::model::{ProductionId, Symbol};
use crate::plan::{Automata, Dispatch, EntryId, Step, Visit, members, walk_steps};

/// Writes `root`, which the run time calls with the start symbol's inherited attributes.
pub(super) fn write_root(writer: &mut BodyWriter<'_, '_>) {
    let root = EntryId::new(0);
    name_inherited(writer, root);
    let inherited = writer.inherited(visit_of(writer.automata, root));

    writer.code.gap();
    writer.code.comment("The whole input.");
    let parameters = ["node: Node", "inherited: &[Word]"];
    writer.begin_function("root", &parameters, &[], "Vec<Word>");
    let code = &mut *writer.code;
    code.list("let &[", &inherited, "] = inherited else { return None };");
    let call = format!("{}(", writer.function_names.entries[root]);
    let arguments = starting_with(&["run", "node"], inherited);
    code.list(call, &arguments, ").map(Vec::from)");
    code.close();
}

pub(super) fn write_entry(writer: &mut BodyWriter<'_, '_>, id: EntryId) {
    let automata = writer.automata;
    let nonterminal = automata.entry(id).nonterminal;
    let dispatch = &automata.dispatches[id];
    let visit = visit_of(automata, id);
    let name = writer.function_names.entries[id].clone();

    name_inherited(writer, id);
    let (phrase, key) = match visit.before {
        None => ("node", "run.variant(node)"),
        Some(_) => ("handle", "run.state(handle)"),
    };
    let arguments = starting_with(&["run", phrase], writer.inherited(visit));

    writer.code.gap();
    let symbol = writer.spec.symbol_name(Symbol::Nonterminal(nonterminal));
    let description = automata.describe(nonterminal, visit);
    writer.code.comment(format!("{symbol}, {description}"));
    writer.begin_visit(&name, visit);
    if descends(automata, dispatch) {
        writer.code.open("if run.is_deep()");
        let before = format!("return run.deeper(move |run| {name}(");
        writer.code.list(before, &arguments, "));");
        writer.code.close();
    }

    writer.code.open(format!("match {key}"));
    for &plan_id in &dispatch.plans {
        let plan = &automata.plans[plan_id];
        let number = match plan.from {
            None => plan.variant.index(),
            Some(state) => state.index(),
        };
        let before = format!("{number} => {}(", writer.function_names.plans[plan_id]);
        writer.code.list(before, &arguments, "),");
    }
    if let Some(trial) = dispatch.trial {
        write_ambiguous_arm(writer, id, trial, &arguments);
    }
    writer.code.line("_ => run.give_up(),");
    writer.code.close();
    writer.code.close();

    if dispatch.trial == Some(id) {
        write_fits(writer, id);
    }
}

/// Writes the arm for a phrase with several readings, which the entry `trial` tries.
fn write_ambiguous_arm(
    writer: &mut BodyWriter<'_, '_>,
    id: EntryId,
    trial: EntryId,
    arguments: &[String],
) {
    let inherited = writer.inherited(visit_of(writer.automata, trial));
    let names = &writer.function_names;
    let code = &mut *writer.code;
    code.open("AMBIGUOUS =>");

    if productions_with_left_tests(writer.automata, trial).is_empty() {
        code.line("let fits = |_: &Run<'_>, _| true;");
    } else {
        let fits = &names.fits[&trial];
        code.list(
            format!("let fits = |run: &Run<'_>, production| {fits}("),
            &starting_with(&["run", "production"], inherited.clone()),
            ");",
        );
    }
    let check = &names.entries[trial];
    code.list(
        format!("let trial = |run: &mut Run<'_>, node| {check}("),
        &starting_with(&["run", "node"], inherited.clone()),
        ");",
    );

    // If the trial is this very visit, its results need not be computed again.
    let own = &names.entries[id];
    let choose = format!("run.choose(node, {}, &[", trial.index());
    let after = "], fits, trial)?;";
    if id == trial {
        code.list(format!("let (node, tried) = {choose}"), &inherited, after);
        code.list(format!("tried.or_else(|| {own}("), arguments, "))");
    } else {
        code.list(format!("let (node, _) = {choose}"), &inherited, after);
        code.list(format!("{own}("), arguments, ")");
    }
    code.close();
}

/// Writes the function that says whether the left side of some rule of a production fits the
/// inherited attributes. None is needed if every production has a rule that always fits.
fn write_fits(writer: &mut BodyWriter<'_, '_>, trial: EntryId) {
    let productions = productions_with_left_tests(writer.automata, trial);
    if productions.is_empty() {
        return;
    }
    let inherited = writer.inherited(visit_of(writer.automata, trial));
    let leading = ["run: &Run<'_>", "production: u32"];
    let parameters = starting_with(&leading, word_parameters(&inherited));

    let code = &mut *writer.code;
    code.gap();
    code.comment("Whether the left side of some rule of a production fits these attributes.");
    let before = format!("fn {}(", writer.function_names.fits[&trial]);
    code.list(before, &parameters, ") -> bool {");
    for id in productions {
        writer.code.comment(writer.automata.show_production(id));
        writer.code.open(format!("if production == {}", id.index()));
        writer.in_block(|writer| write_left_tests(writer, id));
        writer.code.close();
    }
    writer.code.line("true");
    writer.code.close();
}

/// Writes the statements that return whether the left side of some rule of a production fits.
fn write_left_tests(writer: &mut BodyWriter<'_, '_>, id: ProductionId) {
    let rules = &writer.automata.flows.productions[id].input().alternatives;
    for (index, rule) in rules.iter().enumerate() {
        let mut fits = RustCondition::empty();
        for constraint in &rule.constraints[..rule.left] {
            fits = fits.and(writer.constraint(constraint));
        }
        if index + 1 == rules.len() {
            fits.write(writer.code, "return ", ";");
        } else {
            fits.open_if(writer.code);
            writer.code.line("return true;");
            writer.code.close();
        }
    }
}

/// The productions that an entry may meet whose rules all have a left side that can fail to fit.
fn productions_with_left_tests(automata: &Automata<'_>, entry: EntryId) -> Vec<ProductionId> {
    let has_tests = |&id: &ProductionId| {
        let rules = &automata.flows.productions[id].input().alternatives;
        rules.iter().all(|rule| rule.left > 0)
    };
    let nonterminals = automata.stand_ins(automata.entry(entry).nonterminal);
    nonterminals
        .iter()
        .flat_map(|&nonterminal| &automata.graphs.productions[nonterminal])
        .copied()
        .filter(has_tests)
        .collect()
}

/// Whether an entry can lead to another visit, and so must watch the stack.
fn descends(automata: &Automata<'_>, dispatch: &Dispatch) -> bool {
    let mut descends = dispatch.trial.is_some();
    for &plan in &dispatch.plans {
        walk_steps(&automata.plans[plan].steps, &mut |step| {
            descends |= matches!(step, Step::Transfer { .. });
        });
    }
    descends
}

/// Begins the variables of an entry's function. It serves many rules, so its parameters are named
/// after their positions.
fn name_inherited(writer: &mut BodyWriter<'_, '_>, id: EntryId) {
    let automata = writer.automata;
    let nonterminal = automata.entry(id).nonterminal;
    let positions = &automata.flows.signatures[nonterminal].inherited;
    writer.variables = Variables::new(&writer.spec.nonterminals[nonterminal].name);
    for position in members(visit_of(automata, id).given) {
        let noun = position_noun(&writer.spec.domains, &positions[position]);
        writer.name_node(NodeId::new(position), &noun);
    }
}

fn visit_of(automata: &Automata<'_>, entry: EntryId) -> Visit {
    automata.visit(automata.entry(entry).visit)
}
