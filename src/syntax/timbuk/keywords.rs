//! The keywords, and how to tell one from a name that is spelt like it.
//!
//! Nothing but a keyword ends a list, so in `Vars Const x` the word `Const` may be a variable or
//! begin the constants. The rest of the file decides: a word that stands in a term is a name.

use rustc_hash::FxHashSet;

use crate::syntax::blank::{is_blank, is_space};
use crate::syntax::token::Percent;
use crate::syntax::{Span, SyntaxError, Token, Tokens};

pub(super) const SECTIONS: [&str; 11] = [
    "Ops",
    "Const",
    "Vars",
    "TRS",
    "Set",
    "Automaton",
    "Equations",
    "Approximation",
    "Patterns",
    "Regexp",
    "SRegexp",
];
/// The words that begin a part of a section.
pub(super) const PARTS: [&str; 7] =
    ["States", "Description", "Final", "Prior", "Transitions", "Rules", "Import"];

pub(super) fn is_keyword(word: &str) -> bool {
    SECTIONS.contains(&word) || PARTS.contains(&word)
}

/// The keywords that also stand in some term, rule or transition of the text.
pub(super) fn used_as_names<'t>(tokens: &Tokens<'t>) -> FxHashSet<&'t str> {
    let mut used = FxHashSet::default();
    if !may_use_keywords(tokens.text()) {
        return used;
    }
    let (mut tokens, mut is_inside) = (tokens.clone(), false);
    // A fault in the text, or a limit, is reported when the reading proper comes to it.
    while let Ok(token) = tokens.take()
        && token != Token::End
    {
        if let Token::Word(word) = token
            && is_keyword(word)
            && (is_inside || matches!(tokens.next, Token::Mark('(' | '=') | Token::Arrow))
        {
            used.insert(word);
        }
        // A run of signs is a word only where it is declared, or after that.
        tokens.declare_next_operator();
        if token == Token::Word("%") {
            tokens.names.percent = Percent::Declared;
        }
        is_inside = matches!(token, Token::Mark('(' | ',' | '=') | Token::Arrow);
    }
    used
}

/// A quick look at the bare text, which spares most files a second pass over their tokens.
fn may_use_keywords(text: &str) -> bool {
    let mut places = SECTIONS.iter().chain(&PARTS).flat_map(|word| text.match_indices(word));
    places.any(|(at, word)| {
        let (before, after) = (&text[..at], &text[at + word.len()..]);
        before.trim_end_matches(is_blank).ends_with(['(', ',', '=', '>', '→', '↣', '⟶'])
            || after
                .trim_start_matches(is_blank)
                .starts_with(['(', '=', '-', '–', '−', '→', '↣', '⟶'])
    })
}

pub(super) fn begins_its_line(tokens: &Tokens) -> bool {
    tokens.text()[tokens.taken..tokens.span.start].contains('\n')
}

pub(super) fn ends_its_line(tokens: &Tokens) -> bool {
    let rest = tokens.text()[tokens.span.end..].trim_start_matches(is_space);
    rest.is_empty() || rest.starts_with(['\n', '%'])
}

/// The error for a word that may be a keyword or a name.
pub(super) fn clash(word: &str, span: Span, noun: &str) -> SyntaxError {
    SyntaxError::new(span, format!("`{word}` is a keyword, but here it may also be {noun}"))
        .with_help(format!("write `\"{word}\"` for the name, or begin a line with the section"))
}

pub(super) fn misspelt(word: &str, span: Span, keyword: &str) -> SyntaxError {
    SyntaxError::new(span, format!("unknown keyword `{word}`"))
        .with_help(format!("did you mean `{keyword}`?"))
}
