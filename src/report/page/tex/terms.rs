//! Terms and states, from the way that inmost prints them to mathematics.

use rustc_hash::FxHashSet;

use crate::report::page::letters::text;
use crate::syntax::{is_plain, keyword_if};

/// An underline cannot be broken, so a longer redex is underlined piece by piece.
const LONGEST_UNDERLINE: usize = 40;
/// A longer name is set in pieces, between which a line may break.
const LONGEST_NAME: usize = 24;
const BREAK: &str = "\\allowbreak ";

/// The names that are variables, as they are printed.
pub(super) type Variables = FxHashSet<String>;

/// The names, quoted or plain, and the single characters between them.
fn words(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let mut is_escaped = true;
        let closes = |c: char| {
            let was_escaped = is_escaped;
            is_escaped = c == '\\' && !was_escaped;
            c == '"' && !was_escaped
        };
        let length = match first {
            '"' => rest.find(closes).map_or(rest.len(), |at| at + 1),
            _ if is_plain(first) => rest.find(|c| !is_plain(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let word;
        (word, rest) = rest.split_at(length);
        Some(word)
    })
}

/// A name in one of the fonts of the preamble, without its quotes.
fn name(font: &str, word: &str) -> String {
    let inner = word.strip_prefix('"').and_then(|word| word.strip_suffix('"'));
    let bare = inner.filter(|inner| !inner.trim().is_empty()).unwrap_or(word);
    let letters = Vec::from_iter(bare.replace("\\\"", "\"").replace("\\\\", "\\").chars());
    let pieces = letters.chunks(LONGEST_NAME).map(String::from_iter);
    Vec::from_iter(pieces.map(|piece| format!("\\{font}{{{}}}", text(&piece)))).join(BREAK)
}

/// Pieces that a line may break between. A part of a term will do.
fn pieces(printed: &str, variables: &Variables) -> Vec<String> {
    let (mut pieces, mut piece, mut before) = (Vec::new(), String::new(), "");
    let mut is_join = false;
    for word in words(printed) {
        piece += &match word {
            _ if before == "^" => format!("{{}}^{{{}}}", text(word).replace('$', "")),
            "^" | " " => String::new(),
            "(" | ")" | "[" | "]" | "," | ";" | "." | "=" => word.into(),
            "<" => "\\downarrow ".into(),
            "-" | ">" if is_join => String::new(),
            ">" if before == "-" => "\\to ".into(),
            "-" => String::new(),
            "*" | "+" if !before.is_empty() => format!("{{}}^{{{word}}}"),
            "|" => "\\mid ".into(),
            _ if variables.contains(word) => name("var", word),
            _ => name("sym", word),
        };
        if matches!(word, "," | ";" | "(" | ")") {
            pieces.push(std::mem::take(&mut piece));
        }
        is_join = word == "<" || is_join && word == "-";
        before = word;
    }
    pieces.push(piece);
    pieces
}

/// Whether a text is terms, and not OCaml or a command. Blanks and signs then stand only between terms.
pub(super) fn is_terms(printed: &str) -> bool {
    let between = [" -> ", " <-> ", " = ", " if ", ", ", " | "];
    let bare = between.iter().fold(printed.to_owned(), |text, sign| text.replace(sign, ","));
    words(bare.trim()).all(|word| {
        ![" ", "-", "<", ">", "^"].contains(&word) || word == "^" && !bare.contains("^^")
    })
}

/// A term, an equation, or conditions. A join is written with ↓.
pub(super) fn term(printed: &str, variables: &Variables) -> String {
    let is_short = printed.len() <= LONGEST_UNDERLINE;
    pieces(printed, variables).join(if is_short { "" } else { BREAK })
}

/// A rule, with its conditions.
pub(super) fn rule(printed: &str, variables: &Variables) -> String {
    let Some(keyword) = keyword_if(printed) else { return term(printed, variables) };
    let [sides, conditions] =
        [&printed[..keyword.start], &printed[keyword.end..]].map(|part| term(part, variables));
    format!("{sides}\\quad\\text{{if }}{BREAK}{conditions}")
}

pub(super) fn redex(printed: &str) -> String {
    let mut pieces = pieces(printed, &Variables::default());
    if printed.len() <= LONGEST_UNDERLINE {
        pieces = vec![pieces.concat()];
    }
    Vec::from_iter(pieces.iter().map(|piece| format!("\\redex{{{piece}}}"))).join(BREAK)
}

pub(super) fn symbol(printed: &str) -> String {
    name("sym", printed)
}

/// `q3`, `p_red`, `⟨q3,p_s(_)⟩`, or `⟨q3=q4,p_red⟩` for merged states.
pub(super) fn state(printed: &str) -> String {
    let pair = printed.strip_prefix('⟨').and_then(|rest| rest.strip_suffix('⟩'));
    if pair.is_none() && printed.starts_with("p_") {
        return Vec::from_iter(printed.split(" | ").map(right_component)).join("\\mid ");
    }
    let lefts = Vec::from_iter(
        words(pair.unwrap_or(printed)).take_while(|&word| word != "," || pair.is_none()),
    );
    let q = String::from_iter(lefts.iter().map(|&word| match word {
        "=" => "{=}".into(),
        " " => "\\ ".into(),
        _ => left_component(word),
    }));
    match pair {
        Some(pair) => {
            let p = pair[lefts.concat().len()..].trim_start_matches(',');
            format!("\\langle {q},{}\\rangle ", right_component(p))
        }
        None => q,
    }
}

fn right_component(p: &str) -> String {
    match p {
        "*" => "\\ast".into(),
        "p_red" => "p_{\\mathrm{red}}".into(),
        p => {
            let pattern = p.strip_prefix("p_").or(p.strip_prefix('p')).unwrap_or(p);
            format!("p_{{{}}}", pieces(pattern, &Variables::default()).concat())
        }
    }
}

/// `q3` and `qlist` get a subscript, as they would in a paper.
fn left_component(q: &str) -> String {
    match q.strip_prefix('q') {
        Some("") => "q".into(),
        Some(index) if index.bytes().all(|byte| byte.is_ascii_digit()) => format!("q_{{{index}}}"),
        Some(index) if index.len() <= LONGEST_NAME => format!("q_{{{}}}", name("var", index)),
        _ => name("var", q),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_symbols_and_states_have_their_fonts() {
        let variables = Variables::from_iter(["X".into()]);
        assert_eq!(
            term(r#""a,\""(X) -> s^2(X)"#, &variables),
            r"\sym{a,{\ascii{34}}}(\var{X})\to \sym{s}{}^{2}(\var{X})"
        );
        assert_eq!(state("⟨q12,p_s(_)⟩"), r"\langle q_{12},p_{\sym{s}(\sym{{\_}})}\rangle ");
    }
}
