//! The text as tree-sitter gets it.
//!
//! Its grammar is that of later releases and of dialects, which have more keywords and fewer
//! escapes than OCaml 4.13. So what it would misread is overwritten with something harmless of the
//! same length. Names and literals are read from the real text.

use super::tokens::{Class, Token};

/// Names in OCaml 4.13, and keywords elsewhere.
const LATER_KEYWORDS: [&str; 8] =
    ["effect", "borrow_", "exclave_", "global_", "kind_", "kind_of_", "local_", "stack_"];

pub(super) fn masked(text: &str, tokens: &[Token]) -> String {
    let spelling = |position: usize| tokens.get(position).map_or("", |it| &text[it.span.clone()]);
    // `| effect E, k ->` means nothing in OCaml 4.13. Read as a handler, it is only skipped.
    let is_handler = |position: usize| {
        let [earlier, before] = [2, 1].map(|back| spelling(position.wrapping_sub(back)));
        let next = spelling(position + 1);
        spelling(position) == "effect"
            && (before == "with" || before == "|" && earlier != "[")
            && next.starts_with(|c: char| c.is_alphabetic() || matches!(c, '(' | '_'))
            && !matches!(next, "as" | "when" | "with")
    };
    let mut masked = text.to_owned();
    for (position, Token { class, span }) in tokens.iter().enumerate() {
        let (hidden, filler) = match (class, spelling(position)) {
            (Class::Quoted, string) if string.starts_with('"') => {
                (span.start + 1..span.end - 1, "x")
            }
            (Class::Word, word) if LATER_KEYWORDS.contains(&word) && !is_handler(position) => {
                (span.clone(), "x")
            }
            // `f$1` would be ocamlyacc's `$1`. The operator `>` binds as `$` does.
            (Class::Symbol, "$") if text[span.end..].starts_with(|c: char| c.is_ascii_digit()) => {
                (span.clone(), ">")
            }
            _ => continue,
        };
        masked.replace_range(hidden.clone(), &filler.repeat(hidden.len()));
    }
    masked
}
