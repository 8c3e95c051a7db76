//! Makes one slip at a time in correct programs, and counts the errors that it gets.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use neats::{Source, Translator};
use regex_automata::meta::Regex;

/// A language whose samples are damaged. The paths are relative to `languages/`.
pub struct Language {
    pub name: &'static str,
    grammar: &'static str,
    samples: &'static str,
    suffix: &'static str,
    /// Those in lower case may be written in any case.
    keywords: &'static str,
}

pub const LANGUAGES: [Language; 2] = [
    Language {
        name: "The course Pascal",
        grammar: "course-pascal/pascal.eag",
        samples: "course-pascal/samples",
        suffix: "pas",
        keywords: "and array begin case const div do downto else end for function if mod not of \
                   or procedure program record repeat then to type until var while",
    },
    Language {
        name: "Oberon-0",
        grammar: "oberon0/oberon0.eag",
        samples: "oberon0/samples",
        suffix: "ob",
        keywords: "ARRAY BEGIN BY CASE CONST DIV DO ELSE ELSIF END FOR IF MOD MODULE OF OR \
                   PROCEDURE RECORD THEN TO TYPE VAR WHILE",
    },
];

/// A comment, which is the first group, or a token of either language.
const LEXEME: &str = r"(?s)(\{.*?\}|\(\*.*?\*\))|\w+|'(?:[^'\n]|'')*'|:=|<=|>=|<>|\.\.|\S";

#[derive(Clone, Copy, Debug)]
pub enum Slip {
    Deleted,
    Inserted,
    Replaced,
    Misspelt,
}

pub const SLIPS: [Slip; 4] = [
    Slip::Deleted,
    Slip::Inserted,
    Slip::Replaced,
    Slip::Misspelt,
];

/// The number of errors for each of some faulty programs.
#[derive(Default)]
pub struct Counts(pub Vec<usize>);

impl Counts {
    /// The share of the programs that get exactly one error.
    pub fn share_of_one(&self) -> f64 {
        self.0.iter().filter(|&&count| count == 1).count() as f64 / self.0.len() as f64
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<usize>() as f64 / self.0.len() as f64
    }
}

/// A correct program, and where its tokens are.
struct Program {
    text: String,
    tokens: Vec<Range<usize>>,
}

impl Language {
    /// Makes so many faulty programs with each of the [`SLIPS`]. A slip that leaves its program
    /// correct is not counted.
    pub fn count_errors(&self, programs_per_slip: usize) -> [Counts; 4] {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("languages");
        let translator = Translator::load(root.join(self.grammar)).expect("the grammar is correct");
        let programs = self.programs(&root.join(self.samples));
        let mut rng = Rng::with_seed(1);
        SLIPS.map(|slip| {
            let mut counts = Counts::default();
            while counts.0.len() < programs_per_slip {
                let program = &programs[rng.usize(..programs.len())];
                let input = Source::new("input", self.damage(program, slip, &mut rng));
                if let Err(errors) = translator.translate_to_string(&input) {
                    counts.0.push(errors.len());
                }
            }
            counts
        })
    }

    fn programs(&self, folder: &Path) -> Vec<Program> {
        let entries = fs::read_dir(folder).expect("the samples are there");
        let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|suffix| suffix == self.suffix));
        paths.sort();

        let lexeme = Regex::new(LEXEME).expect("the pattern is correct");
        let mut programs = Vec::new();
        for path in paths {
            let text = fs::read_to_string(path).expect("a sample is a text");
            let lexemes = lexeme.captures_iter(&text);
            let tokens = lexemes.filter(|found| found.get_group(1).is_none());
            let tokens = tokens
                .filter_map(|found| Some(found.get_match()?.range()))
                .collect();
            programs.push(Program { text, tokens });
        }
        programs
    }

    fn is_keyword(&self, word: &str) -> bool {
        let mut keywords = self.keywords.split(' ');
        keywords.any(|keyword| keyword == word || keyword == word.to_lowercase())
    }

    /// The text of a program with one slip. A token that is put in is one of the program's own.
    fn damage(&self, program: &Program, slip: Slip, rng: &mut Rng) -> String {
        let Program { text, tokens } = program;
        let mut places = tokens.clone();
        if let Slip::Misspelt = slip {
            places.retain(|place| self.is_keyword(&text[place.clone()]));
        }
        let place = places.swap_remove(rng.usize(..places.len()));
        let (old, other) = (
            &text[place.clone()],
            &text[tokens[rng.usize(..tokens.len())].clone()],
        );
        let new = match slip {
            Slip::Deleted => String::new(),
            Slip::Inserted => format!("{other} {old}"),
            Slip::Replaced => other.to_owned(),
            Slip::Misspelt => misspell(old, rng),
        };
        format!("{} {new} {}", &text[..place.start], &text[place.end..])
    }
}

/// A word with one letter left out, doubled, changed, or swapped with the next.
fn misspell(word: &str, rng: &mut Rng) -> String {
    let mut letters = Vec::from_iter(word.chars());
    let index = rng.usize(..letters.len());
    match rng.u8(..4) {
        0 => letters = [&letters[..index], &letters[index + 1..]].concat(),
        1 => letters.insert(index, letters[index]),
        2 if letters[index].is_uppercase() => letters[index] = rng.uppercase(),
        2 => letters[index] = rng.lowercase(),
        _ => letters.swap(index, if index == 0 { 1 } else { index - 1 }),
    }
    letters.into_iter().collect()
}
