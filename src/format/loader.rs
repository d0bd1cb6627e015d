//! Tells the formats apart and hands a source to its reader.

use super::background::Background;
use super::document::{self, MAX_TOML_BYTES, Syntax};
use super::text::Text;
use super::{Diagnostic, Diagram, Result, Source, instance, layout, policy};
use crate::model::{Schema, SchemaBuilder};

/// Reads a schema in any format.
pub fn load(source: Source) -> Result<Schema> {
    Loader::new(source).load()
}

/// [`load`] with options.
#[derive(Debug)]
#[must_use]
pub struct Loader<'a> {
    pub(super) source: Source<'a>,
    staff: Option<Source<'a>>,
    model: Option<Source<'a>>,
}

impl<'a> Loader<'a> {
    /// Prepares to read a schema in any format.
    pub fn new(source: Source<'a>) -> Self {
        Self { source, staff: None, model: None }
    }

    /// Supplies a policy's staff list in CSV, in place of any file that the policy names.
    pub fn staff(self, staff: Source<'a>) -> Self {
        Self { staff: Some(staff), ..self }
    }

    /// Supplies a policy's process model in BPMN, in place of any file that the policy names.
    pub fn process(self, model: Source<'a>) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Reads the schema.
    pub fn load(self) -> Result<Schema> {
        self.load_with_diagrams().map(|(schema, _)| schema)
    }

    /// Reads the schema, and those sheets of its model's drawing that show any of its tasks.
    pub fn load_with_diagrams(self) -> Result<(Schema, Vec<Diagram>)> {
        self.build(None)
    }

    /// Reads the schema, and what reports show of its files.
    #[doc(hidden)]
    pub fn load_with_background(self) -> Result<(Schema, Background)> {
        let mut background = Background::default();
        let (schema, mut diagrams) = self.build(Some(&mut background))?;
        if diagrams.is_empty() && schema.flow_steps().is_none() {
            diagrams.extend(layout::diagram(&schema));
            background.is_laid_out = !diagrams.is_empty();
        }
        Ok((schema, Background { diagrams, ..background }))
    }

    fn build(self, background: Option<&mut Background>) -> Result<(Schema, Vec<Diagram>)> {
        let (builder, diagrams) =
            self.read(&self.source, background).map_err(|it| it.in_source(&self.source.name))?;
        // The file's bytes go before the schema takes its memory.
        let Self { source: Source { name, bytes, .. }, staff, model } = self;
        drop((bytes, staff, model));
        Ok((builder.build().map_err(|error| Diagnostic::from(error).in_source(&name))?, diagrams))
    }

    /// Reads the schema into a builder, for a caller who has more to add, such as callbacks.
    pub fn load_builder(self) -> Result<SchemaBuilder> {
        Ok(self.read(&self.source, None).map_err(|problem| problem.in_source(&self.source.name))?.0)
    }

    /// Reads another source with the same staff list and model.
    pub(super) fn load_from(&self, source: &Source) -> Result<Schema> {
        Ok(self.read(source, None)?.0.build()?)
    }

    fn read(
        &self,
        source: &Source,
        background: Option<&mut Background>,
    ) -> Result<(SchemaBuilder, Vec<Diagram>)> {
        let size = source.bytes.len();
        // An oversized policy is refused before time goes into decoding it.
        if size > MAX_TOML_BYTES
            && let Some(syntax) = Syntax::of(&Text::preview(source).content)
        {
            syntax.check_size(size)?;
        }
        let text = Text::decode(source)?;
        let (staff, model) = (self.staff.as_ref(), self.model.as_ref());
        let files = policy::Files { staff, model, folder: source.folder.as_deref() };
        match Syntax::of(&text.content) {
            Some(syntax) => {
                syntax.check_size(size)?;
                document::read(&text, syntax, |root| policy::read(root, files, background))
            }
            None if text.content.trim_start().starts_with('<') => Err(text
                .error(0, "this is XML, and no policy or instance")
                .with_hint("for a BPMN model, `wsp import` writes a policy")),
            None if model.is_some() => {
                Err(Diagnostic::new("a model was given, but this is not a policy"))
            }
            None if staff.is_none() => {
                background.into_iter().for_each(|it| it.add_file(&text));
                Ok((instance::read(text)?, Vec::new()))
            }
            None => Err(Diagnostic::new("a staff list was given, but this is not a policy")),
        }
    }
}
