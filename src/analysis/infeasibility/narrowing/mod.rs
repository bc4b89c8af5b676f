//! The search for a solution of a query: lazy conditional narrowing.
//!
//! With `le(s(X),o) -> false`, the query `le(Y,Z) -> false` gives way to `Y ->* s(X)` and
//! `Z ->* o`, which bind `Y` and `Z`. The search is depth first, up to a bound on the cost of the
//! moves that it then raises. So no rule that loops can hide a solution, and cheap ones come first.

mod choice;
mod goals;
mod heap;
mod program;
mod reading;
#[cfg(test)]
mod tests;

pub(super) use self::choice::Manner;
use self::choice::{Chooser, Offer, Scene};
use self::goals::{Goals, Mark};
use self::heap::Heap;
use self::program::Program;
use crate::analysis::search::race::{Search, Turn};
use crate::kernel::Witness;
use crate::term::{Condition, Terms, Trs};
use crate::{Budget, Limit};

/// A branch is cut once it holds so many nodes, goals and moves.
const ROOM: usize = 1 << 22;
/// Until a pass takes this much work, the bound rises as little as it can.
const SMALL_PASS: u64 = 2_000;
/// The work of a hasty pass, for each unit of its bound.
const HASTE: u64 = 64;

pub(super) struct Narrowing<'a> {
    trs: &'a Trs,
    query: &'a [Condition],
    manner: Manner,
    machine: Option<Machine<'a>>,
}

/// A goal that has moves left to try.
struct Fork {
    before: Mark,
    place: usize,
    /// Where its moves begin in `offers`.
    first_offer: usize,
    cost: u64,
}

struct Machine<'a> {
    program: Program<'a>,
    goals: Goals,
    start: Mark,
    chooser: Chooser,
    forks: Vec<Fork>,
    offers: Vec<Offer>,
    /// The total cost of the moves on this branch.
    cost: u64,
    bound: Bound,
}

/// The most that a branch may cost in this pass.
#[derive(Default)]
struct Bound {
    most: u64,
    /// The least cost of a branch that the bound has cut in this pass.
    least_cut: Option<u64>,
    /// The least amount by which `most` was to grow when it was last raised.
    rise: u64,
    work: u64,
    work_before: u64,
    /// Whether it doubles as soon as it is in the way. A long computation that has few dead ends
    /// is then not held up by all the ways to do its first part.
    is_hasty: bool,
}

impl Bound {
    fn allows(&mut self, cost: u64) -> bool {
        if cost > self.most {
            self.least_cut = Some(self.least_cut.map_or(cost, |least| least.min(cost)));
        }
        cost <= self.most
    }

    /// Whether to leave this pass unfinished.
    fn is_in_the_way(&self) -> bool {
        self.is_hasty && self.least_cut.is_some() && self.work / HASTE > self.most
    }

    /// Begins a pass that takes about twice the work of the last, unless that cut nothing.
    fn raise(&mut self) -> bool {
        let Some(least) = self.least_cut.take() else { return false };
        let is_slow = self.work > SMALL_PASS && self.work < 2 * self.work_before;
        self.rise = match (self.is_hasty, is_slow) {
            (true, _) => self.most,
            (false, true) => self.rise + self.rise / 2 + 1,
            (false, false) => self.rise / 2,
        };
        self.most = least.max(self.most.saturating_add(self.rise));
        self.work_before = std::mem::take(&mut self.work);
        true
    }
}

impl<'a> Narrowing<'a> {
    pub(super) fn new(trs: &'a Trs, query: &'a [Condition], manner: Manner) -> Self {
        Self { trs, query, manner, machine: None }
    }

    fn machine(&self, terms: &mut Terms, budget: &mut Budget) -> Result<Machine<'a>, Limit> {
        let mut heap = Heap::default();
        let program = Program::new(self.trs, self.query, &mut heap, terms, budget)?;
        let goals = Goals::new(heap, &program.query, self.manner == Manner::Guessing);
        let (chooser, forks, offers) = Default::default();
        let bound = Bound { is_hasty: self.manner == Manner::Eager, ..Bound::default() };
        Ok(Machine { program, start: goals.mark(), goals, chooser, forks, offers, cost: 0, bound })
    }
}

impl Search<Witness> for Narrowing<'_> {
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<Witness>, Limit> {
        let machine = match &mut self.machine {
            Some(machine) => machine,
            None => self.machine.insert(self.machine(terms, budget)?),
        };
        loop {
            let Machine { program, goals, chooser, forks, offers, cost, .. } = machine;
            let (scene, first_offer) =
                (Scene { goals, program, manner: self.manner }, offers.len());
            let Some(place) = chooser.choose(scene, offers) else {
                return Ok(Turn::Found(reading::witness(goals, program, terms, budget)?));
            };
            forks.push(Fork { before: goals.mark(), place, first_offer, cost: *cost });
            if !machine.advance() {
                return Ok(Turn::GivesUp);
            }
            // The machine is at rest here, so the next turn can go on from it.
            let work = 1 + std::mem::take(&mut machine.chooser.work) / 8;
            machine.bound.work += work as u64;
            budget.spend(work)?;
        }
    }
}

impl Machine<'_> {
    /// Makes the next move that is yet to be tried, or begins a new pass, if there is any use.
    fn advance(&mut self) -> bool {
        if self.bound.is_in_the_way() {
            self.forks.clear();
            self.offers.clear();
        }
        while let Some(&Fork { before, place, first_offer, cost }) = self.forks.last() {
            self.goals.go_back(before);
            let size = self.goals.heap.len() + self.goals.all.len() + self.offers.len();
            let offer = (self.offers.len() > first_offer).then(|| self.offers.pop()).flatten();
            if self.offers.len() == first_offer {
                self.forks.pop();
            }
            if let Some((by, price)) = offer
                && size < ROOM
                && self.bound.allows(cost + price)
            {
                let nodes = self.goals.heap.len();
                self.goals.make(by, place, &self.program);
                self.chooser.work += 4 + self.goals.heap.len() - nodes;
                self.cost = cost + price;
                return true;
            }
        }
        self.goals.go_back(self.start);
        self.cost = 0;
        self.bound.raise()
    }
}
