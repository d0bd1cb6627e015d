//! The one place where bytes become text. Every reader sees UTF-8 without a byte-order mark, in
//! which each line ends with LF or CRLF.

use super::charset::{Charset, dos_characters, unmarked_utf16};
use super::source::{MAX_FILE_BYTES, check_size};
use super::{Diagnostic, Result, Source, printable};
use crate::memory;
use crate::model::Warning;
use encoding_rs::{DecoderResult, Encoding, UTF_8};
use std::borrow::Cow;
use std::cell::RefCell;

/// For one file. Finding the line of each takes a scan.
const MAX_WARNINGS: usize = 100;

pub(super) struct Text<'a> {
    pub name: &'a str,
    /// As they were read.
    pub bytes: &'a [u8],
    pub content: Cow<'a, str>,
    /// Whether it was read as Windows-1252 for want of any sign of its encoding.
    pub is_guessed: bool,
    /// The first line end that was a lone CR, if others are LF or CRLF.
    pub stray_return: Option<usize>,
    warnings: RefCell<Vec<Warning>>,
}

impl<'a> Text<'a> {
    fn empty(source: &'a Source) -> Self {
        let (content, is_guessed, stray_return, warnings) = Default::default();
        Self {
            name: &source.name,
            bytes: &source.bytes,
            content,
            is_guessed,
            stray_return,
            warnings,
        }
    }

    /// Reads UTF-8 or UTF-16.
    pub fn decode(source: &'a Source) -> Result<Self> {
        Self::decode_as(source, SAVE_AS_UTF8, |_| Charset::Standard(UTF_8))
    }

    /// Also reads a code page: the one `stated`, or else Windows-1252. A guess gives way to any
    /// UTF-8 in the file, or one name could silently become two. The `hint` is for a bad byte.
    pub fn decode_legacy(source: &'a Source, stated: Option<Charset>, hint: &str) -> Result<Self> {
        let is_tail = |byte: u8| byte & 0xc0 == 0x80;
        let starts_sequence = |lead: u8, second, third| {
            (0xc2..=0xf4).contains(&lead) & is_tail(second) & ((lead < 0xe0) | is_tail(third))
        };
        let mut is_guessed = false;
        let text = Self::decode_as(source, hint, |bytes| match stated {
            Some(stated) if str::from_utf8(bytes).is_err() => stated,
            None if !bytes.is_ascii() && !any_three(bytes, starts_sequence) => {
                is_guessed = true;
                Charset::WESTERN
            }
            _ => Charset::Standard(UTF_8),
        })?;
        Ok(Self { is_guessed, ..text })
    }

    /// As much of the first few kilobytes as can be decoded.
    pub fn preview(source: &'a Source) -> Self {
        let mut text = Self::empty(source);
        let start = &source.bytes[..source.bytes.len().min(16 << 10)];
        // The cut may well fall within a character.
        let _ = text.fill(start, "", |_| Charset::Standard(UTF_8));
        text
    }

    fn decode_as(
        source: &'a Source,
        hint: &str,
        unmarked: impl FnOnce(&[u8]) -> Charset,
    ) -> Result<Self> {
        let mut text = Self::empty(source);
        text.fill(&source.bytes, hint, unmarked)
            .map_err(|problem| problem.in_source(&source.name))?;
        Ok(text)
    }

    /// The `hint` is for a bad byte.
    fn fill(
        &mut self,
        bytes: &'a [u8],
        hint: &str,
        unmarked: impl FnOnce(&[u8]) -> Charset,
    ) -> Result<()> {
        memory::check_headroom()?;
        check_size("the file", bytes.len() as u64, MAX_FILE_BYTES)?;
        let (marked, mark_len) = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err(Diagnostic::new("the file is in UTF-32").with_hint(SAVE_AS_UTF8));
            }
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] | [0x1f, 0x8b, ..] => {
                return Err(Diagnostic::new("the file is a workbook or an archive, not text")
                    .with_hint("export a workbook as CSV, and unpack an archive"));
            }
            _ => Encoding::for_bom(bytes).unzip(),
        };
        let shown = marked.or_else(|| unmarked_utf16(bytes));
        let charset = shown.map_or_else(|| unmarked(bytes), Charset::Standard);
        let is_whole = self.transcode(charset, &bytes[mark_len.unwrap_or(0)..])?;
        self.end_lines_with_lf()?;
        if !is_whole {
            let cause = format!("the text is not valid {}", charset.name());
            return Err(self.error(self.content.len(), cause).with_hint(hint));
        }
        self.trim_marks();
        if self.content.ends_with('\0') {
            let hint = "leave a C string's final NUL out of its length; a file may be damaged";
            return Err(self.error(self.content.len() - 1, "the text ends in NUL").with_hint(hint));
        }
        Ok(())
    }

    /// Decodes up to the first bad byte, and tells whether there was none.
    fn transcode(&mut self, charset: Charset, mut bytes: &'a [u8]) -> Result<bool> {
        const WHAT: &str = "the text, as UTF-8,";
        let encoding = match charset {
            Charset::Standard(encoding) => encoding,
            Charset::Dos(_, table) => {
                let size: usize = dos_characters(table, bytes).map(char::len_utf8).sum();
                check_size(WHAT, size as u64, MAX_FILE_BYTES)?;
                memory::reserve_text(self.content.to_mut(), size)?;
                self.content.to_mut().extend(dos_characters(table, bytes));
                return Ok(true);
            }
        };
        if let Some(Ok(content)) = (encoding == UTF_8).then(|| str::from_utf8(bytes)) {
            self.content = content.into();
            return Ok(true);
        }
        if encoding.is_single_byte() {
            // Every byte past ASCII grows, and counting them is far quicker than decoding.
            let growth = |block: &[u8]| block.iter().map(|&byte| u16::from(byte >> 7)).sum::<u16>();
            let growth: u64 = bytes.chunks(BLOCK).map(growth).map(u64::from).sum();
            check_size(WHAT, bytes.len() as u64 + growth, MAX_FILE_BYTES)?;
        }
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let content = self.content.to_mut();
        loop {
            let room = (bytes.len() / 2).min(MAX_FILE_BYTES - content.len());
            memory::reserve_text(content, room + 16)?;
            let (result, read) = decoder.decode_to_string_without_replacement(bytes, content, true);
            bytes = &bytes[read..];
            check_size(WHAT, content.len() as u64, MAX_FILE_BYTES)?;
            if result != DecoderResult::OutputFull {
                return Ok(result == DecoderResult::InputEmpty);
            }
        }
    }

    fn end_lines_with_lf(&mut self) -> Result<()> {
        let bytes = self.content.as_bytes();
        let is_lone = |byte, next| (byte == b'\r') & (next != b'\n');
        if memchr::memchr(b'\r', bytes).is_none() || !any_three(bytes, |a, b, _| is_lone(a, b)) {
            return Ok(());
        }
        if bytes.contains(&b'\n') {
            // CR CR LF comes of converting a file twice, and ends a line for every reader.
            let is_stray = |&at: &usize| !matches!(bytes.get(at + 1), None | Some(b'\r' | b'\n'));
            self.stray_return = memchr::memchr_iter(b'\r', bytes).find(is_stray);
        }
        let mended = |(&byte, &next)| if is_lone(byte, next) { b'\n' } else { byte };
        let mut content = memory::reserved(bytes.len())?;
        content.extend(bytes.iter().zip(&bytes[1..]).map(mended));
        content.extend(bytes.last().zip(Some(&0)).map(mended));
        let content = String::from_utf8(content).map_err(|why| Diagnostic::new(why.to_string()))?;
        self.content = content.into();
        Ok(())
    }

    /// Drops a second byte-order mark, and the Ctrl-Z with which DOS tools end a file.
    fn trim_marks(&mut self) {
        let start = self.content.len() - self.content.trim_start_matches('\u{feff}').len();
        let end = start + self.content[start..].trim_end_matches('\u{1a}').len();
        self.stray_return = self.stray_return.map(|offset| offset.saturating_sub(start));
        match &mut self.content {
            Cow::Borrowed(content) => *content = &content[start..end],
            Cow::Owned(content) => {
                content.truncate(end);
                content.drain(..start);
            }
        }
    }

    /// The offset of a slice of the content.
    pub fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr().saturating_sub(self.content.as_ptr().addr())
    }

    pub fn line_at(&self, offset: usize) -> u32 {
        let before = &self.content.as_bytes()[..offset.min(self.content.len())];
        memchr::memchr_iter(b'\n', before).count() as u32 + 1
    }

    /// Places a problem at a byte offset.
    #[cold]
    pub fn locate(&self, offset: usize, problem: Diagnostic) -> Diagnostic {
        problem.in_source(self.name).at(self.line_at(offset), self.column_at(offset))
    }

    fn column_at(&self, offset: usize) -> u32 {
        let before = &self.content.as_bytes()[..offset.min(self.content.len())];
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
        let starts_character = |byte: &&u8| !(0x80..0xc0).contains(*byte);
        before[line_start..].iter().filter(starts_character).count() as u32 + 1
    }

    /// The warnings about this text, in the order of their places.
    pub fn take_warnings(&self) -> Vec<Warning> {
        let mut warnings = self.warnings.take();
        warnings.sort_by_key(|warning| (warning.line, warning.column));
        warnings
    }

    #[cold]
    pub fn error(&self, offset: usize, cause: impl AsRef<str>) -> Diagnostic {
        self.locate(offset, Diagnostic::new(cause))
    }
}

/// Scans run over this many bytes without a branch, so that they compile to vector code.
const BLOCK: usize = 4096;

/// Whether some byte and the two after it pass the test. Past the end, bytes read as 0.
fn any_three(bytes: &[u8], test: impl Fn(u8, u8, u8) -> bool) -> bool {
    let blocks = |skip| bytes.get(skip..).unwrap_or_default().chunks(BLOCK);
    let at = |place: usize| bytes.get(place).copied().unwrap_or(0);
    blocks(0).zip(blocks(1)).zip(blocks(2)).any(|((first, second), third)| {
        let threes = first.iter().zip(second).zip(third);
        threes.fold(false, |found, ((&a, &b), &c)| found | test(a, b, c))
    }) || (bytes.len().saturating_sub(2)..bytes.len()).any(|n| test(at(n), at(n + 1), 0))
}

/// A byte offset in a text, kept in case an error or a warning must point at it.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub text: &'a Text<'a>,
    pub offset: usize,
}

impl Place<'_> {
    pub fn locate(self, problem: impl Into<Diagnostic>) -> Diagnostic {
        self.text.locate(self.offset, problem.into())
    }

    pub fn error(self, cause: impl AsRef<str>) -> Diagnostic {
        self.text.error(self.offset, cause)
    }

    /// Adds a warning to those of the load. Warn once for a doubt that many rows share.
    #[cold]
    pub fn warn(self, message: impl AsRef<str>, hint: impl AsRef<str>) {
        let mut warnings = self.text.warnings.borrow_mut();
        let (message, hint) = match warnings.len() {
            ..MAX_WARNINGS => (message.as_ref(), hint.as_ref()),
            MAX_WARNINGS => ("further warnings are left out", "settle the others to see them"),
            _ => return,
        };
        let [source_name, message, hint] =
            [self.text.name, message, hint].map(|text| printable(text).into_owned());
        let (line, column) = (self.text.line_at(self.offset), self.text.column_at(self.offset));
        warnings.push(Warning { source_name, line, column, message, hint });
    }

    /// "policy.toml:12".
    pub fn cited(self) -> String {
        format!("{}:{}", self.text.name, self.text.line_at(self.offset))
    }

    /// This place as a message about `other` would cite it: "line 3 of staff.csv".
    pub fn seen_from(self, other: Place) -> String {
        let line = self.text.line_at(self.offset);
        match std::ptr::eq(self.text, other.text) {
            true => format!("line {line}"),
            false => format!("line {line} of {}", self.text.name),
        }
    }
}

const SAVE_AS_UTF8: &str = "save the file as UTF-8";
