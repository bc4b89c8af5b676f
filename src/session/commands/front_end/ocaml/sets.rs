//! Commands about languages, which read OCaml where they mention a set that was named in it.

use super::steps::current;
use crate::report::answer::Answer;
use crate::report::answer::ocaml::OcamlSet;
use crate::report::answer::questions::{Fact, YesNo};
use crate::report::failure::Outcome;
use crate::report::fault::hint;
use crate::session::call::Call;
use crate::session::commands::front_end::code::Code;
use crate::session::commands::{manage, questions};
use crate::syntax::is_plain;

fn mentions_set(call: &Call, text: &str) -> bool {
    let mut names = text.split('@').skip(1).filter_map(|rest| rest.split(|c| !is_plain(c)).next());
    names.any(|name| call.workspace().ocaml_set(name).is_some())
}

pub(super) fn show(call: &mut Call, code: Code) -> Outcome<Answer> {
    if !mentions_set(call, code.text) {
        let shown = code.tokens(call).and_then(|mut tokens| manage::show(call, &mut tokens));
        return shown.map_err(|failure| failure.or_help(hint::form("show L")));
    }
    let described = current(call).describe_set(code.text, &mut call.budget);
    let (type_text, set) = described.map_err(|error| code.failure(error))?;
    Ok(OcamlSet { type_text, set }.into())
}

pub(super) fn membership(call: &mut Call, code: Code) -> Outcome<Answer> {
    let sides = code.text.rsplit_once(" in ").filter(|_| mentions_set(call, code.text));
    let Some((value, set)) = sides else {
        let answer = code.tokens(call).and_then(|mut tokens| questions::member(call, &mut tokens));
        return answer.map_err(|failure| failure.or_help(hint::form("member T in L")));
    };
    let bounds = (value.len(), code.text.len() - set.len());
    let holds = current(call).is_member(code.text, bounds, &mut call.budget);
    let holds = holds.map_err(|error| code.failure(error))?;
    let fact = Fact::ValueMembership(value.trim().into(), set.trim().into());
    Ok(YesNo { holds, so_far: false, fact }.into())
}
