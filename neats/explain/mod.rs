//! `neats explain`: what a translation did, in the words of the grammar.
//!
//! The runtime's inspection speaks of records and slots. After this pass they are the attribute
//! positions, constraints and output symbols that the rules are written with. Each of those is a
//! *vertex* of the DAG that is shown, and belongs to a symbol of the tree.
//!
//! ```text
//! rule     <bit !SCALE ^pow(2.0, SCALE)> ::= (one) "1";
//!
//! before   a record whose slot 1 holds -2, and whose slot 2 holds 0.25 and has read slot 1
//!
//! after    the symbol <bit>, by the rule (one), with two vertices:
//!              !scale = -2
//!              ^value = 0.25, which is made by `pow(2.0, SCALE)` and needs !scale
//! ```
//!
//! [`Explanation::new`] lists the steps. Then [`html`], [`dot`] or [`text`] writes the result.

mod ambiguous_phrases;
mod captions;
mod constraints;
mod default_rules;
pub(crate) mod dot;
mod edges;
mod errors;
mod explainer;
mod explanation;
pub(crate) mod html;
mod locals;
mod order;
mod output;
mod positions;
mod rule_texts;
pub(crate) mod text;
mod tree;

use neats_runtime::inspect::{Inspection, PhraseId};
use neats_runtime::{Diagnostic, Source};

use self::explainer::{AppliedRule, Explainer, symbol_of};
pub(crate) use self::explanation::Explanation;
use self::explanation::ShownError;
use crate::pipeline::Prepared;

/// What stands between the two sides of a rule that is shown.
const ARROW: &str = " ::=\n";

impl Explanation {
    /// Explains a translation. The program must have been lowered with every detail.
    pub fn new(prepared: &Prepared, inspection: &Inspection) -> Self {
        let without_tree = Self::of_errors(prepared, &inspection.source, &inspection.errors);
        let mut explainer = Explainer::new(prepared, inspection, without_tree);
        explainer.add_tree();
        for phrase in inspection.phrases.indices() {
            for rule in explainer.applied_rules(phrase) {
                explainer.add_rule(phrase, rule);
            }
        }
        explainer.add_readings();
        let guessed = explainer.add_edges();
        explainer.find_order(&guessed);
        explainer.place_errors();
        explainer.finish()
    }

    /// The explanation of an input that has no tree: only its text and its errors.
    pub fn of_errors(prepared: &Prepared, source: &Source, errors: &[Diagnostic]) -> Self {
        let Prepared { spec, flows, .. } = prepared;
        Self {
            grammar: spec.sources.files[0].name().into(),
            target: flows.target.map(|target| spec.outputs[target].name.clone()),
            input: source.name().into(),
            source: source.text().into(),
            errors: errors.iter().map(ShownError::of).collect(),
            ..Self::default()
        }
    }
}

impl<'a> Explainer<'a> {
    /// Adds all that one rule does at a phrase.
    fn add_rule(&mut self, phrase: PhraseId, rule: AppliedRule<'a>) {
        let first_new_vertex = self.explanation.vertices.len();
        self.rule_texts.include(rule.id());

        let applied_positions = self.mark_positions(phrase, rule);
        if rule.chosen.is_some() {
            self.add_locals(phrase, rule.alternative);
        }
        self.add_checks(phrase, rule, &applied_positions);

        let chosen_rule = rule.chosen.map(|_| rule.id());
        let symbol = &mut self.explanation.symbols[symbol_of(phrase)];
        if rule.is_output {
            symbol.output_rule = chosen_rule;
            self.add_output(phrase, rule.alternative);
        } else {
            symbol.rule = chosen_rule;
        }

        for vertex in &mut self.explanation.vertices.raw[first_new_vertex..] {
            vertex.is_output = rule.is_output;
        }
    }
}
