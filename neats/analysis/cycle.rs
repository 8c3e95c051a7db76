//! From a derivation that closes a cycle to the cycle's steps, and to an input that has it.

use std::collections::VecDeque;

use super::exact::{Derivation, Exact, FindId};
use super::extent::Length;
use super::local::Vertex;
use super::occurrence::Occurrence;
use super::subject::{Direction, Subject};
use super::system::{Constituent, VariantId};
use super::walks;
use crate::model::{RuleId, Symbol, TerminalId};
use crate::tables::scanner::spellings;

/// A cycle can be exponentially long, and so can its shortest input. So much of each is worked out.
const STEPS: usize = 40;
pub const TOKENS: Length = 10_000;

pub struct Cycle {
    /// The rule at the top of the cycle.
    pub rule: Option<RuleId>,
    /// Each needs the next. Never empty.
    pub steps: Vec<Step>,
    /// Whether the last step needs the first, or else the rest is left out.
    pub is_whole: bool,
    pub witness: Witness,
    /// Whether it is certain that no input with fewer tokens has a cycle.
    pub is_shortest: bool,
}

pub struct Step {
    pub occurrence: Occurrence,
    /// `None` for the choice of a reading.
    pub rule: Option<RuleId>,
}

pub enum Witness {
    Text(String),
    /// The names of terminals that no text scans as.
    Symbols(String),
    TooLong,
}

impl Cycle {
    pub fn new(
        subject: &Subject<'_>,
        exact: &Exact<'_, '_>,
        length: Length,
        top: Derivation,
        is_shortest: bool,
    ) -> Self {
        let local = &exact.system.variants[top.variant].local;
        let mut steps = Vec::new();
        let around = local.cycle(&exact.phrase_graphs(top)).unwrap_or_default();
        walk(subject, exact, top, &around, &mut steps);
        // The first step has come again, unless there were too many.
        let is_whole = steps.len() <= STEPS;
        steps.truncate(steps.len().saturating_sub(1).min(STEPS));
        let witness = if length > TOKENS {
            Witness::TooLong
        } else {
            Witness::of(subject, &tokens(exact, top))
        };
        Self { rule: local.rule(), steps, is_whole, witness, is_shortest }
    }
}

impl Witness {
    fn of(subject: &Subject<'_>, tokens: &[TerminalId]) -> Self {
        spellings(subject.spec, subject.syntax.lexicon())
            .join(tokens)
            .map(Self::Text)
            .unwrap_or_else(|| {
                let names: Vec<_> = tokens
                    .iter()
                    .map(|&id| subject.spec.symbol_name(Symbol::Terminal(id)))
                    .collect();
                Self::Symbols(names.join(" "))
            })
    }
}

/// Adds the steps of a path in a rule, with those inside each phrase that it passes through.
fn walk(
    subject: &Subject<'_>,
    exact: &Exact<'_, '_>,
    derivation: Derivation,
    path: &[usize],
    steps: &mut Vec<Step>,
) {
    let (local, phrases) = (
        &exact.system.variants[derivation.variant].local,
        exact.phrases(derivation),
    );
    for (at, &vertex) in path.iter().enumerate() {
        if steps.len() > STEPS {
            return;
        }
        steps.extend(
            Occurrence::of(subject, local, vertex)
                .map(|occurrence| Step { occurrence, rule: local.rule() }),
        );
        if let Vertex::Position {
            symbol: Some(symbol),
            direction: Direction::Synthesized,
            index,
        } = local.vertex(vertex)
            && let Some(Vertex::Position { index: inherited, .. }) =
                path.get(at + 1).map(|&next| local.vertex(next))
            && let Some(phrase) = phrases[symbol]
        {
            let derivation = exact.derivation(phrase);
            let (inner, graphs) = (
                &exact.system.variants[derivation.variant].local,
                exact.phrase_graphs(derivation),
            );
            let path = walks::path(inner.row_vertex(index), inherited, |vertex| {
                inner.successors(vertex, &graphs)
            });
            walk(subject, exact, derivation, &path.unwrap_or_default(), steps);
        }
    }
}

/// The tokens of a derivation, in the shortest input around it.
fn tokens(exact: &Exact<'_, '_>, top: Derivation) -> Vec<TerminalId> {
    let (system, extents) = (exact.system, exact.extents);
    // Each part, with the phrase that it must be; any other is a shortest one.
    let parts = |variant: VariantId| {
        system.variants[variant]
            .right
            .iter()
            .map(|&part| (part, None))
    };
    let derived = |derivation: Derivation| {
        parts(derivation.variant)
            .map(|(part, _)| part)
            .zip(exact.phrases(derivation))
    };
    let mut pending: VecDeque<(Constituent, Option<FindId>)> = derived(top).collect();
    let parent = |variant: VariantId| extents.contexts[system.variants[variant].left]?.parent;
    for (variant, index) in
        std::iter::successors(parent(top.variant), |&(variant, _)| parent(variant))
    {
        parts(variant)
            .take(index)
            .rev()
            .for_each(|part| pending.push_front(part));
        pending.extend(parts(variant).skip(index + 1));
    }
    let mut tokens = Vec::new();
    while let Some(next) = pending.pop_front() {
        let inner: Vec<_> = match next {
            (Constituent::Token(terminal), _) => {
                tokens.push(terminal);
                continue;
            }
            // Empty phrases are passed over, as their trees can be exponentially large.
            (_, Some(phrase)) if exact.derivation(phrase).length == 0 => continue,
            (_, Some(phrase)) => derived(exact.derivation(phrase)).collect(),
            (Constituent::Phrase(sort), None) => match extents.shortest[sort] {
                Some((1.., variant)) => parts(variant).collect(),
                _ => continue,
            },
        };
        inner
            .into_iter()
            .rev()
            .for_each(|part| pending.push_front(part));
    }
    tokens
}
