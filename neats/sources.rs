//! The files of a specification.

use index_vec::IndexVec;
use neats_runtime::{Location, Source, index_types};

index_types! {
    /// A file of a specification; 0 is the one that was named.
    FileId;
}

/// A range of bytes in a file of the specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: IndexVec<FileId, Source>,
}

impl Sources {
    pub fn locate(&self, span: Span) -> Location {
        self.files[span.file].locate(span.start as usize..span.end as usize)
    }

    /// A file's path from the folder of the first, or else its name. It is the same wherever they lie.
    pub fn short_name(&self, file: FileId) -> &str {
        let last_part = |path: &str| path.rfind(['/', '\\']).map_or(0, |slash| slash + 1);
        let (first, path) = (self.files[FileId::new(0)].name(), self.files[file].name());
        let inside = path
            .strip_prefix(&first[..last_part(first)])
            .filter(|rest| !rest.starts_with('/'));
        inside.unwrap_or(&path[last_part(path)..])
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text()[span.start as usize..span.end as usize]
    }
}
