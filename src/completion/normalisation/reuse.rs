//! Which transitions normalisation may reuse.
//!
//! Definition 3.7 reuses any transition with the right left side. But reusing `g(q) -> q'` also
//! lets in all else that q' accepts, so the engine is choosier. docs/algorithm.md has the cases.

use crate::completion::ids::{Delta, State};
use crate::completion::product::{DeltaOrigin, IrrState, Product, StateKind};
use crate::completion::rules::{Label, Subterm, fold_recipe};
use crate::id::Id;
use crate::term::SymbolId;
use crate::{Budget, Limit};

/// The transition to reuse for `symbol(args)`, if any.
///
/// With shared values that is one made by normalisation or, below the root, the only initial
/// one. A supplementary transition would let in the terms that its target had before.
#[inline(always)]
pub(super) fn reusable(
    product: &Product,
    symbol: SymbolId,
    args: &[State],
    p: IrrState,
    below_root: bool,
) -> Option<Delta> {
    let policy = product.policy();
    let kind = if p == IrrState::reducible() { StateKind::Running } else { StateKind::Value };
    // An argument that waits its turn must not bring the results of an initial state along.
    let initial_allowed = below_root
        && policy.reuses_initial()
        && !(policy.takes_turns() && kind == StateKind::Running);
    let (mut initial, mut unique) = (None, true);
    for delta in product.lookup(symbol, args) {
        if product.kind(product[delta].target) != kind {
            continue;
        }
        let is_reusable = match product[delta].origin() {
            DeltaOrigin::Normalisation(_) | DeltaOrigin::Equation(_) => true,
            DeltaOrigin::Supplementary(_) => policy.reuses_supplementary(),
            DeltaOrigin::Initial | DeltaOrigin::AnyTerm(_) => false,
        };
        if is_reusable {
            return Some(delta);
        }
        if initial_allowed && product.is_initial(delta) {
            unique &= product.target(*initial.get_or_insert(delta)) == product.target(delta);
        }
    }
    initial.filter(|_| unique)
}

/// The state that normalisation would give rσ, if it would add nothing.
pub(crate) fn normal_state(
    product: &mut Product,
    right: &[Label],
    bindings: &[State],
    budget: &mut Budget,
) -> Result<Option<State>, Limit> {
    Unbuilt::as_none(fold_recipe(right, |place, subterm| match subterm {
        Subterm::Variable(slot) => Ok(bindings[slot.index()]),
        Subterm::Applied(symbol, args) => {
            let p = product.right_component(symbol, args, budget)?;
            let delta = reusable(product, symbol, args, p, place + 1 < right.len());
            Ok(product.target(delta.ok_or(Unbuilt::Missing)?))
        }
    }))
}

/// Why a configuration has no state.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unbuilt {
    #[error("a subterm has no transition")]
    Missing,
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Unbuilt {
    pub(super) fn as_none(built: Result<State, Self>) -> Result<Option<State>, Limit> {
        if let Err(Self::Limit(limit)) = built { Err(limit) } else { Ok(built.ok()) }
    }
}
