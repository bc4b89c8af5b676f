//! The sets of equations that `suggest` offers, and the one that `take` has put in force.

use serde::Serialize;

use super::settings::values_name;
use super::verdict::Verdict;
use crate::Limit;
use crate::analysis::Suggestion;
use crate::completion::{Stop, Values};
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, line_of, say};
use crate::report::words::{command, echo, stop_name};
use crate::syntax::{Sugared, counted};
use crate::term::Approximation;

/// A command that leads from the session to a suggestion.
#[derive(Clone, Copy)]
pub(crate) enum Edit {
    Restart,
    RetractAll,
    Values(Values),
    Equation(Approximation),
}

impl Edit {
    /// The command as it is typed.
    pub(crate) fn command(self, printer: Sugared) -> String {
        match self {
            Self::Restart => "restart".into(),
            Self::RetractAll => "retract all".into(),
            Self::Values(values) => format!("set values {}", values_name(values)),
            Self::Equation(equation) => {
                format!("equation {}", printer.equation(equation, usize::MAX))
            }
        }
    }
}

pub(crate) struct Suggested {
    /// The language to keep out, as it was written.
    pub question: Option<String>,
    pub suggestions: Vec<(Suggestion, Vec<Edit>)>,
    /// The verdict, if the language is truly reached.
    pub reached: Option<(Verdict, Box<dyn Render + Send>)>,
    pub stopped: Option<Limit>,
}

impl Render for Suggested {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let question = self.question.as_deref().map(echo);
        if let Some((verdict, answer)) = &self.reached {
            answer.text(cx, out)?;
            say!(
                out,
                if verdict.is_open() { "The rules reach it" } else { "It is truly reached" },
                ", so no equations can keep it out."
            );
            return Ok(());
        }
        for (nth, (Suggestion { given, step, size, avoids }, edits)) in
            self.suggestions.iter().enumerate()
        {
            let equations = match given.equations.len() {
                0 => "no equation".into(),
                count if edits.iter().any(|it| matches!(it, Edit::Equation(_))) => {
                    counted(count, "equation")
                }
                count => format!("your {}", counted(count, "equation")),
            };
            let ends = format!(
                "with {equations}, completion ends at step {step} with {}",
                counted(*size, "stored transition")
            );
            let fate = match question.clone() {
                Some(question) if *avoids => {
                    line_of![", and ", question, Tag::Answer.of(" stays out"), "."]
                }
                Some(question) => line_of![", but ", question, Tag::Warning.of(" may get in"), "."],
                None => ".".into(),
            };
            say!(out, Tag::Heading.of(format!("{:>3}  ", nth + 1)), ends, fate);
            out.list(
                "       ",
                edits.len(),
                edits.iter().map(|it| Tag::Term.of(it.command(cx.printer()))),
            );
        }
        let is_settled =
            self.suggestions.first().is_some_and(|(it, _)| it.avoids || question.is_none());
        if self.suggestions.is_empty() {
            say!(out, Tag::Warning.of("No equations were found under which completion ends."));
        } else {
            say!(out, "`take N` runs the commands of one, and `run` then completes.");
        }
        self.stopped
            .into_iter()
            .for_each(|limit| say!(out, Tag::Warning.of(cx.limit_reached(limit))));
        match &self.question {
            _ if is_settled => {}
            Some(question) => {
                say!(
                    out,
                    command("decide", question),
                    " also searches for proofs that no equations give."
                )
            }
            None => say!(out, "`solve` finds a fixpoint without equations."),
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            commands: Vec<String>,
            fixpoint: bool,
            avoids: Option<bool>,
            step: usize,
            size: usize,
        }
        self.reached.iter().try_for_each(|verdict| verdict.1.json(cx, json))?;
        let suggestions = self.suggestions.iter().map(|(it, edits)| Json {
            commands: edits.iter().map(|edit| edit.command(cx.printer())).collect(),
            fixpoint: true,
            avoids: self.question.as_ref().map(|_| it.avoids),
            step: it.step,
            size: it.size,
        });
        json.set("suggestions", Vec::from_iter(suggestions));
        self.stopped.into_iter().for_each(|limit| json.set("stop", stop_name(Stop::Limit(limit))));
        Ok(())
    }
}

/// The commands that `take` ran.
pub(crate) struct Taken(pub Vec<Edit>);

impl Render for Taken {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        out.list(
            "  ",
            self.0.len(),
            self.0.iter().map(|it| Tag::Term.of(it.command(cx.printer()))),
        );
        say!(out, "The suggestion is in force at step 0, and `run` completes.");
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("commands", Vec::from_iter(self.0.iter().map(|it| it.command(cx.printer()))));
        Ok(())
    }
}
