//! `neats explain`: what a translation did, in the words of the grammar.
//!
//! The runtime's inspection speaks of records and slots. Here they become the attribute positions,
//! constraints and output symbols that the rules are written with.
//!
//! ```text
//! inspection ─ tree ─ work ─ readings ─ needs ─ scan ─ errors ─▶ Explanation ─▶ html, dot, text
//! ```

mod ambiguous_phrases;
pub(crate) mod dot;
mod edges;
mod errors;
mod explanation;
pub(crate) mod html;
mod rules;
mod scan;
pub(crate) mod text;
mod tree;
mod work;

use index_vec::IndexVec;
use neats_runtime::inspect::{Inspection, PhraseId};
use neats_runtime::values::word::{Word, tag};
use neats_runtime::{Diagnostic, Source};
use rustc_hash::FxHashMap;

use self::edges::Reads;
pub(crate) use self::explanation::Explanation;
use self::explanation::*;
use self::rules::RuleTexts;
use crate::flow::{Alternative, DecisionId, Flow, NodeId};
use crate::lower::Content;
use crate::pipeline::Prepared;

/// How many characters of a value are kept.
const LONGEST_VALUE: usize = 2_000;

struct Explainer<'a> {
    prepared: &'a Prepared,
    inspection: &'a Inspection,
    /// The first symbols are the phrases, under the same numbers.
    out: Explanation,
    texts: FxHashMap<String, TextId>,
    values: FxHashMap<Word, TextId>,
    rules: RuleTexts<'a>,
    phrases: IndexVec<PhraseId, PhraseItems>,
    /// The items whose needs are still to be found.
    unlinked: Vec<(ItemId, PhraseId, Reads)>,
}

/// The items of one phrase, by what they are to its rules.
#[derive(Clone, Default)]
struct PhraseItems {
    /// Those of the output grammar come last, and only if the phrase is a part of the output tree.
    inherited: Vec<ItemId>,
    synthesized: Vec<ItemId>,
    /// The nodes of its flow that are items: `where`s, calls, choices, `line()` and `unique()`.
    locals: Vec<(NodeId, ItemId)>,
    /// The choice among its readings.
    reading: Option<ItemId>,
    /// What checking it needs, in order: for its input rule, and for its output rule.
    checks: [Vec<ItemId>; 2],
    /// The constraints that say whether its left side fits.
    left_side: Vec<ItemId>,
}

/// The input or the output rule of a phrase.
#[derive(Clone, Copy)]
struct AppliedRule<'a> {
    decision: DecisionId,
    /// If none holds or the choice is spoiled, the first stands in for all.
    alternative: &'a Alternative,
    is_chosen: bool,
    is_output: bool,
}

impl Explanation {
    /// For an input that has no tree.
    pub fn of_errors(prepared: &Prepared, source: &Source, errors: &[Diagnostic]) -> Self {
        let Prepared { spec, flows, .. } = prepared;
        Self {
            grammar: spec.sources.files[0].name().into(),
            target: flows.target.map(|target| spec.outputs[target].name.clone()),
            input: source.name().into(),
            source: source.text().into(),
            errors: errors.iter().map(Error::of).collect(),
            ..Self::default()
        }
    }

    /// The program must have been lowered with every detail.
    pub fn new(prepared: &Prepared, inspection: &Inspection) -> Self {
        let mut explainer = Explainer {
            prepared,
            inspection,
            out: Self::of_errors(prepared, &inspection.source, &inspection.errors),
            texts: FxHashMap::default(),
            values: FxHashMap::default(),
            rules: RuleTexts::new(&prepared.spec),
            phrases: inspection
                .phrases
                .iter()
                .map(|_| PhraseItems::default())
                .collect(),
            unlinked: Vec::new(),
        };
        explainer.tree();
        inspection
            .phrases
            .indices()
            .for_each(|phrase| explainer.work(phrase));
        explainer.readings();
        let guessed = explainer.link();
        explainer.scan(&guessed);
        explainer.place_errors();
        Self { rules: explainer.rules.finish(), ..explainer.out }
    }
}

fn symbol_of(phrase: PhraseId) -> SymbolId {
    SymbolId::from_raw(phrase.raw())
}

impl<'a> Explainer<'a> {
    fn flow(&self, phrase: PhraseId) -> &'a Flow {
        &self.prepared.flows.productions[self.inspection.phrases[phrase].production]
    }

    /// What each instance of a phrase holds.
    fn contents(&self, phrase: PhraseId) -> &'a [Content] {
        &self.prepared.lowered.contents[self.inspection.phrases[phrase].production.index()]
    }

    /// A node that no code reads has no instance.
    fn instance(
        &self,
        phrase: PhraseId,
        node: NodeId,
    ) -> Option<&'a neats_runtime::inspect::Instance> {
        let index = self
            .contents(phrase)
            .iter()
            .position(|content| *content == Content::Node(node))?;
        Some(&self.inspection.phrases[phrase].instances[index])
    }

    fn choice(&self, phrase: PhraseId, decision: DecisionId) -> Option<usize> {
        let only = self.flow(phrase).decisions[decision]
            .choice
            .is_none()
            .then_some(0);
        only.or(*self.inspection.phrases[phrase]
            .choices
            .get(decision.index())
            .unwrap_or(&None))
    }

    /// The input rule, and the output rule if the phrase is a part of the output tree.
    fn taken(&self, phrase: PhraseId) -> impl Iterator<Item = AppliedRule<'a>> + use<'a> {
        let of = |decision: DecisionId, is_output| {
            let alternatives = &self.flow(phrase).decisions[decision].alternatives;
            let chosen = self
                .choice(phrase, decision)
                .and_then(|index| alternatives.get(index));
            AppliedRule {
                decision,
                alternative: chosen.unwrap_or(&alternatives[0]),
                is_chosen: chosen.is_some(),
                is_output,
            }
        };
        let input = of(DecisionId::INPUT, false);
        let output = input
            .alternative
            .output
            .filter(|_| self.out.symbols[symbol_of(phrase)].output.is_some());
        std::iter::once(input).chain(output.map(|decision| of(decision, true)))
    }

    fn text(&mut self, text: impl Into<String>) -> TextId {
        *self
            .texts
            .entry(text.into())
            .or_insert_with_key(|text| self.out.texts.push(text.clone()))
    }

    /// Adds an item to a symbol. At first that is its maker too, and it has no value.
    fn add(&mut self, symbol: SymbolId, kind: Kind, name: impl Into<String>) -> ItemId {
        let item = Item {
            kind,
            symbol,
            maker: Some(symbol),
            name: self.text(name),
            ..Item::default()
        };
        let id = self.out.items.push(item);
        self.out.symbols[symbol].items.push(id);
        id
    }

    fn set_value(&mut self, id: ItemId, value: Option<Word>) {
        let Some(word) = value else { return };
        let text = self.values.get(&word).copied().unwrap_or_else(|| {
            let mut shown = self.inspection.show(word, LONGEST_VALUE);
            if word.tag() == tag::TEXT {
                shown = format!("\"{}\"", shown.replace('\\', "\\\\").replace('"', "\\\""));
            }
            // The page calls values with one text by one name, and two that are cut short may differ.
            if shown.contains('…') {
                self.out.texts.push(shown)
            } else {
                self.text(shown)
            }
        });
        self.values.insert(word, text);
        let item = &mut self.out.items[id];
        (item.value, item.state) = (
            Some(text),
            if word.is_spoiled() {
                State::Spoiled
            } else {
                State::Sound
            },
        );
    }
}
