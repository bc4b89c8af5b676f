//! The integration tests, in one binary. `INMOST_SEEDS=N` runs each property test on N cases.

mod exactness;
mod languages;
mod notebook;
mod soundness;
mod support;
mod verdicts;
