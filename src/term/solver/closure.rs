//! The goals that take any number of steps: the reducts of a term, and a meeting of two terms.
//!
//! A closure gives the values first, so that in `fib(X) -> pair(Y,Z)` the variables stand for
//! numbers before they stand for sums. Then it follows the first redex, which is the outermost under
//! standard rewriting. Only then does it take every step, breadth first.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::desk::{Desk, Flow};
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

    pub(super) fn advance(&mut self, desk: &mut Desk) -> Result<Flow, Wait> {
        match self.stage {
            Stage::Start if self.aim == Some(self.term) => {
                Ok(desk.give_only(self.term, Trail::default()))
            }
            Stage::Start if self.is_dead_end(self.term, desk) => Ok(Flow::Ends),
            Stage::Start => Ok(self.enter(Stage::Values)),
            Stage::Values => self.values(desk),
            Stage::FirstRedex => self.first_redex(desk),
            Stage::Sweep(number, direction) => self.sweep(number, direction, desk),
        }
    }

    fn values(&mut self, desk: &mut Desk) -> Result<Flow, Wait> {
        let values = Goal::Values(self.term);
        if desk.has_room(self.term) && self.answer < desk.level.width {
            if let Some(value) = desk.peek(values, self.answer)? {
                self.answer += 1;
                return Ok(self.offer(value, desk));
            }
            // Call by value reaches a normal form only as a value.
            if desk.strategy.calls_by_value()
                && !self.both_ways
                && self.aim.is_some_and(|aim| desk.terms.is_ground(aim) && desk.is_data(aim))
                && desk.is_complete(values)
            {
                return Ok(Flow::Ends);
            }
        }
        self.enter(Stage::FirstRedex);
        self.visited.insert(self.term, Trail::default());
        Ok(self.offer(Answer { term: self.term, trail: Trail::default() }, desk))
    }

    fn first_redex(&mut self, desk: &mut Desk) -> Result<Flow, Wait> {
        if let Some((&last, &trail)) = self.visited.last()
            && self.visited.len() < desk.level.width / 2
            && desk.has_room(last)
            && !self.is_dead_end(last, desk)
            && let Some(step) = desk.peek(Goal::Steps(last, Direction::Forwards), 0)?
            && !self.visited.contains_key(&step.term)
        {
            return Ok(self.visit(trail, step, desk));
        }
        Ok(self.enter(Stage::Sweep(0, Direction::Forwards)))
    }

    fn sweep(&mut self, number: usize, way: Direction, desk: &mut Desk) -> Result<Flow, Wait> {
        let Some((&term, &trail)) = self.visited.get_index(number) else { return Ok(Flow::Ends) };
        let next = Stage::Sweep(number + 1, Direction::Forwards);
        if self.is_dead_end(term, desk) {
            return Ok(self.enter(next));
        } else if !desk.has_room(term) {
            desk.cap();
            return Ok(self.enter(next));
        }
        let Some(step) = desk.read(Goal::Steps(term, way), self.answer)? else {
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
        } else if self.visited.len() < desk.level.width {
            self.visit(trail, step, desk)
        } else {
            desk.cap();
            Flow::Ends
        })
    }

    fn enter(&mut self, stage: Stage) -> Flow {
        (self.stage, self.answer) = (stage, 0);
        Flow::Goes
    }

    fn is_dead_end(&self, term: TermId, desk: &Desk) -> bool {
        !self.both_ways && self.aim.is_some_and(|aim| desk.clashes(term, aim, false))
    }

    fn visit(&mut self, before: Trail, step: Answer, desk: &mut Desk) -> Flow {
        let trail = desk.trails.then(before, step.trail);
        self.visited.insert(step.term, trail);
        self.offer(Answer { trail, ..step }, desk)
    }

    fn offer(&self, Answer { term, trail }: Answer, desk: &mut Desk) -> Flow {
        match self.aim {
            Some(aim) if aim == term => desk.give_only(term, trail),
            Some(aim) if desk.terms.matching(aim, term).is_none() => Flow::Goes,
            _ => desk.give(term, trail),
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
        desk: &mut Desk,
    ) -> Result<Flow, Wait> {
        // A join is far cheaper to find than a conversion, and most conversions are joins.
        if both_ways && let Some(join) = desk.peek(Goal::Meeting { sides, both_ways: false }, 0)? {
            return Ok(desk.give_only(join.term, join.trail));
        }
        let open = (0..2).filter(|&side| !self.has_ended[side]);
        let Some(side) = open.min_by_key(|&side| self.read[side]) else { return Ok(Flow::Ends) };
        let closures = sides.map(|term| Goal::Closure { term, aim: None, both_ways });
        let Some(Answer { term, trail }) = desk.read(closures[side], self.read[side])? else {
            self.has_ended[side] = true;
            // A whole class is known, and the other side is not in it.
            let is_refuted = both_ways && desk.is_complete(closures[side]);
            if is_refuted {
                desk.table.close_gap(desk.goal);
            }
            return Ok(if is_refuted { Flow::Ends } else { Flow::Goes });
        };
        self.read[side] += 1;
        let other = desk.table.id(closures[1 - side]);
        let itself = (term == sides[1 - side]).then(Trail::default);
        let Some(other) = itself.or(desk.table.trail_to(other, term)) else {
            return Ok(Flow::Goes);
        };
        let [there, back] = if side == 0 { [trail, other] } else { [other, trail] };
        let back = desk.trails.reversed(back);
        let trail = desk.trails.then(there, back);
        Ok(desk.give_only(sides[1], trail))
    }
}
