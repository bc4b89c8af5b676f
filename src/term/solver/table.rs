//! The goals met so far, their answers, and whether those are all.
//!
//! Every answer is sure, and is kept for good. A goal is *complete* once it is sure to have no
//! other. One that ends with a *gap* is not: it was cut short, or it took for all the answers of a
//! goal that was not complete. With `a -> b if a -> b` the steps of `a` lean on themselves in that
//! way. Goals that lean only on each other, and missed nothing, have reached their least fixpoint.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::trail::Trail;
use crate::id::{Id, IdVec, id};
use crate::term::{Direction, RuleId, TermId};

id! { pub(super) GoalId }

/// A set of terms to find, each with a trail from the goal's own term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    /// The term itself, if a rule applies anywhere in it.
    Reducible(TermId),
    /// What a rule makes of the term at its root, whatever the arguments are.
    Instances { rule: RuleId, term: TermId, direction: Direction, wanted: Option<TermId> },
    /// The same for all rules.
    Root(TermId, Direction),
    /// What one step of the strategy gives.
    Steps(TermId, Direction),
    /// The normal forms that call by value gives.
    Values(TermId),
    /// What any number of steps give, if it matches `aim`.
    Closure { term: TermId, aim: Option<TermId>, both_ways: bool },
    /// The second term, if the closures of the two meet.
    Meeting { sides: [TermId; 2], both_ways: bool },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    pub term: TermId,
    pub trail: Trail,
}

/// This goal must run before the question can be answered.
pub(super) struct Wait(pub GoalId);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    Running,
    /// The goal has ended with a gap. If it ran out of fuel, this is how much it had.
    Ended(Option<usize>),
    Complete,
}

#[derive(Default)]
struct Entry {
    answers: SmallVec<[Answer; 1]>,
    state: State,
}

/// Why a goal may lack answers: it was cut short, or it leans on goals that were not complete.
#[derive(Default)]
struct Gap {
    is_cut: bool,
    /// The goals that this one read to the end, each with how many answers it had then.
    leans: SmallVec<[(GoalId, usize); 1]>,
}

#[derive(Default)]
pub(super) struct Table {
    goals: IndexSet<Goal, FxBuildHasher>,
    entries: IdVec<GoalId, Entry>,
    /// The trails of all answers but the first of each goal, which most often is the only one.
    later: FxHashMap<(GoalId, TermId), Trail>,
    gaps: IndexMap<GoalId, Gap, FxBuildHasher>,
}

impl Table {
    pub(super) fn id(&mut self, goal: Goal) -> GoalId {
        let id = GoalId::new(self.goals.insert_full(goal).0);
        self.entries.entry(id);
        id
    }

    pub(super) fn goal(&self, id: GoalId) -> Goal {
        self.goals[id.index()]
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn answers(&self, id: GoalId) -> &[Answer] {
        &self.entries[id].answers
    }

    /// An answer by number. There is none if the goal has ended, or itself waits for the asker.
    /// A goal that ran out of fuel begins again for an asker that has far more.
    pub(super) fn answer(
        &self,
        id: GoalId,
        number: usize,
        fuel: usize,
    ) -> Result<Option<Answer>, Wait> {
        match (self.answers(id).get(number), self.entries[id].state) {
            (None, State::Idle) => Err(Wait(id)),
            (None, State::Ended(Some(had))) if fuel / 4 > had => Err(Wait(id)),
            (answer, _) => Ok(answer.copied()),
        }
    }

    pub(super) fn trail_to(&self, id: GoalId, term: TermId) -> Option<Trail> {
        let first = self.answers(id).first()?;
        if first.term == term { Some(first.trail) } else { self.later.get(&(id, term)).copied() }
    }

    pub(super) fn is_complete(&self, id: GoalId) -> bool {
        self.entries[id].state == State::Complete
    }

    pub(super) fn add(&mut self, id: GoalId, answer: Answer) {
        if self.trail_to(id, answer.term).is_none() {
            if !self.answers(id).is_empty() {
                self.later.insert((id, answer.term), answer.trail);
            }
            self.entries[id].answers.push(answer);
        }
    }

    /// Notes that `id` relies on `other` having no more answers than it has now.
    pub(super) fn lean(&mut self, id: GoalId, other: GoalId) {
        if !self.is_complete(other) {
            let count = self.answers(other).len();
            self.gaps.entry(id).or_default().leans.push((other, count));
        }
    }

    pub(super) fn cut(&mut self, id: GoalId) {
        self.gaps.entry(id).or_default().is_cut = true;
    }

    /// Notes that the goal can have no other answer, whatever it has passed over.
    pub(super) fn close_gap(&mut self, id: GoalId) {
        self.gaps.swap_remove(&id);
    }

    pub(super) fn resume(&mut self, id: GoalId) {
        if let State::Ended(_) = std::mem::replace(&mut self.entries[id].state, State::Running) {
            self.close_gap(id);
        }
    }

    pub(super) fn suspend(&mut self, id: GoalId) {
        self.entries[id].state = State::Idle;
    }

    pub(super) fn end(&mut self, id: GoalId, too_little: Option<usize>) {
        self.entries[id].state =
            if self.gaps.contains_key(&id) { State::Ended(too_little) } else { State::Complete };
    }

    /// Completes the goals that are at their fixpoint, while none is running. Says whether some
    /// other would now learn more if it began again.
    pub(super) fn conclude(&mut self) -> bool {
        let mut leaners: FxHashMap<GoalId, Vec<GoalId>> = FxHashMap::default();
        let mut pending = Vec::new();
        for (&id, gap) in &self.gaps {
            let missed = |&(other, count): &(GoalId, usize)| {
                self.answers(other).len() != count || self.entries[other].state == State::Idle
            };
            if gap.is_cut || self.entries[id].state == State::Idle || gap.leans.iter().any(missed) {
                pending.push(id);
            } else {
                gap.leans.iter().for_each(|&(other, _)| leaners.entry(other).or_default().push(id));
            }
        }
        let mut open = FxHashSet::default();
        while let Some(id) = pending.pop() {
            open.insert(id);
            pending.extend(leaners.remove(&id).unwrap_or_default());
        }
        self.gaps.retain(|id, _| {
            if !open.contains(id) {
                self.entries[*id].state = State::Complete;
            }
            open.contains(id)
        });
        let mut leans = self.gaps.values().flat_map(|gap| &gap.leans);
        leans.any(|&(other, count)| self.is_complete(other) || self.answers(other).len() != count)
    }

    /// The goals that have a gap. They keep their answers, and are to begin again.
    pub(super) fn reopen(&mut self) -> Vec<GoalId> {
        let open = Vec::from_iter(std::mem::take(&mut self.gaps).into_keys());
        open.iter().for_each(|&id| self.suspend(id));
        open
    }
}
