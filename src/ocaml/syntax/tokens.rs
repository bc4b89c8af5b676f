//! A rough cut of a text into tokens, with its brackets paired.
//!
//! It runs before tree-sitter, which recurses on nested comments and places an unclosed bracket
//! badly. It also shows where the sets of a query are.

use crate::ocaml::stack::MAX_DEPTH;
use crate::syntax::{Span, SyntaxError, raw_byte};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A name, a keyword or a number.
    Word,
    /// A string or a character.
    Quoted,
    /// An operator or a mark.
    Symbol,
    /// An opening bracket holds the position of the token that closes it.
    Open(usize),
    Close,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) class: Class,
    pub(super) span: Span,
}

pub(super) fn too_deep(span: Span) -> SyntaxError {
    SyntaxError::new(span, format!("this nests more than {MAX_DEPTH} levels deep"))
        .with_help("name some of its parts in definitions of their own")
}

pub(super) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | 128..)
}

fn is_operator(byte: u8) -> bool {
    b"!$%&*+-./:<=>?@^|~".contains(&byte)
}

pub(super) fn read(text: &str) -> Result<Vec<Token>, SyntaxError> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
    while let Some(&byte) = bytes.get(at) {
        let run = |fits: fn(u8) -> bool| at + bytes[at..].iter().take_while(|&&b| fits(b)).count();
        let (class, end) = if byte.is_ascii_whitespace() {
            at += 1;
            continue;
        } else if bytes[at..].starts_with(b"(*") {
            at = comment_end(text, at)?;
            continue;
        } else if let Some(end) = quotation_end(text, at)? {
            (Class::Quoted, end)
        } else if matches!(byte, b'(' | b'[' | b'{') {
            open.push(tokens.len());
            if open.len() > MAX_DEPTH {
                return Err(too_deep(at..at + 1));
            }
            (Class::Open(0), at + 1)
        } else if matches!(byte, b')' | b']' | b'}') {
            let Some(opener) = open.pop() else {
                return Err(SyntaxError::new(
                    at..at + 1,
                    format!("this `{}` closes nothing", byte as char),
                ));
            };
            if !matches!(
                [bytes[tokens[opener].span.start], byte],
                [b'(', b')'] | [b'[', b']'] | [b'{', b'}']
            ) {
                return Err(unclosed(text, &tokens[opener]));
            }
            tokens[opener].class = Class::Open(tokens.len());
            (Class::Close, at + 1)
        } else if is_word(byte) {
            check_word(text, at..run(is_word))?;
            (Class::Word, run(is_word))
        } else if is_operator(byte) {
            (Class::Symbol, at + operator_length(&bytes[at..run(is_operator)]))
        } else {
            (Class::Symbol, at + if bytes[at..].starts_with(b";;") { 2 } else { 1 })
        };
        tokens.push(Token { class, span: at..end });
        at = end;
    }
    open.pop().map_or(Ok(()), |opener| Err(unclosed(text, &tokens[opener])))?;
    Ok(tokens)
}

/// Pasted text and old files bring characters that no message about syntax would explain.
fn check_word(text: &str, word: Span) -> Result<(), SyntaxError> {
    for (at, c) in text[word.clone()].char_indices() {
        let (message, help) = if let Some(byte) = raw_byte(c) {
            (format!("the byte {byte:#04X} is not UTF-8"), "save the file as UTF-8")
        } else if c.is_whitespace() {
            (format!("U+{:04X} only looks like a blank", u32::from(c)), "type a space in its place")
        } else {
            continue;
        };
        let start = word.start + at;
        return Err(SyntaxError::new(start..start + c.len_utf8(), message).with_help(help));
    }
    Ok(())
}

/// The marks of sets may touch, as in `[A*|B]` and `x::@rest`, and are tokens each.
fn operator_length(run: &[u8]) -> usize {
    match run {
        [b'*' | b'+' | b'?', b'|'] | [b'|', b'-' | b'@'] => 1,
        b"::@" => 2,
        _ => run.len(),
    }
}

fn unclosed(text: &str, opener: &Token) -> SyntaxError {
    let span = opener.span.clone();
    SyntaxError::new(span.clone(), format!("this `{}` is never closed", &text[span]))
}

fn comment_end(text: &str, start: usize) -> Result<usize, SyntaxError> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), start, 0);
    while at < bytes.len() {
        if bytes[at..].starts_with(b"(*") {
            (at, depth) = (at + 2, depth + 1);
            if depth > MAX_DEPTH {
                return Err(too_deep(at - 2..at));
            }
        } else if bytes[at..].starts_with(b"*)") {
            (at, depth) = (at + 2, depth - 1);
            if depth == 0 {
                return Ok(at);
            }
        } else if bytes[at].is_ascii_alphabetic() {
            at += bytes[at..].iter().take_while(|&&byte| is_word(byte)).count();
        } else {
            at = quotation_end(text, at)?.unwrap_or(at + 1);
        }
    }
    Err(SyntaxError::new(start..start + 2, "this comment is never closed")
        .with_help("multiplication as a value is written `( * )`"))
}

/// The end of the string or character that starts here, if one does.
fn quotation_end(text: &str, start: usize) -> Result<Option<usize>, SyntaxError> {
    let rest = &text.as_bytes()[start..];
    let length = match rest {
        [b'\'', b'\\', _, more @ ..] => {
            return Ok(more
                .iter()
                .take(4)
                .position(|&byte| byte == b'\'')
                .map(|at| start + at + 4));
        }
        [b'\'', _, b'\'', ..] => Some(3),
        [b'\'', _, _, _, _, b'\'', ..]
            if text[start + 1..].starts_with(|c| raw_byte(c).is_some()) =>
        {
            Some(6)
        }
        [b'"', ..] => {
            let mut at = 1;
            while rest.get(at).is_some_and(|&byte| byte != b'"') {
                at += if rest[at] == b'\\' { 2 } else { 1 };
            }
            (at < rest.len()).then_some(at + 1)
        }
        [b'{', more @ ..] => {
            let tag = more.iter().take_while(|byte| matches!(byte, b'a'..=b'z' | b'_')).count();
            if more.get(tag) != Some(&b'|') {
                return Ok(None);
            }
            let closer = format!("|{}}}", &text[start + 1..start + 1 + tag]);
            text[start + closer.len()..].find(&closer).map(|at| at + 2 * closer.len())
        }
        _ => return Ok(None),
    };
    let unclosed = || SyntaxError::new(start..start + 1, "this string is never closed");
    length.map(|length| Some(start + length)).ok_or_else(unclosed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_strings_and_comments_do_not_count() {
        let text = r#"f (* ) "*)" (* '"' *) *) '(' "\"[" {x|}|x} x' [A*|B]"#;
        let tokens: Vec<_> =
            read(text).unwrap().into_iter().map(|token| &text[token.span]).collect();
        assert_eq!(tokens, ["f", "'('", r#""\"[""#, "{x|}|x}", "x'", "[", "A", "*", "|", "B", "]"]);
    }

    #[test]
    fn what_is_unclosed_is_shown_where_it_opens() {
        for (text, start) in [("a (b [c) d", 5), ("a (* (* *)", 2), ("a \"b\\", 2), ("f (x", 2)] {
            assert_eq!(read(text).unwrap_err().span.start, start, "{text}");
        }
    }
}
