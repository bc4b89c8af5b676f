//! What came of running a saved session again.

use serde::Serialize;

use super::notebook::LEFT_UNSAVED;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, Text, say};
use crate::report::words::{at_most, echo};
use crate::syntax::counted;

/// The most cells that are named for their wording, which then fill a line. `--json` has them all.
const NAMED_CELLS: usize = 12;

/// How far a cell's new outcome is from its saved one, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    /// Other words, for the same findings.
    Wording,
    /// Another finding, where a better search or another revision may give one.
    Outcome,
    /// The two cannot both be right.
    Conflict,
}

pub(crate) struct Difference {
    /// The cell, and its command.
    pub number: usize,
    pub input: String,
    pub gap: Gap,
    /// The finding that differs, or else the first line that does.
    pub saved: String,
    pub now: String,
}

impl Difference {
    fn say(&self, out: &mut Prose) {
        say!(out, Tag::Heading.of(format!("Cell {}: ", self.number)), echo(&self.input));
        say!(out, Tag::Faint.of("  saved: "), echo(&self.saved));
        say!(out, Tag::Faint.of("  now:   "), echo(&self.now));
    }
}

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
    /// It went through, with these harmless differences.
    Passed {
        differences: Vec<Difference>,
        /// Whether this revision saved it.
        is_exact: bool,
    },
    Failed(Difference),
    Damaged,
}

fn with_gap(differences: &[Difference], gap: Gap) -> Vec<&Difference> {
    differences.iter().filter(|difference| difference.gap == gap).collect()
}

impl Render for Replayed {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (cells, path) = (counted(self.cells, "cell"), Tag::Note.of(&self.path));
        match &self.outcome {
            Course::Begun { left_unsaved } => {
                if *left_unsaved {
                    say!(out, LEFT_UNSAVED);
                }
                let advice = ". `next` runs one, and you can look around in between.";
                say!(out, format!("Replaying {cells} of "), path, advice);
            }
            Course::Passed { differences, is_exact } => {
                let (reworded, searched) =
                    (with_gap(differences, Gap::Wording), with_gap(differences, Gap::Outcome));
                let result = match (&reworded[..], &searched[..]) {
                    ([], []) => ": every output is the same.",
                    (_, []) => ": every finding is the same.",
                    _ => ": no verdict is contradicted.",
                };
                say!(out, Tag::Answer.of("Replayed"), format!(" {cells} of "), path, result);
                if !is_exact {
                    let words = "Another revision saved it, so only verdicts, `check` and the languages at fixpoints had to agree.";
                    say!(out, Tag::Faint.of(words));
                }
                if !searched.is_empty() {
                    let cause =
                        if *is_exact { "searches have" } else { "engine or the searches have" };
                    let cells = counted(searched.len(), "cell");
                    say!(
                        out,
                        format!("The {cause} changed, and with them the outcome of {cells}:")
                    );
                }
                searched.iter().take(cx.show()).for_each(|difference| difference.say(out));
                out.list("", searched.len().saturating_sub(cx.show()), []);
                if !reworded.is_empty() {
                    let noun = if reworded.len() == 1 { "cell" } else { "cells" };
                    let numbers =
                        at_most(NAMED_CELLS, reworded.iter().map(|cell| cell.number.to_string()));
                    say!(out, Tag::Faint.of(format!("Only the text differs in {noun} {numbers}.")));
                }
            }
            Course::Failed(difference) => difference.say(out),
            Course::Damaged => {}
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            reworded: Vec<usize>,
            changed: Vec<usize>,
        }
        json.set("cells", self.cells);
        match &self.outcome {
            Course::Passed { differences, is_exact } => {
                json.set("same_revision", is_exact);
                let numbers =
                    |gap| with_gap(differences, gap).iter().map(|cell| cell.number).collect();
                json.add(Json { reworded: numbers(Gap::Wording), changed: numbers(Gap::Outcome) });
            }
            Course::Failed(difference) => json.set("cell", difference.number),
            Course::Begun { .. } | Course::Damaged => {}
        }
        Ok(())
    }
}

/// One cell that `next` ran.
pub(crate) struct ReplayedCell {
    pub input: String,
    pub output: Text,
    pub difference: Option<Difference>,
    pub is_last: bool,
}

impl Render for ReplayedCell {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, Tag::Faint.of("> "), echo(&self.input));
        out.text.append(self.output.clone());
        if let Some(Difference { gap, saved, .. }) = &self.difference {
            let lead = match gap {
                Gap::Wording => Tag::Faint.of("Only the text differs from the saved output: "),
                Gap::Outcome => Tag::Warning
                    .of("The engine or the searches have changed, and the saved outcome was: "),
                Gap::Conflict => Tag::Warning.of("This differs from the saved output: "),
            };
            say!(out, lead, Tag::Note.of(echo(saved).plain()));
        }
        if self.is_last {
            say!(out, Tag::Faint.of("That was the last cell."));
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("same", self.difference.as_ref().is_none_or(|it| it.gap == Gap::Wording));
        Ok(())
    }
}
