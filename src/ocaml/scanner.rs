//! Where a phrase ends, told line by line: only brackets, strings and comments are looked at.

#[derive(Clone, Debug, Default)]
pub(crate) struct Scanner {
    brackets: usize,
    comments: usize,
    in_string: bool,
    /// Whether there is anything but blanks and comments.
    has_code: bool,
    ends_in_semicolons: bool,
}

impl Scanner {
    /// Reads on. Gives the first byte at which a `%` stands alone in the code.
    pub(crate) fn read(&mut self, text: &str) -> Option<usize> {
        let (bytes, mut at, mut percent) = (text.as_bytes(), 0, None);
        while at < bytes.len() {
            let (is_code, mut length) = (self.comments == 0 && !self.in_string, 1);
            match bytes[at..] {
                [b'\\', ..] if self.in_string => length = 2,
                [b'"', ..] => self.in_string = !self.in_string,
                _ if self.in_string => {}
                [b'\'', b'\\', _, b'\'', ..] => length = 4,
                [b'\'', _, b'\'', ..] => length = 3,
                [b'(', b'*', ..] => (self.comments, length) = (self.comments + 1, 2),
                [b'*', b')', ..] if !is_code => (self.comments, length) = (self.comments - 1, 2),
                _ if !is_code => {}
                [b'(' | b'[' | b'{', ..] => self.brackets += 1,
                [b')' | b']' | b'}', ..] => self.brackets = self.brackets.saturating_sub(1),
                [b';', b';', ..] => length = 2,
                [b' ' | b'\t', b'%'] | [b' ' | b'\t', b'%', b' ', ..] => {
                    percent = percent.or(Some(at));
                }
                _ => {}
            }
            if is_code && self.comments == 0 && !bytes[at].is_ascii_whitespace() {
                (self.has_code, self.ends_in_semicolons) = (true, bytes[at..].starts_with(b";;"));
            }
            at += length;
        }
        percent
    }

    /// Whether a bracket, a string or a comment is open.
    pub(crate) fn is_open(&self) -> bool {
        (self.brackets > 0 || self.comments > 0 || self.in_string) && !self.has_ended()
    }

    /// Whether the last thing in the code is `;;`.
    pub(crate) fn has_ended(&self) -> bool {
        self.ends_in_semicolons && self.comments == 0
    }

    /// Whether there are only blanks and whole comments.
    pub(crate) fn is_blank(&self) -> bool {
        !self.has_code && self.comments == 0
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
        for ended in ["f '(' ;;", "1;; (* \"*)\" *)", "f [(A|B)*]\n;;", "'\"' , \"\\\"\";;"] {
            assert!(after(ended).has_ended() && !after(ended).is_open(), "{ended}");
        }
        for open in ["\";;", "(* ;;", "(* (* *) ;;", "f (1,"] {
            assert!(!after(open).has_ended() && after(open).is_open(), "{open}");
        }
        assert!(after("(* a\nb *) ").is_blank());
        assert_eq!(Scanner::default().read("\" % \" % a"), Some(5));
    }
}
