//! A session as a document: an HTML page, Markdown, or LaTeX for a paper.
//!
//! Notes are Markdown in all three. Nothing else that a user wrote is ever markup.

mod contents;
mod html;
mod markdown;
mod notes;
mod tex;

pub(crate) use contents::{Cell, Entry, File, Frame};
pub(crate) use html::html;
pub(crate) use markdown::markdown;
pub(crate) use notes::Title;
pub(crate) use tex::{Paper, Passage, derivations, tex};
