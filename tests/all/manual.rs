//! Runs the grammars and commands in the READMEs and the manual, and follows their links.
//!
//! `manual/contributing.md` has the rules for a page. `error_codes` runs the pages of errors and the
//! reference of the notation, and Rust blocks are doctests. `PAGE=tutorial` runs only pages of that name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use crate::markdown::{Block, sections, shell};
use crate::support::{files, files_in, folder, neats, project, run};

/// Commands that the plain tests do without.
const TOOLS: [&str; 6] = ["swipl", "guile", "dot", "fpc", "bison", "flex"];

/// The folders whose paths a page may name.
const SOURCES: [&str; 8] = [
    "benches",
    "editors",
    "examples",
    "languages",
    "manual",
    "neats",
    "runtime",
    "tests",
];

/// `cargo run` runs the build under test, and no other use of Cargo gets past unseen.
const PRELUDE: &str = r#"exec 2>&1
cargo() {
    [ "$1" = run ] || { echo "cargo $1 needs the tag checked-by"; return 1; }
    shift
    while [ "$1" = --release ] || [ "$1" = --quiet ]; do shift; done
    if [ "$1" = -- ]; then shift; neats "$@"; else "$CARGO" run --quiet --manifest-path "$NEATS/Cargo.toml" "$@"; fi
}
"#;

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![project("README.md")];
    pages.extend(
        ["manual", "languages", "editors"]
            .iter()
            .flat_map(|folder| files(folder, "md")),
    );
    pages
}

fn blocks(page: &Path) -> Vec<Block> {
    sections(page)
        .into_iter()
        .flat_map(|section| section.blocks)
        .collect()
}

fn needs_tools(block: &Block) -> bool {
    let mut names = block
        .text
        .split(['\n', '|', '&', ';'])
        .flat_map(|command| command.split_whitespace().next());
    let needs = names.any(|name| TOOLS.contains(&name)) || block.text.contains("--example");
    needs && block.has("sh") && block.value("checked-by").is_none()
}

/// Whether the text is the pattern, in which `…` stands for anything.
fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('…') else {
        return pattern == text;
    };
    let (middle, end) = rest.rsplit_once('…').unwrap_or(("", rest));
    let inside = text
        .strip_prefix(start)
        .and_then(|text| text.strip_suffix(end));
    inside
        .and_then(|text| {
            middle
                .split('…')
                .try_fold(text, |text, part| Some(text.split_once(part)?.1))
        })
        .is_some()
}

fn without_trailing_space(text: &str) -> String {
    text.trim_end()
        .lines()
        .map(str::trim_end)
        .collect::<Vec<_>>()
        .join("\n")
}

fn run_commands(folder: &Path, commands: &Block, shown: Option<&Block>) -> Result<(), String> {
    let mut shell = shell(folder);
    shell
        .env("HOME", folder)
        .env("CARGO", env!("CARGO"))
        .env("NEATS", project(""));
    let ran = run(
        shell.args(["-ec", &format!("{PRELUDE}{}", commands.text)]),
        "",
    );
    let shows_failure = shown.is_some_and(|shown| {
        ["error[", "FAILED"]
            .iter()
            .any(|word| shown.text.contains(word))
    });
    let is_as_shown = shown.is_none_or(|shown| {
        fits(
            &without_trailing_space(&shown.text),
            &without_trailing_space(&ran.stdout),
        )
    });
    if is_as_shown && (ran.status == 0 || shows_failure) {
        Ok(())
    } else {
        Err(format!(
            "{}ends with status {} and prints:\n{}{}",
            commands.text, ran.status, ran.stdout, ran.stderr
        ))
    }
}

/// A grammar that is no file is a part of one that is, or else complete in itself.
fn check_grammar(folder: &Path, grammar: &Block, page: &[Block]) -> Result<(), String> {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let on_page = page
        .iter()
        .filter(|block| block.value("file").is_some())
        .map(|block| block.text.clone());
    let mut whole = on_page.chain(
        files("languages", "eag")
            .into_iter()
            .map(|path| fs::read_to_string(path).unwrap()),
    );
    if whole.any(|text| fits(&format!("…{}…", squeezed(&grammar.text)), &squeezed(&text))) {
        return Ok(());
    }
    grammar.write(&folder.join("unnamed.eag"));
    let ran = run(
        neats().args(["check", "unnamed.eag"]).current_dir(folder),
        "",
    );
    if ran.status == 0 {
        Ok(())
    } else {
        Err(format!(
            "is neither an excerpt nor a grammar:\n{}",
            ran.stderr
        ))
    }
}

/// The test or script that stands in for a block must at least speak of what the block does.
fn check_stand_in(block: &Block, path: &str) -> Result<(), String> {
    let text = fs::read_to_string(project(path)).map_err(|error| format!("{path}: {error}"))?;
    let mut verbs = block
        .text
        .lines()
        .filter_map(|line| line.strip_prefix("cargo ")?.split_whitespace().next());
    match verbs.find(|verb| !text.contains(verb)) {
        Some(verb) => Err(format!("{path} does not run `cargo {verb}`")),
        None => Ok(()),
    }
}

fn run_page(page: &Path, with_tools: bool) -> Result<(), String> {
    let scratch = folder(&[]);
    for path in ["languages", "editors"]
        .iter()
        .flat_map(|name| files_in(&project(name)))
    {
        let copy = scratch.path().join(path.strip_prefix(project("")).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(path, copy).unwrap();
    }
    run_blocks(page, scratch.path(), with_tools)
}

/// Does what a page says, in a folder.
pub fn run_blocks(page: &Path, folder: &Path, with_tools: bool) -> Result<(), String> {
    let blocks = blocks(page);
    for (index, block) in blocks.iter().enumerate() {
        let result = if let Some(path) = block.value("checked-by") {
            check_stand_in(block, path)
        } else if let Some(name) = block.value("file") {
            block.write(&folder.join(name));
            let own = name.rsplit('/').next().unwrap();
            let is_used = blocks
                .iter()
                .any(|other| other.line != block.line && other.text.contains(own));
            if is_used || own == "grammar.eag" || !block.has("eag") {
                Ok(())
            } else {
                Err("is never used".into())
            }
        } else if block.has("sh") && (with_tools || !needs_tools(block)) {
            run_commands(
                folder,
                block,
                blocks.get(index + 1).filter(|next| next.has("output")),
            )
        } else if block.has("eag") {
            check_grammar(folder, block, &blocks)
        } else if block.has("output")
            && !blocks[..index]
                .last()
                .is_some_and(|before| before.has("sh"))
        {
            Err("is the output of no command".into())
        } else {
            Ok(())
        };
        result.map_err(|why| format!("{}:{}: {why}", page.display(), block.line))?;
    }
    Ok(())
}

fn run_pages(with_tools: bool) {
    let mut pages = pages();
    pages.retain(|page| {
        let is_run_elsewhere =
            page.starts_with(project("manual/errors")) || page.ends_with("notation.md");
        let is_chosen = page
            .to_string_lossy()
            .contains(&env::var("PAGE").unwrap_or_default());
        !is_run_elsewhere && is_chosen && (!with_tools || blocks(page).iter().any(needs_tools))
    });
    assert!(!pages.is_empty());
    let failures: Vec<_> = thread::scope(|scope| {
        let run = |pages: &[PathBuf]| {
            Vec::from_iter(
                pages
                    .iter()
                    .filter_map(|page| run_page(page, with_tools).err()),
            )
        };
        let parts: Vec<_> = pages
            .chunks(pages.len() / 3 + 1)
            .map(|part| scope.spawn(move || run(part)))
            .collect();
        parts
            .into_iter()
            .flat_map(|part| part.join().unwrap())
            .collect()
    });
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn examples_do_what_their_pages_say() {
    run_pages(false);
}

#[test]
#[ignore = "needs swipl, guile, dot and fpc"]
fn examples_with_other_tools_do_what_their_pages_say() {
    run_pages(true);
}

#[test]
fn a_page_that_is_wrong_is_noticed() {
    for (page, why) in [
        ("```sh\necho 1\n```\n```output\n2\n```", "prints:\n1"),
        (
            "```sh\necho a b c\n```\n```output\na…d…c\n```",
            "prints:\na b c",
        ),
        ("```sh\nfalse\ntrue\n```", "status 1"),
        ("```sh\ncargo install neats\n```", "needs the tag"),
        (
            "```sh checked-by=rustfmt.toml\ncargo test\n```",
            "does not run",
        ),
        ("```eag\n<a> ::= <b>;\n```", "neither an excerpt"),
        ("```eag file=idle.eag\n<a> ::= \"a\";\n```", "never used"),
        ("```output\n1\n```", "no command"),
    ] {
        let scratch = folder(&[("page.md", &format!("# Page\n{page}\n"))]);
        let failure = run_page(&scratch.path().join("page.md"), false).unwrap_err();
        assert!(failure.contains(why), "{failure}");
    }
}

#[test]
fn rust_blocks_are_doctests() {
    let library = fs::read_to_string(project("neats/lib.rs")).unwrap();
    for page in pages() {
        let name = page.strip_prefix(project("")).unwrap().display();
        for block in blocks(&page).iter().filter(|block| {
            block
                .tags
                .first()
                .is_some_and(|tag| tag.starts_with("rust"))
        }) {
            let is_doctest =
                block.has("rust") && library.contains(&format!("include_str!(\"../{name}\")"));
            assert!(
                is_doctest || block.value("checked-by").is_some(),
                "{name}:{} is not tested",
                block.line
            );
        }
    }
}

/// The targets of a page's links and images, but for those on the web.
fn links(page: &Path) -> Vec<String> {
    let prose: String = sections(page)
        .into_iter()
        .map(|section| section.prose)
        .collect();
    let outside_code: String = prose
        .lines()
        .flat_map(|line| line.split('`').step_by(2))
        .collect();
    let targets = outside_code
        .split("](")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(')')?.0));
    targets
        .filter(|target| !target.contains("://"))
        .map(String::from)
        .collect()
}

fn anchor(heading: &str) -> String {
    heading
        .to_lowercase()
        .replace(' ', "-")
        .replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

#[test]
fn every_link_leads_somewhere() {
    let (book, mut broken) = (project("manual").canonicalize().unwrap(), Vec::new());
    for page in pages() {
        for link in links(&page) {
            let (file, place) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let is_right = target.canonicalize().is_ok_and(|target| {
                // mdBook publishes only the folder of the book.
                (target.starts_with(&book) || !page.starts_with(project("manual")))
                    && (place.is_empty()
                        || sections(&target)
                            .iter()
                            .any(|its| anchor(&its.heading) == place))
            });
            broken.extend((!is_right).then(|| format!("{}: {link}", page.display())));
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_paths_that_pages_name_exist() {
    for page in pages() {
        let prose: String = sections(&page)
            .into_iter()
            .map(|section| section.prose)
            .collect();
        for path in prose
            .lines()
            .flat_map(|line| line.split('`').skip(1).step_by(2))
        {
            let is_ours = path
                .split_once('/')
                .is_some_and(|(top, _)| SOURCES.contains(&top));
            let is_example = path.contains([' ', '*', '…']) || path.contains("NAME");
            assert!(
                !is_ours || is_example || project(path).exists(),
                "{}: {path}",
                page.display()
            );
        }
    }
}

#[test]
fn the_summary_lists_every_page_once() {
    let summary = project("manual/SUMMARY.md");
    let listed: Vec<_> = links(&summary)
        .iter()
        .map(|link| summary.with_file_name(link))
        .collect();
    assert_eq!(listed.len(), HashSet::<_>::from_iter(&listed).len());
    let mut missing = files("manual", "md");
    missing.retain(|page| *page != summary && !listed.contains(page));
    assert!(missing.is_empty(), "not in SUMMARY.md: {missing:#?}");
}
