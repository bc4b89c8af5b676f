//! An error or a warning about a text, with its line and a caret under the place.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::text::{Tag, Text, line_of};
use crate::syntax::{Span, SyntaxError};

/// How many characters of a long line are shown on each side of a fault.
const CONTEXT: usize = 48;

/// Where a text came from, and the number of its first line.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub file: Option<String>,
    pub line: usize,
}

/// An error or a warning, with its line and a caret.
pub(crate) fn diagnostic(tag: Tag, error: &SyntaxError, source: Option<(&str, &Origin)>) -> Text {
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
