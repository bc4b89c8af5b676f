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
    /// Under standard rewriting, what is built on the state of all terms has no class. It is told
    /// apart one symbol deep, which keeps its states finitely many.
    classless: FxHashMap<(SymbolId, Vec<Option<State>>), State>,
}

impl Classes {
    /// The class of `symbol(args)`, if the table has it or there is a classifier to ask.
    #[inline(never)]
    pub(super) fn class_of(
        &self,
        table: &mut Arc<ClassTable>,
        symbol: SymbolId,
        args: &[State],
        work: &mut Work,
    ) -> Result<Option<Class>, Limit> {
        let args: Option<_> = args.iter().map(|&arg| self.of(arg)).collect();
        args.map_or(Ok(None), |args| ask(table, (symbol, args), work))
    }

    /// The state for `symbol(args)`, where some argument has no class.
    pub(super) fn classless(
        &mut self,
        product: &mut Product,
        symbol: SymbolId,
        args: &[State],
    ) -> State {
        let is_known = |&arg: &State| self.of(arg).is_some() || Some(arg) == product.universe();
        let key = (symbol, args.iter().map(|&arg| Some(arg).filter(is_known)).collect());
        let state =
            self.classless.entry(key).or_insert_with(|| product.new_value(IrrState::other()));
        product.find(*state)
    }

    /// The state of the one class, if all terms have the same.
    pub(super) fn of_all_terms(
        &mut self,
        table: &mut Arc<ClassTable>,
        product: &mut Product,
        work: &mut Work,
    ) -> Result<Option<State>, Limit> {
        let mut alphabet = product.alphabet();
        alphabet.sort_by_key(|&(_, arity)| arity);
        let mut only = None;
        for (symbol, arity) in alphabet {
            let args = only.into_iter().cycle().take(arity).collect();
            match ask(table, (symbol, args), work)? {
                Some(class) if *only.get_or_insert(class) == class => {}
                _ => return Ok(None),
            }
        }
        Ok(only.map(|class| self.state(product, class, IrrState::other())))
    }

    fn of(&self, state: State) -> Option<Class> {
        *self.of_state.get(state)?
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

/// An entry of the table, which the classifier fills in if there is one.
fn ask(
    table: &mut Arc<ClassTable>,
    key: (SymbolId, SmallVec<[Class; 4]>),
    work: &mut Work,
) -> Result<Option<Class>, Limit> {
    if let Some(&class) = table.get(&key) {
        return Ok(Some(class));
    }
    let Some(classifier) = &mut work.classifier else { return Ok(None) };
    let class = classifier.classify(key.0, &key.1, work.budget)?;
    Arc::make_mut(table).insert(key, class);
    Ok(Some(class))
}
