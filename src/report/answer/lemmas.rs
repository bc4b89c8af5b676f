//! The user's own lemmas.

use super::argument::{Argument, Impasse};
use super::verdict::Verdict;
use crate::Limit;
use crate::completion::Stop;
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, line_of, say};
use crate::report::words::{echo, stop_name};

/// What `lemma` found, with its claim as it was written.
pub(crate) struct LemmaTried(pub String, pub Trial);

pub(crate) enum Trial {
    /// The proof in words that can follow "The proof is", and its lemmas.
    Proved(String, Argument),
    /// The values of the variables, and what the claim then comes to.
    Refuted {
        counterexample: String,
        outcome: String,
    },
    Open(Option<Limit>, Impasse),
}

impl LemmaTried {
    pub(crate) fn verdict(&self) -> Verdict {
        match self.1 {
            Trial::Proved(..) => Verdict::Proved,
            Trial::Refuted { .. } => Verdict::Refuted,
            Trial::Open(..) => Verdict::Unknown,
        }
    }
}

const NEITHER: &str = "neither a proof nor a counterexample was found, so the lemma is not kept.";

impl Render for LemmaTried {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        match &self.1 {
            Trial::Proved(words, argument) => {
                say!(
                    out,
                    self.verdict().because(line_of![echo(&self.0), ", wherever its calls return."])
                );
                say!(out, "The proof is ", words.clone(), ". Later searches may use the lemma.");
                argument.say(out);
            }
            Trial::Refuted { counterexample, outcome } => {
                say!(
                    out,
                    self.verdict().because(line_of![
                        Tag::Term.of(counterexample),
                        " ",
                        outcome.clone()
                    ])
                );
            }
            Trial::Open(limit, impasse) => {
                say!(out, self.verdict().because(NEITHER));
                impasse.say(out);
                limit.iter().for_each(|&limit| say!(out, Tag::Warning.of(cx.limit_reached(limit))));
            }
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.verdict().add_to(matches!(self.1, Trial::Open(..)).then(|| NEITHER.into()), json);
        json.set("lemma", &self.0);
        match &self.1 {
            Trial::Proved(_, argument) => argument.json(cx, json)?,
            Trial::Refuted { counterexample, .. } => json.set("counterexample", counterexample),
            Trial::Open(limit, impasse) => {
                impasse.add_to(json);
                limit.iter().for_each(|&limit| json.set("stop", stop_name(Stop::Limit(limit))));
            }
        }
        Ok(())
    }
}

/// The user's lemmas, each with whether the problem has changed since it was proved.
pub(crate) struct LemmaList(pub Vec<(String, bool)>);

impl Render for LemmaList {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        if self.0.is_empty() {
            say!(out, "There are no lemmas. `lemma CLAIM` proves one, and keeps it.");
        }
        let line = |(nth, (text, is_stale)): (usize, &(String, bool))| {
            let note = if *is_stale { "   proved before the problem changed" } else { "" };
            line_of![
                Tag::Faint.of(format!("{}  ", nth + 1)),
                Tag::Term.of(text),
                Tag::Faint.of(note)
            ]
        };
        out.list("  ", self.0.len(), self.0.iter().enumerate().map(line));
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("count", self.0.len());
        json.set("lemmas", Vec::from_iter(self.0.iter().map(|it| &it.0)));
        json.set("stale", Vec::from_iter(self.0.iter().filter(|it| it.1).map(|it| &it.0)));
        Ok(())
    }
}
