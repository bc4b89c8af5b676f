//! The session as Markdown.

use super::note_of;
use crate::session::history::History;

pub(super) fn markdown(history: &History) -> String {
    let mut page = String::from("# An inmost session\n");
    for (index, cell) in history.cells.iter().enumerate() {
        match note_of(&cell.input) {
            Some(_) if history.is_undone(index) => {}
            Some(note) => page.extend(["\n", &escaped(note), "\n"]),
            None => {
                let undone = if history.is_undone(index) { "   % undone" } else { "" };
                page.push_str(&fenced(&format!(
                    "[{}]> {}{undone}\n{}",
                    index + 1,
                    cell.input,
                    cell.output
                )));
                if let Some(source) = &cell.source {
                    page.extend([
                        "\nThe text of ",
                        &escaped(&source.path),
                        ":\n",
                        &fenced(&source.text),
                    ]);
                }
            }
        }
    }
    page
}

/// A code block, with a fence that the text cannot close.
fn fenced(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("\n{fence}text\n{}\n{fence}\n", text.trim_end())
}

/// Prose in which no character is markup.
fn escaped(text: &str) -> String {
    let starts_block = |at: usize| text[..at].chars().all(|c| c.is_ascii_digit());
    let escape = |(at, c): (usize, char)| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '|' | '~' | '$' => format!("\\{c}"),
        '-' | '+' | '=' | '.' | ')' if at < 12 && starts_block(at) => format!("\\{c}"),
        _ if c.is_control() => " ".into(),
        _ => String::from(c),
    };
    text.char_indices().map(escape).collect()
}
