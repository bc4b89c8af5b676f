//! The short way from Rust: files and the prompt's notation in, typed verdicts out.
//!
//! It stands on a [`Session`] as the shell does, so a question means here what it means there.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::session::{Reply, Session, quoted_path};

/// Rules, start terms and a strategy, to ask questions of.
///
/// Languages and terms are written as at the prompt. Each call has the session's limits, which are
/// ten seconds at first: `run("set time 60")` changes them.
#[derive(Default)]
pub struct Analysis {
    session: Session,
}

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
}

/// The rules, the start terms, the claim and its certificate, as `check FILE.proof` verifies them.
#[derive(Clone, Debug)]
pub struct Proof {
    text: String,
    is_file: bool,
}

/// A command that failed, and so changed nothing. It displays with its place and a next step.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.trim_end())]
pub struct Error(String);

impl Analysis {
    /// No rules yet: [`run`](Self::run) can type them.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a file of any format that `load` takes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut analysis = Self::new();
        analysis.run(&format!("load {}", quoted_path(&path.as_ref().to_string_lossy())))?;
        Ok(analysis)
    }

    /// Sets the start terms.
    pub fn start(&mut self, language: &str) -> Result<(), Error> {
        self.run(&format!("start {language}")).map(drop)
    }

    /// Searches for a derivation into a language and for a proof that there is none.
    pub fn decide(&mut self, language: &str) -> Result<Decision, Error> {
        #[derive(Deserialize)]
        #[serde(tag = "verdict", rename_all = "lowercase")]
        enum Verdict {
            Reachable(Derivation),
            Unreachable { hypotheses: Option<Vec<String>> },
            Unknown { reason: String },
        }
        Ok(match self.ask(&format!("decide {language}"))? {
            Verdict::Reachable(derivation) => Decision::Reachable(derivation),
            Verdict::Unreachable { hypotheses: Some(lines) } => {
                Decision::Unreachable(Proof { text: lines.join("\n"), is_file: false })
            }
            Verdict::Unreachable { hypotheses: None } => {
                let text =
                    self.session.proof().map_err(|failure| Error(failure.message().into()))?;
                Decision::Unreachable(Proof { text, is_file: true })
            }
            Verdict::Unknown { reason } => Decision::Unknown(reason),
        })
    }

    /// Whether a term is in a language.
    pub fn contains(&mut self, language: &str, term: &str) -> Result<bool, Error> {
        #[derive(Deserialize)]
        struct Membership {
            holds: bool,
        }
        self.ask(&format!("member {term} in {language}")).map(|Membership { holds }| holds)
    }

    /// Performs any command of the prompt, such as `strategy standard` or `let even = …`.
    pub fn run(&mut self, command: &str) -> Result<Reply, Error> {
        match self.session.execute(command) {
            Some(reply) if reply.is_ok() => Ok(reply),
            Some(reply) => Err(Error(reply.text().to_string())),
            None => Err(Error("there is no command in this text".into())),
        }
    }

    /// The session that holds all that was done, to interrupt, save or go on with.
    pub fn session(&mut self) -> &mut Session {
        &mut self.session
    }

    /// The fields of a reply, which stay the same from one release to the next.
    fn ask<T: DeserializeOwned>(&mut self, command: &str) -> Result<T, Error> {
        // The caller may have turned the long fields off, through `session`.
        self.session.set_brief(false);
        serde_json::from_str(&self.run(command)?.to_json())
            .map_err(|error| Error(error.to_string()))
    }
}

impl Proof {
    /// Whether it can be checked again from a file. A proof by induction cannot.
    pub fn is_file(&self) -> bool {
        self.is_file
    }

    /// The contents of a `.proof` file, or else the induction hypotheses, one a line.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}
