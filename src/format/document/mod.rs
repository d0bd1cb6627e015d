//! One view of a TOML or JSON document, in which every value knows its place. The policy reader
//! is written once against it, so both syntaxes have the same meaning and the same errors.

mod json;
mod node;
mod syntax;
mod toml;

pub(super) use node::{Document, Entry, Fields, Node, is_same_key, read, read_data};
use syntax::USE_CSV;
pub(super) use syntax::{MAX_TOML_BYTES, Name, Shape, Syntax};
