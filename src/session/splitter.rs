//! Cutting input into commands.

use super::call::{Argument, Catalogue};
use super::input::{first_word, inner_command};
use super::live::Session;
use super::toplevel::{directive, switch};
use crate::Budget;
use crate::ocaml::Scanner;
use crate::syntax::{Dialect, Token, Tokens};

/// Gathers lines into commands. A command goes on while a bracket is open, and a phrase of the
/// OCaml toplevel until `;;`.
#[derive(Clone, Debug, Default)]
pub struct Splitter {
    command: String,
    /// How many brackets are open in the command under way.
    open: usize,
    lines: usize,
    first_line: usize,
    is_toplevel: bool,
    /// Whether the active rules are those of an OCaml program, so that some commands read OCaml.
    has_program: bool,
    /// Whether the program may have defined the operator `%`.
    knows_percent: bool,
    /// The scanner of the command under way, if that is OCaml.
    scanner: Option<Scanner>,
}

impl Splitter {
    /// Takes the next commands as this session would. Call it after each command, for one may have
    /// loaded OCaml, which has other strings and comments.
    pub fn follow(&mut self, session: &Session) {
        let workspace = &session.state.workspace;
        let scanner = workspace.interpreter.as_ref().map(|interpreter| interpreter.scanner());
        (self.is_toplevel, self.has_program) = (session.is_toplevel, workspace.is_ocaml());
        self.knows_percent = scanner.is_some_and(|scanner| scanner.knows_percent());
    }

    /// Adds a line of OCaml. A directive is no phrase, and needs no `;;`.
    fn push_code(&mut self, line: &str) -> Option<(String, usize)> {
        self.command.push_str(line);
        let scanner = self.scanner.get_or_insert_with(|| Scanner::new(self.knows_percent));
        scanner.read(line);
        self.knows_percent = scanner.knows_percent();
        if scanner.is_blank() {
            self.finish();
            return None;
        }
        let is_phrase = self.is_toplevel && !self.command.trim_start().starts_with('#');
        let goes_on = if is_phrase { !scanner.has_ended() } else { scanner.is_open() };
        if goes_on { None } else { self.finish() }
    }

    /// [`push`](Self::push), for these commands.
    pub(super) fn push_among(
        &mut self,
        commands: Catalogue,
        line: &str,
    ) -> Option<(String, usize)> {
        self.lines += 1;
        let mut from = 0;
        if self.command.is_empty() {
            self.first_line = self.lines;
            let directive = directive(line).filter(|_| self.is_toplevel);
            if self.is_toplevel && directive.is_none() {
                return self.push_code(line);
            }
            let (name, span) = first_word(directive.as_deref().unwrap_or(line))?;
            let is_alone =
                || first_word(&directive.as_deref().unwrap_or(line)[span.end..]).is_none();
            let command = commands.find(name, span.clone()).ok();
            if let Some(is_toplevel) = command.and_then(|it| switch(it.name)).filter(|_| is_alone())
            {
                self.is_toplevel = is_toplevel;
                return Some((line.into(), self.lines));
            }
            // A command that is put in the past ends where it would by itself.
            let inner = inner_command(directive.as_deref().unwrap_or(line))
                .filter(|&at| line.is_char_boundary(at));
            let inner = inner.and_then(|at| Some((at, first_word(&line[at..])?)));
            let (command, end) = inner.map_or((command, span.end), |(at, (name, span))| {
                (commands.find(name, 0..0).ok(), at + span.end)
            });
            match command.map(|command| command.argument) {
                Some(Argument::Phrase) => return self.push_code(line),
                Some(Argument::Source) if self.has_program => return self.push_code(line),
                Some(Argument::Source | Argument::Tokens) if self.is_toplevel => {
                    return self.push_code(line);
                }
                Some(Argument::Text) => return Some((line.into(), self.lines)),
                Some(Argument::Path) => from = path_end(line, end),
                Some(Argument::Source | Argument::Tokens) | None => {}
            }
        } else {
            self.command.push('\n');
            if self.scanner.is_some() {
                return self.push_code(line);
            }
        }
        self.command.push_str(line);
        let budget = Budget::default();
        // A splitter that follows no session must still pass OCaml's characters, as in `eval f '('`.
        let quoted = ["'('", "')'", "'['", "']'"];
        let line =
            quoted.iter().fold(line.to_owned(), |line, bracket| line.replace(bracket, "   "));
        let mut tokens = Tokens::new(&line, from, Dialect::Command, &budget).ok();
        // A fault ends the command, so that it is reported and not waited on.
        loop {
            match tokens.as_mut().map(Tokens::take) {
                Some(Ok(Token::End)) if self.open > 0 => return None,
                Some(Ok(Token::Mark('(' | '['))) => self.open += 1,
                Some(Ok(Token::Mark(')' | ']'))) if self.open > 0 => self.open -= 1,
                Some(Ok(Token::End | Token::Mark(')' | ']')) | Err(_)) | None => {
                    return self.finish();
                }
                Some(Ok(_)) => {}
            }
        }
    }

    /// Gives the command that is still open, at the end of the input.
    pub fn finish(&mut self) -> Option<(String, usize)> {
        (self.open, self.scanner) = (0, None);
        Some((std::mem::take(&mut self.command), self.first_line))
            .filter(|(command, _)| !command.is_empty())
    }
}

/// Where the tokens go on after the path that follows byte `from`. Brackets in it open nothing.
fn path_end(line: &str, from: usize) -> usize {
    let rest = line[from..].trim_start();
    let length = if rest.starts_with(['"', '“', '%']) {
        0
    } else {
        rest.find(char::is_whitespace).unwrap_or(rest.len())
    };
    line.len() - rest.len() + length
}
