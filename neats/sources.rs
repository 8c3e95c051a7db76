//! The files of a specification, and places in them.

use std::ops::Range;

use index_vec::IndexVec;
use neats_runtime::{Location, Source, index_types};

index_types! {
    /// A file of a specification. File 0 is the one that the user named, which uses the others.
    FileId;
}

/// A range of bytes in a file of the specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The bytes, as an index into the text of the file.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The names and texts of all files of a specification.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: IndexVec<FileId, Source>,
}

impl Sources {
    /// The span as a diagnostic holds it.
    pub fn locate(&self, span: Span) -> Location {
        self.files[span.file].locate(span.range())
    }

    /// What is written at the span.
    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text()[span.range()]
    }

    /// A file's path from the folder of the first file, or its bare name if it lies elsewhere. So
    /// the result does not depend on where the specification is kept.
    pub fn short_name(&self, file: FileId) -> &str {
        let (main_folder, _) = split_path(self.files[FileId::new(0)].name());
        let path = self.files[file].name();
        match path.strip_prefix(main_folder) {
            Some(relative) if !relative.starts_with('/') => relative,
            _ => split_path(path).1,
        }
    }
}

/// Splits a path after its last separator, into the folder and the file's name.
fn split_path(path: &str) -> (&str, &str) {
    let name_start = path.rfind(['/', '\\']).map_or(0, |separator| separator + 1);
    path.split_at(name_start)
}
