//! Linear sums of integers, and Fourier and Motzkin's elimination.
//!
//! From `x - y ≥ 0` and `y - x - 1 ≥ 0`, adding up gives `-1 ≥ 0`. Over the integers `2x - 1 ≥ 0` is
//! `x - 1 ≥ 0`, which rules out more. What is not found contradictory may still be.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::{Budget, Limit};

/// An elimination is given up on past so many bounds.
const MOST_BOUNDS: usize = 500;
/// No number is larger, so that no product of two sums overflows unseen.
const LARGEST: i128 = 1 << 100;

type Terms<T> = SmallVec<[(T, i128); 2]>;

/// `plus` keeps the terms in order, and none with the factor zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Linear<T> {
    pub terms: Terms<T>,
    pub constant: i128,
}

impl<T: Copy + Ord> Linear<T> {
    pub(crate) fn number(constant: i128) -> Self {
        Self { terms: SmallVec::new(), constant }
    }

    pub(crate) fn of(part: T) -> Self {
        Self { terms: SmallVec::from_elem((part, 1), 1), constant: 0 }
    }

    pub(crate) fn as_number(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(crate) fn factor(&self, part: T) -> i128 {
        self.terms.iter().find(|it| it.0 == part).map_or(0, |it| it.1)
    }

    /// This sum, and so many times another.
    pub(crate) fn plus(mut self, times: i128, other: &Self) -> Result<Self, Limit> {
        let add = |sum: i128, more: i128| {
            more.checked_mul(times)?.checked_add(sum).filter(|it| (-LARGEST..LARGEST).contains(it))
        };
        self.constant = add(self.constant, other.constant).ok_or(Limit::Size)?;
        for &(part, more) in &other.terms {
            let place = self.terms.binary_search_by_key(&part, |it| it.0).unwrap_or_else(|place| {
                self.terms.insert(place, (part, 0));
                place
            });
            self.terms[place].1 = add(self.terms[place].1, more).ok_or(Limit::Size)?;
        }
        self.terms.retain(|it| it.1 != 0);
        Ok(self)
    }

    pub(crate) fn times(&self, factor: i128) -> Result<Self, Limit> {
        Self::number(0).plus(factor, self)
    }

    /// The sum that is at least zero just where this one is not.
    pub(crate) fn opposite(&self) -> Result<Self, Limit> {
        Self::number(-1).plus(-1, self)
    }

    /// The greatest common divisor of the factors, or one if there are none.
    pub(crate) fn divisor(&self) -> i128 {
        let gcd = |mut one: i128, &(_, mut other): &(T, i128)| {
            while other != 0 {
                (one, other) = (other, one % other);
            }
            one.abs()
        };
        self.terms.iter().fold(0, gcd).max(1)
    }

    /// The simplest sum that is at least zero for the same integers.
    pub(crate) fn tightened(mut self) -> Self {
        let divisor = self.divisor();
        if divisor > 1 {
            self.terms.iter_mut().for_each(|it| it.1 /= divisor);
            self.constant = self.constant.div_euclid(divisor);
        }
        self
    }
}

/// Whether no integers make all of `bounds` at least zero, and none of `nonzero` zero.
pub(super) fn contradict<T: Copy + Ord>(
    bounds: &[Linear<T>],
    nonzero: &[Linear<T>],
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let (mut bounds, mut open) = (bounds.to_vec(), nonzero.to_vec());
    'narrower: loop {
        if is_empty(bounds.iter().cloned(), budget)? {
            return Ok(true);
        }
        for nth in 0..open.len() {
            let sides = [open[nth].opposite()?, open[nth].times(-1)?.opposite()?];
            for (side, other) in [(0, 1), (1, 0)] {
                if is_empty(bounds.iter().chain([&sides[side]]).cloned(), budget)? {
                    bounds.push(sides[other].clone());
                    open.remove(nth);
                    continue 'narrower;
                }
            }
        }
        return Ok(false);
    }
}

fn is_empty<T: Copy + Ord>(
    bounds: impl Iterator<Item = Linear<T>>,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let (mut rows, mut new) = (BTreeMap::<Terms<T>, i128>::new(), Vec::from_iter(bounds));
    loop {
        for Linear { terms, constant } in new.drain(..).map(Linear::tightened) {
            if terms.is_empty() && constant < 0 {
                return Ok(true);
            }
            rows.entry(terms).and_modify(|least| *least = constant.min(*least)).or_insert(constant);
        }
        budget.spend(2 * rows.len())?;
        let mut counts = BTreeMap::<T, [usize; 2]>::new();
        rows.keys().flatten().for_each(|&(part, times)| {
            counts.entry(part).or_default()[usize::from(times > 0)] += 1
        });
        let Some((&part, _)) = counts.iter().min_by_key(|(_, [below, above])| below * above) else {
            return Ok(false);
        };
        let with = rows.extract_if(.., |terms, _| terms.iter().any(|it| it.0 == part));
        let (lower, upper): (Vec<_>, Vec<_>) = with
            .map(|(terms, constant)| Linear { terms, constant })
            .partition(|it| it.factor(part) > 0);
        // To leave a bound out is sound.
        for (low, high) in
            lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))).take(MOST_BOUNDS)
        {
            budget.spend(2)?;
            new.extend(
                low.times(-high.factor(part)).and_then(|it| it.plus(low.factor(part), high)),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_that_some_small_integers_meet_are_never_contradictory() {
        let mut found = 0;
        for seed in 0..3000 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut sum = || {
                (0..3).fold(Linear::number(rng.i128(-4..5)), |sum, part| {
                    sum.plus(rng.i128(-2..3), &Linear::of(part)).unwrap()
                })
            };
            let (bounds, nonzero) = ([0; 5].map(|_| sum()), [sum()]);
            if contradict(&bounds, &nonzero, &mut Budget::default()).unwrap() {
                found += 1;
                for point in (0..13 * 13 * 13).map(|n| [n % 13 - 6, n / 13 % 13 - 6, n / 169 - 6]) {
                    let value = |sum: &Linear<usize>| {
                        sum.constant
                            + sum
                                .terms
                                .iter()
                                .map(|&(part, times)| times * point[part])
                                .sum::<i128>()
                    };
                    assert!(
                        bounds.iter().any(|it| value(it) < 0) || value(&nonzero[0]) == 0,
                        "{seed}"
                    );
                }
            }
        }
        assert!(found > 300, "{found}");
    }
}
