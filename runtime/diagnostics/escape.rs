//! Control characters in messages. A user's text must not steer the terminal that shows it.

fn is_harmful(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

/// The text with its control characters spelled out, apart from line ends and tabs.
pub fn harmless(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_harmful(character) {
            escaped.extend(character.escape_unicode());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// The character itself, or in place of a harmful one a question mark that has as many bytes, so
/// that offsets into the text stay valid.
pub(super) fn masked(character: char) -> char {
    if !is_harmful(character) {
        character
    } else if character.is_ascii() {
        '?'
    } else {
        '¿'
    }
}
