//! Statuses, errors and the version.

use crate::error::{Error, ErrorKind};
use libc::c_char;
use std::any::Any;

/// Whether a call worked: WSP_OK, or one of the WSP_ERROR constants.
pub type wsp_status = u32;

/// The call worked.
pub const WSP_OK: u32 = 0;
/// An argument makes no sense, such as a NULL handle or an empty scope.
pub const WSP_ERROR_INVALID_ARGUMENT: u32 = 1;
/// A task, user or other number is not in the schema.
pub const WSP_ERROR_OUT_OF_RANGE: u32 = 2;
/// The input is past a documented limit.
pub const WSP_ERROR_TOO_LARGE: u32 = 3;
/// The chosen engine cannot take this schema, or the library was built without this feature.
pub const WSP_ERROR_UNSUPPORTED: u32 = 4;
/// A callback reported an error.
pub const WSP_ERROR_CALLBACK: u32 = 5;
/// The system refused memory.
pub const WSP_ERROR_OUT_OF_MEMORY: u32 = 6;
/// The library caught itself in a mistake and withheld the answer.
pub const WSP_ERROR_INTERNAL: u32 = 7;
/// Another call is using the handle.
pub const WSP_ERROR_BUSY: u32 = 8;
/// An output array is too small. The call's count or length holds the full size.
pub const WSP_ERROR_NO_ROOM: u32 = 9;
/// Nothing has that name.
pub const WSP_ERROR_NOT_FOUND: u32 = 10;
/// The text being loaded has a mistake. The message gives the line, the cause and a hint.
pub const WSP_ERROR_MALFORMED: u32 = 11;
/// A file could not be opened or read.
pub const WSP_ERROR_UNREADABLE: u32 = 12;

/// Why a call failed.
pub struct wsp_error {
    /// Ends with a NUL.
    pub(super) message: String,
}

/// A failure on its way to the boundary.
pub(super) struct Failure {
    pub status: wsp_status,
    pub message: std::borrow::Cow<'static, str>,
}

impl Failure {
    pub fn new(status: wsp_status, message: String) -> Self {
        Self { status, message: message.into() }
    }

    pub fn invalid(message: String) -> Self {
        Self::new(WSP_ERROR_INVALID_ARGUMENT, message)
    }

    pub fn from_panic(panic: &(dyn Any + Send)) -> Self {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let cause = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no details");
        Self::new(WSP_ERROR_INTERNAL, format!("this is a bug in wsp: {cause}"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::InvalidArgument => WSP_ERROR_INVALID_ARGUMENT,
            ErrorKind::OutOfRange => WSP_ERROR_OUT_OF_RANGE,
            ErrorKind::TooLarge => WSP_ERROR_TOO_LARGE,
            ErrorKind::Unsupported => WSP_ERROR_UNSUPPORTED,
            ErrorKind::Callback => WSP_ERROR_CALLBACK,
            ErrorKind::Internal => WSP_ERROR_INTERNAL,
            ErrorKind::NotFound => WSP_ERROR_NOT_FOUND,
            ErrorKind::Malformed => WSP_ERROR_MALFORMED,
            // Formatting would ask for more memory.
            ErrorKind::OutOfMemory => {
                return Self { status: WSP_ERROR_OUT_OF_MEMORY, message: "out of memory".into() };
            }
        };
        Self::new(status, error.to_string())
    }
}

/// The library's version, such as "0.1.0". The text ends with a NUL and is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn wsp_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
