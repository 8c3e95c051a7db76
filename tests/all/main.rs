//! The tests through the command and the public API, as one crate so that they link once.

mod ab;
mod api;
mod baseline;
mod command;
mod damaged_grammars;
mod damaged_inputs;
mod error_codes;
mod expressions;
mod help;
mod highlighting;
mod manual;
mod markdown;
mod new;
mod notation_errors;
mod oberon;
mod outputs;
mod pam;
mod parsing;
mod readings;
mod repairs;
mod rules;
mod samples;
mod scale;
mod scanning;
mod support;
mod tiny;
