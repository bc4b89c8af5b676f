//! What is wrong with a text, and where.

use crate::Limit;

/// A range of bytes.
pub(crate) type Span = std::ops::Range<usize>;

const STOPPED: &str = "reading stopped here: ";

/// A fault in a text, or a warning about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    pub(crate) message: String,
    pub(crate) span: Span,
    pub(crate) help: Option<String>,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), span, help: None }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Gives it this advice, unless it has its own.
    pub(super) fn or_help(self, help: &str) -> Self {
        if self.help.is_some() { self } else { self.with_help(help) }
    }

    pub(crate) fn stopped(span: Span, limit: Limit) -> Self {
        Self::new(span, format!("{STOPPED}{limit}"))
            .with_help("`set time off` and `set size off` lift the limits")
    }

    /// Whether a limit or Ctrl-C ended the reading, and no fault of the text.
    pub(super) fn is_stop(&self) -> bool {
        self.message.starts_with(STOPPED)
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The line and the column in `text`, both from one. Columns count characters.
    pub fn position(&self, text: &str) -> (usize, usize) {
        let before = text.get(..self.span.start).unwrap_or(text);
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }
}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let (lower, length) = (name.to_lowercase(), name.chars().count());
    let near =
        candidates.into_iter().filter(|other| length < 64 && other.len().abs_diff(name.len()) < 4);
    let scored = near.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    scored
        .filter(|&(distance, _)| distance <= ((length + 1) / 3).min(2))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// A number with its noun, as in "1 rule" and "2 rules".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.ends_with('s')) {
        (1, _) => format!("1 {noun}"),
        (_, true) => format!("{count} {noun}es"),
        (_, false) => format!("{count} {noun}s"),
    }
}
