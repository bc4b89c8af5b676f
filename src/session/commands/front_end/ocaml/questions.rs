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

    fn write(&self, call: &mut Call, plain: Ruling) -> Outcome<Answer> {
        let started = self.interpreter.started().ok_or(OcamlFault::NoStart)?.asking(&self.asked);
        Ok(OcamlVerdict {
            calls: self.interpreter.calls().unwrap_or_default().into(),
            pattern: self.pattern.clone(),
            is_negated: self.is_negated,
            witness: witness(call, started, &plain),
            reasons: reasons(call, started, &self.text, &plain)?,
            plain,
        }
        .into())
    }
}

pub(super) fn witness(call: &mut Call, started: Started, ruling: &Ruling) -> Option<Witness> {
    match ruling.judgement()? {
        // Standard rewriting skips arguments that OCaml evaluates, so its derivation is no call.
        Judgement::Reachable(derivation, strategy) if strategy.calls_by_value() => {
            started.witness(derivation, &mut call.session.state.terms)
        }
        _ => None,
    }
}
