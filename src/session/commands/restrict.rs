//! `freeze` and `order`: what one symbol adds to the strategy.

use std::collections::BTreeMap;

use super::caveats::change_problem;
use super::settings::chosen;
use crate::report::answer::Answer;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::RestrictionFault;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::syntax::{Token, Tokens, closest};
use crate::term::{Restrictions, SymbolId};

pub(super) fn freeze(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    restrict(call, tokens, |restrictions, list| {
        list.sort_unstable();
        &mut restrictions.frozen
    })
}

pub(super) fn order(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    restrict(call, tokens, |restrictions, _| &mut restrictions.orders)
}

/// Picks the table for a list of arguments, and may put that list in order.
type Table =
    for<'r> fn(&'r mut Restrictions, &mut Vec<usize>) -> &'r mut BTreeMap<SymbolId, Vec<usize>>;

fn restrict(call: &mut Call, tokens: &mut Tokens, table: Table) -> Outcome<Answer> {
    let ((name, span), workspace) = (tokens.name("a symbol")?, call.workspace());
    if workspace.is_ocaml() {
        return Err(RestrictionFault::Ocaml.into());
    }
    let Some(symbol) = workspace.scope.symbol(&name) else {
        let near = closest(&name, workspace.scope.names());
        return Err(Failure::at(span, RestrictionFault::UnknownSymbol { name: &name, near }));
    };
    let (arity, mut list) = (call.printer().signature.arity(symbol), Vec::new());
    while tokens.next != Token::End {
        let (span, number) = (tokens.span.clone(), tokens.number("the number of an argument")?);
        if !(1..=arity).contains(&number) {
            return Err(Failure::at(span, RestrictionFault::NoArgument { name: &name, arity }));
        } else if list.contains(&(number - 1)) {
            return Err(Failure::at(span, RestrictionFault::Repeated));
        }
        list.push(number - 1);
    }
    let old = workspace.trs().restrictions().clone();
    let mut new = old.clone();
    let table = table(&mut new, &mut list);
    if list.is_empty() {
        table.remove(&symbol)
    } else {
        table.insert(symbol, list)
    };
    change_problem(call, if new == old { Change::Mark } else { Change::Restrict(new) });
    Ok(chosen(call).into())
}
