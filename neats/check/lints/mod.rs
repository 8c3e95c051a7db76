//! Warnings about rules that are correct, but probably not what was meant. They change nothing in
//! the model, and pass over the rules that have errors.

mod hidden_rules;
mod misspelt_variables;

pub use self::hidden_rules::hidden_rules;
pub use self::misspelt_variables::misspelt_variables;
