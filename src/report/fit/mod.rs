//! Text made to fit a width. Nothing here knows what a command meant: the tags and brackets say enough.
//!
//! A line with carets under it loses the parts far from them (`carets.rs`). Any other is broken, at
//! its blanks or at the structure of its terms (`wrap.rs`). In 27 columns:
//!
//! ```text
//! 4  if(true,[a;b;a;b],f(g(a),b))              4  if(true,[...],f(g(a),b))
//!                        ^^^^ g(X) -> X                           ^^^^
//!                                                 g(X) -> X
//! ```

mod carets;
mod row;
#[cfg(test)]
mod tests;
mod wrap;

use self::row::Row;
use super::text::{Tag, Text};

/// In fewer columns nothing is readable, so a narrower terminal gets this many.
const NARROWEST: usize = 20;
/// A text with a line of more bytes is for a file, and fitting it would keep the user waiting.
const LONGEST_LINE: usize = 1 << 20;

impl Text {
    /// The same text for a screen of so many columns. Only a name or a path that is wider than
    /// the screen is left too long, so that it can still be copied.
    pub fn fitted(&self, columns: usize) -> Self {
        if self.lines().flatten().any(|(_, piece)| piece.len() > LONGEST_LINE) {
            return self.clone();
        }
        let width = columns.max(NARROWEST);
        let (mut rows, mut fitted) = (self.lines().map(Row::of).peekable(), Self::default());
        while let Some(mut row) = rows.next() {
            let laid_out = match rows.next_if(carets::is_underline) {
                Some(underline) => carets::fit(row, underline, width),
                None if row.width() <= width => vec![row],
                None => {
                    while let Some(next) = rows.next_if(|next| continues(&row, next)) {
                        row.push(Tag::Plain, " ");
                        row.extend(&next[next.indent()..]);
                    }
                    wrap::fit(row, width)
                }
            };
            laid_out.iter().for_each(|row| fitted.push(row.to_line()));
        }
        fitted
    }
}

/// Whether two lines are one indented paragraph, which its writer broke within a sentence.
fn continues(row: &Row, next: &Row) -> bool {
    let is_prose = |row: &Row| {
        row.iter().all(|cell| cell.tag == Tag::Plain) && !row.text().trim_start().contains("  ")
    };
    row.indent() > 0
        && row.indent() == next.indent()
        && is_prose(row)
        && is_prose(next)
        && !row.text().ends_with(['.', ':'])
}
