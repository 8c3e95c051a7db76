//! Reads the pages of the manual, and runs their commands.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// A fenced block: the words after the fence, and the text.
pub struct Block {
    pub line: usize,
    pub tags: Vec<String>,
    pub text: String,
}

/// What stands under one heading.
#[derive(Default)]
pub struct Section {
    pub heading: String,
    pub prose: String,
    pub blocks: Vec<Block>,
}

impl Block {
    pub fn has(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }

    /// The value of a tag `KEY=VALUE`.
    pub fn value(&self, key: &str) -> Option<&str> {
        self.tags
            .iter()
            .find_map(|tag| tag.strip_prefix(key)?.strip_prefix('='))
    }

    pub fn write(&self, path: &Path) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, &self.text).unwrap();
    }
}

pub fn sections(page: &Path) -> Vec<Section> {
    let text = fs::read_to_string(page).unwrap();
    let (mut sections, mut lines) = (Vec::new(), text.lines().zip(1..));
    while let Some((line, number)) = lines.next() {
        if line.starts_with('#') {
            sections.push(Section {
                heading: line.trim_start_matches(['#', ' ']).into(),
                ..Section::default()
            });
            continue;
        }
        let section = sections.last_mut().expect("a page starts with a heading");
        if line.starts_with("```") {
            let (fence, tags) = line.split_at(line.len() - line.trim_start_matches('`').len());
            let inside = lines.by_ref().take_while(|(line, _)| *line != fence);
            let text = inside.flat_map(|(line, _)| [line, "\n"]).collect();
            let tags = tags.split_whitespace().map(String::from).collect();
            section.blocks.push(Block { line: number, tags, text });
        } else {
            section.prose.extend([line, "\n"]);
        }
    }
    sections
}

/// A shell in which `neats` is the command under test.
pub fn shell(folder: &Path) -> Command {
    let own = Path::new(env!("CARGO_BIN_EXE_neats"))
        .parent()
        .map(PathBuf::from);
    let others = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(own.into_iter().chain(env::split_paths(&others))).unwrap();
    let mut shell = Command::new("sh");
    shell
        .current_dir(folder)
        .env("PATH", path)
        .env("NEATS", env!("CARGO_MANIFEST_DIR"));
    shell
}
