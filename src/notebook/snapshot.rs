//! The product automaton, to its saved form and back. The engine checks what it is given.

use super::format::{SavedOrigin, SavedProduct, SavedRole};
pub(crate) use super::packed::Form;
use super::packed::{Packers, Rows};
use super::values::{Decoded, SymbolList, SymbolTable, id, number};
use crate::completion::{DeltaOrigin, EpsilonOrigin, Mark, PairRole, Snapshot, StateKind, Tables};
use crate::term::Signature;
use crate::{Budget, Limit};

pub(crate) fn encode(
    tables: &impl Tables,
    form: Form,
    signature: &Signature,
    budget: &mut Budget,
) -> Result<SavedProduct, Limit> {
    match form {
        Form::Lists => encode_as::<SavedProduct>(tables, signature, budget),
        Form::Packed => encode_as::<Packers>(tables, signature, budget),
    }
}

fn encode_as<R: Rows>(
    tables: &impl Tables,
    signature: &Signature,
    budget: &mut Budget,
) -> Result<SavedProduct, Limit> {
    let (mut rows, mut symbols, mut auxiliary_pairs) =
        (R::default(), SymbolTable::default(), Vec::new());
    for (kind, q) in tables.states() {
        rows.state(
            [SavedRole::Running, SavedRole::Value, SavedRole::Pool][kind as usize],
            number(q),
        );
    }
    for (symbol, args, target, origin) in tables.deltas() {
        budget.tick()?;
        let origin = match origin {
            DeltaOrigin::Initial => SavedOrigin::Initial,
            DeltaOrigin::Normalisation(pair) => SavedOrigin::Pair(number(pair)),
            DeltaOrigin::Supplementary(lifted) => SavedOrigin::Lifted(number(lifted)),
            DeltaOrigin::Equation(equation) => SavedOrigin::Equation(number(equation)),
            DeltaOrigin::AnyTerm(pair) => SavedOrigin::AnyTerm(number(pair)),
        };
        let args = args.iter().copied().map(number);
        rows.transition(symbols.place(symbol), args, number(target), origin);
    }
    for (source, target, origin) in tables.epsilons() {
        let origin = match origin {
            EpsilonOrigin::Rule(pair) => SavedOrigin::Pair(number(pair)),
            EpsilonOrigin::Supplementary(lifted) => SavedOrigin::Lifted(number(lifted)),
            EpsilonOrigin::Built { lifted, instance } => {
                SavedOrigin::Built(number(lifted), number(instance))
            }
            EpsilonOrigin::Member => SavedOrigin::Member,
            EpsilonOrigin::Equation(equation) => SavedOrigin::Equation(number(equation)),
        };
        rows.epsilon(number(source), number(target), origin);
    }
    for (pair, ((rule, role), call, bindings)) in (0..).zip(tables.solved_pairs()) {
        budget.tick()?;
        match role {
            PairRole::RightSide => {}
            PairRole::Condition(id) => auxiliary_pairs.push((pair, Some(number(id)))),
            PairRole::AnyTerm => auxiliary_pairs.push((pair, None)),
        }
        rows.pair(number(rule), number(call), bindings.iter().copied().map(number));
    }
    tables.marks().for_each(|mark| rows.step(mark.counts().map(|count| count as u32)));
    Ok(SavedProduct { symbols: symbols.encode(signature), auxiliary_pairs, ..rows.finish() })
}

pub(crate) fn decode(saved: SavedProduct, signature: &mut Signature) -> Decoded<Snapshot> {
    const WRONG_ORIGIN: &str = "a transition has an origin of the wrong kind";
    let saved = saved.unpacked()?;
    let symbols = SymbolList::decode(&saved.symbols, signature)?;
    let delta = |(symbol, args, target, origin): (u32, Vec<u32>, u32, SavedOrigin)| {
        let (symbol, args) = symbols.left_side(symbol, &args)?;
        let origin = match origin {
            SavedOrigin::Initial => DeltaOrigin::Initial,
            SavedOrigin::Pair(pair) => DeltaOrigin::Normalisation(id(pair)),
            SavedOrigin::Lifted(lifted) => DeltaOrigin::Supplementary(id(lifted)),
            SavedOrigin::Equation(equation) => DeltaOrigin::Equation(id(equation)),
            SavedOrigin::AnyTerm(pair) => DeltaOrigin::AnyTerm(id(pair)),
            SavedOrigin::Built(..) | SavedOrigin::Member => return Err(WRONG_ORIGIN.into()),
        };
        Ok((symbol, args, id(target), origin))
    };
    let epsilon = |(source, target, origin)| {
        let origin = match origin {
            SavedOrigin::Pair(pair) => EpsilonOrigin::Rule(id(pair)),
            SavedOrigin::Lifted(lifted) => EpsilonOrigin::Supplementary(id(lifted)),
            SavedOrigin::Built(lifted, instance) => {
                EpsilonOrigin::Built { lifted: id(lifted), instance: id(instance) }
            }
            SavedOrigin::Member => EpsilonOrigin::Member,
            SavedOrigin::Equation(equation) => EpsilonOrigin::Equation(id(equation)),
            SavedOrigin::Initial | SavedOrigin::AnyTerm(_) => return Err(WRONG_ORIGIN.into()),
        };
        Ok((id(source), id(target), origin))
    };
    let mark = |(states, deltas, epsilons, pairs)| Mark {
        states: id(states),
        deltas: id(deltas),
        epsilons: id(epsilons),
        pairs: id(pairs),
    };
    let mut pairs = Vec::from_iter(saved.pairs.into_iter().map(|(rule, call, bindings)| {
        ((id(rule), PairRole::RightSide), id(call), bindings.into_iter().map(id).collect())
    }));
    for (pair, condition) in saved.auxiliary_pairs {
        let ((_, role), ..) = pairs.get_mut(pair as usize).ok_or("a critical pair is missing")?;
        *role = condition.map_or(PairRole::AnyTerm, |condition| PairRole::Condition(id(condition)));
    }
    Ok(Snapshot {
        states: saved
            .states
            .into_iter()
            .map(|(role, q)| {
                ([StateKind::Running, StateKind::Value, StateKind::Pool][role as usize], id(q))
            })
            .collect(),
        deltas: saved.transitions.into_iter().map(delta).collect::<Decoded<_>>()?,
        epsilons: saved.epsilons.into_iter().map(epsilon).collect::<Decoded<_>>()?,
        pairs,
        marks: saved.steps.into_iter().map(mark).collect(),
    })
}
