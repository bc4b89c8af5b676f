//! Regular sets of values in a goal.
//!
//! A proof brings a deterministic automaton, whose states are the *classes*. The values that it rejects
//! are one class more. A set is a union of classes, so that of `cons(X,L)` bounds those of `X` and `L`.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::goal::{Cell, End, Goal, Node};
use super::linear::Linear;
use super::program::{ENDLESS, Program, hulls};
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
    rows: BTreeMap<SymbolId, Rows>,
    of_sort: BTreeMap<Sort, Classes>,
    /// The least and the greatest integer of each class.
    hulls: IdVec<StateId, Option<[i128; 2]>>,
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

impl Goal {
    /// The classes that a value may have, as far as is recorded.
    pub(crate) fn classes(&self, node: Node, program: &Program) -> Classes {
        let own = self.members.iter().filter(|it| self.find(it.0) == self.find(node));
        Classes(own.fold(program.classifier.all(self.sorts[node]).0, |all, it| all & it.1.0))
    }

    /// Records that a value lies in a set, and says whether that is news.
    pub(super) fn restrict(
        &mut self,
        node: Node,
        set: Classes,
        program: &Program,
    ) -> Result<bool, End> {
        let (node, old) = (self.find(node), self.classes(node, program));
        let new = Classes(old.0 & set.0);
        let Some(place) = self.members.iter().position(|it| it.0 == node) else {
            self.members.push((node, Classes(u64::MAX)));
            return self.restrict(node, set, program).map(|_| true);
        };
        if std::mem::replace(&mut self.members[place].1, new) == new {
            return Ok(false);
        }
        if let Some(sum) = self.sum(node, program) {
            let hulls = new.members().filter_map(|it| *program.classifier.hulls.get(it)?);
            let [low, high] =
                hulls.fold([ENDLESS, -ENDLESS], |all, it| [all[0].min(it[0]), all[1].max(it[1])]);
            for (sign, end) in [(1, low), (-1, high)].into_iter().filter(|it| it.1.abs() < ENDLESS)
            {
                self.bound(Linear::number(-sign * end).plus(sign, &sum)?);
            }
        }
        if new.0 == 0 { Err(End::Absurd) } else { Ok(true) }
    }

    /// Narrows the sets of values and of their parts by each other. Says whether any has changed.
    pub(super) fn settle_members(&mut self, program: &Program) -> Result<bool, End> {
        let (classifier, mut has_changed) = (&program.classifier, false);
        for (node, _) in self.members.clone() {
            let set = self.classes(node, program);
            match self.cell(node).clone() {
                Cell::Built(symbol, args) => {
                    let sets = Vec::from_iter(args.iter().map(|&it| self.classes(it, program)));
                    let rows =
                        Vec::from_iter(classifier.rows(symbol, &sets).filter(|it| set.has(it.1)));
                    has_changed |=
                        self.restrict(node, rows.iter().map(|it| it.1).collect(), program)?;
                    for (at, &arg) in args.iter().enumerate() {
                        let own = rows.iter().map(|it| it.0[at]).collect();
                        has_changed |= self.restrict(arg, own, program)?;
                    }
                }
                _ if program.is_integer(self.sorts[node]) => {
                    has_changed |= self.restrict(node, set, program)?;
                }
                _ => {
                    let fits = |it: &&SymbolId| {
                        classifier.rows.get(it).is_some_and(|it| it.values().any(|&it| set.has(it)))
                    };
                    match Vec::from_iter(
                        program.sorts.constructors(self.sorts[node]).iter().filter(fits),
                    )[..]
                    {
                        [] => return Err(End::Absurd),
                        [&only] if program.sorts.profiles[&only].arity() == 0 => {
                            let value = self.add_any(only, program);
                            self.unify(node, value, program)?;
                            has_changed = true;
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok(has_changed)
    }
}
