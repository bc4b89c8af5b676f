//! Which goal to take next, and the moves that it allows.
//!
//! Every goal must be solved, so any order finds the same solutions. Those come first that leave no
//! choice, and those last whose variables others may yet bind.
//!
//! In `s ->* Y`, if no other target has `Y`, then `Y` may as well be `s`: whatever a source reaches
//! with a reduct of `s` in it, it reaches with `s`. Likewise `X ->* t` binds `X` to `t`, if no other
//! source has `X`. Otherwise `X` may have to be a redex, as in `X ->* a, X ->* b`.

use super::goals::{Goal, GoalKind, Goals, Move};
use super::heap::{Census, Node};
use super::program::Program;
use crate::term::{Direction, RuleId};

/// What a guessed redex or a step backwards costs beyond another step.
const GUESS: u64 = 3;
/// How many positions of a term are searched for a call.
const NEAR: usize = 64;

/// How soon a goal is taken: the earlier variants go first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    /// It fails, or has one move and that is no step.
    AtOnce,
    OneStep,
    Choice,
    /// The target is a variable, and the source is a call or the goal a conversion.
    OpenTarget,
    /// The source is a variable, so a step from it has to guess a redex.
    OpenSource,
    /// When only such goals are left, all their variables can be the same.
    TwoVariables,
}

/// A move, and what it costs. A step costs the more, the more others there are to choose from.
pub(super) type Offer = (Move, u64);

#[derive(Default)]
pub(super) struct Chooser {
    /// The variables of all sources and of all targets, each with whether it is up to date.
    censuses: [(Census, bool); 2],
    scratch: Census,
    moves: Vec<Move>,
    best: Vec<Move>,
    /// The nodes and rules that were looked at since this was last taken.
    pub work: usize,
}

#[derive(Clone, Copy)]
enum Side {
    Source,
    Target,
}

/// What a choice is made from.
#[derive(Clone, Copy)]
pub(super) struct Scene<'s> {
    pub goals: &'s Goals,
    pub program: &'s Program<'s>,
    pub manner: Manner,
}

impl Chooser {
    /// The place of the next goal among the open ones. Its moves are added, the first one last.
    pub(super) fn choose(&mut self, scene: Scene, offers: &mut Vec<Offer>) -> Option<usize> {
        self.censuses.iter_mut().for_each(|(_, is_fresh)| *is_fresh = false);
        let mut best: Option<(Urgency, usize, Goal)> = None;
        for (place, &id) in scene.goals.open.iter().enumerate().rev() {
            let goal = scene.goals.get(id);
            self.moves.clear();
            self.work += 2;
            let urgency = match (self.list_moves(goal, scene), &*self.moves) {
                (Urgency::Choice | Urgency::OpenTarget, [Move::Step { .. }]) => Urgency::OneStep,
                (Urgency::Choice, [] | [_]) => Urgency::AtOnce,
                (urgency, _) => urgency,
            };
            if best.is_none_or(|(other, ..)| urgency < other) {
                best = Some((urgency, place, goal));
                std::mem::swap(&mut self.moves, &mut self.best);
            }
            if urgency == Urgency::AtOnce {
                break;
            }
        }
        let (_, place, goal) = best?;
        let is_open = |side| scene.goals.heap.symbol(side).is_none();
        let step = 1 + 2 * u64::from(self.best.len().next_power_of_two().ilog2());
        offers.extend(self.best.iter().rev().map(|&by| match by {
            Move::Identify => (by, 0),
            // Binding a variable makes new goals, and so could go on for ever.
            Move::Decompose => (by, u64::from(is_open(goal.source) || is_open(goal.target))),
            Move::Step { direction: Direction::Backwards, .. } => (by, step + GUESS),
            Move::Step { flipped: false, .. } if is_open(goal.source) => (by, step + GUESS),
            Move::Step { .. } => (by, step),
        }));
        Some(place)
    }

    fn list_moves(&mut self, goal: Goal, scene: Scene) -> Urgency {
        let Goal { kind, source, target } = goal;
        let heap = &scene.goals.heap;
        if source == target || self.may_as_well_bind(goal, scene) {
            self.moves.push(Move::Identify);
            return Urgency::AtOnce;
        }
        let roots = (heap.symbol(source), heap.symbol(target));
        match roots {
            (None, None) => {
                self.moves.push(Move::Identify);
                return Urgency::TwoVariables;
            }
            (None, _) if scene.manner != Manner::Guessing => return Urgency::AtOnce,
            (Some(from), Some(to)) if from != to => {}
            _ if kind == GoalKind::Reach && !self.arguments_fit(source, target, scene) => {}
            _ => self.moves.push(Move::Decompose),
        }
        match kind {
            GoalKind::Reach => self.list_steps(goal, scene),
            GoalKind::Convert => self.list_conversions(goal, scene),
        }
        match roots {
            (None, _) => Urgency::OpenSource,
            (Some(_), None) if scene.manner == Manner::Eager => {
                // A call stays only if no rule fits it.
                if self.moves.len() > 1 {
                    self.moves.retain(|by| !matches!(by, Move::Decompose));
                }
                Urgency::Choice
            }
            (Some(root), None) if kind == GoalKind::Convert || scene.program.trs.defines(root) => {
                Urgency::OpenTarget
            }
            _ => Urgency::Choice,
        }
    }

    /// Whether a side is a variable that can be bound to the other, with no solution lost that
    /// this search looks for.
    fn may_as_well_bind(&mut self, Goal { kind, source, target }: Goal, scene: Scene) -> bool {
        let heap = &scene.goals.heap;
        [(target, Side::Target, source), (source, Side::Source, target)].into_iter().any(
            |(variable, side, value)| {
                heap.symbol(variable).is_none()
                    && match (kind, side) {
                        (GoalKind::Convert, _) => [Side::Source, Side::Target]
                            .into_iter()
                            .all(|side| self.count(variable, side, scene) == 0),
                        (GoalKind::Reach, Side::Source) if scene.manner != Manner::Guessing => true,
                        (GoalKind::Reach, _)
                            if scene.manner == Manner::Eager && self.has_call(value, scene) =>
                        {
                            false
                        }
                        (GoalKind::Reach, _) => self.count(variable, side, scene) == 1,
                    }
                    && {
                        self.work += self.scratch.take(heap, [value]);
                        self.scratch.count(variable) == 0
                    }
            },
        )
    }

    /// Whether a defined symbol is near the root.
    fn has_call(&mut self, term: Node, Scene { goals, program, .. }: Scene) -> bool {
        let mut pending = vec![term];
        for _ in 0..NEAR {
            let Some(node) = pending.pop().map(|node| goals.heap.resolve(node)) else { break };
            if goals.heap.symbol(node).is_some_and(|root| program.trs.defines(root)) {
                return true;
            }
            pending.extend(goals.heap.args(node));
            self.work += 1;
        }
        false
    }

    /// How often a variable occurs on one side of the open goals. Conversions do not count, for
    /// they hold as well with any term that is convertible to its value.
    fn count(&mut self, variable: Node, side: Side, Scene { goals, .. }: Scene) -> u8 {
        let (census, is_fresh) = &mut self.censuses[side as usize];
        if !std::mem::replace(is_fresh, true) {
            let open = goals.open.iter().map(|&id| goals.all[id].0);
            let sides = open.filter(|goal| goal.kind == GoalKind::Reach).map(|goal| match side {
                Side::Source => goal.source,
                Side::Target => goal.target,
            });
            self.work += goals.open.len() + census.take(&goals.heap, sides);
        }
        census.count(variable)
    }

    fn arguments_fit(&mut self, source: Node, target: Node, scene: Scene) -> bool {
        let heap = &scene.goals.heap;
        self.work += 2 + 2 * heap.args(source).len();
        let mut args = heap.args(source).iter().zip(heap.args(target));
        args.all(|(&source, &target)| scene.program.may_reach(heap, source, target))
    }

    fn list_steps(&mut self, Goal { source, target, .. }: Goal, scene: Scene) {
        let Scene { goals: Goals { heap, .. }, program, .. } = scene;
        let mut consider = |rule: RuleId| {
            let clause = &program.clauses[rule];
            if self.arguments_fit(source, clause.left, scene)
                && program.may_reach(heap, clause.right, target)
            {
                self.moves.push(Move::Step {
                    rule,
                    direction: Direction::Forwards,
                    flipped: false,
                });
            }
        };
        match heap.symbol(source) {
            Some(root) => program.trs.rules_for(root).iter().copied().for_each(consider),
            None => program.clauses.ids().for_each(&mut consider),
        }
    }

    /// Steps from the source are enough. Those from the target spare guessing them backwards.
    fn list_conversions(&mut self, Goal { source, target, .. }: Goal, scene: Scene) {
        let Scene { goals: Goals { heap, .. }, program, .. } = scene;
        let (from, to) = (heap.symbol(source), heap.symbol(target));
        for (rule, clause) in program.clauses.iter() {
            self.work += 2;
            let [left, right] = [clause.left, clause.right].map(|side| heap.symbol(side));
            let ways = [
                (from.is_none() || from == left, Direction::Forwards, false),
                (to == left, Direction::Forwards, true),
                (from.is_none() || right.is_none() || from == right, Direction::Backwards, false),
            ];
            let fitting = ways.into_iter().filter(|&(fits, ..)| fits);
            self.moves.extend(fitting.map(|(_, direction, flipped)| Move::Step {
                rule,
                direction,
                flipped,
            }));
        }
    }
}

/// Which solutions a search looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::analysis::infeasibility) enum Manner {
    /// Steps go forwards, and never inside the value of a variable. That is enough for most queries.
    Lazy,
    /// The same, but a call is evaluated before a rule copies it, which shortens long computations.
    Eager,
    /// A variable may be a redex, and a conversion may climb. That misses no solution.
    Guessing,
}
