//! `equivalent F, G`

use super::audit::allowance;
use super::steps::current;
use crate::ocaml::Compared;
use crate::report::answer::Answer;
use crate::report::answer::ocaml::Comparisons;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::OcamlFault;
use crate::session::call::Call;
use crate::session::commands::front_end::code::Code;
use crate::syntax::{SyntaxError, Tokens};

pub(in crate::session::commands) fn equivalent(
    call: &mut Call,
    tokens: &mut Tokens,
) -> Outcome<Answer> {
    let (code, interpreter, mut depth) = (Code::rest(tokens), current(call), 0);
    let code = code.until(code.text.trim_end_matches(";;").len());
    let comma = code.text.find(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    });
    let end = code.from + code.text.len();
    let comma = comma.ok_or_else(|| Failure::at(end..end, OcamlFault::OneFunction))?;
    let [first, second] = [code.until(comma), code.after(comma + 1)];
    for side in [first, second] {
        interpreter.check_closed(side.text, &mut call.budget).map_err(|it| side.failure(it))?;
    }
    let compared =
        interpreter.compare([first.text, second.text], second.text, false, &allowance(call, 1));
    call.untimed().tick()?;
    let (agreement, assumed) =
        compared.map_err(|it| second.failure(SyntaxError { span: 0..second.text.len(), ..it }))?;
    Ok(Comparisons(vec![Compared {
        file: None,
        function: Some(second.text.into()),
        agreement,
        assumed,
    }])
    .into())
}
