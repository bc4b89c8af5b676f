//! The search for a finite model of a theory, with ever larger domains.
//!
//! It starts with one element in each. A refutation names the domains that may be too small, and
//! the one that is cheapest to enlarge gets one more element. A model can always be padded with
//! copies of its elements, so nothing is lost by enlarging the wrong one.

use super::grounding::{Answer, Grounding, Model};
use super::theory::{Domain, Sizes, Theory};
use crate::id::IdVec;
use crate::{Budget, Limit};

/// The most instances of clauses. The solver holds them in about 150 MB.
const LARGEST_VOLUME: usize = 2_000_000;
/// To refute a size that is just too small is far harder than to find a model a little above it.
/// So a size is left open after this much work, and this much more for each instance.
const PATIENCE: u64 = 2_000_000;
const PATIENCE_PER_INSTANCE: u64 = 200;

pub(in crate::analysis) struct Finder {
    theory: Theory,
    sizes: Sizes,
    /// No model needs more elements than this.
    bounds: Sizes,
    grounding: Option<Grounding>,
    /// There is no model with at most this many elements in each domain.
    pub refuted: usize,
}

impl Finder {
    pub(in crate::analysis) fn new(theory: Theory) -> Self {
        // The elements that no function gives can be left out of a model.
        let mut bounds = IdVec::filled(theory.domains.len(), 0_usize);
        for function in theory.relations.as_slice().iter().filter(|r| r.is_function) {
            if let Some((&domain, args)) = function.places.split_last() {
                let values = if args.is_empty() { 1 } else { usize::MAX };
                bounds[domain] = bounds[domain].saturating_add(values);
            }
        }
        let sizes = IdVec::filled(theory.domains.len(), 1);
        Self { theory, sizes, bounds, grounding: None, refuted: 0 }
    }

    /// A model, unless there is none of a size that can be tried. After a limit, it goes on from
    /// where it was.
    pub(in crate::analysis) fn find(
        &mut self,
        budget: &mut Budget,
    ) -> Result<Option<Model>, Limit> {
        loop {
            let grounding = match &mut self.grounding {
                Some(grounding) => grounding,
                none => {
                    let split = self.theory.split(&self.sizes, budget)?;
                    let volume = split.volume(&self.sizes);
                    // An instance takes about a quarter of the room of a transition with its index.
                    if volume > LARGEST_VOLUME || budget.hold(volume / 4).is_err() {
                        return Ok(None);
                    }
                    none.insert(Grounding::new(split, &self.sizes, budget)?)
                }
            };
            let volume = grounding.theory.volume(&self.sizes) as u64;
            let mut small = match grounding.advance(budget)? {
                Answer::Model(model) => return Ok(Some(model)),
                Answer::Open if grounding.searched < PATIENCE + PATIENCE_PER_INSTANCE * volume => {
                    continue;
                }
                Answer::Open => self.sizes.ids().collect(),
                Answer::TooSmall(mut domains) => {
                    domains.retain(|&domain| self.sizes[domain] < self.bounds[domain]);
                    let least = domains.iter().map(|&domain| self.sizes[domain]).min();
                    self.refuted = self.refuted.max(least.unwrap_or(0));
                    domains
                }
            };
            small.retain(|&domain| self.sizes[domain] < self.bounds[domain]);
            let Some(domain) = cheapest(&small, &grounding.theory, &self.sizes) else {
                return Ok(None);
            };
            let ticks = small.len() * grounding.theory.clauses.len();
            self.sizes[domain] += 1;
            self.grounding = None;
            budget.spend(ticks)?;
        }
    }
}

/// The domain to enlarge. Its size counts as well as the volume, or one that few clauses mention
/// would take all the turns.
fn cheapest(domains: &[Domain], theory: &Theory, sizes: &Sizes) -> Option<Domain> {
    let mut larger = sizes.clone();
    domains.iter().copied().min_by_key(|&domain| {
        larger[domain] += 1;
        let cost = theory.volume(&larger).saturating_mul(larger[domain]);
        larger[domain] -= 1;
        cost
    })
}

#[cfg(test)]
mod tests {
    use super::super::theory::Clause;
    use super::*;

    /// Says that `s` leads from `o` back to `o` in `cycle` steps, and in no fewer.
    fn cycle_of(cycle: usize) -> Theory {
        let mut theory = Theory::default();
        let domain = theory.domains.push(());
        let (zero, successor) = (theory.function(&[domain]), theory.function(&[domain; 2]));
        for steps in 1..=cycle {
            let mut clause = Clause::default();
            let path = Vec::from_iter((0..=steps).map(|_| clause.variable(domain)));
            clause.assume(zero, &path[..1]);
            path.windows(2).for_each(|pair| clause.assume(successor, pair));
            match steps == cycle {
                true => clause.conclude(zero, &path[steps..]),
                false => clause.assume(zero, &path[steps..]),
            }
            theory.clauses.push(clause);
        }
        theory
    }

    #[test]
    fn the_smallest_model_is_found_however_often_the_search_is_stopped() {
        for cycle in 2..7 {
            let (mut finder, mut budget) = (Finder::new(cycle_of(cycle)), Budget::default());
            let mut turns =
                (1..).map(|turn| budget.attempt(50 * turn, |b| finder.find(b)).unwrap());
            let model = turns.find_map(|ended| ended).unwrap().unwrap();
            assert_eq!((model.sizes.as_slice(), finder.refuted), (&[cycle][..], cycle - 1));
        }
    }

    #[test]
    fn a_contradiction_ends_the_search() {
        let mut theory = cycle_of(3);
        theory.clauses.push(Clause::default());
        assert!(Finder::new(theory).find(&mut Budget::default()).unwrap().is_none());
    }
}
