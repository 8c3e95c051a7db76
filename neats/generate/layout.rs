//! Decides how the parser of a built translator records each reduction.
//!
//! After this pass every production has a recipe for its node, and the parser skips the
//! reductions that only copy.
//!
//! ```text
//! <sum ^S + N> ::= <sum ^S> "+" <number ^N>     widths 1, 0, 2     │ header │ node │ low │ high │
//! ```

use neats_runtime::built::{CLASS_SHIFT, Layout, Lookup, Recipe};
use neats_runtime::program::{self, Instruction, Program};

use crate::model::{Builtin, ProductionId, Symbol};
use crate::plan::{Automata, Step, VariantId, phrases, walk_steps};

/// Makes the layout, and tells the program's parser which reductions it may skip.
pub(super) fn lay_out(automata: &Automata<'_>, program: &mut Program) -> Layout {
    let mut layout = Layout {
        tokens: program.tokens.clone(),
        places_names: program.code.iter().any(is_spelling),
        recipes: Default::default(),
        has_tasks: has_tasks(automata),
        has_classes: automata.graphs.is_exact.clone(),
    };
    for id in automata.spec.productions.indices() {
        layout.recipes.push(recipe(automata, program, &layout, id));
        program.syntax.skip_reduction(id, automata.only_copies[id]);
    }
    layout
}

fn is_spelling(instruction: &Instruction) -> bool {
    matches!(
        instruction,
        Instruction::Operate { operation: Builtin::Spelling, .. }
    )
}

/// Whether any plan makes a visit that another thread could make.
fn has_tasks(automata: &Automata<'_>) -> bool {
    let mut found = false;
    for plan in &automata.plans {
        let production = automata.graphs.variants[plan.variant].production;
        walk_steps(&plan.steps, &mut |step| {
            if let Step::Transfer { entry, .. } = *step {
                found |= automata.is_task(production, entry);
            }
        });
    }
    found
}

fn recipe(automata: &Automata<'_>, program: &Program, layout: &Layout, id: ProductionId) -> Recipe {
    let width = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => layout.width(terminal),
        Symbol::Nonterminal(_) => 1,
    };
    let right = &automata.spec.productions[id].right;
    let widths: Vec<u32> = right.iter().map(width).collect();

    // The DAG's steps decide this, because `unique()` must count the same phrases as there.
    let steps = &program.plans[id.index()].reduction.steps;
    let is_line = |step| matches!(step, &program::LinkStep::Line { .. });
    let is_unique = |step| matches!(step, &program::LinkStep::Unique { .. });
    Recipe {
        only_copies: automata.only_copies[id],
        has_line: steps.iter().any(is_line),
        has_unique: steps.iter().any(is_unique),
        lookup: lookup(automata, id, &widths),
        widths,
    }
}

/// The table of a production's headers, unless the only header is the number of the production.
fn lookup(automata: &Automata<'_>, id: ProductionId, widths: &[u32]) -> Option<Lookup> {
    let graphs = &automata.graphs;
    let header = |&variant: &VariantId| {
        let class = graphs.variants[variant].class as u32;
        variant.raw() | class << CLASS_SHIFT
    };
    let headers: Vec<u32> = graphs.variants_of[id].iter().map(header).collect();
    if headers.iter().all(|&header| header == id.raw()) {
        return None;
    }

    let mut children = Vec::new();
    for (child, nonterminal) in phrases(automata.spec, id) {
        let graph_count = graphs.of[nonterminal].len() as u32;
        if graph_count > 1 {
            let place = widths[..child].iter().sum();
            children.push((place, graph_count));
        }
    }
    Some(Lookup { children, headers })
}
