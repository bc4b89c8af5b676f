//! Breaking a long line, in the manner of Oppen's pretty-printer.
//!
//! A line may break at a blank, and in a term after `(`, `[`, `,`, `;` or `|`. It breaks before the
//! outermost part that the margin would cut, if that keeps it whole or gains room. An argument goes
//! on under the first of its siblings, and prose under the start of its column.

use super::row::{Cell, Row, fitting, width_of};
use crate::report::text::Tag;

/// How far a line goes on to the right of its start, when there is nothing to align it with.
const HANG: usize = 2;

/// The depth of a break between two columns of a table, which is the best there is.
const GAP: usize = 0;

/// A place where a line may break.
#[derive(Clone, Copy)]
struct Break {
    /// It grows with each bracket, term or command that the break would cut through.
    depth: usize,
    /// Where the innermost of those brackets opens.
    bracket: Option<usize>,
}

struct Layout {
    row: Row,
    width: usize,
    /// The break before each cell.
    breaks: Vec<Option<Break>>,
    /// The column of each cell, up to the margin of the line that is being filled.
    columns: Vec<usize>,
    hang: usize,
}

pub(super) fn fit(row: Row, width: usize) -> Vec<Row> {
    if row.width() <= width {
        return vec![row];
    }
    let language = language_start(&row);
    let row = match language {
        Some(start) => bracketed(row, start),
        None => row,
    };
    let mut breaks = breaks(&row);
    if language.is_some() {
        // A command goes on only while a bracket is open.
        breaks.iter_mut().for_each(|place| _ = place.take_if(|place| place.bracket.is_none()));
    }
    Layout { hang: hang(&row, width), row, width, breaks, columns: Vec::new() }.lines()
}

/// The cells outside all brackets.
fn outermost(cells: &[Cell]) -> String {
    let mut depth = 0_usize;
    let is_outside = |cell: &&Cell| {
        depth = (depth + usize::from(cell.is("(["))).saturating_sub(usize::from(cell.is(")]")));
        depth == 0 && !cell.is_quoted
    };
    cells.iter().filter(is_outside).map(|cell| cell.character).collect()
}

/// Where the language begins, if the line is just a language or a `let`, and so may be pasted.
fn language_start(row: &Row) -> Option<usize> {
    let indent = row.indent();
    let start = match row.text().trim_start().starts_with("let ") {
        true => row.iter().position(|cell| cell.is("="))? + "= ".len(),
        false => indent,
    };
    let outside = outermost(row.get(start..)?);
    let is_rule_or_equation = outside.contains("->") || outside.contains('=');
    (row[indent..].iter().all(|cell| cell.tag == Tag::Term) && !is_rule_or_equation)
        .then_some(start)
}

/// The line with its language in brackets, if it has an operator outside them.
fn bracketed(row: Row, start: usize) -> Row {
    if !outermost(&row[start..]).contains(['|', '&', '\\']) {
        return row;
    }
    let mut closed = Row::from(&row[..start]);
    closed.push(Tag::Term, "(");
    closed.extend(&row[start..]);
    closed.push(Tag::Term, ")");
    closed
}

/// Where the later lines begin: under the last column of a table, or after a label.
fn hang(row: &Row, width: usize) -> usize {
    let indent = row.indent();
    let begins_column = |&at: &usize| {
        let is_label = |cell: &Cell| matches!(cell.tag, Tag::Faint | Tag::Warning | Tag::Error);
        let follows_label = row[indent..at].iter().all(is_label) && row[at].tag != row[at - 1].tag;
        row[at - 1].is(" ") && !row[at].is(" ") && (row[at - 2].is(" ") || follows_label)
    };
    // Beyond this, a column would leave too little room for its text.
    let within = fitting(&row[..], width * 2 / 5);
    let is_paragraph = indent > 0 && row.iter().all(|cell| cell.tag == Tag::Plain);
    match (indent + 2..within).rfind(begins_column) {
        Some(at) => width_of(&row[..at]),
        None => (indent + if is_paragraph { 0 } else { HANG }).min(width / 2),
    }
}

fn breaks(row: &Row) -> Vec<Option<Break>> {
    // For each open bracket, its place if it belongs to a term. One in a sentence is just text.
    let mut open: Vec<Option<usize>> = Vec::new();
    let (mut breaks, mut in_command, mut depth) = (vec![None; row.len()], false, 0);
    for at in row.indent() + 1..row.len() {
        let (last, next) = (row[at - 1], row[at]);
        let earlier = row[at.saturating_sub(2)];
        if last.is("([{") {
            let is_of_term = last.is_formal() || !last.is("(") || at >= 2 && !earlier.is(" ");
            open.push(is_of_term.then_some(at - 1));
            depth += usize::from(is_of_term);
        } else if last.is(")]}") {
            depth -= usize::from(open.pop().flatten().is_some());
        }
        in_command ^= last.is("`");
        let bracket = open.last().copied().flatten();
        let in_state = matches!(last.tag, Tag::State | Tag::Reducible);
        let after_mark = last.is("([,;|") && bracket.is_some() && !in_state;
        let is_operator = next.is("|&\\=→↦") || next.is("-") && last.is(" ") && last.is_formal();
        if !(last.is(" ") || after_mark) || next.is(" )]}") || is_operator {
            continue;
        }
        // Better not to part a term, a command, a binding, or a number and its noun.
        let is_tied = in_command
            || last.is_formal() && next.is_formal()
            || last.is(" ") && earlier.is("↦0123456789");
        let is_gap = last.is(" ") && earlier.is(" ") && depth == 0;
        let depth = if is_gap { GAP } else { GAP + 1 + depth + usize::from(is_tied) };
        breaks[at] = Some(Break { depth, bracket });
    }
    breaks
}

impl Layout {
    fn lines(mut self) -> Vec<Row> {
        let (mut lines, mut start, mut indent) = (Vec::new(), 0, 0);
        while start < self.row.len() {
            let end = self.end_of_line(start, indent);
            let mut line = Row::blank(indent);
            line.extend(self.trimmed(start, end));
            lines.push(line);
            // A long word gives up its indent before it gives up being whole.
            let word = self.width_of_part(end, end, usize::MAX);
            let room = self.width.checked_sub(word).unwrap_or(self.width);
            (start, indent) = (end, self.indent(end).min(room));
        }
        lines
    }

    fn trimmed(&self, start: usize, end: usize) -> &[Cell] {
        let blanks = self.row[start..end].iter().rev().take_while(|cell| cell.is(" ")).count();
        &self.row[start..end - blanks]
    }

    fn end_of_line(&mut self, start: usize, indent: usize) -> usize {
        let mut margin = start + fitting(&self.row[start..], self.width - indent).max(1);
        margin += self.row[margin..].iter().take_while(|cell| cell.is(" ")).count();
        self.columns.resize(start, self.width);
        self.columns.extend(
            self.row[start..margin].iter().scan(indent, |column, cell| {
                Some(std::mem::replace(column, *column + cell.width()))
            }),
        );
        if margin == self.row.len() {
            return margin;
        }
        // What follows a term that was broken begins a line of its own.
        let begun = self.breaks[start].filter(|place| place.bracket.is_some());
        let is_outside = |&at: &usize| {
            self.breaks[at].zip(begun).is_some_and(|(place, begun)| {
                place.bracket < begun.bracket && (place.depth == GAP || self.row[at].is_formal())
            })
        };
        if let Some(at) = (start + 1..=margin).find(is_outside) {
            return at;
        }
        let (mut best, mut depth) = (None, usize::MAX);
        for at in (start + 1..=margin).rev() {
            let Some(place) = self.breaks[at].filter(|place| place.depth < depth) else { continue };
            depth = place.depth;
            let (column, next) = (indent + width_of(&self.row[start..at]), self.indent(at));
            let fits_whole = next + self.width_of_part(at, margin, depth) <= self.width;
            let gains_room = depth == GAP && column > next || column > next + self.width / 3;
            if best.is_none() || fits_whole || gains_room {
                best = Some(at);
            }
        }
        best.unwrap_or_else(|| self.end_of_word(start, margin))
    }

    /// The width from `start` to the first break beyond `past` that is no deeper than `depth`. The
    /// search gives up where that cannot fit any more.
    fn width_of_part(&self, start: usize, past: usize, depth: usize) -> usize {
        let far = self.row.len().min(past + 2 * self.width);
        let ends = |&at: &usize| self.breaks[at].is_some_and(|place| place.depth <= depth);
        width_of(self.trimmed(start, (past + 1..far).find(ends).unwrap_or(far)))
    }

    /// Where a line with no break ends. Names and paths stay whole, so that they can be copied.
    fn end_of_word(&self, start: usize, margin: usize) -> usize {
        let ends = |&at: &usize| self.breaks[at].is_some() || self.row[at].is(")]");
        let end = (margin..self.row.len()).find(ends).unwrap_or(self.row.len());
        let is_path = self.row[start..end].iter().any(|cell| cell.is("/"));
        if is_path || self.row[margin].tag == Tag::Term { end } else { margin }
    }

    fn indent(&self, at: usize) -> usize {
        match self.breaks.get(at).copied().flatten().and_then(|place| place.bracket) {
            Some(bracket) => match self.columns.get(bracket) {
                Some(&column) if column < self.width / 2 && bracket + 1 < at => column + 1,
                _ => self.hang + HANG,
            },
            None => self.hang,
        }
    }
}
