//! Which values patterns cover: whether two patterns exclude each other, and whether several are
//! exhaustive.
//!
//! ```text
//! `[]` and `X :: S`           exclude each other, and are exhaustive
//! `(0, _)` and `(_, true)`    do neither
//! ```

use neats_runtime::deeper;

use crate::model::{Constant, ConstructorId, Domain, Domains, Pattern, Rule};

/// How much work the test for exhaustiveness may do, counted in rows and in their patterns.
const EXHAUSTIVENESS_BUDGET: usize = 1_000_000;

/// A pattern, seen so that every sequence is made of `[]` and `::`.
#[derive(Clone, Copy)]
enum PatternView<'a> {
    /// A `_` that is not written anywhere.
    Any,
    Written(&'a Pattern),
    /// The sequence of exactly these elements: what is left of a pattern `[A, B, …]`.
    Elements(&'a [Pattern]),
}

/// What a pattern asks of a value at the top.
#[derive(PartialEq)]
enum PatternHead<'a> {
    Constant(&'a Constant),
    Constructor(ConstructorId),
    Tuple,
    Empty,
    Prepend,
    /// A repeated variable, which fits some values and not others.
    Unknown,
}

/// A pattern that has been taken apart at the top.
struct SplitPattern<'a> {
    head: PatternHead<'a>,
    parts: Vec<PatternView<'a>>,
}

/// The patterns that several values must fit together. The next one to look at is the last.
type PatternRow<'a> = Vec<PatternView<'a>>;

/// Whether no inherited attributes fit the left sides of both rules.
pub fn left_sides_exclude(one: &Rule, other: &Rule) -> bool {
    let mut positions = one.left.defining.iter().zip(&other.left.defining);
    positions.any(|(one, other)| {
        PatternView::Written(&one.pattern).excludes(PatternView::Written(&other.pattern))
    })
}

/// Whether every value fits one of the patterns, by Maranget's test. If the test takes too long,
/// the answer is no.
pub fn is_exhaustive<'a>(
    domains: &Domains,
    patterns: impl IntoIterator<Item = &'a Pattern>,
) -> bool {
    let rows = patterns
        .into_iter()
        .map(|pattern| vec![PatternView::Written(pattern)]);
    let mut budget = EXHAUSTIVENESS_BUDGET;
    covers(domains, rows.collect(), &mut budget)
}

/// All the constructors of the union that this one belongs to.
pub fn constructors_of_union(domains: &Domains, constructor: ConstructorId) -> &[ConstructorId] {
    match domains.resolve(domains.constructors[constructor].union) {
        Domain::Union(constructors) => constructors,
        _ => &[],
    }
}

impl<'a> PatternView<'a> {
    /// Takes the pattern apart. A `_` or a new variable has no head, and gives `None`.
    fn split(self) -> Option<SplitPattern<'a>> {
        let pattern = match self {
            Self::Any => return None,
            Self::Elements(elements) => return Some(Self::split_elements(elements)),
            Self::Written(pattern) => pattern,
        };
        let views = |patterns: &'a [Pattern]| patterns.iter().map(Self::Written).collect();
        let (head, parts) = match pattern {
            Pattern::Wildcard | Pattern::Define(_) | Pattern::Bind(_) => return None,
            Pattern::Sequence(elements) => return Some(Self::split_elements(elements)),
            Pattern::Repeat(_) | Pattern::Same(_) => (PatternHead::Unknown, Vec::new()),
            Pattern::Constant(constant) => (PatternHead::Constant(constant), Vec::new()),
            Pattern::Construct(id, arguments) => (PatternHead::Constructor(*id), views(arguments)),
            Pattern::Tuple(fields) => (PatternHead::Tuple, views(fields)),
            Pattern::EmptyMap => (PatternHead::Empty, Vec::new()),
            Pattern::Prepend(first, rest) => (
                PatternHead::Prepend,
                vec![Self::Written(first), Self::Written(rest)],
            ),
        };
        Some(SplitPattern { head, parts })
    }

    fn split_elements(elements: &'a [Pattern]) -> SplitPattern<'a> {
        match elements {
            [] => SplitPattern { head: PatternHead::Empty, parts: Vec::new() },
            [first, rest @ ..] => SplitPattern {
                head: PatternHead::Prepend,
                parts: vec![Self::Written(first), Self::Elements(rest)],
            },
        }
    }

    /// Whether no value fits both patterns.
    fn excludes(self, other: Self) -> bool {
        let (Some(one), Some(other)) = (self.split(), other.split()) else {
            return false;
        };
        if one.head == PatternHead::Unknown || other.head == PatternHead::Unknown {
            return false;
        }
        let mut parts = one.parts.into_iter().zip(other.parts);
        one.head != other.head || parts.any(|(one, other)| deeper(|| one.excludes(other)))
    }
}

/// Whether any values fit some row. The answer is no once the budget is used up.
fn covers(domains: &Domains, mut rows: Vec<PatternRow<'_>>, budget: &mut usize) -> bool {
    let Some(width) = rows.first().map(Vec::len) else {
        return false;
    };
    *budget = budget.saturating_sub(rows.len() * (1 + width));
    if *budget == 0 {
        return false;
    }
    if width == 0 {
        return true;
    }

    let column: Vec<_> = rows
        .iter_mut()
        .map(|row| row.pop().and_then(PatternView::split))
        .collect();
    let mut covers_head = |example| {
        let rows = specialize(&rows, &column, example);
        deeper(|| covers(domains, rows, budget))
    };
    match example_of_each_head(domains, &column) {
        Some(examples) => examples
            .into_iter()
            .all(|example| covers_head(Some(example))),
        None => covers_head(None),
    }
}

/// A pattern of the column for each head that a value of its domain can have. The result is `None`
/// if the column misses a head, which it always does where the heads cannot be listed.
fn example_of_each_head<'c, 'a>(
    domains: &Domains,
    column: &'c [Option<SplitPattern<'a>>],
) -> Option<Vec<&'c SplitPattern<'a>>> {
    let patterns = || column.iter().flatten();
    let first = patterns().find(|pattern| pattern.head != PatternHead::Unknown)?;
    let heads = match first.head {
        PatternHead::Constructor(id) => {
            let constructors = constructors_of_union(domains, id).iter();
            constructors
                .map(|&id| PatternHead::Constructor(id))
                .collect()
        }
        PatternHead::Constant(Constant::Boolean(_)) => vec![
            PatternHead::Constant(&Constant::Boolean(true)),
            PatternHead::Constant(&Constant::Boolean(false)),
        ],
        PatternHead::Empty | PatternHead::Prepend => vec![PatternHead::Empty, PatternHead::Prepend],
        PatternHead::Tuple => vec![PatternHead::Tuple],
        PatternHead::Constant(_) | PatternHead::Unknown => Vec::new(),
    };
    if heads.is_empty() {
        return None;
    }
    heads
        .iter()
        .map(|head| patterns().find(|pattern| pattern.head == *head))
        .collect()
}

/// The rows that a value with the head of `example` may fit, with new columns for its parts.
/// Without an example, the value has a head that is not in the column.
///
/// `column` holds the patterns that were taken off the rows.
fn specialize<'a>(
    rows: &[PatternRow<'a>],
    column: &[Option<SplitPattern<'a>>],
    example: Option<&SplitPattern<'a>>,
) -> Vec<PatternRow<'a>> {
    let wildcards = vec![PatternView::Any; example.map_or(0, |example| example.parts.len())];
    let mut specialized = Vec::new();
    for (row, pattern) in rows.iter().zip(column) {
        let parts = match (pattern, example) {
            (None, _) => &wildcards,
            (Some(pattern), Some(example)) if pattern.head == example.head => &pattern.parts,
            (Some(_), _) => continue,
        };
        specialized.push([&row[..], parts].concat());
    }
    specialized
}
