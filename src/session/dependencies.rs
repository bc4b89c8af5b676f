//! The dependency graph of the active rules, for the commands and the pictures.

use super::call::Call;
use super::state::State;
use crate::Limit;
use crate::analysis::DependencyGraph;
use crate::kernel::termination::DependencyId;
use crate::report::failure::Outcome;
use crate::report::fault::StateFault;

/// The graph by the usual estimate.
pub(super) fn estimated(call: &mut Call) -> Outcome<DependencyGraph> {
    let (trs, strategy) = (call.workspace().trs(), call.workspace().strategy);
    if let Some((rule, _)) = trs.rules().find(|(_, rule)| !rule.is_plain()) {
        return Err(StateFault::NoGraph(rule).into());
    }
    Ok(DependencyGraph::new(&trs, strategy, &mut call.session.state.terms, &mut call.budget)?)
}

/// The graph after each edge was asked about, its cycles, and the limit that cut the asking short.
pub(super) fn settled(
    call: &mut Call,
) -> Outcome<(DependencyGraph, Vec<Vec<DependencyId>>, Option<Limit>)> {
    let (mut graph, mut untimed) = (estimated(call)?, call.untimed());
    let State { signature, terms, .. } = &mut call.session.state;
    let limit = graph.settle_all(signature, terms, &mut call.budget).err();
    let cycles = graph.dependencies.cycles(&graph.kept(), &mut untimed)?;
    Ok((graph, cycles, limit))
}
