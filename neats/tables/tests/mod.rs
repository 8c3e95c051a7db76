//! The scanner and parser, driven directly.

mod random_grammars;
mod random_texts;
mod sizes;
mod tables;

use neats_runtime::Source;
use neats_runtime::parse::{Builder, Forest, ForestId, Syntax};
use neats_runtime::scan::Token;

use crate::model::{ProductionId, Specification};

fn specification(text: &str) -> Option<Specification> {
    match crate::check::specification(Source::new("test.eag", text), None).0 {
        crate::check::Outcome::Correct(spec) => Some(spec),
        _ => None,
    }
}

fn load(text: &str) -> (Specification, Syntax) {
    let spec = specification(text).expect("the grammar is well formed");
    let (tables, diagnostics) = super::syntax(&spec);
    let (syntax, _) = tables.unwrap_or_else(|| panic!("{text}\n{diagnostics:#?}"));
    (spec, syntax)
}

/// `NEATS_SEEDS` asks for a longer run.
fn seeds() -> impl Iterator<Item = fastrand::Rng> {
    (0..std::env::var("NEATS_SEEDS").map_or(250, |seeds| seeds.parse().unwrap()))
        .map(fastrand::Rng::with_seed)
}

/// Keeps the tokens outside ambiguous phrases, and counts those phrases.
#[derive(Default)]
struct Tally {
    tokens: Vec<Token>,
    ambiguous: usize,
    largest_forest: usize,
}

impl Builder for Tally {
    fn shift(&mut self, token: &Token) {
        self.tokens.push(*token);
    }

    fn reduce(&mut self, _: ProductionId, _: u32, _: u32) {}

    fn ambiguous(&mut self, forest: &Forest, _: ForestId, _: usize) {
        self.ambiguous += 1;
        self.largest_forest = self.largest_forest.max(forest.readings.len());
    }
}
