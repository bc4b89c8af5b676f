//! Output, tagged by meaning. Whoever shows it chooses the colours.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What a piece of output is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Tag {
    /// Prose. Commands in it stand between backticks.
    Plain,
    /// The title of a part.
    Heading,
    /// A term, rule or language.
    Term,
    /// The part of a term that is rewritten.
    Redex,
    /// A state whose terms are normal forms.
    State,
    /// A state ⟨q,p_red⟩.
    Reducible,
    /// A definite answer.
    Answer,
    /// A caveat, or an answer that is not definite.
    Warning,
    /// A failure.
    Error,
    /// A detail.
    Faint,
    /// The user's own words.
    Note,
}

pub(crate) type Piece = (Tag, String);

/// Lines of tagged text. It displays as plain text, each line with its end.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Text {
    lines: Vec<Vec<Piece>>,
}

impl Text {
    /// The pieces of each line.
    pub fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = (Tag, &str)>> {
        self.lines.iter().map(|line| line.iter().map(|(tag, text)| (*tag, text.as_str())))
    }

    /// One line of prose.
    pub fn prose(line: &str) -> Self {
        Line::from(line).into()
    }

    /// The same text, with each piece rewritten.
    pub fn map(&self, rewrite: impl Fn(Tag, &str) -> String) -> Self {
        let mut text = Self::default();
        for pieces in self.lines() {
            text.push(Line::join(pieces.map(|(tag, piece)| tag.of(rewrite(tag, piece))), ""));
        }
        text
    }

    pub(crate) fn push(&mut self, line: Line) {
        self.lines.push(line.0);
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.lines.extend(other.lines);
    }
}

impl From<Line> for Text {
    fn from(line: Line) -> Self {
        Self { lines: vec![line.0] }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.lines.iter().try_for_each(|line| {
            line.iter()
                .map(|(_, text)| text.as_str())
                .chain(["\n"])
                .try_for_each(|text| out.write_str(text))
        })
    }
}

/// A line, or a part of one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line(Vec<Piece>);

impl Line {
    pub(crate) fn add(mut self, more: impl Into<Self>) -> Self {
        for (tag, text) in more.into().0 {
            match self.0.last_mut() {
                Some((last, so_far)) if *last == tag => so_far.push_str(&text),
                _ if text.is_empty() => {}
                _ => self.0.push((tag, text)),
            }
        }
        self
    }

    pub(crate) fn join(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        parts.into_iter().enumerate().fold(Self::default(), |line, (nth, part)| {
            line.add(if nth > 0 { separator } else { "" }).add(part)
        })
    }

    pub(crate) fn plain(&self) -> String {
        self.0.iter().map(|(_, text)| text.as_str()).collect()
    }
}

impl Tag {
    pub(crate) fn of(self, text: impl Into<String>) -> Line {
        Line(vec![(self, text.into())])
    }
}

impl From<&str> for Line {
    fn from(text: &str) -> Self {
        Tag::Plain.of(text)
    }
}

impl From<String> for Line {
    fn from(text: String) -> Self {
        Tag::Plain.of(text)
    }
}

/// Builds a [`Line`] from strings and other lines.
macro_rules! line_of {
    ($($part:expr),* $(,)?) => { $crate::report::text::Line::default()$(.add($part))* };
}
pub(crate) use line_of;

/// Adds one line to the output of an answer.
macro_rules! say {
    ($out:expr $(, $part:expr)* $(,)?) => {{
        let line = $crate::report::text::line_of!($($part),*);
        $out.text.push(line);
    }};
}
pub(crate) use say;
