//! What came of running a saved session again.

use super::notebook::LEFT_UNSAVED;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, Text, say};
use crate::report::words::echo;
use crate::syntax::counted;

pub(crate) struct Replayed {
    pub path: String,
    pub cells: usize,
    pub outcome: Course,
}

pub(crate) enum Course {
    /// The cells wait for `next`. The session that they replace may have had unsaved work.
    Begun {
        left_unsaved: bool,
    },
    Same,
    Differs {
        number: usize,
        input: String,
        saved: String,
        now: String,
    },
    Damaged,
}

impl Render for Replayed {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let (cells, path) = (counted(self.cells, "cell"), Tag::Note.of(&self.path));
        match &self.outcome {
            Course::Begun { left_unsaved } => {
                if *left_unsaved {
                    say!(out, LEFT_UNSAVED);
                }
                let advice = ". `next` runs one, and you can look around in between.";
                say!(out, format!("Replaying {cells} of "), path, advice);
            }
            Course::Same => say!(
                out,
                Tag::Answer.of("Replayed"),
                format!(" {cells} of "),
                path,
                ": every output is the same."
            ),
            Course::Differs { number, input, saved, now } => {
                say!(out, Tag::Heading.of(format!("Cell {number}: ")), echo(input));
                say!(out, Tag::Faint.of("  saved: "), echo(saved));
                say!(out, Tag::Faint.of("  now:   "), echo(now));
            }
            Course::Damaged => {}
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("cells", self.cells);
        if let Course::Differs { number, .. } = self.outcome {
            json.set("cell", number);
        }
        Ok(())
    }
}

/// One cell that `next` ran.
pub(crate) struct ReplayedCell {
    pub input: String,
    pub output: Text,
    pub differs: Option<String>,
    pub is_last: bool,
}

impl Render for ReplayedCell {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, Tag::Faint.of("> "), echo(&self.input));
        out.text.append(self.output.clone());
        if let Some(saved) = &self.differs {
            say!(out, Tag::Warning.of("This differs from the saved output: "), Tag::Note.of(saved));
        }
        if self.is_last {
            say!(out, Tag::Faint.of("That was the last cell."));
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("same", self.differs.is_none());
        Ok(())
    }
}
