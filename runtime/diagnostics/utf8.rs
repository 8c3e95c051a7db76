//! Counting the characters in bytes of UTF-8, eight bytes at a time.

/// Whether a byte of UTF-8 is not a continuation byte.
pub fn starts_character(byte: u8) -> bool {
    byte & 0b1100_0000 != 0b1000_0000
}

/// How many characters start in some bytes, which may begin or end inside one.
#[inline]
pub fn count_characters(bytes: &[u8]) -> usize {
    if bytes.is_ascii() {
        return bytes.len();
    }
    let (words, rest) = bytes.as_chunks();
    let in_words: usize = words.iter().map(|&word| characters_in_word(word)).sum();
    in_words + rest.iter().filter(|&&byte| starts_character(byte)).count()
}

/// How many of eight bytes start a character.
fn characters_in_word(bytes: [u8; 8]) -> usize {
    const LOW_BITS: u64 = u64::from_ne_bytes([1; 8]);
    let word = u64::from_ne_bytes(bytes);
    let starts = (!word >> 7 | word >> 6) & LOW_BITS;
    // The product has the sum of all the bytes in its highest.
    (starts.wrapping_mul(LOW_BITS) >> 56) as usize
}

/// The offset of the character at `index` in UTF-8, or the size if there are just that many.
pub fn offset_of_character(bytes: &[u8], mut index: usize) -> usize {
    let mut skipped = 0;
    for &word in bytes.as_chunks().0 {
        let Some(remaining) = index.checked_sub(characters_in_word(word)) else {
            break;
        };
        index = remaining;
        skipped += word.len();
    }
    let mut starts = (skipped..bytes.len()).filter(|&offset| starts_character(bytes[offset]));
    starts.nth(index).unwrap_or(bytes.len())
}
