//! What the current automaton says of a question, and why.
//!
//! If it accepts a term of the question, the term is traced back to a start term. That gives a
//! derivation, or else the approximation that let the term in. If a fixpoint accepts none, the
//! explanation is the place where recognition breaks.

mod absence;
mod arrival;
mod audit;
mod growth;
mod holder;
mod kept;
mod reach;
mod separation;
mod waiting;

pub(crate) use self::absence::{Absence, Break, Miss, Obstacle};
pub(crate) use self::arrival::Arrival;
pub(crate) use self::audit::Finding;
pub(crate) use self::growth::Growth;
pub(crate) use self::holder::Holder;
pub(crate) use self::kept::KeptDerivation;
pub(crate) use self::reach::{Answer, Suspect, Visit};
pub(crate) use self::separation::Separation;
pub(crate) use self::waiting::Wait;
