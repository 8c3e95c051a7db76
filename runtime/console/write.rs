//! Writing a result to standard output or to a file, which is replaced whole or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::named_file;
use crate::diagnostics::decode::reason;
use crate::{Code, Diagnostic, Errors};

/// How many symbolic links in a row are followed. Linux gives up after as many.
const MAX_LINKS: usize = 40;

const BUFFER_BYTES: usize = 1 << 16;

/// Writes a result to a file, or to standard output if the path is missing or `-`.
///
/// It is no error if the reader of a pipe has gone away, as `head` does.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Errors> {
    write_pieces(path, &[bytes])
}

/// Does what [`write()`] does, for a result that lies in several pieces.
pub(crate) fn write_pieces(path: Option<&Path>, pieces: &[&[u8]]) -> Result<(), Errors> {
    let file = named_file(path);
    let written = match file {
        Some(path) => write_to_file(path, pieces),
        None => write_to_stream(io::stdout().lock(), pieces),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let name = match file {
                Some(path) => format!("`{}`", path.display()),
                None => "standard output".to_owned(),
            };
            let message = format!("cannot write {name}: {}", reason(&error));
            Err(Diagnostic::new(Code::CannotWrite, message).into())
        }
        _ => Ok(()),
    }
}

fn write_to_stream(stream: impl Write, pieces: &[&[u8]]) -> io::Result<()> {
    let mut stream = BufWriter::with_capacity(BUFFER_BYTES, stream);
    for piece in pieces {
        stream.write_all(piece)?;
    }
    stream.flush()
}

/// Replaces a regular file, through any links, by renaming a finished temporary file over it. The
/// file keeps its owner and its permissions. Anything else, such as a device or a pipe, is appended
/// to.
fn write_to_file(path: &Path, pieces: &[&[u8]]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let target = follow_links(path);

    let is_special = existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file());
    if is_special || names_open_stream(&target) {
        return write_to_stream(OpenOptions::new().append(true).open(path)?, pieces);
    }
    if existing.is_some() {
        // Renaming would get round the file's own write protection, so that is tested first.
        OpenOptions::new().write(true).open(&target)?;
    }

    let mut temporary = temporary_beside(&target)?;
    if let Some(existing) = existing {
        // This comes first, so that the text of a private file is never open to others.
        copy_access_rights(&existing, temporary.as_file())?;
    }
    write_to_stream(temporary.as_file_mut(), pieces)?;
    temporary.persist(&target)?;
    Ok(())
}

/// Gives a file the owner, the group and the permissions of the one that it replaces. The setuid
/// and setgid bits are dropped, for they were granted to other contents.
#[cfg(unix)]
fn copy_access_rights(old: &Metadata, new: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    // Only root may give a file away. Anyone else can at most keep its group.
    if fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
        let _ = fchown(new, None, Some(old.gid()));
    }
    new.set_permissions(fs::Permissions::from_mode(old.mode() & 0o777))
}

#[cfg(not(unix))]
fn copy_access_rights(old: &Metadata, new: &File) -> io::Result<()> {
    new.set_permissions(old.permissions())
}

/// Where a chain of symbolic links ends. Unlike `fs::canonicalize`, this also works if the last
/// link leads to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if names_open_stream(&path) {
            break;
        }
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    path
}

/// Whether a path is one of the system's names for a stream that is open already. Such a name may
/// be a link to a regular file, which must not be replaced.
fn names_open_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|prefix| path.starts_with(prefix))
}

/// A new temporary file in the folder of `target`.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let created = tempfile::Builder::new()
        .prefix(".neats-")
        .make_in(folder, |path| File::create_new(path));

    // The error must not name the temporary file, whose name differs from run to run.
    created.map_err(|error| match fs::metadata(folder) {
        Err(folder_error) => folder_error,
        Ok(_) => error.kind().into(),
    })
}
