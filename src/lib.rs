//! Reachability analysis of term rewriting by tree automata completion.
//!
//! Given rules and a regular set of start terms, completion builds an automaton that holds every
//! term that a strategy can reach. The method is that of Genet and Salmon, *Reachability Analysis
//! of Innermost Rewriting* (LMCS 13(1:12), 2017).
//!
//! ```
//! use inmost::{Analysis, Decision};
//!
//! let mut analysis = Analysis::load("examples/delete.timbuk")?;
//! analysis.start("delete(a,[(a|b)*])")?;
//! match analysis.decide(r"@results \ [b*]")? {
//!     Decision::Unreachable(proof) => assert!(proof.as_str().contains("inmost proof")),
//!     Decision::Reachable(derivation) => panic!("an `a` is left: {:?}", derivation.terms),
//!     Decision::Unknown(reason) => panic!("{reason}"),
//! }
//! # Ok::<(), inmost::Error>(())
//! ```
//!
//! [`Analysis`] is all that most programs need, and [`Analysis::run`] takes any command of the
//! prompt. Below it lie the parts, for those who build their own terms and automata:
//!
//! ```
//! use inmost::Budget;
//! use inmost::analysis::{Problem, Verdict};
//! use inmost::automaton::Automaton;
//! use inmost::completion::{Completion, Stop, Values};
//! use inmost::syntax::{Specification, read_term};
//! use inmost::term::{Signature, Strategy, Terms};
//!
//! let (mut signature, mut terms) = (Signature::default(), Terms::default());
//! let mut budget = Budget::default().with_size(100_000);
//! let text = "Ops f:1 a:0 b:0  Vars X  TRS R  f(X) -> X  a -> b  Set Start f(a)";
//! let file = Specification::read(text, &mut signature, &mut terms, &budget)?;
//! let (trs, start) = (&*file.systems[0].value, &*file.automata[0].value);
//!
//! let strategy = Strategy::Innermost;
//! let mut completion = Completion::new(&terms, trs, start, strategy, Values::Shared, &mut budget)?;
//! assert_eq!(completion.run(&mut budget), Stop::Fixpoint);
//!
//! // Call by value rewrites `a` before it applies `f`.
//! let a = read_term("a", &[], &mut signature, &mut terms)?;
//! let target = Automaton::from_terms(&signature, &file.symbols, &terms, &[a]);
//! let problem = Problem::new(&terms, trs, start.clone(), strategy);
//! assert!(matches!(problem.reach(&completion, &target, &mut terms, &mut budget), Verdict::Unreachable));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each module uses only those before it: [`term`], [`automaton`], [`completion`], [`analysis`],
//! [`syntax`], [`session`]. Ids belong to the [`Signature`](term::Signature),
//! [`Terms`](term::Terms) or automaton that gave them out; with any other, a call may panic.
//! Nothing here prints.

pub mod analysis;
pub mod automaton;
mod budget;
mod choices;
pub mod completion;
mod components;
mod id;
mod kernel;
mod library;
mod notebook;
mod ocaml;
mod partition;
mod report;
pub mod session;
pub mod syntax;
pub mod term;

pub use budget::{Budget, Limit};
pub use library::{
    Analysis, Assumption, Call, Decision, Derivation, Ending, Error, Feasibility, Proof, project,
};
