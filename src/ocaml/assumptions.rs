//! Where the rules of a start may differ from OCaml, so that a verdict holds only by assumption.

use super::core::{DataId, Kind, Primitive, Type};
use super::interpreter::Interpreter;
use super::questions::{Asked, Started};
use super::symbols::Meaning;
use super::translated::Caveats;
use super::typing::Loaded;
use crate::term::{Rule, Strategy, Terms, Trs};
use crate::{Budget, Limit};

/// What an answer about an OCaml program takes for granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assumption {
    /// Every integer fits in 63 bits, and every shift is within them.
    NoOverflow,
    /// `==`, and `compare` on functions, may give each answer that OCaml allows.
    PhysicalEquality,
    /// Arguments need not be evaluated first.
    StandardStrategy,
    /// The libraries that inmost cannot see raise nothing. The reply's `assumes` names them.
    UnknownLibraries,
    /// A function that a `_` stands for returns, and gives equal arguments equal results.
    PureArguments,
    /// The function compares values at a type variable, which is taken for `int`.
    IntegerInstance,
}

/// All that one answer assumes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Assumed {
    pub kinds: Vec<Assumption>,
    pub libraries: Vec<std::sync::Arc<str>>,
}

impl Interpreter {
    /// Finds the caveats in the text of the last phrase that no earlier phrase has brought.
    pub(crate) fn new_caveats(
        &mut self,
        loaded: &Loaded,
        budget: &mut Budget,
    ) -> Result<Caveats, Limit> {
        let (program, mut own) = (self.toplevel.program(), Caveats::default());
        let is_immediate = |ty: &Type| {
            let Type::Data(data, _) = ty else { return false };
            let mut all = program.data[*data].constructors().iter();
            ![DataId::STRING, DataId::LAZY].contains(data)
                && all.all(|&id| program.constructors[id].arguments.is_empty())
        };
        for binding in program.globals_from(loaded.earlier_groups) {
            for part in binding.value.descendants(budget)? {
                match (&part.kind, &part.ty) {
                    (
                        Kind::Primitive(Primitive::Add | Primitive::Subtract | Primitive::Multiply),
                        _,
                    ) => {
                        own.has_arithmetic |=
                            !std::mem::replace(&mut self.caveats.has_arithmetic, true)
                    }
                    (Kind::Primitive(Primitive::Same), Type::Arrow(operand, _))
                        if !is_immediate(operand) =>
                    {
                        own.has_sharing |= !std::mem::replace(&mut self.caveats.has_sharing, true)
                    }
                    _ => {}
                }
            }
        }
        Ok(own)
    }
}

impl Started<'_> {
    /// What an answer about the calls assumes, and about this question if there is one.
    pub(crate) fn assumptions(self, strategy: Strategy, asked: Option<&Asked>) -> Assumed {
        let (uses, symbols) = (&self.interpreter.translation.uses, self.symbols());
        let is_extreme = symbols.has_extreme_literal || asked.is_some_and(|it| it.is_extreme);
        let all = [
            (
                Assumption::NoOverflow,
                uses.has_arithmetic || symbols.has_endless_integers && is_extreme,
            ),
            (Assumption::PhysicalEquality, uses.has_sharing),
            (Assumption::StandardStrategy, !strategy.calls_by_value()),
            (Assumption::PureArguments, !symbols.tables.is_empty()),
            (Assumption::UnknownLibraries, !uses.libraries.is_empty()),
        ];
        let kinds = all
            .into_iter()
            .filter_map(|(assumption, is_made)| is_made.then_some(assumption))
            .collect();
        Assumed { kinds, libraries: uses.libraries.iter().cloned().collect() }
    }

    /// The rules in which an open `==` and an unknown value never return, if they have one. What they
    /// reach, OCaml reaches whatever those are.
    pub(crate) fn rules_without_choice(self, terms: &Terms) -> Option<Trs> {
        let translation = &self.interpreter.translation;
        let rules =
            translation.trs.rules().map(|(_, rule)| match self.symbols()[rule.root()].meaning {
                Meaning::Choice | Meaning::Unknown(_) => {
                    Rule::new(terms, rule.left(), rule.left()).unwrap_or(rule)
                }
                _ => rule,
            });
        (translation.uses.has_sharing || self.symbols().carried.is_some()).then(|| rules.collect())
    }
}
