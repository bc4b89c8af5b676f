//! The numbers by which the parts of completion name one another's things.
//!
//! Each kind counts from zero in the order of making, and no number is ever used again.

use smallvec::SmallVec;

use crate::automaton::StateId;
use crate::id::{Id, id};

id! {
    /// A state ⟨q,p⟩ of the product.
    pub(crate) State
}

id! {
    /// The left component q of a state.
    pub(crate) Left
}

id! {
    /// A transition of the product that reads a symbol: a delta-transition of Definition 2.14.
    pub(crate) Delta
}

id! {
    /// An ε-transition of the product.
    pub(crate) Epsilon
}

id! {
    /// A critical pair that was resolved.
    pub(crate) PairId
}

id! {
    /// An equation of a [`Completion`](super::Completion). Ids follow the order in which they
    /// were added.
    pub EquationId
}

pub(crate) type States = SmallVec<[State; 4]>;

impl State {
    /// The product state for a state of the start automaton, whose states come first.
    pub(super) fn initial(state: StateId) -> Self {
        Self::new(state.index())
    }
}

/// Calls `work` on the arguments of a transition. Two is by far the commonest arity, and gets a copy
/// of `work` in which the compiler unrolls every loop. So `work` must be `#[inline(always)]`.
#[inline(always)]
pub(super) fn unrolled<T>(args: &[State], work: impl FnOnce(&[State]) -> T) -> T {
    #[inline(never)]
    fn apart<T>(args: &[State], work: impl FnOnce(&[State]) -> T) -> T {
        work(args)
    }
    match *args {
        [one, other] => work(&[one, other]),
        _ => apart(args, work),
    }
}

/// The state that `image` gives for each argument, if it gives one for all.
#[inline(always)]
pub(super) fn map_args(args: &[State], image: impl Fn(State) -> Option<State>) -> Option<States> {
    if let [one, other] = *args {
        let (one, other) = (image(one)?, image(other)?);
        return Some(States::from_buf_and_len([one, other, other, other], 2));
    }
    args.iter().copied().map(image).collect()
}
