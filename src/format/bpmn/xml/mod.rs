//! From bytes to elements. A document type is refused, so no entity is defined and nothing opened.

#[cfg(not(feature = "bpmn"))]
use super::element::Element;
use crate::format::charset::Charset;
use crate::format::source::check_size;
use crate::format::text::{Place, Text};
use crate::format::{Result, Source};

const MAX_MODEL_BYTES: usize = 16 << 20;

pub(in crate::format) fn decode<'a>(source: &'a Source) -> Result<Text<'a>> {
    check_size("the model", source.bytes.len() as u64, MAX_MODEL_BYTES)
        .map_err(|problem| problem.in_source(&source.name))?;
    const HINT: &str = "save the model as UTF-8";
    let text = Text::decode_legacy(source, declared_charset(&source.bytes), HINT)?;
    if text.is_guessed {
        let offset = text.content.bytes().position(|byte| !byte.is_ascii()).unwrap_or(0);
        Place { text: &text, offset }
            .warn("the model is not in UTF-8, so it is read as Windows-1252", HINT);
    }
    Ok(text)
}

/// Unicode shows in the bytes themselves, and is often declared falsely.
fn declared_charset(bytes: &[u8]) -> Option<Charset> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let (declaration, _) = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Charset::named(label).filter(|charset| !charset.name().starts_with("UTF"))
}

#[cfg(not(feature = "bpmn"))]
pub(in crate::format) fn parse<'a>(text: &'a Text<'a>) -> Result<Element<'a>> {
    Err(text.error(0, "this library reads no models: it was built without the `bpmn` feature"))
}

#[cfg(feature = "bpmn")]
pub(in crate::format) use reader::parse;

#[cfg(feature = "bpmn")]
mod reader;
