//! A line as characters that know their tag and their width.

use std::ops::Deref;

use unicode_width::UnicodeWidthChar;

use crate::report::text::{Line, Tag};

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub character: char,
    pub tag: Tag,
    /// Whether it stands within a name in quotes, where brackets and blanks mean nothing.
    pub is_quoted: bool,
}

impl Cell {
    pub(super) fn width(self) -> usize {
        self.character.width().unwrap_or(1)
    }

    /// Whether it is one of these marks, and no part of a name.
    pub(super) fn is(self, marks: &str) -> bool {
        !self.is_quoted && marks.contains(self.character)
    }

    /// Whether it is part of a term or a state, and not of a sentence.
    pub(super) fn is_formal(self) -> bool {
        matches!(self.tag, Tag::Term | Tag::Redex | Tag::State | Tag::Reducible)
    }
}

pub(super) fn width_of(cells: &[Cell]) -> usize {
    cells.iter().map(|cell| cell.width()).sum()
}

/// How many of the cells fit in a width.
pub(super) fn fitting<'a>(cells: impl IntoIterator<Item = &'a Cell>, width: usize) -> usize {
    let mut used = 0;
    let fits = |cell: &&Cell| {
        used += cell.width();
        used <= width
    };
    cells.into_iter().take_while(fits).count()
}

#[derive(Clone, Default)]
pub(super) struct Row(Vec<Cell>);

impl Deref for Row {
    type Target = [Cell];

    fn deref(&self) -> &[Cell] {
        &self.0
    }
}

impl From<&[Cell]> for Row {
    fn from(cells: &[Cell]) -> Self {
        Self(cells.into())
    }
}

impl Row {
    pub(super) fn of<'a>(pieces: impl Iterator<Item = (Tag, &'a str)>) -> Self {
        let mut row = Self::default();
        pieces.for_each(|(tag, piece)| row.push(tag, piece));
        row
    }

    pub(super) fn blank(width: usize) -> Self {
        Self::of([(Tag::Plain, " ".repeat(width).as_str())].into_iter())
    }

    pub(super) fn push(&mut self, tag: Tag, piece: &str) {
        let (mut is_quoted, mut is_escaped) = (false, false);
        for character in piece.chars() {
            // How wide a tab is depends on where it lands.
            let character = if character == '\t' { ' ' } else { character };
            let cell = Cell { character, tag, is_quoted };
            is_quoted ^= character == '"' && !is_escaped && cell.is_formal();
            is_escaped = is_quoted && character == '\\' && !is_escaped;
            self.0.push(cell);
        }
    }

    pub(super) fn extend(&mut self, cells: &[Cell]) {
        self.0.extend_from_slice(cells);
    }

    pub(super) fn width(&self) -> usize {
        width_of(self)
    }

    pub(super) fn indent(&self) -> usize {
        self.iter().take_while(|cell| cell.is(" ")).count()
    }

    pub(super) fn text(&self) -> String {
        self.iter().map(|cell| cell.character).collect()
    }

    pub(super) fn to_line(&self) -> Line {
        let pieces = self.chunk_by(|one, other| one.tag == other.tag);
        Line::join(pieces.map(|piece| piece[0].tag.of(Self::from(piece).text())), "")
    }
}
