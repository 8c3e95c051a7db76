//! The syntax of a value without operators, read by recursive descent.
//!
//! This is a part of what `neats/syntax` reads as an expression, with the same white space,
//! comments, numbers and quotes. A test gives the same texts to both.

use super::Expectation;
use crate::tuning::stack::deeper;

/// How deeply the notation lets brackets nest.
const MAX_NESTING: usize = 1000;

const WHITE_SPACE: [char; 6] = [' ', '\t', '\n', '\x0b', '\x0c', '\u{a0}'];
const BLANKS: [char; 2] = [' ', '\t'];
const BLOCK_QUOTES: &str = r#"""""#;

/// A value as it is written, and where it starts.
pub(super) struct Literal {
    pub form: Form,
    pub offset: usize,
}

pub(super) enum Form {
    /// The digits of an integer or a real, after a `-` if it is negative.
    Number(String),
    Name(String),
    Text(String),
    /// `true`, `false` or a constructor without parentheses.
    Word(String),
    /// A constructor with its arguments.
    Call(String, Vec<Literal>),
    Tuple(Vec<Literal>),
    /// The empty one also stands for the empty map.
    Sequence(Vec<Literal>),
    /// Keys and values in turn.
    Map(Vec<Literal>),
}

struct Reader<'a> {
    text: &'a str,
    /// The text that has not been read yet.
    rest: &'a str,
    open_brackets: usize,
}

/// Reads a text that must be one value.
pub(super) fn read(text: &str) -> Result<Literal, Expectation> {
    let mut reader = Reader { text, rest: text, open_brackets: 0 };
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
            Form::Number(digits) if minus_signs % 2 == 0 => Form::Number(digits),
            Form::Number(digits) => match digits.strip_prefix('-') {
                Some(magnitude) => Form::Number(magnitude.into()),
                None => Form::Number(format!("-{digits}")),
            },
            _ if minus_signs > 0 => {
                return Err(Expectation { expected: "a number after `-`".into(), offset });
            }
            Form::Word(name) if self.take("(") => {
                Form::Call(name, self.in_brackets(Self::arguments)?)
            }
            form => form,
        };
        Ok(Literal { form, offset })
    }

    fn operand(&mut self) -> Result<Form, Expectation> {
        if self.take("(") {
            return self.in_brackets(Self::parenthesized);
        }
        if self.take("[") {
            return self.in_brackets(Self::sequence_or_map);
        }
        let form = match self.rest.chars().next() {
            Some('0'..='9') => Some(Form::Number(self.number())),
            Some('\'') => self.quoted('\'').map(Form::Name),
            Some('"') => self.block().or_else(|| self.quoted('"')).map(Form::Text),
            Some(first) if is_in_word(first) => Some(Form::Word(self.word())),
            _ => None,
        };
        form.ok_or_else(|| self.expected("a value"))
    }

    /// Reads what follows an opening bracket.
    fn in_brackets<T>(
        &mut self,
        contents: fn(&mut Self) -> Result<T, Expectation>,
    ) -> Result<T, Expectation> {
        if self.open_brackets == MAX_NESTING {
            return Err(self.expected(&format!("at most {MAX_NESTING} levels of brackets")));
        }
        self.open_brackets += 1;
        let contents = contents(self)?;
        self.open_brackets -= 1;
        Ok(contents)
    }

    fn arguments(&mut self) -> Result<Vec<Literal>, Expectation> {
        if self.take(")") {
            return Ok(Vec::new());
        }
        self.items()
    }

    /// A tuple, unless the parentheses hold a single value.
    fn parenthesized(&mut self) -> Result<Form, Expectation> {
        Ok(match <[Literal; 1]>::try_from(self.items()?) {
            Ok([only]) => only.form,
            Err(fields) => Form::Tuple(fields),
        })
    }

    /// Reads one or more values with commas between them, and the `)`.
    fn items(&mut self) -> Result<Vec<Literal>, Expectation> {
        let mut items = vec![self.literal()?];
        while self.take(",") {
            items.push(self.literal()?);
        }
        self.expect(")")?;
        Ok(items)
    }

    fn sequence_or_map(&mut self) -> Result<Form, Expectation> {
        if self.take("]") {
            return Ok(Form::Sequence(Vec::new()));
        }
        let mut parts = vec![self.literal()?];
        let is_map = self.take_arrow();
        if is_map {
            parts.push(self.literal()?);
        }
        while self.take(",") {
            parts.push(self.literal()?);
            if is_map {
                if !self.take_arrow() {
                    return Err(self.expected("`->`"));
                }
                parts.push(self.literal()?);
            }
        }
        self.expect("]")?;
        Ok(if is_map {
            Form::Map(parts)
        } else {
            Form::Sequence(parts)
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
            self.rest = self.rest.trim_start_matches(WHITE_SPACE);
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

    /// A real has digits on both sides of its point, and only a real may have an exponent.
    fn number(&mut self) -> String {
        let mut rest = after_digits(self.rest).unwrap_or(self.rest);
        if let Some(after_fraction) = rest.strip_prefix('.').and_then(after_digits) {
            rest = after_fraction;
            if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
                let digits = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
                rest = after_digits(digits).unwrap_or(rest);
            }
        }
        self.take_until(rest)
    }

    /// Takes a name or a text in these quotes, if it is well formed, and undoes its escapes.
    fn quoted(&mut self, quote: char) -> Option<String> {
        let mut characters = self.rest.strip_prefix(quote)?.chars();
        let mut text = String::new();
        loop {
            match characters.next()? {
                character if character == quote => break,
                '\n' => return None,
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

/// Beyond ASCII this takes more than the notation does, but such a word is no constructor.
fn is_in_word(character: char) -> bool {
    if character.is_ascii() {
        character.is_ascii_alphanumeric() || character == '_'
    } else {
        character != '→' && !WHITE_SPACE.contains(&character)
    }
}

/// What follows the digits at the start of a text, if there are any.
fn after_digits(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(|character: char| character.is_ascii_digit());
    (rest.len() < text.len()).then_some(rest)
}
