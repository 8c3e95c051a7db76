//! The left side and the label of a rule, which together say what kind of rule it is.

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;

use super::Resolver;
use crate::check::symbols::{EMPTY, INPUT_RULES_FIRST, SymbolKind, WrittenSignature};
use crate::expand::PlainRule;
use crate::model::{Nonterminal, NonterminalId, Role, RuleId, RuleKind};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::Word;

/// A message suggests the labels of at most this many rules.
const MAX_LABELS_SHOWN: usize = 8;

impl<'a> Resolver<'a, '_> {
    /// The nonterminal on the left side, and its signature in the rule's grammar.
    pub(super) fn left_nonterminal(
        &mut self,
        rule: &PlainRule,
    ) -> Option<(NonterminalId, &'a WrittenSignature)> {
        let name = &rule.left.name;
        if name.text == EMPTY {
            let message = "`<empty>` is built in, and cannot have rules";
            self.problems
                .add(Problem::new(Code::WrongKindOfSymbol, name.span, message));
            return None;
        }
        if let Some(label) = &rule.alternative.label
            && self.symbols.kind(&name.text, rule.section) == Some(SymbolKind::WithoutRules)
        {
            self.problems
                .unknown(&name.text, needless_label(&name.text, label));
            self.problems.damaged_names.insert(name.text.clone());
            return None;
        }

        let found = self.symbols.resolve(name, rule.section, self.problems)?;
        let what = match found.kind {
            SymbolKind::Nonterminal(id) => return Some((id, found.signature)),
            SymbolKind::Token(_) => "a token",
            SymbolKind::OutputTerminal(_) => "an output terminal",
            SymbolKind::WithoutRules => return None,
        };
        let message = format!("`<{}>` is {what}, and cannot have rules", name.text);
        let problem = Problem::new(Code::WrongKindOfSymbol, name.span, message);
        self.problems.add(found.point_at_declaration(problem));
        None
    }

    /// The kind of a rule for `left`, or `None` if that can have no such rule.
    pub(super) fn rule_kind(&mut self, rule: &PlainRule, left: NonterminalId) -> Option<RuleKind> {
        let nonterminal = &self.symbols.nonterminals[left];
        let Some(grammar) = rule.section else {
            return Some(match nonterminal.role {
                Role::Phrase => RuleKind::Input,
                Role::Predicate | Role::OutputOnly(_) => RuleKind::Called,
            });
        };

        let problem = match (nonterminal.role, &rule.alternative.label) {
            (Role::Phrase, Some(label)) => {
                let input = self.input_rule(label, left)?;
                return Some(RuleKind::Output { grammar, input, default: false });
            }
            (Role::OutputOnly(_), None) => return Some(RuleKind::Called),
            (Role::Phrase, None) => self.missing_label(nonterminal, rule.alternative.span),
            (Role::OutputOnly(_), Some(label)) => needless_label(&nonterminal.name, label),
            (Role::Predicate, _) => output_rule_of_predicate(nonterminal, rule.left.name.span),
        };
        self.problems.unknown(&nonterminal.name, problem);
        None
    }

    /// The input rule that an output rule for `left` names by its label.
    fn input_rule(&mut self, label: &Word, left: NonterminalId) -> Option<RuleId> {
        let text = label.text.as_str();
        let nonterminal = &self.symbols.nonterminals[left];
        let Some(&input) = self.labels.get(text) else {
            let problem = self.unknown_label(label, nonterminal);
            self.problems.unknown(text, problem);
            return None;
        };

        let input_rule = self.checked_rule(input)?;
        if input_rule.left.nonterminal != left {
            let owner = &self.symbols.nonterminals[input_rule.left.nonterminal].name;
            let name = &nonterminal.name;
            let message = format!("the input rule ({text}) is for `<{owner}>`, not for `<{name}>`");
            let problem = Problem::new(Code::OutputRuleMismatch, label.span, message);
            self.problems
                .unknown(text, problem.also(input_rule.span, "the input rule"));
            return None;
        }

        // The label may stand twice, or also in a declaration that could not be parsed.
        if self.problems.damaged_names.contains(text) {
            return None;
        }
        Some(input)
    }

    fn unknown_label(&self, label: &Word, nonterminal: &Nonterminal) -> Problem {
        let text = &label.text;
        let message = format!("no input rule has the label ({text})");
        let problem = Problem::new(Code::UnknownLabel, label.span, message);
        if let Some(removal) = self.expanded.removals.place(text) {
            return problem.also(removal, "it is removed here");
        }
        if let Some(help) = self
            .problems
            .suggestion(text, "()", self.labels.keys().copied())
        {
            return problem.help(help);
        }

        let labels = self.first_labels(nonterminal);
        if labels.is_empty() {
            return problem;
        }
        let labels = wording::list(&labels, "and");
        problem.help(format!(
            "`<{}>` has {labels}; {INPUT_RULES_FIRST}",
            nonterminal.name
        ))
    }

    fn missing_label(&self, nonterminal: &Nonterminal, rule: Span) -> Problem {
        let name = &nonterminal.name;
        let message = format!("an output rule of `<{name}>` needs the label of its input rule");
        let problem = Problem::new(Code::OutputRuleMismatch, rule, message);

        let labels = self.first_labels(nonterminal);
        if labels.is_empty() {
            problem.help("give the input rule a label, such as `(first)`, and write it here too")
        } else {
            problem.help(format!("start it with {}", wording::list(&labels, "or")))
        }
    }

    /// The first few labels of a nonterminal's input rules, in parentheses.
    fn first_labels(&self, nonterminal: &Nonterminal) -> Vec<String> {
        nonterminal
            .rules
            .iter()
            .take(MAX_LABELS_SHOWN)
            .filter_map(|&rule| self.expanded.rules[rule].alternative.label.as_ref())
            .map(|label| format!("({})", label.text))
            .collect()
    }
}

fn needless_label(nonterminal: &str, label: &Word) -> Problem {
    let message = format!("`<{nonterminal}>` has no input rules, so its rules have no labels");
    Problem::new(Code::OutputRuleMismatch, label.span, message).help("remove the label")
}

fn output_rule_of_predicate(predicate: &Nonterminal, left_side: Span) -> Problem {
    let message = format!(
        "`<{}>` is a predicate, and has no output rules",
        predicate.name
    );
    Problem::new(Code::OutputRuleMismatch, left_side, message)
        .also(predicate.span, "it derives only the empty phrase")
        .help(
            "give the output in the rules that use it, \
             or through a nonterminal with a name of its own",
        )
}
