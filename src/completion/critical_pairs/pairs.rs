//! The critical pairs, open and resolved, and the resolution of one (Definition 3.9).
//!
//! To resolve (`f(X) -> g(X)`, X ↦ v, q) is to normalise `g(v)` into a state q', and to close the
//! square with an R-transition from q' to q. The supplementary transitions go on the agenda.

use std::collections::VecDeque;

use crate::Limit;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, PairId, State};
use crate::completion::normalisation::{Normaliser, Part};
use crate::completion::product::Product;
use crate::completion::rules::Program;
use crate::completion::trail::{Trailed, Travel};
use crate::completion::work::Work;
use crate::id::{Id, id};
use crate::term::{ConditionId, RuleId};

/// What the resolution of a pair builds. Only the right side closes the square. After the others,
/// the match is taken up again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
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
    pub goal: Goal,
    first_binding: u32,
    bindings: u32,
}

/// A resolved pair, in half the room. The few that are unusual lie whole elsewhere.
#[derive(Clone, Copy)]
struct Solved {
    /// The rule, above the number of bindings.
    shape: u32,
    call: Delta,
    first_binding: u32,
}

const COUNT_BITS: u32 = 8;
/// The shape of an unusual pair, whose place among those is then `first_binding`.
const UNUSUAL: u32 = u32::MAX;

/// What only ever grows.
#[derive(Clone, Default)]
pub(crate) struct Archive {
    solved: Trailed<PairId, Solved>,
    unusual: Trailed<UnusualId, Pair>,
    bindings: Trailed<BindingId, State>,
}

impl Archive {
    #[inline]
    fn push(&mut self, pair: Pair) -> PairId {
        let Pair { rule, call, goal, first_binding, bindings } = pair;
        let shape = (rule.index() as u64) << COUNT_BITS | u64::from(bindings);
        let is_usual =
            goal == Goal::RightSide && bindings < 1 << COUNT_BITS && shape < UNUSUAL.into();
        let (shape, first_binding) = match is_usual {
            true => (shape as u32, first_binding),
            false => (UNUSUAL, self.unusual.push(pair).index() as u32),
        };
        self.solved.push(Solved { shape, call, first_binding })
    }

    pub(crate) fn travel(&mut self, travel: Travel) {
        self.solved.travel(travel);
        self.unusual.travel(travel);
        self.bindings.travel(travel);
    }
}

/// A pair is open until its R-transition is added. It has a number from when its resolution begins.
#[derive(Clone, Default)]
pub(crate) struct Pairs {
    /// Each with the state for rσ, if that needs no new transition.
    open: VecDeque<(Pair, Option<State>)>,
    archive: Archive,
}

impl Pairs {
    #[inline]
    pub(crate) fn open_count(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn open(&self) -> impl Iterator<Item = Pair> {
        self.open.iter().map(|&(pair, _)| pair)
    }

    #[inline]
    pub(crate) fn solved_count(&self) -> usize {
        self.archive.solved.len()
    }

    #[inline]
    pub(crate) fn solved(&self, id: PairId) -> Pair {
        let Solved { shape, call, first_binding } = self.archive.solved[id];
        if shape == UNUSUAL {
            return self.archive.unusual[UnusualId::new(first_binding as usize)];
        }
        let (rule, bindings) =
            (RuleId::new(shape as usize >> COUNT_BITS), shape % (1 << COUNT_BITS));
        Pair { rule, call, goal: Goal::RightSide, first_binding, bindings }
    }

    /// σ, by slot.
    #[inline]
    pub(crate) fn bindings(&self, pair: Pair) -> &[State] {
        &self.archive.bindings.as_slice()[pair.first_binding as usize..][..pair.bindings as usize]
    }

    /// Exchanges what grows with the product, so that the rest can be copied.
    pub(crate) fn swap_archive(&mut self, archive: &mut Archive) {
        std::mem::swap(&mut self.archive, archive);
    }

    /// Resolves the open pair at `index`.
    pub(crate) fn resolve(
        &mut self,
        index: usize,
        program: &Program,
        product: &mut Product,
        agenda: &mut Agenda,
        normaliser: &mut Normaliser,
        work: &mut Work,
    ) -> Result<(), Limit> {
        product.pace(self.open.len(), work.budget)?;
        let (pair, known) = self.open[index];
        // A pair that was cut short keeps its number, which its first transitions bear.
        let last = self.archive.solved.ids().next_back().filter(|&last| self.solved(last) == pair);
        let id = last.unwrap_or_else(|| self.archive.push(pair));
        match (pair.goal, known) {
            (Goal::RightSide, Some(state)) => {
                product.add_rewrite(product.find(state), product.target(pair.call), id, agenda);
            }
            (Goal::RightSide, None) => {
                let right = Part::right_side(pair.rule, &program.rules[pair.rule]);
                let result =
                    normaliser.normalise(product, agenda, right, self.bindings(pair), id, work)?;
                product.add_rewrite(result, product.target(pair.call), id, agenda);
            }
            (Goal::Condition(condition), _) => {
                for part in Part::subjects(pair.rule, &program.rules[pair.rule], condition) {
                    normaliser.normalise(product, agenda, part, self.bindings(pair), id, work)?;
                }
                agenda.queue_call(pair.call);
            }
            (Goal::AnyTerm, _) => {
                normaliser.add_universe(product, agenda, id, work)?;
                agenda.queue_call(pair.call);
            }
        }
        match index {
            0 => self.open.pop_front(),
            _ => self.open.remove(index),
        };
        Ok(())
    }

    /// Takes up a resolved pair of a snapshot.
    pub(crate) fn restore(
        &mut self,
        (rule, goal): (RuleId, Goal),
        call: Delta,
        bindings: &[State],
    ) {
        let pair = self.new_pair(rule, goal, call, bindings);
        self.archive.push(pair);
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        (rule, goal): (RuleId, Goal),
        call: Delta,
        bindings: &[State],
        known: Option<State>,
    ) {
        let pair = self.new_pair(rule, goal, call, bindings);
        self.open.push_back((pair, known));
    }

    /// Keeps only these of the open pairs.
    pub(super) fn narrow_to(&mut self, open: VecDeque<(Pair, Option<State>)>) {
        self.open = open;
    }

    fn new_pair(&mut self, rule: RuleId, goal: Goal, call: Delta, bindings: &[State]) -> Pair {
        let first_binding = self.archive.bindings.len() as u32;
        bindings.iter().for_each(|&state| _ = self.archive.bindings.push(state));
        Pair { rule, call, goal, first_binding, bindings: bindings.len() as u32 }
    }
}
