//! The check of a proof by lemmas, for a functional program whose calls never get stuck.
//!
//! A lemma is a [`Statement`] about values, which holds wherever its calls return. To prove one, assume
//! its premises and its calls, and refute that [`Goal`] by [`Step`]s: cases on a call, and uses of
//! earlier lemmas. A lemma may be used in its own proof on a smaller [`Measure`].
//!
//! A lemma may bring in a call that the goal does not have only if that call is known to return. For if
//! `loop(X)` never does, then both `loop(X) = 0` and `loop(X) = 1` are lemmas.
//!
//! | Part | Its job |
//! |---|---|
//! | `statement` | lemmas and proofs, as data |
//! | `sorts`, `equality`, `totality`, `program`, `unfit` | what the rules are: their sorts, their `=`, and which calls return |
//! | `goal`, `evaluation` | what is assumed, and what follows with no choice |
//! | `steps` | the rules of inference |
//! | `classes` | regular sets of values |
//! | `linear` | sums of integers, and when bounds on them contradict each other |

mod classes;
mod equality;
mod evaluation;
mod goal;
mod linear;
mod members;
mod program;
mod sorts;
mod statement;
mod steps;
mod totality;
mod unfit;

pub(crate) use self::classes::Classes;
pub(crate) use self::goal::{Call, Cell, Function, Goal, Node, Rank};
pub(crate) use self::linear::Linear;
pub(crate) use self::program::Program;
pub(crate) use self::sorts::Sort;
pub(crate) use self::statement::{Atom, Lemma, Literal, Measure, Statement, Step, Theory};
pub(crate) use self::steps::Context;
pub(crate) use self::unfit::Unfit;
use super::flaw::{Flaw, Halt, require};
use super::strategy::Rewriting;
use crate::Budget;
use crate::automaton::Automaton;
use crate::term::Terms;

impl Theory {
    /// Checks the lemmas, and then that no start term has a value in `target`.
    pub(super) fn check(
        &self,
        rewriting: Rewriting,
        target: &Automaton,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let program = Program::new(
            rewriting,
            target,
            (&self.given, self.terms.clone()),
            &self.classes,
            terms,
            budget,
        )?;
        let (program, mut first) = (&program.or(Err(Halt::Flaw(Flaw::Kind)))?, 0);
        for group in self.lemmas.chunk_by(|_, next| next.is_joined) {
            let is_by_calls = |lemma: &Lemma| matches!(lemma.measure, Measure::Call(_));
            require(group.len() == 1 || group.iter().all(is_by_calls), Flaw::Lemmas)?;
            let context = Context {
                program,
                lemmas: &self.lemmas[..first + group.len()],
                unproved: (first, first + group.len()),
            };
            for lemma in group {
                let goals = Vec::from_iter(context.open(lemma, budget)?);
                context.follow(goals, &lemma.steps, budget)?;
            }
            first += group.len();
        }
        Context { program, lemmas: &self.lemmas, unproved: (0, 0) }.follow(
            program.goals(budget)?,
            &self.steps,
            budget,
        )
    }
}
