//! The normal-form automaton A_IRR (Theorem 2.31), computed on demand.
//!
//! A state other than p_red is the set of proper subterms of left sides that its terms are
//! instances of, with every variable read as a wildcard. With the one rule `f(s(X)) -> X`, `o` has
//! the empty set, `s(o)` has {`s(_)`}, and `f` over that is p_red.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::completion::rules::{LeftSides, Meaning, Subpattern};
use crate::id::{Id, IdVec, id};
use crate::term::{RuleId, SymbolId};
use crate::{Budget, Limit};

/// A symbol and three states make a key of 64 bits, which covers nearly every transition.
const STATE_BITS: usize = 14;
const SYMBOL_BITS: usize = 64 - 3 * STATE_BITS;
/// A member of a set takes four bytes, and a stored transition about 32 times as much.
const MEMBERS_PER_TRANSITION: usize = 32;

id! {
    /// A state p of A_IRR.
    pub(crate) IrrState
}

id! {
    /// A transition of A_IRR.
    pub(super) IrrTransitionId
}

impl IrrState {
    /// p_red.
    pub(crate) fn reducible() -> Self {
        Self::new(0)
    }

    /// The normal forms that fit no subpattern.
    pub(crate) fn other() -> Self {
        Self::new(1)
    }
}

/// A transition of A_IRR: the state that a symbol over normal forms reaches.
#[derive(Clone)]
pub(crate) struct IrrTransition {
    pub p: IrrState,
    /// The rules that may apply. If p is not p_red, none of them is sure to.
    pub rules: Box<[RuleId]>,
}

#[derive(Clone)]
pub(crate) struct Irr {
    /// Sorted sets. State `n` has set `n - 1`, as p_red has none.
    sets: IndexSet<Box<[Subpattern]>, FxBuildHasher>,
    transitions: IdVec<IrrTransitionId, IrrTransition>,
    /// The known transitions whose left side fits in a word, and the others.
    narrow: FxHashMap<u64, IrrTransitionId>,
    wide: FxHashMap<(SymbolId, SmallVec<[IrrState; 4]>), IrrTransitionId>,
    /// A cache of packed left sides, by hash. The word `u64::MAX` marks an empty slot.
    recent: Box<[(u64, IrrTransitionId); 256]>,
    /// The sum of the sizes of `sets`, which counts towards the size limit.
    members: usize,
}

/// A left side as one word, if it fits.
#[inline(always)]
fn packed(symbol: SymbolId, args: &[IrrState]) -> Option<u64> {
    let fits = args.len() <= 3
        && args.iter().fold(0, |all, p| all | p.index()) < 1 << STATE_BITS
        && symbol.index() < (1 << SYMBOL_BITS) - 1;
    let pack = |word: u64, p: &IrrState| word << STATE_BITS | p.index() as u64;
    fits.then(|| args.iter().fold(0, pack) << SYMBOL_BITS | symbol.index() as u64)
}

impl Default for Irr {
    fn default() -> Self {
        Self {
            sets: IndexSet::from_iter([Box::default()]),
            transitions: vec![IrrTransition { p: IrrState::other(), rules: Box::default() }].into(),
            narrow: FxHashMap::default(),
            wide: FxHashMap::default(),
            recent: Box::new([(u64::MAX, IrrTransitionId::new(0)); 256]),
            members: 0,
        }
    }
}

impl Irr {
    /// The room that the states take, in transitions.
    pub(crate) fn size(&self) -> usize {
        self.members / MEMBERS_PER_TRANSITION
    }

    #[inline(always)]
    pub(super) fn transition(&self, id: IrrTransitionId) -> &IrrTransition {
        &self.transitions[id]
    }

    /// The subpatterns that the terms of `p` fit.
    pub(crate) fn set(&self, p: IrrState) -> &[Subpattern] {
        p.index().checked_sub(1).map_or(&[], |index| &self.sets[index])
    }

    pub(crate) fn fits(&self, p: IrrState, subpattern: Subpattern) -> bool {
        self.set(p).binary_search(&subpattern).is_ok()
    }

    /// The transition for `symbol(args)`, where no argument is p_red.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        sides: &LeftSides,
        symbol: SymbolId,
        args: &[IrrState],
        budget: &mut Budget,
    ) -> Result<IrrTransitionId, Limit> {
        let Some(word) = packed(symbol, args) else {
            return self.look_up(sides, symbol, args, budget);
        };
        let slot = (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        if self.recent[slot].0 != word {
            self.recent[slot] = (word, self.look_up(sides, symbol, args, budget)?);
        }
        Ok(self.recent[slot].1)
    }

    #[inline(never)]
    fn look_up(
        &mut self,
        sides: &LeftSides,
        symbol: SymbolId,
        args: &[IrrState],
        budget: &mut Budget,
    ) -> Result<IrrTransitionId, Limit> {
        if !sides.mentions(symbol) {
            return Ok(IrrTransitionId::new(0));
        }
        let word = packed(symbol, args).filter(|_| self.sets.len() < (1 << STATE_BITS) - 1);
        if let Some(&id) = word.and_then(|word| self.narrow.get(&word)) {
            return Ok(id);
        }
        let key = (symbol, args.into());
        if let Some(&id) = self.wide.get(&key) {
            return Ok(id);
        }
        let id = self.compute(sides, symbol, args, budget)?;
        match word {
            Some(word) => self.narrow.insert(word, id),
            None => self.wide.insert(key, id),
        };
        Ok(id)
    }

    #[cold]
    fn compute(
        &mut self,
        sides: &LeftSides,
        symbol: SymbolId,
        args: &[IrrState],
        budget: &mut Budget,
    ) -> Result<IrrTransitionId, Limit> {
        let demands =
            args.iter().enumerate().flat_map(|(at, &p)| self.set(p).iter().map(move |&s| (at, s)));
        let (mut set, mut rules, mut reducible) = (Vec::new(), Vec::new(), false);
        for shape in sides.candidates(symbol, demands) {
            budget.tick()?;
            if shape
                .args
                .iter()
                .zip(args)
                .all(|(demand, &p)| demand.is_none_or(|s| self.fits(p, s)))
            {
                match shape.meaning {
                    Meaning::Subpattern(subpattern) => set.push(subpattern),
                    Meaning::Rule { rule, is_sure } => {
                        rules.push(rule);
                        reducible |= is_sure;
                    }
                }
            }
        }
        rules.sort_unstable();
        let p = if reducible { IrrState::reducible() } else { self.intern(set) };
        Ok(self.transitions.push(IrrTransition { p, rules: rules.into() }))
    }

    fn intern(&mut self, mut set: Vec<Subpattern>) -> IrrState {
        set.sort_unstable();
        let size = set.len();
        let (index, new) = self.sets.insert_full(set.into());
        self.members += if new { size } else { 0 };
        IrrState::new(index + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Fixture, Rewriter, Strategy};

    #[test]
    fn it_agrees_with_rewriting_on_which_terms_are_reducible() {
        let mut fx = Fixture::default();
        let trs = fx.trs("f(s(X),o) -> X; f(f(X,Y),s(Z)) -> X; s(s(s(X))) -> X");
        let (sides, mut irr) = (LeftSides::new(&fx.terms, &trs), Irr::default());
        let (mut rewriter, budget) =
            (Rewriter::new(&trs, Strategy::Innermost), &mut Budget::default());
        let (mut rng, mut redexes) = (fastrand::Rng::with_seed(2), 0);
        let mut values = Vec::new();
        for turn in 0..500 {
            let arity = if turn == 0 { 0 } else { rng.usize(..3) };
            let symbol = fx.symbol(["o", "s", "f"][arity], arity);
            let (args, states): (Vec<_>, Vec<_>) =
                (0..arity).map(|_| values[rng.usize(..values.len())]).unzip();
            let term = fx.terms.apply(symbol, &args);
            let id = irr.step(&sides, symbol, &states, budget).unwrap();
            let p = irr.transition(id).p;
            assert_eq!(
                p != IrrState::reducible(),
                rewriter.is_normal(term, &fx.terms, budget).unwrap()
            );
            match p == IrrState::reducible() {
                true => redexes += 1,
                false => values.push((term, p)),
            }
        }
        assert!(redexes > 20 && values.len() > 20);
    }
}
