//! What a page is made from.

use super::notes::{Title, tamed};
use crate::report::picture::Graph;
use crate::report::text::Text;

pub(crate) enum Entry<'a> {
    Note(&'a str),
    Cell(Cell<'a>),
}

/// A command, and what came of it.
pub(crate) struct Cell<'a> {
    /// Its number in `history`.
    pub number: usize,
    pub command: &'a str,
    pub input: &'a str,
    pub output: &'a Text,
    pub has_failed: bool,
    /// What it drew, if it is a `picture`.
    pub picture: Option<&'a Graph>,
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
    /// The title, and the entries that follow it. The note that it is taken from is not said twice.
    pub(super) fn titled(entries: &[Self]) -> (Title, Vec<&Self>) {
        let first = entries.iter().position(|entry| entry.note().is_some());
        let title = Title::new(first.and_then(|at| entries[at].note()));
        let rest =
            entries.iter().enumerate().filter(|&(at, _)| !title.is_whole_note || Some(at) != first);
        let rest = rest.map(|(_, entry)| entry).collect();
        (title, rest)
    }

    /// The entries one by one, but notes in a row together, so that those can make a list.
    pub(super) fn groups<'e>(entries: &'e [&'e Self]) -> impl Iterator<Item = &'e [&'e Self]> {
        entries.chunk_by(|one, other| one.note().is_some() && other.note().is_some())
    }

    /// A group of notes as one tamed text.
    pub(super) fn prose(group: &[&Self]) -> String {
        Vec::from_iter(group.iter().filter_map(|entry| entry.note()).map(tamed)).join("\n\n")
    }

    pub(super) fn note(&self) -> Option<&str> {
        match self {
            Self::Note(note) => Some(note),
            Self::Cell(_) => None,
        }
    }
}
