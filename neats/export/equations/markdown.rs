//! Text from a specification, put into Markdown so that it cannot become markup.

/// A block of code after an empty line, in a fence that nothing in the code can close.
pub fn fenced(language: &str, code: &str) -> String {
    let backquote_runs = code.split(|character| character != '`');
    let longest_run = backquote_runs.map(str::len).max().unwrap_or(0);
    let fence = "`".repeat((longest_run + 1).max(3));
    format!("\n{fence}{language}\n{code}{fence}\n")
}

/// The block that shows these lines of a grammar.
pub fn quoted_rules(lines: &[String]) -> String {
    fenced("eag", &(lines.join("\n") + "\n"))
}

/// Running text, with a backslash before each character that could be markup.
pub fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if character.is_ascii_punctuation() && !matches!(character, '-' | '.') {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
