//! Reads the pages of the manual, and runs their commands.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// A fenced block of code.
pub struct Block {
    /// The line of the opening fence, counted from 1.
    pub line: usize,
    /// The words after the opening fence.
    pub tags: Vec<String>,
    pub text: String,
}

/// What stands under one heading.
#[derive(Default)]
pub struct Section {
    pub heading: String,
    /// The text outside the blocks.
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

    /// Writes the text to a file, and makes its folder if need be.
    pub fn write(&self, path: &Path) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, &self.text).unwrap();
    }
}

/// Splits a page at its headings, whatever their level.
pub fn sections(page: &Path) -> Vec<Section> {
    let text = fs::read_to_string(page).unwrap();
    let mut sections = Vec::new();
    let mut lines = text.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        if line.starts_with('#') {
            let heading = line.trim_start_matches(['#', ' ']).into();
            sections.push(Section { heading, ..Section::default() });
            continue;
        }
        let section = sections.last_mut().expect("a page starts with a heading");
        if line.starts_with("```") {
            let after_fence = line.trim_start_matches('`');
            let fence = line.strip_suffix(after_fence).unwrap();
            let tags = after_fence.split_whitespace().map(String::from).collect();
            let inside = lines.by_ref().take_while(|(line, _)| *line != fence);
            let text = inside.flat_map(|(line, _)| [line, "\n"]).collect();
            section.blocks.push(Block { line: number, tags, text });
        } else {
            section.prose.extend([line, "\n"]);
        }
    }
    sections
}

/// A shell in which `neats` is the command under test.
pub fn shell(folder: &Path) -> Command {
    let executable = Path::new(env!("CARGO_BIN_EXE_neats"));
    let inherited_path = env::var_os("PATH").unwrap_or_default();
    let mut search_path = vec![executable.parent().unwrap().to_owned()];
    search_path.extend(env::split_paths(&inherited_path));

    let mut shell = Command::new("sh");
    shell
        .current_dir(folder)
        .env("PATH", env::join_paths(search_path).unwrap())
        .env("NEATS", env!("CARGO_MANIFEST_DIR"));
    shell
}
