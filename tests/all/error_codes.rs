//! Runs the examples in the manual's pages of errors and in its reference of the notation.
//!
//! After a change to a message or a new entry, `INSTA_UPDATE=always cargo test error_codes` writes the snapshots.

use std::collections::BTreeSet;
use std::fs;

use neats::{Loader, Source, Value};
use neats_runtime::Code;

use crate::markdown::{Section, sections, shell};
use crate::support::{Ran, files, neats, project, run};

impl Section {
    fn code(&self) -> Option<&str> {
        self.heading
            .split_once(':')
            .map(|(code, _)| code)
            .filter(|code| is_code(code))
    }

    /// Runs the blocks that do not have the tag `without`, in a folder of their own.
    fn run(&self, without: &str) -> Ran {
        if let Some(grammar) = self.blocks.iter().find(|block| block.has("hosted")) {
            let input = self
                .blocks
                .iter()
                .find(|block| block.has("text") && !block.has(without));
            return run_hosted(&grammar.text, &input.unwrap().text);
        }
        let folder = tempfile::tempdir().unwrap();
        let mut command = neats();
        let mut arguments = vec!["check", "g.eag"];
        for block in self.blocks.iter().filter(|block| !block.has(without)) {
            let name = match block.value("file") {
                Some(name) => name,
                None if block.has("eag") => "g.eag",
                None if block.has("text") => {
                    arguments = vec!["run", "g.eag", "input"];
                    "input"
                }
                None if block.has("sh") => "example.sh",
                None => continue,
            };
            block.write(&folder.path().join(name));
        }
        if folder.path().join("example.sh").exists() {
            (command, arguments) = (shell(folder.path()), vec!["example.sh"]);
        }
        run(
            command
                .args(arguments)
                .current_dir(folder.path())
                .env("NO_COLOR", "1"),
            "",
        )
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
        let named = |code: &&Code| text.contains(&format!("Code::{code:?}"));
        raised.extend(
            Code::ALL
                .iter()
                .filter(named)
                .map(|code| code.as_str().to_owned()),
        );
    }
    assert_eq!(raised.len(), Code::ALL.len(), "some code is never raised");
    let mut explained = BTreeSet::new();
    for code in entries().iter().filter_map(Section::code) {
        assert!(explained.insert(code.to_owned()), "{code} has two entries");
    }
    let odd: Vec<_> = raised.symmetric_difference(&explained).collect();
    assert!(
        odd.is_empty(),
        "only in the source, or only in manual/errors: {odd:?}"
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
        assert!(
            entry.blocks.iter().any(|block| block.has("faulty")),
            "{code} has no faulty example"
        );
        let output = entry.run("corrected");
        let messages = output.stderr;
        assert!(
            messages.contains(&format!("[{code}]")),
            "the example of {code} gives:\n{messages}"
        );
        assert_eq!(
            output.status == 0,
            !messages.contains("error["),
            "the exit status for {code}"
        );
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(code, messages);
        });
    }
}

#[test]
fn each_corrected_example_raises_nothing() {
    for entry in entries() {
        let code = entry.code().unwrap();
        assert!(
            entry.blocks.iter().any(|block| block.has("corrected")),
            "{code} has no corrected example"
        );
        let output = entry.run("faulty");
        let messages = output.stderr;
        let is_silent = !messages.contains("error[") && !messages.contains("warning[");
        assert!(
            output.status == 0 && is_silent,
            "the corrected example of {code} gives:\n{messages}"
        );
    }
}

#[test]
fn the_examples_in_the_reference_translate_as_shown() {
    let mut count = 0;
    for section in sections(&project("manual/notation.md")) {
        if section.blocks.iter().any(|block| block.has("eag")) {
            let shown = section
                .blocks
                .iter()
                .find(|block| block.has("output"))
                .expect("a grammar has an output");
            let output = section.run("output");
            assert_eq!(output.stderr, "", "{}", section.heading);
            assert_eq!(output.stdout, shown.text, "{}", section.heading);
            count += 1;
        }
    }
    assert!(count > 0);
}
