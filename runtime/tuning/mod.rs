//! Making good use of the machine: its cores, its caches, its memory and its stack.
//!
//! Nothing here changes the result of a translation.

pub mod cores;
pub mod growth;
pub mod pages;
pub mod prefetch;
pub mod short;
pub mod stack;
