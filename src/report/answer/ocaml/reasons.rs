//! The reasons for `unreachable` and `unknown`, as far as they mean something in the source.

use super::words::{ending, lets, whole};
use crate::Limit;
use crate::ocaml::{Outcome, ValueClasses};
use crate::report::answer::argument::{Argument, Impasse};
use crate::report::answer::verdict::GoOn;
use crate::report::product::EquationName;
use crate::report::render::Prose;
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{command, echo};

pub(crate) enum Reasons {
    /// The classes of values that a proof uses.
    Classes(ValueClasses),
    Lemmas(Argument),
    /// `decide` found nothing, perhaps within a limit.
    Undecided(Impasse, Option<Limit>),
    Absent {
        /// An outcome that fits the question.
        outcome: Option<Outcome>,
        missing: Missing,
        nearest: Vec<Outcome>,
        /// A call and its line, if the outcome would be reached but for evaluating that first.
        first: Option<(String, u32)>,
    },
    /// The automaton accepts an outcome, and no call was found for it. Only `why` gives causes.
    Suspected {
        outcome: Outcome,
        causes: Option<Vec<Cause>>,
        can_split: bool,
        question: String,
    },
    /// Completion has more to do. The search for a call may have met a limit.
    Unfinished(GoOn, Option<Limit>),
}

/// Where an outcome fails to be built.
pub(crate) enum Missing {
    Whole,
    Part(String),
    /// It is built, but never as the outcome.
    Place,
}

/// An approximation that let an outcome in.
#[derive(PartialEq)]
pub(crate) enum Cause {
    Equation(EquationName),
    /// A set of the start holds values that the equations keep apart.
    Start,
    /// Values share a state. Two of them, if the source can write them.
    Pooled(Option<[String; 2]>),
    Abstraction(String),
}

impl Reasons {
    /// What follows the verdict's own line.
    pub(super) fn say(&self, out: &mut Prose) {
        match self {
            Self::Classes(classes) => say_classes(classes, out),
            Self::Lemmas(argument) => argument.say(out),
            Self::Undecided(impasse, _) => impasse.say(out),
            Self::Absent { outcome, missing, nearest, first } => {
                if let Some(outcome) = outcome {
                    let reason = match missing {
                        Missing::Whole => "that is never built.".into(),
                        Missing::Part(part) => {
                            line_of!["its part ", echo(part), " is never built."]
                        }
                        Missing::Place => {
                            "that occurs at most on the way to another outcome.".into()
                        }
                    };
                    say!(out, "For instance, none ", ending(outcome, echo), ": ", reason);
                }
                if let Some((call, line)) = first {
                    let words = "Only the order of evaluation prevents it: ";
                    say!(out, words, echo(call), format!(" (line {line}) is evaluated first."));
                }
                if !nearest.is_empty() {
                    say!(out, Tag::Heading.of("The nearest outcomes that the automaton accepts"));
                    out.list("  ", nearest.len(), nearest.iter().map(|it| ending(it, echo)));
                }
            }
            Self::Suspected { causes: None, question, .. } => {
                let (why, decide) = (command("why", question), command("decide", question));
                say!(
                    out,
                    why,
                    " names the approximation at fault, and ",
                    decide,
                    " looks for a better one."
                );
            }
            Self::Suspected { causes: Some(causes), can_split, question, .. } => {
                if causes.is_empty() {
                    say!(
                        out,
                        "No approximation was found at fault: the evaluation may be too long to rebuild."
                    );
                }
                causes.iter().for_each(|it| say!(out, Tag::Heading.of("Culprit: "), it.words()));
                if *can_split && causes.iter().any(|it| matches!(it, Cause::Pooled(_))) {
                    say!(out, "  `set values split` and then `run` keep values apart.");
                }
                say!(out, command("decide", question), " searches for a proof or a call unaided.");
            }
            Self::Unfinished(advice, _) => say!(out, advice.words()),
        }
    }
}

impl Cause {
    fn words(&self) -> Line {
        match self {
            Self::Equation(name) => {
                format!("the equation {name}, which `retract {name}` takes back.").into()
            }
            Self::Start => "a set of the start holds several classes of the equations, which `separate` splits.".into(),
            Self::Pooled(Some([one, other])) => {
                line_of![
                    echo(one),
                    " and ",
                    echo(other),
                    " share a state, so one is taken for the other."
                ]
            }
            Self::Pooled(None) => {
                "several values share a state, so one is taken for another.".into()
            }
            Self::Abstraction(method) => format!("the abstraction in use: {method}.").into(),
        }
    }
}

fn say_classes(ValueClasses { definitions, sets, unwritten }: &ValueClasses, out: &mut Prose) {
    if sets.is_empty() {
        return;
    }
    say!(out, Tag::Heading.of("Its classes of several values"));
    let lines = lets(definitions).chain(sets.iter().cloned());
    out.list("  ", definitions.len() + sets.len(), lines.map(|line| whole(&line)));
    if *unwritten > 0 {
        say!(out, Tag::Faint.of(format!("  and up to {unwritten} more, with no short notation")));
    }
}
