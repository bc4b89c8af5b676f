//! The brackets to pick out in a line that is being typed.

use inmost::session::Tag;

/// The bracket at the cursor, or else just before it, with its partner; and each closing bracket
/// that has none. They are given by their place in bytes.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Brackets {
    pub pair: Option<[usize; 2]>,
    pub stray: Vec<usize>,
}

impl Brackets {
    /// A bracket counts if it is a piece of its own, and so is in no name, note or comment.
    pub fn of(pieces: &[(Tag, &str)], cursor: usize) -> Self {
        let (mut open, mut pairs, mut stray, mut at) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for &(_, piece) in pieces {
            match piece {
                "(" => open.push((at, ")")),
                "[" => open.push((at, "]")),
                ")" | "]" => match open.pop_if(|(_, closing)| *closing == piece) {
                    Some((start, _)) => pairs.push([start, at]),
                    None => stray.push(at),
                },
                _ => {}
            }
            at += piece.len();
        }
        let pair_at = |place: usize| pairs.iter().copied().find(|pair| pair.contains(&place));
        Self { pair: pair_at(cursor).or_else(|| pair_at(cursor.checked_sub(1)?)), stray }
    }
}

#[cfg(test)]
mod tests {
    use inmost::session::Session;

    use super::*;

    #[test]
    fn the_bracket_at_the_cursor_finds_its_partner_past_names_and_comments() {
        let pieces = Session::new().vocabulary().highlight(r#"show f([a],"a))")] % )"#);
        let pair = |cursor| Brackets::of(&pieces, cursor).pair;
        assert_eq!([6, 7, 10, 17].map(pair), [[6, 16], [7, 9], [7, 9], [6, 16]].map(Some));
        assert_eq!(pair(5), None);
        assert_eq!(Brackets::of(&pieces, 0).stray, [17]);
    }
}
