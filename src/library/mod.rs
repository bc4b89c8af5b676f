//! The short way from Rust: files and the prompt's notation in, typed verdicts out.
//!
//! It stands on a [`Session`] as the shell does, so a question means here what it means there.

mod answers;
pub mod project;

use std::path::Path;

pub use self::answers::{Assumption, Call, Decision, Derivation, Ending, Feasibility, Proof};
use crate::report::answer::prove::{Decided, undecided};
use crate::report::answer::ruling::Ruling;
use crate::report::answer::verdict::{Judgement, Verdict};
use crate::report::answer::{Answer, ground};
use crate::report::context::WHOLE;
use crate::report::note::Note;
use crate::session::{Reply, Session, quoted_path};
use crate::syntax::{Notation, Printer, quoted};
use crate::{Budget, kernel, ocaml, term};

/// How many bytes the terms of a derivation may have together.
const MOST_BYTES: usize = 128 << 20;

/// Rules, start terms and a strategy, to ask questions of.
///
/// Languages and terms are written as at the prompt. Each call has the session's limits, which are
/// ten seconds at first: `run("set time 60")` changes them.
#[derive(Default)]
pub struct Analysis {
    session: Session,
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

    /// Searches for a derivation into a language and for a proof that there is none. For an OCaml
    /// program, the language is a pattern about the outcome.
    pub fn decide(&mut self, language: &str) -> Result<Decision, Error> {
        let Asked { reply, answer, assumes } = self.ask(&format!("decide {language}"))?;
        let (ruling, witness) = match answer {
            Answer::Ruling(ruling) => (*ruling, None),
            Answer::OcamlVerdict(verdict) if verdict.verdict() != Verdict::Possible => {
                (verdict.plain, verdict.witness)
            }
            _ => return Ok(Decision::Unknown(first_line(&reply))),
        };
        Ok(match ruling {
            Ruling::Decided(Decided::Judged(Judgement::Reachable(derivation, _))) => {
                let (terms, omitted) = self.written(&derivation);
                let call = witness
                    .and_then(|it| Some(Call { expression: it.call, ending: ending(it.outcome)? }));
                Decision::Reachable(Derivation { terms, omitted, call, assumes })
            }
            Ruling::Decided(Decided::Proved { proof, .. }) => {
                Decision::Unreachable(self.proof(&proof, assumes)?)
            }
            Ruling::Decided(Decided::Undecided { effort, .. }) => {
                Decision::Unknown(undecided(&effort))
            }
            _ => Decision::Unknown(first_line(&reply)),
        })
    }

    /// Searches for a substitution that satisfies some conditions, and for a proof that there is
    /// none. An empty text stands for the query of the file.
    pub fn infeasible(&mut self, conditions: &str) -> Result<Feasibility, Error> {
        let Asked { reply, answer, .. } = self.ask(&format!("infeasible {conditions}"))?;
        let Answer::Queried(answer) = answer else { return Err(Error::of(&reply)) };
        let Some((found, _)) = &answer.inquiry.found else {
            return Ok(Feasibility::Unknown(answer.reason()));
        };
        let proof = self.proof(found, Vec::new())?;
        let kernel::Proof::Solution(witness) = &**found else {
            return Ok(Feasibility::Infeasible(proof));
        };
        let (signature, terms) = self.session.arena();
        let values = witness.substitution.iter().map(|&(variable, value)| {
            (
                quoted(signature.variable_name(variable)).into(),
                Printer { signature, terms }.term(value, WHOLE),
            )
        });
        Ok(Feasibility::Feasible(values.collect(), proof))
    }

    /// Evaluates an OCaml expression that has no sets in it.
    pub fn evaluate(&mut self, expression: &str) -> Result<Ending, Error> {
        // In brackets it can be no definition, and an empty text does not open the toplevel.
        let Asked { reply, answer, .. } = self.ask(&format!("ocaml ({expression}\n)"))?;
        let run =
            if let Answer::OcamlValue(value) = answer { ending(value.0.outcome) } else { None };
        run.ok_or_else(|| Error::of(&reply))
    }

    /// Whether a term is in a language.
    pub fn contains(&mut self, language: &str, term: &str) -> Result<bool, Error> {
        let Asked { reply, answer, .. } = self.ask(&format!("member {term} in {language}"))?;
        answer.holds().ok_or_else(|| Error::of(&reply))
    }

    /// Performs any command of the prompt, such as `strategy standard` or `let even = …`.
    pub fn run(&mut self, command: &str) -> Result<Reply, Error> {
        match self.session.execute(command) {
            Some(reply) if reply.is_ok() => Ok(reply),
            Some(reply) => Err(Error::of(&reply)),
            None => Err(Error("there is no command in this text".into())),
        }
    }

    /// The session that holds all that was done, to interrupt, save or go on with.
    pub fn session(&mut self) -> &mut Session {
        &mut self.session
    }

    fn ask(&mut self, command: &str) -> Result<Asked, Error> {
        let (reply, typed) = self.session.ask(command).expect("the text begins with a command");
        let (answer, notes) = typed.ok_or_else(|| Error::of(&reply))?;
        let assumes = notes.into_iter().flat_map(|note| match note {
            Note::Assumes(all) => all.kinds,
            _ => Vec::new(),
        });
        Ok(Asked { reply, answer, assumes: assumes.collect() })
    }

    /// The proof that a search has just found.
    fn proof(&mut self, proof: &kernel::Proof, assumes: Vec<Assumption>) -> Result<Proof, Error> {
        let file = self.session.proof().map_err(|failure| Error(failure.message().into()))?;
        let hypotheses = match proof {
            kernel::Proof::Induction(induction) => Some(
                ground::hypotheses(induction, self.session.arena().0, Notation::Plain).join("\n"),
            ),
            _ => None,
        };
        Ok(Proof { file, hypotheses, assumes })
    }

    /// The terms of a derivation, and how many before the last are left out.
    fn written(&mut self, derivation: &term::Derivation) -> (Vec<String>, usize) {
        let ((signature, terms), mut written, mut bytes) = (self.session.arena(), Vec::new(), 0);
        _ = derivation.walk(terms, &mut Budget::default(), |_, cursor, terms, _| {
            let whole = cursor.whole(terms);
            let text = Printer { signature, terms }.term(whole, WHOLE);
            bytes += text.len();
            written.push(text);
            Ok(bytes < MOST_BYTES)
        });
        let omitted = derivation.len() - written.len();
        written.push(Printer { signature, terms }.term(derivation.end(), WHOLE));
        (written, omitted)
    }
}

/// What came of a command that succeeded.
struct Asked {
    reply: Reply,
    answer: Answer,
    assumes: Vec<Assumption>,
}

impl Error {
    fn of(reply: &Reply) -> Self {
        Self(reply.text().to_string())
    }
}

/// The reason of an `unknown`, which is what follows that word.
fn first_line(reply: &Reply) -> String {
    let text = reply.text().to_string();
    text.lines().find_map(|line| line.strip_prefix("unknown: ")).unwrap_or(&text).into()
}

fn ending(outcome: ocaml::Outcome) -> Option<Ending> {
    match outcome {
        ocaml::Outcome::Value(value) => Some(Ending::Value(value)),
        ocaml::Outcome::Exception(exception) => Some(Ending::Exception(exception)),
        ocaml::Outcome::Loop(call) => Some(Ending::Loop(call)),
        ocaml::Outcome::Unknown(_) | ocaml::Outcome::Stopped(_) => None,
    }
}
