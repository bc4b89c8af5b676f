//! Faults of reading and writing files. Where a fault has a lone string, that is the path.

use std::io;
use std::path::PathBuf;

use super::words::{Fault, meant, words};
use crate::id::Id;
use crate::report::words::command;
use crate::term::RuleId;

pub(crate) enum FileFault<'a> {
    /// `near` is the file that was likely meant.
    Unreadable {
        path: &'a str,
        error: io::Error,
        near: Option<PathBuf>,
    },
    TooLarge {
        path: &'a str,
        largest: u64,
    },
    Unwritable {
        path: &'a str,
        error: io::Error,
    },
    NoTemporaryFile(io::Error),
    /// The file is the script that is running.
    Running(&'a str),
    /// The file was loaded, and an export would replace it.
    Loaded(&'a str),
    /// The user would not have the file replaced.
    Kept(&'a str),
    /// A replay needs a file whose text the saved session does not hold.
    NotHeld(&'a str),
    /// `load` was given a saved session.
    LoadsSession(&'a str),
    LoadsProof(&'a str),
    LoadsScript(&'a str),
    /// A part of a project is no OCaml, or a folder holds none.
    NoOcaml(&'a str),
    /// `load … as` was given a file with nothing that could take the name.
    NothingToName(&'a str),
    NotRon(&'a str),
    /// The file does not begin as one of this `kind`, a session or a proof, does.
    Foreign {
        path: &'a str,
        kind: &'a str,
    },
    Newer {
        path: &'a str,
        version: u64,
        known: u64,
    },
    Damaged {
        path: &'a str,
        cause: String,
    },
    Unserialisable {
        kind: &'a str,
        cause: String,
    },
}

impl Fault for FileFault<'_> {
    fn words(self) -> (String, String) {
        let no_specification = |path, help| words(format!("{path} is no specification"), help);
        match self {
            Self::NoTemporaryFile(error) => words(
                format!("cannot write a temporary file: {}", cause(&error)),
                "`export FILE.svg` writes the picture where you say",
            ),
            Self::Unreadable { path, error, near } => words(
                format!("cannot read {path}: {}", cause(&error)),
                meant(
                    near.map(|near| near.display().to_string()).as_deref(),
                    "check the path; one with blanks goes in double quotes",
                ),
            ),
            Self::TooLarge { path, largest } => words(
                format!("{path} is larger than {} MiB, which is the limit", largest >> 20),
                "split it into several files",
            ),
            Self::Unwritable { path, error } => words(
                format!("cannot write {path}: {}", cause(&error)),
                "check that the folder exists and is writable; any old file is unchanged",
            ),
            Self::Running(path) => words(
                format!("{path} is the script that is running, and writing it would destroy it"),
                "choose another name",
            ),
            Self::Loaded(path) => words(
                format!(
                    "{path} was loaded, and exporting over it would lose its comments and inactive parts"
                ),
                "choose another name, or delete the file first",
            ),
            Self::Kept(path) => words(
                format!("{path} stays as it was, and nothing was written"),
                "choose another name, or answer `y` to replace it",
            ),
            Self::NotHeld(path) => words(
                format!("the session does not hold the text of {path}"),
                "a replay reads no other file",
            ),
            Self::LoadsSession(path) => {
                no_specification(path, "a saved session is read by `open FILE`")
            }
            Self::LoadsProof(path) => no_specification(path, "a proof is read by `check FILE`"),
            Self::LoadsScript(path) => no_specification(path, "`source FILE` runs a script"),
            Self::NoOcaml(path) => words(
                format!("there is no OCaml source in {path}"),
                "give `.ml` files, or a folder that has some",
            ),
            Self::NothingToName(path) => {
                words(format!("{path} has no automaton and no TRS"), "load it without `as`")
            }
            Self::NotRon(path) => words(
                "the name of a saved session ends in `.ron`",
                format!(
                    "use `save {}.ron`, or `export` for other formats",
                    path.split('.').next().unwrap_or(path)
                ),
            ),
            Self::Foreign { path, kind } => words(
                format!("{path} is no saved inmost {kind}, or its beginning is damaged"),
                "`load` reads a specification, and `open` a file that `save` wrote",
            ),
            Self::Newer { path, version, known } => words(
                format!(
                    "{path} is from a newer inmost: its format is version {version}, and this one reads up to {known}"
                ),
                "install a newer inmost to open it",
            ),
            Self::Damaged { path, cause } => words(
                format!("{path} is damaged: {cause}"),
                "get another copy; the current session is unchanged",
            ),
            Self::Unserialisable { kind, cause } => words(
                format!("the {kind} cannot be written: {cause}"),
                "please report this as a bug",
            ),
        }
    }
}

fn cause(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or(&text).into()
}

/// Why something cannot be exported.
pub(crate) enum ExportFault<'a> {
    UnknownFormat,
    /// This extension promises another format than Timbuk's.
    NotForTimbuk2(&'a str),
    /// Timbuk 2 cannot hold this rule.
    NotPlain(RuleId),
    /// ARI cannot hold semi-equational conditions beside others.
    MixedConditions,
    /// TPDB's formats are written without conditions, and cannot spell every name.
    Conditions,
    Name(&'a str),
    NoSymbols,
    NoSystem,
    /// ARI cannot write the symbol of this name.
    Symbol(&'a str),
    Language {
        name: &'a str,
        cause: &'a str,
    },
    NothingToProve,
    Unchecked,
    /// The proof of a query does not hold.
    Unsettled,
    /// The automaton accepts a term of the language that is written so.
    Accepted(&'a str),
}

impl Fault for ExportFault<'_> {
    fn words(self) -> (String, String) {
        match self {
            Self::UnknownFormat => words(
                "the extension names no format",
                "use .inm, .md, .html, .ipynb, .tex, .timbuk, .ari, .trs, .xml, .proof, .dot, .tikz or .svg; `save` writes .ron",
            ),
            Self::NotForTimbuk2(extension) => words(
                format!("a `.{extension}` file is not for Timbuk 2"),
                "end the name in .txt or .timbuk",
            ),
            Self::NotPlain(rule) => words(
                format!(
                    "rule {} has conditions or extra variables, and Timbuk 2 has neither",
                    rule.index() + 1
                ),
                "leave out `for timbuk2`, or export a .ari file",
            ),
            Self::Conditions => {
                words("conditions are not written in this format", "export to `.ari`")
            }
            Self::Name(symbol) => words(
                format!("this format cannot name the symbol {symbol}"),
                "export to `.timbuk`, or rename it",
            ),
            Self::MixedConditions => words(
                "an ARI file has one kind of conditions, and here `=` stands beside another",
                "a .timbuk file holds any mixture",
            ),
            Self::NoSymbols => words(
                "there are no symbols, so there is nothing to export",
                "`load` a file, or declare some with `ops`",
            ),
            Self::NoSystem => {
                words("there is no TRS to export", "`load` one, or add rules with `rule`")
            }
            Self::Symbol(name) => words(
                format!("the symbol `{name}` cannot be written in this format"),
                "in ARI a name has one arity and no `|`; a .timbuk file takes any name",
            ),
            Self::Language { name, cause } => words(
                format!("`@{name}` cannot be written: {cause}"),
                "define what it needs, or `drop` it",
            ),
            Self::NothingToProve => words(
                "there are no start terms, so there is nothing to prove",
                "`start L` gives some",
            ),
            Self::Unchecked => words(
                "the current automaton does not pass `check`, so it proves nothing",
                "`run` or `solve` finds one that does",
            ),
            Self::Unsettled => words(
                "the proof of the last query cannot be written: the checker refuses it",
                "`infeasible` searches for it again",
            ),
            Self::Accepted(text) => words(
                format!("the current automaton accepts a term of {text}"),
                format!("{} searches for a proof", command("decide", text)),
            ),
        }
    }
}
