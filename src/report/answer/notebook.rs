//! The cells of a session, and the files that it is kept in.

use std::io::ErrorKind;
use std::path::Path;
use std::time::Duration;

use serde::Serialize;

use super::steps::Standing;
use crate::report::context::Context;
use crate::report::note::remark;
use crate::report::render::{Exhibit, Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, Text, line_of, say};
use crate::report::words::{at_most, echo, quoted_path};
use crate::syntax::counted;

pub(super) const LEFT_UNSAVED: &str =
    "The session before had unsaved work, which `recover` brings back.";

/// The answer of a command that has nothing to say.
pub(crate) struct Silence;

impl Render for Silence {
    fn text(&self, _: &mut Context, _: &mut Prose) -> Rendered {
        Ok(())
    }
}

/// A note, which only a notebook shows.
pub(crate) struct Noted(pub String);

impl Render for Noted {
    fn text(&self, _: &mut Context, _: &mut Prose) -> Rendered {
        Ok(())
    }

    fn exhibit(&self) -> Option<Exhibit> {
        Some(Exhibit::Note(self.0.clone()))
    }
}

/// The answers of a command that ran several times. JSON has the fields of the last.
pub(crate) struct Repeated(pub Vec<Box<dyn Render + Send>>);

impl Render for Repeated {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.0.iter().try_for_each(|it| it.text(cx, out))
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.0.iter().try_for_each(|it| it.json(cx, json))
    }
}

#[derive(Serialize)]
pub(crate) struct CellList {
    pub cells: Vec<ListedCell>,
}

#[derive(Serialize)]
pub(crate) struct ListedCell {
    pub number: usize,
    pub input: String,
    pub undone: bool,
    pub failed: bool,
    /// Empty, unless this cell alone was asked for.
    #[serde(skip)]
    pub output: Text,
}

impl Render for CellList {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        for ListedCell { number, input, undone, failed, output } in &self.cells {
            let undone = Tag::Faint.of(if *undone { "   (undone)" } else { "" });
            say!(
                out,
                Tag::Faint.of(format!("{number:>3}  ")),
                echo(input),
                undone,
                Tag::Error.of(if *failed { "   (fails)" } else { "" })
            );
            out.text.append(output.clone());
        }
        if self.cells.is_empty() {
            say!(out, "There are no cells yet.");
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.add(self);
        Ok(())
    }
}

/// The cell that `undo` or `redo` acted on.
pub(crate) struct Travelled {
    pub is_undo: bool,
    /// An edit of the cells has no number.
    pub number: Option<usize>,
    pub input: String,
}

impl Travelled {
    pub(crate) fn line(&self) -> Line {
        let verb = if self.is_undo { "Undid" } else { "Redid" };
        let what = self.number.map_or("the edit".into(), |number| format!("cell {number}"));
        line_of![format!("{verb} {what}: "), echo(&self.input)]
    }
}

impl Render for Travelled {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, self.line());
        Ok(())
    }
}

/// A file that `save` or `export` wrote.
pub(crate) struct Wrote {
    pub path: String,
    pub contents: Contents,
    /// Whether it took the place of a file that was not this session's.
    pub replaced: bool,
}

pub(crate) enum Contents {
    /// A saved session, of so many cells.
    Session(usize),
    /// An export, as its format describes it.
    Export(String),
}

impl Render for Wrote {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let done = match &self.contents {
            Contents::Session(cells) => format!("Saved {}", counted(*cells, "cell")),
            Contents::Export(what) => format!("Wrote {what}"),
        };
        let end = if self.replaced { ", and replaced the file that was there." } else { "." };
        say!(out, done, " to ", Tag::Note.of(&self.path), end);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("replaced", self.replaced);
        Ok(())
    }
}

pub(crate) struct Opened {
    pub path: String,
    pub cells: usize,
    /// The loaded files that the release which saved the session misread.
    pub misread: Vec<String>,
    /// If its cells ran again, because its OCaml now gives other rules: those that fail now.
    pub rebuilt: Option<Vec<usize>>,
    /// Whether it keeps saved rules, which its OCaml no longer translates to.
    pub is_outdated: bool,
    /// Whether the session that it replaced had unsaved work.
    pub left_unsaved: bool,
    pub is_journal: bool,
    /// Why this session cannot carry that journal on.
    pub journal_error: Option<ErrorKind>,
    pub standing: Option<Standing>,
    /// What else `recover` could have opened.
    pub others: Option<Journals>,
}

impl Render for Opened {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, "Opened ", Tag::Note.of(&self.path), ": ", counted(self.cells, "cell"), ".");
        for path in &self.misread {
            let words =
                format!("an earlier release misread {path}, and this session keeps that reading. ");
            say!(out, remark(words.into()), "`load` the file again before you rely on a verdict.");
        }
        if let Some(failed) = &self.rebuilt {
            let words = "its OCaml program now translates otherwise, so the automaton was built again from its cells. \
                Their outputs are the saved ones: ask again before you rely on a verdict.";
            say!(out, remark(words.into()));
            if !failed.is_empty() {
                let numbers = at_most(cx.show(), failed.iter().map(usize::to_string));
                say!(
                    out,
                    remark(format!("these cells now fail, and change nothing: {numbers}.").into())
                );
            }
        }
        if self.is_outdated {
            let words = "its OCaml program now translates otherwise. The saved rules and automaton stay, \
                until a question about the program translates it again.";
            say!(out, remark(words.into()));
        }
        if self.left_unsaved {
            say!(out, LEFT_UNSAVED);
        }
        if let Some(error) = self.journal_error {
            say!(out, journal_warning(error));
        }
        if self.is_journal {
            say!(out, "It is still unsaved: `save FILE.ron` keeps it.");
        }
        self.standing.text(cx, out)?;
        self.others.text(cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("rebuilt", self.rebuilt.is_some());
        self.standing.json(cx, json)?;
        self.others.json(cx, json)
    }
}

/// The journals of unsaved sessions, newest first, each with how long ago it was written.
pub(crate) struct Journals(pub Vec<(String, Option<Duration>)>);

impl Render for Journals {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        if !self.0.is_empty() {
            say!(out, "Other unsaved sessions, newest first:");
        }
        for (path, age) in &self.0 {
            let age = age.map_or(String::new(), |age| format!("  % {} ago", roughly(age)));
            say!(out, open_command(path), Tag::Faint.of(age));
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("others", Vec::from_iter(self.0.iter().map(|(path, _)| path)));
        Ok(())
    }
}

/// A time in the largest unit that fits.
fn roughly(time: Duration) -> String {
    let seconds = usize::try_from(time.as_secs()).unwrap_or(usize::MAX);
    let units = [(86_400, "day"), (3_600, "hour"), (60, "minute")];
    let (length, unit) =
        units.into_iter().find(|&(length, _)| seconds >= length).unwrap_or((1, "second"));
    counted(seconds / length, unit)
}

fn open_command(path: &str) -> Line {
    line_of!["  ", Tag::Note.of(format!("open {}", quoted_path(path)))]
}

pub(crate) fn journal_warning(error: ErrorKind) -> Line {
    let words = format!(
        "unsaved work will not survive a crash until the journal can be written ({error}). Use `save`."
    );
    line_of![Tag::Warning.of("warning: "), words]
}

/// Whose unsaved work a journal holds.
pub(crate) enum Unsaved {
    EarlierSession,
    ThisSession,
    /// This session's, but for the last cells, which could not be written.
    InPart,
}

impl Unsaved {
    /// The notice that `recover` opens this journal.
    pub(crate) fn notice(self, journal: &Path) -> Text {
        let what = Tag::Warning.of(match self {
            Self::EarlierSession => "An earlier session ended with unsaved work.",
            Self::ThisSession => "That session was not saved.",
            Self::InPart => "That session was not saved, and its journal lacks the last cells.",
        });
        let mut text = Text::from(what.add(" `recover` brings it back, and so does"));
        text.push(open_command(&journal.display().to_string()));
        text
    }
}
