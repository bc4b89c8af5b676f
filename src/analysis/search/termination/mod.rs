//! Whether every derivation from the start terms ends: the graph and the search for loops take turns.

mod graph;
mod loops;

use std::sync::Arc;

pub(crate) use self::graph::{DependencyGraph, EdgeStatus};
use self::loops::Loops;
use crate::analysis::problem::Problem;
use crate::analysis::proof::{Refusal, certificate};
use crate::kernel::termination::{DependencyId, Descent};
use crate::kernel::{Claim, Proof, Verified};
use crate::term::{Signature, Terms};
use crate::{Budget, Limit};

/// The effort of the first round for each edge, and for loops. Each round has four times the last's.
const FIRST_TICKS: u64 = 400_000;
const ROUNDS: u32 = 8;

/// What became of the question.
#[derive(Default)]
pub(crate) struct Fate {
    pub proof: Option<Verified<Proof>>,
    /// There is none unless the rules are plain.
    pub graph: Option<DependencyGraph>,
    /// The cycle that stands in the way of a proof.
    pub suspect: Option<Vec<DependencyId>>,
    pub limit: Option<Limit>,
    pub refusals: Vec<Refusal>,
}

impl Problem {
    pub(crate) fn fate(
        &self,
        signature: &mut Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Fate {
        let mut fate = Fate::default();
        fate.limit = self.settle(&mut fate, signature, terms, budget).err();
        fate
    }

    fn settle(
        &self,
        fate: &mut Fate,
        signature: &mut Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        if self.trs().is_plain() {
            fate.graph = budget.attempt(u64::MAX, |budget| {
                DependencyGraph::new(self.trs(), self.strategy, terms, budget)
            })?;
        }
        let (mut loops, mut descent) = (Loops::new(self, signature, terms), Descent::default());
        for round in 0..ROUNDS {
            let ticks = FIRST_TICKS << (2 * round);
            // The first round asks about no edge, so that easy loops are found at once.
            let mut proof = None;
            if let Some(graph) = &mut fate.graph {
                if round == 1 {
                    descent = self.without_dead_rules(signature, terms, budget)?;
                }
                let dead = descent.dead.as_ref().map_or(&[][..], |it| &it.0);
                let for_edges = Some(ticks).filter(|_| round > 0);
                let outcome = budget.attempt(32 * ticks, |budget| {
                    graph.cut_cycles(dead, for_edges, signature, terms, budget)
                })?;
                match outcome {
                    Some(Some(cycle)) => fate.suspect = Some(cycle),
                    Some(None) => {
                        proof = Some(Proof::Descent(Arc::new(Descent {
                            cuts: graph.cuts(),
                            ..descent.clone()
                        })))
                    }
                    None => {}
                }
            }
            if proof.is_none() {
                proof = loops.find(ticks, signature, terms, budget)?;
            }
            if let Some(proof) = proof {
                match Claim::Termination(self.rewriting()).verify(&proof, terms, budget)? {
                    Ok(proof) => fate.proof = Some(proof),
                    Err(flaw) => fate.refusals.push(Refusal(flaw)),
                }
                break;
            }
        }
        Ok(())
    }

    /// The beginning of a proof, which leaves out the rules that some fixpoint shows never to fire.
    fn without_dead_rules(
        &self,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Descent, Limit> {
        let solution = budget
            .attempt(16 * FIRST_TICKS, |budget| self.solution(None, signature, terms, budget).0)?;
        let Some(completion) = solution.map(|it| it.completion) else {
            return Ok(Descent::default());
        };
        let rules = self.trs().rules().map(|(id, _)| id);
        let dead = Vec::from_iter(rules.filter(|&rule| !completion.has_matched(rule)));
        let dead = if dead.is_empty() {
            None
        } else {
            Some((dead, certificate(&completion, budget)?.into()))
        };
        Ok(Descent { dead, cuts: Vec::new() })
    }
}
