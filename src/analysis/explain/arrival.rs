//! How a term came to be accepted: by which critical pair, or by which merge.
//!
//! ε-transitions are numbered in the order of their making, and the language grows with them. So
//! there is a shortest prefix of them with which the term has a run, and the newest R- or
//! E-transition on that run is the one that let it in.

use crate::analysis::trace::run_of;
use crate::automaton::Recogniser;
use crate::completion::{Completion, DeltaOrigin, Epsilon, EpsilonOrigin, PairId, Reading, View};
use crate::kernel::{Overlap, Question};
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    /// It is a start term.
    Start,
    Pair(PairId),
    Merge(Epsilon),
}

impl Arrival {
    pub(crate) fn step(self, completion: &Completion) -> usize {
        completion.step_of(|mark| match self {
            Self::Start => false,
            Self::Pair(pair) => mark.pairs <= pair,
            Self::Merge(epsilon) => mark.epsilons <= epsilon,
        })
    }

    /// What let in a term that the automaton accepts, if its run shows that.
    pub(crate) fn of(
        term: TermId,
        completion: &Completion,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        if completion.start().accepts(term, terms, budget)? {
            return Ok(Some(Self::Start));
        }
        let view = earliest_view(term, completion, terms, budget)?;
        let mut recogniser = Recogniser::new(&view.automaton, budget)?;
        let Some(state) = recogniser.final_state(term, terms, budget)? else { return Ok(None) };
        let run = run_of(&view, &mut recogniser, term, state, terms, budget)?;
        let product = completion.product();
        let crossed = run.iter().flat_map(|step| &step.epsilons);
        let newest = crossed
            .filter_map(|&(epsilon, _)| behind(epsilon, completion))
            .max_by_key(|&(epsilon, _)| epsilon);
        // Under an abstraction, normalisation alone can add terms to a state that is there.
        let normalised = run.iter().filter_map(|step| match product[step.delta].origin() {
            DeltaOrigin::Normalisation(pair) => Some(pair),
            _ => None,
        });
        let candidates = [normalised.max().map(Self::Pair), newest.map(|(_, arrival)| arrival)];
        Ok(candidates.into_iter().flatten().max_by_key(|arrival| arrival.step(completion)))
    }
}

/// The R- or E-transition that an ε-transition is, or repeats.
fn behind(mut epsilon: Epsilon, completion: &Completion) -> Option<(Epsilon, Arrival)> {
    loop {
        match completion.product().epsilon(epsilon).origin {
            EpsilonOrigin::Rule(pair) => return Some((epsilon, Arrival::Pair(pair))),
            EpsilonOrigin::Equation(_) => return Some((epsilon, Arrival::Merge(epsilon))),
            EpsilonOrigin::Supplementary(base) if base < epsilon => epsilon = base,
            _ => return None,
        }
    }
}

/// The automaton with as few of its first ε-transitions as the term needs.
fn earliest_view(
    term: TermId,
    completion: &Completion,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<View, Limit> {
    let mut view = completion.view(Reading::Runs, budget)?;
    let all = view.automaton.epsilons().to_vec();
    let (mut least, mut enough) = (0, all.len());
    while least < enough {
        let middle = least.midpoint(enough);
        view.automaton.epsilons = all[..middle].iter().copied().collect();
        if view.automaton.accepts(term, terms, budget)? {
            enough = middle;
        } else {
            least = middle + 1;
        }
    }
    view.automaton.epsilons = all[..enough].iter().copied().collect();
    Ok(view)
}

impl Question {
    /// A smallest of its terms that a completion accepts so far.
    pub(crate) fn accepted_by(
        &self,
        completion: &Completion,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        let accepted = completion.view(Reading::Reached, budget)?.automaton;
        Ok(match self.among(&accepted, 1, terms, budget)? {
            Overlap::Terms(found) => found.first().copied(),
            Overlap::Empty | Overlap::Undecided => None,
        })
    }
}
