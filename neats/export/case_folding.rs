//! The table by which an exported program computes `name(T)` under `ignore case`.
//!
//! What Prolog and Scheme know of letter case depends on their version and on the locale, so an
//! export carries the folding that NEATS itself uses.

use neats_runtime::values::case::fold_character;

use super::layout::banner;
use super::literals::string;
use crate::model::Specification;

const ENTRIES_PER_LINE: usize = 24;

/// The section with the table, or nothing if the grammar does not ignore case. `mark` starts a
/// comment, and `statement` makes the code that adds a string of entries to the table.
pub fn section(spec: &Specification, mark: &str, statement: impl Fn(&str) -> String) -> String {
    if !spec.lexicon.ignore_case {
        return String::new();
    }
    let mut entries = Vec::new();
    for character in char::MIN..=char::MAX {
        let has_case = !character.to_lowercase().eq(character.to_uppercase());
        if has_case && !fold_character(character).eq([character]) {
            let folded = String::from_iter(fold_character(character));
            entries.push(format!("{character}{folded}"));
        }
    }

    let mut out = banner(mark, "Support: case folding");
    out += &format!("\n{mark} Each word is a character, followed by what it is folded to.\n");
    for line in entries.chunks(ENTRIES_PER_LINE) {
        out += &statement(&string(&line.join(" ")));
        out += "\n";
    }
    out
}
