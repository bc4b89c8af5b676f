//! Linear inequalities that no natural numbers satisfy, by Fourier and Motzkin's elimination.
//!
//! `x - y - 1 ≥ 0` and `y - x ≥ 0` add up to `-1 ≥ 0`. A failure to find such a sum proves nothing.

use std::collections::BTreeSet;

use crate::{Budget, Limit};

/// Elimination can square the number of inequalities, and gives up beyond this.
const MOST_INEQUALITIES: usize = 2_000;

/// A constant, and then the factor of each variable. As an inequality, it is at least 0.
pub(super) type Form = Vec<i64>;

/// The sum of some multiples of forms, unless a number overflows.
pub(super) fn sum<'f>(
    constant: i64,
    length: usize,
    multiples: impl IntoIterator<Item = (i64, &'f Form)>,
) -> Option<Form> {
    let mut sum = vec![0; length];
    sum[0] = constant;
    for (factor, form) in multiples {
        for (total, &part) in sum.iter_mut().zip(form) {
            *total = part.checked_mul(factor)?.checked_add(*total).filter(|&it| it > i64::MIN)?;
        }
    }
    Some(sum)
}

/// Whether the inequalities, all of one length, surely have no solution.
pub(super) fn contradict(facts: &[Form], budget: &mut Budget) -> Result<bool, Limit> {
    let length = facts.first().map_or(0, Vec::len);
    let mut facts = BTreeSet::from_iter(facts.iter().cloned().map(tightened));
    for place in 1..=length {
        budget.spend(facts.len())?;
        if facts.iter().any(|fact| fact[0] < 0 && fact[1..].iter().all(|&it| it <= 0)) {
            return Ok(true);
        }
        facts.retain(|fact| fact.iter().any(|&it| it < 0));
        if place == length || facts.len() > MOST_INEQUALITIES {
            break;
        }
        let (bounds, rest): (Vec<_>, _) = facts.into_iter().partition(|fact| fact[place] != 0);
        let natural = Form::from_iter((0..length).map(|other| i64::from(other == place)));
        facts = BTreeSet::from_iter(rest);
        for upper in bounds.iter().filter(|fact| fact[place] < 0) {
            for lower in bounds.iter().filter(|fact| fact[place] > 0).chain([&natural]) {
                budget.tick()?;
                let multiples = [(lower[place], upper), (-upper[place], lower)];
                facts.extend(sum(0, length, multiples).map(tightened));
            }
        }
    }
    Ok(false)
}

/// Divides by what the factors have in common. Over the integers, the constant may be rounded down.
fn tightened(mut fact: Form) -> Form {
    let divisor = fact[1..].iter().fold(0, |mut divisor, factor| {
        let mut other = factor.abs();
        while other != 0 {
            (divisor, other) = (other, divisor % other);
        }
        divisor
    });
    fact.iter_mut().for_each(|number| *number = number.div_euclid(divisor.max(1)));
    fact
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_contradiction_is_found_where_small_numbers_are_a_solution() {
        let (mut random, mut found) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2_000 {
            let mut form = |_| Form::from_iter((0..4).map(|_| random.i64(-3..=3)));
            let facts = Vec::from_iter((0..4).map(&mut form));
            if contradict(&facts, &mut Budget::default()).unwrap() {
                found += 1;
                let holds = |f: &Form, n: i64| {
                    f[0] + f[1] * (n % 6) + f[2] * (n / 6 % 6) + f[3] * (n / 36) >= 0
                };
                assert!(!(0..216).any(|n| facts.iter().all(|f| holds(f, n))), "{facts:?}");
            }
        }
        assert!(found > 500, "{found}");
    }
}
