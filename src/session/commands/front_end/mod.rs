//! The front ends: plain terms, and OCaml. `interface` says what one must do.

mod code;
mod interface;
pub(super) mod ocaml;
mod terms;

pub(super) use self::code::Code;
pub(super) use self::interface::FrontEnd;
use self::ocaml::Ocaml;
pub(super) use self::terms::Terms;
use crate::report::answer::Answer;
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::syntax::Tokens;

/// The front end that made the active rules.
pub(super) fn active(call: &Call) -> &'static dyn FrontEnd {
    if call.workspace().is_ocaml() { &Ocaml } else { &Terms }
}

/// Runs a command on all that follows its name, with the active front end.
pub(super) fn through(
    call: &mut Call,
    tokens: &Tokens,
    command: impl FnOnce(&dyn FrontEnd, &mut Call, Code) -> Outcome<Answer>,
) -> Outcome<Answer> {
    let front_end = active(call);
    command(front_end, call, Code::rest(tokens)).map_err(|failure| match front_end.help() {
        Some(help) => failure.or_help(help),
        None => failure,
    })
}
