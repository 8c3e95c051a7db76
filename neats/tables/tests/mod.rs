//! Tests of the scanner and the parser, which are driven directly and without attributes.

mod bison;
mod canonical;
mod derivations;
mod random_advice;
mod random_grammars;
mod random_precedence;
mod random_texts;
mod sizes;
mod tables;

use fastrand::Rng;
use neats_runtime::Source;
use neats_runtime::parse::{Builder, Forest, ForestId, Repaired, Syntax};
use neats_runtime::scan::Token;
use neats_runtime::values::names::Names;

use crate::check::Outcome;
use crate::model::{ProductionId, Specification};
use crate::pipeline;

/// The number of seeds in a random test, unless `NEATS_SEEDS` gives another.
const DEFAULT_SEEDS: u64 = 250;

/// The most errors that [`repair`] reports.
const MAX_ERRORS: usize = 100;

/// The model of a grammar, unless the grammar has errors.
fn specification(text: &str) -> Option<Specification> {
    let (outcome, _) = pipeline::model(Source::new("test.eag", text), None);
    let Outcome::Correct(spec) = outcome else {
        return None;
    };
    Some(spec)
}

/// The model and the tables of a grammar that has no errors.
fn load(text: &str) -> (Specification, Syntax) {
    let spec = specification(text).expect("the grammar is well formed");
    let (tables, diagnostics) = super::syntax(&spec);
    let (syntax, _) = tables.unwrap_or_else(|| panic!("{text}\n{diagnostics:#?}"));
    (spec, syntax)
}

/// A generator for each seed of a random test.
fn seeds() -> impl Iterator<Item = Rng> {
    let count = match std::env::var("NEATS_SEEDS") {
        Ok(count) => count.parse().unwrap(),
        Err(_) => DEFAULT_SEEDS,
    };
    (0..count).map(Rng::with_seed)
}

/// What the parser tells of a text, or `None` if it refuses the text.
fn parse(syntax: &Syntax, text: &str) -> Option<Tally> {
    let mut tally = Tally::default();
    syntax.parse(text, &mut Names::default(), &mut tally).ok()?;
    Some(tally)
}

/// The errors in a text, and its repaired tokens.
fn repair(syntax: &Syntax, text: &str) -> Repaired {
    let source = Source::new("input", text);
    syntax.repair(&source, &mut Names::default(), MAX_ERRORS, &[])
}

/// A builder that keeps the tokens outside ambiguous phrases, and counts those phrases.
#[derive(Default)]
struct Tally {
    tokens: Vec<Token>,
    ambiguous_phrases: usize,
    /// The most readings in one forest.
    largest_forest: usize,
}

impl Builder for Tally {
    fn shift(&mut self, token: &Token) {
        self.tokens.push(*token);
    }

    fn reduce(&mut self, _: ProductionId, _: u32, _: u32) {}

    fn ambiguous(&mut self, forest: &Forest, _: ForestId, _: usize) {
        self.ambiguous_phrases += 1;
        self.largest_forest = self.largest_forest.max(forest.readings.len());
    }
}
