//! The declarations that would settle a cause: precedence between operators, and `go on` elsewhere.
//!
//! ```text
//! <e> ::= <e> "+" <e> | "if" <e> "then" <e> | "x";
//!
//! a sum could end before "+"       two operators       precedence left "+";
//! an `if` could end before "+"     anything else       go on <e>;
//! ```

use std::collections::{BTreeMap, BTreeSet};

use neats_runtime::diagnostics::wording::list;

use super::nonterminal_list;
use crate::model::{
    Associativity, NonterminalId, Precedence, Production, ProductionId, Specification, Symbol,
    TerminalId,
};
use crate::sources::Span;
use crate::tables::conflicts::causes::{Cause, Conflict};
use crate::tables::lr::{Choice, Lalr, LrItem, Preferences};

/// The most rules for which a `prec` is proposed.
const MAX_PREC_PROPOSALS: usize = 4;

/// Some declarations, in words and as the tables would see them.
pub struct Settlement {
    pub advice: String,
    pub preferences: Preferences,
}

/// What operators lack for precedence to choose between them.
#[derive(Default)]
struct Lacks {
    /// The terminals without a precedence.
    terminals: BTreeSet<TerminalId>,
    /// The rules that have no terminal to take a precedence from, each with one that could lend it.
    rules: BTreeMap<ProductionId, TerminalId>,
    /// The `precedence` lines that would need to state how their operators group, by level.
    lines: BTreeMap<u32, Span>,
}

impl Settlement {
    /// There is none if two reductions compete, or if it would overturn a choice that is made.
    pub fn propose(spec: &Specification, lalr: &Lalr, cause: &Cause) -> Option<Self> {
        let mut lacks = Lacks::default();
        for conflict in &cause.conflicts {
            let [ending] = conflict.ending[..] else {
                return None;
            };
            if is_between_operators(spec, ending.production, conflict) {
                lacks.add(spec, ending.production, conflict.terminal);
            }
        }
        if lacks.rules.len() > MAX_PREC_PROPOSALS {
            return None;
        }
        let present = Preferences::new(spec);
        let mut preferences = lacks.supply(spec, present.clone());

        let mut going_on = BTreeSet::<NonterminalId>::new();
        for conflict in &cause.conflicts {
            let production = conflict.ending[0].production;
            let choice = preferences.choose(production, conflict.terminal);
            if choice == Choice::Both {
                going_on.insert(spec.productions[production].left);
            } else if choice != Choice::Shift && !is_between_operators(spec, production, conflict) {
                // The new line has settled this one by the way, and has cut a phrase short.
                return None;
            }
        }
        for (id, production) in spec.productions.iter_enumerated() {
            preferences.productions[id].goes_on |= going_on.contains(&production.left);
        }

        for (production, terminal) in lalr.shift_reduce_pairs() {
            let before = present.choose(production, terminal);
            if before != Choice::Both && before != preferences.choose(production, terminal) {
                return None;
            }
        }
        Some(Self { advice: advice(spec, &lacks, &going_on), preferences })
    }

    /// Whether the declarations choose between the shift of a conflict and one of its reductions.
    pub fn settles(&self, conflict: &Conflict) -> bool {
        let choose = |item: &LrItem| self.preferences.choose(item.production, conflict.terminal);
        let mut choices = conflict.ending.iter().map(choose);
        !conflict.continuing.is_empty() && choices.any(|choice| choice != Choice::Both)
    }
}

impl Lacks {
    fn add(&mut self, spec: &Specification, id: ProductionId, terminal: TerminalId) {
        let production = &spec.productions[id];
        let of_terminal = spec.lexicon.terminals[terminal].precedence;
        if of_terminal.is_none() {
            self.terminals.insert(terminal);
        }
        match (production.precedence, production.last_terminal()) {
            (None, Some(last)) => {
                self.terminals.insert(last);
            }
            (None, None) => {
                self.rules.entry(id).or_insert(terminal);
            }
            (Some(line), _) if Some(line) == of_terminal => {
                self.lines.insert(line.level, line.span);
            }
            (Some(_), _) => {}
        }
    }

    /// The preferences with all that is lacking. A new line comes after the others.
    fn supply(&self, spec: &Specification, mut preferences: Preferences) -> Preferences {
        let last = last_line(spec);
        let new_line = Precedence {
            level: last.map_or(0, |line| line.level + 1),
            associativity: Associativity::Left,
            span: spec.nonterminals[spec.start].span,
        };
        for (id, precedence) in preferences.terminals.iter_mut_enumerated() {
            match precedence {
                Some(line) if self.lines.contains_key(&line.level) => {
                    line.associativity = Associativity::Left;
                }
                None if self.terminals.contains(&id) => *precedence = Some(new_line),
                Some(_) | None => {}
            }
        }
        for (id, production) in spec.productions.iter_enumerated() {
            let lender = self.rules.get(&id).copied().or(production.last_terminal());
            let lent = lender.and_then(|lender| preferences.terminals[lender]);
            preferences.productions[id].precedence = production.precedence.or(lent);
        }
        preferences
    }

    /// The changes that supply them, in words.
    fn steps(&self, spec: &Specification) -> Vec<String> {
        let name = |id| spec.symbol_name(Symbol::Terminal(id));
        let mut steps = Vec::new();
        if !self.terminals.is_empty() {
            let names = Vec::from_iter(self.terminals.iter().copied().map(name)).join(" ");
            let place = match last_line(spec) {
                Some(line) => format!("after the `precedence` at {}", place(spec, line.span)),
                None => "anywhere".to_owned(),
            };
            steps.push(format!("add `precedence left {names};` {place}"));
        }
        for &span in self.lines.values() {
            let place = place(spec, span);
            steps.push(format!(
                "write `precedence left` for the `precedence` at {place}"
            ));
        }
        steps.dedup();
        for (&production, &lender) in &self.rules {
            let rule = spec.rule_name(spec.productions[production].rules[0]);
            let lender = name(lender);
            steps.push(format!(
                "put `prec {lender}` after the symbols of the rule {rule}"
            ));
        }
        steps
    }
}

fn advice(spec: &Specification, lacks: &Lacks, going_on: &BTreeSet<NonterminalId>) -> String {
    let go_on = format!("add `go on {};` anywhere", nonterminal_list(spec, going_on));
    let steps = lacks.steps(spec);
    if steps.is_empty() {
        return format!("to always go on, {go_on}");
    }

    let aim = if lacks.terminals.is_empty() && lacks.lines.is_empty() {
        "to let precedence choose"
    } else {
        "to group from the left"
    };
    let mut advice = format!("{aim}, {}", list(&steps, "and"));
    let has_levels = lacks.terminals.len() + usize::from(last_line(spec).is_some()) > 1;
    if has_levels {
        advice += " (operators on a later line bind tighter)";
    }
    if !lacks.rules.is_empty() {
        advice += "; all operators in such a rule then have that one precedence";
    }
    if !going_on.is_empty() {
        advice += &format!("; and to let the other rules go on, {go_on}");
    }
    advice
}

/// Whether the rule of an operator could end where that of an infix or postfix operator goes on.
fn is_between_operators(spec: &Specification, ending: ProductionId, conflict: &Conflict) -> bool {
    let starts_with_operand = |production: &Production| {
        production.right.len() > 1 && production.right[0] == Symbol::Nonterminal(production.left)
    };
    let ending = &spec.productions[ending];
    let operand = Symbol::Nonterminal(ending.left);
    let is_prefix = ending.right.len() == 2;
    let is_operator =
        ending.right.last() == Some(&operand) && (is_prefix || starts_with_operand(ending));

    // An item with nothing read is that of an operator's own nonterminal, or of a second operand.
    let is_after_operand = |item: &LrItem| {
        let production = &spec.productions[item.production];
        item.dot == 0 || item.dot == 1 && production.right[0] == operand
    };
    is_operator && conflict.continuing.iter().any(is_after_operand)
}

/// The last `precedence` line that a terminal or a rule has its precedence from.
fn last_line(spec: &Specification) -> Option<Precedence> {
    let of_terminals = spec
        .lexicon
        .terminals
        .iter()
        .map(|terminal| terminal.precedence);
    let of_rules = spec
        .productions
        .iter()
        .map(|production| production.precedence);
    of_terminals
        .chain(of_rules)
        .flatten()
        .max_by_key(|line| line.level)
}

/// A file and a line.
fn place(spec: &Specification, span: Span) -> String {
    let line = spec.sources.locate(span).line();
    format!("{}:{line}", spec.sources.short_name(span.file))
}
