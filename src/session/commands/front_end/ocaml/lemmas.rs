//! `lemma` for OCaml, and the lemmas of any proof in its notation.

use super::steps::{current, note_assumptions, take};
use crate::analysis::{Decision, Effort, Extent, Problem, Proofs, Task};
use crate::id::Id;
use crate::kernel::theory::{Atom, Literal, Statement};
use crate::kernel::{Proof, Question};
use crate::ocaml::{self, Started, Step, Store};
use crate::report::answer::Answer;
use crate::report::answer::argument::{Argument, Impasse};
use crate::report::answer::ground;
use crate::report::answer::lemmas::{LemmaTried, Trial};
use crate::report::failure::Outcome;
use crate::report::fault::OcamlFault;
use crate::session::call::Call;
use crate::session::commands::caveats::note_refusals;
use crate::session::commands::front_end::code::Code;
use crate::syntax::statement::{lemmas, statement};
use crate::syntax::{SyntaxError, counted};
use crate::term::{Signature, Strategy, Terms};

/// Decides the calls of a lemma apart from the session, whose start stays as it is.
pub(super) fn prove(call: &mut Call, code: Code) -> Outcome<Answer> {
    let text = code.text.trim_end_matches(";;").trim_end();
    let (old, signature, terms) = (current(call), &mut Signature::default(), &mut Terms::default());
    let own = old
        .trying(text, Store { signature, terms, budget: &mut call.budget })
        .map_err(|it| code.failure(it))?;
    let started = own.started().ok_or(OcamlFault::NoStart)?;
    let asked =
        started.question("true", true, Store { signature, terms, budget: &mut call.budget });
    let question: Question = asked.map_err(|it| code.failure(it))?.target.into();
    note_assumptions(call, started, None);
    let problem =
        Problem::new(terms, own.trs(), (**started.start.terms()).clone(), Strategy::Innermost);
    let problem = Problem { lemmas: own.statements().into(), ..problem };
    let task = Task { problem: &problem, question: &question, signature, given: None };
    let (decision, refusals) = task.decision(Proofs::Any, terms, &mut call.budget);
    note_refusals(call, &refusals);
    let trial = match decision {
        Decision::Unreachable(proved) => {
            Trial::Proved(ground::words(&proved.proof), argument(started, &proved.proof, signature))
        }
        Decision::Reachable(derivation) => {
            match started
                .witness(
                    &derivation,
                    question.upper(),
                    Store { signature, terms, budget: &mut call.budget },
                )
                .filter(|it| !it.has_chosen && it.unknown.is_none())
            {
                Some(witness) => {
                    let outcome = match witness.outcome {
                        ocaml::Outcome::Exception(exception) => format!("raises {exception}"),
                        _ => "is false".into(),
                    };
                    let caveat =
                        if witness.is_unbounded { ", with unbounded integers" } else { "" };
                    Trial::Refuted { counterexample: witness.call, outcome: outcome + caveat }
                }
                None => Trial::Open(None, Impasse::default()),
            }
        }
        Decision::Unknown { limit, effort } => {
            Trial::Open(limit, impasse(started, &effort, signature))
        }
    };
    if matches!(trial, Trial::Proved(..)) && !old.lemma_texts().any(|it| it == text) {
        // The search may have used up the time.
        let patience = call.untimed_unless_raised();
        let budget = std::mem::replace(&mut call.budget, patience);
        let steps = [Step::Lemma(text.into())]
            .into_iter()
            .chain(old.calls().map(|it| Step::Start(it.into())));
        let kept = steps.into_iter().try_for_each(|step| take(call, step));
        call.budget = budget;
        kept.map_err(|it| code.failure(SyntaxError { span: 0..text.len(), ..it }))?;
    }
    Ok(LemmaTried(text.into(), trial).into())
}

/// The lemmas of a proof. Of an induction on the evaluation, it has the hypotheses that the source can write.
pub(super) fn argument(started: Started, proof: &Proof, signature: &Signature) -> Argument {
    let mut lines = Vec::new();
    match proof {
        Proof::Theory(theory) => {
            lines = lemmas(theory, &mut started.writer(&theory.terms, signature))
        }
        Proof::Induction(induction) => {
            for lemma in induction.lemmas.iter().filter(|it| it.is_hypothesis) {
                let terms = &mut Terms::default();
                let sides = lemma
                    .goal
                    .calls
                    .iter()
                    .map(|it| it.sides(terms, |nth, terms| terms.variable(Id::new(nth))));
                let premises =
                    sides.map(|[call, result]| Literal::new(Atom::Equal(call, result))).collect();
                let mut writer = started.writer(terms, signature);
                let text = statement(
                    &Statement { premises, conclusions: Vec::new() },
                    &Default::default(),
                    &mut writer,
                );
                let line = (text, "by induction on the evaluation".into());
                lines.extend((!writer.has_helper && !lines.contains(&line)).then_some(line));
            }
        }
        _ => {}
    }
    Argument(lines)
}

pub(super) fn impasse(started: Started, effort: &Effort, signature: &Signature) -> Impasse {
    let stuck = effort
        .stuck
        .as_ref()
        .and_then(|it| lemmas(it, &mut started.writer(&it.terms, signature)).pop());
    Impasse {
        sure: effort.extent.as_ref().and_then(|it| inputs(started, it)),
        stuck: stuck.map(|it| it.0),
    }
}

/// The inputs within an extent, such as "no list of up to 7 items".
fn inputs(
    started: Started,
    Extent { items, constructors, bounds_integers }: &Extent,
) -> Option<String> {
    let data = match &constructors[..] {
        [] => None,
        [only] if started.is_cons(*only) => {
            Some(format!("list of up to {}", counted(*items, "item")))
        }
        _ => Some(format!("value of up to {}", counted(*items, "node"))),
    };
    match (data, bounds_integers) {
        (Some(data), false) => Some(format!("no {data}")),
        (Some(data), true) => {
            Some(format!("no {data}, with the other integers from -{items} to {items},"))
        }
        (None, true) => Some(format!("no integer from -{items} to {items}")),
        (None, false) => None,
    }
}
