//! The integration tests, in one binary. `INMOST_SEEDS=N` runs each property test on N cases.

mod corpus;
mod exactness;
mod languages;
mod notebook;
mod proofs;
mod soundness;
mod support;
mod verdicts;
