//! The saved forms. All of them are flat, and none holds an id of the program.
//!
//! Released files must keep opening: add variants and defaulted fields, and change nothing.

mod proof;
mod session;
mod values;

pub(crate) use self::proof::{
    Place, SavedAnswer, SavedCondition, SavedLemma, SavedLink, SavedPart, SavedPath, SavedProof,
    SavedQuery, SavedQuotient, SavedSubstitution,
};
pub(crate) use self::session::{
    PackedTables, Revision, SavedAbstraction, SavedApproximation, SavedCell, SavedChange, SavedEnd,
    SavedKind, SavedOrigin, SavedProduct, SavedReference, SavedSession, SavedStep, SavedStop,
    SavedTranslation,
};
pub(crate) use self::values::{
    SavedAutomaton, SavedNode, SavedRelation, SavedRole, SavedStrategy, SavedTerm, SavedTransition,
    Symbol,
};

pub(crate) const VERSION: u64 = 1;
