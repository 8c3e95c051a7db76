//! A translator-writing system for extended attributed translation grammars.

mod model;
mod sources;
