//! An edit of the past, and what became of the later cells.

use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::reply::Reply;
use crate::report::text::{Line, Tag, Text, line_of, say};
use crate::report::words::{at_most, echo};
use crate::syntax::counted;

pub(crate) const SCRIPT_HEADER: &str = "\
% The cells of the session. Change, add, move or delete any, and they run again from the first that differs.
% A command that fails is kept and marked. To change nothing, empty this file.
";

/// The most cells that are named for their wording alone.
const NAMED_CELLS: usize = 12;

pub(crate) enum Edit {
    /// A new cell, and the one that it replaces if there is one.
    Put {
        number: usize,
        input: String,
        was: Option<String>,
        output: Text,
    },
    Dropped {
        number: usize,
        was: String,
    },
    /// The editor's text, which begins with so many of the old cells.
    Script {
        kept: usize,
    },
    Whole,
    Nothing,
}

/// What came of a cell that ran again.
pub(crate) enum Fate {
    Same,
    /// The cell has the same findings, in other words.
    Reworded,
    Changed {
        was: String,
        now: String,
    },
    Fails {
        error: String,
        is_new: bool,
    },
    /// The cell had failed, and may now have a finding to name.
    Mended(Option<String>),
    /// The cell is no longer in the session.
    Gone,
}

pub(crate) struct Rerun {
    pub number: usize,
    /// The number that Jupyter shows beside it.
    pub count: Option<usize>,
    pub input: String,
    pub fate: Fate,
}

pub(crate) struct Revised {
    pub edit: Edit,
    pub reruns: Vec<Rerun>,
}

/// The output of the cell with which an edit begins.
pub(crate) fn reopened(kept: usize) -> Text {
    Text::prose(&format!("The cells from {} on run again.", kept + 1))
}

/// The output of a cell that an edit did not get to.
pub(crate) fn not_run() -> Text {
    Text::prose("Ctrl-C came before it could run again; `rerun` runs it")
}

impl Rerun {
    fn line(&self, label: String) -> Line {
        let fate = match &self.fate {
            Fate::Same | Fate::Reworded => "reads otherwise".into(),
            Fate::Changed { was, now } => {
                line_of!["was ", echo(was), ", and is now ", Tag::Answer.of(echo(now).plain())]
            }
            Fate::Fails { error, is_new } => {
                let lead = if *is_new { "fails: " } else { "still fails: " };
                line_of![Tag::Error.of(lead), echo(error).plain()]
            }
            Fate::Mended(None) => "runs again".into(),
            Fate::Mended(Some(now)) => {
                line_of!["had failed, and is now ", Tag::Answer.of(echo(now).plain())]
            }
            Fate::Gone => "is no longer in the session".into(),
        };
        line_of![Tag::Faint.of(format!("{label:>3}  ")), echo(&self.input), "   ", fate]
    }
}

/// The reply that names the cells of a notebook whose outputs no longer hold, if there are any.
pub(crate) fn outdated(reruns: &[Rerun]) -> Option<Reply> {
    let is_same = |it: &&Rerun| matches!(it.fate, Fate::Same | Fate::Fails { is_new: false, .. });
    let stale = Vec::from_iter(
        reruns.iter().filter(|it| !is_same(it)).filter_map(|it| Some((it.count?, it))),
    );
    let mut counts = Vec::from_iter(stale.iter().map(|(count, _)| format!("[{count}]")));
    counts.dedup();
    let lead = match &counts[..] {
        [] => return None,
        [only] => format!("Cell {only} is now out of date"),
        _ => format!("Cells {} are now out of date", at_most(NAMED_CELLS, counts.into_iter())),
    };
    let mut text =
        Text::from(line_of![Tag::Warning.of(lead), ". Run a cell again to see its new output."]);
    for (count, it) in stale.into_iter().filter(|(_, it)| !matches!(it.fate, Fate::Reworded)) {
        text.push(line_of!["  ", it.line(format!("[{count}]"))]);
    }
    let mut reply = Reply::empty("rerun");
    reply.append(text);
    Some(reply)
}

impl Revised {
    fn numbers(&self, is_meant: impl Fn(&Fate) -> bool) -> Vec<usize> {
        self.reruns.iter().filter(|it| is_meant(&it.fate)).map(|it| it.number).collect()
    }
}

impl Render for Revised {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        match &self.edit {
            Edit::Put { number, input, was, output } => {
                say!(out, Tag::Heading.of(format!("Cell {number}: ")), echo(input));
                was.iter().for_each(|was| say!(out, Tag::Faint.of("   was: "), echo(was)));
                out.text.append(output.clone());
            }
            Edit::Dropped { number, was } => {
                say!(out, format!("Dropped cell {number}: "), echo(was))
            }
            Edit::Script { kept } => {
                say!(out, format!("The cells from {} on are those of your text.", kept + 1))
            }
            Edit::Whole => {}
            Edit::Nothing => {
                say!(out, "The cells are as they were.");
                return Ok(());
            }
        }
        let is_told = |it: &&Rerun| !matches!(it.fate, Fate::Same | Fate::Reworded);
        let told = Vec::from_iter(self.reruns.iter().filter(is_told));
        if !self.reruns.is_empty() {
            let cells = counted(
                self.reruns.len(),
                if matches!(self.edit, Edit::Whole) { "cell" } else { "later cell" },
            );
            say!(
                out,
                cells,
                " ran again",
                if told.is_empty() { ", with the same findings." } else { ":" }
            );
        }
        out.list("", told.len(), told.iter().map(|it| it.line(it.number.to_string())));
        let reworded = self.numbers(|it| matches!(it, Fate::Reworded));
        if !reworded.is_empty() {
            let numbers = at_most(NAMED_CELLS, reworded.iter().map(usize::to_string));
            say!(out, Tag::Faint.of(format!("The output reads otherwise in {numbers}.")));
        }
        say!(
            out,
            "`history N` shows a cell with its output, and `undo` takes the whole edit back."
        );
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set(
            "changed",
            self.numbers(|it| matches!(it, Fate::Changed { .. } | Fate::Mended(_))),
        );
        json.set("failed", self.numbers(|it| matches!(it, Fate::Fails { .. })));
        json.set("reworded", self.numbers(|it| matches!(it, Fate::Reworded)));
        Ok(())
    }
}
