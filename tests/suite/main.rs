//! The integration tests, in one binary.
//!
//! `INMOST_SEEDS=N` runs each property test on N cases. `INMOST_BLESS=1` rewrites the expected
//! output in the docs and under `tests/` from the real one.

mod advice;
mod command_line;
mod conditional_rewriting;
mod conditions;
mod corpus;
mod counterexamples;
mod deep;
#[cfg(unix)]
mod disk;
mod docs;
mod equations;
mod evaluation;
mod exactness;
mod exploring;
mod exports;
mod files;
mod formats;
mod fuzz;
mod infeasibility;
mod interpreter;
mod invariants;
#[cfg(all(unix, feature = "jupyter"))]
mod jupyter;
mod languages;
mod large;
mod layers;
mod lazy;
mod lemmas;
mod library;
mod notebook;
mod objects;
mod ocaml_assumptions;
mod ocaml_commands;
mod ocaml_corners;
mod ocaml_library;
mod ocaml_prompt;
mod ocaml_sets;
mod ocaml_typing;
mod paper;
mod precision;
mod projects;
mod proofs;
mod questions;
mod results;
mod soundness;
mod support;
#[cfg(unix)]
mod terminal;
mod termination;
mod theorems;
mod timbuk2;
mod typing;
mod verdicts;
