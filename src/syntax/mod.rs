//! Text to values and back.
//!
//! Each format of a specification has a folder: `timbuk/`, `ari/`, `tpdb/` and `xtc/`. `format.rs`
//! tells them apart, and says how to add one. `language/` holds the expressions of the prompt.

mod ari;
mod blank;
mod competition;
mod draft;
mod equation;
mod error;
mod format;
pub(crate) mod language;
mod meter;
mod operators;
mod print;
mod rule;
mod scope;
mod specification;
mod spellings;
pub(crate) mod statement;
mod term;
mod text;
mod timbuk;
mod token;
mod tpdb;
mod xtc;

pub(crate) use ari::{Unwritable, write as write_ari};
pub use error::SyntaxError;
pub(crate) use error::{Span, closest, counted};
pub(crate) use format::is_read_otherwise;
pub use print::show_term;
pub(crate) use print::{Notation, Printer, Sugared, in_quotes, quoted};
pub(crate) use rule::{has_conditions_next, keyword_if, sign};
pub(crate) use scope::{Meaning, Scope};
pub(crate) use specification::{Edition, StartTerms, TYPES};
pub use specification::{Named, Specification};
pub(crate) use spellings::{LONG_NAME, at_a_glance};
pub use term::read_term;
pub(crate) use term::{Reader, Undeclared};
pub use text::decode;
pub(crate) use text::{decode_program, raw_byte};
pub(crate) use timbuk::write as write_timbuk;
pub(crate) use token::{Dialect, Token, Tokens, is_plain};

/// The deepest term that is read.
pub(crate) const MOST_DEPTH: usize = 1_000_000;
/// The most arguments of a symbol.
pub(crate) const MOST_ARITY: usize = 1_000;
/// The most conditions of a rule or a query.
pub(crate) const MOST_CONDITIONS: usize = 1_000;
pub(crate) use self::competition::Competition;
