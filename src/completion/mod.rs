//! Tree automata completion under a strategy, in the words of Genet and Salmon's paper (Section 3).
//!
//! A [`Completion`] grows an automaton until rewriting leads to no term outside it. With
//! `f(X) -> f(s(X))` from `f(o)`, each step adds one more `s`; with the equation `s(s(X)) = s(X)`,
//! the states of those terms merge, and it ends with all of `f(s*(o))`.
//!
//! Each part owns its data, and uses only the parts above it in this table.
//!
//! | Part | Its job |
//! |---|---|
//! | `policy` | answers each question about the strategy, the values and the abstraction |
//! | `tuning` | the sizes at which the method changes |
//! | `list`, `trail` | compact storage, which can be rolled back |
//! | `rules` | the rules, laid out for matching and for A_IRR |
//! | `agenda` | what has changed, and is not yet dealt with |
//! | `product` | the states and transitions, their index, and A_IRR |
//! | `matching` | runs of a pattern on the product |
//! | `normalisation` | states for new configurations |
//! | `supplementary` | transitions over the values of running states |
//! | `critical_pairs` | finds and resolves them |
//! | `equations` | finds their situations, and merges states |
//! | `view`, `snapshot` | the product as plain automata, and as plain data |
//! | `examples` | a term for each state of a listing |
//! | `lazy` | the critical pairs of outermost rewriting, and with frozen arguments |
//! | `step` | the loop that lends the parts to each other |
//! | `checkpoint` | the way back to an earlier moment |
//! | `inspect`, `readings` | questions about the result, and what is kept for the next |
//!
//! Any part can stop between two items, and go on later. Saved sessions rely on that. The order in
//! which things are numbered and ticks are counted belongs to the engine's revision.
//! docs/algorithm.md has a glossary.

mod agenda;
mod checkpoint;
mod critical_pairs;
mod equations;
mod examples;
#[cfg(test)]
mod fixture;
mod ids;
mod inspect;
mod known;
mod lazy;
mod list;
mod matching;
mod normalisation;
mod policy;
mod product;
mod readings;
mod rules;
mod snapshot;
mod step;
mod supplementary;
#[cfg(test)]
mod tests;
mod trail;
mod tuning;
mod view;
mod work;

pub(crate) use critical_pairs::{Blocked, Pair, PairRole, Waiting};
pub(crate) use equations::Situation;
pub(crate) use examples::Examples;
pub use ids::EquationId;
pub(crate) use ids::{Delta, Epsilon, Left, PairId, State, States};
pub(crate) use inspect::normal_forms;
pub use policy::Values;
pub(crate) use policy::{Abstraction, Class, ClassTable, Classifier};
pub(crate) use product::{DeltaOrigin, EpsilonOrigin, IrrState, Mark, StateKind};
pub(crate) use rules::Program;
pub(crate) use snapshot::{RestoreError, Snapshot, Tables};
pub use step::{Completion, Stop};
pub(crate) use view::{LARGE, Reading, View};
