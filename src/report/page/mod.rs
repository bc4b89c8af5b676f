//! A session as a document: an HTML page, Markdown, a Jupyter notebook, or a handout in LaTeX.
//!
//! Notes are Markdown with mathematics in all four. Nothing else that a user wrote is ever markup.

mod contents;
mod html;
mod ipynb;
mod letters;
mod markdown;
mod math;
mod notes;
mod table;
mod tex;

pub(crate) use contents::{Cell, Entry, File, Frame};
pub(crate) use html::html;
pub(crate) use ipynb::ipynb;
pub(crate) use markdown::markdown;
pub(crate) use notes::Title;
pub(crate) use tex::{Paper, tex, tikz};
