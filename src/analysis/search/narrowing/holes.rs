//! What a hole in a start term can be filled with.

use super::program::Program;
use crate::automaton::{Automaton, StateId, TransitionId};
use crate::id::IdVec;
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// The ways to fill a hole.
#[derive(Default)]
pub(super) struct Ways {
    /// Each transition, with how much larger its smallest term is than the state's. Smallest first.
    pub transitions: Vec<(usize, TransitionId)>,
    pub smallest: Option<TermId>,
    /// Whether some of its terms have a defined symbol.
    pub has_calls: bool,
}

/// The ways to fill each state, and last those for any final state.
pub(super) fn ways(
    start: &Automaton,
    program: &Program,
    terms: &mut Terms,
    budget: &mut Budget,
) -> Result<IdVec<StateId, Ways>, Limit> {
    let examples = start.examples(terms, budget)?;
    let mut ways: IdVec<StateId, _> =
        examples.iter().map(|(_, &smallest)| Ways { smallest, ..Ways::default() }).collect();
    let smallest =
        start.finals().filter_map(|state| examples[state]).min_by_key(|&term| terms.size(term));
    let whole = ways.push(Ways { smallest, ..Ways::default() });
    let size = |term: Option<TermId>| term.map_or(0, |term| terms.size(term));
    let mut with_calls = Vec::new();
    for (id, transition) in start.transitions.iter() {
        budget.tick()?;
        let least = 1 + transition.args.iter().map(|&arg| size(examples[arg])).sum::<usize>();
        for state in [transition.target]
            .into_iter()
            .chain(start.is_final(transition.target).then_some(whole))
        {
            let extra = least.saturating_sub(size(ways[state].smallest));
            ways[state].transitions.push((extra, id));
        }
        if program.get(transition.symbol).is_some_and(|clauses| !clauses.is_empty()) {
            with_calls.push(transition.target);
        }
    }
    let uses = start.uses(budget)?;
    while let Some(state) = with_calls.pop() {
        if !std::mem::replace(&mut ways[state].has_calls, true) {
            with_calls.extend(
                uses.of(state).iter().map(|used| start.transitions[used.transition].target),
            );
        }
    }
    ways.ids().for_each(|state| ways[state].transitions.sort_unstable());
    Ok(ways)
}
