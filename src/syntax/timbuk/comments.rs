//! Comments that may have been meant as rules.
//!
//! Timbuk 2 has no `%` comments, so there `%(x,y) -> b` is a rule. Here it is one only once `%` is
//! declared, and it must not be lost in silence otherwise.

use crate::syntax::{SyntaxError, Tokens};

/// A warning for each such comment between the last token and the next.
pub(super) fn like_rules(tokens: &Tokens) -> Vec<SyntaxError> {
    let text = tokens.text();
    // At the end of the text, the span of the next token lies before the last comments.
    let end = if tokens.span.is_empty() { text.len() } else { tokens.span.start };
    let (mut start, mut warnings) = (tokens.taken, Vec::new());
    for line in text[tokens.taken..end].split_inclusive('\n') {
        if let Some(at) = line.find('%').filter(|&at| is_left_side(&line[at + 1..])) {
            let message =
                "skipped this line as a comment, though it reads as a use of a symbol `%`";
            warnings.push(SyntaxError::new(start + at..start + at + 1, message).with_help(
                "to have it read, declare the symbol and all others under `Ops`, as in `%:2`",
            ));
        }
        start += line.len();
    }
    warnings
}

/// Whether a text begins with arguments in brackets, and an arrow or `=` follows them.
fn is_left_side(text: &str) -> bool {
    let Some(inside) = text.trim_start().strip_prefix('(') else { return false };
    let mut depth = 1;
    let rest = inside.split_once(|c| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        depth == 0
    });
    rest.is_some_and(|(_, rest)| {
        ["->", "→", "="].iter().any(|it| rest.trim_start().starts_with(it))
    })
}
