//! Where the bytes come from.

use super::{Diagnostic, DiagnosticKind, Result};
use crate::memory;
use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The most bytes in any source. Policies have lower limits of their own.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// The bytes of a file, with the name by which diagnostics cite them.
pub struct Source<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) bytes: Cow<'a, [u8]>,
    /// Where files that this one names are looked for. Without it, none is opened.
    pub(super) folder: Option<PathBuf>,
}

impl<'a> Source<'a> {
    /// Bytes in memory. Loading them never opens a file.
    pub fn from_bytes(name: &'a str, bytes: &'a [u8]) -> Self {
        Self { name: name.into(), bytes: bytes.into(), folder: None }
    }

    /// Reads a stream to its end. Loading the result never opens a file.
    pub fn from_reader(name: &'a str, reader: impl Read) -> Result<Self> {
        let bytes = read_all(reader, 0).map_err(|problem| problem.in_source(name))?;
        Ok(Self { name: name.into(), bytes: bytes.into(), folder: None })
    }

    /// Reads a file. If it is a policy that names a staff list, a model or files to include, loading it
    /// opens those too, relative to this one's folder.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        memory::check_headroom()?;
        let path = path.as_ref();
        let name = path.display().to_string();
        let bytes = read_file(path).map_err(|problem| problem.in_source(&name))?;
        Ok(Self { name: name.into(), bytes: bytes.into(), folder: path.parent().map(Into::into) })
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

pub(super) fn check_size(what: &str, size: u64, limit: usize) -> Result<()> {
    if size <= limit as u64 {
        return Ok(());
    }
    Err(Diagnostic::new(format!("{what} is larger than the limit of {} MiB", limit >> 20))
        .too_large())
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    check_size("the file", size, MAX_FILE_BYTES)?;
    read_all(file, size as usize)
}

fn read_all(mut reader: impl Read, expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // One byte more than expected shows the end without a second allocation.
    let mut room = (expected + 1).max(4096);
    loop {
        memory::allocate(room, || bytes.try_reserve_exact(room))?;
        let got = reader.by_ref().take(room as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        check_size("the file", bytes.len() as u64, MAX_FILE_BYTES)?;
        if got < room {
            return Ok(bytes);
        }
        room = bytes.len().min(MAX_FILE_BYTES + 1 - bytes.len());
    }
}

fn unreadable(error: io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read the file: {error}")).of_kind(DiagnosticKind::Io)
}
