//! The goals that follow the shape of a term: its redexes, its steps and its values.
//!
//! The steps of `f(a,b)` are those at its root, then those of `a`, then those of `b`, as far as the
//! strategy allows them. Its values are those of `f(v,b)` for each value `v` of `a`.

use super::shared::{Flow, Normality, Shared};
use super::table::{Answer, Goal, Wait};
use super::trail::Trail;
use crate::term::{Direction, TermId};

/// The progress of a goal that reads several others in turn: which one, and which answer of it.
#[derive(Default)]
pub(super) struct Place {
    source: usize,
    answer: usize,
}

impl Place {
    fn next_source(&mut self) -> Flow {
        (self.source, self.answer) = (self.source + 1, 0);
        Flow::Goes
    }

    pub(super) fn reducible(&mut self, term: TermId, shared: &mut Shared) -> Result<Flow, Wait> {
        let args = shared.args(term);
        let source = match args.get(self.source) {
            Some(&arg) if shared.is_data(arg) || shared.is_frozen(term, self.source) => {
                return Ok(self.next_source());
            }
            Some(&arg) => Goal::Reducible(arg),
            None if self.source == args.len() => Goal::Root(term, Direction::Forwards),
            None => return Ok(Flow::Ends),
        };
        Ok(match shared.read(source, 0)? {
            Some(_) => shared.give_only(term, Trail::default()),
            None => self.next_source(),
        })
    }

    pub(super) fn root(
        &mut self,
        term: TermId,
        direction: Direction,
        shared: &mut Shared,
    ) -> Result<Flow, Wait> {
        let rule = match direction {
            Direction::Forwards => {
                let rules = shared.terms.symbol(term).map(|root| shared.trs.rules_for(root));
                let rule = rules.and_then(|rules| rules.get(self.source));
                rule.map(|&id| (id, shared.trs.rule(id).left()))
            }
            Direction::Backwards => {
                shared.trs.rules().nth(self.source).map(|(id, rule)| (id, rule.right()))
            }
        };
        let Some((rule, side)) = rule else { return Ok(Flow::Ends) };
        if shared.terms.matching(side, term).is_none() {
            return Ok(self.next_source());
        }
        let source = Goal::Instances { rule, term, direction, wanted: None };
        let Some(step) = shared.read(source, self.answer)? else { return Ok(self.next_source()) };
        self.answer += 1;
        Ok(shared.give(step.term, step.trail))
    }

    pub(super) fn steps(
        &mut self,
        term: TermId,
        direction: Direction,
        shared: &mut Shared,
    ) -> Result<Flow, Wait> {
        let (args, argument) = (shared.args(term), self.source.checked_sub(1));
        let is_forwards = direction == Direction::Forwards;
        let source = match argument {
            None => Goal::Root(term, direction),
            Some(at) if at == args.len() => return Ok(Flow::Ends),
            Some(at) if is_forwards && shared.is_data(args[at]) || shared.is_frozen(term, at) => {
                return Ok(self.next_source());
            }
            Some(at) => Goal::Steps(args[at], direction),
        };
        // The strategy must allow the step in the term that it is taken from, which for a step
        // backwards is the term that it gives.
        let mut normality = Normality::Normal;
        if is_forwards || argument.is_some() && !shared.strategy.stops_at_redexes() {
            normality = shared.hindrance(term, argument)?;
        }
        if normality == Normality::Reducible {
            return Ok(self.next_source());
        }
        let Some(step) = shared.read(source, self.answer)? else { return Ok(self.next_source()) };
        if !is_forwards && (argument.is_none() || shared.strategy.stops_at_redexes()) {
            let earlier =
                argument.map_or(step.term, |at| shared.terms.with_argument(term, at, step.term));
            normality = shared.hindrance(earlier, argument)?;
        }
        self.answer += 1;
        match normality {
            Normality::Normal => {
                let Answer { term, trail } = in_place(term, argument, step, shared);
                shared.give(term, trail);
            }
            Normality::Reducible => {}
            Normality::Doubtful(goal) => shared.doubt(goal),
        }
        Ok(Flow::Goes)
    }

    /// A move of `Goal::Values`. Here `source` counts the terms that the first reducible argument,
    /// or else the root, gives.
    pub(super) fn values(&mut self, term: TermId, shared: &mut Shared) -> Result<Flow, Wait> {
        if shared.is_data(term) {
            return Ok(shared.give_only(term, Trail::default()));
        } else if !shared.has_room(term) {
            shared.cap();
            return Ok(Flow::Ends);
        }
        let args = shared.args(term);
        let active = |root| shared.trs.restrictions().active(shared.strategy, root, args.len());
        let active = shared.terms.symbol(term).map(active).unwrap_or_default();
        let (mut source, mut argument) = (Goal::Root(term, Direction::Forwards), None);
        for (at, arg) in active.into_iter().map(|at| (at, args[at])) {
            match shared.normality(&[arg])? {
                Normality::Normal => continue,
                Normality::Reducible => (source, argument) = (Goal::Values(arg), Some(at)),
                Normality::Doubtful(goal) => {
                    shared.doubt(goal);
                    return Ok(Flow::Ends);
                }
            }
            break;
        }
        let Some(first) = shared.read(source, self.source)? else {
            if argument.is_none() && self.source == 0 {
                if shared.is_complete(source) {
                    shared.give(term, Trail::default());
                } else {
                    shared.table.cut(shared.goal);
                }
            }
            return Ok(Flow::Ends);
        };
        let next =
            argument.map_or(first.term, |at| shared.terms.with_argument(term, at, first.term));
        let Some(value) = shared.read(Goal::Values(next), self.answer)? else {
            return Ok(self.next_source());
        };
        self.answer += 1;
        let first = in_place(term, argument, first, shared);
        let trail = shared.trails.then(first.trail, value.trail);
        Ok(shared.give(value.term, trail))
    }
}

/// What an answer for an argument of `term`, or else for its root, makes of the whole.
fn in_place(term: TermId, argument: Option<usize>, answer: Answer, shared: &mut Shared) -> Answer {
    argument.map_or(answer, |at| Answer {
        term: shared.terms.with_argument(term, at, answer.term),
        trail: shared.trails.inside(at, answer.trail),
    })
}

impl Shared {
    fn is_frozen(&self, term: TermId, argument: usize) -> bool {
        let root = self.terms.symbol(term);
        root.is_some_and(|root| self.trs.restrictions().is_frozen(root, argument))
    }

    /// Whether another step comes before those in an argument, or else before those at the root.
    fn hindrance(&mut self, term: TermId, argument: Option<usize>) -> Result<Normality, Wait> {
        let Some(root) = self.terms.symbol(term) else { return Ok(Normality::Normal) };
        if argument.is_some() && self.strategy.stops_at_redexes() {
            let goal = Goal::Root(term, Direction::Forwards);
            return Ok(match self.peek(goal, 0)? {
                Some(_) => Normality::Reducible,
                None if self.is_complete(goal) => Normality::Normal,
                None => Normality::Doubtful(self.table.id(goal)),
            });
        }
        let args = (root, &self.args(term)[..]);
        self.normality(&self.trs.restrictions().awaited(self.strategy, args, argument))
    }
}
