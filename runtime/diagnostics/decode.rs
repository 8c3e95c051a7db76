//! From the bytes of a file, as people save them, to a [`Source`].

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::source::MAX_BYTES;
use crate::{Code, Diagnostic, Source};

/// A source with a warning about its encoding, or why there is none.
pub type Decoded = Result<(Source, Option<Diagnostic>), Box<Diagnostic>>;

impl Source {
    /// Reads a file in UTF-8 or UTF-16. Anything else is read as Windows-1252, with a warning.
    pub fn read(path: impl AsRef<Path>) -> Result<(Self, Option<Diagnostic>), Box<Diagnostic>> {
        read_file(path.as_ref(), MAX_BYTES)
    }
}

/// Reads a file of at most `most` bytes.
pub fn read_file(path: &Path, most: usize) -> Decoded {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Diagnostic::new(
            Code::CannotRead,
            format!("`{name}` is a folder, not a file"),
        )
        .into());
    }
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > most as u64 {
        return Err(too_large(&name, most));
    }
    read(&name, file, size as usize, most)
}

/// Reads a stream of at most `most` bytes, and probably of `expected`.
pub fn read(name: &str, stream: impl Read, expected: usize, most: usize) -> Decoded {
    let mut bytes = Vec::with_capacity(expected + 1);
    let mut stream = stream.take(most as u64 + 1);
    // A look at the start spares reading a gigabyte of an endless device.
    (&mut stream)
        .take(4096)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    if utf16(&bytes).is_none() && bytes.contains(&0) {
        return Err(binary(name));
    }
    stream
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    if bytes.len() > most {
        return Err(too_large(name, most));
    }
    decode(name, bytes)
}

fn decode(name: &str, mut bytes: Vec<u8>) -> Decoded {
    if let Some(encoding) = utf16(&bytes) {
        let (text, damaged) = encoding.decode_with_bom_removal(&bytes);
        return if damaged || text.contains('\0') {
            Err(binary(name))
        } else {
            Ok((Source::new(name, text), None))
        };
    }
    // Editors of DOS, in which many old programs were saved, end a file with Ctrl-Z.
    bytes.pop_if(|last| *last == 0x1a);
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok((Source::new(name, text), None)),
        Err(error) => error,
    };
    let mark = Encoding::for_bom(error.as_bytes()).map_or(0, |(_, length)| length);
    let bytes = &error.as_bytes()[mark..];
    if bytes.iter().any(|byte| matches!(byte, 0..=8 | 14..=25)) {
        return Err(binary(name));
    }
    let legacy = |bytes| Source::new(name, WINDOWS_1252.decode_without_bom_handling(bytes).0);
    let source = legacy(bytes);
    let first = legacy(&bytes[..error.utf8_error().valid_up_to() - mark])
        .text()
        .len();
    let warning = Diagnostic::new(
        Code::NotUtf8,
        format!("`{name}` is not UTF-8, and is read as Windows-1252"),
    )
    .label(
        source.locate(first..first + 1),
        "the first character that is not UTF-8",
    )
    .help("save the file as UTF-8");
    Ok((source, Some(warning)))
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its mostly ASCII characters.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let pairs = || bytes.chunks_exact(2).take(512);
    let mostly = |zero: usize| {
        let ascii = pairs()
            .filter(|pair| pair[zero] == 0 && matches!(pair[1 - zero], 9..=13 | 32..))
            .count();
        2 * ascii > pairs().count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(zero, _)| mostly(*zero))
        .map(|(_, encoding)| encoding)
}

/// The system's reason, without its error number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error")
        .next()
        .unwrap_or(&text)
        .to_lowercase()
}

/// The error for a file or folder that cannot be read.
pub fn unreadable(name: &str, error: &io::Error) -> Box<Diagnostic> {
    Diagnostic::new(
        Code::CannotRead,
        format!("cannot read `{name}`: {}", reason(error)),
    )
    .into()
}

fn binary(name: &str) -> Box<Diagnostic> {
    Diagnostic::new(
        Code::BinaryFile,
        format!("`{name}` is a binary file, not text"),
    )
    .into()
}

pub(crate) fn too_large(name: &str, most: usize) -> Box<Diagnostic> {
    Diagnostic::new(
        Code::FileTooLarge,
        format!("`{name}` is larger than the limit of {} MiB", most >> 20),
    )
    .into()
}
