//! A translator-writing system for extended attributed translation grammars.

mod check;
mod lower;
mod model;
mod sources;
mod syntax;
