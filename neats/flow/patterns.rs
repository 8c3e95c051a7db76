//! Questions about patterns: their parts, their tests, and which values they cover.

use neats_runtime::deeper;

use super::{Maker, Outline, Selector, Term};
use crate::model::{Builtin, Constant, ConstructorId, Domain, Domains, Pattern, Rule};

/// The patterns directly inside one, each with the part of the value that it stands for.
pub fn parts(pattern: &Pattern) -> Vec<(&Pattern, Selector)> {
    let arguments = |maker, all| {
        Vec::from_iter(Iterator::zip(
            <[Pattern]>::iter(all),
            (0..).map(|index| Selector::Argument(maker, index)),
        ))
    };
    match pattern {
        Pattern::Construct(constructor, all) => arguments(Maker::Constructor(*constructor), all),
        Pattern::Tuple(all) => arguments(Maker::Tuple, all),
        Pattern::Sequence(all) => all.iter().zip((0..).map(Selector::Element)).collect(),
        Pattern::Prepend(first, rest) => {
            vec![(first, Selector::Element(0)), (rest, Selector::Rest)]
        }
        _ => Vec::new(),
    }
}

/// Calls `visit` on a pattern and on all inside it, each with its part of the subject.
pub fn walk<'a>(pattern: &'a Pattern, subject: &Term, visit: &mut impl FnMut(&'a Pattern, &Term)) {
    visit(pattern, subject);
    for (inner, part) in parts(pattern) {
        walk(inner, &subject.clone().part(part), visit);
    }
}

pub fn equal(one: Term, other: Term) -> Term {
    Term::Builtin(Builtin::Equal, vec![one, other])
}

/// The test that a pattern makes by itself, apart from its parts and from repeated variables.
pub fn own_test(domains: &Domains, pattern: &Pattern, subject: &Term) -> Option<Term> {
    let outline = match pattern {
        Pattern::Constant(constant) => {
            return Some(equal(subject.clone(), Term::Constant(constant.clone())));
        }
        Pattern::Construct(constructor, _) if siblings(domains, *constructor).len() > 1 => {
            Outline::Constructor(*constructor)
        }
        Pattern::Sequence(all) => Outline::Length(all.len()),
        Pattern::EmptyMap => Outline::Length(0),
        Pattern::Prepend(..) => Outline::NotEmpty,
        _ => return None,
    };
    Some(Term::Has(Box::new(subject.clone()), outline))
}

fn siblings(domains: &Domains, constructor: ConstructorId) -> &[ConstructorId] {
    if let Domain::Union(all) = domains.resolve(domains.constructors[constructor].union) {
        all
    } else {
        &[]
    }
}

/// A pattern as a head and parts, with sequences as `[]` and `::`.
#[derive(Clone, Copy)]
enum View<'a> {
    Any,
    Whole(&'a Pattern),
    Elements(&'a [Pattern]),
}

#[derive(PartialEq)]
enum Head<'a> {
    Constant(&'a Constant),
    Constructor(ConstructorId),
    Tuple,
    Empty,
    Prepend,
    /// A repeated variable, which fits some values and not others.
    Unknown,
}

impl<'a> View<'a> {
    fn split(self) -> Option<(Head<'a>, Vec<View<'a>>)> {
        let wholes = |all: &'a [Pattern]| all.iter().map(View::Whole).collect();
        Some(match self {
            Self::Any | Self::Whole(Pattern::Wildcard | Pattern::Define(_) | Pattern::Bind(_)) => {
                return None;
            }
            Self::Whole(Pattern::Repeat(_) | Pattern::Same(_)) => (Head::Unknown, Vec::new()),
            Self::Whole(Pattern::Constant(constant)) => (Head::Constant(constant), Vec::new()),
            Self::Whole(Pattern::Construct(constructor, all)) => {
                (Head::Constructor(*constructor), wholes(all))
            }
            Self::Whole(Pattern::Tuple(all)) => (Head::Tuple, wholes(all)),
            Self::Whole(Pattern::Sequence(all)) => return Self::Elements(all).split(),
            Self::Whole(Pattern::Prepend(first, rest)) => {
                (Head::Prepend, vec![Self::Whole(first), Self::Whole(rest)])
            }
            Self::Whole(Pattern::EmptyMap) | Self::Elements([]) => (Head::Empty, Vec::new()),
            Self::Elements([first, rest @ ..]) => (
                Head::Prepend,
                vec![Self::Whole(first), Self::Elements(rest)],
            ),
        })
    }

    fn excludes(self, other: Self) -> bool {
        match (self.split(), other.split()) {
            (None | Some((Head::Unknown, _)), _) | (_, None | Some((Head::Unknown, _))) => false,
            (Some((head, parts)), Some((other, others))) => {
                head != other
                    || parts
                        .into_iter()
                        .zip(others)
                        .any(|(one, other)| deeper(|| one.excludes(other)))
            }
        }
    }
}

/// Whether no inherited attributes fit the left sides of both rules.
pub fn left_sides_exclude(one: &Rule, other: &Rule) -> bool {
    one.left
        .defining
        .iter()
        .zip(&other.left.defining)
        .any(|(one, other)| exclude(&one.pattern, &other.pattern))
}

/// Whether no value fits both patterns.
pub fn exclude(one: &Pattern, other: &Pattern) -> bool {
    View::Whole(one).excludes(View::Whole(other))
}

/// Whether every value fits one of the patterns (Maranget's test). If that takes too long, no.
pub fn is_exhaustive<'a>(domains: &Domains, patterns: impl Iterator<Item = &'a Pattern>) -> bool {
    covers(
        domains,
        patterns.map(|pattern| vec![View::Whole(pattern)]).collect(),
        &mut 1_000_000,
    )
}

/// Each row has its next column last.
fn covers(domains: &Domains, mut rows: Vec<Vec<View<'_>>>, budget: &mut usize) -> bool {
    *budget = budget.saturating_sub(rows.len() * (1 + rows.first().map_or(0, Vec::len)));
    if rows.is_empty() || *budget == 0 || rows[0].is_empty() {
        return !rows.is_empty() && *budget > 0;
    }
    let firsts: Vec<_> = rows
        .iter_mut()
        .map(|row| row.pop().and_then(View::split))
        .collect();
    let first_with = |head: &Head<'_>| firsts.iter().flatten().find(|(its, _)| its == head);
    let all_heads = match firsts
        .iter()
        .flatten()
        .map(|(head, _)| head)
        .find(|head| **head != Head::Unknown)
    {
        Some(Head::Constructor(one)) => siblings(domains, *one)
            .iter()
            .copied()
            .map(Head::Constructor)
            .collect(),
        Some(Head::Constant(Constant::Boolean(_))) => {
            vec![
                Head::Constant(&Constant::Boolean(true)),
                Head::Constant(&Constant::Boolean(false)),
            ]
        }
        Some(Head::Empty | Head::Prepend) => vec![Head::Empty, Head::Prepend],
        Some(Head::Tuple) => vec![Head::Tuple],
        _ => Vec::new(),
    };
    let mut narrowed = |wanted: Option<&(Head<'_>, Vec<View<'_>>)>| {
        let row = |(row, first): (&Vec<_>, &Option<(Head<'_>, Vec<_>)>)| match first {
            None => Some(
                [
                    &row[..],
                    &vec![View::Any; wanted.map_or(0, |(_, parts)| parts.len())],
                ]
                .concat(),
            ),
            Some((head, parts)) => wanted
                .filter(|(wanted, _)| wanted == head)
                .map(|_| [&row[..], parts].concat()),
        };
        let rows = rows.iter().zip(&firsts).filter_map(row).collect();
        deeper(|| covers(domains, rows, budget))
    };
    if !all_heads.is_empty() && all_heads.iter().all(|head| first_with(head).is_some()) {
        all_heads.iter().all(|head| narrowed(first_with(head)))
    } else {
        narrowed(None)
    }
}
