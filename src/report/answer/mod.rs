//! What each command finds, as data. One file holds a family of answers, each with its wording.
//!
//! `member a in @results` gives a `YesNo` whose `holds` is true. Its text is `yes: a is in
//! @results`, its JSON is `"holds":true`, and `assert` looks at neither.

pub(crate) mod argument;
pub(crate) mod attempts;
pub(crate) mod audit;
pub(crate) mod cells;
pub(crate) mod check;
pub(crate) mod define;
pub(crate) mod dependencies;
pub(crate) mod derivation;
pub(crate) mod diff;
mod effort;
pub(crate) mod equations;
mod evidence;
pub(crate) mod explain;
pub(crate) mod ground;
pub(crate) mod help;
pub(crate) mod infeasible;
pub(crate) mod invariant;
pub(crate) mod irr;
pub(crate) mod language;
pub(crate) mod lemmas;
pub(crate) mod listing;
pub(crate) mod load;
pub(crate) mod names;
pub(crate) mod notebook;
pub(crate) mod objects;
pub(crate) mod ocaml;
pub(crate) mod pairs;
pub(crate) mod picture;
pub(crate) mod prove;
pub(crate) mod provenance;
pub(crate) mod questions;
pub(crate) mod replay;
pub(crate) mod results;
pub(crate) mod rules;
pub(crate) mod ruling;
pub(crate) mod settings;
pub(crate) mod situations;
pub(crate) mod source;
pub(crate) mod square;
pub(crate) mod steps;
pub(crate) mod suggest;
pub(crate) mod termination;
pub(crate) mod until;
pub(crate) mod verdict;
mod waiting;
pub(crate) mod waiting_pair;

use self::verdict::Verdict;
use super::render::Render;

/// Makes [`Answer`], with a variant for each type.
macro_rules! answers {
    ($($family:ident::{$($name:ident),+}),+ $(,)?) => {
        /// What a command gives.
        pub(crate) enum Answer {
            $($($name(Box<$family::$name>),)+)+
        }

        impl Answer {
            pub(super) fn render(&self) -> &dyn Render {
                match self {
                    $($(Self::$name(answer) => &**answer,)+)+
                }
            }

            /// Gives up its type, to be a part of another answer.
            pub(crate) fn into_part(self) -> Box<dyn Render + Send> {
                match self {
                    $($(Self::$name(answer) => answer,)+)+
                }
            }
        }

        $($(impl From<$family::$name> for Answer {
            fn from(answer: $family::$name) -> Self {
                Self::$name(Box::new(answer))
            }
        })+)+
    };
}

answers! {
    audit::{Audit},
    attempts::{Kept, Compared},
    situations::{SituationList, Separated},
    suggest::{Suggested, Taken},
    cells::{Revised},
    picture::{Pictured},
    check::{Checked, ProofChecked},
    define::{Declared, Defined, Started},
    dependencies::{DependencyList, EdgeExplained},
    termination::{Termination},
    derivation::{Rewritten},
    diff::{Diff, Rewound},
    equations::{EquationAdded, EquationList, Retracted, Inferred},
    help::{Help},
    infeasible::{Queried, QueryChecked},
    irr::{Irr},
    language::{Described, TermList},
    listing::{StateList, TransitionList},
    lemmas::{LemmaTried, LemmaList},
    load::{Loaded, Reloaded},
    names::{NameList, Forgotten},
    notebook::{Silence, Noted, Repeated, CellList, Travelled, Wrote, Opened, Journals},
    objects::{ObjectList, ObjectsShown, Activated, Dropped},
    ocaml::{OcamlDefined, OcamlValue, OcamlStarted, OcamlResults, OcamlSet, OcamlVerdict, OcamlAudit, Audits, Comparisons, Switched},
    pairs::{PairList},
    prove::{Solved, OutOfTime},
    provenance::{StateOrigins, TransitionOrigins},
    questions::{YesNo, AtFixpoint, Asserted},
    replay::{Replayed, ReplayedCell},
    rules::{RuleAdded, RuleReplaced, RuleDropped, Edited, NoRules},
    results::{Returned, Evaluated},
    settings::{SettingList, StrategyChosen, Status},
    source::{Sourced},
    square::{Square},
    waiting_pair::{WaitingPair},
    steps::{Stepped, Operated, StoppedAtStart, Restarted},
    until::{RanUntil},
    ruling::{Ruling},
}

impl Answer {
    /// The answer to a question of yes or no.
    pub(crate) fn holds(&self) -> Option<bool> {
        match self {
            Self::YesNo(answer) => Some(answer.holds),
            Self::AtFixpoint(answer) => Some(answer.0.fixpoint),
            Self::Checked(answer) => Some(answer.flaw.is_none()),
            Self::QueryChecked(answer) => Some(answer.proof.is_ok()),
            Self::ProofChecked(answer) => Some(answer.outcome.is_ok()),
            _ => None,
        }
    }

    /// The answer to a question of reachability, or to a query.
    pub(crate) fn verdict(&self) -> Option<Verdict> {
        match self {
            Self::Ruling(answer) => Some(answer.verdict()),
            Self::OutOfTime(_) => Some(Verdict::Unknown),
            Self::Termination(answer) => Some(answer.verdict()),
            Self::LemmaTried(answer) => Some(answer.verdict()),
            Self::EdgeExplained(answer) => Some(answer.verdict()),
            Self::Queried(answer) => Some(answer.verdict()),
            Self::Suggested(answer) => answer.reached.as_ref().map(|it| it.0),
            Self::OcamlVerdict(answer) => Some(answer.verdict()),
            _ => None,
        }
    }
}
