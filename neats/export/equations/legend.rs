//! The legend at the top of a page of equations.

/// Something that the equations use beyond the notation. A page explains only those that it has,
/// in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LegendEntry {
    Holds,
    Output,
    Where,
    First,
    Fits,
    Defined,
    Called,
    PhraseProperty,
}

impl LegendEntry {
    /// The entry's text, as one line of Markdown.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Holds => {
                "`holds` says whether all the constraints in a phrase hold. \
                 If it is undefined, they do not."
            }
            Self::Output => {
                "`output` is the sequence of a phrase's output symbols. \
                 It is undefined if no output rule holds."
            }
            Self::Where => {
                "The names after `where` are computed only if they are needed, \
                 and may depend on one another."
            }
            Self::First => {
                "`first { A => X, B => Y }` is the value after the first condition \
                 that is defined and true."
            }
            Self::Fits => {
                "`X fits PATTERN` is true if the value has that form \
                 and equals any variables in it."
            }
            Self::Defined => "`defined(X)` is true if `X` has a value, and is undefined otherwise.",
            Self::Called => {
                "A predicate or output-only nonterminal has no tree. \
                 Its one function gives all its results."
            }
            Self::PhraseProperty => {
                "`line()` and `unique()` belong to the tree on the left side of the equation."
            }
        }
    }
}
