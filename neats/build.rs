//! Compiles the notation's lexer and parser.

use std::collections::HashMap;
use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use cfgrammar::yacc::YaccKind;
use lrlex::{CTLexerBuilder, DefaultLexerTypes};
use lrpar::{CTParserBuilder, RecoveryKind};

type Types = DefaultLexerTypes<u16>;

fn main() -> Result<(), Box<dyn Error>> {
    let (lexer, grammar) = ("neats/syntax/notation.l", "neats/syntax/notation.y");
    println!("cargo::rerun-if-changed={lexer}\ncargo::rerun-if-changed={grammar}");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);

    // CPCT+ works to a time budget and orders equal repairs by chance; `syntax` recovers by fixed rules.
    let parser = CTParserBuilder::<Types>::new()
        .yacckind(YaccKind::Grmtools)
        .recoverer(RecoveryKind::None)
        .grammar_path(grammar)
        .output_path(out.join("notation.y.rs"))
        .mod_name("notation_y")
        .visibility(lrpar::Visibility::PublicSuper)
        .build()?;
    let mut ids: Vec<_> = parser.token_map().iter().collect();
    ids.sort();
    fs::write(out.join("token_ids.rs"), format!("&{ids:?}"))?;

    let classes = ["WORD", "INTEGER", "REAL", "SIGN"].map(String::from);
    CTLexerBuilder::<Types>::new_with_lexemet()
        .rule_ids_map(classes.into_iter().zip(0..).collect::<HashMap<_, _>>())
        .lexer_path(lexer)
        .output_path(out.join("notation.l.rs"))
        .mod_name("notation_l")
        .visibility(lrlex::Visibility::PublicSuper)
        .build()?;
    Ok(())
}
