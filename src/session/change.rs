//! The changes that commands make. The workspace is nothing but those that are in force, in order.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use crate::analysis::{Given, KeptDerivation};
use crate::automaton::Automaton;
use crate::completion::{Abstraction, Snapshot, State, Values};
use crate::kernel::theory::Statement;
use crate::notebook::Theorem;
use crate::ocaml::{Interpreter, Step};
use crate::report::answer::attempts::Progress;
pub(super) use crate::report::answer::objects::ObjectKind;
pub(super) use crate::report::product::EquationName;
use crate::syntax::language::{Expression, ListSymbols, Reference};
use crate::syntax::{Meaning, Specification};
use crate::term::{Approximation, Restrictions, Rule, Strategy};

/// A new value for one setting. `None` lifts a limit.
#[derive(Clone, Copy, Debug)]
pub(super) enum Setting {
    Time(Option<Duration>),
    Size(Option<usize>),
    Steps(Option<usize>),
    Show(Option<usize>),
    List(ListSymbols),
    Ascii(bool),
    Sugar(bool),
    Factored(bool),
}

/// A `let`. Other names are looked up when it is used, so it can be recursive; what depends on
/// the automaton is captured when it is made.
#[derive(Debug)]
pub(super) struct Definition {
    pub text: String,
    pub expression: Expression,
    pub captured: Vec<(Reference, Arc<Automaton>)>,
    /// Whether it captured something of an automaton that was no fixpoint.
    pub is_partial: bool,
}

/// A claim about terms that `lemma` has proved.
#[derive(Clone, Debug)]
pub(super) struct Lemma {
    pub text: String,
    pub statement: Statement,
    /// Whether the rules or the start have changed since.
    pub is_stale: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Start {
    /// `@basic`, for whatever the rules are.
    Basic,
    /// The automaton, and how the user wrote it.
    Language(String, Arc<Automaton>),
}

impl Start {
    /// The start terms as they were written.
    pub(super) fn text(&self) -> &str {
        match self {
            Self::Basic => "@basic",
            Self::Language(text, _) => text,
        }
    }
}

/// What `solve` or `decide` chose in place of the user's settings.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub description: String,
    pub values: Values,
    pub abstraction: Abstraction,
    pub keeps_equations: bool,
}

/// How a series of steps ended, so that it can be repeated to the same point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Count,
    Fixpoint,
    /// One more step began, and stopped after this many ticks.
    Ticks(u64),
    /// One more step began, and stopped at this size.
    Size(usize),
}

/// What was done to the automaton since step 0.
#[derive(Clone, Debug)]
pub(super) enum Operation {
    Equation(EquationName, Approximation),
    Steps(usize, End),
    Resolve(usize),
    Apply(Option<EquationName>),
    /// Two states merge in the name of an equation.
    Unite(EquationName, [State; 2]),
    /// The automaton of a saved file, where this engine would have built another.
    Restore(Arc<Snapshot>),
}

impl Operation {
    /// Whether it puts a saved automaton in place of all that came before.
    pub(super) fn is_restore(&self) -> bool {
        matches!(self, Self::Restore(_))
    }
}

#[derive(Clone)]
pub(super) enum Change {
    /// Loads a file. With a `name`, only its first automaton or system is taken, under that name.
    Load {
        path: String,
        specification: Arc<Specification>,
        name: Option<String>,
    },
    /// A step of the OCaml interpreter, and the interpreter after that step.
    Ocaml(Step, Arc<Interpreter>),
    Declare(Vec<Meaning>),
    /// Takes names out of scope. Nothing uses them.
    Forget(Vec<Meaning>),
    Rule(Rule),
    /// Puts rules in place of the active ones at these indices.
    Splice(Range<usize>, Vec<Rule>),
    Let(String, Arc<Definition>),
    Start(Start),
    Use(ObjectKind, String),
    Drop(ObjectKind, String),
    Strategy(Strategy),
    /// Gives the active rules these frozen arguments and orders.
    Restrict(Restrictions),
    Values(Values),
    Set(Setting),
    Equation(Approximation),
    /// Takes back an equation, and every operation: the command performs the others again.
    Retract(EquationName),
    Restart,
    /// Takes back every operation, and keeps what a search chose: the command performs some again.
    Rewind,
    Choose(Choice),
    /// The equations that `suggest` found, for `take`.
    Suggested(Vec<Given>),
    /// Names the workspace as it is, which has come so far.
    Keep(String, Progress),
    /// A derivation that `decide` found.
    Derivation(KeptDerivation),
    /// A proof that `decide` or `infeasible` found.
    Proved(Arc<Theorem>),
    Lemma(Lemma),
    /// `infeasible` found no proof, so `export` must not offer an earlier one.
    Unsettled,
    /// The results that `eval` proved, where they are fewer than the automaton's.
    Results(Arc<Automaton>),
    Operate(Operation),
    /// Changes nothing, but makes the cell one that `undo` takes back.
    Mark,
}
