//! `assert`: a question whose answer must be yes.

use super::{check, infeasible, questions, verdict};
use crate::report::answer::Answer;
use crate::report::answer::questions::Asserted;
use crate::report::answer::verdict::Verdict;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::StateFault;
use crate::report::note::Note;
use crate::session::call::{Call, Run};
use crate::session::input::choose;
use crate::syntax::{Token, Tokens};

#[derive(Clone, Copy)]
pub(in crate::session) enum Question {
    /// The command that answers it.
    Holds(Run),
    Has(Verdict),
    /// The verdict of a query.
    Is(Verdict),
}

pub(in crate::session) const QUESTIONS: [(&str, Question); 12] = [
    ("member", Question::Holds(questions::member)),
    ("empty", Question::Holds(questions::empty)),
    ("finite", Question::Holds(questions::finite)),
    ("subset", Question::Holds(questions::subset)),
    ("equal", Question::Holds(questions::equal)),
    ("check", Question::Holds(check::check)),
    ("fixpoint", Question::Holds(questions::fixpoint)),
    ("reachable", Question::Has(Verdict::Reachable)),
    ("unreachable", Question::Has(Verdict::Unreachable)),
    ("unknown", Question::Has(Verdict::Unknown)),
    ("feasible", Question::Is(Verdict::Feasible)),
    ("infeasible", Question::Is(Verdict::Infeasible)),
];

pub(super) fn assert(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let from = tokens.span.start;
    let wanted = !tokens.accept(&Token::Word("not"))?;
    let question = choose(tokens, "question", &QUESTIONS)?;
    let answer = match question {
        Question::Holds(ask) => ask(call, tokens)?,
        Question::Has(_) => verdict::reach(call, tokens)?,
        Question::Is(_) => infeasible::ask(call, tokens)?.into(),
    };
    let claim = &tokens.text()[from..tokens.taken.max(from)];
    conclude(call, (question, wanted), answer, (claim, from))
}

/// Fails unless the answer is the wanted one. The claim comes with the byte at which it begins.
pub(super) fn conclude(
    call: &Call,
    (question, wanted): (Question, bool),
    answer: Answer,
    (claim, from): (&str, usize),
) -> Outcome<Answer> {
    let passes = match (question, answer.verdict()) {
        (Question::Holds(_), _) => answer.holds() == Some(wanted),
        (Question::Has(claim) | Question::Is(claim), verdict) if wanted => verdict == Some(claim),
        // `unknown` denies nothing.
        (Question::Has(claim) | Question::Is(claim), verdict) => {
            verdict.is_some_and(|verdict| verdict != claim && verdict != Verdict::Unknown)
        }
    };
    if !passes {
        return Err(Failure::at(from..from + claim.len(), StateFault::AssertionFails).after(answer));
    }
    let so_far = matches!(&answer, Answer::YesNo(answer) if answer.so_far)
        || call.notes.iter().any(Note::is_so_far);
    let (claim, holds, verdict) = (claim.into(), answer.holds(), answer.verdict());
    Ok(Asserted { claim, so_far, holds, verdict, answer: answer.into_part() }.into())
}
