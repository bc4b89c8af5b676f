//! The rules of inference. Each step turns a goal into cases that together have all its solutions.

use super::evaluation::{Bound, Purpose};
use super::goal::{End, Fact, Function, Goal, Node, Rank};
use super::program::Program;
use super::statement::{Atom, Lemma, Literal, Measure, Statement, Step};
use crate::id::Id;
use crate::kernel::flaw::{Flaw, Halt, require};
use crate::term::{Head, TermId};
use crate::{Budget, Limit};

/// The lemmas that a proof may use. Those at the places from one up to another need a smaller measure.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub program: &'a Program,
    pub lemmas: &'a [Lemma],
    pub unproved: (usize, usize),
}

/// The cases of a step, in order, where `None` is one that is refuted at once. A step that is not
/// allowed has no list of them.
pub(crate) type Cases = Option<Vec<Option<Goal>>>;

/// A goal after some assumptions, unless they refute it.
fn case(
    mut goal: Goal,
    assume: impl FnOnce(&mut Goal) -> Result<(), End>,
    program: &Program,
    budget: &mut Budget,
) -> Result<Option<Goal>, End> {
    match assume(&mut goal).and_then(|()| goal.settle(program, budget)) {
        Err(End::Absurd) => Ok(None),
        settled => settled.map(|()| Some(goal)),
    }
}

/// A sum that has grown too large makes its step one that is not allowed.
fn allowed<T>(outcome: Result<T, End>) -> Result<Option<T>, Limit> {
    match outcome {
        Err(End::Limit(limit)) if limit != Limit::Size => Err(limit),
        outcome => Ok(outcome.ok()),
    }
}

impl Program {
    /// If the question is reachable, one of these goals has a solution.
    pub(crate) fn goals(&self, budget: &mut Budget) -> Result<Vec<Goal>, Limit> {
        let mut goals = Vec::new();
        for ask in &self.asks {
            let assume = |goal: &mut Goal| {
                let bound = &mut Bound::default();
                let start = goal.term(ask.start, bound, Purpose::Rule(None), self)?;
                let inputs = self
                    .terms
                    .subterms(ask.start)
                    .into_iter()
                    .filter(|&it| self.terms.symbol(it).is_none());
                goal.variables = inputs.filter_map(|it| bound.get(&it).copied()).collect();
                let end = goal.term(ask.end, bound, Purpose::Rule(None), self)?;
                goal.unify(start, end, self)?;
                ask.bounds.iter().try_for_each(|it| goal.assume(&it.map(|part| bound[&part]), self))
            };
            goals.extend(allowed(case(Goal::default(), assume, self, budget))?.ok_or(Limit::Size)?);
        }
        Ok(goals)
    }
}

impl Goal {
    /// The premises and the conclusions of a statement, as facts about nodes.
    fn facts(
        &mut self,
        statement: &Statement,
        bound: &mut Bound,
        purpose: Purpose,
        program: &Program,
    ) -> Result<[Vec<Fact>; 2], End> {
        for part in statement.parts().filter(|&it| program.terms.symbol(it).is_some()) {
            let node = self.term(part, bound, purpose, program)?;
            self.place(part, self.sorts[node], bound, purpose, program)?;
        }
        let mut facts = [Vec::new(), Vec::new()];
        for (literals, facts) in
            [&statement.premises, &statement.conclusions].into_iter().zip(&mut facts)
        {
            for literal in literals {
                let beside =
                    literal.parts().iter().find_map(|it| Some(self.sorts[*bound.get(it)?]));
                let is_sum = matches!(literal.atom, Atom::AtLeastZero(_) | Atom::Zero(_));
                let sort = if is_sum { program.integers.map(|it| it[0]) } else { beside };
                for part in literal.parts() {
                    self.place(part, sort.ok_or(End::Invalid)?, bound, purpose, program)?;
                }
                facts.push(literal.map(|part| bound[&part]));
            }
        }
        Ok(facts)
    }

    /// The place of the call that a term has become.
    fn call_of(&self, term: TermId, bound: &Bound, program: &Program) -> Option<usize> {
        let args: Option<Vec<_>> =
            program.terms.args(term).iter().map(|it| bound.get(it).copied()).collect();
        self.place_of(
            Function::Defined(program.terms.symbol(term).filter(|_| bound.contains_key(&term))?),
            &args?,
        )
    }

    /// Adds a case for each fact in turn, in which it fails, and gives the goal in which all hold.
    fn split(
        mut self,
        facts: &[Fact],
        cases: &mut Vec<Option<Goal>>,
        program: &Program,
        budget: &mut Budget,
    ) -> Result<Option<Self>, End> {
        for (nth, fact) in facts.iter().enumerate() {
            if self.knows(fact, program) == Some(true) {
                cases.push(None);
                continue;
            }
            cases.push(case(
                self.clone(),
                |it| it.assume(&fact.clone().negated(), program),
                program,
                budget,
            )?);
            match self.assume(fact, program) {
                Err(End::Absurd) => {
                    cases.extend(facts[nth + 1..].iter().map(|_| None));
                    return Ok(None);
                }
                assumed => assumed?,
            }
        }
        Ok(Some(self))
    }
}

impl Context<'_> {
    /// The goal that refutes a lemma, unless it is absurd already.
    pub(super) fn open(self, lemma: &Lemma, budget: &mut Budget) -> Result<Option<Goal>, Halt> {
        self.program.open(lemma, budget)?.ok_or(Halt::Flaw(Flaw::Lemmas))
    }

    /// Checks that some steps refute all the goals.
    pub(super) fn follow(
        self,
        mut goals: Vec<Goal>,
        steps: &[Step],
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        goals.reverse();
        for step in steps {
            let goal = goals.pop().ok_or(Halt::Flaw(Flaw::Lemmas))?;
            goals.extend(
                self.step(goal, step, budget)?
                    .ok_or(Halt::Flaw(Flaw::Lemmas))?
                    .into_iter()
                    .flatten()
                    .rev(),
            );
            budget.hold(goals.len())?;
        }
        require(goals.is_empty(), Flaw::Lemmas)
    }

    pub(crate) fn step(
        self,
        mut goal: Goal,
        step: &Step,
        budget: &mut Budget,
    ) -> Result<Cases, Limit> {
        let (program, mut cases) = (self.program, Vec::new());
        let made = match step {
            Step::Cases(place) if *place >= goal.calls.len() => Err(End::Invalid),
            Step::Cases(place) => goal.cases(*place, program).into_iter().try_for_each(|nth| {
                case(goal.clone(), |it| it.take(*place, nth, program), program, budget)
                    .map(|it| cases.push(it))
            }),
            Step::Classes(node, _) if *node >= goal.cells.len() => Err(End::Invalid),
            &Step::Classes(node, set) => [true, false].into_iter().try_for_each(|holds| {
                let fact = Literal { atom: Atom::In(Node::new(node), set), holds };
                case(goal.clone(), |it| it.assume(&fact, program), program, budget)
                    .map(|it| cases.push(it))
            }),
            Step::Conclude if goal.wanted.is_empty() => Err(End::Invalid),
            Step::Conclude => {
                let wanted = std::mem::take(&mut goal.wanted);
                goal.split(&wanted, &mut cases, program, budget).map(drop)
            }
            Step::Use(lemma, nodes) => {
                self.instance(&mut goal, *lemma, nodes).and_then(|[premises, conclusions]| {
                    let rest = goal
                        .split(&premises, &mut cases, program, budget)?
                        .filter(|_| !conclusions.is_empty());
                    let assume = |goal: &mut Goal| {
                        conclusions.iter().try_for_each(|it| goal.assume(it, program))
                    };
                    cases.push(
                        rest.map(|goal| case(goal, assume, program, budget)).transpose()?.flatten(),
                    );
                    Ok(())
                })
            }
        };
        Ok(allowed(made)?.map(|()| cases))
    }

    /// Puts the calls of a lemma into a goal, if it may be used there, and gives its facts.
    fn instance(
        self,
        goal: &mut Goal,
        place: usize,
        nodes: &[usize],
    ) -> Result<[Vec<Fact>; 2], End> {
        let (program, lemma) = (self.program, self.lemmas.get(place).ok_or(End::Invalid)?);
        let mut bound = Bound::default();
        for part in lemma.statement.parts().flat_map(|it| program.terms.subterms(it)) {
            if let Head::Variable(variable) = program.terms.head(part) {
                let node = nodes
                    .get(variable.index())
                    .filter(|&&it| it < goal.cells.len())
                    .map(|&it| Node::new(it));
                bound.insert(
                    part,
                    node.filter(|&it| goal.is_value(it, program)).ok_or(End::Invalid)?,
                );
            }
        }
        let facts = goal.facts(&lemma.statement, &mut bound, Purpose::Use, program)?;
        let is_smaller = || match lemma.measure {
            Measure::None => false,
            Measure::Size(variable) => bound
                .get(&variable)
                .zip(goal.measure)
                .is_some_and(|(&part, whole)| goal.is_part(part, whole)),
            Measure::Call(term) => goal
                .call_of(term, &bound, program)
                .is_some_and(|it| goal.calls[it].rank == Rank::Below),
        };
        (!(self.unproved.0..self.unproved.1).contains(&place) || is_smaller())
            .then_some(facts)
            .ok_or(End::Invalid)
    }
}

impl Program {
    /// The goal that refutes a lemma, unless it is absurd already. There is no answer if the lemma is
    /// not well sorted.
    pub(crate) fn open(
        &self,
        lemma: &Lemma,
        budget: &mut Budget,
    ) -> Result<Option<Option<Goal>>, Limit> {
        let assume = |goal: &mut Goal| {
            let bound = &mut Bound::default();
            let [premises, wanted] = goal.facts(&lemma.statement, bound, Purpose::Claim, self)?;
            match lemma.measure {
                Measure::None => {}
                Measure::Size(variable) => goal.measure = bound.get(&variable).copied(),
                Measure::Call(term) => {
                    let place = goal.call_of(term, bound, self).ok_or(End::Invalid)?;
                    goal.calls[place].rank = Rank::Measure;
                }
            }
            goal.wanted = wanted;
            let mut nodes = Vec::from_iter(bound.iter().filter_map(|(&it, &node)| {
                if let Head::Variable(variable) = self.terms.head(it) {
                    Some((variable, node))
                } else {
                    None
                }
            }));
            nodes.sort_unstable();
            goal.variables = nodes.into_iter().map(|it| it.1).collect();
            premises.iter().try_for_each(|it: &Literal<_>| goal.assume(it, self))
        };
        allowed(case(Goal::default(), assume, self, budget))
    }
}
