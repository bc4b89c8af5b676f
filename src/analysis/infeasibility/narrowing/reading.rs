//! Reading a witness off the goals, once all are solved.

use rustc_hash::FxHashMap;

use super::goals::{GoalId, Goals, Move, Solution};
use super::heap::Node;
use super::program::{Body, Program};
use crate::id::Id;
use crate::kernel::Witness;
use crate::term::{
    self, Direction, Evidence, Instance, InstanceId, Link, Path, Substitution, TermId, Terms,
};
use crate::{Budget, Limit};

struct Reader<'r> {
    goals: &'r Goals,
    program: &'r Program<'r>,
    /// The instance that each step has taken.
    instances: FxHashMap<GoalId, InstanceId>,
    known: FxHashMap<Node, TermId>,
    /// What a variable that is still unbound becomes.
    filler: Option<TermId>,
}

/// A part of a path that is yet to be written.
enum Part {
    /// The steps of a goal, in this direction.
    Goal(GoalId, Direction),
    Link(InstanceId, Direction),
    Down(usize),
    Up,
}

pub(super) fn witness(
    goals: &Goals,
    program: &Program,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Witness, Limit> {
    let (instances, known) = Default::default();
    let mut reader = Reader { goals, program, instances, known, filler: None };
    reader.choose_filler(terms);
    let mut evidence = Evidence::default();
    // The steps inside the conditions of a step solve later goals, and so get earlier instances.
    for (id, &(_, solution)) in goals.all.iter().rev() {
        budget.tick()?;
        if let Some(Solution {
            by: Move::Step { rule, .. },
            first,
            arguments,
            instance: Some(copy),
        }) = solution
        {
            let body = &program.clauses[rule].body;
            let substitution = reader.substitution(body, |node| copy.of(node), terms);
            let paths = reader.paths(body, after(first, arguments.unwrap_or(1)), budget)?;
            let instance = evidence.instances.push(Instance { rule, substitution, paths });
            reader.instances.insert(id, instance);
        }
    }
    Ok(Witness {
        substitution: reader.substitution(&program.query, |node| node, terms),
        paths: reader.paths(&program.query, GoalId::new(0), budget)?,
        evidence,
    })
}

fn after(goal: GoalId, count: usize) -> GoalId {
    GoalId::new(goal.index() + count)
}

fn reversed(direction: Direction, is_reversed: bool) -> Direction {
    if (direction == Direction::Forwards) == is_reversed {
        Direction::Backwards
    } else {
        Direction::Forwards
    }
}

impl Reader<'_> {
    /// Picks a constant for unbound variables, at best one with no rule. With none, variables stay.
    fn choose_filler(&mut self, terms: &mut Terms) {
        let Program { trs, query, .. } = self.program;
        let constants = trs.alphabet().iter().filter(|&&(_, arity)| arity == 0);
        let constant = constants.min_by_key(|&&(symbol, _)| trs.defines(symbol));
        self.filler = constant.map(|&(symbol, _)| terms.apply(symbol, &[]));
        for &(variable, node) in query.variables.iter().filter(|_| constant.is_none()) {
            let (term, node) = (terms.variable(variable), self.goals.heap.resolve(node));
            self.filler.get_or_insert(term);
            if self.goals.heap.symbol(node).is_none() {
                self.known.entry(node).or_insert(term);
            }
        }
    }

    fn substitution(
        &mut self,
        body: &Body,
        rename: impl Fn(Node) -> Node,
        terms: &mut Terms,
    ) -> Substitution {
        let values = body.variables.iter().map(|&(variable, node)| {
            let filler = *self.filler.get_or_insert_with(|| terms.variable(variable));
            (variable, self.goals.heap.export(rename(node), filler, &mut self.known, terms))
        });
        values.collect()
    }

    /// A path for each condition. Their goals begin at `next`.
    fn paths(
        &self,
        body: &Body,
        mut next: GoalId,
        budget: &mut Budget,
    ) -> Result<Vec<Path>, Limit> {
        let paths = body.conditions.iter().map(|&(relation, _)| {
            let mut parts = vec![Part::Goal(next, Direction::Forwards)];
            if self.goals.is_valley(relation) {
                parts.insert(0, Part::Goal(after(next, 1), Direction::Backwards));
            }
            next = after(next, parts.len());
            self.path(parts, budget)
        });
        paths.collect()
    }

    /// Writes out a path from the stack `pending`, whose top is the first part.
    fn path(&self, mut pending: Vec<Part>, budget: &mut Budget) -> Result<Path, Limit> {
        let (mut path, mut position, mut keep) = (Path::new(), Vec::new(), 0);
        while let Some(part) = pending.pop() {
            budget.tick()?;
            match part {
                Part::Goal(goal, direction) => pending.extend(self.parts(goal, direction)),
                Part::Link(instance, direction) => {
                    let to = term::Move { keep, down: position[keep..].into() };
                    path.push(Link { instance, to, direction });
                    keep = position.len();
                }
                Part::Down(argument) => position.push(argument as u32),
                Part::Up => {
                    position.pop();
                    keep = keep.min(position.len());
                }
            }
        }
        Ok(path)
    }

    /// What the steps of a goal are made of, the first part last.
    fn parts(&self, goal: GoalId, mut way: Direction) -> Vec<Part> {
        let Some(Solution { by, first, arguments, .. }) = self.goals.all[goal].1 else {
            return Vec::new();
        };
        if let Move::Step { flipped, .. } = by {
            way = reversed(way, flipped);
        }
        let below = (0..arguments.unwrap_or(0)).rev();
        let mut parts = Vec::from_iter(
            below.flat_map(|at| [Part::Up, Part::Goal(after(first, at), way), Part::Down(at)]),
        );
        if let Move::Step { rule, direction, .. } = by {
            parts.extend(arguments.is_none().then_some(Part::Goal(first, way)));
            let conditions = self.program.clauses[rule].body.conditions.iter();
            let count = conditions.map(|&(it, _)| 1 + usize::from(self.goals.is_valley(it)));
            let rest = Part::Goal(after(first, arguments.unwrap_or(1) + count.sum::<usize>()), way);
            let direction = reversed(direction, way == Direction::Backwards);
            let link = Part::Link(self.instances[&goal], direction);
            match way {
                Direction::Forwards => drop(parts.splice(..0, [rest, link])),
                Direction::Backwards => parts.extend([link, rest]),
            }
        }
        parts
    }
}
