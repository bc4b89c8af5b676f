//! Why a fixpoint accepts no term of a language.

use rustc_hash::{FxHashMap, FxHashSet};

use super::holder::{Holder, Holders};
use crate::analysis::problem::Problem;
use crate::automaton::{Automaton, Recogniser};
use crate::completion::{Completion, View, Waiting};
use crate::kernel::{Overlap, Question};
use crate::term::{
    Cursor, Derivation, Fault, Move, Rewriter, RuleId, Signature, SymbolId, TermId, Terms,
    VariableId,
};
use crate::{Budget, Limit};

/// The effort for each part of an explanation that can be left out.
const TICKS: u64 = 1_000_000;
const NEAREST: usize = 3;
const MOST_RULES: usize = 6;
const MOST_BLOCKED: usize = 1_000;

/// The explanation, for the smallest term of the language.
pub(crate) struct Absence {
    pub term: TermId,
    pub at: Break,
    pub nearest: Vec<TermId>,
    /// The rules that could have built a part of the term, each with its redex.
    pub rules: Vec<(RuleId, TermId, Miss)>,
    /// Matches of a few rules that a condition always stops, unless `rules` has such a miss.
    pub stopped: Vec<Waiting>,
    pub forbidden: Option<Forbidden>,
}

/// Where recognition breaks.
pub(crate) enum Break {
    /// The smallest subterm that no state accepts.
    NoState(TermId),
    /// The states that accept the whole term. None is final.
    NotFinal(Vec<Holder>),
}

/// Why a rule did not build the term.
pub(crate) enum Miss {
    /// The strategy rewrites this part of the redex first.
    Strategy(TermId),
    /// Its turn does not come, for this redex comes before it.
    Turn(TermId),
    /// Its left side matches only where the strategy allows no step.
    Blocked,
    /// Its left side matches nowhere.
    NeverMatches,
    /// The redex is reached, and this condition is the furthest that it gets.
    Condition(Waiting),
    /// It applies elsewhere, but no reached term has this redex in this place.
    RedexNotReached,
}

/// A standard derivation into the language, with the first step that the strategy forbids.
pub(crate) struct Forbidden {
    pub derivation: Derivation,
    pub step: usize,
    pub obstacle: Obstacle,
}

/// Why the strategy forbids a step.
#[derive(Clone, Copy)]
pub(crate) enum Obstacle {
    /// It takes this redex instead.
    First(TermId),
    /// The step is in this frozen argument of this term.
    Frozen(TermId, usize),
}

impl Problem {
    /// Explains why a fixpoint lacks the question's terms. Gives `None` if no such term is found.
    pub(crate) fn absence(
        &self,
        completion: &Completion,
        target: &Question,
        (signature, symbols): (&mut Signature, &[SymbolId]),
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Absence>, Limit> {
        let forbidden = self.forbidden(target, terms, budget)?;
        let example = forbidden.as_ref().map(|forbidden| forbidden.derivation.end());
        let smallest = match target.among(target.upper(), 1, terms, budget)? {
            Overlap::Terms(smallest) => smallest.first().copied(),
            Overlap::Empty | Overlap::Undecided => None,
        };
        let Some(term) = example.or(smallest) else { return Ok(None) };
        let view = completion.kept_view(false, budget)?;
        let linear = self.regular_rules();
        let mut holders = Holders::new(completion, &linear, &view, budget)?;
        let at = break_of(&mut holders, term, terms, budget)?;
        let hole = terms.variable(signature.wildcard());
        let nearest = budget.attempt(TICKS, |budget| {
            nearest(&view.automaton, term, hole, (signature, symbols), terms, budget)
        })?;
        let rules = budget.attempt(TICKS, |budget| {
            self.builders((completion, &view), (term, &at), hole, terms, budget)
        })?;
        let (rules, mut stopped) = (rules.unwrap_or_default(), Vec::<Waiting>::new());
        if !rules.iter().any(|(.., miss)| matches!(miss, Miss::Condition(_))) {
            for waiting in completion.waiting() {
                if stopped.len() < NEAREST
                    && completion.unmet_condition(waiting.rule) == Some(waiting.condition)
                    && stopped.iter().all(|other| other.rule != waiting.rule)
                {
                    stopped.push(waiting.clone());
                }
            }
        }
        Ok(Some(Absence {
            term,
            at,
            nearest: nearest.unwrap_or_default(),
            rules,
            stopped,
            forbidden,
        }))
    }

    fn forbidden(
        &self,
        target: &Question,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Forbidden>, Limit> {
        if self.strategy.allows_every_redex() && !self.is_lazy() {
            return Ok(None);
        }
        let standard = self.unrestricted(terms);
        let Some(derivation) = standard.search(target, TICKS / 4, terms, budget)? else {
            return Ok(None);
        };
        let derivation = standard.shortened(derivation, target, terms, budget).into_inner();
        let mut rewriter = Rewriter::new(self.trs(), self.strategy);
        let checked = budget.attempt(u64::MAX, |budget| {
            rewriter.check(derivation.start(), derivation.steps(), terms, budget)
        })?;
        let (step, obstacle) = match checked {
            Some(Err(Fault::TooEarly { step, first })) => {
                (step, Obstacle::First(rewriter.first_redex(first, terms, budget)?))
            }
            Some(Err(Fault::Frozen { step, term, argument })) => {
                (step, Obstacle::Frozen(term, argument))
            }
            _ => return Ok(None),
        };
        Ok(Some(Forbidden { derivation, step, obstacle }))
    }

    /// The rules that could have built the part where recognition breaks, or a part around it.
    fn builders(
        &self,
        (completion, view): (&Completion, &View),
        (term, at): (TermId, &Break),
        hole: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<(RuleId, TermId, Miss)>, Limit> {
        let mut rewriter = Rewriter::new(self.trs(), self.strategy);
        let mut found = Vec::new();
        // For each part that must wait, the argument beside it or beside one above it that comes first.
        let mut blockers = FxHashMap::default();
        for part in terms.subterms(term).into_iter().rev() {
            let (Some(root), args) = (terms.symbol(part), terms.args(part)) else { continue };
            let (active, mut blocker) = (
                self.trs().restrictions().active(self.strategy, root, args.len()),
                blockers.get(&part).copied(),
            );
            for arg in
                active.into_iter().map(|at| args[at]).filter(|_| self.strategy.order().has_turns())
            {
                blockers.extend(blocker.map(|blocker| (arg, blocker)));
                if blocker.is_none() && rewriter.normality(arg, terms, budget)? == Some(false) {
                    blocker = Some(arg);
                }
            }
        }
        let blocked = budget
            .attempt(TICKS / 4, |budget| completion.blocked(MOST_BLOCKED, budget))?
            .unwrap_or_default();
        let mut around =
            FxHashSet::from_iter([if let Break::NoState(part) = *at { part } else { term }]);
        for part in terms.subterms(term) {
            if !around.contains(&part) && !terms.args(part).iter().any(|arg| around.contains(arg)) {
                continue;
            }
            around.insert(part);
            for (id, rule) in self.trs().rules() {
                budget.tick()?;
                // A rule that returns a variable could have built anything, so it is the last resort.
                let could_build = part == term || terms.symbol(rule.right()).is_some();
                let Some(values) = terms.matching(rule.right(), part).filter(|_| could_build)
                else {
                    continue;
                };
                let redex = terms.substitute(rule.left(), |variable| {
                    Some(values.get(&variable).copied().unwrap_or(hole))
                });
                let mut miss = match stopped(completion, view, id, &values, terms, budget)? {
                    Some(waiting) => Miss::Condition(waiting),
                    None if completion.has_matched(id) => Miss::RedexNotReached,
                    None if blocked.iter().any(|it| it.rule == id) => Miss::Blocked,
                    None => Miss::NeverMatches,
                };
                if let Some(&blocker) = blockers.get(&part) {
                    miss = Miss::Turn(rewriter.first_redex(blocker, terms, budget)?);
                }
                for arg in rewriter.awaited(redex, None, terms).into_iter().rev() {
                    if rewriter.normality(arg, terms, budget)? == Some(false) {
                        miss = Miss::Strategy(rewriter.first_redex(arg, terms, budget)?);
                    }
                }
                found.push((id, redex, miss));
            }
        }
        let builds = |(rule, _, miss): &(RuleId, _, Miss)| {
            terms.symbol(self.trs().rule(*rule).right()).is_some()
                || matches!(miss, Miss::Condition(_))
        };
        if found.iter().any(builds) {
            found.retain(builds);
        }
        // A redex that is reached comes nearest.
        found.sort_by_key(|(.., miss)| !matches!(miss, Miss::Condition(_)));
        found.truncate(MOST_RULES);
        Ok(found)
    }
}

/// The match of a rule that gets furthest through its conditions, of those that are stopped by one
/// and agree with these values.
fn stopped(
    completion: &Completion,
    view: &View,
    rule: RuleId,
    values: &FxHashMap<VariableId, TermId>,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Option<Waiting>, Limit> {
    let (mut furthest, mut recogniser) = (None::<&Waiting>, None);
    'matches: for waiting in completion.waiting().filter(|waiting| waiting.rule == rule) {
        budget.tick()?;
        for (variable, &state) in completion.variables(rule).zip(&waiting.bindings) {
            let Some(&value) = values.get(&variable) else { continue };
            let recogniser = match &mut recogniser {
                Some(recogniser) => recogniser,
                none => none.insert(Recogniser::new(&view.automaton, budget)?),
            };
            let state = View::state(completion.product().find(state));
            if recogniser.via(value, state, terms, budget)?.is_none() {
                continue 'matches;
            }
        }
        furthest = furthest.filter(|best| best.condition >= waiting.condition).or(Some(waiting));
    }
    Ok(furthest.cloned())
}

fn break_of(
    holders: &mut Holders,
    term: TermId,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Break, Limit> {
    let mut parts = terms.subterms(term);
    parts.sort_by_key(|&part| terms.size(part));
    for part in parts {
        if holders.states(part, terms, budget)?.is_empty() {
            return Ok(Break::NoState(part));
        }
    }
    let (states, mut seen) = (holders.states(term, terms, budget)?, FxHashSet::default());
    let mut pairs = holders.of(term, states, terms, budget)?;
    pairs.retain(|&pair| seen.insert(pair));
    Ok(Break::NotFinal(pairs))
}

/// The reached terms that differ least: among the smallest, and those that differ in one place.
fn nearest(
    reached: &Automaton,
    term: TermId,
    hole: TermId,
    (signature, symbols): (&Signature, &[SymbolId]),
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<Vec<TermId>, Limit> {
    let mut candidates = reached.smallest_terms(48, terms, budget)?;
    let mut places = vec![Cursor::new(term)];
    for next in 0..24 {
        let Some(cursor) = places.get(next).cloned() else { break };
        for argument in 0..terms.args(cursor.focus()).len() {
            places.push(cursor.clone());
            places.last_mut().map(|below| below.go(&Move::down(cursor.depth(), argument), terms));
        }
        let pattern = cursor.whole_with(hole, terms);
        let pattern = Automaton::from_terms(signature, symbols, terms, &[pattern]);
        candidates.extend(
            reached.intersection(&pattern, budget)?.smallest_terms(NEAREST, terms, budget)?,
        );
    }
    let (mut ranked, mut seen) = (Vec::new(), FxHashSet::default());
    for candidate in candidates.into_iter().filter(|&candidate| seen.insert(candidate)) {
        let (mut distance, mut pending) = (0, vec![(term, candidate)]);
        while let Some((ours, theirs)) = pending.pop() {
            budget.tick()?;
            if terms.head(ours) != terms.head(theirs) {
                distance += terms.size(ours).max(terms.size(theirs));
            } else if ours != theirs {
                pending.extend(
                    terms.args(ours).iter().copied().zip(terms.args(theirs).iter().copied()),
                );
            }
        }
        ranked.push((distance, candidate));
    }
    ranked.sort_by_key(|&(distance, _)| distance);
    Ok(ranked.into_iter().take(NEAREST).map(|(_, candidate)| candidate).collect())
}
