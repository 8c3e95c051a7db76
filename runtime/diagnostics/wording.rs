//! Small helpers for the words of messages.

/// How many characters of a value a message shows.
pub const BRIEF: usize = 80;

/// A longer word gets no suggestion, since the edit distance takes quadratic time.
const LONGEST_MISSPELLING: usize = 200;

/// The candidate that `word` is most likely a misspelling of. Of equally near ones it is the first.
///
/// Letter case is ignored, and up to a third of the characters, rounded up, may be wrong.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    if length > LONGEST_MISSPELLING {
        return None;
    }
    let max_distance = if length == 1 { 0 } else { length.div_ceil(3) };
    let lowercase = word.to_lowercase();

    let mut nearest = None;
    let mut least_distance = max_distance + 1;
    for candidate in candidates {
        if candidate == word || candidate.chars().count().abs_diff(length) > max_distance {
            continue;
        }
        let distance = strsim::osa_distance(&lowercase, &candidate.to_lowercase());
        if distance < least_distance {
            least_distance = distance;
            nearest = Some(candidate);
        }
    }
    nearest
}

/// Joins items as a sentence does: `a`, `a or b`, `a, b or c`.
pub fn list(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.as_slice() {
        [] => String::new(),
        [only] => (*only).to_owned(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// A number and a noun with a regular plural: `1 rule`, `2 rules`.
pub fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{number} {noun}{ending}")
}

/// The text of a value as a message shows it: shortened, and on one line.
pub fn brief(text: &str) -> String {
    shorten(text, BRIEF).replace('\n', "\\n")
}

/// The text itself if it has at most `max_characters`, or else that many and an ellipsis.
pub fn shorten(text: &str, max_characters: usize) -> String {
    match text.char_indices().nth(max_characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
