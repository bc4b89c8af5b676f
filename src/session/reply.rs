//! What a command gives back.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::text::{Tag, Text, line_of};
use crate::Limit;
use crate::syntax::{Span, SyntaxError};

/// How many characters of a long line are shown on each side of a fault.
const CONTEXT: usize = 48;

/// The outcome of one command.
#[derive(Clone, Debug)]
pub struct Reply {
    pub(super) command: String,
    pub(super) text: Text,
    pub(super) fields: Map<String, Value>,
    pub(super) failed: bool,
}

impl Reply {
    /// The name of the command.
    pub fn command(&self) -> &str {
        &self.command
    }

    /// Whether the command succeeded. If it did not, it changed nothing.
    pub fn is_ok(&self) -> bool {
        !self.failed
    }

    /// The output for people. Its wording may change between releases.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// The output for programs: one JSON object on one line.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Object<'a> {
            command: &'a str,
            ok: bool,
            #[serde(flatten)]
            fields: &'a Map<String, Value>,
            text: String,
        }
        let object = Object {
            command: &self.command,
            ok: self.is_ok(),
            fields: &self.fields,
            text: self.text.to_string(),
        };
        serde_json::to_string(&object).expect("every key is a string")
    }
}

/// Where a text came from, and the number of its first line.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    pub file: Option<String>,
    pub line: usize,
}

/// Why a command failed.
#[derive(Debug)]
pub(super) struct Failure(Box<Details>);

#[derive(Debug)]
struct Details {
    error: SyntaxError,
    has_span: bool,
    limit: Option<Limit>,
    /// The file that the span lies in, and its text. Without one, it lies in the command.
    file: Option<(String, String)>,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub(super) fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self(Box::new(Details {
            error: SyntaxError::new(0..0, message).with_help(help),
            has_span: false,
            limit: None,
            file: None,
        }))
    }

    pub(super) fn at(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        SyntaxError::new(span, message).with_help(help).into()
    }

    pub(super) fn in_file(error: SyntaxError, path: &str, text: &str) -> Self {
        Self(Box::new(Details {
            error,
            has_span: true,
            limit: None,
            file: Some((path.into(), text.into())),
        }))
    }

    /// Gives a next step to a failure of the command's own text that has none.
    pub(super) fn or_help(mut self, help: impl FnOnce() -> String) -> Self {
        if self.0.file.is_none() {
            self.0.error.help.get_or_insert_with(help);
        }
        self
    }

    /// The limit that was reached, if that is the failure.
    pub(super) fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    pub(super) fn message(&self) -> &str {
        &self.0.error.message
    }

    /// The failure as text and as JSON. `name` is where the command's name stands in `input`.
    pub(super) fn report(self, input: &str, origin: &Origin, name: Span) -> (Text, Value) {
        let Details { mut error, has_span, file, .. } = *self.0;
        let (source, origin) = match &file {
            Some((path, text)) => (text.as_str(), Origin { file: Some(path.clone()), line: 1 }),
            None => (input, origin.clone()),
        };
        if !has_span {
            error.span = name;
        }
        let (line, column) = error.position(source);
        let mut json =
            json!({ "message": error.message, "line": line + origin.line - 1, "column": column });
        for (field, value) in [("help", &error.help), ("file", &origin.file)] {
            value.iter().for_each(|value| json[field] = json!(value));
        }
        let excerpt = (has_span || origin.file.is_some()).then_some((source, &origin));
        (diagnostic(Tag::Error, &error, excerpt), json)
    }
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Self {
        Self(Box::new(Details { error, has_span: true, limit: None, file: None }))
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        let mut failure = Self::new(
            limit.to_string(),
            match limit {
                Limit::Time => "raise it with `set time SECONDS`, or lift it with `set time off`",
                Limit::Size => "raise it with `set size N`, or lift it with `set size off`",
                Limit::Interrupted => "nothing has changed",
                Limit::Refused => "please report it, with the session that `save` writes",
            },
        );
        failure.0.limit = Some(limit);
        failure
    }
}

/// An error or a warning, with its line and a caret.
pub(super) fn diagnostic(tag: Tag, error: &SyntaxError, source: Option<(&str, &Origin)>) -> Text {
    let mut text = Text::default();
    text.push(line_of![
        tag.of(if tag == Tag::Error { "error: " } else { "warning: " }),
        Tag::Heading.of(&error.message)
    ]);
    if let Some((source, origin)) = source {
        let (line, column) = error.position(source);
        let line = line + origin.line - 1;
        if let Some(file) = &origin.file {
            text.push(line_of![
                Tag::Faint.of(" --> "),
                Tag::Note.of(format!("{file}:{line}:{column}"))
            ]);
        }
        let (shown, span) = excerpt(source, &error.span);
        let snippet = Snippet::source(&shown)
            .line_start(line)
            .fold(false)
            .annotation(AnnotationKind::Primary.span(span));
        let rendered = Renderer::plain()
            .term_width(8 * CONTEXT)
            .render(&[Group::with_level(Level::ERROR).element(snippet)]);
        for (gutter, rest) in rendered
            .lines()
            .filter_map(|row| row.split_once('|'))
            .filter(|(_, rest)| !rest.is_empty())
        {
            let is_caret = gutter.trim().is_empty();
            text.push(line_of![
                Tag::Faint.of(format!("{gutter}|")),
                if is_caret { tag } else { Tag::Note }.of(rest)
            ]);
        }
    }
    if let Some(help) = &error.help {
        text.push(line_of![Tag::Faint.of("help: "), help.as_str()]);
    }
    text
}

/// The part of the line around the start of a span, and the span within it.
fn excerpt(source: &str, span: &Span) -> (String, Span) {
    let (before, after) = source.split_at_checked(span.start).unwrap_or((source, ""));
    let (before, after) =
        (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""));
    let from = before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, _)| at);
    let to = after.char_indices().nth(CONTEXT).map_or(after.len(), |(at, _)| at);
    let dots = |cut: bool| if cut { "..." } else { "" };
    let start = dots(from > 0).len() + before.len() - from;
    let shown = [dots(from > 0), &before[from..], &after[..to], dots(to < after.len())].concat();
    (shown, start..start + span.len().min(to))
}
