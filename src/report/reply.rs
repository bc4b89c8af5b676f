//! What a command gives back: its answer, rendered for people and for programs.

use serde::Serialize;
use serde_json::{Map, Value};

use super::answer::Answer;
use super::context::Context;
use super::diagnostic::Origin;
use super::failure::Failure;
use super::note::Note;
use super::render::{Exhibit, Fields, Place, Prose, value};
use super::text::Text;
use crate::Limit;
use crate::syntax::Span;

/// The outcome of one command.
#[derive(Clone, Debug)]
pub struct Reply {
    command: String,
    text: Text,
    warnings: Text,
    pub(super) exhibit: Option<Exhibit>,
    fields: Map<String, Value>,
    failed: bool,
}

impl Reply {
    /// Renders an answer among its notes: first the text, and then the JSON.
    pub(crate) fn new(
        command: &str,
        answer: &Answer,
        notes: &[Note],
        mut cx: Context,
    ) -> Result<Self, Limit> {
        let caveats =
            notes.iter().filter(|note| note.has_line()).map(|note| (note.place(), note.line(&cx)));
        let (mut out, mut json) = (Prose::new(cx.show(), caveats.collect()), Fields::default());
        if !answer.render().precedes_notes() {
            out.notes(Place::Before);
        }
        answer.render().text(&mut cx, &mut out)?;
        let cx = &mut cx.for_json();
        answer.render().json(cx, &mut json)?;
        notes.iter().for_each(|note| note.json(cx, &mut json));
        Ok(Self {
            command: command.into(),
            text: out.finish(),
            warnings: answer.render().warnings(),
            exhibit: answer.render().exhibit(),
            fields: json.finish(),
            failed: false,
        })
    }

    /// A reply that says nothing yet.
    pub(crate) fn empty(command: &str) -> Self {
        let (text, warnings, exhibit) = Default::default();
        Self { command: command.into(), text, warnings, exhibit, fields: Map::new(), failed: false }
    }

    /// Ends the reply with a failure. `name` is where the command's name stands in `input`.
    pub(crate) fn failing(
        mut self,
        failure: Failure,
        input: &str,
        origin: &Origin,
        name: Span,
    ) -> Self {
        let (text, error) = failure.report(input, origin, name);
        self.text.append(text);
        self.fields.insert("error".into(), error);
        Self { failed: true, ..self }
    }

    /// Adds a remark that is no part of the answer.
    pub(crate) fn append(&mut self, text: Text) {
        self.text.append(text);
    }

    /// The name of the command.
    pub fn command(&self) -> &str {
        &self.command
    }

    /// Whether the command succeeded. If it did not, it changed nothing, but for the commands
    /// that a `source` had run by then.
    pub fn is_ok(&self) -> bool {
        !self.failed
    }

    /// The output for people. Its wording may change between releases.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// The part of the text that tells what `load` or `reload` skipped in a specification, or read
    /// in a way that may be unexpected. It is empty for any other command.
    pub fn warnings(&self) -> &Text {
        &self.warnings
    }

    /// The output for programs: one JSON object on one line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.object()).expect("every key is a string")
    }

    /// The same, to be a part of another reply.
    pub(crate) fn to_value(&self) -> Value {
        value(self.object())
    }

    fn object(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Object<'a> {
            command: &'a str,
            ok: bool,
            #[serde(flatten)]
            fields: &'a Map<String, Value>,
            text: String,
        }
        Object {
            command: &self.command,
            ok: self.is_ok(),
            fields: &self.fields,
            text: self.text.to_string(),
        }
    }
}
