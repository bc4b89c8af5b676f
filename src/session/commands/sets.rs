//! The commands that take a start or a set, which the active front end reads.

use super::caveats::change_problem;
use super::front_end::{Code, FrontEnd, Terms, active, through};
use super::manage::read_name;
use crate::report::answer::Answer;
use crate::report::answer::objects::Activated;
use crate::report::answer::steps::Standing;
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::session::change::{Change, ObjectKind};
use crate::session::input::finish;
use crate::syntax::{Tokens, quoted};

pub(super) fn start(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| front_end.read_start(call, code, true))
}

pub(super) fn name(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| front_end.name_set(call, code))
}

pub(super) fn show(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| front_end.show_set(call, code))
}

pub(super) fn member(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| front_end.is_member(call, code))
}

pub(super) fn reload(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, |front_end, call, code| {
        finish(&code.tokens(call)?)?;
        front_end.reload(call)
    })
}

pub(super) fn activate(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (name, kinds) = read_name(call, tokens)?;
    let mut standing = None;
    for &kind in &kinds {
        if kind == ObjectKind::Attempt {
            call.change(Change::Use(kind, name.clone()));
            standing = Some(Standing::of(&call.engine()?.completion));
            continue;
        }
        if kind != ObjectKind::Language {
            change_problem(call, Change::Use(kind, name.clone()));
            continue;
        }
        // A set is read by the front end that named it.
        let front_end: &dyn FrontEnd = match call.workspace().ocaml_set(&name) {
            Some(_) => active(call),
            None => &Terms,
        };
        let started =
            front_end.read_start(call, Code::apart(&format!("@{}", quoted(&name))), false);
        started.map_err(|failure| failure.unplaced())?;
    }
    Ok(Activated { name, kinds, standing }.into())
}
