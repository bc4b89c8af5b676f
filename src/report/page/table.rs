//! The tables in the output of a listing.
//!
//! A saved session keeps only the tagged text of each answer, so that is what is read. The indented
//! lines of a listing are its rows, and a column begins where all of them have just had a blank.

use crate::report::text::{Tag, Text};

/// The commands whose indented lines are rows.
const LISTINGS: &str =
    "rules equations states transitions pairs situations irr list history diff step resolve apply";

pub(super) type Pieces = Vec<(Tag, String)>;
type Letters = Vec<(Tag, char)>;

pub(super) enum Part {
    Line(Pieces),
    /// Rows of equally many cells.
    Table(Vec<Vec<Pieces>>),
}

pub(super) fn parts(command: &str, output: &Text) -> Vec<Part> {
    let letters = |(tag, text): (Tag, &str)| Vec::from_iter(text.chars().map(|c| (tag, c)));
    let lines =
        Vec::from_iter(output.lines().map(|line| Letters::from_iter(line.flat_map(letters))));
    let is_listing = LISTINGS.split(' ').any(|it| it == command);
    let is_row = |line: &Letters| {
        is_listing
            && line.first().is_some_and(|(_, c)| " ●".contains(*c))
            && !line.iter().take(4).any(|&(_, c)| c == '…')
            && line.iter().all(|&(tag, _)| tag != Tag::Redex)
    };
    let part = |lines: &[Letters]| match is_row(&lines[0]) {
        true => Part::Table(table(lines)),
        false => Part::Line(pieces(&lines[0])),
    };
    lines.chunk_by(|one, other| is_row(one) && is_row(other)).map(part).collect()
}

fn table(rows: &[Letters]) -> Vec<Vec<Pieces>> {
    let is_blank = |row: &Letters, at: usize| row.get(at).is_none_or(|&(_, c)| c == ' ');
    let begins_column = |&at: &usize| {
        let is_set_off = |row: &Letters| {
            !is_blank(row, at)
                && (at < 2
                    || is_blank(row, at - 2)
                    || row[at - 2].1 == '●'
                    || row[at - 1].0 == Tag::Faint && row[at].0 != Tag::Faint)
        };
        rows.iter().all(|row| is_blank(row, at - 1)) && rows.iter().any(is_set_off)
    };
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let starts =
        Vec::from_iter([0].into_iter().chain((1..width).filter(begins_column)).chain([width]));
    let cell = |row: &Letters, ends: &[usize]| {
        let letters = &row[ends[0].min(row.len())..ends[1].min(row.len())];
        let blanks = letters.iter().take_while(|it| it.1 == ' ').count();
        pieces(
            &letters
                [blanks..letters.iter().rposition(|it| it.1 != ' ').map_or(blanks, |at| at + 1)],
        )
    };
    let columns = Vec::from_iter(
        starts.windows(2).filter(|ends| rows.iter().any(|row| !cell(row, ends).is_empty())),
    );
    rows.iter().map(|row| columns.iter().map(|ends| cell(row, ends)).collect()).collect()
}

fn pieces(letters: &[(Tag, char)]) -> Pieces {
    let runs = letters.chunk_by(|one, other| one.0 == other.0);
    runs.map(|run| (run[0].0, run.iter().map(|it| it.1).collect())).collect()
}
