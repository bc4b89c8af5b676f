//! The instances of one rule at one term: its conditions are solved one by one, with backtracking.
//!
//! For `f(X) -> Z if h(Y) -> Z, g(X) -> Y` at `f(a)`, the second condition goes first, as its left
//! side is known. Each reduct of `g(a)` opens a branch, in which the first can be solved. A variable
//! that no condition can bind is guessed.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::desk::{Desk, Flow};
use super::table::{Goal, Wait};
use super::trail::{Solution, Trail};
use crate::term::{Condition, Direction, Relation, RuleId, Substitution, TermId, VariableId};

/// The most terms on which one variable is tried, at any level.
const MOST_GUESSES: usize = 512;

/// The values found so far, with a trail for each condition that they are known to satisfy.
#[derive(Clone)]
struct Partial {
    values: Substitution,
    trails: Vec<Option<Trail>>,
}

/// A goal whose answers solve a condition.
#[derive(Clone, Copy)]
struct Source {
    condition: usize,
    goal: Goal,
    /// The side that the answers match.
    pattern: TermId,
    /// Whether that is the left side.
    is_reversed: bool,
    coverage: Coverage,
}

/// When the answers of a source are all the solutions. If they are not, guesses follow them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Coverage {
    Always,
    IfComplete,
    IfNone,
    Never,
}

enum Choice {
    Answers(Source),
    Guesses(VariableId, Vec<TermId>),
}

struct Branch {
    partial: Partial,
    /// The other side of the rule, as far as it is known.
    result: TermId,
    choice: Choice,
    tried: usize,
}

pub(super) struct Instances {
    rule: RuleId,
    term: TermId,
    direction: Direction,
    wanted: Option<TermId>,
    /// `None` before the first move.
    branches: Option<Vec<Branch>>,
    /// The result, if it does not depend on how the conditions are solved.
    only: Option<TermId>,
}

impl Instances {
    pub(super) fn new(
        rule: RuleId,
        term: TermId,
        direction: Direction,
        wanted: Option<TermId>,
    ) -> Self {
        Self { rule, term, direction, wanted, branches: None, only: None }
    }

    pub(super) fn advance(&mut self, desk: &mut Desk) -> Result<Flow, Wait> {
        let Some(branches) = &mut self.branches else { return Ok(self.start(desk)) };
        let Some(mut branch) = branches.pop() else { return Ok(Flow::Ends) };
        if desk.table.trail_to(desk.goal, branch.result).is_some() {
            return Ok(Flow::Goes);
        }
        let next = self.next(&mut branch, desk);
        if let Ok(Some(_)) = next
            && (branch.tried > 0 && desk.fuel == 0
                || desk.table.answers(desk.goal).len() >= desk.level.width)
        {
            desk.cap();
            return Ok(Flow::Ends);
        }
        if !matches!(next, Ok(None)) {
            branch.tried += usize::from(next.is_ok());
            self.branches.get_or_insert_default().push(branch);
        }
        Ok(next?.map_or(Flow::Goes, |partial| self.open(partial, desk)))
    }

    /// The side of the rule that matches the term, and the other.
    fn sides(&self, desk: &Desk) -> [TermId; 2] {
        let rule = desk.trs.rule(self.rule);
        match self.direction {
            Direction::Forwards => [rule.left(), rule.right()],
            Direction::Backwards => [rule.right(), rule.left()],
        }
    }

    fn start(&mut self, desk: &mut Desk) -> Flow {
        self.branches = Some(Vec::new());
        let ([near, far], rule) = (self.sides(desk), desk.trs.rule(self.rule));
        let trails = vec![None; rule.conditions(&desk.terms).len()];
        let mut partial = Partial { values: Vec::new(), trails };
        if !partial.bind(near, self.term, desk) {
            return Flow::Ends;
        } else if !rule.is_plain() && !desk.terms.is_ground(self.term) {
            // The term's own variables would be taken for those of the rule.
            desk.table.cut(desk.goal);
            return Flow::Ends;
        }
        let result = desk.terms.instantiate(far, &partial.values);
        let is_plain = rule.is_plain() && self.direction == Direction::Forwards;
        self.only = if is_plain || desk.terms.is_ground(result) {
            Some(result)
        } else if self.wanted.is_none_or(|wanted| partial.bind(result, wanted, desk)) {
            self.wanted
        } else {
            return Flow::Ends;
        };
        self.open(partial, desk)
    }

    /// Gives the instance if nothing is left to solve, and otherwise adds a branch for it.
    fn open(&mut self, partial: Partial, desk: &mut Desk) -> Flow {
        let far = self.sides(desk)[1];
        let result = self.only.unwrap_or_else(|| desk.terms.instantiate(far, &partial.values));
        let unsolved = self.unsolved(&partial, desk);
        if unsolved.is_empty() && (self.only.is_some() || desk.terms.is_ground(result)) {
            let trails = partial.trails.into_iter().flatten().collect();
            let solution = Solution { rule: self.rule, substitution: partial.values, trails };
            let mut trail = desk.trails.step(solution);
            if self.direction == Direction::Backwards {
                trail = desk.trails.reversed(trail);
            }
            return match self.only {
                Some(_) => desk.give_only(result, trail),
                None => desk.give(result, trail),
            };
        }
        let fails = |&(_, Condition { left, relation, right }): &(_, Condition)| match relation {
            Relation::Oriented => desk.clashes(left, right, false),
            Relation::Join => desk.clashes(left, right, true),
            Relation::SemiEquational => false,
        };
        if !unsolved.iter().any(fails) {
            // A mere test goes first: it has one answer at most.
            let sources = Vec::from_iter(unsolved.iter().filter_map(|&it| Source::of(it, desk)));
            let best = sources
                .into_iter()
                .min_by_key(|source| (source.coverage, !desk.terms.is_ground(source.pattern)));
            let choice = match best {
                Some(source) => Choice::Answers(source),
                None => self.guesses(&unsolved, result, desk),
            };
            let branch = Branch { partial, result, choice, tried: 0 };
            self.branches.get_or_insert_default().push(branch);
        }
        Flow::Goes
    }

    /// The conditions that are left, by number, under the values so far.
    fn unsolved(&self, partial: &Partial, desk: &mut Desk) -> Vec<(usize, Condition)> {
        let conditions = desk.trs.rule(self.rule).conditions(&desk.terms).to_vec();
        let left = conditions.into_iter().enumerate().filter(|&(n, _)| partial.trails[n].is_none());
        left.map(|(n, it)| (n, it.map(|side| desk.terms.instantiate(side, &partial.values))))
            .collect()
    }

    /// The next way to go on from a branch.
    fn next(&self, branch: &mut Branch, desk: &mut Desk) -> Result<Option<Partial>, Wait> {
        if let Choice::Answers(source) = branch.choice {
            if let Some(answer) = desk.peek(source.goal, branch.tried)? {
                let mut partial = branch.partial.clone();
                partial.bind(source.pattern, answer.term, desk);
                partial.trails[source.condition] = Some(match source.is_reversed {
                    true => desk.trails.reversed(answer.trail),
                    false => answer.trail,
                });
                return Ok(Some(partial));
            }
            let is_all = match source.coverage {
                Coverage::Always => true,
                Coverage::IfComplete => desk.is_complete(source.goal),
                Coverage::IfNone => branch.tried == 0 && desk.is_complete(source.goal),
                Coverage::Never => false,
            };
            if is_all {
                return desk.read(source.goal, branch.tried).map(|_| None);
            }
            let mut unsolved = self.unsolved(&branch.partial, desk);
            unsolved.retain(|&(number, _)| number == source.condition);
            (branch.choice, branch.tried) = (self.guesses(&unsolved, branch.result, desk), 0);
        }
        let Choice::Guesses(variable, guesses) = &branch.choice else { return Ok(None) };
        Ok(guesses.get(branch.tried).map(|&guess| {
            let mut partial = branch.partial.clone();
            partial.values.push((*variable, guess));
            partial
        }))
    }

    /// A variable that holds up the conditions, or else the result, with the terms to try for it.
    fn guesses(&self, unsolved: &[(usize, Condition)], result: TermId, desk: &mut Desk) -> Choice {
        let conditions = || unsolved.iter().map(|&(_, condition)| condition);
        let needed = desk.terms.variables(conditions().flat_map(Condition::inputs).chain([result]));
        let oriented = conditions().filter(|it| it.relation == Relation::Oriented);
        let bound_later = desk.terms.variables(oriented.map(|it| it.right));
        let inputs = desk.terms.variables(conditions().flat_map(Condition::inputs));
        let variable = *inputs.iter().find(|x| !bound_later.contains(x)).unwrap_or(&needed[0]);

        let count = desk.level.width.min(MOST_GUESSES).min(desk.fuel + 1);
        let mut guesses = IndexSet::<_, FxBuildHasher>::default();
        // First what makes the two sides of a condition the same.
        for Condition { left, right, .. } in conditions() {
            let values = [(left, right), (right, left)].map(|(a, b)| desk.terms.matching(a, b));
            let values = values.into_iter().flatten().filter_map(|it| it.get(&variable).copied());
            guesses.extend(values.filter(|&value| desk.terms.is_ground(value)));
        }
        let mut at_hand = IndexSet::<_, FxBuildHasher>::default();
        for term in conditions().flat_map(Condition::sides).chain([self.term]) {
            desk.terms.subterms_where(term, |part| at_hand.len() < count && at_hand.insert(part));
        }
        at_hand.retain(|&part| desk.terms.is_ground(part));
        let (smallest, is_all) = desk.smallest.first(count, &mut desk.terms);
        for (number, &small) in smallest.iter().enumerate() {
            guesses.insert(small);
            guesses.extend(at_hand.get_index(number));
        }
        guesses.extend(at_hand);
        desk.moves += desk.fuel.min(guesses.len() / 2);
        if !is_all {
            desk.cap();
        }
        Choice::Guesses(variable, guesses.into_iter().collect())
    }
}

impl Partial {
    /// Adds the values that turn `pattern`, none of whose variables has one, into `term`.
    fn bind(&mut self, pattern: TermId, term: TermId, desk: &Desk) -> bool {
        let Some(values) = desk.terms.matching(pattern, term) else { return false };
        self.values.extend(values);
        self.values.sort_unstable();
        true
    }
}

impl Source {
    /// The goal for a condition, if enough of it is known.
    fn of((condition, sides): (usize, Condition), desk: &mut Desk) -> Option<Self> {
        let Condition { left, relation, right } = sides;
        let is_constant = |side, desk: &mut Desk| desk.terms.is_ground(side) && desk.is_data(side);
        let is_reversed = relation != Relation::Oriented
            && desk.terms.is_ground(right)
            && (!desk.terms.is_ground(left) || is_constant(left, desk));
        let (term, pattern) = if is_reversed { (right, left) } else { (left, right) };
        let both_ways = relation == Relation::SemiEquational;
        let closure = Goal::Closure { term, aim: Some(pattern), both_ways };
        let (goal, coverage) = match relation {
            _ if !desk.terms.is_ground(term) => return None,
            Relation::Oriented => (closure, Coverage::Always),
            Relation::Join if is_constant(pattern, desk) => (closure, Coverage::Always),
            _ if desk.terms.is_ground(pattern) => {
                (Goal::Meeting { sides: [term, pattern], both_ways }, Coverage::Always)
            }
            Relation::SemiEquational => (closure, Coverage::IfComplete),
            // Every reduct of an instance of a linear pattern of constructors matches it too.
            Relation::Join
                if desk.is_data(pattern)
                    && desk.terms.occurrences(pattern) == desk.terms.variables([pattern]) =>
            {
                (closure, Coverage::IfNone)
            }
            Relation::Join => (closure, Coverage::Never),
        };
        Some(Self { condition, goal, pattern, is_reversed, coverage })
    }
}
