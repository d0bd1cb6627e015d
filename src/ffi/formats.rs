//! The readers and writers that C can reach, or their refusal in a build without them.

use super::boundary::Outcome;
use super::status::*;
use crate::{Case, Schema, SchemaBuilder};

#[cfg(not(feature = "formats"))]
pub(super) use absent::*;
#[cfg(feature = "formats")]
pub(super) use present::*;

/// The outcome of a call that needs the feature.
macro_rules! with_formats {
    ($outcome:expr) => {{
        #[cfg(feature = "formats")]
        let outcome = $outcome;
        #[cfg(not(feature = "formats"))]
        let outcome = $crate::ffi::formats::refuse();
        outcome
    }};
}
pub(super) use with_formats;

#[cfg(feature = "formats")]
mod present {
    use super::*;
    use crate::format::{self, Diagnostic, DiagnosticKind, Loader, Source};

    pub fn read_policy(
        name: &str,
        data: &[u8],
        staff: Option<&[u8]>,
        model: Option<&[u8]>,
    ) -> Outcome<SchemaBuilder> {
        let mut loader = Loader::new(Source::from_bytes(name, data));
        if let Some(staff) = staff {
            loader = loader.staff(Source::from_bytes("staff list", staff));
        }
        if let Some(model) = model {
            loader = loader.process(Source::from_bytes("model", model));
        }
        loader.load_builder().map_err(Failure::from)
    }

    pub fn open_policy(path: &str) -> Outcome<Schema> {
        Source::from_path(path).and_then(format::load).map_err(Failure::from)
    }

    pub fn read_case(schema: &Schema, text: &[u8]) -> Outcome<Case> {
        format::read_case(schema, Source::from_bytes("saved case", text)).map_err(Failure::from)
    }

    pub fn write_case(case: &Case) -> Outcome<String> {
        Ok(format::write_case(case)?)
    }

    impl From<Diagnostic> for Failure {
        fn from(problem: Diagnostic) -> Self {
            let status = match problem.kind() {
                DiagnosticKind::Malformed => WSP_ERROR_MALFORMED,
                DiagnosticKind::Io => WSP_ERROR_UNREADABLE,
                DiagnosticKind::TooLarge => WSP_ERROR_TOO_LARGE,
                // There was no memory to name the source, so there is none to format a message.
                DiagnosticKind::OutOfMemory if problem.source_name().is_none() => {
                    return crate::memory::refused().into();
                }
                DiagnosticKind::OutOfMemory => WSP_ERROR_OUT_OF_MEMORY,
            };
            Self::new(status, problem.to_string())
        }
    }
}

#[cfg(not(feature = "formats"))]
mod absent {
    use super::*;

    pub fn read_policy(
        _: &str,
        _: &[u8],
        _: Option<&[u8]>,
        _: Option<&[u8]>,
    ) -> Outcome<SchemaBuilder> {
        refuse()
    }

    pub fn open_policy(_: &str) -> Outcome<Schema> {
        refuse()
    }

    pub fn read_case(_: &Schema, _: &[u8]) -> Outcome<Case> {
        refuse()
    }

    pub fn write_case(_: &Case) -> Outcome<String> {
        refuse()
    }

    pub fn refuse<T>() -> Outcome<T> {
        let problem = "this library reads no files: it was built without the `formats` feature";
        Err(Failure::new(WSP_ERROR_UNSUPPORTED, problem.into()))
    }
}
