//! The least number of left-to-right passes, as Bochmann defined them.
//!
//! All instances of a position are computed in one pass. A position comes no earlier than what it needs, and a
//! pass later if it is inherited and needs a result of its own symbol or of one further right. The least passes
//! that meet this are the longest paths in a graph of positions, which is what Bochmann's algorithm arrives at.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};
use neats_runtime::diagnostics::wording::list;
use serde_json::{Map, Value};

use super::Facts;
use super::classes::{crossings, path_in_words, short_chain};
use super::section::Section;
use crate::analysis::local::Vertex;
use crate::analysis::occurrence::position_of;
use crate::analysis::subject::Direction;
use crate::analysis::system::{SortId, Variant, VariantId};
use crate::analysis::verdict::Verdict;
use crate::analysis::walks;

/// `None` for the value of any token.
type Position = Option<(SortId, Direction, usize)>;

/// A dependence that costs a pass, as a rule has it.
type Delay = (VariantId, [usize; 2]);

#[derive(Default)]
struct Order {
    positions: IndexSet<Position>,
    /// For each position, those that need it.
    later: Vec<IndexMap<usize, Option<Delay>>>,
}

impl Order {
    fn new(facts: &Facts<'_, '_>) -> Self {
        let mut order = Self::default();
        for (id, variant) in facts.variants() {
            let local = &variant.local;
            let backward = crossings(facts.subject, local).filter(|crossing| !crossing.is_forward);
            let delays =
                backward.map(|crossing| (crossing.vertices, Some((id, crossing.vertices))));
            for (vertices, delay) in local
                .dependences()
                .map(|vertices| (vertices, None))
                .chain(delays)
            {
                let [needing, needed] = vertices.map(|vertex| {
                    order
                        .positions
                        .insert_full(position(facts, variant, vertex))
                        .0
                });
                order
                    .later
                    .resize_with(order.positions.len(), IndexMap::new);
                let known = order.later[needed].entry(needing).or_default();
                *known = known.or(delay);
            }
        }
        order
    }

    /// Each delay, with the position that is needed and the one that needs it.
    fn delays(&self) -> impl Iterator<Item = (usize, usize, Delay)> {
        let all = self.later.iter().enumerate();
        all.flat_map(|(needed, later)| {
            later
                .iter()
                .filter_map(move |(&needing, &delay)| Some((needed, needing, delay?)))
        })
    }

    /// The pass of each position, or else a delay that would put a position after itself, with the way back.
    fn passes(&self) -> Result<Vec<usize>, (Delay, Vec<usize>)> {
        let later = |position: usize| self.later[position].keys().copied();
        if let Some(endless) = self.delays().find_map(|(needed, needing, delay)| {
            Some((delay, walks::path(needing, needed, later)?))
        }) {
            return Err(endless);
        }
        let (mut passes, mut is_queued) = (vec![1; self.later.len()], vec![true; self.later.len()]);
        let mut queue: VecDeque<_> = walks::post_order(self.later.len(), later)
            .0
            .into_iter()
            .rev()
            .collect();
        while let Some(needed) = queue.pop_front() {
            is_queued[needed] = false;
            for (&needing, delay) in &self.later[needed] {
                let least = passes[needed] + usize::from(delay.is_some());
                if passes[needing] < least {
                    passes[needing] = least;
                    queue.extend(
                        (!std::mem::replace(&mut is_queued[needing], true)).then_some(needing),
                    );
                }
            }
        }
        Ok(passes)
    }
}

/// All sorts of a nonterminal share its positions, but each has its own constraints.
fn position(facts: &Facts<'_, '_>, variant: &Variant<'_>, vertex: usize) -> Position {
    let Vertex::Position { symbol, direction, index } = variant.local.vertex(vertex) else {
        return None;
    };
    let sort = symbol.map_or(Some(variant.left), |symbol| variant.right[symbol].sort())?;
    let nonterminal = facts.system.sorts[sort].nonterminal;
    let is_written = index < facts.subject.positions(nonterminal, direction).len();
    Some((
        if is_written {
            SortId::of(nonterminal)
        } else {
            sort
        },
        direction,
        index,
    ))
}

fn position_in_words(
    facts: &Facts<'_, '_>,
    (sort, direction, index): (SortId, Direction, usize),
) -> String {
    let phrase = facts.system.sorts[sort].nonterminal;
    position_of(
        facts.subject,
        phrase,
        &facts.subject.symbol_name(phrase),
        direction,
        index,
    )
}

pub fn section(facts: &Facts<'_, '_>) -> Section {
    let (mut section, order) = (Section::new("Passes"), Order::new(facts));
    let in_words = |(id, vertices): Delay| {
        let local = &facts.system.variants[id].local;
        let rule = local
            .rule()
            .map_or(String::new(), |rule| facts.rule_name(rule));
        format!(
            "in {rule}, {}",
            path_in_words(facts.subject, local, &vertices)
        )
    };
    let passes = match (order.passes(), facts.verdict) {
        (_, Verdict::Circular(_)) => Err("the grammar is circular".into()),
        (Err((delay, way)), _) => {
            let names = way
                .iter()
                .rev()
                .filter_map(|&position| Some(position_in_words(facts, order.positions[position]?)));
            Err(format!(
                "{}, which takes another pass; but over all rules, {}",
                in_words(delay),
                short_chain(names)
            ))
        }
        (Ok(passes), _) => Ok(passes),
    };
    let passes = match passes {
        Ok(passes) => passes,
        Err(reason) => {
            section.say(
                0,
                &format!("No fixed number of left-to-right passes will do: {reason}."),
            );
            ["passes", "position_passes"]
                .into_iter()
                .for_each(|name| section.field(name, Value::Null));
            return section;
        }
    };
    let count = passes.iter().copied().max().unwrap_or(1);
    section.field("passes", count);
    match count {
        1 => section.say(0, "One pass from left to right computes every attribute."),
        _ => section.say(0, &format!("It takes {count} passes from left to right.")),
    }
    for pass in 2..=count {
        let cause = order
            .delays()
            .find(|&(needed, ..)| passes[needed] + 1 == pass);
        cause
            .into_iter()
            .for_each(|(.., delay)| section.say(1, &format!("pass {pass}: {}", in_words(delay))));
    }

    let (mut rows, mut fields) = (Vec::new(), Map::new());
    for phrase in facts.phrases() {
        let mut own = Vec::new();
        for direction in [Direction::Inherited, Direction::Synthesized] {
            own.extend(
                (0..facts.subject.positions(phrase, direction).len()).map(|index| {
                    let known =
                        order
                            .positions
                            .get_index_of(&Some((SortId::of(phrase), direction, index)));
                    (
                        facts.subject.position_name(phrase, direction, index),
                        known.map_or(1, |known| passes[known]),
                    )
                }),
            );
        }
        let name = facts.subject.spec.nonterminals[phrase].name.clone();
        fields.insert(
            name,
            Map::from_iter(
                own.iter()
                    .map(|(name, pass)| (name.clone(), (*pass).into())),
            )
            .into(),
        );
        own.sort_by_key(|&(_, pass)| pass);
        let by_pass = own.chunk_by(|one, other| one.1 == other.1).map(|same| {
            format!(
                "pass {}: {}",
                same[0].1,
                list(
                    &same.iter().map(|(name, _)| name).collect::<Vec<_>>(),
                    "and"
                )
            )
        });
        rows.extend((!own.is_empty()).then(|| {
            (
                facts.subject.symbol_name(phrase),
                by_pass.collect::<Vec<_>>().join("; "),
            )
        }));
    }
    if count > 1 {
        section.say(
            0,
            "Each position is computed in the earliest pass that it can be:",
        );
        section.table(1, &rows);
    }
    section.field("position_passes", fields);
    section
}
