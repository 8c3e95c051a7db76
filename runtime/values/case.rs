//! Unicode's case folding, by which `ignore case` compares.
//!
//! Lower case is not enough: `Σ` has the two small forms `σ` and `ς`, and `SS` has `ss` and `ß`.
//! The folding is derived from the standard library's case mappings, so it knows the same letters.

/// What a character of a name becomes. This is Unicode's *full* folding, which may give several
/// characters, except that Cherokee ends in small letters like every other script.
pub fn fold_character(character: char) -> impl Iterator<Item = char> {
    // The dotless i shares its capital with `i`, but is another letter.
    let is_dotless_i = character == 'ı';
    let capitals = character.to_lowercase().flat_map(char::to_uppercase);
    let folded = capitals.flat_map(char::to_lowercase);
    folded.map(move |small| if is_dotless_i { 'ı' } else { small })
}

/// The form by which names are compared.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.chars().flat_map(fold_character).collect()
}

/// Unicode's *simple* folding, which keeps one character for one. Regular expressions ignore case
/// in this way, and so do quoted terminals and the brackets of comments.
pub fn fold_simply(character: char) -> char {
    if character.is_ascii() {
        return character.to_ascii_lowercase();
    }
    only(fold_character(character))
        .or_else(|| only(character.to_lowercase()))
        .unwrap_or(character)
}

/// The character, if there is exactly one.
fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    match (characters.next(), characters.next()) {
        (Some(first), None) => Some(first),
        _ => None,
    }
}
