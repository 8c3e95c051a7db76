//! Domains as the run time knows them. It needs them only to check values that come from outside:
//! the start symbol's inherited attributes, and the results of host functions.

use serde::{Deserialize, Serialize};

use super::ShapeId;
use crate::values::word::Head;

/// A domain of the values that cross the API.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shape {
    /// The domain as the notation writes it.
    pub name: String,
    pub kind: ShapeKind,
}

/// The structure of a domain.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ShapeKind {
    Integer,
    Real,
    Boolean,
    Name,
    Text,
    Tuple(Vec<ShapeId>),
    /// Each constructor, with the domains of its arguments.
    Union(Vec<(Head, Vec<ShapeId>)>),
    /// The domain of the keys, and that of the values.
    Map(ShapeId, ShapeId),
    Sequence(ShapeId),
    /// No value from outside is of this domain.
    Function,
}
