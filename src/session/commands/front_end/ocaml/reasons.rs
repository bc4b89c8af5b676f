//! Reading the reasons for a verdict back into OCaml.

use super::lemmas::{argument, impasse};
use crate::analysis::Obstacle;
use crate::analysis::{Absence, Break, Culprit};
use crate::completion::EpsilonOrigin;
use crate::kernel::Proof;
use crate::ocaml::Started;
use crate::report::answer::explain::{Explanation, Suspected};
use crate::report::answer::ocaml::{Cause, Missing, Reasons};
use crate::report::answer::prove::Decided;
use crate::report::answer::ruling::Ruling;
use crate::report::answer::verdict::{Doubt, GoOn, Judgement};
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::term::Terms;

/// The reasons for a ruling in OCaml's terms, or `None` if the plain answer says it all.
pub(super) fn reasons(
    call: &mut Call,
    started: Started,
    question: &str,
    ruling: &Ruling,
) -> Outcome<Option<Reasons>> {
    let (judgement, explanation) = match ruling {
        _ if let Some(proof @ (Proof::Theory(_) | Proof::Induction(_))) = ruling.proof() => {
            return Ok(Some(Reasons::Lemmas(argument(
                started,
                proof,
                &call.session.state.signature,
            ))));
        }
        Ruling::Decided(Decided::Undecided { limit, effort }) => {
            return Ok(Some(Reasons::Undecided(
                impasse(started, effort, &call.session.state.signature),
                *limit,
            )));
        }
        Ruling::Reach(reach) => (&reach.judgement, None),
        Ruling::Why(why) => (&why.judgement, why.explanation.as_ref()),
        Ruling::Decided(Decided::Proved { classes: Some(_), .. }) => {
            let (engine, budget) = (call.engine()?, &mut call.untimed_unless_raised());
            let Some(classes) = engine.completion.classes(budget)? else { return Ok(None) };
            let classes = started.classes(&classes, &mut call.session.state.terms, budget)?;
            return Ok(Some(Reasons::Classes(classes)));
        }
        _ => return Ok(None),
    };
    let (terms, question) = (&call.session.state.terms, question.to_owned());
    Ok(match (judgement, explanation) {
        (_, Some(Explanation::Absent(absent))) => Some(absence(started, &absent.absence, terms)),
        (Judgement::Unknown(Doubt::Suspect(term)), _) => {
            let (causes, can_split) = match explanation {
                Some(Explanation::Suspected(it)) => {
                    (Some(causes(started, it, terms)), it.can_split)
                }
                _ => (None, false),
            };
            let outcome = started.typed_outcome(*term, terms);
            outcome.map(|outcome| Reasons::Suspected { outcome, causes, can_split, question })
        }
        (Judgement::Unknown(Doubt::NoFixpoint(_)), _) => {
            Some(Reasons::Unfinished(GoOn { question, is_fixpoint: false }, None))
        }
        (Judgement::Unknown(Doubt::Stopped(limit)), Some(Explanation::Unfinished(_, advice))) => {
            Some(Reasons::Unfinished(GoOn { question, ..*advice }, Some(*limit)))
        }
        _ => None,
    })
}

fn absence(started: Started, absence: &Absence, terms: &Terms) -> Reasons {
    let outcome = |term| started.typed_outcome(term, terms);
    let missing = match absence.at {
        Break::NoState(part) if part == absence.term => Missing::Whole,
        Break::NoState(part) => started.value(part, terms).map_or(Missing::Whole, Missing::Part),
        Break::NotFinal(_) => Missing::Place,
    };
    Reasons::Absent {
        outcome: outcome(absence.term),
        missing,
        nearest: absence.nearest.iter().copied().filter_map(outcome).collect(),
        first: absence.forbidden.as_ref().and_then(|it| match it.obstacle {
            Obstacle::First(redex) => started.call_on_values(redex, terms),
            Obstacle::Frozen(..) => None,
        }),
    }
}

fn causes(started: Started, suspected: &Suspected, terms: &Terms) -> Vec<Cause> {
    let (engine, mut causes) = (&suspected.engine, Vec::new());
    for culprit in &suspected.suspect.culprits {
        let cause = match *culprit {
            Culprit::Merge(epsilon) => match engine.completion.product().epsilon(epsilon).origin {
                EpsilonOrigin::Equation(id) => Cause::Equation(engine.equations[id].0),
                _ => continue,
            },
            Culprit::Pooling { values, .. } => {
                let [one, other] = values.map(|value| started.value(value, terms));
                Cause::Pooled(one.zip(other).map(Into::into))
            }
            Culprit::Reuse { .. } => Cause::Pooled(None),
            Culprit::Start(_) => Cause::Start,
            Culprit::Abstraction => {
                Cause::Abstraction(suspected.method.clone().unwrap_or_default())
            }
            // The rules of a program are left-linear.
            Culprit::UnsureRule(_) => continue,
        };
        causes.extend((!causes.contains(&cause)).then_some(cause));
    }
    causes
}
