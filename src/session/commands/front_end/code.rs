//! The text of a command that a front end is to read.

use crate::report::failure::{Failure, Outcome};
use crate::session::call::Call;
use crate::syntax::{Dialect, SyntaxError, Token, Tokens};

/// The end of a command, from some byte on.
#[derive(Clone, Copy)]
pub(in crate::session::commands) struct Code<'a> {
    command: &'a str,
    pub from: usize,
    pub text: &'a str,
}

impl<'a> Code<'a> {
    /// All that follows the command's name.
    pub(in crate::session::commands) fn rest(tokens: &Tokens<'a>) -> Self {
        let (command, from) = (tokens.text(), tokens.taken);
        Self { command, from, text: command[from..].trim_end() }.after(0)
    }

    /// Wraps a text that the user did not type in this command, such as `@results`.
    pub(in crate::session::commands) fn apart(text: &'a str) -> Self {
        Self { command: text, from: 0, text }
    }

    /// The same text, up to one of its bytes.
    pub(super) fn until(self, end: usize) -> Self {
        Self { text: self.text[..end].trim_end(), ..self }
    }

    /// The command from here to the end of a later part, which is so many bytes long.
    pub(in crate::session::commands) fn through(self, later: Self, length: usize) -> &'a str {
        self.command.get(self.from..later.from + length).unwrap_or(self.text)
    }

    /// How long the text is without a note or a full stop at its end.
    pub(in crate::session::commands) fn length_without_note(self, call: &Call) -> usize {
        let Ok(mut tokens) = self.tokens(call) else { return self.text.len() };
        while tokens.next != Token::End {
            if tokens.take().is_err() {
                return self.text.len();
            }
        }
        tokens.taken.saturating_sub(self.from)
    }

    pub(super) fn after(self, bytes: usize) -> Self {
        let text = self.text[bytes..].trim_start();
        Self { from: self.from + self.text.len() - text.len(), text, ..self }
    }

    /// What follows `prefix`, if it begins so.
    pub(in crate::session::commands) fn strip(self, prefix: &str) -> Option<Self> {
        self.text.starts_with(prefix).then(|| self.after(prefix.len()))
    }

    /// The first word, and what follows it.
    pub(in crate::session::commands) fn word(self) -> (&'a str, Self) {
        let length = self.text.find(|c| !crate::syntax::is_plain(c)).unwrap_or(self.text.len());
        (&self.text[..length], self.after(length))
    }

    /// The same text as the shell's own commands read it.
    pub(in crate::session::commands) fn tokens(self, call: &Call) -> Outcome<Tokens<'a>> {
        Ok(Tokens::new(self.command, self.from, Dialect::Command, &call.budget)?)
    }

    /// Moves the span of an error in this text to its place in the whole command.
    pub(in crate::session::commands) fn failure(self, mut error: SyntaxError) -> Failure {
        error.span = error.span.start + self.from..error.span.end + self.from;
        error.into()
    }
}
