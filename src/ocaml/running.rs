//! What the toplevel does with one expression, and with the constants that a file defines.
//!
//! Each has rules and terms of its own, which are dropped afterwards.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::core::{Kind, Program, Type, VariableId};
use super::evaluate::{Ending, Manner};
use super::interpreter::Interpreter;
use super::stack::with_room;
use super::translation::{Request, Store, Translation};
use super::typing::Loaded;
use super::values::{LONGEST, Position, UNKNOWN, Values};
use crate::id::Id;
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
    /// It looks at a value that is not modelled, which has this name.
    Unknown(Arc<str>),
    Stopped(Limit),
}

pub(crate) struct Run {
    /// The type of the expression. The run of a definition has none.
    pub type_text: Option<String>,
    pub outcome: Outcome,
    /// The unbound names that were taken as atoms.
    pub atoms: Vec<Arc<str>>,
    /// Whether it met a `==` whose answer OCaml leaves open, and took `false`.
    pub has_chosen: bool,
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
            let query = own.query(text, budget)?;
            let store = Store { signature: &mut signature, terms: &mut terms, budget };
            let request = Request {
                query: &query.expression,
                lemmas: &[],
                names: &own.names,
                makers: None,
                marks_sites: false,
            };
            let (translation, calls) = Translation::of_query(&own.evaluated(), request, store)
                .map_err(|error| own.located(error, text, query.expression.place.source))?;
            let mut evaluator = translation.evaluator(Manner::OCAML, &mut terms, budget);
            let call = terms.apply(calls.main, &[]);
            let ending = evaluator
                .as_mut()
                .map_err(|limit| *limit)
                .and_then(|it| it.hurry(call, &mut terms, budget));
            let values = Values::new(&own.toplevel, &translation.symbols, &terms);
            Ok(Run {
                outcome: Values { plain_bytes: LONGEST, ..values }.outcome(ending, Some(&query.ty)),
                type_text: Some(query.type_text),
                atoms: query.atoms,
                has_chosen: evaluator.is_ok_and(|it| it.has_chosen),
            })
        })
    }

    /// The program, with the values of the constants that were evaluated before.
    fn evaluated(&self) -> Program {
        let mut program = self.program().clone();
        program.values = self.values.clone();
        program
    }

    /// Evaluates what the last text defined, but for the functions. Gives the items as the
    /// toplevel prints them, and the constants that have no value.
    pub(crate) fn list(
        &mut self,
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
            let ids =
                if loaded.modules.is_empty() { self.newest_constants(loaded) } else { Vec::new() };
            let outcomes = self.constants(&ids, &types, &mut late);
            let by_id: FxHashMap<_, _> = ids.iter().zip(&outcomes).collect();
            let items = loaded.items.iter().map(|item| {
                match item.value.as_ref().and_then(|(id, _)| by_id.get(id)) {
                    Some(Outcome::Value(value)) => format!("{} = {value}", item.text),
                    Some(Outcome::Unknown(_)) => format!("{} = {UNKNOWN}", item.text),
                    _ => item.text.clone(),
                }
            });
            let items = items.collect();
            let failures = ids
                .iter()
                .zip(outcomes)
                .filter(|(_, it)| !matches!(it, Outcome::Value(_) | Outcome::Unknown(_)));
            let failures = failures.map(|(&id, outcome)| {
                let variable = &self.program().variables[id];
                Constant { name: variable.name.to_string(), line: variable.place.line, outcome }
            });
            (items, failures.collect())
        })
    }

    /// The globals of the last text that are not functions.
    fn newest_constants(
        &self,
        &Loaded { earlier_groups: first, first_source, .. }: &Loaded,
    ) -> Vec<VariableId> {
        let constants = self.program().globals_from(first).filter(|binding| {
            // The constants of a functor belong to the text that defines it.
            let source = self.program().variables[binding.variable].place.source;
            source.index() >= first_source && !matches!(binding.value.kind, Kind::Function(..))
        });
        constants.map(|binding| binding.variable).collect()
    }

    fn constants(
        &mut self,
        ids: &[VariableId],
        types: &FxHashMap<VariableId, &Type>,
        budget: &mut Budget,
    ) -> Vec<Outcome> {
        let (mut signature, mut terms) = (Signature::default(), Terms::default());
        let store = Store { signature: &mut signature, terms: &mut terms, budget };
        let translated = Translation::of_globals(&self.evaluated(), ids, store).ok();
        let evaluator = translated
            .as_ref()
            .and_then(|it| it.0.evaluator(Manner::OCAML, &mut terms, budget).ok());
        let Some(((translation, symbols), mut evaluator)) = translated.zip(evaluator) else {
            return vec![Outcome::Stopped(budget.stopped().unwrap_or(Limit::Size)); ids.len()];
        };
        let outcomes = ids.iter().zip(symbols).map(|(&id, symbol)| {
            let call = terms.apply(symbol, &[]);
            let ending = evaluator.hurry(call, &mut terms, budget);
            let values = Values::new(&self.toplevel, &translation.symbols, &terms);
            if let Ok(Ending::Value(value)) = ending
                && !evaluator.has_chosen
                && let Some(literal) = values.literal(value, id)
            {
                self.values.insert_mut(id, literal);
            }
            let outcome = values.outcome(ending, types.get(&id).copied());
            if let Outcome::Value(text) = &outcome {
                // The next evaluation meets the limit, if this was too much.
                _ = budget.spend(text.len());
            }
            outcome
        });
        outcomes.collect()
    }
}

impl Values<'_> {
    pub(super) fn outcome(&self, ending: Result<Ending, Limit>, ty: Option<&Type>) -> Outcome {
        match ending {
            Err(limit) => Outcome::Stopped(limit),
            Ok(Ending::Loop(call)) => Outcome::Loop(self.call(call).unwrap_or_default().0),
            Ok(Ending::Value(stuck)) if !self.symbols.is_outcome(stuck, self.terms) => {
                Outcome::Unknown(
                    self.symbols
                        .unknown_in(stuck, self.terms)
                        .unwrap_or_else(|| "an unknown value".into()),
                )
            }
            Ok(Ending::Value(outcome)) => match self.symbols.exception(outcome, self.terms) {
                Some(exception) => Outcome::Exception(self.exception(exception)),
                None => Outcome::Value(self.show(outcome, ty, Position::Free)),
            },
        }
    }
}
