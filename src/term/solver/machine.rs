//! Runs goals on a stack of its own, so that conditions may nest as deeply as terms do.
//!
//! A goal makes small moves. When it needs an answer that another has yet to find, that one runs
//! until it has one more, and can be resumed for the next. A goal that has other things to try
//! keeps back some fuel, so that an endless first rule does not hide the second.

use rustc_hash::FxHashMap;

use super::closure::{Closure, Meeting};
use super::effort::{Effort, Level};
use super::instances::Instances;
use super::shared::{Flow, Shared};
use super::steps::Place;
use super::table::{Goal, GoalId, Wait};
use crate::id::IdVec;
use crate::term::{Direction, TermId};
use crate::{Budget, Limit};

/// The fuel that each position of the term in question adds.
const FUEL_PER_POSITION: usize = 32;
/// How many goals count as one item against the size limit.
const GOALS_PER_ITEM: usize = 4;

/// How many answers are asked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Want {
    One,
    All,
}

/// A goal under way.
enum Task {
    Reducible(TermId, Place),
    Root(TermId, Direction, Place),
    Steps(TermId, Direction, Place),
    Values(TermId, Place),
    Instances(Box<Instances>),
    Closure(Box<Closure>),
    Meeting([TermId; 2], bool, Meeting),
}

impl Task {
    fn new(goal: Goal) -> Self {
        match goal {
            Goal::Reducible(term) => Self::Reducible(term, Place::default()),
            Goal::Root(term, direction) => Self::Root(term, direction, Place::default()),
            Goal::Steps(term, direction) => Self::Steps(term, direction, Place::default()),
            Goal::Values(term) => Self::Values(term, Place::default()),
            Goal::Instances { rule, term, direction, wanted } => {
                Self::Instances(Box::new(Instances::new(rule, term, direction, wanted)))
            }
            Goal::Closure { term, aim, both_ways } => {
                Self::Closure(Box::new(Closure::new(term, aim, both_ways)))
            }
            Goal::Meeting { sides, both_ways } => {
                Self::Meeting(sides, both_ways, Meeting::default())
            }
        }
    }

    fn advance(&mut self, shared: &mut Shared) -> Result<Flow, Wait> {
        match self {
            Self::Reducible(term, place) => place.reducible(*term, shared),
            Self::Root(term, direction, place) => place.root(*term, *direction, shared),
            Self::Steps(term, direction, place) => place.steps(*term, *direction, shared),
            Self::Values(term, place) => place.values(*term, shared),
            Self::Instances(instances) => instances.advance(shared),
            Self::Closure(closure) => closure.advance(shared),
            Self::Meeting(sides, both_ways, meeting) => meeting.advance(*sides, *both_ways, shared),
        }
    }

    fn keeps_fuel_back(&self) -> bool {
        matches!(self, Self::Root(..) | Self::Closure(_) | Self::Meeting(..))
    }
}

#[derive(Clone, Copy)]
struct Frame {
    goal: GoalId,
    /// How many answers the goal had when it was resumed.
    had: usize,
    /// The number of moves at which its fuel is gone.
    until: usize,
    /// How many goals lower on the stack have kept fuel back.
    keepers: usize,
    /// The fuel that it had when it was resumed.
    fuel: usize,
    /// How many moves had been made without fuel by then.
    dry_moves: usize,
}

pub(super) struct Machine {
    pub shared: Shared,
    tasks: IdVec<GoalId, Option<Task>>,
    stack: Vec<Frame>,
    dry_moves: usize,
    largest_side: usize,
    /// The tries that were in vain, with whether a cap was to blame.
    in_vain: FxHashMap<(GoalId, Want, Level), bool>,
    /// Whether `Effort::Patient` is still tried. It is not once such a try has run out of fuel.
    is_patient: bool,
}

impl Machine {
    pub(super) fn new(shared: Shared) -> Self {
        let sides = shared.trs.rules().flat_map(|(_, rule)| rule.sides(&shared.terms));
        Self {
            largest_side: sides.map(|side| shared.terms.size(side)).max().unwrap_or(0),
            shared,
            tasks: IdVec::default(),
            stack: Vec::new(),
            dry_moves: 0,
            in_vain: FxHashMap::default(),
            is_patient: true,
        }
    }

    /// Works on a goal about terms of this size, until it has what is wanted or the effort is spent.
    pub(super) fn solve(
        &mut self,
        goal: GoalId,
        size: usize,
        (want, effort): (Want, Effort),
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for &level in effort.levels() {
            if self.has(goal, want) || effort == Effort::Patient && !self.is_patient {
                break;
            }
            let is_capped = match self.in_vain.get(&(goal, want, level)) {
                Some(&is_capped) => is_capped,
                None => {
                    let ran_dry = self.try_level(goal, size, want, level, budget)?;
                    self.is_patient &= !(ran_dry && effort == Effort::Patient);
                    if !self.has(goal, want) {
                        self.in_vain.insert((goal, want, level), self.shared.is_capped);
                    }
                    self.shared.is_capped
                }
            };
            if !is_capped {
                break;
            }
        }
        Ok(())
    }

    fn has(&self, goal: GoalId, want: Want) -> bool {
        let table = &self.shared.table;
        table.is_complete(goal) || want == Want::One && !table.answers(goal).is_empty()
    }

    /// Begins the goals that have gaps again for as long as that teaches them more. Says whether
    /// some goal ran out of fuel.
    fn try_level(
        &mut self,
        goal: GoalId,
        size: usize,
        want: Want,
        level: Level,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let shared = &mut self.shared;
        shared.most_size = size.saturating_mul(2).saturating_add(self.largest_side);
        shared.most_size = shared.most_size.saturating_add(level.growth);
        (shared.level, shared.is_capped) = (level, false);
        let fuel = level.fuel + FUEL_PER_POSITION * size.min(shared.terms.len());
        let until = shared.moves + fuel.min(budget.most_items());
        let dry_before = self.dry_moves;
        loop {
            for open in self.shared.table.reopen() {
                self.tasks[open] = None;
            }
            while !self.has(goal, want)
                && let had = self.shared.table.answers(goal).len()
                && self.shared.table.answer(goal, had, 0).is_err()
            {
                self.push(goal, until, 0);
                let result = self.run(budget);
                self.stack.drain(..).for_each(|frame| self.shared.table.suspend(frame.goal));
                result?;
            }
            let ran_dry = self.dry_moves > dry_before;
            if !self.shared.table.conclude() || self.has(goal, want) {
                return Ok(ran_dry);
            } else if ran_dry || self.shared.moves >= until {
                self.shared.is_capped = true;
                return Ok(true);
            }
        }
    }

    fn push(&mut self, goal: GoalId, until: usize, keepers: usize) {
        let (had, dry_moves) = (self.shared.table.answers(goal).len(), self.dry_moves);
        let fuel = until.saturating_sub(self.shared.moves);
        self.shared.table.resume(goal);
        self.stack.push(Frame { goal, had, until, keepers, fuel, dry_moves });
    }

    /// Makes moves until the stack is empty.
    fn run(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let work = |shared: &Shared| shared.moves + shared.terms.len();
        let mut paid = work(&self.shared);
        while let Some(&Frame { goal, had, until, keepers, fuel, dry_moves }) = self.stack.last() {
            let shared = &mut self.shared;
            budget.spend(1 + work(shared) - std::mem::replace(&mut paid, work(shared)))?;
            budget.hold(shared.table.len() / GOALS_PER_ITEM)?;
            (shared.goal, shared.fuel) = (goal, until.saturating_sub(shared.moves));
            // A move without fuel takes nothing from what others have kept back.
            *if shared.fuel == 0 { &mut self.dry_moves } else { &mut shared.moves } += 1;
            let slot = self.tasks.entry(goal);
            let task = slot.get_or_insert_with(|| Task::new(shared.table.goal(goal)));
            match task.advance(shared) {
                Ok(Flow::Goes) if shared.table.answers(goal).len() == had => {}
                Ok(Flow::Goes) => {
                    shared.table.suspend(goal);
                    self.stack.pop();
                }
                Ok(Flow::Ends) => {
                    *slot = None;
                    shared.table.end(goal, (self.dry_moves > dry_moves).then_some(fuel));
                    self.stack.pop();
                }
                Err(Wait(goal)) => {
                    // A quarter, a ninth, a sixteenth and so on leave half, however deep it goes.
                    let keeps = usize::from(task.keeps_fuel_back());
                    let kept = keeps * shared.fuel / (keepers + 2).pow(2);
                    self.push(goal, until - kept, keepers + keeps);
                }
            }
        }
        Ok(())
    }
}
