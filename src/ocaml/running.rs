//! What the toplevel does with one expression, and with the constants that a file defines.
//!
//! Each has rules and terms of its own, which are dropped afterwards.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::core::{Type, VariableId};
use super::evaluate::Ending;
use super::interpreter::Interpreter;
use super::stack::with_room;
use super::translation::{Store, Translation};
use super::typing::Loaded;
use super::values::{Position, Values};
use crate::syntax::SyntaxError;
use crate::term::{Signature, Terms};
use crate::{Budget, Limit};

/// The effort to evaluate the constants of a file, some tenths of a second. They are only shown:
/// each use evaluates them again.
const LISTING_TICKS: u64 = 8_000_000;

/// How an evaluation ended, in OCaml's syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Value(String),
    Exception(String),
    /// This call is made again within itself.
    Loop(String),
    Stopped(Limit),
}

pub(crate) struct Run {
    /// A definition has none.
    pub type_text: Option<String>,
    pub outcome: Outcome,
    /// The unbound names that were taken as atoms.
    pub atoms: Vec<Arc<str>>,
}

/// What a definition that is no function came to.
pub(crate) struct Constant {
    pub name: String,
    pub line: u32,
    pub outcome: Outcome,
}

impl Interpreter {
    /// Evaluates an expression without sets.
    pub(crate) fn run(&self, text: &str, budget: &mut Budget) -> Result<Run, SyntaxError> {
        with_room(|| {
            let (mut own, mut signature, mut terms) =
                (self.clone(), Signature::default(), Terms::default());
            own.set_start(text, Store { signature: &mut signature, terms: &mut terms, budget })?;
            let start = own.start.as_ref().expect("it was just set");
            let mut evaluator = own.translation.evaluator(&terms);
            let call = terms.apply(start.calls.main, &[]);
            let ending = evaluator.run(call, &mut terms, budget, |_| {});
            let outcome = own.outcome(ending, Some(&start.query.ty), &own.translation, &terms);
            Ok(Run {
                type_text: Some(start.query.type_text.clone()),
                outcome,
                atoms: start.query.atoms.clone(),
            })
        })
    }

    /// Evaluates what the last text defined, but for the functions. Gives the items as the
    /// toplevel prints them, and the constants that have no value.
    pub(crate) fn list(
        &self,
        loaded: &Loaded,
        is_patient: bool,
        budget: &mut Budget,
    ) -> (Vec<String>, Vec<Constant>) {
        with_room(|| {
            let mut late = budget.limits();
            if !is_patient {
                late = late.ending_at(LISTING_TICKS, Limit::Time);
            }
            let values = loaded.items.iter().filter_map(|item| item.value.as_ref());
            let types: FxHashMap<_, _> = values.map(|(id, ty)| (*id, ty)).collect();
            let ids = self.newest_constants();
            let outcomes = self.constants(&ids, &types, &mut late);
            let by_id: FxHashMap<_, _> = ids.iter().zip(&outcomes).collect();
            let items = loaded.items.iter().map(|item| {
                match item.value.as_ref().and_then(|(id, _)| by_id.get(id)) {
                    Some(Outcome::Value(value)) => format!("{} = {value}", item.text),
                    _ => item.text.clone(),
                }
            });
            let items = items.collect();
            let failures =
                ids.iter().zip(outcomes).filter(|(_, it)| !matches!(it, Outcome::Value(_)));
            let failures = failures.map(|(&id, outcome)| {
                let variable = &self.program().variables[id];
                Constant { name: variable.name.to_string(), line: variable.place.line, outcome }
            });
            (items, failures.collect())
        })
    }

    /// The globals of the last text that are no functions.
    fn newest_constants(&self) -> Vec<VariableId> {
        let (program, source) = (self.program(), self.program().sources.ids().next_back());
        let bindings = program.definitions.iter().flat_map(|group| group.bindings());
        let constants = bindings.filter(|binding| {
            Some(program.variables[binding.variable].place.source) == source
                && !matches!(binding.value.kind, super::core::Kind::Function(..))
        });
        constants.map(|binding| binding.variable).collect()
    }

    fn constants(
        &self,
        ids: &[VariableId],
        types: &FxHashMap<VariableId, &Type>,
        budget: &mut Budget,
    ) -> Vec<Outcome> {
        let (mut signature, mut terms) = (Signature::default(), Terms::default());
        let store = Store { signature: &mut signature, terms: &mut terms, budget };
        let Ok((translation, symbols)) = Translation::of_globals(self.program(), ids, store) else {
            return vec![Outcome::Stopped(budget.stopped().unwrap_or(Limit::Size)); ids.len()];
        };
        let mut evaluator = translation.evaluator(&terms);
        let outcomes = ids.iter().zip(symbols).map(|(&id, symbol)| {
            let call = terms.apply(symbol, &[]);
            let ending = evaluator.run(call, &mut terms, budget, |_| {});
            self.outcome(ending, types.get(&id).copied(), &translation, &terms)
        });
        outcomes.collect()
    }

    pub(super) fn outcome(
        &self,
        ending: Result<Ending, Limit>,
        ty: Option<&Type>,
        translation: &Translation,
        terms: &Terms,
    ) -> Outcome {
        let values = Values {
            toplevel: &self.toplevel,
            symbols: &translation.symbols,
            terms,
            written: None,
        };
        match ending {
            Err(limit) => Outcome::Stopped(limit),
            Ok(Ending::Loop(call)) => Outcome::Loop(values.call(call).unwrap_or_default().0),
            Ok(Ending::Outcome(outcome)) => match translation.exception(outcome, terms) {
                Some(exception) => Outcome::Exception(values.exception(exception)),
                None => Outcome::Value(values.show(outcome, ty, Position::Free)),
            },
        }
    }
}
