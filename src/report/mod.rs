//! What commands answer, and how that is shown: as text, as JSON, in pages and in pictures.
//!
//! A command gives an [`Answer`](answer::Answer), which is data: ids of terms and states, counts
//! and verdicts. It may add [`Note`](note::Note)s, or fail with a [`Fault`](fault::Fault). Every
//! sentence and every JSON field is here, and nothing here knows of a session.

pub(crate) mod answer;
pub(crate) mod context;
pub(crate) mod diagnostic;
pub(crate) mod failure;
pub(crate) mod fault;
pub(crate) mod finding;
mod fit;
mod flaw;
pub(crate) mod note;
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod product;
pub(crate) mod render;
pub(crate) mod reply;
pub(crate) mod settings;
pub(crate) mod text;
pub(crate) mod words;
