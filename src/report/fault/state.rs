//! Faults of a command that is well formed, and that the session is in no state to perform.

use super::words::{Fault, words};
use crate::completion::RestoreError;
use crate::id::Id;
use crate::kernel::theory::Unfit;
use crate::syntax::counted;
use crate::term::RuleId;

pub(crate) enum StateFault {
    NoStartTerms,
    NothingLoaded,
    NoQuery,
    StepUnfinished,
    NoEarlierStep,
    NoEquations,
    NoEquationToApply,
    /// The equation to apply is not in force, because a search did without it.
    EquationSetAside,
    /// The classes of E among the start terms did not run out. The words name a state with many.
    Inseparable(Option<String>),
    /// Lemmas cannot be proved of these rules, or this one does not fit them. The words name the symbol at fault.
    NoProgram(Unfit, String),
    /// This rule is not plain, so there is no dependency graph.
    NoGraph(RuleId),
    /// There are only so many dependency pairs.
    NoDependency(usize),
    /// The automaton of a saved file does not fit its rules.
    Unrestorable(RestoreError),
    /// The automaton of a saved file fits them, and the checker refuses it.
    OpenedAutomatonRefused,
    AssertionFails,
    NothingToUndo,
    NothingToRedo,
    NothingToRecover,
    /// The journal that a notice named is no longer there.
    JournalGone,
    NoReplay,
    /// A saved cell has this command, which is never kept as a cell.
    NotReplayable(&'static str),
    /// The replay first differs from the saved session at the cell of this number.
    ReplayDiffers(usize),
}

impl Fault for StateFault {
    fn words(self) -> (String, String) {
        const NOT_IN_FORCE: &str = "there is no equation in force to apply";
        const ADD: &str = "`suggest` finds some, and `help equation` says how to write one";
        const ANEW: &str = "`restart` builds the automaton anew";
        match self {
            Self::NoStartTerms => words(
                "there are no start terms yet",
                "`start L` gives them, with L as in `help languages`; `load FILE` reads a specification",
            ),
            Self::NothingLoaded => words("no file has been loaded", "use `load FILE`"),
            Self::NoQuery => words(
                "there is no query: no file that gave the active rules has one",
                "give one at the prompt, as in `infeasible f(X) -> a, X <-> b`, or in an ARI file as `(infeasible? (= (f x) a))`",
            ),
            Self::StepUnfinished => {
                words("a step is unfinished, so its pairs and situations are not all known", "`step` finishes it")
            }
            Self::NoEarlierStep => {
                words("completion is at step 0, and has no earlier one", "`step` takes one")
            }
            Self::NoEquations => words("there are no equations", ADD),
            Self::NoEquationToApply => words(NOT_IN_FORCE, ADD),
            Self::EquationSetAside => {
                words(NOT_IN_FORCE, "`solve` set it aside; `restart` brings it back")
            }
            Self::Inseparable(state) => words(
                "the start automaton cannot be separated, for the classes of E in it did not run out".to_owned()
                    + &state.map_or(String::new(), |it| format!(": {it}, and ever more that were not found equal")),
                "add equations that leave finitely many classes, as `suggest` does",
            ),
            Self::NoProgram(unfit, symbol) => {
                let (cause, help) = why_unfit(unfit, &symbol);
                words(format!("this lemma and the rules that it uses are no functional program: {cause}"), help)
            }
            Self::NoGraph(rule) => words(
                format!("rule {} has conditions or extra variables, so a dependency graph would prove nothing", rule.index() + 1),
                "`terminates` still looks for loops",
            ),
            Self::NoDependency(count) => words(
                format!("there is no such pair: the rules have {}", counted(count, "dependency pair")),
                "`dependencies` lists them",
            ),
            Self::Unrestorable(error) => words(error.to_string(), ANEW),
            Self::OpenedAutomatonRefused => words(
                "the automaton of the opened session does not pass `check`, so it proves nothing",
                ANEW,
            ),
            Self::AssertionFails => words("the assertion fails", "the answer is above"),
            Self::NothingToUndo => words("there is nothing to undo", "`history` lists the cells"),
            Self::NothingToRedo => words(
                "there is nothing to redo",
                "`redo` follows `undo`, with no change in between",
            ),
            Self::NothingToRecover => {
                words("there is no unsaved session to recover", "`open FILE` opens a saved one")
            }
            Self::JournalGone => words(
                "the unsaved session that was named is gone: another shell may have recovered it",
                "`open` one of the others",
            ),
            Self::NoReplay => words("no replay is under way", "`replay FILE step` starts one"),
            Self::NotReplayable(command) => words(
                format!("`{command}` cannot be part of a replay"),
                "inmost never saves it in a session, so this file was altered",
            ),
            Self::ReplayDiffers(cell) => words(
                format!("the replay differs at cell {cell}"),
                "`open` shows the session as it was saved",
            ),
        }
    }
}

fn why_unfit(unfit: Unfit, symbol: &str) -> (String, &'static str) {
    match unfit {
        Unfit::Strategy => ("rewriting is not by value".into(), "choose `strategy innermost`, with nothing frozen"),
        Unfit::Size => ("one of them is too large".into(), "give its parts rules of their own"),
        Unfit::Start => ("the start terms have endlessly many shapes of calls".into(), "start from calls on sets of values, such as `f(s*(o))`"),
        Unfit::Rule(_) => (
            format!("a rule of `{symbol}` has a condition, an extra or a repeated variable, or a call in its patterns"),
            "write that test as a function",
        ),
        Unfit::Overlap(_) => (format!("two rules of `{symbol}` overlap"), "give each call one rule"),
        Unfit::Stuck(_) => (format!("`{symbol}` has no rule for some values that it may be given"), "add the missing rules, or use each function at one sort"),
        Unfit::RepeatedChoice(_) => (
            format!("the same call of `{symbol}` stands twice, and may give two results"),
            "pass the result of one call to a function that uses it twice",
        ),
        Unfit::Sorts => (
            "it has a variable whose sort is not known, a constructor that nothing builds, or a constant with several rules".into(),
            "use each variable as an argument of a function, and such a constant only within rules",
        ),
    }
}
