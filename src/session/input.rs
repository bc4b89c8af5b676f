//! Cutting input into commands, and reading the arguments that are no tokens.

use std::borrow::Cow;

use super::commands;
use super::reply::{Failure, Outcome};
use crate::Budget;
use crate::syntax::{Dialect, Span, Token, Tokens, in_quotes, is_plain};

/// Gathers lines into commands. A command goes on while a bracket is open.
#[derive(Clone, Debug, Default)]
pub struct Splitter {
    command: String,
    open: usize,
    lines: usize,
    first_line: usize,
}

impl Splitter {
    /// Adds a line, without its end. Gives the command that it completes, with the number of
    /// that command's first line.
    pub fn push(&mut self, line: &str) -> Option<(String, usize)> {
        self.lines += 1;
        let mut from = 0;
        if self.command.is_empty() {
            self.first_line = self.lines;
            let (name, span) = first_word(line)?;
            match commands::find(name, span.clone()) {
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

/// The name of the command in an input, unless it is blank or a comment.
pub(super) fn first_word(input: &str) -> Option<(&str, Span)> {
    let mut rest = input;
    loop {
        rest = rest.trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
        });
        match rest.chars().next()? {
            '%' => rest = rest.split_once('\n')?.1,
            first => {
                let length =
                    rest.find(|c| !is_plain(c)).unwrap_or(rest.len()).max(first.len_utf8());
                let start = input.len() - rest.len();
                return Some((&rest[..length], start..start + length));
            }
        }
    }
}

/// All that follows the command's name.
pub(super) fn rest<'a>(tokens: &Tokens<'a>) -> &'a str {
    tokens.text()[tokens.taken..].trim()
}

/// Reads a path: in quotes, or up to the next blank. The tokens go on after it.
pub(super) fn path(tokens: &mut Tokens) -> Outcome<(String, Span)> {
    let rest = tokens.text()[tokens.taken..].trim_start();
    let start = tokens.text().len() - rest.len();
    if rest.starts_with(['"', '“']) {
        tokens.skip_to(start)?;
        return Ok(tokens.name("a file").map(|(path, span)| (path.into_owned(), span))?);
    }
    let word = rest.split(char::is_whitespace).next().unwrap_or("");
    if word.is_empty() || word.starts_with('%') {
        return Err(Failure::at(
            start..start,
            "expected the name of a file",
            "put it in double quotes if it has blanks",
        ));
    }
    tokens.skip_to(start + word.len())?;
    let at_home = word
        .strip_prefix("~/")
        .and_then(|rest| Some(std::env::home_dir()?.join(rest).display().to_string()));
    Ok((at_home.unwrap_or_else(|| word.into()), start..start + word.len()))
}

/// A path as a command takes it, in quotes if need be.
pub fn quoted_path(path: &str) -> Cow<'_, str> {
    let is_bare = !path.is_empty()
        && !path.contains(char::is_whitespace)
        && !path.starts_with(['"', '“', '%', '~']);
    if is_bare { path.into() } else { in_quotes(path).into() }
}
