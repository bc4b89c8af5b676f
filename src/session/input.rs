//! The name of a command, and the arguments that many commands have.

use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, hint};
use crate::syntax::{Span, Token, Tokens, is_plain};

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
    let (path, span) = path_alone(tokens)?;
    tokens.skip_to(span.end)?;
    Ok((path, span))
}

/// The same, but what follows the path is not looked at, for it need not be made of tokens.
pub(super) fn path_alone(tokens: &mut Tokens) -> Outcome<(String, Span)> {
    let rest = tokens.text()[tokens.taken..].trim_start();
    let start = tokens.text().len() - rest.len();
    if rest.starts_with(['"', '“']) {
        tokens.skip_to(start)?;
        let Token::Quoted(path) = &tokens.next else {
            return Err(tokens.unexpected("a file").into());
        };
        return Ok((path.to_string(), tokens.span.clone()));
    }
    let word = rest.split(char::is_whitespace).next().unwrap_or("");
    if word.is_empty() || word.starts_with('%') {
        return Err(Failure::at(start..start, InputFault::MissingPath));
    }
    let at_home = word
        .strip_prefix("~/")
        .and_then(|rest| Some(std::env::home_dir()?.join(rest).display().to_string()));
    Ok((at_home.unwrap_or_else(|| word.into()), start..start + word.len()))
}

/// Takes a word that must be one of `choices`.
pub(super) fn choose<T: Copy>(
    tokens: &mut Tokens,
    what: &str,
    choices: &[(&str, T)],
) -> Outcome<T> {
    let names = Vec::from_iter(choices.iter().map(|&(name, _)| name));
    let (word, span) = tokens
        .name(&format!("a {what}"))
        .map_err(|error| error.with_help(hint::choose_from(&names)))?;
    let unknown =
        || Failure::at(span, InputFault::UnknownChoice { what, word: &word, choices: &names });
    choices.iter().find(|(name, _)| *name == word).map(|&(_, choice)| choice).ok_or_else(unknown)
}

/// Reads how often to do something, which ends the command and is once by default.
pub(super) fn count(tokens: &mut Tokens) -> Outcome<usize> {
    if tokens.next == Token::Word("0") {
        return Err(tokens.unexpected("a count of 1 or more").into());
    }
    let count = if tokens.next == Token::End { 1 } else { tokens.number("a count")? };
    finish(tokens).map(|()| count)
}

/// Where the command begins that `replace cell N` or `insert cell N` is to put in the past.
pub(super) fn inner_command(input: &str) -> Option<usize> {
    let after = |from: usize, fits: fn(&str) -> bool| {
        let (word, span) = first_word(&input[from..])?;
        fits(word).then_some(from + span.end)
    };
    let name = after(0, |word| ["replace", "insert"].contains(&word))?;
    after(after(name, |word| word == "cell")?, |word| word.parse::<usize>().is_ok())
}

/// Checks that a command has no more arguments.
pub(super) fn finish(tokens: &Tokens) -> Outcome {
    if tokens.next == Token::End {
        Ok(())
    } else {
        Err(tokens.unexpected("the end of the command").into())
    }
}
