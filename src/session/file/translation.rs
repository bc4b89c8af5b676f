//! The rules of an OCaml program, to their saved form and back.

use std::sync::Arc;

use crate::id::Id;
use crate::notebook::format::SavedTranslation;
use crate::notebook::values::{
    Decoded, decode_automaton, decode_rule, encode_automaton, encode_rule, number, symbol,
};
use crate::ocaml::Translated;
use crate::syntax::Printer;
use crate::term::{Profile, Signature, Sorts, Terms, Trs};
use crate::{Budget, Limit};

pub(in crate::session) fn encode(
    Translated { trs, symbols, calls, .. }: &Translated,
    printer: Printer,
    budget: &mut Budget,
) -> Result<SavedTranslation, Limit> {
    let none = Sorts::default();
    let (sorts, signature) = (trs.sorts().unwrap_or(&none), printer.signature);
    let symbols = symbols.iter().filter_map(|&symbol| {
        let Profile { args, result } = sorts.profile(symbol)?;
        let args = args.iter().copied().map(number).collect();
        Some((signature.name(symbol).into(), args, number(*result)))
    });
    let rules = trs.rules().map(|(_, rule)| budget.tick().map(|()| encode_rule(rule, printer)));
    Ok(SavedTranslation {
        sorts: sorts.all().map(|sort| sorts.name(sort).into()).collect(),
        symbols: symbols.collect(),
        rules: rules.collect::<Result<_, _>>()?,
        calls: calls.as_ref().map(|calls| encode_automaton(calls, signature)),
    })
}

pub(super) fn decode(
    saved: &SavedTranslation,
    signature: &mut Signature,
    terms: &mut Terms,
) -> Decoded<Translated> {
    let (mut sorts, mut symbols) = (Sorts::default(), Vec::new());
    let all = Vec::from_iter(saved.sorts.iter().map(|name| sorts.sort(name)));
    let sort = |&place: &u32| all.get(place as usize).copied().ok_or("a symbol has a missing sort");
    for (name, args, result) in &saved.symbols {
        let symbol = symbol(name, args.len(), signature)?;
        let args = args.iter().map(sort).collect::<Result<_, _>>()?;
        sorts.declare(symbol, Profile { args, result: sort(result)? });
        symbols.push(symbol);
    }
    let rules = saved.rules.iter().map(|(left, rest)| decode_rule(left, rest, signature, terms));
    let trs = rules.collect::<Decoded<Trs>>()?;
    let mut variables = terms.variables(trs.rules().map(|(_, rule)| rule.left()));
    variables.sort_by_key(|variable| variable.index());
    let calls = saved.calls.as_ref().map(|calls| decode_automaton(calls, signature).map(Arc::new));
    let trs = if all.is_empty() { trs } else { trs.with_sorts(sorts) };
    Ok(Translated { trs: trs.into(), symbols, variables, calls: calls.transpose()? })
}
