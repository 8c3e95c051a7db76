//! Runs the examples in the manual's pages of errors and in its reference of the notation.
//!
//! After a change to a message or a new entry, `INSTA_UPDATE=always cargo test error_codes` writes
//! the snapshots.

use std::collections::BTreeSet;
use std::fs;

use neats::{Loader, Source, Value};
use neats_runtime::Code;

use crate::markdown::{Block, Section, sections, shell};
use crate::support::{Ran, files, neats, project, run};

impl Section {
    /// The code that the section explains, if its heading has the form `E0101: …`.
    fn code(&self) -> Option<&str> {
        self.heading
            .split_once(':')
            .map(|(code, _)| code)
            .filter(|code| is_code(code))
    }

    /// The first block that has this tag.
    fn block(&self, tag: &str) -> Option<&Block> {
        self.blocks.iter().find(|block| block.has(tag))
    }

    /// Runs the blocks that do not have the tag `without`, in a folder of their own.
    ///
    /// A script is run if there is one. Otherwise the grammar translates the input, or is only
    /// checked if there is no input.
    fn run(&self, without: &str) -> Ran {
        let mut blocks = self.blocks.iter().filter(|block| !block.has(without));
        if let Some(grammar) = self.block("hosted") {
            let input = blocks.find(|block| block.has("text")).unwrap();
            return run_hosted(&grammar.text, &input.text);
        }

        let folder = tempfile::tempdir().unwrap();
        let mut has_input = false;
        for block in blocks {
            let name = match block.value("file") {
                Some(name) => name,
                None if block.has("eag") => "g.eag",
                None if block.has("text") => {
                    has_input = true;
                    "input"
                }
                None if block.has("sh") => "example.sh",
                None => continue,
            };
            block.write(&folder.path().join(name));
        }

        let (mut command, arguments) = if folder.path().join("example.sh").exists() {
            (shell(folder.path()), vec!["example.sh"])
        } else if has_input {
            (neats(), vec!["run", "g.eag", "input"])
        } else {
            (neats(), vec!["check", "g.eag"])
        };
        command
            .args(arguments)
            .current_dir(folder.path())
            .env("NO_COLOR", "1");
        run(&mut command, "")
    }
}

/// The command supplies no functions, so an example that needs one is run through the API.
fn run_hosted(grammar: &str, input: &str) -> Ran {
    let half = |arguments: &[Value]| match arguments {
        [Value::Integer(number)] if number % 2 == 0 => Ok(Value::Integer(number / 2)),
        _ => Err("it is odd".into()),
    };
    let translator = Loader::new()
        .function("half", half)
        .load_str("g.eag", grammar)
        .unwrap();
    match translator.translate_to_string(&Source::new("input", input)) {
        Ok(stdout) => Ran { status: 0, stdout, stderr: String::new() },
        Err(errors) => Ran {
            status: errors.exit_status().into(),
            stdout: String::new(),
            stderr: errors.to_string(),
        },
    }
}

fn is_code(word: &str) -> bool {
    word.len() == 5
        && word.starts_with(['E', 'W'])
        && word[1..].bytes().all(|byte| byte.is_ascii_digit())
}

/// The sections of the pages of errors that each explain a code.
fn entries() -> Vec<Section> {
    let pages = files("manual/errors", "md");
    pages
        .iter()
        .flat_map(|page| sections(page))
        .filter(|section| section.code().is_some())
        .collect()
}

#[test]
fn each_code_in_the_source_has_one_entry_on_a_page_that_the_index_lists() {
    let mut raised = BTreeSet::new();
    for file in [files("neats", "rs"), files("runtime", "rs")].concat() {
        let text = fs::read_to_string(file).unwrap();
        for code in Code::ALL {
            if text.contains(&format!("Code::{code:?}")) {
                raised.insert(code.as_str().to_owned());
            }
        }
    }
    assert_eq!(raised.len(), Code::ALL.len(), "some code is never raised");

    let mut explained = BTreeSet::new();
    for code in entries().iter().filter_map(Section::code) {
        assert!(explained.insert(code.to_owned()), "{code} has two entries");
    }
    let unmatched: Vec<_> = raised.symmetric_difference(&explained).collect();
    assert!(
        unmatched.is_empty(),
        "only in the source, or only in manual/errors: {unmatched:?}"
    );

    let index = fs::read_to_string(project("manual/errors/README.md")).unwrap();
    for page in files("manual/errors", "md") {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(
            name == "README.md" || index.contains(&format!("({name})")),
            "the index lacks {name}"
        );
    }
}

#[test]
fn each_faulty_example_raises_its_code() {
    for entry in entries() {
        let code = entry.code().unwrap();
        let has_example = entry.block("faulty").is_some();
        assert!(has_example, "{code} has no faulty example");

        let Ran { status, stderr: messages, .. } = entry.run("corrected");
        let has_code = messages.contains(&format!("[{code}]"));
        assert!(has_code, "the example of {code} gives:\n{messages}");
        let has_error = messages.contains("error[");
        assert_eq!(status == 0, !has_error, "the exit status for {code}");
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(code, messages);
        });
    }
}

#[test]
fn each_corrected_example_raises_nothing() {
    for entry in entries() {
        let code = entry.code().unwrap();
        let has_example = entry.block("corrected").is_some();
        assert!(has_example, "{code} has no corrected example");

        let Ran { status, stderr: messages, .. } = entry.run("faulty");
        let is_silent = !messages.contains("error[") && !messages.contains("warning[");
        assert!(
            status == 0 && is_silent,
            "the corrected example of {code} gives:\n{messages}"
        );
    }
}

#[test]
fn the_examples_in_the_reference_translate_as_shown() {
    let mut count = 0;
    for section in sections(&project("manual/notation.md")) {
        if section.block("eag").is_some() {
            let shown = section.block("output").expect("a grammar has an output");
            let output = section.run("output");
            assert_eq!(output.stderr, "", "{}", section.heading);
            assert_eq!(output.stdout, shown.text, "{}", section.heading);
            count += 1;
        }
    }
    assert!(count > 0);
}
