//! `assert`: a question whose answer must be yes.

use super::asking::Judge;
use super::front_end::{Code, through};
use super::{check, infeasible, questions, termination};
use crate::report::answer::Answer;
use crate::report::answer::questions::Asserted;
use crate::report::answer::verdict::Verdict;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::StateFault;
use crate::report::note::Note;
use crate::session::call::{Call, Run};
use crate::session::input::choose;
use crate::syntax::Tokens;

#[derive(Clone, Copy)]
pub(in crate::session) enum Question {
    /// A question of yes or no, with the command that answers it.
    Holds(Run),
    /// Membership, which the active front end answers.
    Member,
    /// Whether `reach`, or `decide`, gives this verdict on a language.
    Has(Verdict),
    /// Whether a query has this verdict, feasible or infeasible.
    Is(Verdict),
    /// Whether `terminates` gives this verdict.
    Ends(Verdict),
}

pub(in crate::session) const QUESTIONS: [(&str, Question); 15] = [
    ("member", Question::Member),
    ("empty", Question::Holds(questions::empty)),
    ("finite", Question::Holds(questions::finite)),
    ("subset", Question::Holds(questions::subset)),
    ("equal", Question::Holds(questions::equal)),
    ("check", Question::Holds(check::check)),
    ("fixpoint", Question::Holds(questions::fixpoint)),
    ("reachable", Question::Has(Verdict::Reachable)),
    ("unreachable", Question::Has(Verdict::Unreachable)),
    ("unknown", Question::Has(Verdict::Unknown)),
    ("possible", Question::Has(Verdict::Possible)),
    ("feasible", Question::Is(Verdict::Feasible)),
    ("infeasible", Question::Is(Verdict::Infeasible)),
    ("terminates", Question::Ends(Verdict::Terminates)),
    ("loops", Question::Ends(Verdict::Loops)),
];

pub(super) fn assert(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, claim| {
        let (is_denied, rest) = after("not", claim);
        let (searches, rest) = after("decide", rest);
        let known =
            QUESTIONS.into_iter().filter(|it| !searches || matches!(it.1, Question::Has(_)));
        let (known, (word, code)) = (Vec::from_iter(known), rest.word());
        let question = match known.iter().find(|(name, _)| *name == word) {
            Some(&(_, question)) => question,
            None => choose(&mut rest.tokens(call)?, "question", &known)?,
        };
        let judge = if searches { Judge::DECIDE } else { Judge::REACH };
        let (answer, length) = match question {
            Question::Has(_) => judge.ask(front_end, call, code)?,
            Question::Member => (front_end.is_member(call, code)?, code.length_without_note(call)),
            Question::Holds(ask) => {
                (ask(call, &mut code.tokens(call)?)?, code.length_without_note(call))
            }
            Question::Ends(_) => (termination::ask(front_end, call, code)?, 0),
            Question::Is(_) => (
                infeasible::recall(call, &mut code.tokens(call)?)?.into(),
                code.length_without_note(call),
            ),
        };
        conclude(
            call,
            (question, !is_denied),
            answer,
            (claim.through(code, length).trim_end(), claim.from),
        )
    })
}

/// Whether a text begins with a word, and what follows that.
fn after<'a>(word: &str, code: Code<'a>) -> (bool, Code<'a>) {
    match code.word() {
        (first, rest) if first == word => (true, rest),
        _ => (false, code),
    }
}

/// Fails unless the answer is the wanted one. The claim comes with the byte at which it begins.
fn conclude(
    call: &Call,
    (question, wanted): (Question, bool),
    answer: Answer,
    (claim, from): (&str, usize),
) -> Outcome<Answer> {
    let passes = match (question, answer.verdict()) {
        (Question::Holds(_) | Question::Member, _) => answer.holds() == Some(wanted),
        (Question::Has(claim) | Question::Is(claim) | Question::Ends(claim), verdict) if wanted => {
            verdict == Some(claim)
        }
        // `unknown` denies nothing.
        (Question::Has(claim) | Question::Is(claim) | Question::Ends(claim), verdict) => {
            verdict.is_some_and(|verdict| verdict != claim && !verdict.is_open())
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
