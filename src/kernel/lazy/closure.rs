//! The matches in live nodes, and those of them whose right sides are not accepted.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::survey::{Set, Survey};
use crate::automaton::{StateId, TransitionId};
use crate::id::{Id, IdVec, id};
use crate::kernel::strategy::needs_values;
use crate::term::{ConditionId, Head, Relation, RuleId, SymbolId, TermId, VariableId};
use crate::{Budget, Limit};

id! {
    MatchId
}

id! {
    ObligationId
}

/// What an automaton lacks for a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Need {
    RightSide,
    /// A state in which a side of this condition is evaluated.
    Subject(ConditionId),
    AllTerms,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Match {
    pub rule: RuleId,
    pub call: TransitionId,
    /// The state at the first occurrence of each variable so far.
    pub sigma: Vec<(VariableId, StateId)>,
    /// The two states of each pair must share a term.
    meetings: Vec<(StateId, StateId)>,
    pub need: Need,
}

pub(crate) struct Closure {
    /// The automaton is closed if there is none.
    pub open: Vec<Match>,
    /// The rules that may apply somewhere.
    pub applied: FxHashSet<RuleId>,
}

/// Terms that a state is to accept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted {
    Set(Set),
    /// The instances of a part of a rule, which is no variable.
    Part(TermId, MatchId),
    AllTerms,
}

type Goal = (Wanted, StateId);

/// That a state accepts one symbol over some wanted terms, by one of the transitions that lead to it.
struct Obligation {
    goal: Goal,
    args: Vec<Wanted>,
    readers: Rc<[TransitionId]>,
    /// The readers before this one are refuted.
    next: usize,
}

/// The states from which ε-transitions lead to one, and their transitions by symbol.
struct Below {
    states: FxHashSet<StateId>,
    readers: FxHashMap<SymbolId, Rc<[TransitionId]>>,
}

/// Shows inclusions by simulation. A goal is taken to hold until it is refuted, and then what rests on
/// it is looked at again. Each step down reads a symbol, so what is left holds by induction.
struct Inclusions<'a> {
    survey: &'a Survey,
    matches: IdVec<MatchId, Match>,
    /// For each goal that is not refuted, the obligations that rest on it.
    goals: FxHashMap<Goal, Option<Vec<ObligationId>>>,
    obligations: IdVec<ObligationId, Obligation>,
    below: FxHashMap<StateId, Rc<Below>>,
}

impl Survey {
    pub(crate) fn closure(&self, budget: &mut Budget) -> Result<Closure, Limit> {
        let (terms, trs) = (&self.rules.terms, &self.rules.trs);
        let (matches, goals, obligations, below) = Default::default();
        let mut inclusions = Inclusions { survey: self, matches, goals, obligations, below };
        let (mut open, mut applied) = (Vec::new(), Vec::new());
        for &(call, rule) in &self.calls {
            let (data, found) = (
                trs.rule(rule),
                self.matches(call, rule, needs_values(self.rules.strategy), budget)?,
            );
            let mut pending = Vec::from_iter(found.into_iter().rev().map(|it| (it, 0)));
            while let Some((mut it, nth)) = pending.pop() {
                let condition = data.conditions(terms).get(nth);
                let inputs = condition.map_or(vec![data.right()], |it| it.inputs().collect());
                let is_free = |variable: &_| it.sigma.iter().all(|(bound, _)| bound != variable);
                let needed = if data.is_plain() {
                    Vec::new()
                } else {
                    terms.variables(inputs.iter().copied())
                };
                let free = Vec::from_iter(needed.into_iter().filter(is_free));
                if !free.is_empty() {
                    let Some(all) = inclusions.tested_for(Wanted::AllTerms, budget)? else {
                        open.push(Match { need: Need::AllTerms, ..it });
                        continue;
                    };
                    it.sigma.extend(free.into_iter().map(|variable| (variable, all)));
                }
                let id = inclusions.matches.push(it.clone());
                budget.hold(inclusions.matches.len())?;
                let Some(condition) = condition else {
                    let goal = (
                        inclusions.instances(data.right(), id),
                        self.automaton.transitions[call].target,
                    );
                    applied.push(it.clone());
                    open.extend((!inclusions.holds(goal, budget)?).then_some(it));
                    continue;
                };
                // A conversion may take steps backwards, which no automaton follows. It is taken to hold.
                let subjects =
                    inputs.into_iter().filter(|_| condition.relation != Relation::SemiEquational);
                let states = subjects
                    .map(|side| inclusions.tested_for(inclusions.instances(side, id), budget));
                match states.collect::<Result<Option<Vec<_>>, _>>()?.as_deref() {
                    None => open.push(Match { need: Need::Subject(ConditionId::new(nth)), ..it }),
                    Some(&[state]) => {
                        let found =
                            self.runs(it, vec![(condition.right, Set::All(state))], budget)?;
                        pending.extend(found.into_iter().map(|it| (it, nth + 1)));
                    }
                    Some(states) => {
                        it.meetings.extend(states.chunks(2).map(|two| (two[0], two[1])));
                        pending.push((it, nth + 1));
                    }
                }
            }
        }
        let pairs = IndexSet::<_, FxBuildHasher>::from_iter(
            open.iter().chain(&applied).flat_map(|it| it.meetings.clone()),
        );
        let meet = match pairs.is_empty() {
            true => Vec::new(),
            false => self.automaton.overlaps(
                &self.automaton,
                &Vec::from_iter(pairs.iter().copied()),
                budget,
            )?,
        };
        let is_possible = |it: &Match| {
            it.meetings.iter().all(|pair| pairs.get_index_of(pair).is_some_and(|at| meet[at]))
        };
        open.retain(is_possible);
        Ok(Closure {
            open,
            applied: applied.into_iter().filter(is_possible).map(|it| it.rule).collect(),
        })
    }

    /// The matches of a left side at a transition, perhaps only those `over_values`.
    pub(crate) fn matches(
        &self,
        call: TransitionId,
        rule: RuleId,
        over_values: bool,
        budget: &mut Budget,
    ) -> Result<Vec<Match>, Limit> {
        let (left, reader) = (self.rules.trs.rule(rule).left(), &self.automaton.transitions[call]);
        let goals = self.arguments(left, reader.args.iter().copied(), over_values);
        self.runs(
            Match { rule, call, sigma: Vec::new(), meetings: Vec::new(), need: Need::RightSide },
            goals,
            budget,
        )
    }

    /// The arguments of a pattern, the first last, each with the terms that it may take from its state.
    fn arguments(
        &self,
        pattern: TermId,
        states: impl Iterator<Item = StateId>,
        over_values: bool,
    ) -> Vec<(TermId, Set)> {
        let (terms, restrictions) = (&self.rules.terms, self.rules.trs.restrictions());
        let is_value = |at| {
            over_values
                && terms.symbol(pattern).is_some_and(|root| !restrictions.is_frozen(root, at))
        };
        let sets = states
            .enumerate()
            .map(|(at, state)| if is_value(at) { Set::Normal(state) } else { Set::All(state) });
        let mut goals = Vec::from_iter(terms.args(pattern).iter().copied().zip(sets));
        goals.reverse();
        goals
    }

    /// The ways to go on with a match, so that each pattern runs into its set.
    fn runs(
        &self,
        begun: Match,
        goals: Vec<(TermId, Set)>,
        budget: &mut Budget,
    ) -> Result<Vec<Match>, Limit> {
        let (mut partial, mut found) = (
            IndexSet::<_, FxBuildHasher>::from_iter([(begun, goals)]),
            IndexSet::<_, FxBuildHasher>::default(),
        );
        let mut next = 0;
        'partial: while let Some((mut it, mut goals)) = partial.get_index(next).cloned() {
            next += 1;
            budget.hold(partial.len()).and(budget.spend(4))?;
            while let Some((pattern, set)) = goals.pop() {
                match self.rules.terms.head(pattern) {
                    Head::Variable(variable) => {
                        match it.sigma.iter().find(|(bound, _)| *bound == variable) {
                            Some(&(_, first)) => it.meetings.push((first, self.state(set))),
                            None => it.sigma.push((variable, self.state(set))),
                        }
                    }
                    Head::Symbol(symbol) => {
                        for (_, args) in
                            self.productions(set, budget)?.into_iter().filter(|it| it.0 == symbol)
                        {
                            let states = args.into_iter().map(|arg| self.state(arg));
                            let below =
                                self.arguments(pattern, states, matches!(set, Set::Normal(_)));
                            partial.insert((it.clone(), [&goals[..], &below].concat()));
                        }
                        continue 'partial;
                    }
                }
            }
            found.insert(it);
        }
        Ok(found.into_iter().collect())
    }
}

impl Inclusions<'_> {
    fn instances(&self, part: TermId, id: MatchId) -> Wanted {
        let Match { rule, sigma, .. } = &self.matches[id];
        let bound = sigma
            .iter()
            .find(|&&(variable, _)| self.survey.rules.terms.head(part) == Head::Variable(variable));
        bound.map_or(Wanted::Part(part, id), |&(variable, state)| {
            Wanted::Set(self.survey.bound((*rule, variable), state))
        })
    }

    /// The first of the states that conditions are evaluated in that accepts some terms.
    fn tested_for(
        &mut self,
        wanted: Wanted,
        budget: &mut Budget,
    ) -> Result<Option<StateId>, Limit> {
        for &state in &self.survey.tested {
            if self.holds((wanted, state), budget)? {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    fn holds(&mut self, goal: Goal, budget: &mut Budget) -> Result<bool, Limit> {
        let (mut pending, transitions) = (Vec::new(), &self.survey.automaton.transitions);
        self.assume(goal, &mut pending, budget)?;
        while let Some(id) = pending.pop() {
            let Obligation { goal, args, readers, next } = &mut self.obligations[id];
            let is_refuted = |goal: &Goal| matches!(self.goals.get(goal), Some(None));
            if is_refuted(goal) {
                continue;
            }
            let grounds = |reader: &TransitionId| {
                args.iter().copied().zip(transitions[*reader].args.iter().copied())
            };
            let refuted = readers[*next..]
                .iter()
                .take_while(|it| grounds(it).any(|it| is_refuted(&it)))
                .count();
            *next += refuted;
            budget.spend(2 + refuted)?;
            let Some(grounds) = readers.get(*next).map(|reader| Vec::from_iter(grounds(reader)))
            else {
                pending.extend(self.goals.insert(*goal, None).flatten().into_iter().flatten());
                continue;
            };
            for ground in grounds {
                self.assume(ground, &mut pending, budget)?;
                match self.goals.get_mut(&ground) {
                    Some(Some(users)) => users.push(id),
                    _ => pending.push(id),
                }
            }
        }
        Ok(self.goals[&goal].is_some())
    }

    /// Takes a new goal to hold, with an obligation for each way to build its terms.
    fn assume(
        &mut self,
        goal: Goal,
        pending: &mut Vec<ObligationId>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        if self.goals.contains_key(&goal) {
            return Ok(());
        }
        let (survey, below) = (self.survey, self.below(goal.1, budget)?);
        let productions: Vec<(Option<SymbolId>, Vec<Wanted>)> = match goal.0 {
            Wanted::Set(set) if below.states.contains(&survey.state(set)) => Vec::new(),
            Wanted::Set(set) => {
                let wanted = |(symbol, args): (_, Vec<_>)| {
                    (Some(symbol), args.into_iter().map(Wanted::Set).collect())
                };
                survey.productions(set, budget)?.into_iter().map(wanted).collect()
            }
            Wanted::Part(part, id) => {
                let terms = &survey.rules.terms;
                vec![(
                    terms.symbol(part),
                    terms.args(part).iter().map(|&arg| self.instances(arg, id)).collect(),
                )]
            }
            Wanted::AllTerms => {
                let all =
                    survey.rules.trs.alphabet().iter().copied().chain(survey.automaton.symbols());
                let all = IndexSet::<_, FxBuildHasher>::from_iter(all).into_iter();
                all.map(|(symbol, arity)| (Some(symbol), vec![Wanted::AllTerms; arity])).collect()
            }
        };
        let obligation = |(symbol, args): (Option<_>, _)| {
            Some(Obligation {
                goal,
                args,
                readers: Rc::clone(below.readers.get(&symbol?)?),
                next: 0,
            })
        };
        let obligations: Option<Vec<_>> = productions.into_iter().map(obligation).collect();
        self.goals.insert(goal, obligations.as_ref().map(|_| Vec::new()));
        pending.extend(obligations.into_iter().flatten().map(|it| self.obligations.push(it)));
        budget.hold((self.goals.len() + self.obligations.len()) / 8).and(budget.spend(4))
    }

    fn below(&mut self, state: StateId, budget: &mut Budget) -> Result<Rc<Below>, Limit> {
        if let Some(known) = self.below.get(&state) {
            return Ok(Rc::clone(known));
        }
        let (mut states, mut readers) = (FxHashSet::default(), FxHashMap::<_, Vec<_>>::default());
        for source in self.survey.below(state) {
            budget.spend(1 + self.survey.incoming(source).len())?;
            states.insert(source);
            for &reader in self.survey.incoming(source) {
                readers
                    .entry(self.survey.automaton.transitions[reader].symbol)
                    .or_default()
                    .push(reader);
            }
        }
        let readers = readers.into_iter().map(|(symbol, all)| (symbol, all.into())).collect();
        Ok(Rc::clone(self.below.entry(state).or_insert(Below { states, readers }.into())))
    }
}
