//! Names made of signs, such as `<=` and `::`, in Timbuk's format.
//!
//! Timbuk 2 takes any run of signs for one name. Here `:`, `=`, `|` and `%` have other jobs, so a run
//! that holds one of them is a name only where it is declared, as in `<= :2`, and from there on.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::blank::is_space;

const SIGNS: &str = "!%&$#+-/:<=>?@\\~^|*";
const MARKS: [char; 4] = [':', '=', '|', '%'];

#[derive(Clone, Default)]
pub(super) struct Operators<'t> {
    declared: Arc<FxHashSet<&'t str>>,
    /// Whether declarations are being read. Elsewhere `% :2` is a comment.
    pub is_declaring: bool,
}

impl<'t> Operators<'t> {
    /// Makes a word a name in the rest of the text, if it is a run of signs.
    pub(super) fn declare(&mut self, word: &'t str) {
        if run(word) == Some(word) {
            Arc::make_mut(&mut self.declared).insert(word);
        }
    }

    /// The run of signs that `input` begins with, if it is a declared name or is being declared.
    pub(super) fn name_at(&self, input: &'t str) -> Option<&'t str> {
        let name = run(input)?;
        let after = input[name.len()..].trim_start_matches(is_space);
        let arity = after.strip_prefix(':').map(|rest| rest.trim_start_matches(is_space));
        let may_be_comment = name.starts_with('%');
        let is_declaration =
            arity.is_some_and(begins_with_digit) && (self.is_declaring || !may_be_comment);
        let is_use = self.declared.contains(name) && (after.starts_with('(') || !may_be_comment);
        (is_declaration || is_use).then_some(name)
    }
}

fn begins_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// The signs that `input` begins with, up to an arrow or an arity, if they hold a mark and are no
/// mark of the format themselves.
fn run(input: &str) -> Option<&str> {
    let ends = |&(at, c): &(usize, char)| {
        !SIGNS.contains(c)
            || input[at..].starts_with("->")
            || c == ':' && begins_with_digit(&input[at + 1..])
    };
    let signs = &input[..input.char_indices().find(ends).map_or(input.len(), |(at, _)| at)];
    (signs.contains(MARKS) && signs != ":" && signs != "=").then_some(signs)
}
