//! Reads schemas, plans and cases from files and buffers.
//!
//! A schema comes as an instance in the keyword or the matrix format, or as a policy in TOML or
//! JSON. The content tells them apart. A policy may take its tasks and its flow from a BPMN model.
//!
//! ```
//! use wsp::format::{self, Source};
//!
//! let text = "#Steps: 2\n#Users: 3\n#Constraints: 1\nSeparation-of-duty s1 s2\n";
//! let schema = format::load(Source::from_bytes("example", text.as_bytes()))?;
//! assert_eq!(schema.constraint_name(0), Some("line 4"));
//! # Ok::<(), format::Diagnostic>(())
//! ```

mod answer;
#[doc(hidden)]
pub mod background;
mod bpmn;
mod charset;
mod diagnostic;
mod document;
mod instance;
#[doc(hidden)]
pub mod json;
mod layout;
mod loader;
mod lookup;
mod name_table;
mod policy;
mod printable;
mod request;
mod saved_case;
mod source;
mod spelling;
mod starter;
mod text;
mod titles;
#[doc(hidden)]
pub mod upgrade;

pub use answer::{read_plan, write_plan};
pub use bpmn::{Bounds, Connection, Diagram, Figure};
use diagnostic::Result;
pub use diagnostic::{Diagnostic, DiagnosticKind};
pub use loader::{Loader, load};
pub(crate) use lookup::suggestion;
pub use lookup::{task_named, user_named};
pub use printable::{is_printable, printable};
pub use request::MAX_REQUEST_BYTES;
pub(crate) use request::{JsonRequest, Operation, read_request};
pub(crate) use saved_case::{check_details, describe_misfit, read_log, write_log};
pub use saved_case::{read_case, write_case};
pub use source::{MAX_FILE_BYTES, Source};
pub use starter::{Import, Importer};
