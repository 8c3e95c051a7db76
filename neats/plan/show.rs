//! The automata in words, for `neats check --report` and for comments in generated code.

use std::fmt;

use neats_runtime::diagnostics::wording::{count, list};

use super::{Automata, PositionSet, Unplanned, Visit, members};
use crate::model::{NonterminalId, Position, ProductionId, RuleId, Symbol};

impl fmt::Display for Unplanned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AllowsCircular => "the grammar says `allow circular`",
            Self::NoOrder => {
                "a `fn` captures what needs it, \
                 or the order depends on the rule that a phrase takes"
            }
            Self::TooLarge => "its automata would be larger than the limit",
        })
    }
}

impl Automata<'_> {
    /// A rule's label, or its place without the folder.
    pub fn show_rule(&self, id: RuleId) -> String {
        let name = self.spec.rule_name(id);
        match name.rsplit_once(['/', '\\']) {
            Some((_, file_and_line)) => format!("at {file_and_line}"),
            None => name,
        }
    }

    /// A production without its attributes, such as `<bits> ::= <bits> <bit>`.
    pub fn show_production(&self, id: ProductionId) -> String {
        let production = &self.spec.productions[id];
        let left = self.spec.symbol_name(Symbol::Nonterminal(production.left));
        if production.right.is_empty() {
            return format!("{left} ::= <empty>");
        }
        let right: Vec<_> = production
            .right
            .iter()
            .map(|&symbol| self.spec.symbol_name(symbol))
            .collect();
        format!("{left} ::= {}", right.join(" "))
    }

    /// A visit in words, such as "visit 1 with !Environment: gives ^Type, checks and emits".
    pub fn describe(&self, nonterminal: NonterminalId, visit: Visit) -> String {
        let signature = &self.flows.signatures[nonterminal];
        let mut heading = format!("visit {}", self.ordinal(visit));
        if visit.given != 0 {
            let given = self.show_positions('!', &signature.inherited, visit.given);
            heading += &format!(" with {given}");
        }

        let mut goals = Vec::new();
        if visit.yields != 0 {
            let yields = self.show_positions('^', &signature.synthesized, visit.yields);
            goals.push(format!("gives {yields}"));
        }
        if visit.checks {
            goals.push("checks".into());
        }
        if visit.emits {
            goals.push("emits".into());
        }
        format!("{heading}: {}", list(&goals, "and"))
    }

    /// Some of the positions of one direction, each by its name or else by its domain.
    fn show_positions(&self, sign: char, positions: &[Position], set: PositionSet) -> String {
        let show = |position: &Position| {
            let name = position.name_or_domain(&self.spec.domains);
            format!("{sign}{name}")
        };
        let shown: Vec<_> = members(set).map(|index| show(&positions[index])).collect();
        shown.join(" ")
    }

    /// The number of a visit among those to its phrase, from 1.
    fn ordinal(&self, visit: Visit) -> usize {
        1 + self.history(visit.before).count()
    }

    /// The most visits that any phrase gets.
    pub fn most_visits(&self) -> usize {
        let ordinals = self.visits.iter().map(|&visit| self.ordinal(visit));
        ordinals.max().unwrap_or(0)
    }

    /// The nonterminals whose characteristic graphs the parser looks up.
    pub fn conditional(&self) -> Vec<&str> {
        let nonterminals = self.spec.nonterminals.iter().zip(&self.graphs.of);
        nonterminals
            .filter(|(_, graphs)| graphs.len() > 1)
            .map(|(nonterminal, _)| nonterminal.name.as_str())
            .collect()
    }

    /// Two sentences, on the size of the automata and on their conditional transfers.
    pub fn summary(&self) -> String {
        let conditional: Vec<_> = self
            .conditional()
            .iter()
            .map(|name| format!("<{name}>"))
            .collect();
        let transfers = if conditional.is_empty() {
            "No transfer is conditional.".into()
        } else {
            let names = list(&conditional, "and");
            format!("Transfers depend on the characteristic graphs of {names}.")
        };

        let plans = count(self.plans.len(), "plan");
        let steps = count(self.steps, "step");
        let visits = count(self.most_visits(), "visit");
        format!(
            "The automata have {plans} of {steps} in all, and at most {visits} to a phrase. \
             {transfers}"
        )
    }
}
