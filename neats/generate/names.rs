//! Makes Rust identifiers of the names in a specification.
//!
//! Whatever a name is, its identifier is valid, is in ASCII, and differs from every other in its
//! name space. It depends only on the names that were asked for before it.
//!
//! ```text
//! names in turn     public types      public fields       private variables
//! sizeOf, size_of   SizeOf, SizeOf2   size_of, size_of2   size_of, size_of_2
//! type, self        Type, Self_       r#type, self_       type_, self_
//! 2nd, é            N2nd, Ue9         n_2nd, ue9          n_2nd, ue9
//! ```

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Domain, DomainId, Domains, Position};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while \
    yield";
/// These keywords cannot be raw identifiers.
const PATH_KEYWORDS: [&str; 4] = ["Self", "self", "super", "crate"];

/// A private identifier is cut to this many characters, before any prefix or number is added.
const LONGEST_STEM: usize = 48;

/// Gives out the identifiers of one name space that a user's program can see.
///
/// Programs rely on these, so the rules for them must not change.
#[derive(Default)]
pub struct PublicNames {
    taken: FxHashSet<String>,
}

/// Gives out the identifiers of one name space that only the generated code uses.
#[derive(Default)]
pub struct PrivateNames {
    /// The identifiers that the generated code has for its own purposes.
    reserved: &'static [&'static str],
    /// The identifiers in use, in the order in which they were given out.
    taken: IndexMap<String, Numbered>,
    /// For each stem, the lowest number that may still be free.
    next_numbers: FxHashMap<String, usize>,
}

/// What a private identifier is made of. The number 1 is not written.
struct Numbered {
    stem: String,
    number: usize,
}

/// How many private identifiers were in use when a block began.
#[derive(Clone, Copy)]
pub struct BlockStart(usize);

/// What a private function does. Its name starts with that, and the name of a variable never does,
/// so that no variable can hide a function.
#[derive(Clone, Copy)]
pub enum FunctionKind {
    /// It finds the plan for a visit to a phrase.
    Visit,
    /// It is one visit to a phrase of one production.
    Plan,
    /// It tests the left sides of the rules for a reading.
    Fits,
    /// It is a predicate or an output-only nonterminal.
    Call,
    /// It is a function of the specification.
    Function,
    /// It is the body of a `fn`.
    Closure,
    /// It finds the body of a closure.
    Apply,
}

impl FunctionKind {
    /// The prefixes, in the order of the variants.
    const PREFIXES: [&str; 7] = [
        "visit_",
        "plan_",
        "fits_",
        "call_",
        "function_",
        "closure_",
        "apply_",
    ];
}

impl PublicNames {
    /// An identifier for a type or a variant.
    pub fn camel(&mut self, name: &str) -> String {
        let capitalize = |word: &String| word[..1].to_ascii_uppercase() + &word[1..];
        self.unique(words(name).iter().map(capitalize).collect())
    }

    /// An identifier for a method, a field or a parameter.
    pub fn snake(&mut self, name: &str) -> String {
        self.unique(snake_case(name))
    }

    fn unique(&mut self, stem: String) -> String {
        let mut identifier = stem.clone();
        if PATH_KEYWORDS.contains(&stem.as_str()) {
            identifier.push('_');
        }
        for number in 2.. {
            if self.taken.insert(identifier.clone()) {
                break;
            }
            identifier = format!("{stem}{number}");
        }

        if is_keyword(&identifier) {
            format!("r#{identifier}")
        } else {
            identifier
        }
    }
}

impl PrivateNames {
    pub fn avoiding(reserved: &'static [&'static str]) -> Self {
        Self { reserved, ..Self::default() }
    }

    /// An identifier for a variable, a parameter or a label.
    pub fn variable(&mut self, name: &str) -> String {
        let stem = private_stem(name);
        let mut prefixes = FunctionKind::PREFIXES.iter();
        if prefixes.any(|prefix| stem.starts_with(prefix)) {
            self.unique(format!("the_{stem}"))
        } else {
            self.unique(stem)
        }
    }

    /// An identifier for a function. A letter follows its prefix, so it differs from that of a
    /// numbered variable such as `plan_2`.
    pub fn function(&mut self, kind: FunctionKind, name: &str) -> String {
        let prefix = FunctionKind::PREFIXES[kind as usize];
        self.unique(format!("{prefix}{}", private_stem(name)))
    }

    pub fn constant(&mut self, name: &str) -> String {
        self.unique(private_stem(name).to_ascii_uppercase())
    }

    pub fn begin_block(&self) -> BlockStart {
        BlockStart(self.taken.len())
    }

    /// Frees the identifiers that were given out since a block began.
    pub fn end_block(&mut self, BlockStart(count): BlockStart) {
        for (_, Numbered { stem, number }) in self.taken.drain(count..).rev() {
            self.next_numbers.insert(stem, number);
        }
    }

    fn unique(&mut self, stem: String) -> String {
        let is_forbidden = is_keyword(&stem)
            || PATH_KEYWORDS.contains(&stem.as_str())
            || self.reserved.contains(&stem.as_str());
        let mut number = self.next_numbers.get(&stem).copied().unwrap_or(1);
        loop {
            let identifier = match number {
                1 if is_forbidden => format!("{stem}_"),
                1 => stem.clone(),
                _ => format!("{stem}_{number}"),
            };
            if !self.taken.contains_key(&identifier) {
                self.next_numbers.insert(stem.clone(), number + 1);
                let numbered = Numbered { stem, number };
                self.taken.insert(identifier.clone(), numbered);
                return identifier;
            }
            number += 1;
        }
    }
}

/// What to call the value at a position: by the position's name, or else by its domain.
pub fn position_noun(domains: &Domains, position: &Position) -> String {
    match &position.name {
        Some(name) => name.clone(),
        None => domain_noun(domains, position.domain),
    }
}

/// What to call a value of which only the domain is known.
pub fn domain_noun(domains: &Domains, id: DomainId) -> String {
    let noun = match &domains.all[id] {
        Domain::Named { name, .. } => name,
        Domain::Integer => "integer",
        Domain::Real => "real",
        Domain::Boolean => "boolean",
        Domain::Name => "name",
        Domain::Text => "text",
        Domain::Tuple(_) => "tuple",
        Domain::Union(_) => "value",
        Domain::Map { .. } => "map",
        Domain::Function { .. } => "function",
        Domain::Sequence(element) => return format!("{} list", domain_noun(domains, *element)),
    };
    noun.into()
}

/// What to call a text: by its words or, if it has none, by the names of its signs.
pub fn text_noun(text: &str) -> String {
    if text.contains(char::is_alphanumeric) {
        return text.into();
    }
    let mut signs: Vec<_> = text.chars().map(sign_noun).collect();
    signs.dedup();
    signs.join(" ")
}

fn sign_noun(sign: char) -> &'static str {
    match sign {
        ' ' => "space",
        '\n' => "newline",
        '\t' => "tab",
        ',' => "comma",
        '.' => "dot",
        ':' => "colon",
        ';' => "semicolon",
        '+' => "plus",
        '-' => "minus",
        '*' => "star",
        '/' => "slash",
        '%' => "percent",
        '=' => "equals",
        '<' => "less",
        '>' => "greater",
        '&' => "ampersand",
        '|' => "bar",
        '"' | '\'' | '`' => "quote",
        '(' | '[' | '{' => "open",
        ')' | ']' | '}' => "close",
        _ => "sign",
    }
}

fn is_keyword(identifier: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == identifier)
}

fn private_stem(name: &str) -> String {
    let mut stem = snake_case(name);
    if stem.len() > LONGEST_STEM {
        let word_end = stem[..=LONGEST_STEM].rfind('_');
        stem.truncate(word_end.unwrap_or(LONGEST_STEM));
    }
    stem
}

fn snake_case(name: &str) -> String {
    words(name).join("_").to_ascii_lowercase()
}

/// The words of a name, in ASCII. `sizeOf`, `size_of` and `size of` have the same ones but for
/// case. There is at least one word, and the first starts with a letter.
fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut previous = ' ';
    for character in name.chars() {
        let is_hump = previous.is_ascii_lowercase() && character.is_ascii_uppercase();
        if is_hump || !character.is_alphanumeric() {
            words.push(std::mem::take(&mut word));
        }
        if character.is_ascii_alphanumeric() {
            word.push(character);
        } else if character.is_alphanumeric() {
            word += &format!("u{:x}", u32::from(character));
        }
        previous = character;
    }
    words.push(word);
    words.retain(|word| !word.is_empty());

    let starts_with_letter = |word: &String| word.starts_with(char::is_alphabetic);
    if !words.first().is_some_and(starts_with_letter) {
        words.insert(0, "n".into());
    }
    words
}
