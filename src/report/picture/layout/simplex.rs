//! Positions on a line that keep given distances, and make weighted lengths least.
//!
//! This is the network simplex method, as Gansner, Koutsofios, North and Vo use it for drawing. It
//! keeps a spanning tree of constraints that hold with no slack. Cutting a tree edge parts the
//! points in two. If moving one part away gains, it moves until another constraint is tight, and
//! that one joins the tree. Both the rows of a drawing and the places in a row are found so.

use crate::{Budget, Limit};

/// `high` lies at least `least` beyond `low`, and each unit of their distance costs `weight`.
#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub low: usize,
    pub high: usize,
    pub least: i64,
    pub weight: i64,
}

/// What to do with a part that can move at no cost.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ties {
    Leave,
    Centre,
}

/// Exchanges can go round in a circle. Drawings need about one for each point.
const EXCHANGES_PER_POINT: usize = 6;

/// The constraints must form no cycle.
pub(super) fn solve(
    points: usize,
    constraints: &[Constraint],
    ties: Ties,
    budget: &mut Budget,
) -> Result<Vec<i64>, Limit> {
    let mut tree = Tree::lowest(points, constraints);
    for _ in 0..EXCHANGES_PER_POINT * points {
        budget.spend(points / 16)?;
        tree.survey();
        let best = (0..points).min_by_key(|&point| tree.cost_of_stretching(point));
        let Some(point) = best.filter(|&point| tree.cost_of_stretching(point) < 0) else { break };
        let Some((slack, entering)) = tree.first_obstacle(point) else { break };
        tree.stretch(point, slack);
        tree.exchange(point, entering);
    }
    if ties == Ties::Centre {
        tree.survey();
        for point in tree.preorder.clone().into_iter().skip(1) {
            if tree.cost_of_stretching(point) == 0
                && let Some((slack, _)) = tree.first_obstacle(point)
            {
                tree.stretch(point, slack / 2);
            }
        }
    }
    tree.positions.truncate(points);
    Ok(tree.positions)
}

/// The last point is a root of our own, which lies below all others at no cost.
struct Tree {
    constraints: Vec<Constraint>,
    positions: Vec<i64>,
    /// The constraint that ties each point to its parent.
    ties: Vec<usize>,
    /// What it costs to raise each point by one.
    costs: Vec<i64>,
    preorder: Vec<usize>,
    /// For each subtree: where it begins in `preorder`, its size, and the sum of its costs.
    subtrees: Vec<(usize, usize, i64)>,
}

impl Tree {
    /// Each point as low as it can be.
    fn lowest(points: usize, given: &[Constraint]) -> Self {
        let to_root = (0..points).map(|high| Constraint { low: points, high, least: 0, weight: 0 });
        let constraints: Vec<_> = to_root.chain(given.iter().copied()).collect();
        let (mut above, mut waiting) = (vec![Vec::new(); points + 1], vec![0; points + 1]);
        let mut costs = vec![0; points + 1];
        for (index, constraint) in constraints.iter().enumerate() {
            above[constraint.low].push(index);
            waiting[constraint.high] += 1;
            costs[constraint.high] += constraint.weight;
            costs[constraint.low] -= constraint.weight;
        }
        let (mut positions, mut ties) = (vec![0; points + 1], Vec::from_iter(0..points));
        let mut ready = vec![points];
        while let Some(low) = ready.pop() {
            for &index in &above[low] {
                let Constraint { high, least, .. } = constraints[index];
                if positions[low] + least > positions[high] {
                    (positions[high], ties[high]) = (positions[low] + least, index);
                }
                waiting[high] -= 1;
                ready.extend((waiting[high] == 0).then_some(high));
            }
        }
        let (preorder, subtrees) = (vec![0; points + 1], vec![(0, 0, 0); points + 1]);
        Self { constraints, positions, ties, costs, preorder, subtrees }
    }

    fn parent(&self, point: usize) -> usize {
        let Constraint { low, high, .. } = self.constraints[self.ties[point]];
        if low == point { high } else { low }
    }

    /// Brings `preorder` and `subtrees` up to date.
    fn survey(&mut self) {
        let root = self.ties.len();
        let (mut first_child, mut sibling) = (vec![None; root + 1], vec![None; root + 1]);
        for point in 0..root {
            sibling[point] = first_child[self.parent(point)].replace(point);
        }
        self.preorder.clear();
        let mut pending = vec![root];
        while let Some(point) = pending.pop() {
            self.subtrees[point] = (self.preorder.len(), 1, self.costs[point]);
            self.preorder.push(point);
            pending.extend(sibling[point]);
            pending.extend(first_child[point]);
        }
        for &point in self.preorder[1..].iter().rev() {
            let ((_, size, cost), parent) = (self.subtrees[point], self.parent(point));
            self.subtrees[parent].1 += size;
            self.subtrees[parent].2 += cost;
        }
    }

    /// The way that the subtree of a point moves when its tie is stretched.
    fn direction(&self, point: usize) -> i64 {
        if self.constraints[self.ties[point]].high == point { 1 } else { -1 }
    }

    fn cost_of_stretching(&self, point: usize) -> i64 {
        self.direction(point) * self.subtrees[point].2
    }

    fn is_under(&self, point: usize, top: usize) -> bool {
        let (first, size, _) = self.subtrees[top];
        (first..first + size).contains(&self.subtrees[point].0)
    }

    /// How far the tie of a point can be stretched, and the constraint that then stops it.
    fn first_obstacle(&self, point: usize) -> Option<(i64, usize)> {
        let rises = self.direction(point) > 0;
        let obstacles = self.constraints.iter().enumerate().filter(|(_, constraint)| {
            self.is_under(constraint.low, point) == rises
                && self.is_under(constraint.high, point) != rises
        });
        let slack = |it: &Constraint| self.positions[it.high] - self.positions[it.low] - it.least;
        obstacles.map(|(index, constraint)| (slack(constraint), index)).min()
    }

    fn stretch(&mut self, point: usize, distance: i64) {
        let ((first, size, _), shift) = (self.subtrees[point], self.direction(point) * distance);
        for &moved in &self.preorder[first..first + size] {
            self.positions[moved] += shift;
        }
    }

    /// Hangs the subtree of `top` from `entering` in place of its tie.
    fn exchange(&mut self, top: usize, entering: usize) {
        let Constraint { low, high, .. } = self.constraints[entering];
        let (mut point, mut tie) = (if self.is_under(low, top) { low } else { high }, entering);
        while point != top {
            let parent = self.parent(point);
            tie = std::mem::replace(&mut self.ties[point], tie);
            point = parent;
        }
        self.ties[top] = tie;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_positions_cost_less() {
        const POINTS: usize = 5;
        for seed in 0..40 {
            let mut random = fastrand::Rng::with_seed(seed);
            let constraints = Vec::from_iter((0..6).map(|_| {
                let low = random.usize(0..POINTS - 1);
                let high = random.usize(low + 1..POINTS);
                Constraint { low, high, least: random.i64(0..2), weight: random.i64(0..5) }
            }));
            let cost = |positions: &[i64]| {
                constraints.iter().try_fold(0, |sum, it| {
                    let length = positions[it.high] - positions[it.low];
                    (length >= it.least).then_some(sum + it.weight * length)
                })
            };
            let digits = |code: i64| [1, 5, 25, 125, 625].map(|unit| code / unit % 5);
            let least = (0..3125).filter_map(|code| cost(&digits(code))).min();
            for ties in [Ties::Leave, Ties::Centre] {
                let found = solve(POINTS, &constraints, ties, &mut Budget::default()).unwrap();
                assert_eq!(cost(&found), least, "seed {seed}");
            }
        }
    }
}
