//! What an answer says, with no wording: the part of it that a cell keeps for a replay.
//!
//! `reach f(a)` may have the finding `Verdict(Unreachable)`, and `run` has among its findings
//! `Fixpoint(true)` and a digest of what it added. A witness, a derivation or a piece of advice is
//! no finding, for another may be as good.
//!
//! Saved files hold these. Add variants, and change none, nor what a digest is made of.

use std::mem::discriminant;

use serde::{Deserialize, Serialize};

use super::answer::Answer;
use super::answer::language::Described;
use super::answer::prove::{Decided, Solved};
use super::answer::ruling::Ruling;
use super::answer::steps::{Standing, Tally};
use super::answer::verdict::Verdict;
use super::picture::Graph;
use super::product::Engine;
use super::words::WIDTH;
use crate::completion::{Delta, Epsilon, Mark, State};
use crate::id::Id;
use crate::ocaml::Outcome;
use crate::syntax::{Printer, counted};
use crate::term::{Ending, Signature};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Finding {
    Verdict(Verdict),
    Holds(bool),
    Step(usize),
    Fixpoint(bool),
    /// The pairs that were resolved, and the transitions that were added: by normalisation, R,
    /// supplementary and E.
    Added([usize; 5]),
    /// Those transitions themselves.
    Automaton(Digest),
    /// How many states, transitions, pairs, dead rules or rewrite steps there are.
    Count(usize),
    /// A list of terms, in plain notation.
    Terms(Digest),
    /// Another description may stand for the same language.
    Language(Language),
    /// What `picture` drew, which exports draw again.
    Picture(Box<Graph>),
}

/// `let`s, each a name and an expression, and an expression over them. All are in plain notation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Language(pub Vec<(String, String)>, pub String);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Digest(u32);

impl Digest {
    pub(crate) fn of_terms<'t>(terms: impl IntoIterator<Item = &'t str>) -> Self {
        let mut hasher = crc32fast::Hasher::new();
        for term in terms {
            hasher.update(term.as_bytes());
            hasher.update(b"\n");
        }
        Self(hasher.finalize())
    }

    /// Of the transitions made since a mark. The cells before have those of the others, so a step
    /// costs no more for coming late.
    fn of_automaton(engine: &Engine, from: Option<Mark>, signature: &Signature) -> Self {
        const PIECE: usize = 1 << 14;
        let (product, to) = (engine.completion.product(), engine.completion.mark());
        let (first_delta, first_epsilon) =
            from.map_or((0, 0), |mark| (mark.deltas.index(), mark.epsilons.index()));
        let (mut hasher, mut bytes) = (crc32fast::Hasher::new(), Vec::new());
        let word = |state: State| (state.index() as u32).to_le_bytes();
        // The checksum is far quicker on long pieces.
        let mut flush = |bytes: &mut Vec<u8>, least| {
            if bytes.len() >= least {
                hasher.update(bytes);
                bytes.clear();
            }
        };
        for delta in (first_delta..to.deltas.index()).map(Delta::new) {
            bytes.extend_from_slice(signature.name(product[delta].symbol()).as_bytes());
            match (product.args(delta), product[delta].target) {
                (&[one, other], target) => {
                    bytes.extend_from_slice([one, other, target].map(word).as_flattened())
                }
                (args, target) => {
                    args.iter().chain([&target]).for_each(|&it| bytes.extend(word(it)))
                }
            }
            flush(&mut bytes, PIECE);
        }
        for epsilon in (first_epsilon..to.epsilons.index()).map(Epsilon::new) {
            let data = product.epsilon(epsilon);
            bytes.extend_from_slice([data.source, data.target].map(word).as_flattened());
            flush(&mut bytes, PIECE);
        }
        flush(&mut bytes, 0);
        Self(hasher.finalize())
    }
}

impl Finding {
    pub(crate) fn all_of(answer: &Answer, printer: Printer) -> Vec<Self> {
        let automaton = |engine: &Engine, from| {
            let mut findings = standing(&Standing::of(&engine.completion));
            findings.push(Self::Automaton(Digest::of_automaton(engine, from, printer.signature)));
            findings
        };
        let stepped = |engine, from, tally: &Tally| {
            [automaton(engine, Some(from)), vec![Self::Added(tally.counts())]].concat()
        };
        let mut findings = match answer {
            Answer::Stepped(answer) => stepped(&answer.ending.engine, answer.from, &answer.tally),
            Answer::RanUntil(answer) => stepped(&answer.ending.engine, answer.from, &answer.tally),
            Answer::Rewound(answer) => standing(&answer.standing),
            Answer::Diff(answer) => automaton(&answer.engine, Some(answer.since)),
            Answer::Operated(answer) => stepped(&answer.engine, answer.from, &answer.tally),
            Answer::Retracted(answer) => match (&answer.stopped, &answer.standing) {
                (Some(ending), _) => automaton(&ending.engine, None),
                (None, reached) => reached.iter().flat_map(standing).collect(),
            },
            Answer::Status(answer) => answer
                .automaton
                .iter()
                .flatten()
                .flat_map(|extent| standing(&extent.standing))
                .collect(),
            Answer::SituationList(answer) => vec![Self::Count(answer.situations.len())],
            Answer::Separated(answer) => vec![Self::Count(answer.states[1])],
            Answer::Activated(answer) => answer.standing.iter().flat_map(standing).collect(),
            Answer::Kept(answer) => vec![Self::Fixpoint(answer.attempt.progress.fixpoint)],
            Answer::StateList(answer) => vec![Self::Count(answer.count)],
            Answer::TransitionList(answer) => vec![Self::Count(answer.count)],
            Answer::PairList(answer) => {
                vec![Self::Count(answer.open.engine.completion.open_pair_count())]
            }
            Answer::Pictured(answer) => vec![Self::Picture(answer.graph.clone().into())],
            Answer::DependencyList(answer) if answer.limit.is_none() => {
                vec![Self::Count(answer.graph.kept().len())]
            }
            Answer::Audit(answer) => vec![Self::Count(answer.dead_rules.len())],
            Answer::Rewritten(answer) if !matches!(answer.ending, Ending::Limit(_)) => {
                let end = printer.term(answer.derivation.end(), WIDTH);
                vec![Self::Count(answer.derivation.len()), Self::Terms(Digest::of_terms([&*end]))]
            }
            Answer::TermList(answer) => vec![Self::Terms(Digest::of_terms(
                answer.smallest.terms.iter().map(String::as_str),
            ))],
            Answer::Described(answer) => vec![language(answer)],
            Answer::Returned(answer) => vec![language(&answer.set)],
            Answer::Solved(answer) => vec![size(answer)],
            Answer::Evaluated(answer) => {
                answer.set.iter().map(language).chain([size(&answer.fixpoint)]).collect()
            }
            Answer::Ruling(answer) => match &**answer {
                Ruling::Decided(Decided::Proved { fixpoint: Some(it), .. }) => vec![size(it)],
                _ => Vec::new(),
            },
            Answer::Asserted(answer) => answer
                .verdict
                .map(Self::Verdict)
                .into_iter()
                .chain(answer.holds.map(Self::Holds))
                .collect(),
            Answer::OcamlValue(answer) => match &answer.0.outcome {
                Outcome::Value(text) | Outcome::Exception(text) => texts([text]),
                Outcome::Loop(_) | Outcome::Unknown(_) | Outcome::Stopped(_) => Vec::new(),
            },
            Answer::OcamlDefined(answer) => texts(&answer.defined),
            Answer::OcamlResults(answer) => {
                texts(answer.set.raises.iter().chain([&answer.set.values]))
            }
            Answer::OcamlAudit(answer) => vec![Self::Count(answer.dead_cases.len())],
            _ => Vec::new(),
        };
        findings.extend(answer.verdict().map(Self::Verdict));
        findings.extend(answer.holds().map(Self::Holds));
        findings
    }

    /// How much a finding matters to a reader. The least comes first.
    fn weight(&self) -> u8 {
        match self {
            Self::Automaton(_) | Self::Terms(_) => 0,
            Self::Added(_) => 1,
            Self::Count(_) | Self::Picture(_) | Self::Step(_) => 2,
            Self::Fixpoint(_) | Self::Language(_) => 3,
            Self::Verdict(_) | Self::Holds(_) => 4,
        }
    }

    /// The finding that matters most, in a few words.
    pub(crate) fn gist(findings: &[Self]) -> Option<String> {
        findings.iter().filter(|it| it.weight() > 1).max_by_key(|it| it.weight()).map(Self::words)
    }

    /// Words for the old and the new finding that matter most among those that differ.
    pub(crate) fn contrast(old: &[Self], new: &[Self]) -> Option<[String; 2]> {
        let twin = |it: &Self| new.iter().find(|other| discriminant(*other) == discriminant(it));
        let pairs = old.iter().filter_map(|it| Some((it, twin(it).filter(|&twin| twin != it)?)));
        Some(match pairs.max_by_key(|(it, _)| it.weight())? {
            (Self::Automaton(_), _) => ["one automaton", "another"].map(String::from),
            (Self::Added(old), Self::Added(new)) => [old, new].map(|[pairs, added @ ..]| {
                format!(
                    "{} and {}",
                    counted(*pairs, "pair"),
                    counted(added.iter().sum(), "transition")
                )
            }),
            (Self::Terms(_), _) => ["some terms", "others"].map(String::from),
            (old, new) if old.words() == new.words() => [old.words(), "another".into()],
            (old, new) => [old.words(), new.words()],
        })
    }

    /// The finding in a few words.
    pub(crate) fn words(&self) -> String {
        match self {
            Self::Verdict(verdict) => verdict.name().into(),
            Self::Holds(holds) => if *holds { "yes" } else { "no" }.into(),
            Self::Step(step) => format!("step {step}"),
            Self::Fixpoint(is_one) => if *is_one { "a fixpoint" } else { "no fixpoint" }.into(),
            Self::Added([resolved, normalisation, rewrite, supplementary, merges]) => format!(
                "{resolved} resolved; {normalisation} by normalisation, {rewrite} R, {supplementary} supplementary, {merges} E"
            ),
            Self::Automaton(Digest(digest)) => format!("an automaton with the digest {digest:08x}"),
            Self::Picture(graph) => format!("a picture of {}", graph.summary()),
            Self::Count(count) => format!("a count of {count}"),
            Self::Terms(Digest(digest)) => format!("terms with the digest {digest:08x}"),
            Self::Language(Language(lets, expression)) => {
                let lets = lets.iter().map(|(name, set)| format!("let {name} = {set}; "));
                lets.collect::<String>() + expression
            }
        }
    }
}

/// What an automaton stores.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub states: usize,
    pub transitions: usize,
}

impl Size {
    /// Words for two automata that differ, though maybe not in size.
    pub(crate) fn contrast(self, other: Self) -> (String, String) {
        let words = |which, Self { states, transitions }| {
            format!(
                "{which} automaton, of {} and {}",
                counted(states, "stored state"),
                counted(transitions, "transition")
            )
        };
        (words("an", self), words("another", other))
    }
}

fn standing(standing: &Standing) -> Vec<Finding> {
    vec![Finding::Step(standing.step), Finding::Fixpoint(standing.fixpoint)]
}

fn texts<'t>(texts: impl IntoIterator<Item = &'t String>) -> Vec<Finding> {
    vec![Finding::Terms(Digest::of_terms(texts.into_iter().map(String::as_str)))]
}

fn size(fixpoint: &Solved) -> Finding {
    Finding::Count(fixpoint.transitions)
}

fn language(described: &Described) -> Finding {
    let description = &described.description;
    Finding::Language(Language(description.definitions.clone(), description.expression.clone()))
}
