//! Where `run until` stopped, and the pair or the merge that made it stop.

use serde::Serialize;

use super::pairs::Match;
use super::provenance::merge;
use super::steps::{Ending, Standing, Tally};
use super::verdict::Judgement;
use crate::analysis::Arrival;
use crate::completion::{Mark, Stop};
use crate::report::context::Context;
use crate::report::product::Stored;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, line_of, say};
use crate::report::words::{command, echo};
use crate::term::TermId;

pub(crate) enum Found {
    Term {
        term: TermId,
        arrival: Option<Arrival>,
        /// Whether it was accepted before the command.
        was_there: bool,
    },
    /// A fixpoint came first, and this is its verdict.
    Judged(Judgement),
    /// A limit came first.
    Nothing,
}

pub(crate) struct RanUntil {
    pub question: String,
    pub found: Found,
    /// Where it began, and how many steps it took.
    pub from: Mark,
    pub steps: usize,
    pub tally: Tally,
    pub ending: Ending,
}

impl RanUntil {
    fn say_arrival(&self, arrival: Arrival, cx: &Context, out: &mut Prose) {
        let (names, completion) = (cx.names(&self.ending.engine), &self.ending.engine.completion);
        match arrival {
            Arrival::Start => say!(out, "It is a start term."),
            Arrival::Pair(pair) => {
                let step = arrival.step(completion);
                say!(out, format!("It came by this critical pair, resolved at step {step}:"));
                say!(out, "  ", names.solved_pair(pair));
            }
            Arrival::Merge(epsilon) => {
                say!(out, "It came by a merge, so rewriting may not reach it:");
                say!(out, "  ", merge(cx, &names, epsilon).0);
            }
        }
    }
}

impl Render for RanUntil {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let completion = &self.ending.engine.completion;
        match self.found {
            Found::Term { term, arrival, was_there } => {
                let step = completion.step_count() + usize::from(completion.is_within_step());
                let when =
                    if was_there { "The automaton already".into() } else { format!("Step {step}") };
                say!(out, Tag::Answer.of(when + " accepts"), " ", cx.term(term), ".");
                arrival.into_iter().for_each(|arrival| self.say_arrival(arrival, cx, out));
                if matches!(self.ending.stop, Stop::Limit(_)) {
                    self.ending.text(cx, out)?;
                } else {
                    Standing::of(completion).text(cx, out)?;
                }
                if arrival != Some(Arrival::Start) {
                    say!(out, command("why", &self.question), " looks for a derivation.");
                }
                return Ok(());
            }
            Found::Judged(ref judgement) => judgement.text(cx, out)?,
            Found::Nothing => {
                let none = line_of!["No term of ", echo(&self.question), " was found so far."];
                say!(out, none)
            }
        }
        self.ending.text(cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        #[serde(tag = "kind", rename_all = "lowercase")]
        enum Cause {
            Start,
            Pair { step: usize, pair: Match },
            Merge { step: usize, equation: String, transition: String },
        }
        json.add(&self.tally);
        json.set("steps", self.steps);
        self.ending.json(cx, json)?;
        json.set("accepted", matches!(self.found, Found::Term { .. }));
        let (term, arrival) = match &self.found {
            &Found::Term { term, arrival, .. } => (term, arrival),
            Found::Judged(judgement) => return judgement.json(cx, json),
            Found::Nothing => return Ok(()),
        };
        let (names, completion) = (cx.names(&self.ending.engine), &self.ending.engine.completion);
        let cause = arrival.map(|arrival| match (arrival, arrival.step(completion)) {
            (Arrival::Start, _) => Cause::Start,
            (Arrival::Pair(pair), step) => {
                Cause::Pair { step, pair: Match::of(&names, completion.solved(pair)) }
            }
            (Arrival::Merge(epsilon), step) => Cause::Merge {
                step,
                equation: merge(cx, &names, epsilon).1.to_string(),
                transition: names.transition(Stored::Epsilon(epsilon)).plain(),
            },
        });
        json.set("stop", "until");
        json.set("witness", cx.whole_term(term));
        json.set("cause", cause);
        Ok(())
    }
}
