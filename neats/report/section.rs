//! One topic of a report, both as text and as JSON fields.

use serde_json::{Map, Value};

/// Lines are broken to this many characters, where they have spaces.
const PAGE_WIDTH: usize = 100;

/// A heading in a table that is wider than this gets a line to itself.
const MAX_HEADING_WIDTH: usize = PAGE_WIDTH / 3;

/// One level of indentation. A line of depth 0 has one level, which sets it off from the title.
const INDENT: &str = "  ";

/// A titled part of the page, and the fields that say the same.
pub struct Section {
    title: &'static str,
    body: String,
    /// These join the fields of the grammar's other sections in one object.
    pub fields: Map<String, Value>,
}

/// A row of a table with two columns.
pub struct TableRow {
    pub heading: String,
    pub text: String,
}

impl Section {
    pub fn new(title: &'static str) -> Self {
        Self { title, body: String::new(), fields: Map::new() }
    }

    /// Adds a field to the JSON form.
    pub fn field(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.into(), value.into());
    }

    /// Adds a paragraph at a depth of indentation.
    pub fn paragraph(&mut self, depth: usize, text: &str) {
        self.wrap(depth, "", text);
    }

    /// Adds a table, in which all the texts start in one column.
    pub fn table(&mut self, depth: usize, rows: &[TableRow]) {
        let width = rows
            .iter()
            .map(|row| row.heading.chars().count())
            .filter(|&width| width <= MAX_HEADING_WIDTH)
            .max()
            .unwrap_or(0);
        for TableRow { heading, text } in rows {
            if heading.chars().count() > width {
                self.paragraph(depth, heading);
                self.wrap(depth, &format!("{:width$}  ", ""), text);
            } else {
                self.wrap(depth, &format!("{heading:width$}  "), text);
            }
        }
    }

    /// Adds a line without breaking it. Characters that would steer a terminal are escaped.
    pub fn line(&mut self, depth: usize, line: &str) {
        self.body += &INDENT.repeat(depth + 1);
        for character in line.chars() {
            if character.is_control() {
                self.body.extend(character.escape_default());
            } else {
                self.body.push(character);
            }
        }
        self.body.push('\n');
    }

    /// Adds a text after a heading, broken into lines that all start where the heading ends.
    fn wrap(&mut self, depth: usize, heading: &str, text: &str) {
        let indent = INDENT.len() * (depth + 1);
        let margin = heading.chars().count();
        let mut line = heading.to_owned();
        let mut column = margin;
        for word in words(text) {
            let is_too_long = indent + column + word.trim_end().chars().count() > PAGE_WIDTH;
            if is_too_long && column > margin {
                self.line(depth, line.trim_end());
                line = " ".repeat(margin);
                column = margin;
            }
            line += word;
            column += word.chars().count();
        }
        self.line(depth, line.trim_end());
    }

    /// The section as it stands on the page.
    pub fn text(&self) -> String {
        format!("\n{}\n{}", self.title, self.body)
    }
}

/// The words of a text, each with the space after it. A name in angle brackets is one word.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut is_in_name = false;
    text.split_inclusive(move |character| {
        match character {
            '<' => is_in_name = true,
            '>' | '`' => is_in_name = false,
            _ => {}
        }
        character == ' ' && !is_in_name
    })
}
