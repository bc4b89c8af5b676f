//! A regular set of integers as ranges, such as `0 | (2..)`.
//!
//! Read from the highest digit, the numbers of one length with one prefix are a range. A set with
//! too many gaps, as the even numbers are, is widened to the range around it.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automaton::{Grammar, Nonterminal};
use crate::ocaml::symbols::{Symbols, Tag};
use crate::{Budget, Limit};

/// More ranges than this, of one sign, are not listed.
const MOST_RANGES: usize = 24;
/// Ranges begin and end within so many digits, which is more than OCaml's integers have.
const MOST_DIGITS: u32 = 70;

/// Both ends are included, and `None` is no bound.
pub(super) type Range = (Option<i128>, Option<i128>);

pub(super) struct Integers {
    pub ranges: Vec<Range>,
    /// Whether the ranges hold more than the set.
    pub is_widened: bool,
    /// Whether some member is even, and whether some member is odd.
    pub parities: [bool; 2],
}

impl Integers {
    pub(super) fn of(
        set: Nonterminal,
        grammar: &Grammar,
        symbols: &Symbols,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let binary = symbols.binary;
        let under = |set: Nonterminal, id| {
            let all = grammar.productions[set].iter();
            all.filter(move |(symbol, _)| symbols.tag(*symbol) == Some(Tag::Declared(id)))
        };
        let sizes = |sign| Vec::from_iter(under(set, sign).map(|(_, args)| args[0]));
        let (negative, positive) = (sizes(binary.minus), sizes(binary.plus));
        let has_zero = under(set, binary.zero).next().is_some();
        let ends_in = |id| negative.iter().chain(&positive).any(|&it| under(it, id).count() > 0);
        let parities =
            [has_zero || ends_in(binary.even), ends_in(binary.odd) || ends_in(binary.one)];
        let (below, is_wide_below) =
            Digits::of(&negative, grammar, symbols, budget)?.ranges(budget)?;
        let (above, is_wide_above) =
            Digits::of(&positive, grammar, symbols, budget)?.ranges(budget)?;
        let negated = |bound: Option<i128>| bound.map(|bound| -bound);
        let below = below.into_iter().rev().map(|(least, most)| (negated(most), negated(least)));
        let mut ranges = Vec::new();
        below.chain(has_zero.then_some((Some(0), Some(0)))).chain(above).for_each(|range| {
            append(&mut ranges, range);
        });
        let is_widened = is_wide_below || is_wide_above;
        if is_widened {
            ranges = vec![(ranges[0].0, ranges[ranges.len() - 1].1)];
        }
        Ok(Self { ranges, is_widened, parities })
    }
}

fn append(ranges: &mut Vec<Range>, (least, most): Range) {
    match ranges.last_mut() {
        Some((_, end)) if end.is_some_and(|end| Some(end + 1) == least) => *end = most,
        _ => ranges.push((least, most)),
    }
}

/// A deterministic automaton over the digits that follow the highest. It starts in state 0.
struct Digits {
    next: Vec<[usize; 2]>,
    accepts: Vec<bool>,
    /// Whether so many more digits lead a state to a member, and whether to no member.
    futures: FxHashMap<(usize, u32), (bool, bool)>,
}

impl Digits {
    fn of(
        sets: &[Nonterminal],
        grammar: &Grammar,
        symbols: &Symbols,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut used: IndexSet<_, FxBuildHasher> = sets.iter().copied().collect();
        let mut steps = Vec::new();
        for nth in 0.. {
            let Some(&set) = used.get_index(nth) else { break };
            for (symbol, args) in &grammar.productions[set] {
                used.extend(args);
                let is_odd = symbols.tag(*symbol) == Some(Tag::Declared(symbols.binary.odd));
                steps.push((args.first().copied(), is_odd, set));
            }
        }
        let first = steps.iter().filter(|(higher, ..)| higher.is_none()).map(|&(.., set)| set);
        let mut states: IndexSet<BTreeSet<_>, FxBuildHasher> =
            IndexSet::from_iter([first.collect()]);
        let mut next = Vec::new();
        while let Some(state) = states.get_index(next.len()).cloned() {
            budget.spend(steps.len())?;
            budget.hold(states.len())?;
            next.push([false, true].map(|digit| {
                let fitting = steps.iter().filter(|&&(higher, is_odd, _)| {
                    is_odd == digit && higher.is_some_and(|higher| state.contains(&higher))
                });
                states.insert_full(fitting.map(|&(.., set)| set).collect()).0
            }));
        }
        let accepts =
            states.iter().map(|state| sets.iter().any(|set| state.contains(set))).collect();
        Ok(Self { next, accepts, futures: FxHashMap::default() })
    }

    /// The members as ranges, and whether those hold more.
    fn ranges(mut self, budget: &mut Budget) -> Result<(Vec<Range>, bool), Limit> {
        budget.spend(self.next.len() * MOST_DIGITS as usize)?;
        let mut ranges = Vec::new();
        (0..MOST_DIGITS).for_each(|digits| self.list(0, 1, digits, &mut ranges));
        let (has_large, lacks_large) = self.large();
        let is_widened = ranges.len() > MOST_RANGES || has_large && lacks_large;
        if has_large {
            append(&mut ranges, (Some(1 << MOST_DIGITS), None));
        } else if is_widened {
            ranges.push((ranges[0].0, self.greatest()));
        }
        Ok((ranges, is_widened))
    }

    /// Adds the members that have this prefix and so many more digits, until there are too many.
    fn list(&mut self, state: usize, prefix: i128, digits: u32, ranges: &mut Vec<Range>) {
        match self.future(state, digits) {
            _ if ranges.len() > MOST_RANGES => {}
            (false, _) => {}
            (true, false) => {
                append(ranges, (Some(prefix << digits), Some(((prefix + 1) << digits) - 1)))
            }
            (true, true) => {
                for (digit, next) in (0..).zip(self.next[state]) {
                    self.list(next, 2 * prefix + digit, digits - 1, ranges);
                }
            }
        }
    }

    fn greatest(&mut self) -> Option<i128> {
        let digits = (0..MOST_DIGITS).rev().find(|&digits| self.future(0, digits).0)?;
        let (mut state, mut number) = (0, 1);
        for left in (0..digits).rev() {
            let digit = self.future(self.next[state][1], left).0;
            (state, number) =
                (self.next[state][usize::from(digit)], 2 * number + i128::from(digit));
        }
        Some(number)
    }

    fn future(&mut self, state: usize, digits: u32) -> (bool, bool) {
        if digits == 0 {
            return (self.accepts[state], !self.accepts[state]);
        }
        if let Some(&known) = self.futures.get(&(state, digits)) {
            return known;
        }
        let [even, odd] = self.next[state].map(|next| self.future(next, digits - 1));
        *self.futures.entry((state, digits)).or_insert((even.0 || odd.0, even.1 || odd.1))
    }

    /// Whether some number beyond the listed ones is a member, and whether some is not.
    fn large(&self) -> (bool, bool) {
        let after = |states: &BTreeSet<usize>| -> BTreeSet<_> {
            states.iter().flat_map(|&state| self.next[state]).collect()
        };
        let mut states = (0..MOST_DIGITS).fold(BTreeSet::from([0]), |states, _| after(&states));
        while !after(&states).is_subset(&states) {
            states.extend(after(&states));
        }
        let has = |wanted| states.iter().any(|&state| self.accepts[state] == wanted);
        (has(true), has(false))
    }
}
