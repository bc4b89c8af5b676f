//! The typed answers of the library.

use serde::Deserialize;

pub use crate::ocaml::Assumption;

/// Whether a term of some language is reached, with the evidence.
#[derive(Clone, Debug)]
pub enum Decision {
    /// Yes, by this derivation, each step of which was checked.
    Reachable(Derivation),
    /// No, by this proof, which the independent checker has passed.
    Unreachable(Proof),
    /// Neither was shown. This says what was tried.
    Unknown(String),
}

/// The way from a start term to a term of the question.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Derivation {
    /// The terms, from the first to the last.
    #[serde(rename = "derivation")]
    pub terms: Vec<String>,
    /// How many terms before the last are left out, because all of them would pass 128 MB.
    #[serde(default)]
    pub omitted: usize,
    /// The same in OCaml, if the rules are those of a program.
    #[serde(skip)]
    pub call: Option<Call>,
    /// What the verdict assumes of OCaml.
    #[serde(skip)]
    pub assumes: Vec<Assumption>,
}

/// The rules, the start terms, the claim and its certificate, as `check FILE.proof` verifies them.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(super) file: String,
    /// The hypotheses of a proof by induction, one a line.
    pub(super) hypotheses: Option<String>,
    pub(super) assumes: Vec<Assumption>,
}

/// A call of an OCaml program, and how it ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// A closed expression, which the toplevel takes.
    pub expression: String,
    /// How it ends.
    pub ending: Ending,
}

/// How the evaluation of OCaml ends, as the toplevel would write it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It returns this value.
    Value(String),
    /// It raises this exception.
    Exception(String),
    /// It never returns, for this call is made again within itself.
    Loop(String),
}

/// Whether some substitution makes all the conditions of a query true.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Feasibility {
    /// Yes: each variable with its value, and the steps as a proof.
    Feasible(Vec<(String, String)>, Proof),
    /// No, by this proof.
    Infeasible(Proof),
    /// Neither was shown. This says what was tried.
    Unknown(String),
}

impl Proof {
    /// The contents of a `.proof` file, for a proof of any kind.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// What the proof assumes of OCaml.
    pub fn assumes(&self) -> &[Assumption] {
        &self.assumes
    }

    /// Whether [`as_str`](Self::as_str) gives the file. For a proof by induction it does not.
    pub fn is_file(&self) -> bool {
        self.hypotheses.is_none()
    }

    /// The induction hypotheses, one a line, or else the contents of the file.
    pub fn as_str(&self) -> &str {
        self.hypotheses.as_deref().unwrap_or(&self.file)
    }
}
