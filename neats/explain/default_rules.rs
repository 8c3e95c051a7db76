//! Writes out a default output rule, which is in no file, as a user would have written it.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::ARROW;
use crate::model::{
    ExprKind, Form, OutputId, Pattern, Rule, RuleSymbol, Specification, Variable, VariableId,
};
use crate::sources::Span;

/// The text that a default rule would have. Its positions get their spans in that text.
pub(super) fn write_default_rule(
    spec: &Specification,
    grammar: OutputId,
    rule: &mut Rule,
) -> String {
    let Rule { variables, left, right, label, .. } = rule;
    let mut writer = FormWriter { spec, grammar, variables, text: String::new() };
    writer.write(left, RuleSide::Left);
    writer.text += ARROW.trim_start();
    if let Some(label) = label {
        writer.text += &format!("({label}) ");
    }
    if right.is_empty() {
        return writer.text + "<empty>";
    }

    for symbol in right {
        if let RuleSymbol::Phrase { form, .. } = symbol {
            writer.write(form, RuleSide::Right);
        }
    }
    writer.text.trim_end().into()
}

/// Writes the nonterminals of a default rule, which has just a variable in each position.
struct FormWriter<'w> {
    spec: &'w Specification,
    grammar: OutputId,
    variables: &'w IndexVec<VariableId, Variable>,
    text: String,
}

/// The defining positions are the inherited ones on the left, and the synthesized on the right.
enum RuleSide {
    Left,
    Right,
}

/// The variable in a position, and the span of that position.
struct Mention<'f> {
    variable: VariableId,
    span: &'f mut Span,
}

impl FormWriter<'_> {
    /// Writes a nonterminal and a space, and sets the span of each position.
    fn write(&mut self, form: &mut Form, side: RuleSide) {
        let mut defining = Vec::new();
        for position in &mut form.defining {
            if let Pattern::Define(variable) = position.pattern {
                defining.push(Mention { variable, span: &mut position.span });
            }
        }
        let mut applied = Vec::new();
        for position in &mut form.applied {
            if let ExprKind::Variable(variable) = position.expr.kind {
                applied.push(Mention { variable, span: &mut position.span });
            }
        }
        let (inherited, synthesized) = match side {
            RuleSide::Left => (defining, applied),
            RuleSide::Right => (applied, defining),
        };

        // The positions are written in the order of their declaration.
        let signature = &self.spec.outputs[self.grammar].signatures[form.nonterminal];
        let mut in_order = BTreeMap::new();
        for (position, mention) in signature.inherited.iter().zip(inherited) {
            in_order.insert(position.written, ('!', mention));
        }
        for (position, mention) in signature.synthesized.iter().zip(synthesized) {
            in_order.insert(position.written, ('^', mention));
        }

        self.text += &format!("<{}", self.spec.nonterminals[form.nonterminal].name);
        for (sign, Mention { variable, span }) in in_order.into_values() {
            self.text.extend([' ', sign]);
            span.start = self.text.len() as u32;
            self.text += &self.variables[variable].name;
            span.end = self.text.len() as u32;
        }
        self.text += "> ";
    }
}
