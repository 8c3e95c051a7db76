//! The tables by which an exported program computes `name(T)` under `ignore case`.
//!
//! What Prolog and Scheme know of letter case depends on their version and on the locale, so an
//! export carries the mappings that NEATS itself uses. A name in an export is the text that it
//! prints as, and `name(T)` finds that text by the folding of `T`.

use neats_runtime::values::case::fold_character;

use super::input_tree::InputTree;
use super::layout::banner;
use super::literals::string;
use crate::model::Specification;

const ENTRIES_PER_LINE: usize = 24;

/// How a target writes the section.
pub struct Statements {
    /// What starts a comment.
    pub mark: &'static str,
    /// Each of these makes the code that adds a string to one of the tables.
    pub add_lower_cases: fn(&str) -> String,
    pub add_folds: fn(&str) -> String,
    pub add_name: fn(&str) -> String,
}

/// The section with the tables, or nothing if the grammar does not ignore case.
pub fn section(spec: &Specification, tree: Option<&InputTree>, target: &Statements) -> String {
    if !spec.lexicon.ignore_case {
        return String::new();
    }
    let mut lower_cases = Vec::new();
    let mut folds = Vec::new();
    for letter in char::MIN..=char::MAX {
        if !letter.to_lowercase().eq([letter]) {
            lower_cases.push(format!("{letter}{}", letter.to_lowercase()));
        } else if !letter.to_uppercase().eq([letter]) && !fold_character(letter).eq([letter]) {
            folds.push(format!(
                "{letter}{}",
                String::from_iter(fold_character(letter))
            ));
        }
    }

    let mark = target.mark;
    let mut out = banner(mark, "Support: case folding");
    out += &format!("\n{mark} Each word is a capital, followed by its lower case.\n");
    out += &table(&lower_cases, target.add_lower_cases);
    out += &format!("\n{mark} Each word is a small letter, followed by what it is folded to.\n");
    out += &table(&folds, target.add_folds);

    let mut names: Vec<&str> = spec.names.texts().collect();
    if let Some(tree) = tree {
        names.extend(tree.irregular_names.iter().map(String::as_str));
    }
    if !names.is_empty() {
        out += &format!("\n{mark} These names keep their spelling, however they are made.\n");
    }
    for name in names {
        out += &(target.add_name)(&string(name));
        out += "\n";
    }
    out
}

fn table(entries: &[String], statement: fn(&str) -> String) -> String {
    let line = |entries: &[String]| statement(&string(&entries.join(" "))) + "\n";
    entries.chunks(ENTRIES_PER_LINE).map(line).collect()
}
