//! Compiles the notation's lexer and parser, and embeds the languages that `neats new` copies.

use std::collections::HashMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use cfgrammar::yacc::YaccKind;
use lrlex::{CTLexerBuilder, DefaultLexerTypes};
use lrpar::{CTParserBuilder, RecoveryKind};

type Types = DefaultLexerTypes<u16>;

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    compile_notation(&out)?;
    Ok(embed_languages(&out)?)
}

fn compile_notation(out: &Path) -> Result<(), Box<dyn Error>> {
    let (lexer, grammar) = ("neats/syntax/notation.l", "neats/syntax/notation.y");
    println!("cargo::rerun-if-changed={lexer}\ncargo::rerun-if-changed={grammar}");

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

fn embed_languages(out: &Path) -> io::Result<()> {
    let (starter, languages) = ("neats/starter", "languages");
    println!("cargo::rerun-if-changed={starter}\ncargo::rerun-if-changed={languages}");
    fs::write(
        out.join("starter.rs"),
        format!("&[{}]", embedded(starter, "")?),
    )?;
    let mut entries = String::new();
    for name in names(languages)?
        .iter()
        .filter(|name| Path::new(languages).join(name).is_dir())
    {
        entries += &format!(
            "({name:?}, &[{}]),\n",
            embedded(&format!("{languages}/{name}"), "")?
        );
    }
    fs::write(out.join("languages.rs"), format!("&[{entries}]"))
}

/// Rust for the path and the bytes of each file under `root/inner`.
fn embedded(root: &str, inner: &str) -> io::Result<String> {
    let mut entries = String::new();
    for name in names(&format!("{root}/{inner}"))? {
        let (name, path) = (format!("{inner}{name}"), format!("{root}/{inner}{name}"));
        entries += &if Path::new(&path).is_dir() {
            embedded(root, &format!("{name}/"))?
        } else {
            format!(
                "({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))),\n"
            )
        };
    }
    Ok(entries)
}

/// What a folder holds, in order, but for hidden files.
fn names(folder: &str) -> io::Result<Vec<String>> {
    let names =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    Ok(names)
}
