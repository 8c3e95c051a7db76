//! Runs the grammars and commands in the READMEs and the manual, and follows their links.
//!
//! `manual/contributing.md` has the rules for a page. `error_codes` runs the pages of errors and
//! the reference of the notation, and Rust blocks are doctests. With `PAGE=tutorial` in the
//! environment, only the pages whose paths contain that word are run.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use crate::markdown::{Block, sections, shell};
use crate::support::{files, files_in, folder, neats, project, run};

/// The commands that may not be installed. Only an ignored test runs a block that calls one.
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

/// The shell runs this before each block. It makes `cargo run` run the build under test, and makes
/// any other use of Cargo fail.
const PRELUDE: &str = r#"exec 2>&1
cargo() {
    [ "$1" = run ] || { echo "cargo $1 needs the tag checked-by"; return 1; }
    shift
    while [ "$1" = --release ] || [ "$1" = --quiet ]; do shift; done
    if [ "$1" = -- ]; then
        shift
        neats "$@"
    else
        "$CARGO" run --quiet --manifest-path "$NEATS/Cargo.toml" "$@"
    fi
}
"#;

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![project("README.md")];
    for folder in ["manual", "languages", "editors"] {
        pages.extend(files(folder, "md"));
    }
    pages
}

fn blocks(page: &Path) -> Vec<Block> {
    sections(page)
        .into_iter()
        .flat_map(|section| section.blocks)
        .collect()
}

/// Whether a block is a script that calls one of `TOOLS` or builds an example.
fn needs_tools(block: &Block) -> bool {
    if !block.has("sh") || block.value("checked-by").is_some() {
        return false;
    }
    let commands = block.text.split(['\n', '|', '&', ';']);
    let mut programs = commands.filter_map(|command| command.split_whitespace().next());
    programs.any(|program| TOOLS.contains(&program)) || block.text.contains("--example")
}

/// Whether the text matches the pattern, in which `…` stands for anything.
fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('…') else {
        return pattern == text;
    };
    let (middle, end) = rest.rsplit_once('…').unwrap_or(("", rest));
    let Some(after_start) = text.strip_prefix(start) else {
        return false;
    };
    let Some(mut unmatched) = after_start.strip_suffix(end) else {
        return false;
    };
    for part in middle.split('…') {
        match unmatched.split_once(part) {
            Some((_, after)) => unmatched = after,
            None => return false,
        }
    }
    true
}

fn without_trailing_space(text: &str) -> String {
    let lines: Vec<_> = text.trim_end().lines().map(str::trim_end).collect();
    lines.join("\n")
}

fn without_space(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Runs a script, and compares what it prints with the output that the page shows, if any.
///
/// The script may fail only if the output that is shown has an error or a failed test in it.
fn run_commands(folder: &Path, commands: &Block, shown: Option<&Block>) -> Result<(), String> {
    let mut shell = shell(folder);
    shell
        .env("HOME", folder)
        .env("CARGO", env!("CARGO"))
        .env("NEATS", project(""))
        .args(["-ec", &format!("{PRELUDE}{}", commands.text)]);
    let ran = run(&mut shell, "");

    let is_right = match shown {
        Some(shown) => {
            let expected = without_trailing_space(&shown.text);
            let printed = without_trailing_space(&ran.stdout);
            let may_fail = expected.contains("error[") || expected.contains("FAILED");
            fits(&expected, &printed) && (ran.status == 0 || may_fail)
        }
        None => ran.status == 0,
    };
    if !is_right {
        return Err(format!(
            "{}ends with status {} and prints:\n{}{}",
            commands.text, ran.status, ran.stdout, ran.stderr
        ));
    }
    Ok(())
}

/// A grammar without the tag `file` must be an excerpt, or else pass `neats check` by itself.
fn check_grammar(folder: &Path, grammar: &Block, page: &[Block]) -> Result<(), String> {
    if is_excerpt(grammar, page) {
        return Ok(());
    }
    grammar.write(&folder.join("unnamed.eag"));
    let arguments = ["check", "unnamed.eag"];
    let ran = run(neats().args(arguments).current_dir(folder), "");
    if ran.status != 0 {
        return Err(format!(
            "is neither an excerpt nor a grammar:\n{}",
            ran.stderr
        ));
    }
    Ok(())
}

/// Whether a grammar is part of a file on its page or in `languages/`, apart from white space.
fn is_excerpt(grammar: &Block, page: &[Block]) -> bool {
    let pattern = format!("…{}…", without_space(&grammar.text));
    let is_part_of = |whole: &str| fits(&pattern, &without_space(whole));
    let mut files_on_page = page.iter().filter(|block| block.value("file").is_some());
    files_on_page.any(|block| is_part_of(&block.text))
        || files("languages", "eag")
            .iter()
            .any(|path| is_part_of(&fs::read_to_string(path).unwrap()))
}

/// The file that a tag `checked-by` names must mention each Cargo subcommand of the block.
fn check_stand_in(block: &Block, path: &str) -> Result<(), String> {
    let text = fs::read_to_string(project(path)).map_err(|error| format!("{path}: {error}"))?;
    for line in block.text.lines() {
        if let Some(arguments) = line.strip_prefix("cargo ")
            && let Some(subcommand) = arguments.split_whitespace().next()
            && !text.contains(subcommand)
        {
            return Err(format!("{path} does not run `cargo {subcommand}`"));
        }
    }
    Ok(())
}

/// Another block of the page must mention a grammar file, unless it is `grammar.eag`, which
/// `neats test` finds by itself.
fn check_file_is_used(file: &Block, path: &str, page: &[Block]) -> Result<(), String> {
    let name = path.rsplit('/').next().unwrap();
    let is_mentioned = page
        .iter()
        .any(|other| other.line != file.line && other.text.contains(name));
    if file.has("eag") && name != "grammar.eag" && !is_mentioned {
        return Err("is never used".into());
    }
    Ok(())
}

/// Does what a page says, in a scratch folder that has a copy of `languages/` and `editors/`.
fn run_page(page: &Path, with_tools: bool) -> Result<(), String> {
    let scratch = folder(&[]);
    for name in ["languages", "editors"] {
        for path in files_in(&project(name)) {
            let copy = scratch.path().join(path.strip_prefix(project("")).unwrap());
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(path, copy).unwrap();
        }
    }
    run_blocks(page, scratch.path(), with_tools)
}

/// Does what a page says, in a folder.
pub fn run_blocks(page: &Path, folder: &Path, with_tools: bool) -> Result<(), String> {
    let blocks = blocks(page);
    for (index, block) in blocks.iter().enumerate() {
        let follows_commands = index > 0 && blocks[index - 1].has("sh");
        let result = if let Some(path) = block.value("checked-by") {
            check_stand_in(block, path)
        } else if let Some(path) = block.value("file") {
            block.write(&folder.join(path));
            check_file_is_used(block, path, &blocks)
        } else if block.has("sh") && (with_tools || !needs_tools(block)) {
            let shown = blocks.get(index + 1).filter(|next| next.has("output"));
            run_commands(folder, block, shown)
        } else if block.has("eag") {
            check_grammar(folder, block, &blocks)
        } else if block.has("output") && !follows_commands {
            Err("is the output of no command".into())
        } else {
            Ok(())
        };
        result.map_err(|why| format!("{}:{}: {why}", page.display(), block.line))?;
    }
    Ok(())
}

/// Runs all the pages without the blocks that need tools, or else the pages that have such blocks.
fn run_pages(with_tools: bool) {
    const THREADS: usize = 3;
    let chosen = env::var("PAGE").unwrap_or_default();
    let mut pages = pages();
    pages.retain(|page| !is_run_by_error_codes(page) && page.to_string_lossy().contains(&chosen));
    if with_tools {
        pages.retain(|page| blocks(page).iter().any(needs_tools));
    }
    assert!(!pages.is_empty());

    let mut failures = Vec::new();
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for part in pages.chunks(pages.len() / THREADS + 1) {
            threads.push(scope.spawn(move || failures_of(part, with_tools)));
        }
        for thread in threads {
            failures.extend(thread.join().unwrap());
        }
    });
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn is_run_by_error_codes(page: &Path) -> bool {
    page.starts_with(project("manual/errors")) || page.ends_with("notation.md")
}

fn failures_of(pages: &[PathBuf], with_tools: bool) -> Vec<String> {
    pages
        .iter()
        .filter_map(|page| run_page(page, with_tools).err())
        .collect()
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
        let is_included = library.contains(&format!("include_str!(\"../{name}\")"));
        for block in blocks(&page) {
            let language = block.tags.first().map_or("", String::as_str);
            if language.starts_with("rust") {
                let is_doctest = is_included && block.has("rust");
                let is_tested = is_doctest || block.value("checked-by").is_some();
                assert!(is_tested, "{name}:{} is not tested", block.line);
            }
        }
    }
}

/// The text of a page without its headings and blocks.
fn prose(page: &Path) -> String {
    sections(page)
        .into_iter()
        .map(|section| section.prose)
        .collect()
}

/// The targets of a page's links and images, except those on the web.
fn links(page: &Path) -> Vec<String> {
    let outside_code: String = prose(page)
        .lines()
        .flat_map(|line| line.split('`').step_by(2))
        .collect();
    let mut targets = Vec::new();
    for rest in outside_code.split("](").skip(1) {
        if let Some((target, _)) = rest.split_once(')')
            && !target.contains("://")
        {
            targets.push(target.to_owned());
        }
    }
    targets
}

/// What a link has after `#` to lead to this heading.
fn anchor(heading: &str) -> String {
    heading
        .to_lowercase()
        .replace(' ', "-")
        .replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() {
        page.to_owned()
    } else {
        page.with_file_name(file)
    };
    let Ok(target) = target.canonicalize() else {
        return false;
    };
    // mdBook publishes only the folder of the book.
    let book = project("manual");
    if page.starts_with(&book) && !target.starts_with(book.canonicalize().unwrap()) {
        return false;
    }
    fragment.is_empty()
        || sections(&target)
            .iter()
            .any(|section| anchor(&section.heading) == fragment)
}

#[test]
fn every_link_leads_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        for link in links(&page) {
            if !leads_somewhere(&page, &link) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_paths_that_pages_name_exist() {
    for page in pages() {
        let prose = prose(&page);
        let code_spans = prose
            .lines()
            .flat_map(|line| line.split('`').skip(1).step_by(2));
        for path in code_spans {
            let is_ours = path
                .split_once('/')
                .is_some_and(|(top, _)| SOURCES.contains(&top));
            let is_example = path.contains([' ', '*', '…']) || path.contains("NAME");
            if is_ours && !is_example {
                assert!(project(path).exists(), "{}: {path}", page.display());
            }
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
    let distinct: HashSet<_> = listed.iter().collect();
    assert_eq!(listed.len(), distinct.len());

    let mut missing = files("manual", "md");
    missing.retain(|page| *page != summary && !listed.contains(page));
    assert!(missing.is_empty(), "not in SUMMARY.md: {missing:#?}");
}
