//! Moves a policy to the latest version of the format, and says what that changes. It serves the
//! command line, and is no promise.

mod comparison;

pub use comparison::Change;

use super::charset::unmarked_utf16;
use super::document::{self, Syntax};
use super::text::Text;
use super::{Diagnostic, Loader, Result, Source};
use crate::memory;
use crate::model::Warning;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use std::ops::Range;

/// The version to which a policy is moved.
pub const LATEST: u32 = 3;

/// A policy in the latest version.
pub struct Upgrade {
    /// The version that it had.
    pub from: u32,
    /// Its text.
    pub text: String,
    /// The file, in the encoding that it had.
    pub bytes: Vec<u8>,
    /// Why it would not load. If set, the lists are empty.
    pub problem: Option<Diagnostic>,
    /// What it means that it did not before.
    pub changes: Vec<Change>,
    /// What the version changes for stored cases.
    pub notes: Vec<&'static str>,
    /// Those with which it loads.
    pub warnings: Vec<Warning>,
}

impl Upgrade {
    /// Loads the policy as it is and as it would be. A mistake that both have is an error.
    pub fn new(loader: &Loader) -> Result<Self> {
        Self::make(loader).map_err(|problem| problem.in_source(&loader.source.name))
    }

    fn make(loader: &Loader) -> Result<Self> {
        let (source, old) = (&loader.source, loader.load_from(&loader.source));
        let text = Text::decode(source)?;
        let (from, number) = match find_version(&text, source.bytes.len()) {
            Ok(found) => found,
            // The loader has the better words for a mistake.
            Err(problem) => return Err(old.err().unwrap_or(problem)),
        };
        let latest = LATEST.to_string();
        let written = if from == LATEST { &text.content[number.clone()] } else { &latest };
        let pieces = [&text.content[..number.start], written, &text.content[number.end..]];
        memory::expect(text.content.len() + source.bytes.len())?;
        let (changes, notes, warnings) = Default::default();
        let mut this = Self {
            from,
            text: pieces.concat(),
            bytes: replaced(source, &text, number.clone(), written),
            problem: None,
            changes,
            notes,
            warnings,
        };
        if !(1..LATEST).contains(&from) {
            return Ok(Self { warnings: old?.warnings().to_vec(), ..this });
        }
        let (name, folder) = (source.name.clone(), source.folder.clone());
        let new = match loader.load_from(&Source { name, bytes: (&this.bytes).into(), folder }) {
            Ok(new) => new,
            Err(problem) if old.as_ref().err() == Some(&problem) => return Err(problem),
            Err(problem) => return Ok(Self { problem: Some(problem), ..this }),
        };
        this.warnings = new.warnings().to_vec();
        this.notes = vec![
            "cases will be saved in version 2, which older releases cannot read",
            "turns stored before the upgrade count as recorded, so they are never settled",
        ];
        match old {
            Ok(old) => {
                this.changes = comparison::compare(&old, &new)?;
                this.notes.extend((!old.remembered().is_empty()).then_some(
                    "if recorded turns break a separation in a loop, rework will no longer mend it",
                ));
            }
            // The loader sends here those who use a key of the latest version in an earlier one.
            Err(problem) if problem.kind() == super::DiagnosticKind::Malformed => {
                this.changes.push(Change::not_compared(&problem));
            }
            Err(problem) => return Err(problem),
        }
        Ok(this)
    }
}

/// The version, and where its number stands.
fn find_version(text: &Text, size: usize) -> Result<(u32, Range<usize>)> {
    let syntax = Syntax::of(&text.content)
        .ok_or_else(|| Diagnostic::new("this is not a policy, so it has no version to upgrade"))?;
    syntax.check_size(size)?;
    document::read(text, syntax, |root| {
        let version = root.unchecked_fields()?.require("version")?;
        let start = version.place().offset;
        Ok((version.whole_number()?, start..start + version.written().len()))
    })
}

/// The bytes of a source with one range of its text replaced. Decoding drops only marks at either
/// end, and keeps the length of each line end.
fn replaced(source: &Source, text: &Text, range: Range<usize>, by: &str) -> Vec<u8> {
    let bytes = &*source.bytes;
    let encoding = Encoding::for_bom(bytes).map(|it| it.0).or_else(|| unmarked_utf16(bytes));
    let encode = |part: &str| match encoding {
        Some(it) if it == UTF_16LE => part.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Some(it) if it == UTF_16BE => part.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => part.as_bytes().to_vec(),
    };
    let mark = encode("\u{feff}");
    let marks = mark.len() * bytes.chunks(mark.len()).take_while(|&it| it == mark).count();
    let [start, end] = [range.start, range.end].map(|at| marks + encode(&text.content[..at]).len());
    [&bytes[..start], &encode(by), &bytes[end..]].concat()
}
