//! Whether one pattern fits every value that another fits, so that a later rule or `match` arm is
//! never chosen.

use crate::model::Pattern;

/// A warning compares each variable, rule or arm with at most this many others, so that a huge
/// specification does not take quadratic time.
pub const MAX_COMPARISONS: usize = 200;

/// Whether it is plain that every value that fits `special` fits `general`.
pub fn subsumes(general: &Pattern, special: &Pattern) -> bool {
    use Pattern::*;
    match (general, special) {
        (Wildcard | Define(_) | Bind(_), _) | (EmptyMap, EmptyMap) => true,
        (Constant(general), Constant(special)) => general == special,
        (Construct(constructor, general), Construct(other, special)) => {
            constructor == other && subsumes_each(general, special)
        }
        (Tuple(general), Tuple(special)) | (Sequence(general), Sequence(special)) => {
            subsumes_each(general, special)
        }
        (Tuple(fields), _) => fields.iter().all(is_irrefutable),
        (Prepend(head, rest), Prepend(other_head, other_rest)) => {
            subsumes(head, other_head) && subsumes(rest, other_rest)
        }
        (Prepend(head, rest), Sequence(elements)) => {
            elements.first().is_some_and(|first| subsumes(head, first)) && is_irrefutable(rest)
        }
        _ => false,
    }
}

/// Whether it is plain that every value fits the pattern.
pub fn is_irrefutable(pattern: &Pattern) -> bool {
    subsumes(pattern, &Pattern::Wildcard)
}

fn subsumes_each(general: &[Pattern], special: &[Pattern]) -> bool {
    general.len() == special.len() && general.iter().zip(special).all(|(a, b)| subsumes(a, b))
}
