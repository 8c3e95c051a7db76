//! A specification with one output grammar, as all the exports see it.

use index_vec::{IndexVec, index_vec};
use neats_runtime::{Code, Diagnostic, Errors};

use super::formula::{Formula, Head, SlotId, Variables};
use super::layout::WIDTH;
use super::names::Namer;
use super::shape::{Origin, Shape, Slot, Slots};
use super::steps;
use crate::flow::{Flows, Partiality};
use crate::lower::Emitters;
use crate::model::*;
use crate::sources::Span;

/// What is known before the rules are translated.
pub struct Context<'a> {
    pub spec: &'a Specification,
    pub flows: &'a Flows,
    pub partiality: Partiality,
    pub positions: IndexVec<NonterminalId, Positions>,
    /// Whether its rules emit anything or test anything in the output grammar.
    pub gives_output: IndexVec<NonterminalId, bool>,
}

/// A name for each position of a nonterminal: its own, or else that of its domain, with a number if need be.
pub struct Positions {
    pub inherited: Vec<String>,
    pub synthesized: Vec<String>,
}

pub struct Grammar<'a> {
    pub context: &'a Context<'a>,
    pub spec: &'a Specification,
    pub productions: IndexVec<ProductionId, Shape>,
    /// The start symbol comes first, and the others in the order of their first rules.
    pub phrases: Vec<(NonterminalId, Vec<ProductionId>)>,
    /// The predicates and output-only nonterminals.
    pub called: Vec<Shape>,
    /// Those that the rules or the `--in` values use.
    pub functions: Vec<(FunctionId, Closed)>,
    /// The `--in` values.
    pub inherited: Vec<Closed>,
}

/// An expression that belongs to no rule. Its slots are the parameters of its function.
pub struct Closed {
    pub slots: Slots,
    pub value: Formula,
}

impl<'a> Context<'a> {
    pub fn new(spec: &'a Specification, flows: &'a Flows) -> Self {
        let positions = flows.signatures.iter().map(|signature| {
            let names = |positions: &[Position]| {
                let mut namer = Namer::new("", ["holds", "output"]);
                positions
                    .iter()
                    .map(|position| namer.fresh(&position_name(spec, position)))
                    .collect()
            };
            Positions {
                inherited: names(&signature.inherited),
                synthesized: names(&signature.synthesized),
            }
        });
        let emitters = Emitters::new(spec, flows);
        let gives_output = spec
            .nonterminals
            .iter_enumerated()
            .map(|(id, nonterminal)| match nonterminal.role {
                Role::Phrase => emitters.has_output(id),
                Role::Predicate => false,
                Role::OutputOnly(_) => true,
            });
        let (positions, gives_output) = (positions.collect(), gives_output.collect());
        Self {
            spec,
            flows,
            partiality: Partiality::of(spec),
            positions,
            gives_output,
        }
    }

    pub fn output(&self) -> Option<&'a OutputGrammar> {
        self.flows.target.map(|target| &self.spec.outputs[target])
    }

    pub fn terminal_name(&self, terminal: OutputTerminalId) -> &'a str {
        self.output()
            .map_or("", |output| &output.terminals[terminal].name)
    }
}

fn position_name(spec: &Specification, position: &Position) -> String {
    let name = match (&position.name, &spec.domains.all[position.domain]) {
        (Some(name), _) => return name.clone(),
        (_, Domain::Tuple(_)) => "tuple",
        (_, Domain::Union(_)) => "value",
        (_, Domain::Map { .. }) => "map",
        (_, Domain::Sequence(_)) => "sequence",
        (_, Domain::Function { .. }) => "function",
        _ => &spec.domains.show(position.domain),
    };
    name.to_lowercase()
}

impl<'a> Grammar<'a> {
    /// Fails if a function of the host is used.
    pub fn new(context: &'a Context<'a>, inherited: &[Expr]) -> Result<Self, Errors> {
        let Context { spec, flows, .. } = *context;
        let production = |(production, flow): (&Production, _)| {
            steps::shape(context, production.left, &production.right, flow)
        };
        let called = flows.called.iter_enumerated();
        let mut phrases = indexmap::IndexMap::from([(spec.start, Vec::new())]);
        for (id, production) in spec.productions.iter_enumerated() {
            phrases.entry(production.left).or_default().push(id);
        }
        let mut grammar = Self {
            context,
            spec,
            productions: spec
                .productions
                .iter()
                .zip(&flows.productions)
                .map(production)
                .collect(),
            phrases: phrases.into_iter().collect(),
            called: called
                .filter_map(|(id, flow)| Some(steps::shape(context, id, &[], flow.as_ref()?)))
                .collect(),
            functions: Vec::new(),
            inherited: inherited
                .iter()
                .map(|expr| Closed::new(spec, expr, &[]))
                .collect(),
        };
        grammar.find_functions()?;
        Ok(grammar)
    }

    fn find_functions(&mut self) -> Result<(), Errors> {
        fn note(calls: &mut Vec<FunctionId>) -> impl FnMut(&Formula) {
            |formula| {
                calls.extend(if let Head::Call(id) = formula.head {
                    Some(id)
                } else {
                    None
                })
            }
        }
        let (spec, mut pending) = (self.spec, Vec::new());
        let shapes = self.productions.iter().chain(&self.called);
        shapes.for_each(|shape| shape.decision.walk(&|_| true, &mut note(&mut pending)));
        self.inherited
            .iter()
            .for_each(|closed| closed.value.walk(&mut note(&mut pending)));
        let mut is_used = index_vec![false; spec.functions.len()];
        while let Some(id) = pending.pop() {
            let Function { parameters, body, .. } = &spec.functions[id];
            if let (false, Some(body)) = (std::mem::replace(&mut is_used[id], true), body) {
                let closed = Closed::new(spec, body, parameters);
                closed.value.walk(&mut note(&mut pending));
                self.functions.push((id, closed));
            }
        }
        self.functions.sort_by_key(|(id, _)| *id);
        let hosts = spec
            .functions
            .iter_enumerated()
            .filter(|(id, function)| is_used[*id] && function.body.is_none());
        let refusal = |(_, function): (FunctionId, &Function)| {
            Diagnostic::new(
                Code::HostFunctionExported,
                format!(
                    "the function `{}` has no body, so it cannot be exported",
                    function.name
                ),
            )
            .label(
                spec.sources.locate(function.span),
                "only a Rust program can supply it",
            )
            .help("give it a body")
        };
        let errors: Vec<_> = hosts.map(refusal).collect();
        if errors.is_empty() {
            Ok(())
        } else {
            Err(Errors::new(errors))
        }
    }

    /// What the export is of, for its first line.
    pub fn title(&self) -> String {
        let path = self.spec.sources.files.raw[0].name();
        let file = printable(path.rsplit(['/', '\\']).next().unwrap_or(path));
        match self.context.output() {
            Some(output) => format!("{file} with the output grammar {}", output.name),
            None => file,
        }
    }

    /// A word for a rule: its label, or else its nonterminal and number.
    pub fn rule_word(&self, id: RuleId) -> String {
        let Rule { label, left, .. } = &self.spec.rules[id];
        let Nonterminal { name, rules, .. } = &self.spec.nonterminals[left.nonterminal];
        match (label, rules.binary_search(&id)) {
            (Some(label), _) if label.starts_with(char::is_alphabetic) => label.clone(),
            (Some(label), _) => format!("rule {label}"),
            (None, Ok(index)) if rules.len() > 1 => format!("{name} {}", index + 1),
            (None, _) => name.clone(),
        }
    }

    /// What marks the trees of each production: the word for its first rule.
    pub fn tags(&self, mut namer: Namer) -> IndexVec<ProductionId, String> {
        self.spec
            .productions
            .iter()
            .map(|production| namer.fresh(&self.rule_word(production.rules[0])))
            .collect()
    }

    /// A rule as it is written, line by line. A default output rule is not written anywhere.
    pub fn quote(&self, id: RuleId) -> Vec<String> {
        let (rule, sources) = (&self.spec.rules[id], &self.spec.sources);
        if let RuleKind::Output { default: true, .. } = rule.kind {
            return Vec::new();
        }
        // Each part keeps the columns that its lines have in the file, less those that all of them share.
        let lines = |span: Span| {
            let whole = " ".repeat(sources.locate(span).column() - 1) + sources.text(span);
            let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
            let lines = || {
                whole
                    .lines()
                    .map(str::trim_end)
                    .filter(|line| !line.is_empty())
            };
            let margin = lines().map(indent).min().unwrap_or(0);
            let line = |(index, line): (usize, &str)| {
                printable(&line[if index == 0 { indent(line) } else { margin }..])
            };
            Vec::from_iter(lines().enumerate().map(line))
        };
        let (left, right) = (
            lines(rule.left.span).join("\n"),
            lines(rule.span).join("\n    "),
        );
        let is_short = !right.contains('\n')
            && left.chars().chain(right.chars()).count() + " ::= ;".len() < WIDTH;
        format!(
            "{left} ::={}{right};",
            if is_short { " " } else { "\n    " }
        )
        .lines()
        .map(String::from)
        .collect()
    }

    /// The rules of a shape as they are written, each followed by its output rules if those are wanted.
    pub fn quote_all(&self, shape: &Shape, with_output: bool) -> Vec<String> {
        let mut lines = Vec::new();
        for case in &shape.decision.cases {
            let outputs = case
                .output
                .iter()
                .filter(|_| with_output)
                .flat_map(|output| &output.cases);
            lines.extend(
                [case]
                    .into_iter()
                    .chain(outputs)
                    .flat_map(|case| self.quote(case.rule)),
            );
        }
        lines
    }

    /// `size(T: Type): Integer`.
    pub fn heading(&self, function: FunctionId) -> String {
        let (Function { name, parameters, result, .. }, domains) =
            (&self.spec.functions[function], &self.spec.domains);
        let parameters: Vec<_> = parameters
            .iter()
            .map(|(name, domain)| format!("{name}: {}", domains.show(*domain)))
            .collect();
        format!(
            "{name}({}): {}",
            parameters.join(", "),
            domains.show(*result)
        )
    }
}

/// Whether a character may end a line or go unseen, and so is never written as itself.
pub fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{feff}' | '\u{fffd}'..='\u{ffff}')
}

/// A piece of the specification that cannot leave the comment that it is put in.
fn printable(text: &str) -> String {
    text.replace(is_hidden, " ")
}

impl Closed {
    fn new(spec: &Specification, expr: &Expr, parameters: &[(String, DomainId)]) -> Self {
        let slot = |(name, _): &(String, _)| Slot {
            variables: vec![(RuleId::new(0), name.clone())],
            ..Slot::new(name, Origin::Given)
        };
        let mut slots = parameters.iter().map(slot).collect();
        Self {
            value: Formula::of_expr(expr, &spec.domains, &mut slots),
            slots,
        }
    }
}

/// Outside a rule, checking allows no variables but the parameters.
impl Variables for Slots {
    fn variable(&mut self, _: VariableId) -> SlotId {
        self.push(Slot::new("unknown", Origin::Other))
    }

    fn of_phrase(&mut self, _: bool) -> Option<SlotId> {
        None
    }

    fn parameter(&self, local: LocalId) -> Option<SlotId> {
        (local.index() < self.len()).then(|| SlotId::new(local.index()))
    }
}
