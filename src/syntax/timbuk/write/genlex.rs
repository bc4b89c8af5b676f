//! Names and comments that Timbuk 2's lexer, OCaml's Genlex, takes for what they are.
//!
//! A name is an ASCII letter, followed by letters, digits, `_` or `'`, and is no keyword. Any other
//! is spelt out: `0` becomes `n0`, `+` becomes `plus`, and `States` becomes `States_2`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::in_quotes;
use crate::syntax::timbuk::{PARTS, SECTIONS};

fn is_inner(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// The names in use where no two things may share one.
#[derive(Clone)]
pub(super) struct Names {
    taken: FxHashSet<String>,
    /// The last number put after each stem, so that many clashes cost no more than as many names.
    last_number: FxHashMap<String, usize>,
}

impl Default for Names {
    /// The keywords of every version are taken, for inmost must read the file too.
    fn default() -> Self {
        let taken = SECTIONS.into_iter().chain(PARTS).map(String::from).collect();
        Self { taken, last_number: FxHashMap::default() }
    }
}

impl Names {
    /// A name for each wish. Those that can stay go first, so that no new name displaces one.
    pub(super) fn give(&mut self, wishes: &[&str]) -> Vec<String> {
        let stays = Vec::from_iter(wishes.iter().map(|&wish| {
            wish.starts_with(|c: char| c.is_ascii_alphabetic())
                && wish.chars().all(is_inner)
                && self.taken.insert(wish.into())
        }));
        let name =
            |(&wish, stays): (&&str, bool)| if stays { wish.into() } else { self.like(wish) };
        wishes.iter().zip(stays).map(name).collect()
    }

    /// A new name that recalls this one.
    pub(super) fn like(&mut self, wish: &str) -> String {
        let stem = spelt_out(wish);
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            let number = self.last_number.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// The plain parts of a name and a word for each other character, joined by `_`.
fn spelt_out(name: &str) -> String {
    let mut words = Vec::new();
    for piece in name.split_inclusive(|c| !is_inner(c)) {
        let plain = piece.trim_end_matches(|c| !is_inner(c));
        words.push(plain.to_owned());
        words.extend(piece[plain.len()..].chars().map(word_for));
    }
    words.retain(|word| !word.is_empty());
    let name = words.join("_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("n{name}") }
}

fn word_for(c: char) -> String {
    let word = match c {
        '+' => "plus",
        '-' => "minus",
        '*' => "times",
        '/' => "slash",
        '\\' => "backslash",
        '=' => "eq",
        '<' => "lt",
        '>' => "gt",
        '.' => "dot",
        ':' => "colon",
        '!' => "bang",
        '?' => "query",
        '#' => "sharp",
        '@' => "at",
        '&' => "and",
        '|' => "bar",
        '^' => "hat",
        '~' => "tilde",
        '$' => "dollar",
        '%' => "percent",
        // Brackets, quotes, commas and blanks only part the words.
        _ if c.is_ascii() => "",
        _ => return format!("u{:x}", u32::from(c)),
    };
    word.into()
}

/// A name in quotes, with a backslash wherever it would open or close a comment.
pub(super) fn in_comment(name: &str) -> String {
    in_quotes(name).replace("(*", r"(\*").replace("*)", r"*\)")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_spelt_out() {
        let names = Names::default().give(&["0", "<=", "a.b", "[]", "", "_x", "é", "x'", "Ops"]);
        assert_eq!(names, ["n0", "lt_eq", "a_dot_b", "n", "n_2", "n_x", "ue9", "x'", "Ops_2"]);
    }

    #[test]
    fn a_new_name_displaces_none_that_can_stay() {
        let names = Names::default().give(&["+", "plus", "plus", "plus_2"]);
        assert_eq!(names, ["plus_3", "plus", "plus_4", "plus_2"]);
    }

    #[test]
    fn a_name_neither_opens_nor_closes_a_comment() {
        assert_eq!(in_comment("(*)**)((*"), r#""(\*\)**\)((\*""#);
    }
}
