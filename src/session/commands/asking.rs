//! The commands that ask about the start terms. The active front end reads the question, and writes
//! the answer.

use super::front_end::{Code, FrontEnd, Terms, through};
use super::{audit, complete, explain, prove, termination, until, verdict};
use crate::kernel::Question;
use crate::report::answer::Answer;
use crate::report::answer::lemmas::LemmaList;
use crate::report::answer::ruling::Ruling;
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::session::input::finish;
use crate::session::language::Purpose;
use crate::syntax::Tokens;

/// A way to rule on a question, which comes with the text that it was written as.
#[derive(Clone, Copy)]
pub(super) struct Judge(Purpose, fn(&mut Call, String, &Question) -> Outcome<Ruling>);

impl Judge {
    pub(super) const REACH: Self = Self(Purpose::Verdict, verdict::reach);
    pub(super) const DECIDE: Self = Self(Purpose::Decision, prove::decide);
    const WHY: Self = Self(Purpose::Verdict, explain::why);

    /// The answer, and the length of the question in bytes.
    pub(super) fn ask(
        self,
        front_end: &dyn FrontEnd,
        call: &mut Call,
        code: Code,
    ) -> Outcome<(Answer, usize)> {
        let asked = front_end.read_question(call, code, self.0)?;
        let ruling = self.1(call, asked.text().into(), asked.question())?;
        Ok((asked.write(call, ruling)?, asked.text().len()))
    }
}

pub(super) fn reach(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| Ok(Judge::REACH.ask(front_end, call, code)?.0))
}

pub(super) fn decide(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| Ok(Judge::DECIDE.ask(front_end, call, code)?.0))
}

pub(super) fn why(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |mut front_end, call, code| {
        if let Some(edge) = termination::why_edge(call, code)? {
            return Ok(edge);
        }
        if front_end.may_name_state(code) {
            if let Some(origins) = explain::origins(call, &mut code.tokens(call)?)? {
                return Ok(origins);
            }
            front_end = &Terms;
        }
        Ok(Judge::WHY.ask(front_end, call, code)?.0)
    })
}

pub(super) fn run(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| {
        let ("until", question) = code.word() else {
            return complete::run(call, &code.tokens(call)?);
        };
        let asked = front_end.read_question(call, question, Purpose::Verdict)?;
        until::run_until(call, asked.text().into(), asked.question())
    })
}

pub(super) fn eval(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| front_end.evaluate(call, code))
}

pub(super) fn results(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| {
        finish(&code.tokens(call)?)?;
        front_end.resume(call)?;
        front_end.write_results(call, None)
    })
}

pub(super) fn audit(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| {
        finish(&code.tokens(call)?)?;
        if let Some(all) = front_end.audit_all(call) {
            return all;
        }
        front_end.resume(call)?;
        let audit = audit::audit(call)?;
        front_end.write_audit(call, audit)
    })
}

pub(super) fn lemma(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| front_end.prove_lemma(call, code))
}

pub(super) fn lemmas(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| {
        finish(&code.tokens(call)?)?;
        Ok(LemmaList(front_end.lemmas(call)).into())
    })
}
