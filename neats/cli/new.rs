//! `neats new`, which fills a folder with the starter project or with one of the languages.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use neats_runtime::console;
use neats_runtime::diagnostics::decode::reason;
use neats_runtime::diagnostics::wording::count;
use neats_runtime::{Code, Diagnostic, Errors};

use super::is_hidden;

/// The files of a folder, each as its path in the folder and its bytes.
type EmbeddedFiles = &'static [(&'static str, &'static [u8])];

// The build script embeds `neats/starter`, and each folder of `languages`.
const STARTER: EmbeddedFiles = include!(concat!(env!("OUT_DIR"), "/starter.rs"));
const LANGUAGES: &[(&str, EmbeddedFiles)] = include!(concat!(env!("OUT_DIR"), "/languages.rs"));

/// Start a project: a working language, its samples and a README
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  neats new demo && neats test demo
  neats new my-pascal --from pascal")]
pub struct New {
    /// The folder to make; if it exists, it may hold only hidden files such as .git
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Copy one of the languages that come with NEATS
    #[arg(long, value_name = "LANGUAGE")]
    #[arg(value_parser = PossibleValuesParser::new(LANGUAGES.iter().map(|(name, _)| name)))]
    from: Option<String>,
}

impl New {
    pub fn execute(self) -> Result<ExitCode, Errors> {
        let folder = self.folder.display().to_string();
        if self.folder_is_taken() {
            let message = format!("`{folder}` exists, and is not an empty folder");
            let error = Diagnostic::new(Code::FolderTaken, message)
                .help("name a new folder; `neats new` never overwrites");
            return Err(error.into());
        }

        let files = self.files();
        let mut created = Vec::new();
        if let Err(error) = self.write(files, &mut created) {
            remove_all(&created);
            let message = format!("cannot write `{folder}`: {}", reason(&error));
            return Err(Diagnostic::new(Code::CannotWrite, message).into());
        }

        let written = count(files.len(), "file");
        let quoted = shlex::try_quote(&folder).unwrap_or_default();
        let summary = format!(
            "Wrote {written} in `{folder}`. Read its README.md, and try `neats test {quoted}`.\n"
        );
        console::write(None, summary.as_bytes())?;
        Ok(ExitCode::SUCCESS)
    }

    /// The files of the language that `--from` names, or else those of the starter project.
    fn files(&self) -> EmbeddedFiles {
        LANGUAGES
            .iter()
            .find(|(name, _)| self.from.as_deref() == Some(name))
            .map_or(STARTER, |(_, files)| files)
    }

    /// Whether the path leads to anything but a folder that has only hidden files.
    fn folder_is_taken(&self) -> bool {
        match fs::read_dir(&self.folder) {
            Ok(entries) => entries
                .flatten()
                .any(|entry| !is_hidden(&entry.file_name())),
            Err(_) => self.folder.symlink_metadata().is_ok(),
        }
    }

    /// Writes the files. Each file and folder that it makes is added to `created`, so that all can
    /// be removed after a failure.
    fn write(&self, files: EmbeddedFiles, created: &mut Vec<PathBuf>) -> io::Result<()> {
        for (name, bytes) in files {
            let path = self.folder.join(name);
            create_folders_for(&path, created)?;
            let mut file = File::create_new(&path)?;
            created.push(path);

            if let Some(language) = &self.from
                && name.ends_with(".md")
            {
                let page = relocate(&String::from_utf8_lossy(bytes), language);
                file.write_all(page.as_bytes())?;
            } else {
                file.write_all(bytes)?;
            }
        }
        Ok(())
    }
}

/// Makes the folders above a file that are missing, and adds each to `created`.
fn create_folders_for(file: &Path, created: &mut Vec<PathBuf>) -> io::Result<()> {
    let folders: Vec<&Path> = file.ancestors().skip(1).collect();
    for folder in folders.into_iter().rev() {
        if !folder.as_os_str().is_empty() && !folder.is_dir() {
            fs::create_dir(folder)?;
            created.push(folder.to_owned());
        }
    }
    Ok(())
}

/// Removes files and folders, starting with the one that was made last.
fn remove_all(created: &[PathBuf]) {
    for path in created.iter().rev() {
        // The error that led here is the one to report.
        let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
    }
}

/// Rewrites the paths in a language's README, so that its commands run from the new folder.
fn relocate(page: &str, language: &str) -> String {
    let home = format!("languages/{language}");
    page.replace(&format!("{home}/"), "").replace(&home, ".")
}
