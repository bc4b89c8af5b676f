//! The linear relations that hold in all of some samples.

use crate::kernel::theory::{Atom, Linear, Literal};
use crate::term::TermId;

/// An equation with a larger factor is an accident of the samples.
const LARGEST_FACTOR: i128 = 64;

/// The constants that a bound may have: small ones, and those near the program's own. The least is first.
pub(super) struct Thresholds(Vec<i128>);

impl Thresholds {
    pub(super) fn new(literals: &[i64]) -> Self {
        let near = literals
            .iter()
            .flat_map(|&it| [it, -it])
            .flat_map(|it| [-1, 0, 1].map(|off| i128::from(it) + off));
        let mut all = Vec::from_iter(near.chain(-3..=3));
        all.sort_unstable();
        all.dedup();
        Self(all)
    }

    /// The tightest bound on a sum that is never below `least`.
    fn bound(&self, sum: &Linear<TermId>, least: i128) -> Option<Literal> {
        let threshold =
            self.0.iter().rfind(|&&it| it <= least).filter(|&&it| it >= -1 || it + 1 >= least)?;
        Some(Literal::new(Atom::AtLeastZero(Linear {
            terms: sum.terms.clone(),
            constant: -threshold,
        })))
    }

    /// What to try in place of a literal that could not be proved.
    pub(super) fn weaker(&self, literal: &Literal) -> Vec<Literal> {
        let bound = |sum: Linear<TermId>| Literal::new(Atom::AtLeastZero(sum));
        match &literal.atom {
            Atom::AtLeastZero(sum) if sum.constant < 0 => vec![bound(Linear {
                terms: sum.terms.clone(),
                constant: (sum.constant + 1).max(-1),
            })],
            Atom::Zero(sum) => sum.times(-1).into_iter().chain([sum.clone()]).map(bound).collect(),
            _ => Vec::new(),
        }
    }

    /// The relations among some terms, of which each has one from the place `first` on. A row has their values.
    pub(super) fn relations(
        &self,
        terms: &[TermId],
        first: usize,
        rows: &[Vec<i128>],
    ) -> Vec<Literal> {
        let value = |sum: &Linear<usize>, row: &[i128]| {
            sum.terms.iter().fold(sum.constant, |all, &(nth, times)| {
                all.saturating_add(times.saturating_mul(row[nth]))
            })
        };
        let named = |sum: &Linear<usize>| Linear {
            terms: sum.terms.iter().map(|&(nth, times)| (terms[nth], times)).collect(),
            constant: sum.constant,
        };
        // Each row rules out one sum, and is then taken out of the later ones.
        let mut sums =
            Vec::from_iter([Linear::number(1)].into_iter().chain((0..terms.len()).map(Linear::of)));
        for row in rows {
            let Some(pivot) =
                sums.iter().position(|it| value(it, row) != 0).map(|nth| sums.remove(nth))
            else {
                continue;
            };
            let without = |it: &Linear<usize>| {
                it.times(value(&pivot, row))
                    .and_then(|sum| sum.plus(-value(it, row), &pivot))
                    .ok()
                    .map(reduced)
            };
            sums = sums.iter().filter_map(without).collect();
        }
        sums.retain(|it| it.terms.iter().all(|it| it.1.abs() <= LARGEST_FACTOR));
        let last = |sum: &Linear<usize>| sum.terms.last().map(|it| it.0);
        let mut found = Vec::from_iter(
            sums.iter()
                .filter(|it| last(it) >= Some(first))
                .map(|it| Literal::new(Atom::Zero(named(it)))),
        );
        let free = Vec::from_iter(
            (0..terms.len()).filter(|&nth| sums.iter().all(|it| last(it) != Some(nth))),
        );
        let least = |sum: &Linear<usize>| rows.iter().map(|row| value(sum, row)).min();
        let sum = |terms: &[(usize, i128)]| Linear { terms: terms.into(), constant: 0 };
        for (&own, sign) in
            free.iter().filter(|&&it| it >= first).flat_map(|it| [(it, 1), (it, -1)])
        {
            let others = Vec::from_iter(
                free.iter().take_while(|&&it| it < own).flat_map(|&it| [(it, 1), (it, -1)]),
            );
            let mut forms =
                Vec::from_iter([Vec::new()].into_iter().chain(others.iter().map(|&it| vec![it])));
            // A result may also be a multiple of an argument, or a sum of two.
            for (nth, &(other, times)) in
                others.iter().enumerate().filter(|_| first > 0 && others.len() <= 8)
            {
                forms.extend(
                    (2..5).filter(|_| times != sign).map(|factor| vec![(other, times * factor)]),
                );
                forms.extend(
                    others[..nth]
                        .iter()
                        .filter(|it| it.0 != other)
                        .map(|&it| vec![it, (other, times)]),
                );
            }
            for form in forms.into_iter().map(|it| [&it[..], &[(own, sign)]].concat()) {
                let bound = |terms: &[(usize, i128)]| {
                    let literal = self.bound(&named(&sum(terms)), least(&sum(terms))?)?;
                    if let Atom::AtLeastZero(it) = &literal.atom {
                        Some((-it.constant, literal))
                    } else {
                        None
                    }
                };
                let exact = least(&sum(&form)).filter(|it| {
                    first > 0 && (-9..0).contains(it) && form.iter().any(|it| it.1.abs() > 1)
                });
                let exact = exact.map(|it| {
                    (
                        it,
                        Literal::new(Atom::AtLeastZero(Linear {
                            constant: -it,
                            ..named(&sum(&form))
                        })),
                    )
                });
                let apart = form
                    .iter()
                    .map(|&it| Some(bound(&[(it.0, it.1.signum())])?.0 * it.1.abs()))
                    .sum::<Option<i128>>();
                found.extend(
                    exact
                        .or_else(|| bound(&form))
                        .filter(|it| form.len() == 1 || apart.is_none_or(|apart| it.0 > apart))
                        .map(|it| it.1),
                );
            }
        }
        found
    }
}

/// The smallest multiple of a sum.
fn reduced(sum: Linear<usize>) -> Linear<usize> {
    let all = Linear {
        terms: sum.terms.iter().copied().chain([(0, sum.constant)]).collect(),
        constant: 0,
    };
    let divisor = all.divisor();
    Linear {
        terms: sum.terms.iter().map(|&(nth, times)| (nth, times / divisor)).collect(),
        constant: sum.constant / divisor,
    }
}
