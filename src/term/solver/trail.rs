//! How the solver came to a term: paths that share their parts, so that joining two costs nothing.
//!
//! The trail from `f(a)` to `c` may be "inside argument 1, `a -> b`; then `f(b) -> c`". It is spelt
//! out as a [`Path`] only if it ends up in a derivation.

use crate::id::{IdVec, id};
use crate::term::{Direction, InstanceId, Link, Move, Path, RuleId, Substitution};
use crate::{Budget, Limit};

id! { PieceId }

/// A sequence of steps, as a handle into `Trails`. The default has no steps.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trail(Option<PieceId>);

#[derive(Clone, Copy)]
enum Piece {
    Step(InstanceId),
    Then(PieceId, PieceId),
    Inside(u32, PieceId),
    Reversed(PieceId),
}

/// An instance of a rule, with a trail for each condition.
pub(super) struct Solution {
    pub rule: RuleId,
    pub substitution: Substitution,
    pub trails: Vec<Trail>,
}

#[derive(Default)]
pub(super) struct Trails {
    pieces: IdVec<PieceId, Piece>,
    solutions: IdVec<InstanceId, Solution>,
}

impl Trails {
    /// One step at the root.
    pub(super) fn step(&mut self, solution: Solution) -> Trail {
        Trail(Some(self.pieces.push(Piece::Step(self.solutions.push(solution)))))
    }

    pub(super) fn then(&mut self, first: Trail, second: Trail) -> Trail {
        Trail(match (first.0, second.0) {
            (Some(first), Some(second)) => Some(self.pieces.push(Piece::Then(first, second))),
            (first, second) => first.or(second),
        })
    }

    pub(super) fn inside(&mut self, argument: usize, trail: Trail) -> Trail {
        Trail(trail.0.map(|piece| self.pieces.push(Piece::Inside(argument as u32, piece))))
    }

    pub(super) fn reversed(&mut self, trail: Trail) -> Trail {
        Trail(trail.0.map(|piece| self.pieces.push(Piece::Reversed(piece))))
    }

    pub(super) fn solution(&self, id: InstanceId) -> &Solution {
        &self.solutions[id]
    }

    /// The links of a trail. Their instances are the solutions here.
    pub(super) fn path(&self, trail: Trail, budget: &mut Budget) -> Result<Path, Limit> {
        let (mut path, mut position, mut keep) = (Path::new(), Vec::new(), 0);
        let mut pending = Vec::from_iter(trail.0.map(|piece| (piece, 0, false)));
        while let Some((piece, depth, is_reversed)) = pending.pop() {
            budget.tick()?;
            position.truncate(depth);
            keep = keep.min(depth);
            match self.pieces[piece] {
                Piece::Step(instance) => {
                    budget.hold(path.len())?;
                    let direction =
                        if is_reversed { Direction::Backwards } else { Direction::Forwards };
                    let to = Move { keep, down: position[keep..].into() };
                    path.push(Link { instance, to, direction });
                    keep = depth;
                }
                Piece::Then(first, second) => {
                    let order = if is_reversed { [first, second] } else { [second, first] };
                    pending.extend(order.map(|piece| (piece, depth, is_reversed)));
                }
                Piece::Inside(argument, piece) => {
                    position.push(argument);
                    pending.push((piece, depth + 1, is_reversed));
                }
                Piece::Reversed(piece) => pending.push((piece, depth, !is_reversed)),
            }
        }
        Ok(path)
    }
}
