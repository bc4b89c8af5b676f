//! OCaml as a front end: each start, question and set is read by the interpreter.

use super::steps::{current, note_assumptions, with_start};
use super::{audit, lemmas, outcomes, program, questions, sets};
use crate::report::answer::Answer;
use crate::report::answer::audit::Audit;
use crate::report::failure::Outcome;
use crate::report::fault::{OcamlFault, hint};
use crate::session::call::Call;
use crate::session::commands::front_end::code::Code;
use crate::session::commands::front_end::interface::{Asked, FrontEnd};
use crate::session::commands::results::Found;
use crate::session::language::Purpose;

pub(in crate::session::commands) struct Ocaml;

impl FrontEnd for Ocaml {
    fn help(&self) -> Option<&'static str> {
        Some(hint::OCAML)
    }

    fn reload(&self, call: &mut Call) -> Outcome<Answer> {
        program::reload(call)
    }

    fn read_start(&self, call: &mut Call, code: Code, _: bool) -> Outcome<Answer> {
        program::start(call, code)
    }

    fn resume(&self, call: &mut Call) -> Outcome {
        let interpreter = with_start(call)?;
        note_assumptions(call, interpreter.started().ok_or(OcamlFault::NoStart)?, None);
        Ok(())
    }

    fn read_question(&self, call: &mut Call, code: Code, _: Purpose) -> Outcome<Box<dyn Asked>> {
        Ok(Box::new(questions::read(call, code)?))
    }

    fn may_name_state(&self, code: Code) -> bool {
        let is_state = code.text.strip_prefix('q').is_some_and(|it| it.parse::<usize>().is_ok());
        let is_transition = code.text.contains("->") && !code.text.contains('"');
        is_state || is_transition || code.text.starts_with(['<', '⟨'])
    }

    fn name_set(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        program::name(call, code)
    }

    fn show_set(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        sets::show(call, code)
    }

    fn is_member(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        sets::membership(call, code)
    }

    fn prove_lemma(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        lemmas::prove(call, code)
    }

    fn lemmas(&self, call: &Call) -> Vec<(String, bool)> {
        current(call).lemma_texts().map(|it| (it.into(), false)).collect()
    }

    fn write_results(&self, call: &mut Call, found: Option<Found>) -> Outcome<Answer> {
        Ok(outcomes::write(call, found)?.into())
    }

    fn audit_all(&self, call: &mut Call) -> Option<Outcome<Answer>> {
        current(call).calls().is_none().then(|| audit::all(call))
    }

    fn has_only_real_loops(&self, call: &Call) -> bool {
        current(call).started().is_none_or(|it| it.has_only_real_loops())
    }

    fn write_audit(&self, call: &mut Call, audit: Audit) -> Outcome<Answer> {
        audit::write(call, audit)
    }
}
