//! `ocaml`: one phrase, or the prompt as a toplevel.

use super::front::Ocaml;
use super::program::{list, take_again};
use super::steps::{current, work_out};
use crate::ocaml::{self, PhraseKind, Run, Step};
use crate::report::answer::Answer;
use crate::report::answer::ocaml::{OcamlDefined, OcamlValue, Switched};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::hint;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::commands::caveats::change_problem;
use crate::session::commands::front_end::code::Code;
use crate::session::commands::front_end::interface::FrontEnd;
use crate::session::input::finish;
use crate::syntax::{SyntaxError, Tokens};

pub(in crate::session::commands) fn phrase(
    call: &mut Call,
    tokens: &mut Tokens,
) -> Outcome<Answer> {
    read_phrase(call, Code::rest(tokens)).map_err(|failure| failure.or_help(hint::OCAML))
}

fn read_phrase(call: &mut Call, code: Code) -> Outcome<Answer> {
    if code.text.is_empty() {
        call.session.is_toplevel = true;
        return Ok(Switched { is_toplevel: true }.into());
    }
    if code.text.starts_with('#') && !ocaml::used_files(code.text).is_empty() {
        let files = call.draft.source.insert(call.sources.read_phrase(code.text)?).text.clone();
        return define(call, &files, |error| Failure::in_program(error, "", &files));
    }
    let interpreter = current(call);
    let (word, _) = code.word();
    let is_command = call.commands.find(word, 0..0).is_ok_and(|command| command.name == word);
    let may_be_meant = call.session.is_toplevel && is_command;
    let failure = |error: SyntaxError| {
        code.failure(if may_be_meant && error.message == format!("unbound value `{word}`") {
            error.with_help(format!("here, the command is written `#{word}`"))
        } else {
            error
        })
    };
    match interpreter.kind_of(code.text, &mut call.budget).map_err(failure)? {
        PhraseKind::Definitions => define(call, code.text, |error| code.failure(error)),
        PhraseKind::Sets => Ocaml.evaluate(call, code),
        PhraseKind::Expression => {
            value(interpreter.run(code.text, &mut call.budget).map_err(failure)?)
        }
    }
}

fn value(run: Run) -> Outcome<Answer> {
    match run.outcome {
        ocaml::Outcome::Stopped(limit) => Err(limit.into()),
        _ => Ok(OcamlValue(run).into()),
    }
}

fn define(
    call: &mut Call,
    text: &str,
    failure: impl Fn(SyntaxError) -> Failure,
) -> Outcome<Answer> {
    let (old, step) = (current(call), Step::Define(text.into()));
    let mut stepped = work_out(call, &step).map_err(failure)?;
    let mut defined = list(call, &mut stepped, true);
    let budget = &mut call.untimed();
    defined.whole.caveats = stepped.interpreter.new_caveats(&stepped.loaded, budget)?;
    // As in OCaml, a phrase that does not come to its end defines nothing.
    if let Some(failure) = defined.failures.drain(..).next() {
        return value(Run {
            type_text: None,
            outcome: failure.outcome,
            atoms: Vec::new(),
            has_chosen: false,
        });
    }
    change_problem(call, Change::Ocaml(step, stepped.interpreter.into()));
    // The start is read again, for a `call` will be pasted after these definitions.
    Ok(OcamlDefined { lost: take_again(call, [], &old), ..defined }.into())
}

pub(in crate::session::commands) fn shell(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(&Code::rest(tokens).tokens(call)?)?;
    call.session.is_toplevel = false;
    Ok(Switched { is_toplevel: false }.into())
}
