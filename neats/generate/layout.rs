//! How the parser of a built translator records each reduction.

use neats_runtime::built::{CLASS_SHIFT, Layout, Lookup, Recipe};
use neats_runtime::program::{Instruction, Program, Step};

use crate::model::{Builtin, ProductionId, Symbol};
use crate::plan::{self, Automata, VariantId, phrases, walk};

/// Also makes the parser tell of every reduction that is recorded.
pub(super) fn layout(automata: &Automata<'_>, program: &mut Program) -> Layout {
    let spells = |it: &Instruction| {
        matches!(
            it,
            Instruction::Operate { operation: Builtin::Spelling, .. }
        )
    };
    let mut layout = Layout {
        tokens: program.tokens.clone(),
        places_names: program.code.iter().any(spells),
        has_classes: automata.graphs.is_exact.clone(),
        ..Layout::default()
    };
    for plan in &automata.plans {
        let production = automata.graphs.variants[plan.variant].production;
        walk(&plan.steps, &mut |step| {
            layout.has_tasks |= matches!(*step, plan::Step::Transfer { entry, .. } if automata.is_task(production, entry));
        });
    }
    for (id, production) in automata.spec.productions.iter_enumerated() {
        let width = |symbol: &Symbol| {
            if let Symbol::Terminal(id) = *symbol {
                layout.width(id)
            } else {
                1
            }
        };
        let widths: Vec<u32> = production.right.iter().map(width).collect();
        // `unique()` must count the same phrases as in the DAG.
        let steps = &program.plans[id.index()].reduction.steps;
        layout.recipes.push(Recipe {
            only_copies: automata.only_copies[id],
            has_line: steps.iter().any(|step| matches!(step, Step::Line { .. })),
            has_unique: steps.iter().any(|step| matches!(step, Step::Unique { .. })),
            lookup: lookup(automata, id, &widths),
            widths,
        });
        program.syntax.skip_reduction(id, automata.only_copies[id]);
    }
    layout
}

fn lookup(automata: &Automata<'_>, id: ProductionId, widths: &[u32]) -> Option<Lookup> {
    let graphs = &automata.graphs;
    let header = |&variant: &VariantId| {
        variant.raw() | (graphs.variants[variant].class as u32) << CLASS_SHIFT
    };
    let headers: Vec<u32> = graphs.variants_of[id].iter().map(header).collect();
    let children = phrases(automata.spec, id)
        .map(|(child, its)| (widths[..child].iter().sum(), graphs.of[its].len() as u32));
    let children = children.filter(|&(_, count)| count > 1).collect();
    headers
        .iter()
        .any(|&header| header != id.raw())
        .then_some(Lookup { children, headers })
}
