//! What a page is made from.

use super::notes::Title;
use crate::report::picture::Graph;
use crate::report::text::Text;

pub(crate) enum Entry<'a> {
    Note(&'a str),
    Cell(Cell<'a>),
}

/// A command, and what came of it.
pub(crate) struct Cell<'a> {
    pub input: &'a str,
    pub output: &'a Text,
    /// The file that it read.
    pub file: Option<File<'a>>,
    /// The automata that it went through.
    pub frames: Vec<Frame>,
}

pub(crate) struct File<'a> {
    pub path: &'a str,
    pub text: &'a str,
}

/// The automaton at one moment.
pub(crate) struct Frame {
    /// A few words, such as `step 3`.
    pub moment: String,
    pub is_fixpoint: bool,
    /// Whether completion began anew since the frame before.
    pub is_new_start: bool,
    /// Whether moments just before this one have no frame.
    pub follows_gap: bool,
    pub graph: Graph,
}

impl Entry<'_> {
    /// The title, and the entries that follow it. An opening note is not said twice.
    pub(super) fn titled(entries: &[Self]) -> (Title, &[Self]) {
        let title = Title::new(entries.iter().find_map(Self::note));
        let is_said = title.is_whole_note && entries[0].note().is_some();
        (title, &entries[usize::from(is_said)..])
    }

    pub(super) fn note(&self) -> Option<&str> {
        match self {
            Self::Note(note) => Some(note),
            Self::Cell(_) => None,
        }
    }
}
