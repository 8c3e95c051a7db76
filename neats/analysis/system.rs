//! A grammar as the tests see it: which dependency graphs can be put together into the graph of a tree.

use std::collections::BTreeSet;
use std::rc::Rc;

use index_vec::IndexVec;
use neats_runtime::index_types;

use super::budget::{Budget, Exhausted};
use super::local::{Arity, FlowRule, Local};
use super::matrix::Matrix;
use super::subject::{Direction, Subject};
use crate::flow::{Emit, Flow};
use crate::model::{NonterminalId, ProductionId, Role, RuleId, Symbol, TerminalId};

index_types! {
    /// A set of trees of one nonterminal. The first sorts are the nonterminals themselves, in order. Others are
    /// phrases that are left out of the output, readings of ambiguous phrases, or phrases in one state of the parser.
    SortId;
    /// A rule, for one sort.
    VariantId;
}

#[derive(Clone, Default)]
pub struct System<'a> {
    pub start: SortId,
    pub sorts: IndexVec<SortId, Sort>,
    pub variants: IndexVec<VariantId, Variant<'a>>,
}

#[derive(Clone)]
pub struct Sort {
    pub nonterminal: NonterminalId,
    pub arity: Arity,
    pub variants: Vec<VariantId>,
}

#[derive(Clone)]
pub struct Variant<'a> {
    pub left: SortId,
    /// One for each port on the right side of `local`.
    pub right: Vec<Constituent>,
    /// The called nonterminals that it uses.
    pub calls: Vec<SortId>,
    /// What the parser reduces by, if anything.
    pub production: Option<ProductionId>,
    pub local: Rc<Local<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Constituent {
    Token(TerminalId),
    Phrase(SortId),
}

impl SortId {
    /// The sort of all the trees of a nonterminal.
    pub fn of(nonterminal: NonterminalId) -> Self {
        Self::new(nonterminal.index())
    }
}

impl Constituent {
    pub fn of(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Terminal(id) => Self::Token(id),
            Symbol::Nonterminal(id) => Self::Phrase(SortId::of(id)),
        }
    }

    pub fn sort(self) -> Option<SortId> {
        if let Self::Phrase(sort) = self {
            Some(sort)
        } else {
            None
        }
    }
}

impl Sort {
    /// The characteristic graph without edges.
    pub fn empty_graph(&self) -> Matrix {
        Matrix::new(self.arity.1, self.arity.0)
    }
}

impl<'a> Variant<'a> {
    fn new(
        left: SortId,
        right: Vec<Constituent>,
        production: Option<ProductionId>,
        local: Local<'a>,
    ) -> Self {
        Self {
            left,
            right,
            calls: local.calls().map(SortId::of).collect(),
            production,
            local: Rc::new(local),
        }
    }

    /// Each sort on the right side, with its index there.
    pub fn phrases(&self) -> impl Iterator<Item = (usize, SortId)> {
        self.right
            .iter()
            .enumerate()
            .filter_map(|(index, part)| Some((index, part.sort()?)))
    }

    /// The graph of the left side, in a matrix that has absorbed the right side.
    pub fn left_graph(&self, matrix: &Matrix) -> Matrix {
        matrix.corner(self.local.left.rows.end, self.local.left.columns.end)
    }
}

impl<'a> System<'a> {
    /// Every derivation tree of the grammar, with every choice among rules of one shape.
    pub fn new(subject: &Subject<'a>) -> Result<Self, Exhausted> {
        let (spec, budget) = (subject.spec, &mut Budget::full());
        let mut system = Self { start: SortId::of(spec.start), ..Self::default() };
        for (id, nonterminal) in spec.nonterminals.iter_enumerated() {
            let count = |direction| subject.positions(id, direction).len();
            let synthesized = count(Direction::Synthesized) + usize::from(subject.has_readings());
            let arity = if nonterminal.role == Role::Phrase {
                (count(Direction::Inherited), synthesized)
            } else {
                (0, 0)
            };
            budget.keep(arity.0.saturating_mul(arity.1) / 16)?;
            system.add_sort(id, arity);
        }
        if subject.output.is_some() {
            spec.nonterminals
                .indices()
                .for_each(|id| _ = system.add_sort(id, (0, 0)));
        }
        for (id, _) in subject.syntax.grammar().useful() {
            system.add_production(subject, id, budget)?;
        }
        for (id, flow) in subject.flows.called.iter_enumerated() {
            for taken in flow.iter().flat_map(|flow| ways(flow, false)) {
                system.add(Variant::new(
                    SortId::of(id),
                    Vec::new(),
                    None,
                    Local::of_called(taken, budget)?,
                ));
            }
        }
        Ok(system)
    }

    fn add_production(
        &mut self,
        subject: &Subject<'a>,
        id: ProductionId,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (spec, production) = (subject.spec, &subject.spec.productions[id]);
        let (left, parts) = (SortId::of(production.left), || {
            production.right.iter().copied().map(Constituent::of)
        });
        let left_out = |sort: SortId| sort + spec.nonterminals.len();
        let muted = || {
            parts().map(|part| {
                part.sort()
                    .map_or(part, |sort| Constituent::Phrase(left_out(sort)))
            })
        };
        if subject.output.is_some() {
            self.add(Variant::new(
                left_out(left),
                muted().collect(),
                Some(id),
                Local::blank(production.right.len()),
            ));
        }
        for taken in ways(&subject.flows.productions[id], subject.output.is_some()) {
            let mut right: Vec<_> = if subject.output.is_some() {
                muted().collect()
            } else {
                parts().collect()
            };
            for emit in &taken.own().1.emits {
                if let Emit::Child(child) = *emit {
                    right[child] = Constituent::of(production.right[child]);
                }
            }
            let arity = |part: &Constituent| match *part {
                Constituent::Phrase(sort) => self.sorts[sort].arity,
                Constituent::Token(id) => (
                    0,
                    usize::from(
                        subject.output.is_none() && spec.lexicon.terminals[id].attribute.is_some(),
                    ),
                ),
            };
            let arities: Vec<_> = right.iter().map(arity).collect();
            budget.keep(
                arities
                    .iter()
                    .map(|(inherited, synthesized)| 4 + inherited + synthesized)
                    .sum(),
            )?;
            let local = Local::of_phrase(
                subject,
                production,
                taken,
                (self.sorts[left].arity, &arities),
                budget,
            )?;
            self.add(Variant::new(left, right, Some(id), local));
        }
        Ok(())
    }

    pub fn add_sort(&mut self, nonterminal: NonterminalId, arity: Arity) -> SortId {
        self.sorts
            .push(Sort { nonterminal, arity, variants: Vec::new() })
    }

    pub fn add(&mut self, variant: Variant<'a>) {
        self.sorts[variant.left]
            .variants
            .push(self.variants.next_idx());
        self.variants.push(variant);
    }

    /// Lets a phrase be ambiguous, with one reading of the given sort. See [`Local::of_readings`].
    pub fn add_reading(
        &mut self,
        reading: SortId,
        deciding: Option<Vec<usize>>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let Sort { nonterminal, arity, .. } = self.sorts[reading];
        let local = Local::of_readings(nonterminal, arity, deciding, budget)?;
        self.add(Variant::new(
            SortId::of(nonterminal),
            vec![Constituent::Phrase(reading)],
            None,
            local,
        ));
        Ok(())
    }

    /// The rules of some variants, in order and once each.
    pub fn rules(&self, variants: &[VariantId]) -> Vec<RuleId> {
        let rules: BTreeSet<_> = variants
            .iter()
            .filter_map(|&id| self.variants[id].local.rule())
            .collect();
        rules.into_iter().collect()
    }

    /// For each sort, the variants that have it on their right side, once for each time.
    pub fn users(&self) -> IndexVec<SortId, Vec<VariantId>> {
        let mut users: IndexVec<SortId, _> = self.sorts.iter().map(|_| Vec::new()).collect();
        for (id, variant) in self.variants.iter_enumerated() {
            variant.phrases().for_each(|(_, sort)| users[sort].push(id));
        }
        users
    }
}

/// Each rule of a flow, or each output rule of each.
fn ways(flow: &Flow, is_output: bool) -> Vec<FlowRule<'_>> {
    let mut ways = Vec::new();
    for (first, alternative) in flow
        .decisions
        .iter()
        .take(1)
        .flat_map(|top| &top.alternatives)
        .enumerate()
    {
        match alternative.output {
            _ if !is_output => ways.push(FlowRule { flow, first, output: None }),
            Some(decision) => {
                let rules = 0..flow.decisions[decision].alternatives.len();
                ways.extend(rules.map(|index| FlowRule {
                    flow,
                    first,
                    output: Some((decision, index)),
                }));
            }
            None => {}
        }
    }
    ways
}
