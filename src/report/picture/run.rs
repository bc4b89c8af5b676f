//! The run of a term (Definition 2.15), traced along the arrows that a picture has.

use rustc_hash::FxHashSet;

use super::graph::ArrowKind;
use super::sketch::Sketch;
use crate::automaton::{Automaton, Recogniser, StateId, Via};
use crate::id::IdVec;
use crate::term::TermId;
use crate::{Budget, Limit};

/// About how many bytes of the term the legend shows.
const SHOWN: usize = 200;

impl Sketch<'_> {
    /// Highlights a run of a ground term into a final state. Of a term that is not accepted, it
    /// highlights the runs of the largest parts that have one.
    ///
    /// The caller says which it is, since arrows do not show the order of evaluation.
    pub(crate) fn highlight_run(
        &mut self,
        term: TermId,
        is_accepted: bool,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        // The recogniser prefers early ε-transitions, so the arrows that are no transitions, which
        // come last, are taken only where there is no other way.
        let mut automaton = Automaton::with_states(self.vertices.len());
        let (mut reads, mut moves) = (IdVec::default(), IdVec::default());
        for (index, edge) in self.edges.iter().enumerate() {
            budget.tick()?;
            if let Some(symbol) = edge.symbol {
                automaton.add_transition(symbol, &edge.sources, edge.target);
                reads.push(index);
                continue;
            }
            let ways = [(edge.sources[0], edge.target), (edge.target, edge.sources[0])];
            for &(source, target) in &ways[..if edge.kind == ArrowKind::Equation { 2 } else { 1 }] {
                automaton.add_epsilon(source, target);
                moves.push(index);
            }
        }
        let finals = self.vertices.iter().filter(|(_, vertex)| vertex.is_final).map(|(id, _)| id);
        let automaton = automaton.with_finals(finals);
        let (terms, mut recogniser) =
            (self.printer.plain.terms, Recogniser::new(&automaton, budget)?);
        let end = recogniser.final_state(term, terms, budget)?.filter(|_| is_accepted);
        let (mut pending, mut seen) = (vec![(term, end)], FxHashSet::default());
        while let Some((part, state)) = pending.pop() {
            if !seen.insert((part, state)) {
                continue;
            }
            let Some(state) = state else {
                let is_fit = |&state: &StateId| part != term || !automaton.is_final(state);
                match recogniser.states(part, terms, budget)?.into_iter().find(is_fit) {
                    Some(state) => pending.push((part, Some(state))),
                    None => pending.extend(terms.args(part).iter().map(|&arg| (arg, None))),
                }
                continue;
            };
            let edge = match recogniser.via(part, state, terms, budget)? {
                Some(Via::Epsilon(id)) => {
                    pending.push((part, Some(automaton.epsilons[id].0)));
                    &mut self.edges[moves[id]]
                }
                Some(Via::Transition(id)) => {
                    let states = automaton.transitions[id].args.iter().copied().map(Some);
                    pending.extend(terms.args(part).iter().copied().zip(states));
                    &mut self.edges[reads[id]]
                }
                None => continue,
            };
            (edge.is_highlighted, edge.is_wanted) = (true, true);
            for end in edge.ends() {
                (self.vertices[end].is_highlighted, self.vertices[end].is_wanted) = (true, true);
            }
            self.focus.push(state);
        }
        let term = self.printer.term(term, SHOWN);
        self.highlight = Some(match end {
            Some(_) => format!("the run of {term}"),
            // In a step that was cut short, a transition can be implied and not yet made.
            None if is_accepted => format!("part of the run of {term}"),
            None => format!("not accepted: how far {term} is read"),
        });
        Ok(())
    }
}
