//! `--help`, the completions, and the manual's page about the command line.

use std::fs;
use std::process::Command;

use crate::support::{neats, project, run};

fn help(command: &[&str]) -> String {
    run(neats().args(command).arg("--help"), "").success()
}

/// The subcommands that `neats --help` lists, except `help` itself.
fn commands() -> Vec<String> {
    let help = help(&[]);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<_> = listed
        .map_while(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .map(String::from)
        .collect();
    assert!(names.contains(&"run".into()), "{help}");
    names
}

/// The long options that a text mentions.
fn options(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '-')
        .filter(|word| word.starts_with("--") && word.len() > 2)
        .collect()
}

#[test]
fn every_command_has_examples_that_name_real_files_and_options() {
    for command in commands() {
        let help = help(&[&command]);
        let Some((description, examples)) = help.split_once("\nExample") else {
            panic!("{command} has no example");
        };
        let known_options = options(description);
        let own_examples: Vec<_> = examples
            .lines()
            .filter(|line| line.contains(&format!("neats {command} ")))
            .collect();
        assert!(!own_examples.is_empty(), "{help}");

        for line in own_examples {
            for option in options(line) {
                assert!(known_options.contains(&option), "{line}");
            }
            for word in line.split_whitespace() {
                if word.starts_with("languages/") {
                    assert!(project(word).exists(), "{line}");
                }
            }
        }
    }
}

#[test]
fn the_manual_has_every_command_and_option() {
    let page = fs::read_to_string(project("manual/command-line.md")).unwrap();
    let documented = options(&page);
    for command in commands() {
        assert!(page.contains(&format!("`neats {command} ")), "{command}");
        for option in options(&help(&[&command])) {
            assert!(documented.contains(&option), "{command} {option}");
        }
    }
}

#[test]
fn each_shell_is_offered_the_commands_and_languages() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = run(neats().args(["completions", shell]), "").success();
        assert!(script.contains("junit"), "{shell}");
        assert!(!script.contains("worker"), "{shell}");
    }
}

#[test]
#[ignore = "needs bash"]
fn bash_completes_words() {
    let script = run(neats().args(["completions", "bash"]), "").success();
    for (typed, offered) in [
        ("te", "test"),
        ("test --upd", "--update"),
        ("new x --from bin", "binary"),
    ] {
        let ask = format!(
            r#"COMP_WORDS=(neats {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
               _neats neats "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}""#
        );
        let answer = run(&mut Command::new("bash"), format!("{script}\n{ask}")).success();
        assert_eq!(answer.trim(), offered);
    }
}
