//! Terms as text that reads back.

mod plain;
mod sugar;

pub use self::plain::show_term;
pub(crate) use self::plain::{Printer, in_quotes, quoted};
pub(crate) use self::sugar::{Notation, Sugared};
