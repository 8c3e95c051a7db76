//! Other rules for the same inputs, with which the parser can put off its choice.
//!
//! ```text
//! <list> ::= <empty> | "," <x> <list>;      becomes   <list> ::= <empty> | <list> "," <x>;
//!
//! <sign> ::= <empty> | "-";                 becomes   <sign> ::= "-";
//! <term> ::= <sign> <x>;                              <term> ::= <sign> <x> | <x>;
//! ```

use std::collections::{BTreeMap, BTreeSet};

use neats_runtime::diagnostics::wording::list;
use neats_runtime::parse::{Grammar, Production, Symbol};

use crate::model::{self, NonterminalId, ProductionId, Specification, TerminalId};
use crate::tables::conflicts::causes::{Cause, left_sides};
use crate::tables::lr::{Automaton, Preferences};

/// The most new rules that a rewrite may need.
const MAX_NEW_RULES: usize = 8;

/// A change to the rules that keeps their language.
pub struct Rewrite {
    pub advice: String,
    removed: Vec<ProductionId>,
    /// The right side of each new production, with the production that it is made from.
    added: Vec<(ProductionId, Vec<Symbol>)>,
}

/// The rewrites for the nonterminals that could end in a cause.
pub fn propose(spec: &Specification, grammar: &Grammar, cause: &Cause) -> Vec<Rewrite> {
    let mut rewrites = Vec::new();
    for nonterminal in left_sides(spec, &cause.ending) {
        rewrites.extend(Rewrite::list_from_the_left(spec, grammar, nonterminal));
    }
    let mut optional = BTreeSet::new();
    for item in cause.ending.iter().filter(|item| item.dot == 0) {
        optional.insert(item.production);
        rewrites.extend(Rewrite::without_empty_rules(
            spec,
            grammar,
            &[item.production],
        ));
    }
    if optional.len() > 1 {
        let all = Vec::from_iter(optional);
        rewrites.extend(Rewrite::without_empty_rules(spec, grammar, &all));
    }
    rewrites
}

impl Rewrite {
    /// Turns `n → a n | b` into `n → n a | b` if `b` is empty, and `n → b s n | b` into
    /// `n → n s b | b`.
    fn list_from_the_left(
        spec: &Specification,
        grammar: &Grammar,
        id: NonterminalId,
    ) -> Option<Self> {
        let itself = Symbol::Nonterminal(id);
        let rules = grammar.useful().filter(|(_, rule)| rule.left == id);
        let (recursive, last): (Vec<_>, Vec<_>) =
            rules.partition(|(_, rule)| rule.right.last() == Some(&itself));
        let [(_, Production { right: element, .. })] = last[..] else {
            return None;
        };

        let mut rewrite = Self {
            advice: String::new(),
            removed: Vec::new(),
            added: Vec::new(),
        };
        let mut steps = Vec::new();
        for (production, rule) in recursive {
            let separator = rule.right[..rule.right.len() - 1].strip_prefix(&element[..])?;
            let right = [&[itself], separator, element].concat();
            let name = spec.rule_name(spec.productions[production].rules[0]);
            steps.push(format!("the rule {name} as {}", show(spec, id, &right)));
            rewrite.removed.push(production);
            rewrite.added.push((production, right));
        }
        if !(1..=MAX_NEW_RULES).contains(&steps.len()) {
            return None;
        }
        rewrite.advice = format!(
            "to keep the same inputs, make the list left-recursive: write {}",
            list(&steps, "and")
        );
        Some(rewrite)
    }

    /// Removes some empty rules, and adds each rule in every form that lacks such empty phrases.
    fn without_empty_rules(
        spec: &Specification,
        grammar: &Grammar,
        empty: &[ProductionId],
    ) -> Option<Self> {
        let optional = Vec::from_iter(empty.iter().map(|&id| grammar.productions[id].left));
        if optional.contains(&grammar.start) {
            return None;
        }
        let mut added = BTreeMap::new();
        for (id, production) in grammar.useful() {
            for right in shorter_forms(&production.right, &optional)? {
                let is_endless = right == [Symbol::Nonterminal(production.left)];
                if right.is_empty() && optional.contains(&production.left) || is_endless {
                    return None;
                }
                added.entry((production.left, right)).or_insert(id);
            }
        }
        let keeps_a_rule = |&left: &NonterminalId| {
            let mut rules = grammar.useful();
            rules.any(|(_, rule)| rule.left == left && !rule.right.is_empty())
        };
        if added.len() > MAX_NEW_RULES || !optional.iter().all(keeps_a_rule) {
            return None;
        }

        let name = |&id| format!("`{}`", spec.symbol_name(model::Symbol::Nonterminal(id)));
        let names = list(&Vec::from_iter(optional.iter().map(name)), "and");
        let rules = Vec::from_iter(added.keys().map(|(left, right)| show(spec, *left, right)));
        let advice = format!(
            "to keep the same inputs, write the rules with and without the optional part: add {}, \
             and remove the empty rule of {names}",
            list(&rules, "and")
        );
        let added = added.into_iter().map(|((_, right), id)| (id, right));
        Some(Self { advice, removed: empty.to_vec(), added: added.collect() })
    }

    /// The grammar after the change. Its productions keep their numbers, and the new ones follow.
    pub fn apply(&self, spec: &Specification, grammar: &Grammar) -> (Grammar, Preferences) {
        let mut grammar = grammar.clone();
        let mut preferences = Preferences::new(spec);
        for &production in &self.removed {
            grammar.productions[production].useful = false;
        }
        for (origin, right) in &self.added {
            let left = grammar.productions[*origin].left;
            let mut preference = preferences.productions[*origin];
            preference.precedence = last_terminal(right).and_then(|id| preferences.terminals[id]);
            preferences.productions.push(preference);
            grammar
                .productions
                .push(Production { left, right: right.clone(), useful: true });
        }
        (grammar, preferences)
    }

    /// Whether a cause is gone from the table, with no conflict and no choice in its place.
    pub fn has_helped(&self, cause: &Cause, before: &Automaton<'_>, after: &Automaton<'_>) -> bool {
        let old_count = before.grammar().productions.len();
        let origin = |id: ProductionId| match id.index().checked_sub(old_count) {
            Some(index) => self.added[index].0,
            None => id,
        };
        let mut others = doubts(before);
        for conflict in &cause.conflicts {
            for item in &conflict.ending {
                others.remove(&(item.production, conflict.terminal));
            }
        }
        let is_other = |&(id, terminal): &_| others.contains(&(origin(id), terminal));

        // Precedence must not get to decide anything new, for that may reject inputs.
        let decided: BTreeSet<_> = before.lalr.shift_reduce_pairs().collect();
        let is_as_before =
            |(id, terminal)| !after.table.is_settled(terminal) || decided.contains(&(id, terminal));
        doubts(after).iter().all(is_other) && after.lalr.shift_reduce_pairs().all(is_as_before)
    }
}

/// Each production that could end in a conflict, with the terminal.
fn doubts(automaton: &Automaton<'_>) -> BTreeSet<(ProductionId, TerminalId)> {
    let mut doubts = BTreeSet::new();
    for &(state, terminal) in &automaton.conflicts {
        let reductions = automaton.table.reductions(state, terminal);
        doubts.extend(reductions.map(|production| (production, terminal)));
    }
    doubts
}

/// All the ways to leave out one or more optional symbols, unless there are too many.
fn shorter_forms(right: &[Symbol], optional: &[NonterminalId]) -> Option<Vec<Vec<Symbol>>> {
    // The first form is the one that lacks nothing.
    let mut forms = vec![Vec::new()];
    for &symbol in right {
        let is_optional = matches!(symbol, Symbol::Nonterminal(id) if optional.contains(&id));
        let without = if is_optional {
            forms.clone()
        } else {
            Vec::new()
        };
        for form in &mut forms {
            form.push(symbol);
        }
        forms.extend(without);
        if forms.len() > MAX_NEW_RULES + 1 {
            return None;
        }
    }
    Some(forms.split_off(1))
}

fn last_terminal(symbols: &[Symbol]) -> Option<TerminalId> {
    symbols.iter().rev().find_map(|symbol| match *symbol {
        Symbol::Terminal(id) => Some(id),
        Symbol::Nonterminal(_) => None,
    })
}

/// A rule without its attributes, between backticks.
fn show(spec: &Specification, left: NonterminalId, right: &[Symbol]) -> String {
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(id) => spec.symbol_name(model::Symbol::Terminal(id)),
        Symbol::Nonterminal(id) => spec.symbol_name(model::Symbol::Nonterminal(id)),
    };
    let right = match right {
        [] => "<empty>".to_owned(),
        _ => Vec::from_iter(right.iter().map(name)).join(" "),
    };
    format!("`{} ::= {right};`", name(&Symbol::Nonterminal(left)))
}
