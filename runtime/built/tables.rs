//! The data that a generated module carries as bytes.

use serde::{Deserialize, Serialize};

use super::record::Layout;
use crate::program::Program;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// All of a translator that is not Rust code.
#[derive(Serialize, Deserialize)]
pub struct Tables {
    pub program: Program,
    pub layout: Layout,
}

impl Tables {
    /// The bytes for [`Translator::new`](super::Translator::new). Only this version of the crate
    /// can read them.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(&(VERSION, self)).unwrap_or_default()
    }

    /// Returns `None` if the bytes are not those of this version.
    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (version, rest): (&str, _) = postcard::take_from_bytes(bytes).ok()?;
        if version != VERSION {
            return None;
        }
        postcard::from_bytes(rest).ok()
    }
}
