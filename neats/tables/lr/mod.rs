//! The LR table. It accepts what the canonical LR(1) table with the same precedence accepts, and
//! has the size of the LALR(1) table wherever that would do the same.
//!
//! ```text
//! lr0           the states and their transitions
//! lookaheads    what may follow each reduction                     ─┐ lalr, which does not
//! lalr          the contests: cells with several actions           ─┘ depend on precedence
//! annotations   the lookaheads that decide a contest, traced back with the help of `origins`
//! split         a copy of a state for each way in which those differ
//! lookaheads    once more, for the copies
//! automaton     the table
//! ```

mod annotations;
mod automaton;
mod budget;
mod items;
mod lalr;
mod lookaheads;
mod lr0;
mod origins;
mod preferences;
mod sets;
mod split;

pub use self::annotations::FalseConflicts;
pub use self::automaton::Automaton;
pub use self::budget::{Excess, Limit};
pub use self::items::LrItem;
pub use self::lalr::Lalr;
pub use self::preferences::{Choice, Preferences};
