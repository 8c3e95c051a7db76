//! Rust source as it grows, and the ways in which a user's words may enter it.

use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct RustText {
    pub text: String,
    depth: usize,
}

/// Gives out the identifiers of one name space.
#[derive(Default)]
pub struct Namer(FxHashSet<String>);

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct \
    trait true try type typeof unsafe unsized use virtual where while yield";
/// These cannot be raw identifiers.
const PATH_KEYWORDS: [&str; 4] = ["Self", "self", "super", "crate"];
/// Beyond this, lists are broken into lines.
const WIDTH: usize = 100;

impl RustText {
    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text
            .extend(std::iter::repeat_n("    ", self.depth).chain([line.as_ref(), "\n"]));
    }

    /// An empty line, unless a block has just begun.
    pub fn gap(&mut self) {
        if !self.text.ends_with("{\n") {
            self.text.push('\n');
        }
    }

    pub fn open(&mut self, heading: impl AsRef<str>) {
        self.line(format!("{} {{", heading.as_ref()));
        self.depth += 1;
    }

    /// Ends a block, with `after` behind the brace.
    pub fn close(&mut self, after: &str) {
        self.depth -= 1;
        self.line(format!("}}{after}"));
    }

    pub fn block(
        &mut self,
        heading: impl AsRef<str>,
        lines: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        self.open(heading);
        lines.into_iter().for_each(|line| self.line(line));
        self.close("");
    }

    /// Items with commas, on one line or else each on its own. If `after` ends in a brace, a block begins.
    pub fn list(&mut self, before: impl AsRef<str>, items: &[String], after: impl AsRef<str>) {
        let (before, after) = (before.as_ref(), after.as_ref());
        let line = format!("{before}{}{after}", items.join(", "));
        if 4 * self.depth + line.len() <= WIDTH || items.len() < 2 {
            self.line(line);
        } else {
            self.line(before);
            items
                .iter()
                .for_each(|item| self.line(format!("    {item},")));
            self.line(after);
        }
        self.depth += usize::from(after.ends_with('{'));
    }

    /// A constant of any bytes.
    pub fn data(&mut self, name: &str, data: &[u8]) {
        self.line(format!("const {name}: &[u8] = b\"\\"));
        let mut line = String::new();
        for &byte in data {
            match byte {
                0 => line += "\\0",
                b' ' => line += "\\x20",
                _ => line.extend(byte.escape_ascii().map(char::from)),
            }
            if line.len() + 4 * self.depth > WIDTH - 10 {
                self.line(format!("    {}\\", std::mem::take(&mut line)));
            }
        }
        self.line(format!("    {line}\";"));
    }
}

pub fn bytes(text: &str) -> String {
    format!("b\"{}\"", text.as_bytes().escape_ascii())
}

/// A text for a comment: on one line, with nothing that the compiler or rustdoc would act on.
pub fn remark(text: &str) -> String {
    let plain = |character: char| match character {
        '`' => '\'',
        _ if character.is_whitespace() => ' ',
        _ if character.is_ascii_graphic() || character.is_alphanumeric() || character == '…' => {
            character
        }
        _ => '?',
    };
    neats_runtime::diagnostics::wording::shorten(text, 90)
        .chars()
        .map(plain)
        .collect::<String>()
        .trim_end()
        .into()
}

/// The words of a name, in ASCII: `sizeOf`, `size_of` and `size of` have the same ones but for case.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (vec![String::new()], ' ');
    for character in name.chars() {
        if !character.is_alphanumeric()
            || character.is_ascii_uppercase() && last.is_ascii_lowercase()
        {
            words.push(String::new());
        }
        let index = words.len() - 1;
        match character {
            _ if character.is_ascii_alphanumeric() => words[index].push(character),
            _ if character.is_alphanumeric() => {
                words[index] += &format!("u{:x}", u32::from(character))
            }
            _ => {}
        }
        last = character;
    }
    words.retain(|word| !word.is_empty());
    if words
        .first()
        .is_none_or(|first| first.starts_with(|character: char| character.is_ascii_digit()))
    {
        words.insert(0, "n".into());
    }
    words
}

pub fn snake_case(name: &str) -> String {
    words(name).join("_").to_ascii_lowercase()
}

impl Namer {
    /// For a type or a variant.
    pub fn camel(&mut self, name: &str) -> String {
        self.unique(
            words(name)
                .iter()
                .map(|word| word[..1].to_ascii_uppercase() + &word[1..])
                .collect(),
        )
    }

    /// For a function, a field or a parameter.
    pub fn snake(&mut self, name: &str) -> String {
        self.unique(snake_case(name))
    }

    fn unique(&mut self, mut stem: String) -> String {
        if PATH_KEYWORDS.contains(&&*stem) {
            stem.push('_');
        }
        let mut name = stem.clone();
        for number in 2.. {
            if self.0.insert(name.clone()) {
                break;
            }
            name = format!("{}{number}", stem.trim_end_matches('_'));
        }
        if KEYWORDS.split(' ').any(|keyword| keyword == name) {
            format!("r#{name}")
        } else {
            name
        }
    }
}
