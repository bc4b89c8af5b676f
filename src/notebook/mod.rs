//! The files that a session is kept in: the saved file, the journal of unsaved work, and proofs.
//!
//! All three are RON, and hold names where the program has ids. [`format`] is their one
//! description. What a saved cell does to a session is not known here.

mod disk;
pub(crate) mod format;
mod guard;
mod invariant;
mod journal;
mod packed;
mod packing;
pub(crate) mod project;
mod proof;
mod query;
mod quotient;
mod saved;
mod seal;
pub(crate) mod snapshot;
mod temporary;
pub(crate) mod theory;
pub(crate) mod values;

pub(crate) use self::disk::{LARGEST_SOURCE, extension, read};
pub(crate) use self::guard::{Guard, Written, is_same_file};
pub(crate) use self::journal::Journal;
pub(crate) use self::proof::{ProofFile, Subject, Theorem};
pub(crate) use self::saved::SessionFile;
pub(crate) use self::seal::damaged;
