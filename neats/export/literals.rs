//! The spellings of strings and numbers that the formalisms share.

/// Whether a character may end a line or go unseen, and so is never written as itself.
pub fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{feff}' | '\u{fffd}'..='\u{ffff}')
}

/// A string as both Prolog and Scheme read it.
pub fn string(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        _ if is_hidden(character) => format!("\\u{:04X}", u32::from(character)),
        _ => character.into(),
    };
    let escaped: String = text.chars().map(escape).collect();
    format!("\"{escaped}\"")
}

/// The real number with these bits, as the notation, Prolog and Scheme all read it: with a point
/// before any exponent.
pub fn real(bits: u64) -> String {
    let digits = format!("{:?}", f64::from_bits(bits));
    if digits.contains('.') {
        digits
    } else {
        digits.replace('e', ".0e")
    }
}
