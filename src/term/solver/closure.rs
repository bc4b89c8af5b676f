//! The goals that take any number of steps: the reducts of a term, and a meeting of two terms.
//!
//! A closure gives the values first, so that in `fib(X) -> pair(Y,Z)` the variables stand for
//! numbers before they stand for sums. Then it follows the first redex, which is the outermost under
//! standard rewriting. Only then does it take every step, breadth first.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::shared::{Flow, Shared};
use super::table::{Answer, Goal, Wait};
use super::trail::Trail;
use crate::term::{Direction, TermId};

#[derive(Clone, Copy)]
enum Stage {
    Start,
    Values,
    FirstRedex,
    /// The steps of the visited term with this number.
    Sweep(usize, Direction),
}

pub(super) struct Closure {
    term: TermId,
    aim: Option<TermId>,
    both_ways: bool,
    stage: Stage,
    /// The next answer to read at this stage.
    answer: usize,
    visited: IndexMap<TermId, Trail, FxBuildHasher>,
}

impl Closure {
    pub(super) fn new(term: TermId, aim: Option<TermId>, both_ways: bool) -> Self {
        Self { term, aim, both_ways, stage: Stage::Start, answer: 0, visited: IndexMap::default() }
    }

    pub(super) fn advance(&mut self, shared: &mut Shared) -> Result<Flow, Wait> {
        match self.stage {
            Stage::Start if self.aim == Some(self.term) => {
                Ok(shared.give_only(self.term, Trail::default()))
            }
            Stage::Start if self.is_dead_end(self.term, shared) => Ok(Flow::Ends),
            Stage::Start => Ok(self.enter(Stage::Values)),
            Stage::Values => self.values(shared),
            Stage::FirstRedex => self.first_redex(shared),
            Stage::Sweep(number, direction) => self.sweep(number, direction, shared),
        }
    }

    fn values(&mut self, shared: &mut Shared) -> Result<Flow, Wait> {
        let values = Goal::Values(self.term);
        // Values are found from the inside out.
        let has_values = !shared.strategy.stops_at_redexes();
        if has_values && shared.has_room(self.term) && self.answer < shared.level.width {
            if let Some(value) = shared.peek(values, self.answer)? {
                self.answer += 1;
                return Ok(self.offer(value, shared));
            }
            // Call by value reaches a normal form only as a value.
            if shared.strategy.calls_by_value()
                && !self.both_ways
                && self.aim.is_some_and(|aim| shared.terms.is_ground(aim) && shared.is_data(aim))
                && shared.is_complete(values)
            {
                return Ok(Flow::Ends);
            }
        }
        self.enter(Stage::FirstRedex);
        self.visited.insert(self.term, Trail::default());
        Ok(self.offer(Answer { term: self.term, trail: Trail::default() }, shared))
    }

    fn first_redex(&mut self, shared: &mut Shared) -> Result<Flow, Wait> {
        if let Some((&last, &trail)) = self.visited.last()
            && self.visited.len() < shared.level.width / 2
            && shared.has_room(last)
            && !self.is_dead_end(last, shared)
            && let Some(step) = shared.peek(Goal::Steps(last, Direction::Forwards), 0)?
            && !self.visited.contains_key(&step.term)
        {
            return Ok(self.visit(trail, step, shared));
        }
        Ok(self.enter(Stage::Sweep(0, Direction::Forwards)))
    }

    fn sweep(&mut self, number: usize, way: Direction, shared: &mut Shared) -> Result<Flow, Wait> {
        let Some((&term, &trail)) = self.visited.get_index(number) else { return Ok(Flow::Ends) };
        let next = Stage::Sweep(number + 1, Direction::Forwards);
        if self.is_dead_end(term, shared) {
            return Ok(self.enter(next));
        } else if !shared.has_room(term) {
            shared.cap();
            return Ok(self.enter(next));
        }
        let Some(step) = shared.read(Goal::Steps(term, way), self.answer)? else {
            let turns = self.both_ways && way == Direction::Forwards;
            return Ok(self.enter(if turns {
                Stage::Sweep(number, Direction::Backwards)
            } else {
                next
            }));
        };
        self.answer += 1;
        Ok(if self.visited.contains_key(&step.term) {
            Flow::Goes
        } else if self.visited.len() < shared.level.width {
            self.visit(trail, step, shared)
        } else {
            shared.cap();
            Flow::Ends
        })
    }

    fn enter(&mut self, stage: Stage) -> Flow {
        (self.stage, self.answer) = (stage, 0);
        Flow::Goes
    }

    fn is_dead_end(&self, term: TermId, shared: &Shared) -> bool {
        !self.both_ways && self.aim.is_some_and(|aim| shared.clashes(term, aim, false))
    }

    fn visit(&mut self, before: Trail, step: Answer, shared: &mut Shared) -> Flow {
        let trail = shared.trails.then(before, step.trail);
        self.visited.insert(step.term, trail);
        self.offer(Answer { trail, ..step }, shared)
    }

    fn offer(&self, Answer { term, trail }: Answer, shared: &mut Shared) -> Flow {
        match self.aim {
            Some(aim) if aim == term => shared.give_only(term, trail),
            Some(aim) if shared.terms.matching(aim, term).is_none() => Flow::Goes,
            _ => shared.give(term, trail),
        }
    }
}

/// Reads the closures of two terms by turns, until one gives a term that the other has.
#[derive(Default)]
pub(super) struct Meeting {
    read: [usize; 2],
    has_ended: [bool; 2],
}

impl Meeting {
    pub(super) fn advance(
        &mut self,
        sides: [TermId; 2],
        both_ways: bool,
        shared: &mut Shared,
    ) -> Result<Flow, Wait> {
        // A join is far cheaper to find than a conversion, and most conversions are joins.
        if both_ways
            && let Some(join) = shared.peek(Goal::Meeting { sides, both_ways: false }, 0)?
        {
            return Ok(shared.give_only(join.term, join.trail));
        }
        let open = (0..2).filter(|&side| !self.has_ended[side]);
        let Some(side) = open.min_by_key(|&side| self.read[side]) else { return Ok(Flow::Ends) };
        let closures = sides.map(|term| Goal::Closure { term, aim: None, both_ways });
        let Some(Answer { term, trail }) = shared.read(closures[side], self.read[side])? else {
            self.has_ended[side] = true;
            // A whole class is known, and the other side is not in it.
            let is_refuted = both_ways && shared.is_complete(closures[side]);
            if is_refuted {
                shared.table.close_gap(shared.goal);
            }
            return Ok(if is_refuted { Flow::Ends } else { Flow::Goes });
        };
        self.read[side] += 1;
        let other = shared.table.id(closures[1 - side]);
        let itself = (term == sides[1 - side]).then(Trail::default);
        let Some(other) = itself.or(shared.table.trail_to(other, term)) else {
            return Ok(Flow::Goes);
        };
        let [there, back] = if side == 0 { [trail, other] } else { [other, trail] };
        let back = shared.trails.reversed(back);
        let trail = shared.trails.then(there, back);
        Ok(shared.give_only(sides[1], trail))
    }
}
