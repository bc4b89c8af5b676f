//! The functions on the natural numbers that a symbol may stand for, the simplest first.
//!
//! They are sums of arguments, and for each two arguments their maximum, their minimum, their
//! difference down to 0, and the comparisons. Those last two keep no order, so they serve only where
//! each step keeps the value.

use crate::kernel::refutation::arithmetic::{Function, Linear, Trend};

/// Beyond this arity, a sum has all the arguments or at most one.
const WIDEST_SUM: usize = 3;
/// Pieces compare only the first so many arguments.
const MOST_COMPARED: usize = 4;

/// The candidate functions for a symbol of this arity. `largest` bounds factors and constants.
pub(super) fn templates(arity: usize, trend: Trend, largest: i8) -> Vec<Function> {
    let linear = |constant, factors: &[(usize, i8)]| {
        let mut linear = vec![0; arity + 1];
        linear[0] = constant;
        factors.iter().for_each(|&(place, factor)| linear[place + 1] = factor);
        linear
    };
    let number = |constant| linear(constant, &[]);
    let choice = |guard, value, otherwise| Function { pieces: vec![(guard, value)], otherwise };
    let sums = sums(arity, largest).into_iter();
    let mut all = Vec::from_iter(sums.map(|otherwise| Function { pieces: Vec::new(), otherwise }));
    let compared = 0..arity.min(MOST_COMPARED);
    for x in compared.clone() {
        let (just_x, less_one) = (linear(0, &[(x, 1)]), linear(-1, &[(x, 1)]));
        all.push(choice(less_one.clone(), less_one.clone(), number(0)));
        all.push(choice(less_one.clone(), number(1), number(0)));
        if trend == Trend::Keeps {
            all.push(choice(less_one, number(0), number(1)));
        }
        for y in compared.clone().filter(|&y| y != x) {
            let (just_y, gap) = (linear(0, &[(y, 1)]), |by| linear(by, &[(x, 1), (y, -1)]));
            // The maximum one way round, and the minimum the other.
            let [value, otherwise] = if x < y { [&just_x, &just_y] } else { [&just_y, &just_x] };
            all.push(choice(gap(0), value.clone(), otherwise.clone()));
            if largest > 1 {
                all.push(choice(gap(1), linear(1, &[(x, 1)]), just_y));
            }
            if trend == Trend::Keeps {
                let (yes, no) = (number(i8::from(x < y)), number(i8::from(x > y)));
                let below = linear(-1, &[(x, -1), (y, 1)]);
                all.push(choice(gap(0), gap(0), number(0)));
                all.push(choice(gap(0), number(1), number(0)));
                all.push(choice(gap(0), number(0), number(1)));
                all.push(Function {
                    pieces: vec![(gap(-1), no.clone()), (below, no)],
                    otherwise: yes,
                });
            }
        }
    }
    all
}

fn sums(arity: usize, largest: i8) -> Vec<Linear> {
    let mut sums =
        Vec::from_iter((0..=largest + i8::from(arity == 0)).map(|constant| vec![constant]));
    for _ in 0..arity {
        let longer = |sum: &Linear| {
            let sum = sum.clone();
            (0..=largest).map(move |factor| [&sum[..], &[factor]].concat())
        };
        let is_simple = |sum: &Linear| {
            sum[1..].iter().all(|&it| it == 1)
                || sum[1..].iter().filter(|&&it| it != 0).count() <= 1
        };
        sums = sums
            .iter()
            .flat_map(longer)
            .filter(|it| arity <= WIDEST_SUM || is_simple(it))
            .collect();
    }
    sums.sort_by_key(|sum| sum.iter().map(|&it| i32::from(it)).sum::<i32>());
    sums
}
