//! A critical pair as data, and the packed table that keeps the resolved ones for `why`.

use crate::completion::ids::{Delta, PairId, State};
use crate::completion::trail::{Trailed, Travel};
use crate::id::{Id, id};
use crate::term::{ConditionId, RuleId};

/// What the resolution of a pair builds. Only the right side closes the square. After the others,
/// the match is taken up again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PairRole {
    RightSide,
    /// The states in which this condition is evaluated.
    Condition(ConditionId),
    /// The state of all terms, for a free variable.
    AnyTerm,
}

id! {
    /// A place in the row of all bindings.
    BindingId
}

id! {
    /// A resolved pair that does not fit the short form.
    UnusualId
}

/// A rule, a substitution σ, and the transition that reads the root of lσ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub rule: RuleId,
    pub call: Delta,
    pub role: PairRole,
    first_binding: u32,
    bindings: u32,
}

/// A resolved pair, in half the room. The few that are unusual lie whole elsewhere.
#[derive(Clone, Copy)]
struct Solved {
    /// The rule in the high bits, and the number of bindings in the low `COUNT_BITS`.
    shape: u32,
    call: Delta,
    first_binding: u32,
}

const COUNT_BITS: u32 = 8;
/// The shape of an unusual pair, whose place among those is then `first_binding`.
const UNUSUAL: u32 = u32::MAX;

/// The resolved pairs, and the substitutions of all pairs. It only ever grows.
#[derive(Clone, Default)]
pub(crate) struct Archive {
    solved: Trailed<PairId, Solved>,
    unusual: Trailed<UnusualId, Pair>,
    bindings: Trailed<BindingId, State>,
}

impl Archive {
    #[inline]
    pub(super) fn push(&mut self, pair: Pair) -> PairId {
        let Pair { rule, call, role, first_binding, bindings } = pair;
        let shape = (rule.index() as u64) << COUNT_BITS | u64::from(bindings);
        let is_usual =
            role == PairRole::RightSide && bindings < 1 << COUNT_BITS && shape < UNUSUAL.into();
        let (shape, first_binding) = match is_usual {
            true => (shape as u32, first_binding),
            false => (UNUSUAL, self.unusual.push(pair).index() as u32),
        };
        self.solved.push(Solved { shape, call, first_binding })
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.solved.len()
    }

    #[inline]
    pub(super) fn get(&self, id: PairId) -> Pair {
        let Solved { shape, call, first_binding } = self.solved[id];
        if shape == UNUSUAL {
            return self.unusual[UnusualId::new(first_binding as usize)];
        }
        let (rule, bindings) =
            (RuleId::new(shape as usize >> COUNT_BITS), shape % (1 << COUNT_BITS));
        Pair { rule, call, role: PairRole::RightSide, first_binding, bindings }
    }

    /// The number of a pair that is being resolved. One that was cut short keeps the number that
    /// its first transitions bear.
    #[inline]
    pub(super) fn number(&mut self, pair: Pair) -> PairId {
        let last = self.solved.ids().next_back().filter(|&last| self.get(last) == pair);
        last.unwrap_or_else(|| self.push(pair))
    }

    /// Stores σ, and gives the pair that refers to it.
    #[inline]
    pub(super) fn new_pair(
        &mut self,
        rule: RuleId,
        role: PairRole,
        call: Delta,
        sigma: &[State],
    ) -> Pair {
        let first_binding = self.bindings.len() as u32;
        sigma.iter().for_each(|&state| _ = self.bindings.push(state));
        Pair { rule, call, role, first_binding, bindings: sigma.len() as u32 }
    }

    #[inline]
    pub(super) fn bindings(&self, pair: Pair) -> &[State] {
        &self.bindings.as_slice()[pair.first_binding as usize..][..pair.bindings as usize]
    }

    pub(crate) fn travel(&mut self, travel: Travel) {
        self.solved.travel(travel);
        self.unusual.travel(travel);
        self.bindings.travel(travel);
    }
}
