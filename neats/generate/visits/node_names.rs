//! Chooses the names of the variables that hold nodes and terms.
//!
//! A value is named after the variable of a rule that it is. Failing that, it is named after the
//! position that it comes from or goes to, and failing that after the operation that makes it.

use rustc_hash::FxHashMap;

use super::writer::{BodyWriter, Variables};
use crate::flow::{Flow, Maker, NodeId, NodeKind, Selector, Term};
use crate::generate::names::{domain_noun, position_noun};
use crate::model::{Builtin, Domain, NonterminalId, Position, Symbol};

/// The symbols of the rules that a flow stands for. A called nonterminal has no right side.
#[derive(Clone, Copy)]
pub(super) struct RuleShape<'a> {
    pub left: NonterminalId,
    pub right: &'a [Symbol],
}

impl<'a> BodyWriter<'_, 'a> {
    /// Begins the variables of a function that evaluates a flow, with one for each node.
    pub fn name_nodes(&mut self, owner: &str, flow: &'a Flow, shape: RuleShape<'_>) {
        self.variables = Variables::new(owner);
        let decisions = flow.decisions.iter();
        for alternative in decisions.flat_map(|decision| &decision.alternatives) {
            let variables = &self.spec.rules[alternative.rule].variables;
            for (value, variable) in alternative.variables.iter().zip(variables) {
                let in_rules = &mut self.variables.in_rules;
                in_rules.entry(value).or_insert(&variable.name);
            }
        }

        // The variables of the rules have the first claim to their names.
        let mut unnamed = Vec::new();
        for node in flow.nodes.indices() {
            match self.variables.in_rules.get(&Term::Node(node)).copied() {
                Some(variable) => self.name_node(node, variable),
                None => unnamed.push(node),
            }
        }
        let destinations = self.destinations(flow, shape);
        for node in unnamed {
            let noun = match (&flow.nodes[node].kind, destinations.get(&node)) {
                (NodeKind::Compute(_) | NodeKind::Select { .. }, Some(position)) => {
                    position_noun(&self.spec.domains, position)
                }
                (kind, _) => self.node_noun(kind, shape),
            };
            self.name_node(node, &noun);
        }
    }

    /// Gives a node a new variable.
    pub fn name_node(&mut self, node: NodeId, noun: &str) {
        let variable = self.variables.names.variable(noun);
        self.variables.nodes.insert(node, variable);
    }

    /// What to call the value of a term.
    pub fn term_noun(&self, term: &Term) -> String {
        if matches!(term.whole(), Term::Node(_))
            && let Some(&variable) = self.variables.in_rules.get(term)
        {
            return variable.into();
        }
        if let Some(name) = self.written_names.value(term) {
            return name.into();
        }

        let domains = &self.spec.domains;
        let noun = match *term {
            Term::Part(_, Selector::Argument(Maker::Constructor(id), index)) => {
                return domain_noun(domains, domains.constructors[id].parameters[index]);
            }
            Term::Part(_, Selector::Argument(..)) => "field",
            Term::Part(_, Selector::Element(_)) => "element",
            Term::Part(_, Selector::Rest) => "rest",
            Term::Construct(Maker::Tuple, _) => "tuple",
            Term::Construct(maker, _) => self.program.heap.head(maker.head(self.spec)),
            Term::Sequence(_) => "sequence",
            Term::Map(_) => "map",
            Term::Interpolate(_) => "text",
            Term::Builtin(operation, _) => return builtin_noun(operation),
            Term::Call(function, _) => &self.spec.functions[function].name,
            Term::Lambda { .. } => "function",
            Term::Apply(..) => "result",
            Term::Has(..) => "matches",
            Term::Constant(_) => "constant",
            Term::Node(_) | Term::Local(_) | Term::If(_) | Term::Let(_) | Term::NoMatch(_) => {
                "value"
            }
        };
        noun.into()
    }

    /// What to call a node by where its value comes from.
    fn node_noun(&self, kind: &NodeKind, shape: RuleShape<'_>) -> String {
        let spec = self.spec;
        let signatures = &self.automata.flows.signatures;
        match *kind {
            NodeKind::Inherited(position) => {
                position_noun(&spec.domains, &signatures[shape.left].inherited[position])
            }
            NodeKind::Synthesized { child, position } => match shape.right[child] {
                Symbol::Terminal(id) => spec.lexicon.terminals[id].name.clone(),
                Symbol::Nonterminal(id) => {
                    let position = &signatures[id].synthesized[position];
                    if self.is_named(position) {
                        position_noun(&spec.domains, position)
                    } else {
                        spec.nonterminals[id].name.clone()
                    }
                }
            },
            NodeKind::Compute(ref term) => self.term_noun(term),
            NodeKind::Call { nonterminal, .. } => spec.nonterminals[nonterminal].name.clone(),
            NodeKind::Line => "line".into(),
            NodeKind::Unique => "unique".into(),
            NodeKind::Choice(_) => "choice".into(),
            NodeKind::Select { .. } => "selected".into(),
        }
    }

    /// For each node at an applied position that has a name, the first such position.
    fn destinations(&self, flow: &Flow, shape: RuleShape<'_>) -> FxHashMap<NodeId, &'a Position> {
        let signatures = &self.automata.flows.signatures;
        let mut applied = Vec::new();
        applied.extend(flow.results.iter().zip(&signatures[shape.left].synthesized));
        for (arguments, symbol) in flow.arguments.iter().zip(shape.right) {
            if let Symbol::Nonterminal(child) = *symbol {
                applied.extend(arguments.iter().zip(&signatures[child].inherited));
            }
        }

        let mut destinations = FxHashMap::default();
        for (term, position) in applied {
            if let Some(Term::Node(node)) = term
                && self.is_named(position)
            {
                destinations.entry(*node).or_insert(position);
            }
        }
        destinations
    }

    /// Whether a position or its domain has a name that the specification has chosen.
    fn is_named(&self, position: &Position) -> bool {
        let domain = &self.spec.domains.all[position.domain];
        position.name.is_some() || matches!(domain, Domain::Named { .. })
    }
}

/// What to call the result of a built-in. Most are named well enough by the built-in itself.
fn builtin_noun(operation: Builtin) -> String {
    let noun = match operation {
        Builtin::Add => "sum",
        Builtin::Subtract => "difference",
        Builtin::Multiply => "product",
        Builtin::Divide => "quotient",
        Builtin::Negate | Builtin::Not => "negation",
        Builtin::Concatenate => "concatenation",
        Builtin::Index => "found",
        Builtin::Has => "is present",
        Builtin::Override => "overridden",
        Builtin::Prepend => "sequence",
        _ => return format!("{operation:?}"),
    };
    noun.into()
}
