//! Runs through the automaton, and the approximations that lie on them.

use rustc_hash::FxHashSet;

use crate::automaton::{Recogniser, StateId, Via};
use crate::completion::{Completion, Delta, Epsilon, EpsilonOrigin, PairId, State, View};
use crate::term::{RuleId, TermId, Terms, VariableId};
use crate::{Budget, Limit};

/// Why the automaton accepts a term that rewriting may not reach.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Culprit {
    /// An equation merged two states.
    Merge(Epsilon),
    /// A variable that the rule copies was bound to a state that holds both these terms.
    Pooling { pair: PairId, variable: VariableId, values: [TermId; 2] },
    /// Normalisation gave a part of the right side this state of the start automaton.
    Reuse { pair: PairId, state: State },
    /// A state of the start automaton holds several classes of E, against the precision theorem.
    Start(Mixture),
    /// This rule has conditions or is not left-linear, and may or may not apply.
    UnsureRule(RuleId),
    /// The abstraction that `solve` or `decide` chose.
    Abstraction,
}

/// A state of the start automaton, and terms of it that are not known to be equal modulo E.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mixture {
    pub state: StateId,
    pub examples: Vec<TermId>,
}

/// How one subterm is read: a transition, then ε-transitions, each with the state that it enters.
#[derive(Clone, Debug)]
pub(crate) struct RunStep {
    pub term: TermId,
    pub delta: Delta,
    pub epsilons: Vec<(Epsilon, State)>,
}

impl Culprit {
    /// A merge of a state that the run passes through. What was added after a merge hangs on the
    /// merged state, so a run can depend on the merge and cross no E-transition.
    pub(in crate::analysis) fn merge_under(
        run: &[RunStep],
        completion: &Completion,
    ) -> Option<Self> {
        let product = completion.product();
        let states = run.iter().flat_map(|step| {
            step.epsilons.iter().map(|&(_, state)| state).chain([product[step.delta].target])
        });
        // A rule may have fired only because a merge gave an argument of its call a value.
        let called = run.iter().flat_map(|step| &step.epsilons).flat_map(|&(epsilon, _)| {
            match product.epsilon(epsilon).origin {
                EpsilonOrigin::Rule(pair) => product.args(completion.solved(pair).call),
                _ => &[],
            }
        });
        let on_run: FxHashSet<_> =
            states.chain(called.copied()).map(|state| product.q(product.find(state))).collect();
        let mut merges = product
            .epsilons()
            .map(|epsilon| (epsilon, product.epsilon(epsilon)))
            .filter(|(_, data)| matches!(data.origin, EpsilonOrigin::Equation(_)));
        let touches = |state: State| {
            [state, product.find(state)].iter().any(|&state| on_run.contains(&product.q(state)))
        };
        merges
            .find(|(_, data)| touches(data.source) || touches(data.target))
            .map(|(epsilon, _)| Self::Merge(epsilon))
    }

    pub(in crate::analysis) fn merges_on(run: &[RunStep], completion: &Completion) -> Vec<Self> {
        let epsilons = run.iter().flat_map(|step| &step.epsilons).map(|&(epsilon, _)| epsilon);
        let is_merge = |&e: &Epsilon| {
            matches!(completion.product().epsilon(e).origin, EpsilonOrigin::Equation(_))
        };
        epsilons.filter(is_merge).map(Self::Merge).collect()
    }
}

/// The run of a term into a state, arguments first, with no part twice.
pub(in crate::analysis) fn run_of(
    view: &View,
    recogniser: &mut Recogniser,
    term: TermId,
    state: StateId,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Vec<RunStep>, Limit> {
    enum Job {
        Read(TermId, StateId),
        Emit(RunStep),
    }
    let (mut run, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = vec![Job::Read(term, state)];
    while let Some(next) = pending.pop() {
        let (term, mut state) = match next {
            Job::Read(term, state) if seen.insert((term, state)) => (term, state),
            Job::Read(..) => continue,
            Job::Emit(step) => {
                run.push(step);
                continue;
            }
        };
        let mut epsilons = Vec::new();
        while let Some(via) = recogniser.via(term, state, terms, budget)? {
            match via {
                Via::Epsilon(id) => {
                    epsilons.push((view.epsilons[id], view.product_state(state)));
                    state = view.automaton.epsilons[id].0;
                }
                Via::Transition(id) => {
                    epsilons.reverse();
                    pending.push(Job::Emit(RunStep { term, delta: view.deltas[id], epsilons }));
                    let args = terms.args(term).iter().zip(&view.automaton.transitions[id].args);
                    pending.extend(args.rev().map(|(&arg, &state)| Job::Read(arg, state)));
                    break;
                }
            }
        }
    }
    Ok(run)
}
