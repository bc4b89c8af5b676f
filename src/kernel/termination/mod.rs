//! The checks of termination: that every derivation from the start terms ends, or that one does not.
//!
//! Under plain rules, an endless derivation gives an endless path of dependency `pairs`. There is
//! none if, on every cycle that is left, some argument gets smaller (`size_change`). The other way,
//! `loops` checks a derivation that leads to a term which comes back, or which has no result.

mod loops;
mod pairs;
mod size_change;

pub(crate) use self::pairs::{Dependencies, Dependency, DependencyId, Edge, Marks};
use super::fixpoint::Claims;
use super::flaw::{Flaw, Halt, require};
pub(crate) use super::proof::{Cut, Descent, Endless, Loop, Passage};
use super::strategy::Rewriting;
use super::verified::Claim;
use crate::Budget;
use crate::term::Terms;

impl Descent {
    pub(super) fn check(
        &self,
        rewriting: Rewriting,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let Rewriting { trs, start, strategy } = rewriting;
        require(trs.is_plain(), Flaw::Kind)?;
        let graph = Dependencies::new(trs, strategy, terms, budget)?;
        let mut edges = graph.estimate(terms, budget)?;
        if let Some((rules, certificate)) = &self.dead {
            let claims = Claims { dead_rules: rules.clone(), ..Claims::default() };
            let flaw = match certificate.flaw(trs, start, strategy, terms, budget)? {
                None => certificate.flaw_of_claims(&claims, trs, terms, budget)?,
                flaw => flaw,
            };
            flaw.map_or(Ok(()), |flaw| Err(Halt::Flaw(flaw)))?;
            edges.retain(|edge| !rules.contains(&graph.pairs[edge.0].rule));
        }
        for Cut { edge, marks, proof } in &self.cuts {
            let (trs, start, question) =
                graph.question(*edge, *marks, terms, budget)?.ok_or(Halt::Flaw(Flaw::Edge))?;
            let rewriting = Rewriting { trs: &trs, start: &start, strategy: graph.strategy };
            require(
                Claim::Unreachable(rewriting, &question).verify(proof, terms, budget)?.is_ok(),
                Flaw::Edge,
            )?;
            edges.retain(|other| other != edge);
        }
        require(graph.suspect_cycle(&edges, terms, budget)?.is_none(), Flaw::Cycle)
    }
}
