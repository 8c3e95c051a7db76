//! Makes one default output rule, by threading attributes through its symbols from left to right.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::phrases;
use crate::model::{
    Applied, Constant, Defining, Domains, Expr, ExprKind, Form, NonterminalId, OutputId, Pattern,
    Position, Rule, RuleId, RuleKind, RuleSymbol, Specification, Variable, VariableId,
};

/// A default output rule, which is of use only if no value is `missing`.
pub(super) struct DefaultRule {
    pub rule: Rule,
    /// The first position that gets no value.
    pub missing: Option<MissingValue>,
}

/// An applied position for which there is no default.
pub(super) struct MissingValue {
    pub nonterminal: NonterminalId,
    pub position: Position,
    /// The nearest symbol that defines positions of its domain, if the trouble is that it has
    /// several. Otherwise there is no such symbol.
    pub ambiguous_source: Option<NonterminalId>,
}

/// The default output rule in `grammar` for the input rule `input`.
pub(super) fn default_rule(spec: &Specification, grammar: OutputId, input: RuleId) -> DefaultRule {
    let signatures = &spec.outputs[grammar].signatures;
    let input_rule = &spec.rules[input];
    let mut threader = Threader::new(&spec.domains, input_rule);

    let left = &input_rule.left;
    let left_signature = &signatures[left.nonterminal];
    let defining = threader.define(left, &left_signature.inherited);

    let mut right = Vec::new();
    for (child, form) in phrases(input_rule) {
        let signature = &signatures[form.nonterminal];
        let applied = threader.apply(form, &signature.inherited);
        let defining = threader.define(form, &signature.synthesized);
        right.push(RuleSymbol::Phrase { child, form: Form { defining, applied, ..*form } });
    }

    // For the left side's synthesized positions, the whole right side counts as left of them.
    let applied = threader.apply(left, &left_signature.synthesized);
    let rule = Rule {
        label: input_rule.label.clone(),
        span: input_rule.span,
        kind: RuleKind::Output { grammar, input, default: true },
        variables: threader.variables,
        left: Form { defining, applied, ..*left },
        right,
        otherwise: None,
        wheres: Vec::new(),
    };
    DefaultRule { rule, missing: threader.missing }
}

/// Fills the positions of a default rule, in the order in which it is asked to.
struct Threader<'a> {
    domains: &'a Domains,
    /// The variables of the input rule, and then one for each defining position so far.
    variables: IndexVec<VariableId, Variable>,
    taken_names: FxHashSet<String>,
    /// For each stem of a variable's name, the last number that has been put after it.
    last_numbers: FxHashMap<String, usize>,
    /// For each domain name, the last symbol so far that defines a position of it.
    nearest: FxHashMap<String, DefiningSymbol>,
    missing: Option<MissingValue>,
}

/// A symbol, and the variables in its defining positions of one domain name.
struct DefiningSymbol {
    nonterminal: NonterminalId,
    variables: Vec<VariableId>,
}

impl<'a> Threader<'a> {
    fn new(domains: &'a Domains, input_rule: &Rule) -> Self {
        let variables = input_rule.variables.clone();
        Self {
            domains,
            taken_names: variables
                .iter()
                .map(|variable| variable.name.clone())
                .collect(),
            variables,
            last_numbers: FxHashMap::default(),
            nearest: FxHashMap::default(),
            missing: None,
        }
    }

    /// Puts a new variable in each defining position of a symbol.
    fn define(&mut self, form: &Form, positions: &[Position]) -> Vec<Defining> {
        let Form { nonterminal, span, .. } = *form;
        let mut by_domain_name = FxHashMap::default();
        let mut defining = Vec::new();
        for position in positions {
            let domain = position.domain;
            let domain_name = self.domains.show(domain);
            let name = self.fresh_name(position.name.as_deref().unwrap_or(&domain_name));
            let variable = self.variables.push(Variable { name, domain, span });
            defining.push(Defining { pattern: Pattern::Define(variable), span });

            let symbol = by_domain_name
                .entry(domain_name)
                .or_insert(DefiningSymbol { nonterminal, variables: Vec::new() });
            symbol.variables.push(variable);
        }
        self.nearest.extend(by_domain_name);
        defining
    }

    /// A name that no variable has yet, from the first word of `base`: `LEVEL`, `LEVEL1`, ….
    fn fresh_name(&mut self, base: &str) -> String {
        let first_word = base
            .split(|character: char| !character.is_alphanumeric() && character != '_')
            .find(|word| !word.is_empty());
        let stem = first_word
            .filter(|word| word.starts_with(char::is_alphabetic))
            .unwrap_or("value")
            .to_uppercase();

        let number = self.last_numbers.entry(stem.clone()).or_default();
        let mut name = stem.clone();
        while !self.taken_names.insert(name.clone()) {
            *number += 1;
            name = format!("{stem}{number}");
        }
        name
    }

    /// Puts the nearest variable of the right domain name in each applied position of a symbol.
    fn apply(&mut self, form: &Form, positions: &[Position]) -> Vec<Applied> {
        let mut applied = Vec::new();
        for position in positions {
            let kind = self.value_for(form.nonterminal, position);
            applied.push(Applied {
                expr: Expr { kind, domain: position.domain },
                span: form.span,
            });
        }
        applied
    }

    /// The variable for an applied position, or else a stand-in.
    fn value_for(&mut self, nonterminal: NonterminalId, position: &Position) -> ExprKind {
        let source = self.nearest.get(&self.domains.show(position.domain));
        if let Some(source) = source
            && let [variable] = source.variables[..]
        {
            return ExprKind::Variable(variable);
        }

        self.missing.get_or_insert_with(|| MissingValue {
            nonterminal,
            position: position.clone(),
            ambiguous_source: source.map(|source| source.nonterminal),
        });
        ExprKind::Constant(Constant::Boolean(false))
    }
}
