//! Tells the formats apart and hands a source to its reader.

use super::text::Text;
use super::{Diagnostic, Result, Source, instance};
use crate::model::{Schema, SchemaBuilder};

/// Reads a schema in any format.
pub fn load(source: Source) -> Result<Schema> {
    Loader::new(source).load()
}

/// [`load`] with options.
#[derive(Debug)]
#[must_use]
pub struct Loader<'a> {
    source: Source<'a>,
    staff: Option<Source<'a>>,
}

impl<'a> Loader<'a> {
    /// Prepares to read a schema in any format.
    pub fn new(source: Source<'a>) -> Self {
        Self { source, staff: None }
    }

    /// Supplies a policy's staff list in CSV, in place of any file that the policy names.
    pub fn staff(self, staff: Source<'a>) -> Self {
        Self { staff: Some(staff), ..self }
    }

    /// Reads the schema.
    pub fn load(self) -> Result<Schema> {
        let builder = self.read()?;
        // The file's bytes go before the schema takes its memory.
        let Self { source: Source { name, bytes, .. }, staff } = self;
        drop((bytes, staff));
        builder.build().map_err(|error| Diagnostic::from(error).in_source(&name))
    }

    /// Reads the schema into a builder, for a caller who has more to add, such as callbacks.
    pub fn load_builder(self) -> Result<SchemaBuilder> {
        self.read()
    }

    fn read(&self) -> Result<SchemaBuilder> {
        let text = Text::decode(&self.source)?;
        let builder = match &self.staff {
            Some(_) => Err(Diagnostic::new("a staff list was given, but this is not a policy")),
            None => instance::read(text),
        };
        builder.map_err(|problem| problem.in_source(&self.source.name))
    }
}
