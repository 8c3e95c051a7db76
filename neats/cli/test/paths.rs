//! Paths in the short form in which `neats test` shows them.

use std::path::{Component, Path, PathBuf};

/// The folder that holds a file. For a bare name it is `.`.
pub fn folder_of(file: &Path) -> PathBuf {
    tidy(file.parent().unwrap_or(file))
}

/// The path without `./` and `folder/..`, unless a link would make that another file.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() && !tidied.is_symlink() => {
                tidied.pop();
            }
            _ => tidied.push(component),
        }
    }
    if tidied.as_os_str().is_empty() {
        tidied.push(".");
    }
    tidied
}
