//! From the text of a specification to its syntax tree.
//!
//! After this pass every declaration without a syntax error is a [`Declaration`], and the others
//! have been reported. No name is resolved yet, and nothing in the tree is nested more than
//! [`MAX_NESTING`] levels deep.
//!
//! ```text
//! domain Scope = Name -> Integer;    Domain("Scope", Map(Named("Name"), Named("Integer")))
//! domain Level Integer;              a syntax error, and `Level` is noted as damaged
//! start <sum>;                       Start("sum")
//! ```
//!
//! Each declaration is parsed by itself, so that one syntax error hides no other.
//!
//! | Module | Job |
//! |---|---|
//! | `lexer` | Splits the text into tokens, and those into declarations |
//! | `parse` | Runs the parser of `notation.y`, whose actions call `builder` |
//! | `diagnosis` | Words the error for a token at which the parser stops |
//! | `recovery` | Goes on after such an error, and keeps it from causing others |

mod builder;
mod diagnosis;
mod lexer;
mod parse;
mod recovery;
mod token;
pub mod tree;

use neats_runtime::Code;

use self::builder::Parsed;
use self::tree::{Declaration, Expr};
use crate::problems::{Problem, Problems};
use crate::sources::{FileId, Span};

/// How deeply brackets, expressions, patterns and domains may nest.
pub const MAX_NESTING: usize = 1000;

/// What could be parsed of one file.
#[derive(Default)]
pub struct File {
    pub declarations: Vec<Declaration>,
    /// Whether some declaration could not be parsed.
    pub damaged: bool,
    /// Whether a `use`, `remove` or `output` may have been lost. Without it, the other declarations
    /// cannot be understood.
    pub unintelligible: bool,
}

/// Parses a file of `problems.sources`.
pub fn parse_file(id: FileId, problems: &mut Problems) -> File {
    let source = problems.sources.files[id].clone();
    let text = source.text();
    let mut file = File::default();

    // After a `;` in the middle of a declaration, the rest of it is no error of its own.
    let mut is_cut_off = false;
    for sentence in lexer::declarations(text, id, problems) {
        if problems.is_full() {
            file.unintelligible = true;
            break;
        }
        if is_cut_off && !recovery::starts_like_a_declaration(text, &sentence) {
            recovery::note_damaged_names(text, &sentence, problems);
            continue;
        }
        is_cut_off = false;

        match recovery::parse_and_report(text, &sentence, problems) {
            Some(Parsed::Declaration(declaration)) => file.declarations.push(declaration),
            // A `;` by itself is an error, but nothing is lost with it.
            _ if sentence.tokens.len() == 1 => {}
            _ => {
                file.damaged = true;
                file.unintelligible |= recovery::may_affect_other_declarations(&sentence);
                is_cut_off = recovery::ends_too_early(text, &sentence);
                recovery::note_damaged_names(text, &sentence, problems);
            }
        }
    }
    file
}

/// Parses a file of `problems.sources` as a single expression, such as the value of `--in`.
pub fn parse_expression(id: FileId, problems: &mut Problems) -> Option<Expr> {
    let source = problems.sources.files[id].clone();
    let sentence = lexer::argument(source.text(), id, problems)?;
    match recovery::parse_and_report(source.text(), &sentence, problems)? {
        Parsed::Argument(expr) => Some(expr),
        Parsed::Declaration(_) => None,
    }
}

/// The error for a bracket, expression or domain that passes [`MAX_NESTING`].
fn nested_too_deeply(span: Span) -> Problem {
    let message = format!("this is nested more than {MAX_NESTING} levels deep");
    Problem::new(Code::NestedTooDeeply, span, message)
        .note("each operator of a chain such as `A + B + C` is a level")
        .help("give a part of it a name, with `where`, `function` or `domain`")
}
