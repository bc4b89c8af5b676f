//! A pattern about how the calls of the start end, and the verdict on it in OCaml's terms.

use std::sync::Arc;

use super::reasons::reasons;
use super::steps::{note_assumptions, store, with_start};
use crate::kernel::Question;
use crate::ocaml::{self, Interpreter, Scanner, Started, Witness};
use crate::report::answer::Answer;
use crate::report::answer::ocaml::OcamlVerdict;
use crate::report::answer::ruling::Ruling;
use crate::report::answer::verdict::Judgement;
use crate::report::failure::Outcome;
use crate::report::fault::OcamlFault;
use crate::session::call::Call;
use crate::session::commands::front_end::code::Code;
use crate::session::commands::front_end::interface::Asked;
use crate::session::commands::prove::problem;

/// The effort for a derivation from a call that is known to have one.
const CERTAIN_TICKS: u64 = 5_000_000;

/// The outcomes that fit a pattern, or after `@results \` those that do not.
pub(super) struct Pattern {
    interpreter: Arc<Interpreter>,
    /// The whole question as it was written, and the pattern in it.
    text: String,
    pattern: String,
    is_negated: bool,
    asked: ocaml::Asked,
    question: Question,
}

pub(super) fn read(call: &mut Call, code: Code) -> Outcome<Pattern> {
    let interpreter = with_start(call)?;
    let started = interpreter.started().ok_or(OcamlFault::NoStart)?;
    let notes = Scanner::default().read(code.text);
    let code = notes.first().map_or(code, |note| code.until(note.span.start));
    let negated = code.strip("@results").and_then(|rest| rest.strip("\\"));
    let (pattern, is_negated) = (negated.unwrap_or(code), negated.is_some());
    let asked = started.question(pattern.text, is_negated, store(call));
    note_assumptions(call, started, asked.as_ref().ok());
    let asked = asked.map_err(|error| pattern.failure(error))?;
    let (text, pattern, question) =
        (code.text.into(), pattern.text.into(), asked.target.clone().into());
    Ok(Pattern { interpreter, text, pattern, is_negated, asked, question })
}

impl Asked for Pattern {
    fn text(&self) -> &str {
        &self.text
    }

    fn question(&self) -> &Question {
        &self.question
    }

    fn write(&self, call: &mut Call, mut plain: Ruling) -> Outcome<Answer> {
        let started = self.interpreter.started().ok_or(OcamlFault::NoStart)?.asking(&self.asked);
        Ok(OcamlVerdict {
            calls: self.interpreter.calls().unwrap_or_default().into(),
            pattern: self.pattern.clone(),
            is_negated: self.is_negated,
            witness: witness(call, started, &mut plain, &self.question),
            reasons: reasons(call, started, &self.text, &plain)?,
            plain,
        }
        .into())
    }
}

/// The call that a ruling shows. If that is only possible, and a small call is certain, the ruling gets
/// a derivation from that one.
pub(super) fn witness(
    call: &mut Call,
    started: Started,
    ruling: &mut Ruling,
    question: &Question,
) -> Option<Witness> {
    // Standard rewriting skips arguments that OCaml evaluates, so its derivation is no call.
    let Judgement::Reachable(derivation, _) = ruling.judgement_mut().filter(
        |it| matches!(it, Judgement::Reachable(_, strategy) if strategy.calls_by_value()),
    )?
    else {
        return None;
    };
    let first = started.witness(derivation, question.upper(), store(call))?;
    if first.unknown.is_some()
        && let Some(start) = started.certain_call(question.upper(), store(call))
        && let Ok((problem, _)) = problem(call)
        && let Ok(Some(certain)) = problem.search_from(
            start,
            question,
            CERTAIN_TICKS,
            &mut call.session.state.terms,
            &mut call.budget,
        )
    {
        *derivation = certain;
        return started.witness(derivation, question.upper(), store(call));
    }
    Some(first)
}
