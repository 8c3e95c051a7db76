//! A grammar as the tests see it: which rule graphs can be put together into the graph of a tree.
//!
//! A *system* is a context-free grammar in which each production carries a [`RuleGraph`]. Its
//! nonterminals are called *sorts* and its productions *variants*, because they can be finer than
//! those that are written. At first there is a sort for each nonterminal, and a variant for each
//! rule. For the crossed grammar:
//!
//! ```text
//! sort   variant   right side   graph
//! top    (top)     u            a needs y, and b needs x
//! u      (left)    "l"          x needs a
//! u      (right)   "r"          y needs b
//! ```
//!
//! Whatever else decides which trees count is expressed by more sorts, so that the tests need not
//! know of it:
//!
//! - In an output grammar, each nonterminal has a second sort without positions, for its phrases
//!   that are left out of the output.
//! - `reading_choice` adds a sort for each reading of an ambiguous phrase.
//! - `precedence` splits each sort by the state that the parser is in.

use std::collections::BTreeSet;
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use neats_runtime::index_types;

use super::budget::{Budget, Exhausted};
use super::flow_rule::FlowRule;
use super::matrix::Matrix;
use super::rule_graph::{Arity, RuleGraph};
use super::subject::Subject;
use crate::flow::Emit;
use crate::model::{Direction, NonterminalId, ProductionId, Role, RuleId, Symbol, TerminalId};

/// The budget is charged a word for so many possible edges of a sort's characteristic graph.
const EDGES_PER_WORD: usize = 16;

/// The words that the budget is charged for the port of a symbol, beyond one for each position.
const PORT_WORDS: usize = 4;

index_types! {
    /// A [`Sort`]. In a system that is not split by precedence, the first sorts are the
    /// nonterminals themselves, in order.
    SortId;
    /// A [`Variant`].
    VariantId;
}

/// A set of derivation trees, with the dependences at each node.
#[derive(Clone, Default)]
pub struct System<'a> {
    pub start: SortId,
    pub sorts: IndexVec<SortId, Sort>,
    pub variants: IndexVec<VariantId, Variant<'a>>,
}

/// A set of trees of one nonterminal.
#[derive(Clone)]
pub struct Sort {
    pub nonterminal: NonterminalId,
    pub arity: Arity,
    /// The variants that have this sort as their left side.
    pub variants: Vec<VariantId>,
}

/// A rule, with a sort in the place of each nonterminal.
#[derive(Clone)]
pub struct Variant<'a> {
    pub left: SortId,
    /// A constituent for each port on the right side of `graph`.
    pub right: Vec<Constituent>,
    /// The predicates and output-only nonterminals that the rule calls.
    pub calls: Vec<SortId>,
    /// What the parser reduces by. It is `None` for the rule of a called nonterminal, and for the
    /// link from an ambiguous phrase to a reading.
    pub production: Option<ProductionId>,
    pub graph: Rc<RuleGraph<'a>>,
}

/// A symbol on the right side of a variant.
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

    /// In an output grammar, the sort of a nonterminal's phrases that are left out of the output.
    fn of_omitted(subject: &Subject<'_>, nonterminal: NonterminalId) -> Self {
        Self::of(nonterminal) + subject.spec.nonterminals.len()
    }
}

impl Constituent {
    /// The constituent that stands for all the phrases of a symbol.
    pub fn of(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Terminal(id) => Self::Token(id),
            Symbol::Nonterminal(id) => Self::Phrase(SortId::of(id)),
        }
    }

    /// The constituent for a symbol that is left out of the output.
    fn of_omitted(subject: &Subject<'_>, symbol: Symbol) -> Self {
        match symbol {
            Symbol::Terminal(id) => Self::Token(id),
            Symbol::Nonterminal(id) => Self::Phrase(SortId::of_omitted(subject, id)),
        }
    }

    pub fn sort(self) -> Option<SortId> {
        match self {
            Self::Token(_) => None,
            Self::Phrase(sort) => Some(sort),
        }
    }
}

impl Sort {
    /// The characteristic graph without edges.
    pub fn empty_graph(&self) -> Matrix {
        Matrix::empty(self.arity.synthesized, self.arity.inherited)
    }
}

impl<'a> Variant<'a> {
    pub fn new(
        left: SortId,
        right: Vec<Constituent>,
        production: Option<ProductionId>,
        graph: RuleGraph<'a>,
    ) -> Self {
        let calls = graph.calls().into_iter().map(SortId::of).collect();
        Self { left, right, calls, production, graph: Rc::new(graph) }
    }

    /// Each sort on the right side, after its index there.
    pub fn phrases(&self) -> impl Iterator<Item = (usize, SortId)> {
        let children = self.right.iter().enumerate();
        children.filter_map(|(child, constituent)| Some((child, constituent.sort()?)))
    }

    /// The characteristic graph of the left side, out of a matrix that has absorbed the right side.
    pub fn left_graph(&self, matrix: &Matrix) -> Matrix {
        matrix.corner(self.graph.left.rows.end, self.graph.left.columns.end)
    }
}

impl<'a> System<'a> {
    /// Every derivation tree of the grammar, with every choice among rules of one shape.
    pub fn new(subject: &Subject<'a>) -> Result<Self, Exhausted> {
        let spec = subject.spec;
        let budget = &mut Budget::full();
        let mut system = Self { start: SortId::of(spec.start), ..Self::default() };

        for id in spec.nonterminals.indices() {
            let arity = nonterminal_arity(subject, id);
            let possible_edges = arity.inherited.saturating_mul(arity.synthesized);
            budget.spend_on_memory(possible_edges / EDGES_PER_WORD)?;
            system.add_sort(id, arity);
        }
        if subject.output.is_some() {
            // These are the sorts of `SortId::of_omitted`.
            for id in spec.nonterminals.indices() {
                system.add_sort(id, Arity::NONE);
            }
        }

        for (id, _) in subject.syntax.grammar().useful() {
            match subject.output {
                None => system.add_input_rules(subject, id, budget)?,
                Some(_) => system.add_output_rules(subject, id, budget)?,
            }
        }

        for (id, flow) in subject.flows.called.iter_enumerated() {
            let Some(flow) = flow else {
                continue;
            };
            for rule in FlowRule::input_rules(flow) {
                let graph = RuleGraph::of_called(rule, budget)?;
                system.add_variant(Variant::new(SortId::of(id), Vec::new(), None, graph));
            }
        }
        Ok(system)
    }

    fn add_input_rules(
        &mut self,
        subject: &Subject<'a>,
        id: ProductionId,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let symbols = &subject.spec.productions[id].right;
        for rule in FlowRule::input_rules(&subject.flows.productions[id]) {
            let right = symbols.iter().copied().map(Constituent::of).collect();
            self.add_rule(subject, id, rule, right, budget)?;
        }
        Ok(())
    }

    /// Adds a variant for the production in a phrase that is left out of the output, and one for
    /// each of its output rules. These leave out the phrases that they do not emit.
    fn add_output_rules(
        &mut self,
        subject: &Subject<'a>,
        id: ProductionId,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let production = &subject.spec.productions[id];
        let all_omitted: Vec<_> = production
            .right
            .iter()
            .map(|&symbol| Constituent::of_omitted(subject, symbol))
            .collect();
        let left = SortId::of_omitted(subject, production.left);
        let graph = RuleGraph::of_omitted(production.right.len());
        self.add_variant(Variant::new(left, all_omitted.clone(), Some(id), graph));

        for rule in FlowRule::output_rules(&subject.flows.productions[id]) {
            let mut right = all_omitted.clone();
            for emit in &rule.alternative().emits {
                if let Emit::Child(child) = *emit {
                    right[child] = Constituent::of(production.right[child]);
                }
            }
            self.add_rule(subject, id, rule, right, budget)?;
        }
        Ok(())
    }

    /// Adds the variant for one rule of a production.
    fn add_rule(
        &mut self,
        subject: &Subject<'a>,
        id: ProductionId,
        rule: FlowRule<'a>,
        right: Vec<Constituent>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let arity = |constituent: &Constituent| match *constituent {
            Constituent::Token(terminal) => token_arity(subject, terminal),
            Constituent::Phrase(sort) => self.sorts[sort].arity,
        };
        let arities: Vec<_> = right.iter().map(arity).collect();
        let words = |arity: &Arity| PORT_WORDS + arity.inherited + arity.synthesized;
        budget.spend_on_memory(arities.iter().map(words).sum())?;

        let production = &subject.spec.productions[id];
        let left = SortId::of(production.left);
        let left_arity = self.sorts[left].arity;
        let graph = RuleGraph::of_phrase(subject, production, rule, left_arity, &arities, budget)?;
        self.add_variant(Variant::new(left, right, Some(id), graph));
        Ok(())
    }

    pub fn add_sort(&mut self, nonterminal: NonterminalId, arity: Arity) -> SortId {
        let sort = Sort { nonterminal, arity, variants: Vec::new() };
        self.sorts.push(sort)
    }

    pub fn add_variant(&mut self, variant: Variant<'a>) {
        let left = variant.left;
        let id = self.variants.push(variant);
        self.sorts[left].variants.push(id);
    }

    /// The written rules of some variants, in order and once each.
    pub fn rules(&self, variants: &[VariantId]) -> Vec<RuleId> {
        let rules: BTreeSet<_> = variants
            .iter()
            .filter_map(|&id| self.variants[id].graph.rule())
            .collect();
        rules.into_iter().collect()
    }

    /// For each sort, the variants that have it on their right side. A variant is listed as often
    /// as the sort stands there.
    pub fn users(&self) -> IndexVec<SortId, Vec<VariantId>> {
        let mut users = index_vec![Vec::new(); self.sorts.len()];
        for (id, variant) in self.variants.iter_enumerated() {
            for (_, sort) in variant.phrases() {
                users[sort].push(id);
            }
        }
        users
    }
}

/// The positions of a phrase, with its constraint position if the grammar has readings. A called
/// nonterminal counts as having none, because each call is a single vertex.
fn nonterminal_arity(subject: &Subject<'_>, id: NonterminalId) -> Arity {
    if subject.spec.nonterminals[id].role != Role::Phrase {
        return Arity::NONE;
    }
    let constraint_positions = usize::from(subject.has_readings());
    Arity {
        inherited: subject.positions(id, Direction::Inherited).len(),
        synthesized: subject.positions(id, Direction::Synthesized).len() + constraint_positions,
    }
}

/// The value of a token is a synthesized position of the input grammar.
fn token_arity(subject: &Subject<'_>, terminal: TerminalId) -> Arity {
    let has_value = subject.spec.lexicon.terminals[terminal].attribute.is_some();
    if has_value && subject.output.is_none() {
        Arity { inherited: 0, synthesized: 1 }
    } else {
        Arity::NONE
    }
}
