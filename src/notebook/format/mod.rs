//! The saved forms. All of them are flat, and none holds an id of the program.
//!
//! Released files must keep opening: add variants and defaulted fields, and change nothing.

mod proof;
mod session;
mod values;

pub(crate) use self::proof::{
    Place, SavedAnswer, SavedAtom, SavedCondition, SavedInference, SavedLemma, SavedLink,
    SavedPart, SavedPassage, SavedPath, SavedProof, SavedQuery, SavedQuotient, SavedStatement,
    SavedSubstitution, SavedTermination, SavedTheorem, SavedTheory,
};
pub(crate) use self::session::{
    PackedTables, Revision, SavedAbstraction, SavedApproximation, SavedCell, SavedChange, SavedEnd,
    SavedKind, SavedOrigin, SavedProduct, SavedReference, SavedSession, SavedStop,
    SavedTranslation,
};
pub(crate) use self::values::{
    SavedArguments, SavedAutomaton, SavedNode, SavedRelation, SavedRole, SavedStep, SavedStrategy,
    SavedTerm, SavedTransition, Symbol,
};

pub(crate) const VERSION: u64 = 1;
