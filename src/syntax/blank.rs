//! What separates tokens.

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// A blank within a line.
pub(super) fn is_space(c: char) -> bool {
    c != '\n' && is_blank(c)
}
