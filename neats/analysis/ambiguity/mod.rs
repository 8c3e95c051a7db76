//! Finds the phrases that have two readings.
//!
//! A conflict alone does not tell: its readings may die, or meet in any phrase around it. So two
//! parsers take different actions at each conflict and then read the same symbols, until both have
//! made the same nonterminal of the same text. What lies below the conflict on their stacks is made
//! up as reductions need it.
//!
//! ```text
//! <expr>   ::= <callee> "(" <expr> ")" | <table> "(" <expr> ")" | "0";
//! <callee> ::= <name>;
//! <table>  ::= <name>;
//!
//!               ┌─ <callee> "(" <expr> ")" ─▶ <expr>
//! … ── <name> ──┤
//!               └─ <table>  "(" <expr> ")" ─▶ <expr>
//! ```
//!
//! Here it is `<expr>` that is ambiguous, although the conflict is between `<callee>` and
//! `<table>`. Both parsers read the inner `<expr>` as one symbol, so this pair of readings stands
//! for every text that can be there.
//!
//! Ambiguity is undecidable. Every pair that is found is real, but the search goes from short
//! phrases to longer ones only for so many moves.

mod parser_pair;
mod partial_trees;
mod search;
mod transitions;

pub use self::partial_trees::{Ambiguities, BranchId, PartialTree};
pub use self::search::{MAX_MOVES, find};
