//! The transitions that Definition 3.9 would add, in place of the fewer that are stored.
//!
//! A stored `f(q1,q2) -> q` reads each value of q1 and q2 too. The paper has one transition for each
//! choice, such as `f(⟨q1,p_b⟩,⟨q2,p_red⟩) -> ⟨q,p_red⟩`, and no state for several values.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::transitions::{Choice, Sort, Stored};
use crate::choices::count_choices;
use crate::completion::{Delta, DeltaOrigin, Epsilon, EpsilonOrigin, Mark, State, StateKind};
use crate::id::Id;

/// A transition with more choices than this stays factored.
const MOST_CHOICES: usize = 4_096;

impl Names<'_> {
    /// The transitions that came between two marks, as a listing or a picture has them.
    pub(crate) fn listed(
        &self,
        from: Option<Mark>,
        to: Mark,
    ) -> Box<dyn Iterator<Item = (Stored, Sort)> + '_> {
        if self.is_factored || self.is_standard() {
            return Box::new(self.transitions(from, to));
        }
        let (product, mut seen) = (self.completion.product(), FxHashSet::default());
        let deltas =
            (0..to.deltas.index()).map(Delta::new).filter(|&it| !product[it].is_superseded());
        let deltas = deltas.flat_map(|delta| self.unfactored(delta)).filter(move |&(stored, _)| {
            !self.is_since(stored, to) && seen.insert((self.symbol(stored), self.ends(stored)))
        });
        let epsilons = (0..to.epsilons.index()).map(Epsilon::new);
        let epsilons =
            epsilons.filter_map(|it| Some((Stored::Epsilon(it), self.unfactored_sort(it)?)));
        Box::new(
            deltas
                .chain(epsilons)
                .filter(move |&(it, _)| from.is_none_or(|from| self.is_since(it, from))),
        )
    }

    fn unfactored(&self, delta: Delta) -> Vec<(Stored, Sort)> {
        let (product, count) = (self.completion.product(), count_choices(&self.choices(delta)));
        let (data, own) = (&product[delta], self.sort_by_origin(delta));
        if count > MOST_CHOICES {
            return vec![(Stored::Delta(delta), own)];
        }
        // Otherwise the choices of values alone have transitions of their own.
        let is_over_values = data.is_call()
            || product.kind(data.target) == StateKind::Value
            || matches!(data.origin(), DeltaOrigin::Supplementary(_));
        let instances =
            (0..count).map(|nth| Stored::Instance(delta, Choice::new(nth))).filter_map(|it| {
                let (args, _) = self.ends(it);
                let waits = args.iter().any(|&arg| product.kind(arg) == StateKind::Running);
                let is_later = self.step_of(it) > self.step_of(Stored::Delta(delta));
                let it = if args[..] == *product.args(delta) { Stored::Delta(delta) } else { it };
                (waits || is_over_values || self.is_held(data.target))
                    .then_some((it, if is_later { Sort::Supplementary } else { own }))
            });
        instances.collect()
    }

    /// An ε-transition out of several values is left to its copies for each, which take its sort.
    fn unfactored_sort(&self, epsilon: Epsilon) -> Option<Sort> {
        let product = self.completion.product();
        let is_pair = |state: State| product.is_pair(product.find(state));
        let data = product.epsilon(epsilon);
        if !is_pair(data.source) || product.kind(data.target) == StateKind::Pool {
            return None;
        }
        self.sort(Stored::Epsilon(match data.origin {
            EpsilonOrigin::Supplementary(lifted) if !is_pair(product.epsilon(lifted).source) => {
                lifted
            }
            _ => epsilon,
        }))
    }
}
