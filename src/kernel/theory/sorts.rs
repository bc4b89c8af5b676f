//! The sorts of a program, and the check that no call gets stuck on them.
//!
//! Places that a term can move between have one sort, whose values are built from the constructors that
//! the start terms and the right sides have. A raised exception stands in the place of a value of any
//! sort, but only as the result of some calls and the argument of some helpers. Those places are *wide*.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::id::{IdVec, id};
use crate::term::{Rule, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

id! {
    pub(crate) Sort
}

/// The places of a symbol: its arguments, and then its result.
#[derive(Clone)]
pub(crate) struct Profile {
    pub sorts: Vec<Sort>,
    /// The exceptions that may stand in each place.
    raised: Vec<BTreeSet<SymbolId>>,
    /// Whether it is a constructor that some value has.
    is_built: bool,
}

impl Profile {
    pub(crate) fn result(&self) -> Sort {
        self.sorts[self.arity()]
    }

    pub(crate) fn arity(&self) -> usize {
        self.sorts.len() - 1
    }

    pub(crate) fn is_wide(&self, place: usize) -> bool {
        !self.raised[place].is_empty()
    }
}

#[derive(Default)]
pub(crate) struct Sorts {
    parents: IdVec<Sort, Sort>,
    pub profiles: IndexMap<SymbolId, Profile, FxBuildHasher>,
    /// The constructors that raise.
    pub raising: BTreeSet<SymbolId>,
    /// The other constructors of each sort.
    constructors: FxHashMap<Sort, Vec<SymbolId>>,
}

impl Sorts {
    pub(super) fn fresh(&mut self) -> Sort {
        self.parents.push(self.parents.next_id())
    }

    pub(super) fn find(&mut self, mut sort: Sort) -> Sort {
        while self.parents[sort] != sort {
            self.parents[sort] = self.parents[self.parents[sort]];
            sort = self.parents[sort];
        }
        sort
    }

    pub(super) fn unite(&mut self, one: Sort, other: Sort) {
        let (one, other) = (self.find(one), self.find(other));
        self.parents[one.max(other)] = one.min(other);
    }

    /// The sort of a symbol over arguments of these sorts.
    pub(super) fn apply(&mut self, symbol: SymbolId, args: &[Sort], is_built: bool) -> Sort {
        if !self.profiles.contains_key(&symbol) {
            let sorts = args.iter().copied().chain([self.fresh()]).collect();
            self.profiles.insert(
                symbol,
                Profile { sorts, raised: vec![BTreeSet::new(); args.len() + 1], is_built },
            );
        }
        self.profiles[&symbol].is_built |= is_built;
        args.iter()
            .enumerate()
            .for_each(|(at, &arg)| self.unite(arg, self.profiles[&symbol].sorts[at]));
        self.profiles[&symbol].result()
    }

    pub(crate) fn constructors(&self, sort: Sort) -> &[SymbolId] {
        self.constructors.get(&sort).map_or(&[], Vec::as_slice)
    }

    /// Whether a symbol is a constructor that some value has.
    pub(super) fn builds(&self, symbol: SymbolId) -> bool {
        self.constructors(self.profiles[&symbol].result()).contains(&symbol)
    }

    /// Ends the inference, and finds the wide places. No symbol of `plain` raises, and one of `foreign`
    /// is taken to. The `roots` are evaluated like right sides.
    pub(super) fn finish(
        &mut self,
        (rules, roots): (&[Rule], &[TermId]),
        (plain, foreign): (&BTreeSet<SymbolId>, &BTreeSet<SymbolId>),
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for nth in 0..self.profiles.len() {
            self.profiles[nth].sorts =
                self.profiles[nth].sorts.clone().into_iter().map(|it| self.find(it)).collect();
        }
        // Any guess is sound. A constructor that raises is passed on as it is, or never matched, or left
        // out where the others of its sort are matched.
        let mut heads = BTreeMap::<_, BTreeSet<_>>::new();
        for rule in rules {
            for (at, &arg) in terms.args(rule.left()).iter().enumerate() {
                heads.entry((rule.root(), at)).or_default().insert(terms.symbol(arg));
            }
        }
        heads.retain(|_, all| all.len() > 1 && !all.contains(&None));
        let is_left_out = |symbol: SymbolId, sort: Sort| {
            let mut places = heads.iter().filter(|it| !it.1.contains(&Some(symbol)));
            foreign.contains(&symbol)
                || places.any(|((root, at), _)| self.profiles[root].sorts[*at] == sort)
        };
        let is_passed = |rule: &Rule, arg: TermId| {
            terms.args(arg).len() == 1 && terms.args(arg) == terms.args(rule.right())
        };
        let args = || {
            rules.iter().flat_map(|rule| {
                terms
                    .args(rule.left())
                    .iter()
                    .filter_map(move |&arg| Some((terms.symbol(arg)?, is_passed(rule, arg))))
            })
        };
        let (matched, passed) = (
            BTreeSet::from_iter(args().map(|it| it.0)),
            BTreeSet::from_iter(args().filter(|it| it.1).map(|it| it.0)),
        );
        let unary = || {
            self.profiles
                .iter()
                .filter(|(symbol, it)| it.is_built && it.arity() == 1 && !plain.contains(symbol))
        };
        let exceptions = BTreeSet::from_iter(
            unary()
                .filter(|&(it, own)| {
                    passed.contains(it) || !matched.contains(it) || is_left_out(*it, own.result())
                })
                .map(|it| it.1.sorts[0]),
        );
        self.raising =
            unary().filter(|it| exceptions.contains(&it.1.sorts[0])).map(|it| *it.0).collect();
        while let Some(stored) = self.spread((rules, roots), terms, budget)? {
            self.raising.remove(&stored);
            self.profiles
                .values_mut()
                .for_each(|it| it.raised.iter_mut().for_each(BTreeSet::clear));
        }
        for (&symbol, profile) in self
            .profiles
            .iter()
            .filter(|(symbol, it)| it.is_built && !self.raising.contains(symbol))
        {
            self.constructors.entry(profile.result()).or_default().push(symbol);
        }
        Ok(())
    }

    /// Follows the exceptions to all their places, unless one comes where only a value may.
    fn spread(
        &mut self,
        (rules, roots): (&[Rule], &[TermId]),
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<SymbolId>, Limit> {
        let (defined, mut count) = (BTreeSet::from_iter(rules.iter().map(Rule::root)), None);
        let size = |it: &Self| {
            it.profiles.values().flat_map(|it| &it.raised).map(BTreeSet::len).sum::<usize>()
        };
        while count.replace(size(self)) != Some(size(self)) {
            for (left, right) in rules
                .iter()
                .rev()
                .map(|it| (Some(*it), it.right()))
                .chain(roots.iter().map(|&it| (None, it)))
            {
                let raised = |sorts: &Self, term: TermId| match terms.symbol(term) {
                    Some(root) if sorts.raising.contains(&root) => BTreeSet::from([root]),
                    Some(root) => sorts
                        .profiles
                        .get(&root)
                        .map_or(BTreeSet::new(), |it| it.raised[it.arity()].clone()),
                    None => left
                        .and_then(|it| {
                            Some(
                                sorts.profiles[&it.root()].raised
                                    [terms.args(it.left()).iter().position(|&arg| arg == term)?]
                                .clone(),
                            )
                        })
                        .unwrap_or_default(),
                };
                for part in terms.subterms(right) {
                    budget.tick()?;
                    for (at, &arg) in terms.args(part).iter().enumerate() {
                        let own = raised(self, arg);
                        match terms.symbol(part).filter(|root| defined.contains(root)) {
                            Some(root) => self.profiles[&root].raised[at].extend(own),
                            None if own.is_empty() => {}
                            None => return Ok(own.first().copied()),
                        }
                    }
                }
                let own = raised(self, right);
                left.into_iter().for_each(|rule| {
                    self.profiles[&rule.root()]
                        .raised
                        .last_mut()
                        .into_iter()
                        .for_each(|it| it.extend(&own))
                });
            }
        }
        Ok(None)
    }

    /// Whether some of these left sides of one symbol fits each of its calls.
    pub(super) fn are_complete(
        &self,
        symbol: SymbolId,
        lefts: &[TermId],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (profile, none) = (&self.profiles[&symbol], BTreeSet::new());
        let rows = Vec::from_iter(
            lefts.iter().map(|&left| Vec::from_iter(terms.args(left).iter().map(|&it| Some(it)))),
        );
        let mut pending = vec![(
            Vec::from_iter(profile.sorts.iter().zip(&profile.raised).take(profile.arity())),
            rows,
        )];
        while let Some((mut places, mut rows)) = pending.pop() {
            budget.spend(1 + rows.len())?;
            if rows.is_empty() {
                return Ok(false);
            }
            let Some((&sort, raised)) = places.pop() else { continue };
            let firsts = Vec::from_iter(
                rows.iter_mut()
                    .map(|row| row.pop().flatten().filter(|&it| terms.symbol(it).is_some())),
            );
            if firsts.iter().all(Option::is_none) {
                pending.push((places, rows));
                continue;
            }
            for constructor in self.constructors(sort).iter().chain(raised) {
                let own = &self.profiles[constructor];
                let below = |(row, first): (&Vec<_>, &Option<TermId>)| match *first {
                    None => Some([&row[..], &vec![None; own.arity()]].concat()),
                    Some(it) => (terms.symbol(it) == Some(*constructor)).then(|| {
                        row.iter()
                            .copied()
                            .chain(terms.args(it).iter().map(|&it| Some(it)))
                            .collect()
                    }),
                };
                let more = own.sorts[..own.arity()].iter().map(|sort| (sort, &none));
                pending.push((
                    places.iter().copied().chain(more).collect(),
                    rows.iter().zip(&firsts).filter_map(below).collect(),
                ));
            }
        }
        Ok(true)
    }
}
