//! The session as Markdown.

use super::contents::{Cell, Entry, File};
use super::notes::{literal, tamed};

pub(crate) fn markdown(entries: &[Entry]) -> String {
    let (title, entries) = Entry::titled(entries);
    let mut page = format!("# {}\n", title.markdown);
    for entry in entries {
        match entry {
            Entry::Note(note) => page.extend(["\n", &tamed(note), "\n"]),
            Entry::Cell(Cell { number, input, output, file, .. }) => {
                page += &fenced(&format!("[{number}]> {input}\n{output}"));
                if let Some(File { path, text }) = file {
                    page.extend(["\nThe text of ", &literal(path), ":\n", &fenced(text)]);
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
