//! The abstraction by classes: all the values of a class, with one right component, share a state.
//!
//! With a table that sorts numbers into even and odd, `s(s(o))` goes into the state of `o`, if
//! the rules do not tell them apart. This takes the place of the paper's equations.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Limit;
use crate::completion::ids::State;
use crate::completion::policy::{Class, ClassTable};
use crate::completion::product::{IrrState, Product};
use crate::completion::work::Work;
use crate::id::IdVec;
use crate::term::SymbolId;

/// The states that were handed out to classes. Each of its two maps is the inverse of the other.
#[derive(Clone, Default)]
pub(super) struct Classes {
    states: FxHashMap<(Class, IrrState), State>,
    of_state: IdVec<State, Option<Class>>,
}

impl Classes {
    /// The class of `symbol(args)`, if the table has it or there is a classifier to ask.
    pub(super) fn class_of(
        &self,
        table: &mut Arc<ClassTable>,
        symbol: SymbolId,
        args: &[State],
        work: &mut Work,
    ) -> Result<Option<Class>, Limit> {
        let args: Option<SmallVec<_>> = args.iter().map(|&arg| *self.of_state.get(arg)?).collect();
        let Some(key) = args.map(|args| (symbol, args)) else { return Ok(None) };
        if let Some(&class) = table.get(&key) {
            return Ok(Some(class));
        }
        let Some(classifier) = &mut work.classifier else { return Ok(None) };
        let class = classifier.classify(symbol, &key.1, work.budget)?;
        Arc::make_mut(table).insert(key, class);
        Ok(Some(class))
    }

    /// The state of a class, created if need be.
    pub(super) fn state(&mut self, product: &mut Product, class: Class, p: IrrState) -> State {
        if let Some(&state) = self.states.get(&(class, p)) {
            return product.find(state);
        }
        let state = product.new_value(p);
        self.states.insert((class, p), state);
        *self.of_state.entry(state) = Some(class);
        state
    }
}
