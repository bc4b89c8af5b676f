//! The reasons behind a verdict: why a term is absent, or which approximation let it in.

use std::sync::Arc;

use serde::Serialize;

use super::derivation::{add_derivation, say_derivation};
use super::pairs::OpenPairs;
use super::provenance::merge;
use super::situations::mixture;
use super::verdict::{GoOn, Judgement};
use super::waiting::{NamedCondition, never};
use crate::Limit;
use crate::analysis::{Absence, Break, Culprit, Miss, Obstacle, Suspect, Visit};
use crate::completion::{EpsilonOrigin, PairId};
use crate::report::context::Context;
use crate::report::product::{Engine, EquationName, Names, Sort, Stored};
use crate::report::render::{Fields, Place, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{command, strategy_name};
use crate::syntax::quoted;

/// How many of the states that accept a term are named, which fill a line.
const NAMED_STATES: usize = 6;
/// About how many bytes of a term are shown in a run, where its states follow on the same line.
const RUN_WIDTH: usize = 60;

pub(crate) struct Why {
    pub judgement: Judgement,
    /// A derivation needs no explanation, and the verdict stands without one.
    pub explanation: Option<Explanation>,
}

pub(crate) enum Explanation {
    Absent(Absent),
    Suspected(Suspected),
    /// Completion has more to do.
    Unfinished(OpenPairs, GoOn),
    /// The search for an explanation met a limit.
    Stopped(Limit),
}

impl Render for Why {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.judgement.text(cx, out)?;
        out.notes(Place::After);
        match &self.explanation {
            Some(Explanation::Absent(absent)) => absent.text(cx, out)?,
            Some(Explanation::Suspected(suspected)) => suspected.text(cx, out)?,
            Some(Explanation::Unfinished(pairs, advice)) => {
                pairs.text(cx, out)?;
                say!(out, advice.words());
            }
            Some(Explanation::Stopped(limit)) => say!(out, cx.limit_reached(*limit)),
            None => {}
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.judgement.json(cx, json)?;
        match &self.explanation {
            Some(Explanation::Absent(absent)) => absent.json(cx, json),
            Some(Explanation::Suspected(suspected)) => suspected.json(cx, json),
            Some(Explanation::Unfinished(pairs, _)) => pairs.json(cx, json),
            Some(Explanation::Stopped(_)) | None => Ok(()),
        }
    }
}

/// Why the automaton does not accept a term.
pub(crate) struct Absent {
    pub engine: Arc<Engine>,
    pub absence: Absence,
}

impl Absent {
    fn breaking_point(&self, cx: &Context) -> Line {
        let (names, term) = (cx.names(&self.engine), self.absence.term);
        match self.absence.at {
            Break::NoState(part) if part == term => {
                line_of!["No state accepts ", cx.term(part), "."]
            }
            Break::NoState(part) => {
                line_of!["No state accepts the subterm ", cx.term(part), " of ", cx.term(term), "."]
            }
            Break::NotFinal(ref states) => {
                let named = states.iter().take(NAMED_STATES).map(|&state| names.holder(state));
                let more = match states.len().saturating_sub(NAMED_STATES) {
                    0 => String::new(),
                    more => format!(" and {more} more"),
                };
                line_of![
                    cx.term(term),
                    " is accepted only in ",
                    Line::join(named, ", "),
                    more,
                    ", and no ε-transition leads from there to a final state: it occurs at most as a part of a reached term."
                ]
            }
        }
    }
}

impl Render for Absent {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let Absence { nearest, rules, stopped, forbidden, .. } = &self.absence;
        if let Some(forbidden) = forbidden {
            let strategy = strategy_name(self.engine.problem.strategy);
            let obstacle = match forbidden.obstacle {
                Obstacle::First(first) => line_of![
                    format!("under {strategy} rewriting, "),
                    cx.term(first),
                    " must be rewritten first."
                ],
                Obstacle::Frozen(term, at) => {
                    line_of![format!("argument {} of ", at + 1), cx.term(term), " is frozen."]
                }
            };
            say!(out, "Only the strategy prevents it: ", obstacle);
            say!(out, Tag::Heading.of("Standard rewriting reaches it"));
            say_derivation(&forbidden.derivation, Some(forbidden.step), cx, out)?;
        }
        say!(out, Tag::Heading.of("Where recognition breaks"));
        say!(out, "  ", self.breaking_point(cx));
        if !nearest.is_empty() {
            say!(out, Tag::Heading.of("The nearest terms that the automaton accepts"));
            nearest.iter().for_each(|&term| say!(out, "  ", cx.term(term)));
        }
        let title = if rules.is_empty() {
            "No rule has a right side that could have built it"
        } else {
            "Rules that could have built it"
        };
        say!(out, Tag::Heading.of(title));
        let names = cx.names(&self.engine);
        for (rule, redex, miss) in rules {
            let reason = match *miss {
                Miss::Strategy(first) => {
                    line_of![", but ", cx.term(first), " must be rewritten first."]
                }
                Miss::Turn(first) => {
                    let strategy = strategy_name(self.engine.problem.strategy);
                    line_of![
                        ", but it is blocked by ",
                        cx.term(first),
                        format!(", which {strategy} rewriting must finish first.")
                    ]
                }
                Miss::Blocked => {
                    ", but the strategy blocks this rule wherever it matches: `pairs` says why."
                        .into()
                }
                Miss::NeverMatches => ", but this rule applies to no reached term.".into(),
                Miss::Condition(ref waiting) => line_of![", but its ", never(waiting, &names)],
                Miss::RedexNotReached if cx.trs.rule(*rule).is_conditional() => {
                    ", which is not reached in that place with conditions that give this result."
                        .into()
                }
                Miss::RedexNotReached => ", which is not reached in that place.".into(),
            };
            say!(out, "  ", cx.rule(*rule));
            say!(out, "    needs ", cx.term(*redex), reason);
        }
        if !stopped.is_empty() {
            say!(out, Tag::Heading.of("Rules that match, and never apply"));
        }
        for waiting in stopped {
            say!(out, "  ", cx.rule(waiting.rule));
            say!(out, "    its ", never(waiting, &names));
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        if let Some(forbidden) = &self.absence.forbidden {
            add_derivation("standard_derivation", &forbidden.derivation, true, cx, json)?;
            match forbidden.obstacle {
                Obstacle::First(first) => json.set("rewrite_first", cx.whole_term(first)),
                Obstacle::Frozen(term, _) => json.set("frozen_in", cx.whole_term(term)),
            }
        }
        let nearest = self.absence.nearest.iter().map(|&term| cx.whole_term(term));
        json.set("nearest", Vec::from_iter(nearest));
        let names = cx.names(&self.engine);
        let missed = self.absence.rules.iter().filter_map(|(.., miss)| match miss {
            Miss::Condition(waiting) => Some(waiting),
            _ => None,
        });
        let unmet = missed
            .chain(&self.absence.stopped)
            .map(|it| NamedCondition::new(&names, it.rule, it.condition));
        if !self.engine.problem.trs().is_plain() {
            json.set("unmet_conditions", Vec::from_iter(unmet));
        }
        Ok(())
    }
}

/// Why the automaton accepts a term to which no derivation was found.
pub(crate) struct Suspected {
    pub engine: Arc<Engine>,
    /// The question, as it was written.
    pub question: String,
    pub suspect: Suspect,
    /// What a search chose in place of the user's settings.
    pub method: Option<String>,
    /// Whether a run with split values is likely to settle it.
    pub can_split: bool,
}

/// What takes an approximation away.
#[derive(Clone, Copy, PartialEq)]
enum Fix {
    Retract(EquationName),
    Split,
    Separate,
    Decide,
}

/// The kind of a culprit, what it did, and what removes it.
#[derive(Serialize)]
struct Blame<Words, Remedy> {
    kind: &'static str,
    what: Words,
    fix: Remedy,
}

impl Render for Suspected {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (names, Suspect { run, culprits, .. }) = (cx.names(&self.engine), &self.suspect);
        if culprits.is_empty() {
            say!(
                out,
                "No approximation was found on its run: the derivation may be too long to rebuild."
            );
        }
        for culprit in culprits {
            let Blame { what, fix, .. } = self.blame(cx, &names, culprit);
            say!(out, Tag::Heading.of("Culprit: "), what);
            if fix != Fix::Decide {
                let fix = self.command(fix);
                say!(out, format!("  `{fix}` and then `run` do without this approximation."));
            }
        }
        say!(out, Tag::Heading.of("Its run through the automaton"));
        out.list("  ", run.len(), run.iter().map(|visit| visit_line(&names, visit)));
        say!(
            out,
            command("decide", &self.question),
            " searches for a proof or a derivation unaided."
        );
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let names = cx.names(&self.engine);
        let culprits = self.suspect.culprits.iter().map(|culprit| {
            let Blame { kind, what, fix } = self.blame(cx, &names, culprit);
            Blame { kind, what: what.plain(), fix: self.command(fix) }
        });
        json.set("witness", cx.whole_term(self.suspect.term));
        json.set("culprits", Vec::from_iter(culprits));
        Ok(())
    }
}

/// A subterm, the state that it enters, and the rewrites and merges that take it on from there.
fn visit_line(names: &Names, visit: &Visit) -> Line {
    let term = Tag::Term.of(names.sugared().term(visit.term, RUN_WIDTH));
    let mut line = line_of![term, " → ", names.holder(visit.state)];
    for &(epsilon, state) in &visit.epsilons {
        let origin = names.completion.product().epsilon(epsilon).origin;
        let arrow = match (origin, names.sort(Stored::Epsilon(epsilon))) {
            (EpsilonOrigin::Equation(id), _) => {
                Tag::Warning.of(format!(" ={}= ", names.engine.equations[id].0))
            }
            (_, Some(Sort::Rewrite | Sort::Supplementary)) => " →R ".into(),
            _ => continue,
        };
        line = line_of![line, arrow, names.holder(state)];
    }
    line
}

impl Suspected {
    fn command(&self, fix: Fix) -> String {
        match fix {
            Fix::Retract(name) => format!("retract {name}"),
            Fix::Split => "set values split".into(),
            Fix::Separate => "separate".into(),
            Fix::Decide => format!("decide {}", self.question),
        }
    }

    fn blame(&self, cx: &Context, names: &Names, culprit: &Culprit) -> Blame<Line, Fix> {
        let split = if self.can_split { Fix::Split } else { Fix::Decide };
        let completion = names.completion;
        let step_of = |pair: PairId| completion.step_of(|mark| mark.pairs <= pair);
        match *culprit {
            Culprit::Merge(epsilon) => {
                let (what, name) = merge(cx, names, epsilon);
                Blame { kind: "equation", what, fix: Fix::Retract(name) }
            }
            Culprit::Pooling { pair, variable, values: [one, other] } => {
                let (solved, name) =
                    (completion.solved(pair), quoted(cx.signature.variable_name(variable)));
                let mut bindings =
                    completion.variables(solved.rule).zip(completion.bindings(solved));
                let bound = bindings.find(|&(other, _)| other == variable);
                let what = line_of![
                    format!("at step {}, the variable {name} of ", step_of(pair)),
                    cx.rule(solved.rule),
                    " was bound to ",
                    bound.map_or(Line::default(), |(_, &state)| names.state(state)),
                    ", which accepts both ",
                    cx.term(one),
                    " and ",
                    cx.term(other),
                    "."
                ];
                Blame { kind: "pooling", what, fix: split }
            }
            Culprit::Reuse { pair, state } => {
                let what = line_of![
                    format!("at step {}, normalisation for ", step_of(pair)),
                    cx.rule(completion.solved(pair).rule),
                    " reused the initial state ",
                    names.state(state),
                    ", which accepts other terms too."
                ];
                Blame { kind: "reuse", what, fix: split }
            }
            Culprit::Start(ref state) => {
                let what = line_of![
                    "the start automaton does not separate the classes of E: ",
                    mixture(state, names),
                    ", which the equations do not make equal."
                ];
                Blame { kind: "start", what, fix: Fix::Separate }
            }
            Culprit::UnsureRule(rule) => {
                let effect = match cx.trs.rule(rule).is_conditional() {
                    true => {
                        " has conditions, so its matches count as normal forms too, and it applies to all the terms of a state if it may to one."
                    }
                    false => {
                        " is not left-linear, so its matches count both as redexes and as normal forms."
                    }
                };
                Blame { kind: "rule", what: cx.rule(rule).add(effect), fix: Fix::Decide }
            }
            Culprit::Abstraction => {
                let what =
                    line_of!["the abstraction in use: ", self.method.as_deref().unwrap_or(""), "."];
                Blame { kind: "abstraction", what, fix: Fix::Decide }
            }
        }
    }
}
