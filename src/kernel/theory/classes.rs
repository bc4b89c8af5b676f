//! Classes of values.
//!
//! A proof brings a deterministic automaton, whose states are the *classes*. The values that it rejects
//! are one class more.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::sorts::{Sort, Sorts};
use crate::automaton::{Automaton, StateId};
use crate::choices::{count_choices, for_each_choice};
use crate::id::{Id, IdVec};
use crate::term::arithmetic::Numerals;
use crate::term::{Fold, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// An automaton with more states, or with more rows for one constructor, is not used.
const MOST_STATES: usize = 63;
const MOST_ROWS: usize = 2_000;

/// A bit for each class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Classes(pub u64);

impl Classes {
    fn of(class: StateId) -> Self {
        Self(1 << class.index())
    }

    pub(crate) fn has(self, class: StateId) -> bool {
        self.0 & Self::of(class).0 != 0
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub(crate) fn members(self) -> impl Iterator<Item = StateId> {
        (0..=MOST_STATES).map(StateId::new).filter(move |&it| self.has(it))
    }
}

impl FromIterator<StateId> for Classes {
    fn from_iter<I: IntoIterator<Item = StateId>>(classes: I) -> Self {
        Self(classes.into_iter().fold(0, |all, it| all | Self::of(it).0))
    }
}

type Rows = BTreeMap<SmallVec<[StateId; 4]>, StateId>;

#[derive(Debug, Default)]
pub(crate) struct Classifier {
    /// For each constructor, its class over each choice of classes that its arguments can have.
    pub(super) rows: BTreeMap<SymbolId, Rows>,
    of_sort: BTreeMap<Sort, Classes>,
    /// The least and the greatest integer of each class.
    pub(super) hulls: IdVec<StateId, Option<[i128; 2]>>,
}

impl Classifier {
    /// Where the automaton has two targets for one left side, the last counts.
    pub(super) fn new(
        automaton: &Automaton,
        sorts: &Sorts,
        numerals: Option<Numerals>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (mut new, rest) = (Self::default(), StateId::new(automaton.states().len()));
        if rest.index() > MOST_STATES {
            return Self::new(&Automaton::default(), sorts, numerals, budget);
        }
        let all = automaton.transitions().iter();
        let next = BTreeMap::from_iter(all.map(|it| ((it.symbol, it.args.to_vec()), it.target)));
        let mut known = None;
        while known.replace(new.of_sort.clone()).as_ref() != Some(&new.of_sort) {
            for (&symbol, profile) in sorts.profiles.iter().filter(|it| sorts.builds(*it.0)) {
                let args = profile.sorts[..profile.arity()].iter();
                let args = Vec::from_iter(args.map(|&it| Vec::from_iter(new.all(it).members())));
                if count_choices(&args) > MOST_ROWS {
                    return Self::new(&Automaton::default(), sorts, numerals, budget);
                }
                for_each_choice(&args, |args| {
                    let class = *next.get(&(symbol, args.to_vec())).unwrap_or(&rest);
                    new.rows.entry(symbol).or_default().insert(args.into(), class);
                    new.of_sort.entry(profile.result()).or_default().0 |= Classes::of(class).0;
                    budget.tick()
                })?;
            }
        }
        if let Some(numerals) = numerals {
            new.hulls = hulls(&new.numbers(numerals), numerals, budget)?;
        }
        Ok(new)
    }

    /// The integers of each class. Their digits have states of their own, after those.
    fn numbers(&self, numerals: Numerals) -> Automaton {
        let mut automaton = Automaton::with_states(2 * (MOST_STATES + 1));
        let apart = |&class: &StateId| StateId::new(class.index() + MOST_STATES + 1);
        for (nth, symbol) in numerals.all().into_iter().enumerate() {
            for (args, class) in self.rows.get(&symbol).into_iter().flatten() {
                let target = if nth < 3 { *class } else { apart(class) };
                automaton.add_transition(symbol, &Vec::from_iter(args.iter().map(apart)), target);
            }
        }
        automaton
    }

    /// The classes that the values of a sort have.
    pub(crate) fn all(&self, sort: Sort) -> Classes {
        self.of_sort.get(&sort).copied().unwrap_or_default()
    }

    pub(super) fn is_sort(&self, set: Classes) -> bool {
        self.of_sort.values().any(|&it| it == set)
    }

    pub(crate) fn class(&self, value: TermId, terms: &Terms) -> Option<StateId> {
        terms.fold(value, &mut Fold::default(), |part, args: &[Option<StateId>]| {
            let args: SmallVec<[_; 4]> = args.iter().copied().collect::<Option<_>>()?;
            self.rows.get(&terms.symbol(part)?)?.get(&args).copied()
        })
    }

    /// The rows of a constructor whose arguments lie in these sets.
    pub(crate) fn rows<'a>(
        &'a self,
        symbol: SymbolId,
        args: &'a [Classes],
    ) -> impl Iterator<Item = (&'a [StateId], StateId)> {
        let all = self.rows.get(&symbol).into_iter().flatten().map(|(own, &it)| (&own[..], it));
        all.filter(move |(own, _)| own.iter().zip(args).all(|(&class, set)| set.has(class)))
    }

    /// The classes of the values that each state of an automaton with no ε-transitions accepts.
    pub(super) fn of_states(
        &self,
        language: &Automaton,
        budget: &mut Budget,
    ) -> Result<IdVec<StateId, Classes>, Limit> {
        let (mut sets, mut has_grown) =
            (IdVec::filled(language.states().len(), Classes::default()), true);
        while std::mem::take(&mut has_grown) {
            for transition in language.transitions() {
                budget.spend(1 + self.rows.get(&transition.symbol).map_or(0, Rows::len) / 8)?;
                let args = Vec::from_iter(transition.args.iter().map(|&it| sets[it]));
                let own = Classes::from_iter(self.rows(transition.symbol, &args).map(|it| it.1));
                has_grown |= !own.is_within(sets[transition.target]);
                sets[transition.target].0 |= own.0;
            }
        }
        Ok(sets)
    }
}

/// A bound of this size is none.
pub(super) const ENDLESS: i128 = 1 << 70;

/// The least and the greatest integer of each state that has any.
pub(super) fn hulls(
    language: &Automaton,
    numerals: Numerals,
    budget: &mut Budget,
) -> Result<IdVec<StateId, Option<[i128; 2]>>, Limit> {
    let (mut hulls, mut has_grown) = (IdVec::filled(language.states().len(), None), true);
    let all = Vec::from_iter(
        language.transitions().iter().filter(|it| numerals.all().contains(&it.symbol)),
    );
    while std::mem::take(&mut has_grown) {
        budget.spend(all.len())?;
        for transition in &all {
            let Some(inner) = transition.args.first().map_or(Some([0, 0]), |&it| hulls[it]) else {
                continue;
            };
            let (times, plus) = meaning(transition.symbol, numerals);
            let ends = inner.map(|it: i128| (times * it + plus).clamp(-ENDLESS, ENDLESS));
            let old = hulls[transition.target];
            let [low, high] = old.unwrap_or([ENDLESS, -ENDLESS]);
            hulls[transition.target] =
                Some([low.min(ends[0]).min(ends[1]), high.max(ends[0]).max(ends[1])]);
            has_grown |= hulls[transition.target] != old;
        }
    }
    Ok(hulls)
}

/// A sign or a digit makes so many times its argument, and so much more.
pub(super) fn meaning(symbol: SymbolId, numerals: Numerals) -> (i128, i128) {
    let place = numerals.all().iter().position(|&it| it == symbol).unwrap_or(0);
    [(0, 0), (1, 0), (-1, 0), (0, 1), (2, 0), (2, 1)][place]
}
