//! The ground items that follow from the clauses, small ones first.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::clauses::{Clause, Theory, items};
use crate::automaton::{Automaton, Grouped, Recogniser, StateId, TransitionId};
use crate::term::{Head, RuleId, TermId, Terms, VariableId};
use crate::{Budget, Limit};

/// The first pass takes items of this size, which a key around a pair of names has.
const FIRST_SIZE: usize = 8;
/// The first pass tries this many terms for a variable: enough for two agents and an intruder.
const FIRST_SAMPLES: usize = 3;
/// The first pass lets a premise be composed in this many steps.
const FIRST_COMPOSITIONS: usize = 2;
/// By this pass items have a hundred symbols, and only a system that adds none comes so far.
const LAST_PASS: usize = 48;

type Substitution = FxHashMap<VariableId, TermId>;

/// A rule with the ground left side that it is applied to.
pub(super) type Firing = (RuleId, TermId);

#[derive(Clone, Copy)]
enum Premise {
    /// An instance of the pattern is an item.
    Item(TermId),
    /// An instance is a term of this state of the start automaton.
    Within(TermId, StateId),
}

/// One clause on its way to being applied. All is in terms of that clause's variables.
#[derive(Clone)]
struct Attempt {
    goals: Vec<Premise>,
    conclusion: TermId,
    /// What is to be concluded, each with its firing. Later ones are premises of earlier ones.
    made: Vec<(TermId, Firing)>,
}

pub(super) struct Saturation<'a> {
    pub theory: Theory,
    start: &'a Automaton,
    incoming: Grouped<StateId, TransitionId>,
    recogniser: Recogniser<'a>,
    samples: FxHashMap<StateId, Vec<TermId>>,
    /// The spare, and the conclusions in the order in which they were found.
    items: Vec<TermId>,
    /// How each item outside the stock came about, from items that were known before it.
    origins: FxHashMap<TermId, Firing>,
    pass: usize,
    next_clause: usize,
    /// How many items there were when the first clause last had its turn.
    known: usize,
}

impl<'a> Saturation<'a> {
    pub(super) fn new(
        theory: Theory,
        start: &'a Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        Ok(Self {
            items: vec![theory.spare],
            theory,
            start,
            incoming: start.incoming(budget)?,
            recogniser: Recogniser::new(start, budget)?,
            samples: FxHashMap::default(),
            origins: FxHashMap::default(),
            pass: 0,
            next_clause: 0,
            known: 0,
        })
    }

    pub(super) fn items(&self) -> &[TermId] {
        &self.items
    }

    /// Applies one clause in every way. Says whether more may follow.
    pub(super) fn advance(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        budget.tick()?;
        match self.theory.clauses.get(self.next_clause) {
            Some(clause) if clause.composes => {}
            Some(Clause { rule, left, premises, conclusion, .. }) => {
                let goals = premises.iter().copied().map(Premise::Item).collect();
                let made = vec![(*conclusion, (*rule, *left))];
                self.solve(Attempt { goals, conclusion: *conclusion, made }, terms, budget)?;
            }
            None => {
                if self.known == self.items.len() {
                    self.pass += 1;
                    self.samples.clear();
                }
                (self.known, self.next_clause) = (self.items.len(), 0);
                return Ok(self.pass <= LAST_PASS);
            }
        }
        self.next_clause += 1;
        Ok(true)
    }

    /// The items of the stock that `wanted` needs, and the firings that make `wanted` from them.
    pub(super) fn history(
        &self,
        wanted: &[TermId],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(Vec<TermId>, Vec<Firing>), Limit> {
        // A firing uses its premises up, so an item is made anew each time that it is needed.
        let (mut given, mut firings, mut pending) = (Vec::new(), Vec::new(), wanted.to_vec());
        while let Some(item) = pending.pop() {
            budget.tick()?;
            match self.origins.get(&item) {
                Some(&(rule, redex)) => {
                    firings.push((rule, redex));
                    pending.extend(items(redex, self.theory.union, terms));
                }
                None => given.push(item),
            }
        }
        given.reverse();
        firings.reverse();
        Ok((given, firings))
    }

    fn is_known(
        &mut self,
        item: TermId,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(self.origins.contains_key(&item)
            || self.recogniser.states(item, terms, budget)?.contains(&self.theory.stock))
    }

    fn solve(
        &mut self,
        attempt: Attempt,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut pending = vec![attempt];
        while let Some(mut attempt) = pending.pop() {
            budget.spend(8)?;
            budget.hold(pending.len() + self.items.len())?;
            let conclusion = attempt.conclusion;
            if terms.size(conclusion) > FIRST_SIZE + 2 * self.pass
                || terms.symbol(conclusion) == Some(self.theory.union)
                || terms.is_ground(conclusion) && self.is_known(conclusion, terms, budget)?
            {
                continue;
            }
            // Variables are guessed last, and of those the ones that the conclusion has first.
            let urgency = |&at: &usize| {
                let (Premise::Item(pattern) | Premise::Within(pattern, _)) = attempt.goals[at];
                let is_read = || terms.subterms(conclusion).contains(&pattern);
                (
                    terms.is_ground(pattern),
                    terms.symbol(pattern).is_some() || is_read(),
                    terms.size(pattern),
                )
            };
            match (0..attempt.goals.len()).max_by_key(urgency) {
                Some(at) => {
                    let goal = attempt.goals.swap_remove(at);
                    pending.extend(self.ways(goal, &attempt, terms, budget)?.into_iter().rev());
                }
                None => self.conclude(&attempt, terms, budget)?,
            }
        }
        Ok(())
    }

    fn conclude(
        &mut self,
        attempt: &Attempt,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for &(item, firing) in attempt.made.iter().rev() {
            if !self.is_known(item, terms, budget)? {
                self.origins.insert(item, firing);
            }
        }
        self.items.push(attempt.conclusion);
        Ok(())
    }

    /// What remains of an attempt for each way to meet one of its goals.
    fn ways(
        &mut self,
        goal: Premise,
        attempt: &Attempt,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<Attempt>, Limit> {
        let (mut ways, mut instances) = (Vec::new(), Vec::new());
        let pattern = match goal {
            Premise::Within(term, state) if terms.is_ground(term) => {
                let holds = self.recogniser.states(term, terms, budget)?.contains(&state);
                return Ok(Vec::from_iter(holds.then(|| attempt.clone())));
            }
            Premise::Item(item)
                if terms.is_ground(item) && self.is_known(item, terms, budget)? =>
            {
                return Ok(vec![attempt.clone()]);
            }
            Premise::Within(pattern, state) if terms.symbol(pattern).is_none() => {
                instances.extend(self.samples(state, terms, budget)?);
                pattern
            }
            Premise::Within(pattern, state) => {
                let transitions =
                    self.incoming.of(state).iter().map(|&id| &self.start.transitions[id]);
                for transition in transitions.filter(|t| Some(t.symbol) == terms.symbol(pattern)) {
                    let below = terms.args(pattern).iter().zip(&transition.args);
                    ways.push(
                        attempt.with(below.map(|(&arg, &state)| Premise::Within(arg, state))),
                    );
                }
                pattern
            }
            Premise::Item(pattern) => {
                ways.push(attempt.with([Premise::Within(pattern, self.theory.stock)]));
                instances.extend(&self.items[1..]);
                if terms.symbol(pattern).is_some()
                    && attempt.made.len() <= FIRST_COMPOSITIONS + self.pass / 2
                {
                    for clause in self.theory.clauses.iter().filter(|clause| clause.composes) {
                        budget.spend(4)?;
                        ways.extend(attempt.composing(pattern, clause, self.theory.spare, terms));
                    }
                }
                pattern
            }
        };
        for instance in instances {
            budget.tick()?;
            if let Some(values) = terms.matching(pattern, instance) {
                budget.spend(16)?;
                ways.push(attempt.under(&values, terms));
            }
        }
        Ok(ways)
    }

    /// The smallest terms of a state that are single items.
    fn samples(
        &mut self,
        state: StateId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Limit> {
        Ok(match self.samples.entry(state) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(slot) => {
                let language = self.start.clone().with_finals([state]);
                let mut smallest =
                    language.smallest_terms(FIRST_SAMPLES + self.pass, terms, budget)?;
                smallest.retain(|&term| terms.symbol(term) != Some(self.theory.union));
                slot.insert(smallest).clone()
            }
        })
    }
}

impl Attempt {
    fn with(&self, goals: impl IntoIterator<Item = Premise>) -> Self {
        Self { goals: self.goals.iter().copied().chain(goals).collect(), ..self.clone() }
    }

    fn under(&self, values: &Substitution, terms: &mut Terms) -> Self {
        let mut instance = |term| terms.substitute(term, |variable| values.get(&variable).copied());
        let goals = self.goals.iter().map(|&goal| match goal {
            Premise::Item(pattern) => Premise::Item(instance(pattern)),
            Premise::Within(pattern, state) => Premise::Within(instance(pattern), state),
        });
        let goals = goals.collect();
        let made = self
            .made
            .iter()
            .map(|&(item, (rule, redex))| (instance(item), (rule, instance(redex))));
        Self { made: made.collect(), goals, conclusion: instance(self.conclusion) }
    }

    /// The attempt in which a clause builds this pattern, if it can.
    fn composing(
        &self,
        pattern: TermId,
        clause: &Clause,
        spare: TermId,
        terms: &mut Terms,
    ) -> Option<Self> {
        // The two have variables of their own, even where the names agree.
        let (mut ours, mut theirs) = (Substitution::default(), Substitution::default());
        let mut pending = vec![(pattern, clause.conclusion)];
        while let Some((wanted, built)) = pending.pop() {
            let fits = match (terms.head(wanted), terms.head(built)) {
                (_, Head::Variable(variable)) => {
                    *theirs.entry(variable).or_insert(wanted) == wanted
                }
                (Head::Variable(variable), _) => {
                    terms.is_ground(built) && *ours.entry(variable).or_insert(built) == built
                }
                (one, other) => {
                    pending.extend(
                        terms.args(wanted).iter().copied().zip(terms.args(built).iter().copied()),
                    );
                    one == other
                }
            };
            fits.then_some(())?;
        }
        let mut translated =
            |term| terms.substitute(term, |x| theirs.get(&x).copied().or(Some(spare)));
        let mut attempt =
            self.with(clause.premises.iter().map(|&premise| Premise::Item(translated(premise))));
        attempt.made.push((pattern, (clause.rule, translated(clause.left))));
        Some(attempt.under(&ours, terms))
    }
}
