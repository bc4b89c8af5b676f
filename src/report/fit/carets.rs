//! A line with carets under a part of it: a step of a derivation, or the place of an error.
//!
//! Such a line cannot be broken, or the carets would point at nothing. It is shortened instead:
//! first the brackets farthest from the marked part are emptied, and then its ends are cut.

use std::ops::Range;

use super::row::{Cell, Row, fitting, width_of};
use super::wrap;
use crate::report::text::Tag;

const DOTS: &str = "...";
/// What a long marked part leaves on each side, to show that it has a context.
const LEAST_CONTEXT: usize = 8;

/// The carets of a line that has only blanks and a gutter before them.
fn carets(row: &Row) -> Option<Range<usize>> {
    let start = row.iter().position(|cell| !cell.is(" |"))?;
    let is_caret =
        |cell: &&Cell| cell.is("^") && matches!(cell.tag, Tag::Redex | Tag::Error | Tag::Warning);
    Some(start..start + row[start..].iter().take_while(is_caret).count())
        .filter(|carets| !carets.is_empty())
}

pub(super) fn is_underline(row: &Row) -> bool {
    carets(row).is_some()
}

pub(super) fn fit(row: Row, underline: Row, width: usize) -> Vec<Row> {
    let Some(carets) = carets(&underline).filter(|_| row.width().max(underline.width()) > width)
    else {
        return vec![row, underline];
    };
    // The number of the step or of the line.
    let gutter = row.iter().take_while(|cell| cell.tag == Tag::Faint).count();
    let gutter = gutter.min(carets.start).min(width / 2);
    let start = fitting(&row[..], carets.start).max(gutter);
    let end = match row.iter().rposition(|cell| cell.tag == Tag::Redex) {
        Some(last) => last + 1,
        None => fitting(&row[..], carets.end),
    };
    let end = end.max(start);
    let mut parts = Parts {
        before: row[gutter..start].into(),
        marked: row[start..end].into(),
        after: row[end..].into(),
    };
    // A caret may stand just past the end of its line.
    let room = width - gutter - usize::from(parts.marked.is_empty());
    parts.empty_brackets(room);
    parts.cut_ends(room);

    let (mut upper, mut lower) = (Row::from(&row[..gutter]), Row::from(&underline[..gutter]));
    [&parts.before, &parts.marked, &parts.after].iter().for_each(|part| upper.extend(part));
    lower.extend(&Row::blank(parts.before.width()));
    lower.push(underline[carets.start].tag, &"^".repeat(parts.marked.width().max(1)));
    let label = Row::from(&underline[carets.end..]);
    if lower.width() + label.width() <= width {
        lower.extend(&label);
        return vec![upper, lower];
    }
    let mut below = Row::blank(gutter);
    below.extend(&label[label.indent()..]);
    [vec![upper, lower], wrap::fit(below, width)].concat()
}

struct Parts {
    before: Row,
    marked: Row,
    after: Row,
}

impl Parts {
    fn width(&self) -> usize {
        self.before.width() + self.marked.width() + self.after.width()
    }

    /// Turns `f(a,b,c)` into `f(...)` beside the marked part, from the farthest inwards.
    fn empty_brackets(&mut self, room: usize) {
        while self.width() > room {
            let first = insides(&self.before).into_iter().next();
            let last = insides(&self.after).pop();
            let (row, inside) = match (first, last) {
                (Some(first), Some(last)) if self.before.len() - first.end < last.start => {
                    (&mut self.after, last)
                }
                (Some(first), _) => (&mut self.before, first),
                (None, Some(last)) => (&mut self.after, last),
                (None, None) => return,
            };
            *row = with_dots(row, inside);
        }
    }

    fn cut_ends(&mut self, room: usize) {
        let sides = [&self.before, &self.after].map(|side| side.width().min(LEAST_CONTEXT));
        keep_start(&mut self.marked, room.saturating_sub(sides[0] + sides[1]).max(room / 3));
        let left = room - self.marked.width();
        // What comes before says more: after the marked part there are mostly closing brackets.
        let before = left - self.after.width().min((left / 3).max(DOTS.len())).min(left);
        if self.before.width() > before {
            let kept = fitting(self.before.iter().rev(), before.saturating_sub(DOTS.len()));
            let from = self.before.len() - kept;
            let begins_name = |&at: &usize| {
                self.before[at - 1].is("([,; ")
                    && !self.before.get(at).is_some_and(|cell| cell.is("."))
            };
            let whole = (from..=self.before.len()).find(begins_name);
            self.before = with_dots(&self.before, 0..whole.unwrap_or(from));
        }
        keep_start(&mut self.after, left.saturating_sub(self.before.width()));
    }
}

/// Cuts the end of a row that is too wide, between two names if it can.
fn keep_start(row: &mut Row, width: usize) {
    if row.width() > width {
        let kept = fitting(&row[..], width.saturating_sub(DOTS.len()));
        let whole = row[..kept].iter().rposition(|cell| cell.is("()[],; ")).map(|mark| mark + 1);
        *row = with_dots(row, whole.unwrap_or(kept)..row.len());
    }
}

fn with_dots(row: &Row, gone: Range<usize>) -> Row {
    let mut shorter = Row::from(&row[..gone.start]);
    shorter.push(row[gone.start].tag, DOTS);
    shorter.extend(&row[gone.end..]);
    shorter
}

/// The insides of the outermost brackets that both open and close here, if dots are shorter.
fn insides(row: &Row) -> Vec<Range<usize>> {
    let (mut open, mut insides) = (Vec::new(), Vec::<Range<usize>>::new());
    for (at, cell) in row.iter().enumerate() {
        if cell.is("([") {
            open.push(at + 1);
        } else if cell.is(")]")
            && let Some(start) = open.pop()
        {
            while insides.pop_if(|inner| inner.start > start).is_some() {}
            insides.push(start..at);
        }
    }
    insides.retain(|inside| width_of(&row[inside.clone()]) > DOTS.len());
    insides
}
