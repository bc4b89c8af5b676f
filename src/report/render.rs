//! The two renderings that every answer has: lines for people, and fields for programs.

use serde::Serialize;
use serde_json::{Map, Value};

use super::context::Context;
use super::product::POOL;
use super::text::{Line, Tag, Text, say};
use super::words::raise;
use crate::Limit;

const POOLS_EXPLAINED: &str = "⟨q,*⟩ stands for each of several normal forms at once.";

/// Showing a long list takes time, so a limit can end it.
pub(crate) type Rendered = Result<(), Limit>;

/// What is more than text.
#[derive(Clone, Debug)]
pub(crate) enum Exhibit {
    /// A note, as it was typed.
    Note(String),
    Svg(String),
}

/// An answer, or a part that several answers share.
pub(crate) trait Render {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered;

    /// Adds its JSON fields. Those that are released must stay.
    fn json(&self, _: &mut Context, _: &mut Fields) -> Rendered {
        Ok(())
    }

    /// Whether its first line comes before every note.
    fn precedes_notes(&self) -> bool {
        false
    }

    /// What a notebook shows in place of its text.
    fn exhibit(&self) -> Option<Exhibit> {
        None
    }

    /// The part of its text that tells how a file was read, for a caller that shows nothing else.
    fn warnings(&self) -> Text {
        Text::default()
    }
}

impl<T: Render> Render for Option<T> {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.iter().try_for_each(|part| part.text(cx, out))
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.iter().try_for_each(|part| part.json(cx, json))
    }
}

/// Where a note stands in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Before the answer, which must be read in its light.
    Before,
    /// After the line that tells of a change.
    AtChange,
    After,
}

/// The text of a reply, as it is written. No answer can lose a note: those that it does not place
/// come at the end.
pub(crate) struct Prose {
    pub text: Text,
    show: usize,
    notes: Vec<(Place, Line)>,
}

impl Prose {
    pub(crate) fn new(show: usize, notes: Vec<(Place, Line)>) -> Self {
        Self { text: Text::default(), show, notes }
    }

    /// Writes here the notes that belong at `place`.
    pub(crate) fn notes(&mut self, place: Place) {
        for (_, line) in self.notes.extract_if(.., |(other, _)| *other == place) {
            self.text.push(line);
        }
    }

    /// Lists as many lines as `set show` allows, out of `total`. The others are never made.
    pub(crate) fn list(
        &mut self,
        indent: &str,
        total: usize,
        lines: impl IntoIterator<Item = Line>,
    ) {
        let mut shown = 0;
        for line in lines.into_iter().take(self.show) {
            say!(self, indent, line);
            shown += 1;
        }
        self.more(indent, total.saturating_sub(shown));
    }

    /// Says that so many items were left out of a list, if any were.
    pub(crate) fn more(&mut self, indent: &str, count: usize) {
        if count > 0 {
            let more = format!("… and {count} more ({} lists more)", raise("show", self.show));
            say!(self, indent, Tag::Faint.of(more));
        }
    }

    /// The text, which says what `⟨q,*⟩` means if it has such a state.
    pub(crate) fn finish(mut self) -> Text {
        self.notes.drain(..).for_each(|(_, line)| self.text.push(line));
        let pool = |(tag, piece): (Tag, &str)| {
            Some(
                piece
                    .strip_suffix(POOL)?
                    .strip_prefix('⟨')
                    .filter(|_| tag == Tag::State)?
                    .to_owned(),
            )
        };
        let first = self.text.lines().flatten().find_map(pool);
        if let Some(q) = first.filter(|_| !self.text.to_string().contains(POOLS_EXPLAINED)) {
            say!(
                self,
                Tag::Faint.of(format!("{POOLS_EXPLAINED} `show {q}` describes those of {q}."))
            );
        }
        self.text
    }
}

/// The JSON object of a reply, as it is built. A later field replaces an earlier one of its name.
#[derive(Default)]
pub(crate) struct Fields(Map<String, Value>);

impl Fields {
    /// Adds each field of a struct.
    pub(crate) fn add(&mut self, fields: impl Serialize) {
        if let Value::Object(fields) = value(fields) {
            self.0.extend(fields);
        }
    }

    /// Adds a field that stands alone.
    pub(crate) fn set(&mut self, name: &str, field: impl Serialize) {
        self.0.insert(name.into(), value(field));
    }

    /// Marks an answer about an automaton that is no fixpoint. Any other has no such field.
    pub(crate) fn so_far(&mut self, is_so_far: bool) {
        if is_so_far {
            self.set("so_far", true);
        }
    }

    pub(crate) fn finish(self) -> Map<String, Value> {
        self.0
    }
}

pub(super) fn value(data: impl Serialize) -> Value {
    serde_json::to_value(data).expect("every key is a string")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_makes_only_the_lines_that_it_shows() {
        let mut out = Prose::new(2, Vec::new());
        out.list(" ", 1000, (0..).map(|number| Line::from(format!("{number}"))));
        assert_eq!(
            out.finish().to_string(),
            " 0\n 1\n … and 998 more (`set show 20` lists more)\n"
        );
    }

    #[test]
    fn each_note_is_written_once_whether_or_not_it_is_placed() {
        let notes = vec![(Place::After, "last".into()), (Place::AtChange, "placed".into())];
        let mut out = Prose::new(20, notes);
        out.notes(Place::AtChange);
        say!(out, "answer");
        out.notes(Place::AtChange);
        assert_eq!(out.finish().to_string(), "placed\nanswer\nlast\n");
    }

    #[test]
    fn a_pool_is_explained_once() {
        let mut out = Prose::new(20, Vec::new());
        say!(out, Tag::State.of(format!("⟨q{POOL}")));
        let mut again = Prose::new(20, Vec::new());
        again.text = out.finish();
        assert_eq!(again.finish().to_string().matches(POOLS_EXPLAINED).count(), 1);
    }
}
