//! Whether a term of a language is reached, and on what ground.

use serde::{Deserialize, Serialize};

use super::derivation::{add_derivation, say_derivation};
use super::ground;
use crate::Limit;
use crate::kernel::{Proof, Verified};
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{command, echo, strategy_name};
use crate::syntax::counted;
use crate::term::{Derivation, Strategy, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Verdict {
    Reachable,
    Unreachable,
    Unknown,
    Feasible,
    Infeasible,
    Terminates,
    Loops,
    Proved,
    Refuted,
    /// A derivation of an OCaml program depends on a value that is not modelled.
    Possible,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Reachable => "reachable",
            Self::Unreachable => "unreachable",
            Self::Unknown => "unknown",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Terminates => "terminates",
            Self::Loops => "loops",
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Possible => "possible",
        }
    }

    /// Whether it leaves the question open.
    pub(crate) fn is_open(self) -> bool {
        matches!(self, Self::Unknown | Self::Possible)
    }

    /// The first line of an answer.
    pub(super) fn because(self, reason: impl Into<Line>) -> Line {
        let tag = if self.is_open() { Tag::Warning } else { Tag::Answer };
        line_of![tag.of(self.name()), ": ", reason]
    }

    /// Its fields. Only `unknown` has a reason among them.
    pub(super) fn add_to(self, reason: Option<String>, json: &mut Fields) {
        #[derive(Serialize)]
        struct Json {
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<String>,
            verdict: &'static str,
        }
        json.add(Json { reason, verdict: self.name() });
    }
}

/// A verdict with its ground. A string is the question, as it was written.
pub(crate) enum Judgement {
    Reachable(Verified<Derivation>, Strategy),
    /// The checked fixpoint accepts no term of the question.
    Unreachable(String, Verified<Proof>),
    /// A proof that `decide` found earlier rules the question out.
    Recalled(String, Verified<Proof>),
    Unknown(Doubt),
}

pub(crate) enum Doubt {
    /// Everything would be unreachable, and nothing would be proved.
    NoStartTerms,
    /// The independent checker refused the fixpoint.
    Refused,
    /// The automaton accepts this term, to which no derivation was found.
    Suspect(TermId),
    Stopped(Limit),
    /// The fixpoint accepts endless terms that fit the question but for its constraints.
    NearMisses(String),
    NoFixpoint(String),
}

impl Judgement {
    pub(crate) fn verdict(&self) -> Verdict {
        match self {
            Self::Reachable(..) => Verdict::Reachable,
            Self::Unreachable(..) | Self::Recalled(..) => Verdict::Unreachable,
            Self::Unknown(_) => Verdict::Unknown,
        }
    }

    fn reason(&self, cx: &Context) -> Line {
        match self {
            Self::Reachable(derivation, _) if derivation.len() == 0 => {
                line_of![cx.term(derivation.end()), " is a start term."]
            }
            Self::Reachable(derivation, strategy) => {
                let (steps, strategy) =
                    (counted(derivation.len(), "step"), strategy_name(*strategy));
                line_of![
                    cx.term(derivation.end()),
                    format!(", in {steps} of {strategy} rewriting.")
                ]
            }
            Self::Recalled(question, _) => line_of!["no term of ", echo(question), " is reached."],
            Self::Unreachable(question, _) => {
                line_of!["the checked fixpoint accepts no term of ", echo(question), "."]
            }
            Self::Unknown(doubt) => doubt.reason(cx),
        }
    }
}

impl Doubt {
    fn reason(&self, cx: &Context) -> Line {
        match self {
            Self::NoStartTerms => "there are no start terms, so there is nothing to prove.".into(),
            Self::Refused => "the fixpoint does not pass the independent check.".into(),
            Self::Suspect(term) => {
                line_of!["the automaton accepts ", cx.term(*term), ", but no derivation was found."]
            }
            Self::Stopped(limit) => line_of!["no answer was found. ", cx.limit_reached(*limit)],
            Self::NearMisses(question) => line_of![
                "the automaton accepts infinitely many terms that are nearly in ",
                echo(question),
                ", and none was found that is."
            ],
            Self::NoFixpoint(question) => line_of![
                "no term of ",
                echo(question),
                " is reached so far, but this is no fixpoint."
            ],
        }
    }
}

impl Render for Judgement {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, self.verdict().because(self.reason(cx)));
        match self {
            Self::Reachable(derivation, _) if derivation.len() > 0 => {
                say_derivation(derivation, None, cx, out)?
            }
            Self::Recalled(_, proof) => {
                say!(out, "The proof is ", ground::words(proof), ", as `decide` found it.");
                proof.text(cx, out)?
            }
            Self::Unknown(Doubt::NoStartTerms) => say!(
                out,
                "`start L` gives some. For `@basic` or `_` to have any, declare a constant with `ops c:0`."
            ),
            _ => {}
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let reason = matches!(self, Self::Unknown(_)).then(|| self.reason(cx).plain());
        self.verdict().add_to(reason, json);
        if let Self::Reachable(derivation, _) = self {
            json.set("witness", cx.whole_term(derivation.end()));
            add_derivation("derivation", derivation, true, cx, json)?;
        }
        if let Self::Unreachable(_, proof) | Self::Recalled(_, proof) = self {
            proof.json(cx, json)?;
        }
        Ok(())
    }
}

/// What may settle a question that the automaton leaves open.
pub(crate) struct GoOn {
    pub question: String,
    pub is_fixpoint: bool,
}

impl GoOn {
    pub(super) fn words(&self) -> String {
        let run = if self.is_fixpoint { "" } else { "`run` completes the automaton, and " };
        format!("{run}{} searches for a proof unaided.", command("decide", &self.question))
    }
}

/// The verdict of the current automaton, with advice if it is `unknown`.
pub(crate) struct Reach {
    pub judgement: Judgement,
    pub advice: Option<GoOn>,
}

impl Render for Reach {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.judgement.text(cx, out)?;
        let (Judgement::Unknown(doubt), Some(advice)) = (&self.judgement, &self.advice) else {
            return Ok(());
        };
        match doubt {
            Doubt::Suspect(_) => {
                let [why, decide] = ["why", "decide"].map(|name| command(name, &advice.question));
                say!(
                    out,
                    why,
                    " names the approximation at fault, and ",
                    decide,
                    " searches for a better one."
                )
            }
            Doubt::Stopped(_) | Doubt::NearMisses(_) | Doubt::NoFixpoint(_) => {
                say!(out, advice.words())
            }
            Doubt::NoStartTerms | Doubt::Refused => {}
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.judgement.json(cx, json)
    }
}
