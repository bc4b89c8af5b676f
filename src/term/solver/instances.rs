//! The instances of one rule at one term: its conditions are solved one by one, with backtracking.
//!
//! For `f(X) -> Z if h(Y) -> Z, g(X) -> Y` at `f(a)`, the second condition goes first, as its left
//! side is known. Each reduct of `g(a)` opens a branch, in which the first can be solved. A variable
//! that no condition can bind is guessed.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::shared::{Flow, Shared};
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
    /// The answers are all the solutions only if the goal is complete and has no answer.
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
    /// The result that the asker names, which gives values to the extra variables in it.
    wanted: Option<TermId>,
    /// The stack of choices to go back to. It is `None` before the first move.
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

    pub(super) fn advance(&mut self, shared: &mut Shared) -> Result<Flow, Wait> {
        let Some(branches) = &mut self.branches else { return Ok(self.start(shared)) };
        let Some(mut branch) = branches.pop() else { return Ok(Flow::Ends) };
        if shared.table.trail_to(shared.goal, branch.result).is_some() {
            return Ok(Flow::Goes);
        }
        let next = self.next(&mut branch, shared);
        if let Ok(Some(_)) = next
            && (branch.tried > 0 && shared.fuel == 0
                || shared.table.answers(shared.goal).len() >= shared.level.width)
        {
            shared.cap();
            return Ok(Flow::Ends);
        }
        if !matches!(next, Ok(None)) {
            branch.tried += usize::from(next.is_ok());
            self.branches.get_or_insert_default().push(branch);
        }
        Ok(next?.map_or(Flow::Goes, |partial| self.open(partial, shared)))
    }

    /// The side of the rule that matches the term, and the other.
    fn sides(&self, shared: &Shared) -> [TermId; 2] {
        let rule = shared.trs.rule(self.rule);
        match self.direction {
            Direction::Forwards => [rule.left(), rule.right()],
            Direction::Backwards => [rule.right(), rule.left()],
        }
    }

    fn start(&mut self, shared: &mut Shared) -> Flow {
        self.branches = Some(Vec::new());
        let ([near, far], rule) = (self.sides(shared), shared.trs.rule(self.rule));
        let trails = vec![None; rule.conditions(&shared.terms).len()];
        let mut partial = Partial { values: Vec::new(), trails };
        if !partial.bind(near, self.term, shared) {
            return Flow::Ends;
        } else if !rule.is_plain() && !shared.terms.is_ground(self.term) {
            // The term's own variables would be taken for those of the rule.
            shared.table.cut(shared.goal);
            return Flow::Ends;
        }
        let result = shared.terms.instantiate(far, &partial.values);
        let is_plain = rule.is_plain() && self.direction == Direction::Forwards;
        self.only = if is_plain || shared.terms.is_ground(result) {
            Some(result)
        } else if self.wanted.is_none_or(|wanted| partial.bind(result, wanted, shared)) {
            self.wanted
        } else {
            return Flow::Ends;
        };
        self.open(partial, shared)
    }

    /// Gives the instance if nothing is left to solve, and otherwise adds a branch for it.
    fn open(&mut self, partial: Partial, shared: &mut Shared) -> Flow {
        let far = self.sides(shared)[1];
        let result = self.only.unwrap_or_else(|| shared.terms.instantiate(far, &partial.values));
        let unsolved = self.unsolved(&partial, shared);
        if unsolved.is_empty() && (self.only.is_some() || shared.terms.is_ground(result)) {
            let trails = partial.trails.into_iter().flatten().collect();
            let solution = Solution { rule: self.rule, substitution: partial.values, trails };
            let mut trail = shared.trails.step(solution);
            if self.direction == Direction::Backwards {
                trail = shared.trails.reversed(trail);
            }
            return match self.only {
                Some(_) => shared.give_only(result, trail),
                None => shared.give(result, trail),
            };
        }
        let fails = |&(_, Condition { left, relation, right }): &(_, Condition)| match relation {
            Relation::Oriented => shared.clashes(left, right, false),
            Relation::Join => shared.clashes(left, right, true),
            Relation::SemiEquational => false,
        };
        if !unsolved.iter().any(fails) {
            // A mere test goes first: it has one answer at most.
            let sources = Vec::from_iter(unsolved.iter().filter_map(|&it| Source::of(it, shared)));
            let best = sources
                .into_iter()
                .min_by_key(|source| (source.coverage, !shared.terms.is_ground(source.pattern)));
            let choice = match best {
                Some(source) => Choice::Answers(source),
                None => self.guesses(&unsolved, result, shared),
            };
            let branch = Branch { partial, result, choice, tried: 0 };
            self.branches.get_or_insert_default().push(branch);
        }
        Flow::Goes
    }

    /// The conditions that are left, by number, under the values so far.
    fn unsolved(&self, partial: &Partial, shared: &mut Shared) -> Vec<(usize, Condition)> {
        let conditions = shared.trs.rule(self.rule).conditions(&shared.terms).to_vec();
        let left = conditions.into_iter().enumerate().filter(|&(n, _)| partial.trails[n].is_none());
        left.map(|(n, it)| (n, it.map(|side| shared.terms.instantiate(side, &partial.values))))
            .collect()
    }

    /// The next way to go on from a branch.
    fn next(&self, branch: &mut Branch, shared: &mut Shared) -> Result<Option<Partial>, Wait> {
        if let Choice::Answers(source) = branch.choice {
            if let Some(answer) = shared.peek(source.goal, branch.tried)? {
                let mut partial = branch.partial.clone();
                partial.bind(source.pattern, answer.term, shared);
                partial.trails[source.condition] = Some(match source.is_reversed {
                    true => shared.trails.reversed(answer.trail),
                    false => answer.trail,
                });
                return Ok(Some(partial));
            }
            let is_all = match source.coverage {
                Coverage::Always => true,
                Coverage::IfComplete => shared.is_complete(source.goal),
                Coverage::IfNone => branch.tried == 0 && shared.is_complete(source.goal),
                Coverage::Never => false,
            };
            if is_all {
                return shared.read(source.goal, branch.tried).map(|_| None);
            }
            let mut unsolved = self.unsolved(&branch.partial, shared);
            unsolved.retain(|&(number, _)| number == source.condition);
            (branch.choice, branch.tried) = (self.guesses(&unsolved, branch.result, shared), 0);
        }
        let Choice::Guesses(variable, guesses) = &branch.choice else { return Ok(None) };
        Ok(guesses.get(branch.tried).map(|&guess| {
            let mut partial = branch.partial.clone();
            partial.values.push((*variable, guess));
            partial
        }))
    }

    /// A variable that holds up the conditions, or else the result, with the terms to try for it.
    fn guesses(
        &self,
        unsolved: &[(usize, Condition)],
        result: TermId,
        shared: &mut Shared,
    ) -> Choice {
        let conditions = || unsolved.iter().map(|&(_, condition)| condition);
        let needed =
            shared.terms.variables(conditions().flat_map(Condition::inputs).chain([result]));
        let oriented = conditions().filter(|it| it.relation == Relation::Oriented);
        let bound_later = shared.terms.variables(oriented.map(|it| it.right));
        let inputs = shared.terms.variables(conditions().flat_map(Condition::inputs));
        let variable = *inputs.iter().find(|x| !bound_later.contains(x)).unwrap_or(&needed[0]);

        let count = shared.level.width.min(MOST_GUESSES).min(shared.fuel + 1);
        let mut guesses = IndexSet::<_, FxBuildHasher>::default();
        // First what makes the two sides of a condition the same.
        for Condition { left, right, .. } in conditions() {
            let values = [(left, right), (right, left)].map(|(a, b)| shared.terms.matching(a, b));
            let values = values.into_iter().flatten().filter_map(|it| it.get(&variable).copied());
            guesses.extend(values.filter(|&value| shared.terms.is_ground(value)));
        }
        let mut at_hand = IndexSet::<_, FxBuildHasher>::default();
        for term in conditions().flat_map(Condition::sides).chain([self.term]) {
            shared.terms.subterms_where(term, |part| at_hand.len() < count && at_hand.insert(part));
        }
        at_hand.retain(|&part| shared.terms.is_ground(part));
        let (smallest, is_all) = shared.smallest.first(count, &mut shared.terms);
        for (number, &small) in smallest.iter().enumerate() {
            guesses.insert(small);
            guesses.extend(at_hand.get_index(number));
        }
        guesses.extend(at_hand);
        shared.moves += shared.fuel.min(guesses.len() / 2);
        if !is_all {
            shared.cap();
        }
        Choice::Guesses(variable, guesses.into_iter().collect())
    }
}

impl Partial {
    /// Adds the values that turn `pattern`, none of whose variables has one, into `term`.
    fn bind(&mut self, pattern: TermId, term: TermId, shared: &Shared) -> bool {
        let Some(values) = shared.terms.matching(pattern, term) else { return false };
        self.values.extend(values);
        self.values.sort_unstable();
        true
    }
}

impl Source {
    /// The goal for a condition, if enough of it is known.
    fn of((condition, sides): (usize, Condition), shared: &mut Shared) -> Option<Self> {
        let Condition { left, relation, right } = sides;
        let is_constant =
            |side, shared: &mut Shared| shared.terms.is_ground(side) && shared.is_data(side);
        let is_reversed = relation != Relation::Oriented
            && shared.terms.is_ground(right)
            && (!shared.terms.is_ground(left) || is_constant(left, shared));
        let (term, pattern) = if is_reversed { (right, left) } else { (left, right) };
        let both_ways = relation == Relation::SemiEquational;
        let closure = Goal::Closure { term, aim: Some(pattern), both_ways };
        let (goal, coverage) = match relation {
            _ if !shared.terms.is_ground(term) => return None,
            Relation::Oriented => (closure, Coverage::Always),
            Relation::Join if is_constant(pattern, shared) => (closure, Coverage::Always),
            _ if shared.terms.is_ground(pattern) => {
                (Goal::Meeting { sides: [term, pattern], both_ways }, Coverage::Always)
            }
            Relation::SemiEquational => (closure, Coverage::IfComplete),
            // Every reduct of an instance of a linear pattern of constructors matches it too.
            Relation::Join
                if shared.is_data(pattern)
                    && shared.terms.occurrences(pattern) == shared.terms.variables([pattern]) =>
            {
                (closure, Coverage::IfNone)
            }
            Relation::Join => (closure, Coverage::Never),
        };
        Some(Self { condition, goal, pattern, is_reversed, coverage })
    }
}
