//! How an export refers to its specification: by a title, by names for rules, and by quoting them.

use index_vec::IndexVec;

use super::grammar::ExportedGrammar;
use super::layout::WIDTH;
use super::literals::is_hidden;
use super::names::NameSpace;
use super::rule_group::RuleGroup;
use crate::model::{Function, FunctionId, Nonterminal, ProductionId, Rule, RuleId, RuleKind};
use crate::sources::Span;

impl ExportedGrammar<'_> {
    /// What the export is of, for its first line.
    pub fn title(&self) -> String {
        let path = self.spec.sources.files.raw[0].name();
        let file = printable(path.rsplit(['/', '\\']).next().unwrap_or(path));
        match self.context.output_grammar() {
            Some(output) => format!("{file} with the output grammar {}", output.name),
            None => file,
        }
    }

    /// Words that name a rule: its label, or else its nonterminal and number.
    pub fn rule_name(&self, id: RuleId) -> String {
        let Rule { label, left, .. } = &self.spec.rules[id];
        let Nonterminal { name, rules, .. } = &self.spec.nonterminals[left.nonterminal];
        match label {
            Some(label) if label.starts_with(char::is_alphabetic) => label.clone(),
            Some(label) => format!("rule {label}"),
            None => match rules.binary_search(&id) {
                Ok(index) if rules.len() > 1 => format!("{name} {}", index + 1),
                _ => name.clone(),
            },
        }
    }

    /// The tag that marks the trees of each production, which is the name of its first rule.
    pub fn tags(&self, mut names: NameSpace) -> IndexVec<ProductionId, String> {
        let productions = self.spec.productions.iter();
        productions
            .map(|production| names.fresh(&self.rule_name(production.rules[0])))
            .collect()
    }

    /// A function as its declaration starts, such as `size(T: Type): Integer`.
    pub fn function_heading(&self, function: FunctionId) -> String {
        let Function { name, parameters, result, .. } = &self.spec.functions[function];
        let domains = &self.spec.domains;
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

    /// The lines of a group's rules, without their output rules.
    pub fn quote_rules(&self, group: &RuleGroup) -> Vec<String> {
        group
            .choice
            .cases
            .iter()
            .flat_map(|case| self.quote_rule(case.rule))
            .collect()
    }

    /// The lines of a group's rules, each followed by its output rules.
    pub fn quote_with_output_rules(&self, group: &RuleGroup) -> Vec<String> {
        let mut lines = Vec::new();
        for case in &group.choice.cases {
            lines.extend(self.quote_rule(case.rule));
            for output in case.output_cases() {
                lines.extend(self.quote_rule(output.rule));
            }
        }
        lines
    }

    /// The lines of a rule as it is written. A default output rule is not written, and has none.
    pub fn quote_rule(&self, id: RuleId) -> Vec<String> {
        let rule = &self.spec.rules[id];
        if let RuleKind::Output { default: true, .. } = rule.kind {
            return Vec::new();
        }
        let left = self.quote_span(rule.left.span).join("\n");
        let right = self.quote_span(rule.span).join("\n    ");

        let width = left.chars().count() + right.chars().count() + " ::= ;".len();
        let fits_one_line = !right.contains('\n') && width < WIDTH;
        let gap = if fits_one_line { " " } else { "\n    " };
        format!("{left} ::={gap}{right};")
            .lines()
            .map(String::from)
            .collect()
    }

    /// The lines of a span that are not blank. The first is not indented. The others keep the
    /// columns that they have in the file, less those that all the lines share.
    fn quote_span(&self, span: Span) -> Vec<String> {
        let sources = &self.spec.sources;
        let in_columns = " ".repeat(sources.locate(span).column() - 1) + sources.text(span);
        let lines: Vec<_> = in_columns
            .lines()
            .map(str::trim_end)
            .filter(|line| !line.is_empty())
            .collect();
        let margin = lines
            .iter()
            .map(|line| indentation(line))
            .min()
            .unwrap_or(0);

        let mut quoted = Vec::new();
        for (index, line) in lines.into_iter().enumerate() {
            let start = if index == 0 {
                indentation(line)
            } else {
                margin
            };
            quoted.push(printable(&line[start..]));
        }
        quoted
    }
}

/// How many spaces and tabs a line starts with.
fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// A piece of the specification, changed so that it cannot leave the comment that it is put in.
fn printable(text: &str) -> String {
    text.replace(is_hidden, " ")
}
