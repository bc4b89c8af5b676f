//! What all goals share, and each uses while it makes a move: the terms, the table, and the caps.

use smallvec::SmallVec;

use super::effort::Level;
use super::smallest::Smallest;
use super::table::{Answer, Goal, GoalId, Table, Wait};
use super::trail::{Trail, Trails};
use crate::id::{Id, IdVec};
use crate::term::{Strategy, TermId, Terms, Trs};

/// How many positions are compared in the look for a clash.
const CLASH_POSITIONS: usize = 32;

/// Whether a goal has another move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Goes,
    Ends,
}

/// Whether some terms are all normal forms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Normality {
    Normal,
    Reducible,
    /// The matter depends on this goal, which has no answer and is not complete.
    Doubtful(GoalId),
}

pub(super) struct Shared {
    pub terms: Terms,
    pub trs: Trs,
    pub strategy: Strategy,
    pub table: Table,
    pub trails: Trails,
    pub smallest: Smallest,
    /// The goal that is making its move.
    pub goal: GoalId,
    /// The work so far, which fuel is measured in.
    pub moves: usize,
    pub level: Level,
    /// The size of the largest term from which steps are taken in this try.
    pub most_size: usize,
    /// The moves that are left to the goal.
    pub fuel: usize,
    /// Whether a cap has cut some goal short, so that a higher level may do better.
    pub is_capped: bool,
    is_data: IdVec<TermId, bool>,
}

impl Shared {
    pub(super) fn new(mut terms: Terms, trs: Trs, strategy: Strategy) -> Self {
        Self {
            smallest: Smallest::new(&trs, &mut terms),
            terms,
            trs,
            strategy,
            table: Table::default(),
            trails: Trails::default(),
            goal: GoalId::new(0),
            moves: 0,
            level: Level::default(),
            most_size: 0,
            fuel: 0,
            is_capped: false,
            is_data: IdVec::default(),
        }
    }

    /// An answer of another goal, whose other answers this one can do without.
    pub(super) fn peek(&mut self, goal: Goal, number: usize) -> Result<Option<Answer>, Wait> {
        let id = self.table.id(goal);
        self.table.answer(id, number, self.fuel)
    }

    /// An answer of another goal, of which this one needs all.
    pub(super) fn read(&mut self, goal: Goal, number: usize) -> Result<Option<Answer>, Wait> {
        let id = self.table.id(goal);
        let answer = self.table.answer(id, number, self.fuel)?;
        if answer.is_none() {
            self.table.lean(self.goal, id);
        }
        Ok(answer)
    }

    pub(super) fn is_complete(&mut self, goal: Goal) -> bool {
        let id = self.table.id(goal);
        self.table.is_complete(id)
    }

    pub(super) fn give(&mut self, term: TermId, trail: Trail) -> Flow {
        self.table.add(self.goal, Answer { term, trail });
        Flow::Goes
    }

    /// Gives the one answer that the goal can have.
    pub(super) fn give_only(&mut self, term: TermId, trail: Trail) -> Flow {
        self.give(term, trail);
        self.table.close_gap(self.goal);
        Flow::Ends
    }

    /// Notes that the goal leaves something out because of a cap.
    pub(super) fn cap(&mut self) {
        self.is_capped = true;
        self.table.cut(self.goal);
    }

    /// Notes that the goal leaves something out which needs `other` to have no answer.
    pub(super) fn doubt(&mut self, other: GoalId) {
        self.table.lean(self.goal, other);
        self.table.cut(self.goal);
    }

    /// Whether the caps allow steps from this term.
    pub(super) fn has_room(&self, term: TermId) -> bool {
        self.fuel > 0 && self.terms.size(term) <= self.most_size
    }

    pub(super) fn args(&self, term: TermId) -> SmallVec<[TermId; 4]> {
        self.terms.args(term).into()
    }

    pub(super) fn normality(&mut self, among: &[TermId]) -> Result<Normality, Wait> {
        let mut normality = Normality::Normal;
        for &term in among {
            if !self.is_data(term) {
                let id = self.table.id(Goal::Reducible(term));
                if self.table.answer(id, 0, self.fuel)?.is_some() {
                    return Ok(Normality::Reducible);
                } else if !self.table.is_complete(id) {
                    normality = Normality::Doubtful(id);
                }
            }
        }
        Ok(normality)
    }

    /// Whether the term has no defined symbol.
    pub(super) fn is_data(&mut self, term: TermId) -> bool {
        // Arguments are older than their terms.
        while self.is_data.len() <= term.index() {
            let next = self.is_data.next_id();
            let is_defined = self.terms.symbol(next).is_some_and(|root| self.trs.defines(root));
            let is_data = !is_defined && self.terms.args(next).iter().all(|&arg| self.is_data[arg]);
            self.is_data.push(is_data);
        }
        self.is_data[term]
    }

    /// Whether constructors, which no step changes, keep every reduct of `term` from matching
    /// `other`, or a reduct of it if that `moves` too.
    pub(super) fn clashes(&self, term: TermId, other: TermId, moves: bool) -> bool {
        let mut pending = SmallVec::<[_; 8]>::from_elem((term, other), 1);
        for _ in 0..CLASH_POSITIONS {
            let Some((term, other)) = pending.pop() else { break };
            if let (Some(f), Some(g)) = (self.terms.symbol(term), self.terms.symbol(other))
                && !(term == other || self.trs.defines(f) || moves && self.trs.defines(g))
            {
                if f != g {
                    return true;
                }
                let [args, others] = [term, other].map(|it| self.terms.args(it).iter().copied());
                pending.extend(args.zip(others));
            }
        }
        false
    }
}
