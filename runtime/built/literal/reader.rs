//! The syntax of a value without operators, read by recursive descent.
//!
//! It takes all such values that `neats/syntax` reads as expressions, and some more spellings: `+3`,
//! `1e3`, `1.`, `.5`, a comma before a closing bracket, a line end inside quotes, and any white
//! space of Unicode.

use super::Expectation;
use crate::tuning::stack::deeper;
use crate::values::value::List;

const BLANKS: [char; 2] = [' ', '\t'];
const BLOCK_QUOTES: &str = r#"""""#;

/// A value as it is written, and where it starts.
pub struct Literal {
    pub form: Form,
    pub offset: usize,
}

pub enum Form {
    /// The digits, after a `-` if the number is negative.
    Integer(String),
    /// The same for a number with a point or an exponent.
    Real(String),
    Name(String),
    Text(String),
    /// `true`, `false` or a constructor without parentheses.
    Word(String),
    /// A constructor with its arguments.
    Call(String, List<Literal>),
    Tuple(List<Literal>),
    /// The empty one also stands for the empty map.
    Sequence(List<Literal>),
    /// Keys and values in turn.
    Map(List<Literal>),
}

struct Reader<'a> {
    text: &'a str,
    /// The text that has not been read yet.
    rest: &'a str,
}

/// Reads a text that must be one value.
pub(super) fn read(text: &str) -> Result<Literal, Expectation> {
    let mut reader = Reader { text, rest: text };
    let literal = reader.literal()?;
    reader.skip_space();
    if !reader.rest.is_empty() {
        return Err(reader.expected("the end of the value"));
    }
    Ok(literal)
}

/// The reading of values.
impl Reader<'_> {
    fn literal(&mut self) -> Result<Literal, Expectation> {
        self.skip_space();
        let offset = self.offset();
        let mut minus_signs = 0;
        while self.take("-") {
            minus_signs += 1;
        }

        let form = match deeper(|| self.operand())? {
            Form::Integer(digits) => Form::Integer(negated(digits, minus_signs)),
            Form::Real(digits) => Form::Real(negated(digits, minus_signs)),
            _ if minus_signs > 0 => {
                return Err(Expectation { expected: "a number after `-`".into(), offset });
            }
            Form::Word(name) if self.take("(") => {
                Form::Call(name, deeper(|| self.arguments())?.into())
            }
            form => form,
        };
        Ok(Literal { form, offset })
    }

    fn operand(&mut self) -> Result<Form, Expectation> {
        if self.take("(") {
            return self.parenthesized();
        }
        if self.take("[") {
            return self.sequence_or_map();
        }
        let form = match self.rest.chars().next() {
            Some('0'..='9' | '+' | '.') => self.number(),
            Some('\'') => self.quoted('\'').map(Form::Name),
            Some('"') => self.block().or_else(|| self.quoted('"')).map(Form::Text),
            Some(first) if is_in_word(first) => Some(Form::Word(self.word())),
            _ => None,
        };
        form.ok_or_else(|| self.expected("a value"))
    }

    /// Reads what follows a `(`: values with commas between them, and the `)`.
    fn arguments(&mut self) -> Result<Vec<Literal>, Expectation> {
        let mut arguments = Vec::new();
        while !self.take(")") {
            arguments.push(self.literal()?);
            if !self.take(",") {
                self.expect(")")?;
                break;
            }
        }
        Ok(arguments)
    }

    /// Reads what follows a `(`. That is a tuple, unless it is a single value.
    fn parenthesized(&mut self) -> Result<Form, Expectation> {
        let first = self.literal()?;
        if !self.take(",") {
            self.expect(")")?;
            return Ok(first.form);
        }
        let second = self.literal()?;
        let mut fields = vec![first, second];
        if self.take(",") {
            fields.extend(self.arguments()?);
        } else {
            self.expect(")")?;
        }
        Ok(Form::Tuple(fields.into()))
    }

    /// Reads what follows a `[`. An arrow after the first value makes it a map.
    fn sequence_or_map(&mut self) -> Result<Form, Expectation> {
        let mut parts = Vec::new();
        let mut is_map = false;
        while !self.take("]") {
            parts.push(self.literal()?);
            if parts.len() == 1 {
                is_map = self.take_arrow();
            } else if is_map && !self.take_arrow() {
                return Err(self.expected("`->`"));
            }
            if is_map {
                parts.push(self.literal()?);
            }
            if !self.take(",") {
                self.expect("]")?;
                break;
            }
        }
        Ok(if is_map {
            Form::Map(parts.into())
        } else {
            Form::Sequence(parts.into())
        })
    }
}

/// The reading of tokens.
impl Reader<'_> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn expected(&self, what: &str) -> Expectation {
        Expectation { expected: what.into(), offset: self.offset() }
    }

    /// Skips white space and comments. A comment that is never closed stays, and is no value.
    fn skip_space(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with("//") {
                self.rest = self.rest.split_once('\n').unwrap_or_default().1;
            } else if let Some(comment) = self.rest.strip_prefix("(*")
                && let Some((_, rest)) = comment.split_once("*)")
            {
                self.rest = rest;
            } else {
                return;
            }
        }
    }

    /// Skips space, and then the punctuation if it is there.
    fn take(&mut self, punctuation: &str) -> bool {
        self.skip_space();
        let Some(rest) = self.rest.strip_prefix(punctuation) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn take_arrow(&mut self) -> bool {
        self.take("->") || self.take("→")
    }

    fn expect(&mut self, punctuation: &str) -> Result<(), Expectation> {
        if self.take(punctuation) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{punctuation}`")))
        }
    }

    /// Takes the text up to where `rest` starts.
    fn take_until(&mut self, rest: &str) -> String {
        let (taken, rest) = self.rest.split_at(self.rest.len() - rest.len());
        self.rest = rest;
        taken.into()
    }

    fn word(&mut self) -> String {
        self.take_until(self.rest.trim_start_matches(is_in_word))
    }

    /// Takes a number, if it is well formed. A real needs digits on only one side of its point, and
    /// no point if it has an exponent.
    fn number(&mut self) -> Option<Form> {
        let unsigned = self.rest.strip_prefix('+').unwrap_or(self.rest);
        let after_whole = after_digits(unsigned);
        let mut rest = after_whole.unwrap_or(unsigned);
        if let Some(fraction) = rest.strip_prefix('.') {
            rest = match after_digits(fraction) {
                Some(after_fraction) => after_fraction,
                None if after_whole.is_some() => fraction,
                None => return None,
            };
        } else if after_whole.is_none() {
            return None;
        }
        if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
            rest = after_digits(digits).unwrap_or(rest);
        }

        self.rest = unsigned;
        let digits = self.take_until(rest);
        Some(if digits.contains(['.', 'e', 'E']) {
            Form::Real(digits)
        } else {
            Form::Integer(digits)
        })
    }

    /// Takes a name or a text in these quotes, if it is well formed, and undoes its escapes.
    fn quoted(&mut self, quote: char) -> Option<String> {
        let mut characters = self.rest.strip_prefix(quote)?.chars();
        let mut text = String::new();
        loop {
            match characters.next()? {
                character if character == quote => break,
                '\\' => match characters.next()? {
                    'n' => text.push('\n'),
                    't' => text.push('\t'),
                    escaped if [quote, '"', '\\'].contains(&escaped) => text.push(escaped),
                    _ => return None,
                },
                // A text has its braces doubled, since a single one would put in a value.
                brace @ ('{' | '}') if quote == '"' => {
                    if characters.next()? != brace {
                        return None;
                    }
                    text.push(brace);
                }
                character => text.push(character),
            }
        }
        self.rest = characters.as_str();
        Some(text)
    }

    /// Takes a text of several lines, if it is well formed, and takes its margin off each line.
    fn block(&mut self) -> Option<String> {
        let after_opener = self.rest.strip_prefix(BLOCK_QUOTES)?;
        let mut rest = after_opener.trim_start_matches(BLANKS).strip_prefix('\n')?;
        let mut lines = Vec::new();
        while !rest.trim_start_matches(BLANKS).starts_with(BLOCK_QUOTES) {
            let (line, after) = rest.split_once('\n')?;
            lines.push(line);
            rest = after;
        }

        let (margin, rest) = rest.split_once(BLOCK_QUOTES)?;
        for line in &mut lines {
            *line = match line.strip_prefix(margin) {
                Some(inside) => inside,
                None if line.trim().is_empty() => "",
                None => return None,
            };
        }
        self.rest = rest;
        Some(lines.join("\n"))
    }
}

/// A number after this many minus signs.
fn negated(digits: String, minus_signs: usize) -> String {
    if minus_signs.is_multiple_of(2) {
        return digits;
    }
    match digits.strip_prefix('-') {
        Some(magnitude) => magnitude.into(),
        None => format!("-{digits}"),
    }
}

/// Beyond ASCII this takes more than the notation does, but such a word is no constructor.
fn is_in_word(character: char) -> bool {
    if character.is_ascii() {
        character.is_ascii_alphanumeric() || character == '_'
    } else {
        character != '→' && !character.is_whitespace()
    }
}

/// What follows the digits at the start of a text, if there are any.
fn after_digits(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(|character: char| character.is_ascii_digit());
    (rest.len() < text.len()).then_some(rest)
}
