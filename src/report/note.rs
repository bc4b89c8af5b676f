//! Caveats, which any command may add to its answer and which `assert` never hides.

use super::answer::names::{by_kind, declaration, near_misses};
use super::context::Context;
use super::flaw::explain;
use super::render::{Fields, Place};
use super::text::{Line, Tag, line_of};
use super::words::strategy_name;
use crate::kernel::Flaw;
use crate::ocaml::{Assumed, Assumption};
use crate::syntax::{Meaning, counted, quoted};
use crate::term::{RuleId, Strategy, VariableId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    /// A repeated variable, where a regular set is needed.
    LooseVariable(VariableId),
    /// A variable both inside and outside an operand of a set operation.
    SeparatedVariable(VariableId),
    /// A `let` of this name was made from an automaton that was no fixpoint.
    CapturedEarly(String),
    /// A `let` of this name was made from a fixpoint.
    Captured(String),
    /// The question names a part of an automaton that is no fixpoint.
    UnfinishedAutomaton,
    /// `@normal` holds too much, under a conditional rule, or else one that is not left-linear.
    LooseNormalForms {
        has_conditions: bool,
    },
    EmptyStart,
    /// The start terms were taken from an automaton that is no fixpoint.
    PartialStart,
    /// The checker refused what the engine took for a fixpoint.
    Refused(Flaw),
    Timbuk2(Concession),
    /// `_` in the start terms does not range over the symbols that came later.
    StartKeepsSymbols,
    /// A name that the start terms were written with has another language now.
    StartIsStale,
    /// The names that a command declared by using them.
    Declared(Vec<Meaning>),
    /// New names, each with a known one that it may be a slip for.
    NearMisses(Vec<(Meaning, Meaning)>),
    /// Symbols that only the rules which have gone used.
    Unused(Vec<Meaning>),
    BackAtStepZero,
    /// The automaton had outgrown a limit before the newest equations came.
    BeganAgain,
    /// The merges by hand have gone with the states that they were of.
    MergesGone,
    /// A file has no place for so many merges or contextual equations.
    EquationsLeftOut(usize),
    NoActiveSystem,
    /// A `let` depends on this name, which has no meaning yet.
    Undefined(String),
    /// The first rule that is not left-linear, and how many others there are.
    NotLeftLinear {
        first: RuleId,
        others: usize,
    },
    /// The first conditional rule, and how many others there are.
    Conditional {
        first: RuleId,
        others: usize,
    },
    /// The first new rule with a free variable, and how many others there are.
    FreeVariable {
        first: RuleId,
        others: usize,
    },
    /// A Timbuk file has conditions other than joins, which is inmost's extension.
    BeyondTimbuk,
    /// A Timbuk file has no place for the query.
    QueryLeftOut,
    /// The language that is unreachable has no term.
    EmptyQuestion,
    /// The language that a proof file rules out has no term.
    EmptyClaim,
    /// An automaton passed the check with no start terms to hold.
    NothingToCheck,
    /// A query means standard rewriting, and the session has this strategy.
    QueryIgnores(Strategy),
    FrozenIgnored,
    /// All that an answer about OCaml assumes. It has no line if that is nothing.
    Assumes(Assumed),
    /// Why an OCaml program has no rules until it has a start.
    Untranslated(String),
    /// The saved rules of an OCaml start have given way to those of this translation.
    TranslatedAgain,
}

/// What an export changed so that Timbuk 2 reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Concession {
    EmptySystem,
    BasicStart,
    /// The patterns became the automaton of this name.
    Patterns(String),
    /// That automaton accepts more than the patterns match.
    RepeatedVariable,
    Strategy(Strategy),
    /// So many names had to change.
    Renamed(usize),
}

impl Note {
    /// Whether the answer may change as completion goes on.
    pub(crate) fn is_so_far(&self) -> bool {
        matches!(self, Self::CapturedEarly(_) | Self::UnfinishedAutomaton | Self::PartialStart)
    }

    pub(super) fn has_line(&self) -> bool {
        *self != Self::Assumes(Assumed::default())
    }

    pub(super) fn place(&self) -> Place {
        match self {
            Self::LooseVariable(_)
            | Self::SeparatedVariable(_)
            | Self::CapturedEarly(_)
            | Self::Captured(_)
            | Self::UnfinishedAutomaton
            | Self::LooseNormalForms { .. }
            | Self::BeyondTimbuk
            | Self::QueryLeftOut
            | Self::EmptyStart
            | Self::BeganAgain
            | Self::EquationsLeftOut(_)
            | Self::PartialStart
            | Self::Refused(_)
            | Self::Untranslated(_)
            | Self::TranslatedAgain
            | Self::Timbuk2(_) => Place::Before,
            Self::Declared(_)
            | Self::NearMisses(_)
            | Self::StartKeepsSymbols
            | Self::StartIsStale
            | Self::MergesGone
            | Self::BackAtStepZero => Place::AtChange,
            Self::NoActiveSystem
            | Self::Unused(_)
            | Self::Undefined(_)
            | Self::NotLeftLinear { .. }
            | Self::Conditional { .. }
            | Self::FreeVariable { .. }
            | Self::EmptyQuestion
            | Self::EmptyClaim
            | Self::QueryIgnores(_)
            | Self::FrozenIgnored
            | Self::Assumes(_)
            | Self::NothingToCheck => Place::After,
        }
    }

    pub(super) fn line(&self, cx: &Context) -> Line {
        let variable = |variable: &VariableId| quoted(cx.signature.variable_name(*variable));
        remark(match self {
            Self::BackAtStepZero => return Tag::Warning.of("Completion is back at step 0."),
            Self::Declared(names) => return line_of!["Declared ", by_kind(cx, names), "."],
            Self::NearMisses(slips) => return near_misses(cx, slips),
            Self::Unused(names) => {
                let drop = |name: &Meaning| format!(" `drop {0}` forgets {0}.", quoted(name.name(cx.signature)));
                line_of!["nothing uses ", by_kind(cx, names), " any more.", names.first().map(drop).unwrap_or_default()]
            }
            Self::LooseVariable(loose) => {
                format!("each `{}` stands for any term on its own, like `_`.", variable(loose)).into()
            }
            Self::SeparatedVariable(separated) => format!(
                "an operand of `|`, `&` or `\\` is a term of its own, so its `{0}` is not the `{0}` outside it.",
                variable(separated)
            ).into(),
            Self::CapturedEarly(name) => format!(
                "`@{}` was captured before a fixpoint, so it holds only what was accepted so far.",
                quoted(name)
            ).into(),
            Self::Captured(name) => format!(
                "`@{}` was captured from an automaton, which may accept more than is reached.",
                quoted(name)
            ).into(),
            Self::UnfinishedAutomaton => "the question names a part of the automaton so far, which is no fixpoint.".into(),
            Self::LooseNormalForms { has_conditions: true } => "`@normal` also holds the terms that only a rule with a condition or a repeated variable rewrites.".into(),
            Self::LooseNormalForms { .. } => "`@normal` also holds the terms that only a rule with a repeated variable rewrites.".into(),
            Self::FrozenIgnored => "this takes no account of the frozen arguments.".into(),
            Self::QueryIgnores(strategy) => format!(
                "a query is about standard rewriting, though the strategy is {}.",
                strategy_name(*strategy)
            ).into(),
            Self::Assumes(all) => {
                let words = Vec::from_iter(assumptions(all).into_iter().map(|it| it.1)).join("; ");
                return Tag::Faint.of(format!("assumes: {words}"));
            }
            Self::Untranslated(reason) => format!("there are no rules until `start` picks what is used: {reason}.").into(),
            Self::TranslatedAgain => "the saved rules were those of another translation, so the start was translated again.".into(),
            Self::BeganAgain => "the automaton had grown to a limit without the new equations, so completion began again at step 0.".into(),
            Self::MergesGone => "the merges by hand have gone with their states.".into(),
            Self::EquationsLeftOut(count) => format!("this format has no place for {count} of the equations, which are merges or contextual.").into(),
            Self::EmptyStart => "this language is empty, so there are no start terms.".into(),
            Self::PartialStart => "these are the terms that the automaton accepts so far, and it is no fixpoint.".into(),
            Self::Refused(flaw) => line_of![
                "the independent checker refused a fixpoint, and nothing rests on it: ",
                explain(*flaw, &cx.trs, cx.printer()),
                " This is a fault of inmost: please report it, with the session that `save` writes."
            ],
            Self::Timbuk2(concession) => concession.words().into(),
            Self::StartKeepsSymbols => "the start terms keep to the earlier symbols, until the next `start`.".into(),
            Self::StartIsStale => "the start terms keep the earlier language of that name, until the next `start`.".into(),
            Self::NoActiveSystem => "no TRS is active now, so nothing rewrites. `use NAME` chooses one.".into(),
            Self::Undefined(name) => format!("it needs `@{}`, which is not defined yet.", quoted(name)).into(),
            Self::NotLeftLinear { first, others } | Self::Conditional { first, others } => line_of![
                cx.rule(*first),
                if *others == 0 { " is".into() } else { format!(" and {others} more are") },
                if matches!(self, Self::Conditional { .. }) { " conditional" } else { " not left-linear" },
                ", so completion gives an over-approximation."
            ],
            Self::FreeVariable { first, others } => {
                let free = cx.trs.rule(*first).free_variables(cx.terms);
                let is_named = |free: &&VariableId| !cx.signature.is_wildcard(**free);
                line_of![
                    format!("nothing binds `{}` in ", free.iter().find(is_named).map_or("_".into(), variable)),
                    cx.rule(*first),
                    format!(", so it stands for every term over the {} in scope.", counted(cx.trs.alphabet().len(), "symbol")),
                    if *others == 0 { String::new() } else { format!(" There are such variables in {}.", counted(*others, "more rule")) }
                ]
            }
            Self::BeyondTimbuk => "Timbuk 3 has only `<->` conditions. inmost reads `->` and `=` back, and other tools read them in a .ari file.".into(),
            Self::QueryLeftOut => "this format has no place for the query. A .ari file keeps it.".into(),
            Self::EmptyQuestion => "that language has no term at all.".into(),
            Self::EmptyClaim => "the language that it rules out has no term at all.".into(),
            Self::NothingToCheck => "there are no start terms, so this proves nothing.".into(),
        })
    }

    pub(super) fn json(&self, cx: &Context, json: &mut Fields) {
        match self {
            Self::Refused(flaw) => json.set("fault", explain(*flaw, &cx.trs, cx.printer()).plain()),
            Self::Assumes(all) => {
                json.set("assumes", Vec::from_iter(assumptions(all).into_iter().map(|it| it.0)))
            }
            Self::Declared(names) => json
                .set("declared", Vec::from_iter(names.iter().map(|&name| declaration(cx, name)))),
            Self::NearMisses(slips) => {
                let names = |&(new, known): &(Meaning, Meaning)| {
                    [new, known].map(|name| declaration(cx, name))
                };
                json.set("near_misses", Vec::from_iter(slips.iter().map(names)))
            }
            Self::LooseNormalForms { .. }
            | Self::NotLeftLinear { .. }
            | Self::Conditional { .. } => json.set("over_approximation", true),
            _ => json.so_far(self.is_so_far()),
        }
    }
}

/// The name of each assumption in JSON, and its words. An unknown library goes by its own name.
pub(crate) fn assumptions(all: &Assumed) -> Vec<(&str, String)> {
    let known = all.kinds.iter().filter_map(|assumption| match assumption {
        Assumption::NoOverflow => Some(("no_overflow", "no integer overflows")),
        Assumption::PhysicalEquality => {
            Some(("physical_equality", "`==` may be false on equal values"))
        }
        Assumption::StandardStrategy => {
            Some(("standard_strategy", "any order of evaluation, not OCaml's"))
        }
        Assumption::PureArguments => {
            Some(("pure_arguments", "a function that is given is pure, and returns"))
        }
        Assumption::IntegerInstance => {
            Some(("integer_instance", "values of any type compare as integers do"))
        }
        Assumption::UnknownLibraries => None,
    });
    let libraries = all.libraries.iter().map(|name| (&**name, format!("`{name}` raises nothing")));
    known.map(|(name, words)| (name, words.into())).chain(libraries).collect()
}

impl Concession {
    fn words(&self) -> String {
        match self {
            Self::EmptySystem => "there is no TRS, and Timbuk 2 needs one, so the file has an empty one.".into(),
            Self::BasicStart => "there are no start terms, and Timbuk 2 needs some, so the file has `@basic`.".into(),
            Self::Patterns(name) => format!("Timbuk 2 has no patterns, so they are the automaton `{name}`."),
            Self::RepeatedVariable => "it accepts more than they match, for it cannot compare the places of a repeated variable.".into(),
            Self::Strategy(ours) => format!(
                "Timbuk 2 has only standard rewriting, and the strategy here is {}.",
                strategy_name(*ours)
            ),
            Self::Renamed(count) => format!(
                "{} had to change. The table is at the top of the file.",
                counted(*count, "name")
            ),
        }
    }
}

/// A line that begins with `note:`.
pub(super) fn remark(words: Line) -> Line {
    line_of![Tag::Warning.of("note: "), words]
}
