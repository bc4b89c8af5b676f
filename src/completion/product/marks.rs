//! Where the product stood at the end of each step.
//!
//! One deterministic computation takes a step for each rewrite, and each adds a few things. So a
//! mark is kept as four bytes, which say how far it lies beyond an earlier one that is kept whole.

use crate::completion::ids::{Delta, Epsilon, PairId, State};
use crate::id::Id;

/// The next id of each kind, at some moment. What was made since has these ids or later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub states: State,
    pub deltas: Delta,
    pub epsilons: Epsilon,
    pub pairs: PairId,
}

impl Mark {
    /// How many states, transitions, ε-transitions and pairs there were.
    #[inline]
    pub(crate) fn counts(self) -> [usize; 4] {
        [self.states.index(), self.deltas.index(), self.epsilons.index(), self.pairs.index()]
    }

    pub(crate) fn from_counts([states, deltas, epsilons, pairs]: [usize; 4]) -> Self {
        Self {
            states: State::new(states),
            deltas: Delta::new(deltas),
            epsilons: Epsilon::new(epsilons),
            pairs: PairId::new(pairs),
        }
    }

    fn plus(self, offsets: [u8; 4]) -> Self {
        let counts = self.counts();
        Self::from_counts([0, 1, 2, 3].map(|kind| counts[kind] + usize::from(offsets[kind])))
    }

    #[inline]
    fn offsets_from(self, base: Self) -> Option<[u8; 4]> {
        let (ours, theirs) = (self.counts(), base.counts());
        let offsets = [0, 1, 2, 3].map(|kind| ours[kind].wrapping_sub(theirs[kind]));
        offsets.iter().all(|&offset| offset < 256).then(|| offsets.map(|offset| offset as u8))
    }
}

/// The mark of each step, from step 0.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    /// The marks that are kept whole, each with its step.
    bases: Vec<(usize, Mark)>,
    offsets: Vec<[u8; 4]>,
    last: Option<Mark>,
}

impl Marks {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.offsets.len()
    }

    #[inline]
    pub(crate) fn first(&self) -> Option<Mark> {
        self.bases.first().map(|&(_, mark)| mark)
    }

    #[inline]
    pub(crate) fn last(&self) -> Option<Mark> {
        self.last
    }

    /// The marks from a step on.
    pub(crate) fn since(
        &self,
        step: usize,
    ) -> impl DoubleEndedIterator<Item = Mark> + ExactSizeIterator + Clone {
        (step..self.len()).map(|step| self.at(step))
    }

    /// How many marks pass a test, which the first ones do.
    pub(crate) fn partition_point(&self, passes: impl Fn(&Mark) -> bool) -> usize {
        let after = self.bases.partition_point(|(_, base)| passes(base));
        let Some(&(step, base)) = self.bases[..after].last() else { return 0 };
        let end = self.bases.get(after).map_or(self.len(), |&(step, _)| step);
        step + self.offsets[step..end].partition_point(|&offsets| passes(&base.plus(offsets)))
    }

    /// The same as `since(0)`, with no search for each.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Mark> {
        let ends = self.bases.iter().skip(1).map(|&(step, _)| step).chain([self.len()]);
        self.bases.iter().zip(ends).flat_map(|(&(step, base), end)| {
            self.offsets[step..end].iter().map(move |&offsets| base.plus(offsets))
        })
    }

    #[inline]
    pub(super) fn push(&mut self, mark: Mark) {
        let offsets = self.bases.last().and_then(|&(_, base)| mark.offsets_from(base));
        if offsets.is_none() {
            self.bases.push((self.len(), mark));
        }
        self.offsets.push(offsets.unwrap_or_default());
        self.last = Some(mark);
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.offsets.truncate(len);
        self.bases.truncate(self.bases.partition_point(|&(step, _)| step < len));
        self.last = self.len().checked_sub(1).map(|step| self.at(step));
    }

    fn at(&self, step: usize) -> Mark {
        let (_, base) = self.bases[self.bases.partition_point(|&(first, _)| first <= step) - 1];
        base.plus(self.offsets[step])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_behave_as_a_vector_does() {
        let (mut rng, mut counts) = (fastrand::Rng::with_seed(1), [0; 4]);
        let (mut marks, mut model) = (Marks::default(), Vec::new());
        for _ in 0..400 {
            counts = counts.map(|count| count + rng.usize(..12).pow(2));
            marks.push(Mark::from_counts(counts));
            model.push(Mark::from_counts(counts));
            if rng.u8(..8) == 0 {
                model.truncate(model.len().saturating_sub(rng.usize(..6)));
                marks.truncate(model.len());
            }
            assert_eq!(Vec::from_iter(marks.since(0)), model);
            assert!(marks.iter().eq(marks.since(0)));
            assert_eq!(marks.last(), model.last().copied());
            let bound = rng.usize(..=counts[1] + 1);
            let passes = |mark: &Mark| mark.deltas.index() < bound;
            assert_eq!(marks.partition_point(passes), model.partition_point(passes));
        }
    }
}
