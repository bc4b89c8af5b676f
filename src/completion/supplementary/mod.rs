//! Supplementary transitions (Definition 3.9): what holds for a running state holds for each of
//! its values.
//!
//! With `f(⟨q,p_red⟩) -> ⟨q',p_red⟩`, once q has the value ⟨q,p⟩ there is also `f(⟨q,p⟩) -> ⟨q',p'⟩`,
//! where A_IRR gives p'. The first transition is said to be lifted, and the second is its instance.

mod columns;
mod factoring;
mod instances;
mod rounds;
mod throttle;

pub(crate) use rounds::Supplementary;
