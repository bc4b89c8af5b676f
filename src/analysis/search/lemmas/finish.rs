//! A finished proof: the lemmas that it needs, and no others.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::prover::{INDUCTION_TICKS, Prover, Way};
use crate::automaton::Automaton;
use crate::kernel::theory::{Lemma, Measure, Statement, Step, Theory};
use crate::term::Terms;
use crate::{Budget, Limit};

/// The effort to do without lemmas that a finished proof does not need.
const TIDYING_TICKS: u64 = 1_500_000;

impl Prover {
    /// The proved lemmas that some steps rest on, in order.
    fn needed(&self, steps: &[Step]) -> Vec<usize> {
        let (mut needed, mut pending) = (FxHashSet::default(), Step::used(steps));
        pending.extend(self.target.as_ref().and_then(|it| self.place_of(it)));
        while let Some(place) = pending.pop() {
            pending.extend(
                needed
                    .insert(place)
                    .then(|| Step::used(&self.lemmas[place].steps))
                    .into_iter()
                    .flatten(),
            );
        }
        self.proved.iter().copied().filter(|it| needed.contains(it)).collect()
    }

    /// Proves the question and each lemma again without those that happened to be used on the way.
    pub(super) fn tidy(&mut self, steps: &mut Vec<Step>, budget: &mut Budget) -> Result<(), Limit> {
        if std::mem::replace(&mut self.is_tidy, true) {
            return Ok(());
        }
        let work = |budget: &mut Budget| {
            for place in [None].into_iter().chain(self.proved.clone().into_iter().rev().map(Some)) {
                let own = place.map_or(&*steps, |it| &self.lemmas[it].steps);
                if place.is_some_and(|it| {
                    !self.needed(steps).contains(&it) || !self.usable.contains(&it)
                }) || Step::used(own).iter().any(|it| !self.usable.contains(it))
                {
                    continue;
                }
                let all = std::mem::replace(&mut self.usable, Step::used(own));
                self.usable.retain(|&it| Some(it) != place);
                let tidied = self.without_each(place, steps, budget);
                self.usable = all;
                tidied?;
            }
            Ok(())
        };
        budget.attempt(TIDYING_TICKS, work).map(drop)
    }

    fn without_each(
        &mut self,
        place: Option<usize>,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for other in self.usable.clone().into_iter().rev() {
            let kept = self.usable.clone();
            self.usable.retain(|&it| it != other);
            let found = match place {
                None if self.target.is_some() => None,
                None => self.question(0, budget)?,
                Some(place) => {
                    let way = Way {
                        unproved: (place, place + 1),
                        hypothesis: Some(place),
                        ..Way::new(1, 0)
                    };
                    budget
                        .attempt(INDUCTION_TICKS, |budget| self.by_measure(place, way, budget))?
                        .flatten()
                }
            };
            match (found, place) {
                (Some(found), Some(place)) => self.lemmas[place].steps = found,
                (Some(found), None) => *steps = found,
                (None, _) => self.usable = kept,
            }
        }
        Ok(())
    }

    /// The proof that some steps are part of, in an arena of its own.
    pub(super) fn theory(
        &self,
        steps: &[Step],
        given: &[Statement],
        target: Arc<Automaton>,
    ) -> Theory {
        let (needed, mut terms) = (self.needed(steps), Terms::default());
        let renumbered = |steps: &[Step]| {
            let step = |step: &Step| match step {
                Step::Use(place, nodes) => Step::Use(
                    needed.iter().position(|it| it == place).unwrap_or(usize::MAX),
                    nodes.clone(),
                ),
                other => other.clone(),
            };
            steps.iter().map(step).collect()
        };
        let mut own = |term| terms.import(&self.program.terms, term);
        let given = given.iter().map(|it| it.map(&mut own)).collect();
        let group = |place: usize| {
            self.proved
                .iter()
                .take_while(|&&it| it != place)
                .chain([&place])
                .filter(|&&it| !self.lemmas[it].is_joined)
                .count()
        };
        let lemmas = needed.iter().enumerate().map(|(nth, &place)| {
            let Lemma { statement, measure, steps, .. } = &self.lemmas[place];
            let measure = match *measure {
                Measure::None => Measure::None,
                Measure::Size(it) => Measure::Size(own(it)),
                Measure::Call(it) => Measure::Call(own(it)),
            };
            let is_joined = nth > 0 && group(needed[nth - 1]) == group(place);
            Lemma {
                statement: statement.map(&mut own),
                measure,
                is_joined,
                steps: renumbered(steps),
            }
        });
        let lemmas = lemmas.collect();
        Theory {
            target,
            classes: Arc::clone(&self.classes),
            lemmas,
            given,
            steps: renumbered(steps),
            terms,
        }
    }
}
