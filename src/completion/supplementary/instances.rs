//! The instances of each lifted transition, with shared values.
//!
//! They are kept so that factoring can retire those that it has outgrown: `f({v1,v2}) -> q` adds
//! nothing beside `f({v1,v2,v3}) -> q`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, State};
use crate::completion::list::{List, Lists};
use crate::completion::product::{DeltaOrigin, IrrState, Product};

/// Each instance that still counts is in the list of the transition that it came from.
#[derive(Clone, Default)]
pub(super) struct Instances {
    of_lifted: FxHashMap<Delta, List<Delta>>,
    lists: Lists,
}

impl Instances {
    /// Adds the instance of `lifted` that builds a value, and so leads into ⟨q,p⟩.
    #[inline(never)]
    pub(super) fn add_value(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        lifted: Delta,
        args: &[State],
        (p, maybe_redex): (IrrState, bool),
    ) -> Delta {
        let value = product.ensure_value_state(product.target(lifted), p, agenda);
        let instance = self.ensure(product, agenda, lifted, args, value);
        product.set_maybe_redex(instance, maybe_redex);
        instance
    }

    /// Adds the instance of `lifted` at which a rule may apply. It leads into the same state.
    #[inline(never)]
    pub(super) fn add_call(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        lifted: Delta,
        args: &[State],
    ) -> Delta {
        let call = self.ensure(product, agenda, lifted, args, product.target(lifted));
        product.mark_call(call, agenda);
        call
    }

    /// Notes a transition, if it is an instance.
    pub(super) fn note(&mut self, product: &Product, delta: Delta) {
        if let DeltaOrigin::Supplementary(lifted) = product[delta].origin() {
            self.lists.push(self.of_lifted.entry(lifted).or_default(), delta);
        }
    }

    /// Retires the instances of `lifted` other than `current`, which accept all that those do.
    pub(super) fn keep_only(
        &mut self,
        product: &mut Product,
        lifted: Delta,
        current: &FxHashSet<Delta>,
    ) {
        let earlier = self.of_lifted.remove(&lifted).unwrap_or_default();
        for delta in Vec::from_iter(self.lists.iter(earlier)) {
            if current.contains(&delta) {
                self.note(product, delta);
            } else {
                product.supersede(delta);
            }
        }
    }

    fn ensure(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        lifted: Delta,
        args: &[State],
        target: State,
    ) -> Delta {
        let (symbol, origin) = (product[lifted].symbol(), DeltaOrigin::Supplementary(lifted));
        product.claim_delta(symbol, args, target).unwrap_or_else(|| {
            let delta = product.add_delta(symbol, args, target, origin, agenda);
            self.note(product, delta);
            delta
        })
    }
}
