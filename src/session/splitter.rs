//! Cutting input into commands.

use super::call::Catalogue;
use super::input::first_word;
use crate::Budget;
use crate::syntax::{Dialect, Token, Tokens};

/// Gathers lines into commands. A command goes on while a bracket is open.
#[derive(Clone, Debug, Default)]
pub struct Splitter {
    command: String,
    open: usize,
    lines: usize,
    first_line: usize,
}

impl Splitter {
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
            let (name, span) = first_word(line)?;
            match commands.find(name, span.clone()) {
                Ok(command) if command.name == "note" => return Some((line.into(), self.lines)),
                Ok(command) if command.takes_text => from = path_end(line, span.end),
                _ => {}
            }
        } else {
            self.command.push('\n');
        }
        self.command.push_str(line);
        let budget = Budget::default();
        let mut tokens = Tokens::new(line, from, Dialect::Command, &budget).ok();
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
        self.open = 0;
        Some((std::mem::take(&mut self.command), self.first_line))
            .filter(|(command, _)| !command.is_empty())
    }
}

/// The commands of a script, each with the number of its first line.
pub(super) fn commands_of(commands: Catalogue, script: &str) -> Vec<(String, usize)> {
    let mut splitter = Splitter::default();
    let mut all =
        Vec::from_iter(script.lines().filter_map(|line| splitter.push_among(commands, line)));
    all.extend(splitter.finish());
    all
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
