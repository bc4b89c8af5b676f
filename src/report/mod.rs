//! What commands answer, and how that is shown: as text, as JSON, in pages and in pictures.

mod fit;
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod product;
pub(crate) mod text;
pub(crate) mod words;
