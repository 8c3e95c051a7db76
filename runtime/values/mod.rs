//! Attribute values, in their two forms.
//!
//! During a translation a value is one [`word::Word`], which may point into the [`heap`]. A Rust
//! program that embeds a translator sees a [`value::Value`] instead.

pub mod builtin;
pub mod case;
pub mod fault;
pub mod heap;
pub(crate) mod json;
mod list;
pub mod names;
pub(crate) mod value;
pub mod word;
