//! From the bytes of a file, as people save them, to a [`Source`].
//!
//! UTF-8 and UTF-16 are read as such. Any other text is read as Windows-1252 with a warning, and a
//! file that is not text is refused.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::str::Utf8Error;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::source::MAX_BYTES;
use crate::{Code, Diagnostic, Source};

/// How many bytes are read before the first look at whether a stream is text.
const PREVIEW_BYTES: u64 = 4096;

/// How many pairs of bytes are looked at to recognise UTF-16 that has no byte-order mark.
const PREVIEW_PAIRS: usize = 512;

/// Editors of DOS, in which many old programs were saved, end a file with this byte.
const CTRL_Z: u8 = 0x1a;

/// A source, perhaps with a warning about its encoding, or the reason why there is none.
pub type Decoded = Result<(Source, Option<Diagnostic>), Box<Diagnostic>>;

impl Source {
    /// Reads a file in UTF-8 or UTF-16. Anything else is read as Windows-1252, with a warning.
    pub fn read(path: impl AsRef<Path>) -> Result<(Self, Option<Diagnostic>), Box<Diagnostic>> {
        read_file(path.as_ref(), MAX_BYTES)
    }
}

/// Reads a file of at most `max_bytes`.
pub fn read_file(path: &Path, max_bytes: usize) -> Decoded {
    let name = path.display().to_string();
    if path.is_dir() {
        let message = format!("`{name}` is a folder, not a file");
        return Err(Diagnostic::new(Code::CannotRead, message).into());
    }

    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > max_bytes as u64 {
        return Err(too_large(&name, max_bytes));
    }
    read(&name, file, size as usize, max_bytes)
}

/// Reads a stream of at most `max_bytes`. `expected_bytes` is only a guess at its size.
pub fn read(name: &str, stream: impl Read, expected_bytes: usize, max_bytes: usize) -> Decoded {
    let failed = |error: io::Error| unreadable(name, &error);
    let mut bytes = Vec::with_capacity(expected_bytes + 1);
    let mut stream = stream.take(max_bytes as u64 + 1);

    // A look at the start saves reading a gigabyte from an endless device such as `/dev/zero`.
    let mut preview = stream.by_ref().take(PREVIEW_BYTES);
    preview.read_to_end(&mut bytes).map_err(failed)?;
    if detect_utf16(&bytes).is_none() && bytes.contains(&0) {
        return Err(not_text(name));
    }

    stream.read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() > max_bytes {
        return Err(too_large(name, max_bytes));
    }
    decode(name, bytes)
}

fn decode(name: &str, mut bytes: Vec<u8>) -> Decoded {
    if let Some(encoding) = detect_utf16(&bytes) {
        let (text, is_damaged) = encoding.decode_with_bom_removal(&bytes);
        if is_damaged || text.contains('\0') {
            return Err(not_text(name));
        }
        return Ok((Source::new(name, text), None));
    }

    bytes.pop_if(|last| *last == CTRL_Z);
    match String::from_utf8(bytes) {
        Ok(text) => Ok((Source::new(name, text), None)),
        Err(error) => decode_windows_1252(name, error.as_bytes(), error.utf8_error()),
    }
}

/// Decodes bytes that are not UTF-8, with a warning that points at the place where `error` says so.
fn decode_windows_1252(name: &str, bytes: &[u8], error: Utf8Error) -> Decoded {
    let mark_length = Encoding::for_bom(bytes).map_or(0, |(_, length)| length);
    let content = &bytes[mark_length..];
    let has_control_bytes = content.iter().any(|byte| matches!(byte, 0..=8 | 14..=25));
    if has_control_bytes {
        return Err(not_text(name));
    }

    let to_source = |bytes| {
        let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
        Source::new(name, text)
    };
    let source = to_source(content);

    // Decoding changes offsets, so the place is found by decoding what stands before it.
    let valid_prefix = to_source(&bytes[mark_length..error.valid_up_to()]);
    let offset = valid_prefix.text().len();
    let location = source.locate(offset..offset + 1);

    let message = format!("`{name}` is not UTF-8, and is read as Windows-1252");
    let warning = Diagnostic::new(Code::NotUtf8, message)
        .label(location, "the first character that is not UTF-8")
        .help("save the file as UTF-8");
    Ok((source, Some(warning)))
}

/// The kind of UTF-16 that the bytes are in, if any. Without a byte-order mark, UTF-16 shows in the
/// zero halves of its mostly ASCII characters.
fn detect_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) if encoding == UTF_8 => None,
        Some((encoding, _)) => Some(encoding),
        None if is_mostly_latin(bytes, u16::from_le_bytes) => Some(UTF_16LE),
        None if is_mostly_latin(bytes, u16::from_be_bytes) => Some(UTF_16BE),
        None => None,
    }
}

/// Whether most of the first pairs of bytes, read as code units, are white space or other
/// characters from 32 to 255.
fn is_mostly_latin(bytes: &[u8], code_unit: fn([u8; 2]) -> u16) -> bool {
    let pairs = bytes.chunks_exact(2).take(PREVIEW_PAIRS);
    let total = pairs.len();
    let latin = pairs.filter(|pair| matches!(code_unit([pair[0], pair[1]]), 9..=13 | 32..=255));
    2 * latin.count() > total
}

/// The system's reason for an error, in lower case and without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let end = text.find(" (os error").unwrap_or(text.len());
    text[..end].to_lowercase()
}

/// The error for a file or folder that cannot be read.
pub fn unreadable(name: &str, error: &io::Error) -> Box<Diagnostic> {
    let message = format!("cannot read `{name}`: {}", reason(error));
    Diagnostic::new(Code::CannotRead, message).into()
}

fn not_text(name: &str) -> Box<Diagnostic> {
    let message = format!("`{name}` is a binary file, not text");
    Diagnostic::new(Code::BinaryFile, message).into()
}

/// The error for a file that has more than `max_bytes`.
pub(crate) fn too_large(name: &str, max_bytes: usize) -> Box<Diagnostic> {
    let mebibytes = max_bytes >> 20;
    let message = format!("`{name}` is larger than the limit of {mebibytes} MiB");
    Diagnostic::new(Code::FileTooLarge, message).into()
}
