//! Random numbers that can be made smaller afterwards, and with them whatever they generated.
//!
//! A generator that draws from [`Draws`] needs no shrinker of its own. `proptest` lowers the draws
//! that made a failing case, and the generator builds a case from each attempt.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::{Bound, RangeBounds};

use fastrand::Rng;
use proptest::num::usize::BinarySearch;
use proptest::strategy::ValueTree;

pub struct Draws {
    rng: Rng,
    /// These draws are taken first, in place of random ones.
    imposed: VecDeque<usize>,
    /// Each draw so far, as its distance from the least that it could have been.
    pub made: Vec<usize>,
}

impl Draws {
    pub fn with_seed(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), imposed: VecDeque::new(), made: Vec::new() }
    }

    pub fn imposing(draws: &[usize]) -> Self {
        Self { imposed: draws.iter().copied().collect(), ..Self::with_seed(0) }
    }

    fn draw(&mut self, count: usize, random: impl FnOnce(&mut Rng) -> usize) -> usize {
        let imposed = self.imposed.pop_front().map(|draw| draw % count);
        let draw = imposed.unwrap_or_else(|| random(&mut self.rng));
        self.made.push(draw);
        draw
    }

    pub fn usize(&mut self, range: impl RangeBounds<usize>) -> usize {
        let (least, count) = extent(range);
        least as usize + self.draw(count, |rng| rng.usize(..count))
    }

    pub fn u8(&mut self, range: impl RangeBounds<u8>) -> u8 {
        let (least, count) = extent(range);
        least as u8 + self.draw(count, |rng| rng.u8(..count as u8).into()) as u8
    }

    pub fn i64(&mut self, range: impl RangeBounds<i64>) -> i64 {
        let (least, count) = extent(range);
        least + self.draw(count, |rng| rng.i64(0..count as i64) as usize) as i64
    }

    pub fn bool(&mut self) -> bool {
        self.draw(2, |rng| rng.bool().into()) == 1
    }

    pub fn choice<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items = Vec::from_iter(items);
        (!items.is_empty()).then(|| items.swap_remove(self.usize(..items.len())))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|index| items.swap(index, self.usize(..=index)));
    }
}

/// The least number of a range, which is zero unless it is given, and how many it holds.
fn extent<T: Copy + TryInto<i64>>(range: impl RangeBounds<T>) -> (i64, usize) {
    let wide = |bound: Bound<&T>| bound.map(|&number| number.try_into().ok().unwrap());
    let least = if let Bound::Included(least) = wide(range.start_bound()) { least } else { 0 };
    match wide(range.end_bound()) {
        Bound::Included(last) => (least, (last + 1 - least) as usize),
        Bound::Excluded(end) => (least, (end - least) as usize),
        Bound::Unbounded => panic!("a draw needs an upper bound"),
    }
}

/// The smallest failing case that is found from the draws of one, with at most `tests` tests.
/// `generate` gives a case with its draws, which are fewer for a smaller case.
pub fn shrink<T>(
    draws: Vec<usize>,
    generate: impl Fn(Draws) -> (T, Vec<usize>),
    fails: impl Fn(&T) -> bool,
    mut tests: usize,
) -> T {
    let build = |draws: &[usize]| generate(Draws::imposing(draws));
    let best = RefCell::new(draws);
    let mut improves = |attempt: Vec<usize>| {
        let (case, made) = build(&attempt);
        let is_smaller = (made.len(), &made) < (best.borrow().len(), &best.borrow());
        let is_better = is_smaller && tests > 0 && {
            tests -= 1;
            fails(&case)
        };
        if is_better {
            best.replace(made);
        }
        is_better
    };
    let mut before = usize::MAX;
    while std::mem::replace(&mut before, best.borrow().len()) > best.borrow().len() {
        for at in (0..).take_while(|&at| at < best.borrow().len()) {
            let draws = best.borrow().clone();
            // The draws of a part that is cut out let those of a later part take its place.
            let without = |count| [&draws[..at], &draws[draws.len().min(at + count)..]].concat();
            if [256, 64, 16, 8, 4, 3, 2, 1].into_iter().any(|count| improves(without(count))) {
                continue;
            }
            let mut search = BinarySearch::new(draws[at]);
            let mut goes_on = search.simplify();
            while goes_on {
                let attempt = [&draws[..at], &[search.current()], &draws[at + 1..]].concat();
                goes_on = if improves(attempt) { search.simplify() } else { search.complicate() };
            }
        }
    }
    build(&best.into_inner()).0
}
