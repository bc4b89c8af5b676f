//! The prompt as an OCaml toplevel: `1 + 1;;` means `ocaml 1 + 1;;`, and `#why false` means `why false`.
//!
//! Cells keep the longer form, so a saved session knows nothing of the toplevel.

use std::borrow::Cow;

use super::input::first_word;
use crate::ocaml::Scanner;
use crate::syntax::Span;

/// An input, and the command that it asks for.
pub(super) struct Request<'a> {
    /// The input, with each byte in its place.
    pub text: Cow<'a, str>,
    pub name: String,
    /// Where the name stands. That of a phrase is not written, and takes no room.
    pub span: Span,
}

impl<'a> Request<'a> {
    /// A blank line or a comment asks for nothing. `#use` loads the first program, and adds to any later one.
    pub(super) fn of(input: &'a str, is_toplevel: bool, has_program: bool) -> Option<Self> {
        let start = input.trim_start();
        let adds = start.starts_with("#mod_use")
            || has_program && start.starts_with("#use") && start.contains(".ml\"");
        let text = match directive(input).filter(|_| !adds) {
            _ if !is_toplevel => input.into(),
            Some(command) => Cow::from(command),
            None => {
                let mut scanner = Scanner::default();
                _ = scanner.read(input);
                let phrase = Self { text: input.into(), name: "ocaml".into(), span: 0..0 };
                return (!scanner.is_blank()).then_some(phrase);
            }
        };
        let (name, span) = first_word(&text).map(|(name, span)| (name.into(), span))?;
        Some(Self { text, name, span })
    }

    /// The command as the shell takes it.
    pub(super) fn in_full(&self) -> Cow<'_, str> {
        if self.span.is_empty() {
            format!("ocaml {}", self.text.trim()).into()
        } else {
            Cow::from(&*self.text)
        }
    }
}

/// Whether the prompt is a toplevel after this command, if it decides that when it stands alone.
pub(super) fn switch(command: &str) -> Option<bool> {
    ["ocaml", "shell"].contains(&command).then_some(command == "ocaml")
}

/// The command in `#why false;;`, with a blank in the place of the `#`.
pub(super) fn directive(input: &str) -> Option<String> {
    let command = input.trim_start().strip_prefix('#')?;
    let blanks = " ".repeat(input.len() - command.len());
    let command = command.trim_end().trim_end_matches(";;");
    // OCaml's own name for `load`.
    Some(match command.strip_prefix("use \"") {
        Some(file) => format!("{}load \"{file}", &blanks[1..]),
        None => blanks + command,
    })
}
