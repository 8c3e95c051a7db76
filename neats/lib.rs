//! A translator-writing system for extended attributed translation grammars.

mod lower;
mod model;
mod sources;
