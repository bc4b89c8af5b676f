//! What the searches found: a fixpoint, the results of a call, a proof or a counterexample.

use serde::Serialize;

use super::effort::tried;
use super::ground;
use super::invariant::Classes;
use super::verdict::{Doubt, Judgement, Verdict};
use crate::Limit;
use crate::analysis::{Effort, Method};
use crate::completion::Stop;
use crate::kernel::{Proof, Verified};
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, line_of, say};
use crate::report::words::{echo, stop_name, strategy_name};
use crate::syntax::counted;
use crate::term::Strategy;

/// What a method of the search did, in words. A session keeps these with its choice.
pub(crate) fn describe_method(method: Method) -> String {
    match method {
        Method::Exact => "split values and no approximation".into(),
        Method::Shared => "shared values and no equations".into(),
        Method::Given => "your equations".into(),
        Method::Outlines { depth: 0 } => "one state for the values of each sort that the start terms and the rules do not tell apart".into(),
        Method::Outlines { depth } => format!("one state for the values that agree to depth {depth}"),
        Method::Learnt { refinements } => format!("classes of values, refined by {}", counted(refinements, "spurious derivation")),
        Method::Model => "the classes of a finite model".into(),
        Method::Positions => "one state for each position of each right side".into(),
        Method::StandardPositions => "one state for each position of each right side, whatever the strategy".into(),
        Method::Everything => "one state for all terms, which is the coarsest there is".into(),
    }
}

/// A checked fixpoint that a search found, and at which the session now stands.
pub(crate) struct Solved {
    pub method: Method,
    pub steps: usize,
    pub transitions: usize,
    pub sets_equations_aside: bool,
    /// The limit that ended the search for a better one.
    pub cut: Option<Limit>,
}

impl Solved {
    pub(super) fn words(&self, cx: &Context) -> String {
        let (size, method) =
            (counted(self.transitions, "transition"), describe_method(self.method));
        let mut words = format!("a checked fixpoint of {size}, with {method}.");
        if self.sets_equations_aside {
            words += " Your equations are set aside until `restart`.";
        }
        if let Some(limit) = self.cut {
            words += " The search for a better one ended early. ";
            words += &cx.limit_reached(limit);
        }
        words
    }
}

impl Render for Solved {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, Tag::Answer.of("Solved"), ": ", self.words(cx));
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            stop: &'static str,
            step: usize,
            method: String,
            transition_count: usize,
        }
        json.add(Json {
            stop: stop_name(Stop::Fixpoint),
            step: self.steps,
            method: describe_method(self.method),
            transition_count: self.transitions,
        });
        Ok(())
    }
}

/// A search that the time limit ended before it had anything to show.
pub(crate) struct OutOfTime;

impl Render for OutOfTime {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        Judgement::Unknown(Doubt::Stopped(Limit::Time)).text(cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("stop", stop_name(Stop::Limit(Limit::Time)));
        Judgement::Unknown(Doubt::Stopped(Limit::Time)).json(cx, json)
    }
}

pub(crate) enum Decided {
    /// A derivation was found, or there was nothing to search.
    Judged(Judgement),
    Proved {
        question: String,
        strategy: Strategy,
        proof: Verified<Proof>,
        /// The fixpoint that the session now stands at, unless its automaton is as it was.
        fixpoint: Option<Solved>,
        /// The classes of values, if the proof is a fixpoint that has any.
        classes: Option<Classes>,
    },
    /// How far the searches got.
    Undecided { limit: Option<Limit>, effort: Effort },
}

impl Decided {
    pub(crate) fn verdict(&self) -> Verdict {
        match self {
            Self::Judged(judgement) => judgement.verdict(),
            Self::Proved { .. } => Verdict::Unreachable,
            Self::Undecided { .. } => Verdict::Unknown,
        }
    }
}

const NEITHER: &str = "neither a proof nor a derivation was found.";

/// Why `decide` says `unknown`.
pub(crate) fn undecided(effort: &Effort) -> String {
    [vec![NEITHER.into()], tried(effort)].concat().join(" ")
}

impl Render for Decided {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        match *self {
            Self::Judged(ref judgement) => judgement.text(cx, out)?,
            Self::Proved { ref question, strategy, ref proof, ref fixpoint, ref classes } => {
                let by = format!(" is reached by {} rewriting.", strategy_name(strategy));
                say!(out, self.verdict().because(line_of!["no term of ", echo(question), by]));
                let words = match (fixpoint, &**proof) {
                    (Some(fixpoint), _) => fixpoint.words(cx),
                    (None, Proof::Fixpoint(_)) => {
                        "the current automaton, which passes the independent check.".into()
                    }
                    (None, other) => ground::words(other) + ". The automaton is as it was.",
                };
                say!(out, "The proof is ", words);
                classes.text(cx, out)?;
                proof.text(cx, out)?;
            }
            Self::Undecided { limit, ref effort } => {
                say!(out, self.verdict().because(NEITHER));
                effort.text(cx, out)?;
                if let Some(limit) = limit {
                    let advice = " That, an equation or fewer start terms may settle it; some truths have no regular proof.";
                    say!(out, Tag::Warning.of(cx.limit_reached(limit)), advice);
                }
            }
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        match *self {
            Self::Judged(ref judgement) => judgement.json(cx, json)?,
            Self::Proved { ref proof, ref fixpoint, ref classes, .. } => {
                self.verdict().add_to(None, json);
                classes.json(cx, json)?;
                fixpoint.json(cx, json)?;
                proof.json(cx, json)?;
            }
            Self::Undecided { limit, ref effort } => {
                self.verdict().add_to(Some(undecided(effort)), json);
                effort.json(cx, json)?;
                if let Some(limit) = limit {
                    json.set("stop", stop_name(Stop::Limit(limit)));
                }
            }
        }
        Ok(())
    }
}
