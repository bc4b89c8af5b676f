//! A call that fails, as a finding: where it fails, and by way of which calls.
//!
//! The call is read again from its text, so a finding is of the very expression that the user will paste.

use std::sync::Arc;

use super::bench::{Allowance, Bench, started};
use crate::analysis::{Decision, Proofs};
use crate::ocaml::core::Place;
use crate::ocaml::evaluate::{Event, Manner};
use crate::ocaml::interpreter::{Interpreter, Reading, Spot};
use crate::ocaml::running::Outcome;
use crate::ocaml::stack::with_room;
use crate::ocaml::symbols::{Meaning, Site};
use crate::ocaml::values::{ANY_LITERAL, Values};
use crate::term::TermId;

/// The effort to translate a call and to evaluate it again, about a tenth of a second.
const TICKS: u64 = 3_000_000;
/// So many of the innermost calls are kept, each cut after so many bytes.
const MOST_CALLS: usize = 12;
const CALL_BYTES: usize = 200;

/// The kinds of finding, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    /// An exception that the code does not raise itself, or a failed `assert`.
    Crash,
    Loop,
    OnPurpose,
    /// An exception that depends on an unknown value.
    Possible,
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub severity: Severity,
    pub call: String,
    /// The exception, unless the call never returns. It is [`Finding::ANY`] where an unknown function may raise any.
    pub exception: Option<String>,
    pub spot: Option<Spot>,
    /// The calls of the program's functions that are under way there, the outermost first.
    pub between: Vec<String>,
    /// What a possible finding depends on.
    pub unknown: Option<Arc<str>>,
    /// Whether it rests on a run in which an integer overflows.
    pub overflows: bool,
}

impl Finding {
    pub(crate) const ANY: &str = "_";

    fn new(severity: Severity, call: &str) -> Self {
        Self {
            severity,
            call: call.into(),
            exception: None,
            spot: None,
            between: Vec::new(),
            unknown: None,
            overflows: false,
        }
    }

    /// The constructor of its exception, with its modules.
    pub(crate) fn constructor(&self) -> Option<&str> {
        self.exception.as_deref()?.split([' ', '(']).next()
    }
}

/// Follows the marks of a run to where the last exception began.
#[derive(Default)]
struct Origin {
    open: Vec<TermId>,
    site: Option<(Place, bool, Vec<TermId>)>,
}

impl Origin {
    fn see(&mut self, event: Event) {
        match event {
            Event::Call(call) => self.open.push(call),
            Event::Return(_) => _ = self.open.pop(),
            Event::Site(Site::Caught) => self.site = None,
            Event::Site(Site::Left { place, is_on_purpose }) => {
                _ = self.site.get_or_insert_with(|| (place, is_on_purpose, self.open.clone()))
            }
            Event::Choice => {}
        }
    }
}

impl Interpreter {
    /// What is wrong with a call, if it raises or is proved never to return, whatever the unknown values are.
    pub(crate) fn finding(&self, call: &str, allowance: &Allowance) -> Option<Finding> {
        with_room(|| self.examine(call, allowance))
    }

    fn examine(&self, call: &str, allowance: &Allowance) -> Option<Finding> {
        let budget = &mut allowance.ticks(TICKS);
        let (own, Bench { mut terms, .. }) =
            Bench::new(self, call, Reading::WithSites, budget).ok()?;
        let (started, mut origin, terms) = (started(&own), Origin::default(), &mut terms);
        let main = terms.apply(started.start.calls.main, &[]);
        let mut evaluator = own.translation.evaluator(Manner::OCAML, terms, budget).ok()?;
        let ending = evaluator.run(main, terms, budget, |event| origin.see(event));
        let (mut finding, calls) = match (started.values(terms).outcome(ending, None), origin.site)
        {
            _ if evaluator.has_chosen => return None,
            (Outcome::Exception(exception), site) => {
                let is_on_purpose = site.as_ref().is_some_and(|it| it.1)
                    && !["Assert_failure", "Match_failure"]
                        .iter()
                        .any(|it| exception.starts_with(it));
                let budget = &mut allowance.ticks(TICKS);
                let exact = own
                    .translation
                    .evaluator(Manner::RULES, terms, budget)
                    .and_then(|mut it| it.run(main, terms, budget, |_| {}));
                let (spot, overflows) =
                    (site.as_ref().and_then(|it| self.spot_in_sources(it.0)), exact != ending);
                let finding = Finding::new(
                    if is_on_purpose { Severity::OnPurpose } else { Severity::Crash },
                    call,
                );
                (
                    Finding { exception: Some(exception), spot, overflows, ..finding },
                    site.map(|it| it.2).unwrap_or_default(),
                )
            }
            (Outcome::Loop(within), ..) if !within.starts_with("_excluded") => {
                (Finding::new(Severity::Loop, call), origin.open)
            }
            (Outcome::Stopped(_), ..) if self.has_no_outcome(call, allowance) => {
                (Finding::new(Severity::Loop, call), origin.open)
            }
            _ => return None,
        };
        if finding.severity == Severity::Loop {
            let place = |&call: &TermId| match &started.symbols()[terms.symbol(call)?].meaning {
                Meaning::Source(source) => Some(source.place).filter(|it| !it.is_in_prelude()),
                _ => None,
            };
            finding.spot = calls.iter().rev().find_map(place).map(|it| own.spot(it));
        }
        let mut shown =
            Vec::from_iter(calls.into_iter().filter(|&it| started.is_shown(it, terms)).skip(1));
        // Of a run without end, the first calls say more than the last.
        match finding.severity {
            Severity::Loop => shown.truncate(3),
            _ => _ = shown.drain(..shown.len().saturating_sub(MOST_CALLS)),
        }
        let values = Values { most_bytes: CALL_BYTES, ..started.values(terms) };
        finding.between = shown.into_iter().filter_map(|it| Some(values.call(it)?.0)).collect();
        Some(finding)
    }

    /// A place, unless it is in the text of the call, which is a source that this program lacks.
    fn spot_in_sources(&self, place: Place) -> Option<Spot> {
        self.program().sources.get(place.source).map(|_| self.spot(place))
    }

    fn has_no_outcome(&self, call: &str, allowance: &Allowance) -> bool {
        let budget = &mut allowance.share(20);
        Bench::new(self, call, Reading::Plain, budget).is_ok_and(|(own, mut bench)| {
            started(&own).has_only_real_loops()
                && bench.rules_out(started(&own), "_ | exception _", budget)
        })
    }

    /// A finding for a call that may raise an exception. A derivation with marks shows where.
    pub(super) fn possible_finding(
        &self,
        call: &str,
        exception: String,
        unknown: Arc<str>,
        allowance: &Allowance,
    ) -> Finding {
        let (budget, finding) = (
            &mut allowance.ticks(TICKS),
            Finding {
                exception: Some(exception),
                unknown: Some(unknown),
                ..Finding::new(Severity::Possible, call)
            },
        );
        let spot =
            Bench::new(self, call, Reading::WithSites, budget).ok().and_then(|(own, mut bench)| {
                let mut ask = |pattern: &str| {
                    started(&own).question(pattern, false, bench.store(budget)).ok()
                };
                let name = finding.constructor()?;
                let asked = ask(&format!("exception {name}"))
                    .or_else(|| ask(&format!("exception {name} _")))
                    .or_else(|| ask("exception _"))?;
                let Decision::Reachable(derivation) =
                    bench.decide(&asked.target, Proofs::Any, budget)?
                else {
                    return None;
                };
                let (mut origin, translation) = (Origin::default(), &own.translation);
                for rule in derivation.rules() {
                    if let Meaning::Site(site) =
                        translation.symbols[translation.trs.rule(rule).root()].meaning
                    {
                        origin.see(Event::Site(site));
                    }
                }
                self.spot_in_sources(origin.site?.0)
            });
        // A value that stands for any other is safe to paste only where nothing looks at it.
        Finding { spot, call: call.replace(ANY_LITERAL, "_"), ..finding }
    }
}
