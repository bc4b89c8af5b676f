//! Terms as text that reads back.

mod plain;
mod sugar;

pub use self::plain::show_term;
pub(crate) use self::plain::{Printer, in_quotes, quoted};
pub(super) use self::sugar::write_equation;
pub(crate) use self::sugar::{Notation, Sugared};
