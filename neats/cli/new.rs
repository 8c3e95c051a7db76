//! `neats new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use neats_runtime::console;
use neats_runtime::diagnostics::decode::reason;
use neats_runtime::diagnostics::wording::count;
use neats_runtime::{Code, Diagnostic, Errors};

/// The files of a folder, by their paths in it.
type Files = &'static [(&'static str, &'static [u8])];

// The build script embeds `neats/starter`, and each folder of `languages`.
const STARTER: Files = include!(concat!(env!("OUT_DIR"), "/starter.rs"));
const LANGUAGES: &[(&str, Files)] = include!(concat!(env!("OUT_DIR"), "/languages.rs"));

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
        let language = LANGUAGES
            .iter()
            .find(|(name, _)| Some(*name) == self.from.as_deref());
        let (files, name) = (
            language.map_or(STARTER, |(_, files)| files),
            self.folder.display().to_string(),
        );
        if self.is_taken() {
            return Err(Diagnostic::new(
                Code::FolderTaken,
                format!("`{name}` exists, and is not an empty folder"),
            )
            .help("name a new folder; `neats new` never overwrites")
            .into());
        }
        let mut made = Vec::new();
        if let Err(error) = self.write(files, &mut made) {
            for path in made.iter().rev() {
                let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
            }
            return Err(Diagnostic::new(
                Code::CannotWrite,
                format!("cannot write `{name}`: {}", reason(&error)),
            )
            .into());
        }
        let word = shlex::try_quote(&name).unwrap_or_default();
        let files = count(files.len(), "file");
        let said = format!(
            "Wrote {files} in `{name}`. Read its README.md, and try `neats test {word}`.\n"
        );
        console::write(None, said.as_bytes())?;
        Ok(ExitCode::SUCCESS)
    }

    fn is_taken(&self) -> bool {
        match fs::read_dir(&self.folder) {
            Ok(entries) => entries
                .flatten()
                .any(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")),
            Err(_) => self.folder.symlink_metadata().is_ok(),
        }
    }

    /// Notes each file and folder that it makes, so that a failure can leave nothing behind.
    fn write(&self, files: Files, made: &mut Vec<PathBuf>) -> io::Result<()> {
        for (name, bytes) in files {
            let path = self.folder.join(name);
            let folders: Vec<_> = path
                .ancestors()
                .skip(1)
                .filter(|folder| *folder != Path::new(""))
                .collect();
            for folder in folders.into_iter().rev().filter(|folder| !folder.is_dir()) {
                fs::create_dir(folder)?;
                made.push(folder.to_owned());
            }
            let mut file = File::create_new(&path)?;
            made.push(path);
            match self.from.as_ref().filter(|_| name.ends_with(".md")) {
                // The commands of a language's README then run from the new folder.
                Some(language) => {
                    let (text, home) = (
                        String::from_utf8_lossy(bytes),
                        format!("languages/{language}"),
                    );
                    file.write_all(
                        text.replace(&format!("{home}/"), "")
                            .replace(&home, ".")
                            .as_bytes(),
                    )?;
                }
                None => file.write_all(bytes)?,
            }
        }
        Ok(())
    }
}
