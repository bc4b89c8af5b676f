//! Where the rules of a start may differ from OCaml, so that a verdict holds only by assumption.

use super::questions::{Asked, Started};
use super::symbols::Meaning;
use crate::term::{Rule, Strategy, Terms, Trs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assumption {
    /// Every integer fits in 63 bits, and every shift is within them.
    NoOverflow,
    /// `==`, and `compare` on functions, may give each answer that OCaml allows.
    PhysicalEquality,
    /// Arguments need not be evaluated first.
    StandardStrategy,
}

impl Started<'_> {
    /// What an answer about the calls assumes, and about this question if there is one.
    pub(crate) fn assumptions(self, strategy: Strategy, asked: Option<&Asked>) -> Vec<Assumption> {
        let (uses, symbols) = (&self.interpreter.translation.uses, self.symbols());
        let is_extreme = symbols.has_extreme_literal || asked.is_some_and(|it| it.is_extreme);
        let all = [
            (
                Assumption::NoOverflow,
                uses.has_arithmetic || symbols.has_endless_integers && is_extreme,
            ),
            (Assumption::PhysicalEquality, uses.has_sharing),
            (Assumption::StandardStrategy, !strategy.calls_by_value()),
        ];
        all.into_iter().filter_map(|(assumption, is_made)| is_made.then_some(assumption)).collect()
    }

    /// The rules in which an open `==` never returns, if they have one. What they reach, OCaml
    /// reaches whatever it answers.
    pub(crate) fn rules_without_choice(self, terms: &Terms) -> Option<Trs> {
        let translation = &self.interpreter.translation;
        let rules =
            translation.trs.rules().map(|(_, rule)| match self.symbols()[rule.root()].meaning {
                Meaning::Choice => Rule::new(terms, rule.left(), rule.left()).unwrap_or(rule),
                _ => rule,
            });
        translation.uses.has_sharing.then(|| rules.collect())
    }
}
