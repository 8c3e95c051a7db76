//! From patterns to terms: the parts that a pattern selects, and the tests that it makes.
//!
//! ```text
//! the pattern `array(0, T)` for the subject S
//!
//! tests   S is an `array`; argument 0 of S == 0
//! T       argument 1 of S
//! ```

use super::coverage::constructors_of_union;
use super::{Maker, Outline, Selector, Term};
use crate::model::{Builtin, Domains, Pattern};

/// The patterns directly inside one, each with the part of the value that it stands for.
pub fn parts(pattern: &Pattern) -> Vec<(&Pattern, Selector)> {
    match pattern {
        Pattern::Construct(id, arguments) => arguments_of(Maker::Constructor(*id), arguments),
        Pattern::Tuple(fields) => arguments_of(Maker::Tuple, fields),
        Pattern::Sequence(elements) => elements.iter().zip((0..).map(Selector::Element)).collect(),
        Pattern::Prepend(first, rest) => {
            vec![(first, Selector::Element(0)), (rest, Selector::Rest)]
        }
        Pattern::Wildcard
        | Pattern::Define(_)
        | Pattern::Repeat(_)
        | Pattern::Bind(_)
        | Pattern::Same(_)
        | Pattern::Constant(_)
        | Pattern::EmptyMap => Vec::new(),
    }
}

fn arguments_of(maker: Maker, arguments: &[Pattern]) -> Vec<(&Pattern, Selector)> {
    let selectors = (0..).map(|index| Selector::Argument(maker, index));
    arguments.iter().zip(selectors).collect()
}

/// Calls `visit` on a pattern and on every one inside it, each with its part of the subject.
pub fn walk<'a>(pattern: &'a Pattern, subject: &Term, visit: &mut impl FnMut(&'a Pattern, &Term)) {
    visit(pattern, subject);
    for (inner, selector) in parts(pattern) {
        walk(inner, &subject.clone().part(selector), visit);
    }
}

/// The term `left == right`.
pub fn equal(left: Term, right: Term) -> Term {
    Term::Builtin(Builtin::Equal, vec![left, right])
}

/// The test that a pattern makes by itself, apart from its parts and from repeated variables.
pub fn own_test(domains: &Domains, pattern: &Pattern, subject: &Term) -> Option<Term> {
    let outline = match pattern {
        Pattern::Constant(constant) => {
            return Some(equal(subject.clone(), Term::Constant(constant.clone())));
        }
        Pattern::Construct(id, _) if constructors_of_union(domains, *id).len() > 1 => {
            Outline::Constructor(*id)
        }
        Pattern::Sequence(elements) => Outline::Length(elements.len()),
        Pattern::EmptyMap => Outline::Length(0),
        Pattern::Prepend(..) => Outline::NotEmpty,
        Pattern::Construct(..)
        | Pattern::Tuple(_)
        | Pattern::Wildcard
        | Pattern::Define(_)
        | Pattern::Repeat(_)
        | Pattern::Bind(_)
        | Pattern::Same(_) => return None,
    };
    Some(Term::Has(Box::new(subject.clone()), outline))
}
