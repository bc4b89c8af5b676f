//! Text to values and back, one file a format.

mod ari;
mod error;
pub(crate) mod language;
mod print;
mod scope;
mod specification;
mod term;
mod text;
mod timbuk;
mod token;
mod tpdb;

pub(crate) use ari::write as write_ari;
pub use error::SyntaxError;
pub(crate) use error::{Span, closest, counted};
pub use print::show_term;
pub(crate) use print::{Printer, in_quotes, quoted};
pub(crate) use scope::{Meaning, Scope};
pub(crate) use specification::TYPES;
pub use specification::{Named, Specification};
pub use term::read_term;
pub(crate) use term::{Reader, Undeclared};
pub use text::decode;
pub(crate) use timbuk::{conditional, write as write_timbuk};
pub(crate) use token::{Dialect, Token, Tokens, is_plain};

/// The deepest term that is read.
pub(crate) const MOST_DEPTH: usize = 1_000_000;
/// The most arguments of a symbol.
pub(crate) const MOST_ARITY: usize = 1_000;
