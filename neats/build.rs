//! Compiles the notation's lexer and parser, and embeds the languages that `neats new` copies.
//!
//! | File in `OUT_DIR` | Holds | Included by |
//! |---|---|---|
//! | `notation.y.rs` | The parser | `syntax/parse.rs` |
//! | `token_ids.rs` | The parser's number for each terminal | `syntax/token.rs` |
//! | `notation.l.rs` | The lexer | `syntax/lexer/mod.rs` |
//! | `starter.rs`, `languages.rs` | The path and the bytes of each file | `cli/new.rs` |

use std::collections::HashMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use cfgrammar::yacc::YaccKind;
use lrlex::{CTLexerBuilder, DefaultLexerTypes};
use lrpar::{CTParserBuilder, RecoveryKind};

const GRAMMAR: &str = "neats/syntax/notation.y";
const LEXER: &str = "neats/syntax/notation.l";
const STARTER: &str = "neats/starter";
const LANGUAGES: &str = "languages";

type LexerTypes = DefaultLexerTypes<u16>;

fn main() -> Result<(), Box<dyn Error>> {
    for input in [GRAMMAR, LEXER, STARTER, LANGUAGES] {
        println!("cargo::rerun-if-changed={input}");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    compile_parser(&out)?;
    compile_lexer(&out)?;
    fs::write(out.join("starter.rs"), embed_folder(STARTER)?)?;
    fs::write(out.join("languages.rs"), embed_languages()?)?;
    Ok(())
}

fn compile_parser(out: &Path) -> Result<(), Box<dyn Error>> {
    // The recovery of `lrpar`, CPCT+, works to a time budget and orders equal repairs by chance. So
    // it is turned off, and `syntax` recovers by fixed rules.
    let parser = CTParserBuilder::<LexerTypes>::new()
        .yacckind(YaccKind::Grmtools)
        .recoverer(RecoveryKind::None)
        .grammar_path(GRAMMAR)
        .output_path(out.join("notation.y.rs"))
        .mod_name("notation_y")
        .visibility(lrpar::Visibility::PublicSuper)
        .build()?;

    let mut token_ids: Vec<_> = parser.token_map().iter().collect();
    token_ids.sort();
    fs::write(out.join("token_ids.rs"), format!("&{token_ids:?}"))?;
    Ok(())
}

fn compile_lexer(out: &Path) -> Result<(), Box<dyn Error>> {
    // The lexer finds only these classes, not the terminals of the parser.
    let classes = ["WORD", "INTEGER", "REAL", "SIGN"].map(String::from);
    let class_ids: HashMap<_, _> = classes.into_iter().zip(0..).collect();
    CTLexerBuilder::<LexerTypes>::new_with_lexemet()
        .rule_ids_map(class_ids)
        .lexer_path(LEXER)
        .output_path(out.join("notation.l.rs"))
        .mod_name("notation_l")
        .visibility(lrlex::Visibility::PublicSuper)
        .build()?;
    Ok(())
}

/// A Rust expression for a slice with the name and the files of each language.
fn embed_languages() -> io::Result<String> {
    let mut entries = String::new();
    for name in visible_names(LANGUAGES)? {
        let folder = format!("{LANGUAGES}/{name}");
        if Path::new(&folder).is_dir() {
            entries += &format!("({name:?}, {}),\n", embed_folder(&folder)?);
        }
    }
    Ok(format!("&[{entries}]"))
}

/// A Rust expression for a slice with the path and the bytes of each file under a folder.
fn embed_folder(folder: &str) -> io::Result<String> {
    let mut entries = String::new();
    for file in files_under(folder)? {
        let path = format!("/{folder}/{file}");
        let bytes = format!("include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        entries += &format!("({file:?}, {bytes}),\n");
    }
    Ok(format!("&[{entries}]"))
}

/// The files in a folder at any depth, by their paths from it. The separator is `/` everywhere.
fn files_under(folder: &str) -> io::Result<Vec<String>> {
    let mut files = Vec::new();
    for name in visible_names(folder)? {
        let path = format!("{folder}/{name}");
        if Path::new(&path).is_dir() {
            for file in files_under(&path)? {
                files.push(format!("{name}/{file}"));
            }
        } else {
            files.push(name);
        }
    }
    Ok(files)
}

/// The sorted names in a folder, without the hidden ones.
fn visible_names(folder: &str) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}
