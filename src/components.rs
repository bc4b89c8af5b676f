//! Strongly connected components, by Tarjan's algorithm without recursion.

use crate::id::{Id, IdVec};
use crate::{Budget, Limit};

const UNSEEN: usize = 0;
const DONE: usize = usize::MAX;

/// Calls `visit` on each component, after all those that it points to.
/// `edge(node, n)` is the `n`th successor of a node.
pub(crate) fn components<N: Id>(
    nodes: usize,
    edge: impl Fn(N, usize) -> Option<N>,
    budget: &mut Budget,
    mut visit: impl FnMut(&[N]),
) -> Result<(), Limit> {
    // The lowest height on `open` that a node reaches, counted from one.
    let mut low: IdVec<N, usize> = IdVec::filled(nodes, UNSEEN);
    let mut open = Vec::new();
    let mut path = Vec::new();
    for root in low.ids() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            budget.tick()?;
            if let Some(node) = entering.take() {
                open.push(node);
                low[node] = open.len();
                path.push((node, open.len(), 0));
            }
            let Some(&mut (node, height, ref mut next)) = path.last_mut() else { break };
            match edge(node, *next) {
                Some(successor) if low[successor] == UNSEEN => entering = Some(successor),
                Some(successor) => {
                    low[node] = low[node].min(low[successor]);
                    *next += 1;
                }
                None => {
                    path.pop();
                    if low[node] == height {
                        visit(&open[height - 1..]);
                        open.drain(height - 1..).for_each(|member| low[member] = DONE);
                    }
                }
            }
        }
    }
    Ok(())
}
