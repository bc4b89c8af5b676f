//! Where a phrase ends, told line by line, and which of its `%`s begin a note of the shell.
//!
//! The scanner follows OCaml's lexer through strings, characters and comments, and counts brackets.
//! In `7 % 4`, the `%` is an operator if the program may have defined one. Otherwise it begins a note.

use crate::syntax::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Scanner {
    brackets: usize,
    comments: usize,
    /// What ends the open string: `"`, or `|id}` after `{id|`.
    closing: Option<Vec<u8>>,
    /// Whether there is anything but blanks and comments.
    has_code: bool,
    ends_in_semicolons: bool,
    /// Whether the operator `%` may be in scope.
    knows_percent: bool,
}

/// A `%` between blanks.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Percent {
    /// From the `%` to the end of its line, or to the `;;` there.
    pub span: Span,
    /// Whether it surely begins a note. If not, only the scope can tell.
    pub is_note: bool,
}

fn is_operator(byte: &u8) -> bool {
    b"!$%&*+-./:<=>?@^|~".contains(byte)
}

fn is_letter(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_'".contains(byte)
}

/// The `id` of the `{id|` that a text begins with.
fn delimiter(text: &[u8]) -> Option<&[u8]> {
    let length = text[1..].iter().position(|&it| !it.is_ascii_lowercase() && it != b'_')?;
    (text[1 + length] == b'|').then(|| &text[1..=length])
}

impl Scanner {
    pub(crate) fn new(knows_percent: bool) -> Self {
        Self { knows_percent, ..Self::default() }
    }

    /// Whether a source defines or uses the operator `%`.
    pub(super) fn finds_percent(source: &str) -> bool {
        let mut scanner = Self::default();
        !scanner.read(source).is_empty() || scanner.knows_percent
    }

    /// Reads on, and gives the `%`s that may begin a note.
    pub(crate) fn read(&mut self, text: &str) -> Vec<Percent> {
        let (bytes, mut at, mut percents) = (text.as_bytes(), 0, Vec::new());
        let mut line_end = 0;
        while at < bytes.len() {
            let is_blank = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_whitespace);
            let (before, after) = (bytes[..at].last(), bytes.get(at + 1));
            let is_code = self.comments == 0 && self.closing.is_none();
            if is_code && bytes[at] == b'%' && !before.into_iter().chain(after).any(is_operator) {
                let is_bracketed = text[..at].trim_end().ends_with('(')
                    && text[at + 1..].trim_start().starts_with(')');
                if is_blank(before) && is_blank(after) && !is_bracketed {
                    if line_end <= at {
                        line_end = text[at..].find('\n').map_or(text.len(), |end| at + end);
                    }
                    let rest = text[at..line_end].trim_end();
                    let span = at..at + rest.strip_suffix(";;").unwrap_or(rest).len();
                    let is_note = !self.knows_percent || self.ends_in_semicolons || !self.has_code;
                    percents.push(Percent { span: span.clone(), is_note });
                    if is_note {
                        at = span.end;
                        continue;
                    }
                }
                self.knows_percent |= is_bracketed;
            }
            let length = self.token(&bytes[at..]);
            if is_code && self.comments == 0 && !bytes[at].is_ascii_whitespace() {
                (self.has_code, self.ends_in_semicolons) = (true, bytes[at..].starts_with(b";;"));
            }
            at += length;
        }
        percents
    }

    /// Takes what a text begins with, and gives its length.
    fn token(&mut self, text: &[u8]) -> usize {
        if let Some(closing) = self.closing.take_if(|closing| text.starts_with(closing)) {
            return closing.len();
        }
        if let Some(closing) = &self.closing {
            return if closing == b"\"" && text[0] == b'\\' { 2 } else { 1 };
        }
        match *text {
            [b'"', ..] => self.closing = Some(b"\"".into()),
            [b'{', ..] if delimiter(text).is_some() => {
                let id = delimiter(text).unwrap_or_default();
                self.closing = Some([b"|", id, b"}"].concat());
                return id.len() + 2;
            }
            [b'\'', b'\\', _, b'\'', ..] => return 4,
            [b'\'', _, b'\'', ..] => return 3,
            [first, ..] if first != b'\'' && is_letter(&first) => {
                return text.iter().take_while(|&byte| is_letter(byte)).count();
            }
            [b'(', b'*', ..] => {
                self.comments += 1;
                return 2;
            }
            [b'*', b')', ..] if self.comments > 0 => {
                self.comments -= 1;
                return 2;
            }
            _ if self.comments > 0 => {}
            [b'(' | b'[' | b'{', ..] => self.brackets += 1,
            [b')' | b']' | b'}', ..] => self.brackets = self.brackets.saturating_sub(1),
            [b';', b';', ..] => return 2,
            _ => {}
        }
        1
    }

    /// Whether a bracket, a string or a comment is open.
    pub(crate) fn is_open(&self) -> bool {
        (self.brackets > 0 || self.comments > 0 || self.closing.is_some()) && !self.has_ended()
    }

    /// Whether the last thing in the code is `;;`.
    pub(crate) fn has_ended(&self) -> bool {
        self.ends_in_semicolons && self.comments == 0
    }

    /// Whether there are only blanks, notes and whole comments.
    pub(crate) fn is_blank(&self) -> bool {
        !self.has_code && self.comments == 0
    }

    /// Whether the operator `%` may be in scope after what it has read.
    pub(crate) fn knows_percent(&self) -> bool {
        self.knows_percent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(text: &str) -> Scanner {
        let mut scanner = Scanner::default();
        text.lines().for_each(|line| _ = scanner.read(line));
        scanner
    }

    #[test]
    fn strings_characters_and_comments_hide_what_is_in_them() {
        for ended in [
            "f '(' ;;",
            "1;; (* \"*)\" *)",
            "f [(A|B)*]\n;;",
            "'\"' , \"\\\"\";;",
            "{|a\"b\\|} ^ {x||}(|x};;",
            "f' '\"';; % it's (",
        ] {
            assert!(after(ended).has_ended() && !after(ended).is_open(), "{ended}");
        }
        for open in ["\";;", "(* ;;", "(* (* *) ;;", "f (1,", "{a|;;|};;", "(* {|*)|} ;;"] {
            assert!(!after(open).has_ended() && after(open).is_open(), "{open}");
        }
        assert!(after("(* a\nb *) ").is_blank());
    }

    #[test]
    fn a_percent_is_surely_a_note_until_the_operator_is_named() {
        let percents = |text| Scanner::default().read(text);
        assert_eq!(percents("\" % \" % a;;"), [Percent { span: 6..9, is_note: true }]);
        assert_eq!(percents("( % ) 1 % a"), [Percent { span: 8..11, is_note: false }]);
        assert_eq!(percents("1 %> 2 +% 3"), []);
    }
}
