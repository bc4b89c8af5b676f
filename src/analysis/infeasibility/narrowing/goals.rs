//! What is yet to be shown, and what each move leaves of it.
//!
//! A derivation from `f(s)` to `t` either has no step at the root, or has a first one, by a rule
//! `f(l) -> r`. So the goal `f(s) ->* t` gives way to goals between the arguments, or else to
//! `s ->* l`, the conditions of the rule, and `r ->* t`. Arguments are evaluated only as far as a
//! left side asks. Solved goals stay, with their moves, as the tree of the proof.

use super::heap::{self, Heap, Node, Renaming};
use super::program::{Body, Program};
use crate::id::{IdVec, id};
use crate::term::{Direction, Relation, RuleId};

id! {
    /// A goal. Those that one move makes are consecutive, and come after the goal that it solves.
    pub(super) GoalId
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GoalKind {
    /// `source ->* target`
    Reach,
    /// `source <->* target`
    Convert,
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub kind: GoalKind,
    pub source: Node,
    pub target: Node,
}

/// A way to solve a goal. Where it needs a root and finds a variable, it binds that.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// No step at all: the sides are the same, or one is a variable that becomes the other.
    Identify,
    /// No step at the root.
    Decompose,
    /// A first step at the root. A conversion may be `flipped`, to take it from the target.
    Step { rule: RuleId, direction: Direction, flipped: bool },
}

/// How a goal was solved.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub by: Move,
    /// The first goal that it left. A step leaves those that lead to the rule's side, then those of
    /// its conditions, and then one for the rest of the way.
    pub first: GoalId,
    /// How many of them are between arguments. A side that is a variable has one goal for itself.
    pub arguments: Option<usize>,
    pub instance: Option<Renaming>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    heap: heap::Mark,
    goals: usize,
    closed: usize,
}

pub(super) struct Goals {
    pub heap: Heap,
    /// Every goal with its last solution. Going back leaves stale ones, so they hold only once no
    /// goal is open.
    pub all: IdVec<GoalId, (Goal, Option<Solution>)>,
    /// The goals that are yet to be solved, with the leftmost last.
    pub open: Vec<GoalId>,
    /// Each goal that left `open`, with its place and the number of others there.
    closed: Vec<(GoalId, usize, usize)>,
    /// Whether `s = t` is a conversion. If not, it is taken for `s <-> t`, which implies it.
    converts: bool,
}

impl Goals {
    pub(super) fn new(heap: Heap, query: &Body, converts: bool) -> Self {
        let (all, open, closed) = Default::default();
        let mut goals = Self { heap, all, open, closed, converts };
        goals.add_conditions(query, |node| node);
        goals.open.extend(goals.all.ids().rev());
        goals
    }

    /// A goal, with what its sides now stand for.
    pub(super) fn get(&self, id: GoalId) -> Goal {
        let Goal { kind, source, target } = self.all[id].0;
        Goal { kind, source: self.heap.resolve(source), target: self.heap.resolve(target) }
    }

    /// Whether a condition is two goals, from each of its sides to one new variable.
    pub(super) fn is_valley(&self, relation: Relation) -> bool {
        match relation {
            Relation::Oriented => false,
            Relation::Join => true,
            Relation::SemiEquational => !self.converts,
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { heap: self.heap.mark(), goals: self.all.len(), closed: self.closed.len() }
    }

    pub(super) fn go_back(&mut self, mark: Mark) {
        for (goal, place, others) in self.closed.drain(mark.closed..).rev() {
            self.open.truncate(others);
            self.open.insert(place, goal);
        }
        self.all.truncate(mark.goals);
        self.heap.go_back(mark.heap);
    }

    /// Makes a move that fits the goal at this place of `open`.
    pub(super) fn make(&mut self, by: Move, place: usize, program: &Program) {
        let id = self.open.remove(place);
        self.closed.push((id, place, self.open.len()));
        let (Goal { kind, source, target }, before) = (self.get(id), self.all.len());
        let mut solution =
            Solution { by, first: self.all.next_id(), arguments: None, instance: None };
        match by {
            Move::Identify if source == target => {}
            Move::Identify if self.heap.symbol(target).is_none() => self.heap.bind(target, source),
            Move::Identify => self.heap.bind(source, target),
            Move::Decompose => solution.arguments = Some(self.add_arguments(kind, source, target)),
            Move::Step { rule, direction, flipped } => {
                let (from, to) = if flipped { (target, source) } else { (source, target) };
                let clause = &program.clauses[rule];
                let copy = self.heap.copy(&clause.nodes);
                let [near, far] = match direction {
                    Direction::Forwards => [clause.left, clause.right],
                    Direction::Backwards => [clause.right, clause.left],
                }
                .map(|side| copy.of(side));
                match self.heap.symbol(near) {
                    Some(_) => solution.arguments = Some(self.add_arguments(kind, from, near)),
                    None => self.add(kind, from, near),
                }
                self.add_conditions(&clause.body, |node| copy.of(node));
                self.add(kind, far, to);
                solution.instance = Some(copy);
            }
        }
        self.all[id].1 = Some(solution);
        self.open.extend(self.all.ids().rev().take(self.all.len() - before));
    }

    fn add(&mut self, kind: GoalKind, source: Node, target: Node) {
        self.all.push((Goal { kind, source, target }, None));
    }

    /// Adds a goal for each argument, and counts them. A variable side takes the other's root.
    fn add_arguments(&mut self, kind: GoalKind, source: Node, target: Node) -> usize {
        let [source, target] = [(source, target), (target, source)].map(|(side, other)| {
            if self.heap.symbol(side).is_none() {
                let value = self.heap.imitation(other);
                self.heap.bind(side, value);
            }
            self.heap.resolve(side)
        });
        let arity = self.heap.args(source).len();
        for at in 0..arity {
            self.add(kind, self.heap.args(source)[at], self.heap.args(target)[at]);
        }
        arity
    }

    fn add_conditions(&mut self, body: &Body, rename: impl Fn(Node) -> Node) {
        for &(relation, sides) in &body.conditions {
            let [left, right] = sides.map(&rename);
            if self.is_valley(relation) {
                let bottom = self.heap.variable();
                self.add(GoalKind::Reach, left, bottom);
                self.add(GoalKind::Reach, right, bottom);
            } else {
                let is_oriented = relation == Relation::Oriented;
                self.add(
                    if is_oriented { GoalKind::Reach } else { GoalKind::Convert },
                    left,
                    right,
                );
            }
        }
    }
}
