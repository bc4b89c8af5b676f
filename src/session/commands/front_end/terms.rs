//! The front end of plain terms, in which the user writes what the engine sees.

use super::code::Code;
use super::interface::{Asked, FrontEnd};
use crate::kernel::Question;
use crate::report::answer::Answer;
use crate::report::answer::audit::Audit;
use crate::report::answer::define::Started;
use crate::report::answer::ruling::Ruling;
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::session::commands::results::{self, Found};
use crate::session::commands::{declare, define, lemmas, load, manage, questions};
use crate::session::language::{Purpose, last_question};

pub(in crate::session::commands) struct Terms;

impl FrontEnd for Terms {
    fn reload(&self, call: &mut Call) -> Outcome<Answer> {
        load::reload(call)
    }

    fn read_start(&self, call: &mut Call, code: Code, declares: bool) -> Outcome<Answer> {
        let tokens = &mut code.tokens(call)?;
        if declares {
            declare::start_symbols(call, tokens)?;
        }
        Ok(Started(define::set_start(call, tokens)?).into())
    }

    fn read_question(
        &self,
        call: &mut Call,
        code: Code,
        purpose: Purpose,
    ) -> Outcome<Box<dyn Asked>> {
        let (written, question) = last_question(call, &mut code.tokens(call)?, purpose)?;
        Ok(Box::new(Language { text: written.text, question }))
    }

    fn may_name_state(&self, _: Code) -> bool {
        true
    }

    fn name_set(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        define::name(call, &mut code.tokens(call)?)
    }

    fn show_set(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        manage::show(call, &mut code.tokens(call)?)
    }

    fn is_member(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        questions::member(call, &mut code.tokens(call)?)
    }

    fn prove_lemma(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        lemmas::prove(call, code)
    }

    fn lemmas(&self, call: &Call) -> Vec<(String, bool)> {
        call.workspace().lemmas.iter().map(|it| (it.text.clone(), it.is_stale)).collect()
    }

    fn write_results(&self, call: &mut Call, found: Option<Found>) -> Outcome<Answer> {
        match found {
            Some(found) => results::evaluated(call, found),
            None => results::returned(call),
        }
    }

    fn write_audit(&self, _: &mut Call, audit: Audit) -> Outcome<Answer> {
        Ok(audit.into())
    }
}

struct Language {
    text: String,
    question: Question,
}

impl Asked for Language {
    fn text(&self) -> &str {
        &self.text
    }

    fn question(&self) -> &Question {
        &self.question
    }

    fn write(&self, _: &mut Call, ruling: Ruling) -> Outcome<Answer> {
        Ok(ruling.into())
    }
}
